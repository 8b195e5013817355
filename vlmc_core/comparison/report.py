"""A comparison's report: its sections, its methods paragraph and its script."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from typing import TYPE_CHECKING

from vlmc_core._version import __version__
from vlmc_core.comparison import figures
from vlmc_core.comparison.evidence import Evidence
from vlmc_core.comparison.figures import can_confirm, draw_dots, tallies_of
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import explanation, node_verdict, strata_text, strength
from vlmc_core.corpus.alphabet import Context
from vlmc_core.design.design import AUTO, Design
from vlmc_core.design.units import MAX_UNITS
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.errors import InputError
from vlmc_core.joint.fit import count_joint
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.replication import Progress, stage
from vlmc_core.report.page import (
    Figure,
    NodeNotes,
    Part,
    Report,
    Section,
    Table,
    Tree,
    boundary_sentence,
    described,
    encoding_sentences,
)
from vlmc_core.report.script import Script, arguments
from vlmc_core.search.leaf_scores import SPARSE_IN_WORDS, penalty_constant
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison


# The methods paragraph of a comparison, with its own settings, for pasting into a paper.

REFERENCES = (
    "Csiszár, I. and Talata, Z. (2006). Context tree estimation for not necessarily finite memory processes, via BIC "
    "and MDL. IEEE Transactions on Information Theory 52, 1007–1016.",
    "Galves, A., Garivier, A. and Gassiat, E. (2012). Joint estimation of intersecting context tree models. "
    "arXiv:1102.0673.",
)
_SIGNS = (
    "As the sampling units of a small group were unlike those of the largest in spread or length, it was also "
    "calibrated "
    "by flipping the signs of the units' deviations from the common distribution, and the greater p-value was kept."
)
_ORDER = (
    "To tell order from frequency, the test was repeated on each unit's probabilities less a baseline made from "
    "that unit "
    "alone: from its symbol frequencies and, where the text allowed, from its sentences with their words shuffled."
)


def methods_paragraph(comparison: Comparison, *, stability_resamples: int = 0) -> str:
    model = comparison.model
    bic = penalty_constant(None, len(model.alphabet))
    criterion = (
        f"with a penalty of {model.penalty:g} ln n for each distribution "
        f"({'the BIC penalty' if model.penalty == bic else f'BIC has {bic:g} ln n'}), where n is the length of the "
        "corpora that share it"
    )
    if model.method == "sparse":
        criterion = f"scoring each distribution by {SPARSE_IN_WORDS}, and less ½ ln n if not all the corpora share it"
    said = [
        f"We compared {described(comparison.corpora)}, on an alphabet of {plural(len(model.alphabet), 'symbol')}, "
        f"with VLMC Explorer {__version__}.",
        *encoding_sentences(comparison.corpora),
        "We fitted a joint context tree (Galves, Garivier and Gassiat 2012) over the observed contexts of up to "
        f"{plural(model.depth, 'symbol')}, {criterion}.",
        boundary_sentence(model.depth, model.start),
    ]
    if comparison.evidence is None:
        said.append("The differences were not tested.")
    else:
        said += _test(comparison, comparison.evidence)
    if stability_resamples:
        said.append(f"The stability of the tree was measured by refitting it to {stability_resamples:,} resamples.")
    return " ".join(said)


def _test(comparison: Comparison, evidence: Evidence) -> list[str]:
    test, transitions = evidence.decisive, evidence.decisive.transitions
    units, pooled = transitions.units, int(transitions.pooled.sum())
    said = []
    if evidence.chosen_by:
        said.append(f"The corpora were chosen by {evidence.chosen_by}, so the p-values are descriptive only.")
    if units.blocks:
        said.append(
            f"The corpora were cut into {listing([f'{size:,}' for size in units.sizes], 10)} blocks, so the test "
            "compares these texts and not the populations behind them."
        )
    if units.field is not None:
        said.append(
            f"The unit of analysis was the {units.noun} (the field “{units.field}”): the counts of its documents were "
            f"added up, which gave {listing([f'{size:,}' for size in units.sizes], 10)} units."
            + " One that was in several corpora was compared with itself."
            * units.crossed
        )
    if units.design.strata is not None:
        said.append(
            f"Labels were exchanged only within {strata_text(units.design.strata)}. "
            "Each stratum's own level was removed, and gaps were averaged with Mantel-Haenszel weights."
        )
    if units.bundled:
        said.append(
            f"The documents of {listing(units.bundled, 10)} were each taken in {MAX_UNITS} sets of neighbouring "
            "documents."
        )
    shuffles = plural(comparison.permutations, "random permutation")
    shuffles = f"all {len(test.maxima) + 1:,} permutations" if test.enumerated else shuffles
    return [
        *said,
        f"We tested {plural(len(transitions), 'transition')} (a context and a next symbol), chosen without the corpus "
        f"labels: {pooled:,} at the contexts of the BIC tree of the pooled documents (Csiszár and Talata 2006), and "
        f"{len(transitions) - pooled:,} at other contexts, which were given less weight.",
        f"Each had a Wald statistic, with each corpus's variance estimated between its {units.noun}s.",
        f"P-values came from {shuffles} of whole {units.noun}s among the "
        f"corpora (seed {comparison.seed}), and were adjusted for multiple testing by the maximum statistic (Westfall "
        f"and Young's single-step method), at a level of {LEVEL:.0%}.",
        "The overall p-value joins those of the largest statistic and of two weighted distances between the corpora, "
        "in the rates of single symbols and of sequences of two and three, in a weighted product. The largest "
        "statistic, or the sum over the pooled tree, could also decide alone. It was calibrated on "
        + ("every possible permutation." if evidence.decisive.overall.enumerated else "the same permutations."),
        *[_SIGNS] * evidence.decisive.overall.signs_flipped,
        "The effect size is the total variation between the groups' next-symbol distributions, less what "
        "sampling adds to it, with an "
        "interval found by inverting a bootstrap.",
        *[_ORDER] * (evidence.found and not evidence.chosen_by),
        "The transitions' 95% intervals hold for all of them at once: they use the permutation test's critical value. "
        "A finding's size is the conditional maximum-likelihood estimate, given that it passed the test.",
    ]


# The script of a comparison's report.

_BODY = """\
result = vlmc.compare(
    corpora, {settings},
    unit=given["unit"], strata=given["strata"],
)
print(result.summary())
print("Overall p:", result.overall_p_value, "Effect:", result.effect)
print(f"Score: {{result.model.score:.3f}}")
{shown}
"""


def decimals_of(comparison: Comparison) -> int:
    """Enough to show the least possible p-value."""
    return max(3, len(str(comparison.permutations)))


def report_script(comparison: Comparison, parts: Sequence[str]) -> Script:
    """`parts` are the attributes and calls of a comparison that the report shows."""
    model, design = comparison.model, comparison.design
    settings = arguments(
        depth=model.depth,
        **({"penalty": float(model.penalty)} if model.method == "bic" else {"method": model.method}),
        start=model.start,
        permutations=comparison.permutations,
        seed=comparison.seed,
        blocks=comparison.blocks,
    )
    unit = design.unit if isinstance(comparison.unit, Design) else comparison.unit
    if comparison.evidence is not None and comparison.evidence.decisive is not comparison.evidence.test:
        unit = AUTO  # so that its table too follows the verdict's unit, as the report's does
    return Script(
        "comparison.py",
        comparison.corpora,
        _BODY.format(settings=settings, shown="\n".join(f"show(result.{part})" for part in parts)),
        {"unit": unit, "strata": design.strata},
        decimals_of(comparison),
        ", but for the phrases and what is left beyond word choice" * bool(comparison.findings or comparison.order),
    )


# What a comparison's report holds: the verdict and the findings, then the tree, then the rest.

_KEYNESS_ROWS = 25
MAX_REFITTED = 15_000_000
"""Symbols × alphabet size, for two corpora. Past it, a report leaves out what fits the tree hundreds of times."""


def comparison_report(
    comparison: Comparison,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    joint_fit: bool = False,
) -> Report:
    model, decimals = comparison.model, decimals_of(comparison)
    describer = PatternDescriber.of(comparison.corpora, depth=model.depth, start=model.start)
    scored = "log-likelihood" if model.method == "bic" else "log marginal likelihood"
    # Each section stands under the call with which the script prints it.
    sections = {
        **_differences(comparison, decimals),
        **_plain_counts(comparison, decimals),
        "distances()": _distances(comparison, decimals),
        "document_map()": _map(comparison),
        "model": Section(
            "Contexts and their probabilities",
            [
                f"In the joint tree, {comparison.tree_summary()}",
                f"Score: {model.score:.3f} (the penalised {scored}, in nats).",
                Table(model.to_frame(), decimals),
            ],
        ),
    }
    stability, left_out = None, ""
    if model.method != "bic":
        left_out = "The penalty path and the stability are those of the BIC tree, which this comparison does not use."
    elif sum(model.lengths) * len(model.alphabet) * 2 ** (len(model.corpora) - 2) > MAX_REFITTED:
        left_out = "The penalty path and the stability take long on corpora so large. The Compare page has both."
    else:
        sections["penalty_path()"] = _path(comparison, decimals, stage(progress, 0, 2))
        try:
            stability = comparison.stability(executor=executor, progress=stage(progress, 1, 2))
        except InputError as error:
            left_out = f"The stability was not measured. {error}"
    if stability is not None:
        parts: list[Part] = [f"{stability.summary()} {figures.STABILITY}", Table(stability.to_frame(), decimals)]
        sections["stability()"] = Section("Stability", parts)
    order = "" if comparison.order is None else comparison.order.summary()
    return Report(
        title=f"Comparison of {listing(model.corpora, 4)}",
        headline=comparison.verdict,
        lead=[f"{comparison.size} {order}".strip(), comparison.scope],
        findings=comparison.findings,
        key=describer.key,
        notices=comparison.notices,
        sections=[
            _tree(comparison, describer, joint_fit),
            *sections.values(),
            *[Section("Left out", [left_out])] * bool(left_out),
        ],
        methods=methods_paragraph(comparison, stability_resamples=0 if stability is None else stability.resamples),
        references=REFERENCES,
        script=report_script(comparison, list(sections)),
        color_indices=comparison.color_indices,
    )


def _tree(comparison: Comparison, describer: PatternDescriber, joint_fit: bool) -> Section:
    model = comparison.model
    diagram = figures.fit_diagram(model, comparison.color_indices) if joint_fit else comparison.diagram()
    test = None if comparison.evidence is None or joint_fit else comparison.evidence.decisive
    counts = count_joint(comparison.corpora, model.depth, lowest_penalty=model.penalty, start=model.start)
    tallies = tallies_of(comparison.corpora, test)
    named = {finding.context: finding.next for finding in reversed(comparison.findings)}

    def notes(context: Context) -> NodeNotes:
        about = node_verdict(test, context) if test is not None and can_confirm(test) else model.describe(context)
        node = counts.find(context)
        rows = tallies.get(context, ()) if node is None else counts.counts_by_group([node])[0]
        return NodeNotes(
            about, list(map(LawColumn.of_counts, model.corpora, rows, diagram.color_indices)), named.get(context)
        )

    return Section("The tree", [Tree(diagram, describer, notes, figures.TREE)])


def _differences(comparison: Comparison, decimals: int) -> dict[str, Section]:
    if comparison.evidence is None or len(table := comparison.evidence.table) == 0:
        return {}
    test = comparison.evidence.decisive
    parts: list[Part] = [
        f"{table.summary()} {'' if strength(test) == 'untestable' else explanation(test)}",
        f"The strongest evidence comes first. {table.describe(table[0])}",
        Figure(table.draw(), figures.FOREST),
        Figure(draw_dots(table, table[0], comparison.color_indices, "svg"), figures.dots(table.transitions.units.noun)),
        Table(table.to_frame(), decimals),
    ]
    return {"differences": Section("Differences", parts)}


def _plain_counts(comparison: Comparison, decimals: int) -> dict[str, Section]:
    """A reviewer's first two questions."""
    if comparison.evidence is None:
        return {}
    keyness, gain = comparison.keyness(), comparison.context_gain()
    table = Table(keyness.to_frame().head(_KEYNESS_ROWS), decimals)
    shown: list[Part] = [Figure(gain.chart(), gain.key), Table(gain.to_frame(), decimals)] if gain.depths else []
    return {
        "keyness()": Section("What a plain count shows", [keyness.summary(), table, keyness.key]),
        "context_gain()": Section("What context adds", [gain.summary(), *shown]),
    }


def _distances(comparison: Comparison, decimals: int) -> Section:
    distances = comparison.distances()
    picture = Figure(distances.draw(), figures.DISTANCES) if len(comparison.corpora) > 2 else figures.DISTANCES
    return Section(
        "Distances between the groups", [distances.summary(), picture, Table(distances.to_frame(), decimals)]
    )


def _map(comparison: Comparison) -> Section:
    atlas = comparison.document_map()
    return Section("Map of the documents", [Figure(atlas.draw(), f"{figures.MAP} {atlas.summary()}")])


def _path(comparison: Comparison, decimals: int, progress: Progress | None) -> Section:
    path = comparison.penalty_path(progress=progress)
    shown: list[Part] = [Figure(path.draw(), figures.PATH), Table(path.to_frame(), decimals)] if path.spans else []
    return Section("Penalty path", [path.summary(), *shown])
