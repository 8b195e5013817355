"""The report of a joint tree."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.report.page import (
    WITHOUT_TEXTS,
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
from vlmc_core.search.leaf_scores import SPARSE_IN_WORDS
from vlmc_core.wording import listing, percents, shorten

if TYPE_CHECKING:
    from vlmc_core.joint.model import JointModel

_REFERENCE = (
    "Galves, A., Garivier, A. and Gassiat, E. (2012). Joint estimation of intersecting context tree models. "
    "arXiv:1102.0673."
)
_NO_TEST = "The joint tree describes these texts, and is not a test. Compare the groups to learn whether they differ."
_CAPTION = "A context is shared if the same next-symbol probabilities serve all the groups, and specific if not."


def joint_report(model: JointModel) -> Report:
    corpora, describer = provenance_of(model).corpora, describer_for(model, model.depth, model.start)
    counts = {leaf.context: leaf.counts_by_corpus for leaf in model.leaves}
    findings = _findings(model, describer)
    named = {finding.context: finding.next for finding in findings}

    def notes(context: Context) -> NodeNotes:
        laws = map(LawColumn.of_counts, model.corpora, counts.get(context, ()))
        return NodeNotes(model.describe(context), list(laws), named.get(context))

    sparse = model.method == "sparse"
    criterion = SPARSE_IN_WORDS if sparse else f"BIC, with a penalty of {model.penalty:g} ln n for each context"
    methods = [
        *opening_sentences("We fitted a joint context tree (Galves, Garivier and Gassiat 2012)", corpora),
        f"Among the trees of depth up to {model.depth}, the tree was chosen by {criterion}.",
        boundary_sentence(model.depth, model.start),
    ]
    given = {name: getattr(model, name) for name in ("depth", "start", "complete", "method")}
    given["penalty"] = None if sparse else model.penalty
    return Report(
        title=f"The joint tree of {listing(model.corpora, 4)}",
        headline=model.summary(),
        lead=[_NO_TEST] if model.specific else [],
        findings=findings,
        key=describer.key,
        notices=model.notices,
        sections=[
            Section("The joint tree", [Tree(model.diagram(), describer, notes, _CAPTION)]),
            Section("Contexts and their probabilities", [Table(model.to_frame())]),
        ],
        methods=" ".join(methods if corpora else [*methods, WITHOUT_TEXTS]),
        references=[_REFERENCE],
        script=Script("joint.py", corpora, "show(vlmc.fit_joint(corpora, **given))", given) if corpora else None,
    )


def _findings(model: JointModel, describer: PatternDescriber, limit: int = 3) -> list[Finding]:
    """The specific contexts and next symbols at which the corpora's probabilities spread most, weighted by counts."""
    counts = {leaf.context: leaf.counts_by_corpus for leaf in model.leaves if leaf.fate == "specific"}
    spreads = {
        context: own.sum(axis=1) @ (laws_of(own) - laws_of(own.sum(axis=0))) ** 2
        for context, own in counts.items()
        if own.any(axis=1).sum() > 1
    }
    found = []
    for context in sorted(spreads, key=lambda context: -spreads[context].max())[:limit]:
        code, seen = int(spreads[context].argmax()), np.flatnonzero(counts[context].any(axis=1))
        chances = laws_of(counts[context][seen])[:, code]
        more, less = int(seen[chances.argmax()]), int(seen[chances.argmin()])
        high, low = percents(chances.max(), chances.min())
        one, other = (shorten(model.corpora[index], 40) for index in (more, less))
        ending = f"{high} of the time in {one}, but {low} in {other}."
        found.append(describer.finding(context, model.alphabet[code], ending, more=more, less=less))
    return found
