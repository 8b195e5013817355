"""The report of a minimal model."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.minimal.findings import headline, minimal_findings, spell_all
from vlmc_core.notices import distinct
from vlmc_core.report.page import (
    WITHOUT_TEXTS,
    Figure,
    NodeNotes,
    Report,
    Section,
    Table,
    Tree,
    boundary_sentence,
    describer_for,
    opening_sentences,
)
from vlmc_core.report.script import Script
from vlmc_core.result import provenance_of
from vlmc_core.wording import plural

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel

_REFERENCE = "García, J. E. and González-López, V. A. (2010). Minimal Markov models. arXiv:1002.0729."
_METHODS = {
    "greedy": "greedily",
    "sequential": "sequentially (their Algorithm 3.1)",
    "relation": "by the pairwise relation",
    "complete": "by complete linkage",
}
_SYNONYMS = "Pasts that predict alike form one class, and share their next-symbol probabilities."
_MERGES = "Pasts merge from left to right, and those that have met before the cut make one class."
_SCRIPT = "show(vlmc.fit_minimal(corpora[0], **given))"


def minimal_report(model: MinimalModel) -> Report:
    corpora, describer = provenance_of(model).corpora, describer_for(model, model.depth, model.start)
    class_of = {ending: group for group in model.classes for ending in group.endings}

    def notes(context: Context) -> NodeNotes:
        if (group := class_of.get(context)) is None:
            return NodeNotes("The pasts with this ending are in several classes.", [])
        others = [ending for ending in group.endings if ending != context]
        about = f", with the pasts that end in {spell_all(model.spelling, others, 8)}" if others else ""
        own = [LawColumn.of_counts("This past", group.endings[context])] if others else []
        return NodeNotes(f"In class {group.name}{about}.", [LawColumn.of_counts(group.name, group.counts), *own])

    states = "the contexts of the BIC tree" if model.origin == "tree" else "all the observed pasts"
    methods = [
        *opening_sentences("We fitted a minimal Markov model (García and González-López 2010)", corpora),
        f"At depth {model.depth}, {states} were merged {_METHODS[model.hierarchy.method]}, up to a distance of "
        f"{model.cut:.4g}, with a penalty of {model.penalty:g} ln n for each class. That left "
        f"{plural(len(model.classes), 'class', 'classes')} and {plural(model.parameters, 'parameter')}.",
        boundary_sentence(model.depth, model.start),
    ]
    given = {**model.settings, "depth": model.depth}
    return Report(
        title=f"The minimal model of {model.name}",
        headline=headline(model),
        lead=[_SYNONYMS],
        findings=minimal_findings(model, describer),
        key=describer.key,
        notices=distinct((*(corpora[0].notices if corpora else ()), *model.notices)),
        sections=[
            Section("The tree, by class", [Tree(model.diagram(), describer, notes)]),
            Section("The merges", [Figure(model.draw(), _MERGES)]),
            Section(
                "Classes and their next-symbol probabilities",
                [f"Score: {model.score:.3f}, in nats.", Table(model.to_frame())],
            ),
        ],
        methods=" ".join(methods if corpora else [*methods, WITHOUT_TEXTS]),
        references=[_REFERENCE],
        script=Script("minimal.py", corpora, _SCRIPT, given) if corpora else None,
    )
