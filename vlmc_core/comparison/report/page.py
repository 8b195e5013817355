"""What a comparison's report holds: the verdict and the findings, then the tree, then the rest."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING

from vlmc_core.comparison.figures import captions
from vlmc_core.comparison.figures.differences import draw_dots
from vlmc_core.comparison.figures.verdict_layer import can_confirm, tallies_of
from vlmc_core.comparison.report.methods import REFERENCES, methods_paragraph
from vlmc_core.comparison.report.script import decimals_of, report_script
from vlmc_core.comparison.verdict import explanation, node_verdict, strength
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.errors import InputError
from vlmc_core.joint.fit import count_joint
from vlmc_core.passages.gloss import Gloss
from vlmc_core.replication import Progress, stage
from vlmc_core.report.page import Report
from vlmc_core.report.parts import Figure, NodeNotes, Part, Section, Table, Tree
from vlmc_core.wording import listing

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison

MOST_REFITTED = 15_000_000
"""Symbols × alphabet size, for two corpora. Past it, a report leaves out what fits the tree hundreds of times."""


def comparison_report(
    comparison: Comparison, *, executor: Executor | None = None, progress: Progress | None = None
) -> Report:
    model, decimals = comparison.model, decimals_of(comparison)
    gloss = Gloss.of(comparison.corpora, depth=model.depth, start=model.start)
    scored = "log-likelihood" if model.method == "bic" else "log marginal likelihood"
    # Each section stands under the call with which the script prints it.
    sections = {
        **_differences(comparison, decimals),
        "distances()": _distances(comparison, decimals),
        "document_map()": _map(comparison),
        "model": Section(
            "Contexts and their laws",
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
    elif sum(model.lengths) * len(model.alphabet) * 2 ** (len(model.corpora) - 2) > MOST_REFITTED:
        left_out = "The penalty path and the stability take long on corpora so large. The Compare page has both."
    else:
        sections["penalty_path()"] = _path(comparison, decimals, stage(progress, 0, 2))
        try:
            stability = comparison.stability(executor=executor, progress=stage(progress, 1, 2))
        except InputError as error:
            left_out = f"The stability was not measured. {error}"
    if stability is not None:
        parts: list[Part] = [f"{stability.summary()} {captions.STABILITY}", Table(stability.to_frame(), decimals)]
        sections["stability()"] = Section("Stability", parts)
    order = "" if comparison.order is None else comparison.order.summary()
    return Report(
        title=f"Comparison of {listing(model.corpora, 4)}",
        headline=comparison.verdict,
        lead=[f"{comparison.size} {order}".strip(), comparison.scope],
        findings=comparison.findings,
        key=f"{captions.POINTS} {gloss.key}",
        warnings=comparison.warnings,
        sections=[
            _tree(comparison, gloss),
            *sections.values(),
            *[Section("Left out", [left_out])] * bool(left_out),
        ],
        methods=methods_paragraph(comparison, stability_resamples=0 if stability is None else stability.resamples),
        references=REFERENCES,
        script=report_script(comparison, list(sections)),
        slots=comparison.slots,
    )


def _tree(comparison: Comparison, gloss: Gloss) -> Section:
    model, diagram = comparison.model, comparison.diagram()
    test = None if comparison.evidence is None else comparison.evidence.decisive
    counts = count_joint(comparison.corpora, model.depth, lowest_penalty=model.penalty, start=model.start)
    tallies = tallies_of(comparison.corpora, test)
    named = {finding.context: finding.next for finding in reversed(comparison.findings)}

    def notes(context: Context) -> NodeNotes:
        about = node_verdict(test, context) if test is not None and can_confirm(test) else model.describe(context)
        node = counts.find(context)
        rows = tallies.get(context, ()) if node is None else counts.counts_by_group([node])[0]
        return NodeNotes(about, list(map(LawColumn.of_counts, model.corpora, rows, diagram.slots)), named.get(context))

    return Section("The tree", [Tree(diagram, gloss, notes, captions.TREE)])


def _differences(comparison: Comparison, decimals: int) -> dict[str, Section]:
    if comparison.evidence is None or len(table := comparison.differences) == 0:
        return {}
    test = comparison.evidence.test
    parts: list[Part] = [
        f"{table.summary()} {'' if strength(test) == 'untestable' else explanation(test)}",
        f"The strongest evidence comes first. {table.describe(table[0])}",
        Figure(table.draw(), captions.FOREST),
        Figure(draw_dots(table, table[0], comparison.slots, "svg"), captions.dots(table.transitions.units.noun)),
        Table(table.to_frame(), decimals),
    ]
    return {"differences": Section("Differences", parts)}


def _distances(comparison: Comparison, decimals: int) -> Section:
    distances = comparison.distances()
    picture = Figure(distances.draw(), captions.DISTANCES) if len(comparison.corpora) > 2 else captions.DISTANCES
    return Section("Distances between corpora", [distances.summary(), picture, Table(distances.to_frame(), decimals)])


def _map(comparison: Comparison) -> Section:
    atlas = comparison.document_map()
    return Section("Map of the documents", [Figure(atlas.draw(), f"{captions.MAP} {atlas.summary()}")])


def _path(comparison: Comparison, decimals: int, progress: Progress | None) -> Section:
    path = comparison.penalty_path(progress=progress)
    shown: list[Part] = [Figure(path.draw(), captions.PATH), Table(path.to_frame(), decimals)] if path.spans else []
    return Section("Penalty path", [path.summary(), *shown])
