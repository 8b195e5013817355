"""The report of a sequence's change points."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.report.page import Figure, Part, Passages, Report, Section, Table, described, encoding_sentences
from vlmc_core.report.script import Script
from vlmc_core.timeline.changes import wording
from vlmc_core.timeline.figures import STRIP_KEY, number_chart, strip_chart
from vlmc_core.wording import plural

if TYPE_CHECKING:
    from vlmc_core.timeline.changes.result import ChangePoints

_BODY = "show(vlmc.change_points(corpora[0], **given))"
_REFERENCE = (
    "Lungu, V., Papageorgiou, I. and Kontoyiannis, I. (2022). Change-point detection and segmentation of discrete "
    "data using Bayesian context trees. arXiv:2203.04341."
)


def changes_report(found: ChangePoints) -> Report:
    corpus, most = found.corpus, len(found.posterior) - 1
    segments: list[Part] = [Table(found.to_frame())]
    for number, ((first, last), tree) in enumerate(zip(found.bounds, found.trees, strict=True), 1):
        segments += [Passages([found.passage_at(first)])] if number > 1 else []
        segments.append(Figure(tree.draw("svg"), f"The most probable tree of segment {number}: {first:,} to {last:,}."))
    methods = [
        f"The data were {described([corpus])}.",
        *encoding_sentences([corpus]),
        f"Each segment had its own Bayesian context tree, of depth up to {found.depth}.",
        f"The prior, that of Lungu and others, was uniform on up to {plural(most, 'change')}.",
        "The posterior was summed by a forward–backward recursion, over "
        + ("every position." if found.exact else f"blocks of {found.found.step:,} positions, refined at each change."),
    ]
    given = {
        "depth": found.depth,
        "max_changes": most,
        "beta": found.beta,
        "step": None if most == 1 and found.exact else found.found.step,
    }
    return Report(
        title=f"Change points in {corpus.name}",
        headline=wording.headline(found),
        lead=[wording.grounds(found)],
        notices=found.notices,
        sections=[
            Section(
                "Changes",
                [
                    Figure(strip_chart(found), STRIP_KEY),
                    Figure(number_chart(found), "The probability of each number of changes."),
                ],
            ),
            Section("Segments", segments),
        ],
        methods=" ".join(methods),
        references=[_REFERENCE],
        script=Script("changes.py", [corpus], _BODY, given),
    )
