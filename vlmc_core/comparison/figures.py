"""The figures of a comparison, with their captions."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Integers, laws_of
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.comparison.verdict import BORDERLINE, p_text, strength
from vlmc_core.corpus.alphabet import Context, context_key
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, HeatMap, Line, Mark, Points, Rule, Stripe, columns, rows
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.joint.figures import STATUS_STYLES, joint_diagram
from vlmc_core.joint.model import JointModel
from vlmc_core.trees.nodes import with_suffixes
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.comparison.differences import Difference, Differences
    from vlmc_core.comparison.distances import Distances, DocumentMap


FOREST_ROWS = 12
_PASSES = {True: f"passes the test at {LEVEL:.0%}", False: "may be chance"}
_COLORS = {True: palette.SPECIFIC, False: palette.LINE}


def _label(table: Differences, row: Difference) -> str:
    names = table.transitions.units.corpora
    return shorten(table.label(row), 34) + (f" ({shorten(names[row.corpus], 14)})" if len(names) > 2 else "")


def _axis(table: Differences) -> str:
    names = [shorten(name, 12) for name in table.transitions.units.corpora]
    return f"{' − '.join(names) if len(names) == 2 else 'That group − the others'}, in percentage points"


def _forest(table: Differences, shown: Sequence[Difference]) -> Chart:
    marks: list[Mark] = [Rule("x", 0, width=1, dash="solid")]
    for passes, name in _PASSES.items():
        own = {rank: row for rank, row in enumerate(shown) if (row.p_value <= LEVEL) == passes}
        if not own:
            continue
        ends = [row.interval or (math.nan, math.nan) for row in own.values()]
        marks.append(
            Points(
                [100 * row.effect for row in own.values()],
                list(own),
                "square" if passes else "circle",
                size=10,
                hollow=not passes,
                x_intervals=[(100 * low, 100 * high) for low, high in ends],
                name=name,
                color=_COLORS[passes],
                hover=[f"{table.label(r)}, {p_text(r.p_value)}\n{100 * r.effect:.1f} points" for r in own.values()],
            )
        )
    reach = [0.0, *(100 * end for row in shown for end in (row.effect, *(row.interval or ())))]
    pad = 0.05 * (max(reach) - min(reach)) or 1.0
    x = Axis(_axis(table), limits=(min(reach) - pad, max(reach) + pad))
    y = rows([_label(table, row) for row in shown])
    return Chart(marks, x, y, height=388, zoom=False, inches=(6.5, 1.3 + 0.2 * max(len(shown), 4)))


def forest_chart(table: Differences, chosen: int = 0) -> Chart:
    """The page of rows that holds the chosen one, which is shaded."""
    place = chosen % FOREST_ROWS
    chart = _forest(table, table.rows[chosen - place : chosen - place + FOREST_ROWS])
    return replace(chart, marks=[Stripe("y", place - 0.5, place + 0.5, palette.ACCENT, 0.14), *chart.marks])


def printed_forest_chart(table: Differences) -> Chart:
    """In print it stands alone, so it has more rows, their p-values and fuller titles."""
    shown = table.rows[: 2 * FOREST_ROWS]
    chart = _forest(table, shown)
    x = replace(chart.x, title=f"{chart.x.title}, with 95% interval")
    y = replace(chart.y, title="Context → next symbol", far_labels=[p_text(row.p_value) for row in shown])
    return replace(chart, x=x, y=y)


def dots_chart(table: Differences, row: Difference, color_indices: Sequence[int] = ()) -> Chart:
    """A strip for each corpus, of its documents that have the context."""
    units = table.transitions.units
    counts, totals = table.transitions.counts[:, row.transition], table.transitions.totals[:, row.transition]
    largest = 13 if max(units.sizes) <= 100 else 8
    marks: list[Mark] = []
    for index, overall in enumerate(row.probabilities):
        style = palette.corpus_style(color_indices[index] if color_indices else index)
        own = np.flatnonzero((units.corpus == index) & (totals > 0))
        jitter = (np.arange(len(own)) * 0.618 + 0.5) % 1 - 0.5  # steps of the golden ratio spread dots evenly
        marks.append(
            Points(
                100 * counts[own] / totals[own],
                index + 0.56 * jitter,
                style.shape,
                size=np.maximum(largest * np.sqrt(totals[own] / totals.max()), 4),
                opacity=0.65,
                color=style.color,
                hover=[f"{shorten(units.names[unit], 60)}: {counts[unit]:,} of {totals[unit]:,}" for unit in own],
            )
        )
        if overall is not None:
            marks.append(Line([100 * overall] * 2, [index - 0.42, index + 0.42], width=3, color=style.color))
    return Chart(
        marks,
        Axis(f"{shorten(table.label(row), 40)}, in % of the context's occurrences", grid=True),
        rows([shorten(name, 20) for name in units.corpora]),
        height=90 + max(150, 42 * len(units.corpora)),
        inches=(6.5, 0.8 + max(1.4, 0.42 * len(units.corpora))),
    )


def draw_dots(table: Differences, row: Difference, color_indices: Sequence[int], format: str) -> bytes:
    return draw_chart(dots_chart(table, row, color_indices), format)


# The matrix of distances between corpora, and the map of their documents.


def distance_chart(distances: Distances) -> Chart:
    def text(first: int, second: int) -> str:
        points, chance = distances.points[first, second], distances.by_chance[first, second]
        return "" if first == second else f"{points:.1f}" + ("" if np.isnan(chance) else f"\n({chance:.1f})")

    names, count = [shorten(name, 20) for name in distances.corpora], len(distances.corpora)
    # Distances near chance stay pale, even when they are the largest.
    darkest = max(float(distances.points.max()), 4 * float(np.nan_to_num(distances.by_chance).mean()), 1e-9)
    labels = [[text(first, second) for second in range(count)] for first in range(count)]
    return Chart(
        [HeatMap(np.where(np.eye(count), np.nan, distances.points), (0, darkest), labels=labels)],
        columns(names, on_top=True),
        rows(names),
        height=min(80 + 70 * count, 440),
        zoom=False,
        inches=(2.6 + 0.42 * count, 1.7 + 0.42 * count),
    )


def printed_distance_chart(distances: Distances) -> Chart:
    chart = distance_chart(distances)
    title = "Distance in percentage points\n(by chance)"
    return replace(chart, x=replace(chart.x, slanted=True), title=title)


def map_chart(atlas: DocumentMap) -> Chart:
    units = atlas.units
    marks: list[Mark] = []
    for index, name in enumerate(units.corpora):
        style = palette.corpus_style(atlas.color_indices[index] if atlas.color_indices else index)
        own = np.flatnonzero(units.corpus == index)
        marks.append(
            Points(
                atlas.positions[own, 0],
                atlas.positions[own, 1],
                style.shape,
                size=9 if len(units) <= 300 else 5,
                hollow=index % 2 == 1,  # hollow and filled stay apart in greyscale
                opacity=0.8,
                name=shorten(name, 24),
                color=style.color,
                hover=[f"{shorten(units.names[unit], 60)}, {units.lengths[unit]:,} symbols" for unit in own],
            )
        )
    x, y = (
        Axis(f"{name} axis ({share:.0%})", numbers="hidden", ticks=[0], grid=True)
        for name, share in zip(("First", "Second"), atlas.shares, strict=True)
    )
    return Chart(marks, x, y, same_scale=True, height=400)


# A joint tree, read by the permutation test or by its own fit: one answer at a time.

CONFIRMED = replace(STATUS_STYLES["specific"], label="the test confirms a difference")
UNCONFIRMED = NodeStyle("no difference confirmed", palette.SHARED, 0.12)
_SPREAD = "No single context is confirmed: the evidence is in the sum of many small differences."

Tallies = Mapping[Context, Integers]
"""For some contexts, each corpus's next-symbol counts."""


def can_confirm(test: PermutationTest | None) -> bool:
    return test is not None and strength(test) != "untestable"


def tallies_of(corpora: Sequence[Corpus], test: PermutationTest | None) -> Tallies:
    """Wherever the test has any evidence, and on the way there. The joint tree may stop short of such a context."""
    notable = [] if test is None else [context for context, p in test.p_at.items() if p <= BORDERLINE[1]]
    if test is None or not notable:
        return {}
    contexts, size = tuple(sorted(with_suffixes(notable), key=context_key)), len(test.transitions.alphabet)
    rows = np.repeat(np.arange(len(corpora)), [len(corpus.documents) for corpus in corpora])
    context, symbol = np.divmod(np.arange(len(contexts) * size), size)
    tally = replace(test.transitions, contexts=contexts).tally(on_one_alphabet(corpora), rows, context, symbol)
    return dict(zip(contexts, tally.counts.reshape(len(corpora), -1, size).swapaxes(0, 1), strict=True))


def named_symbols(test: PermutationTest, context: Context) -> list[str]:
    """The next symbols with the strongest evidence there, which a table of laws must not pool with others."""
    transitions = test.transitions
    if context not in test.p_at:
        return []
    here = test.ranking[transitions.context[test.ranking] == transitions.contexts.index(context)][:4]
    return [transitions.alphabet[transitions.symbol[row]] for row in here if test.adjusted[row] <= BORDERLINE[1]]


def fit_diagram(model: JointModel, color_indices: Sequence[int] = (), corpus: int | None = None) -> TreeDiagram:
    caption = "This is the joint fit, which is not a test: a difference here may be chance."
    return replace(
        joint_diagram(model, corpus), color_indices=tuple(color_indices), captions=(caption,) * bool(model.specific)
    )


def verdict_diagram(
    model: JointModel,
    test: PermutationTest | None,
    color_indices: Sequence[int],
    corpus: int | None,
    tallies: Tallies,
) -> TreeDiagram:
    """The joint tree, grown to reach what the test confirms. There, each corpus has a bar of its own.

    Without a test that could confirm anything, it is the fit.
    """
    if test is None or not can_confirm(test):
        return fit_diagram(model, color_indices, corpus)
    leaves = {leaf.context: leaf.counts_by_corpus for leaf in model.leaves if corpus is None or corpus in leaf.corpora}
    confirmed = [context for context, p in test.p_at.items() if p <= LEVEL]
    nodes = dict.fromkeys(with_suffixes([*leaves, *confirmed]), DiagramNode())
    pooled = np.array(list(leaves.values())).sum(axis=1)
    for context, law, count in zip(leaves, laws_of(pooled), pooled.sum(axis=1).tolist(), strict=True):
        nodes[context] = DiagramNode((LawBar(law, count),), UNCONFIRMED)
    for context in confirmed:
        rows = [(owner, row) for owner, row in enumerate(tallies[context]) if row.any() and corpus in (None, owner)]
        nodes[context] = DiagramNode(tuple(LawBar(laws_of(row), int(row.sum()), (k,)) for k, row in rows), CONFIRMED)
    return TreeDiagram(
        model.alphabet,
        nodes,
        model.counts.sum(axis=0, dtype=np.float64),
        model.symbol_names,
        model.corpora,
        tuple(color_indices),
        captions=(_SPREAD,) * (test.p_value > LEVEL >= test.overall_p_value),
        title="" if corpus is None else model.corpora[corpus],
        featured=tuple(sorted(confirmed, key=test.p_at.__getitem__)[:3]),
    )


# How to read each figure of a comparison. The page and the report say the same.

TREE = (
    "Each box is a context: the last few symbols. Its bar shows the probabilities of the next symbol. Where the groups "
    "differ, each has a bar of its own, with the group's sign before it."
)
FOREST = (
    "Each row is a context and a next symbol, with the gap between the groups and its 95% interval. The intervals "
    "and the adjusted p-values allow for the fact that each row was picked from many."
)
DISTANCES = (
    "The distance is the average difference between two groups' chances for the next symbol. It includes what chance "
    "adds, so it is larger than the size in the verdict. The distance after shuffling the documents shows that part."
)
MAP = "Documents that lie close together are alike. The map is made without knowing which group a document is in."
PATH = (
    "A bar covers the penalties at which the groups differ in that context. The farther right it reaches, the more "
    "the tree gains by it. This is not a test, because it counts symbols as if they were independent."
)
STABILITY = (
    "Each group's documents are drawn again at random, and the tree is fitted again. A context is stable if it comes "
    "back, and is again shared by the groups or again specific. Drawing adds noise, which favours larger trees."
)


def dots(noun: str) -> str:
    return (
        f"Each dot is one {noun}, and is larger if the context is more frequent there. The line is the whole group. "
        "A real difference shifts all the dots, and not just one."
    )
