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
    return f"{' − '.join(names) if len(names) == 2 else 'That corpus − the others'}, in percentage points"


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


def draw_forest(table: Differences, format: str) -> bytes:
    """In print it stands alone, so it has more rows, their p-values and fuller titles."""
    shown = table.rows[: 2 * FOREST_ROWS]
    chart = _forest(table, shown)
    x = replace(chart.x, title=f"{chart.x.title}, with 95% interval")
    y = replace(chart.y, title="Context → next symbol", far_labels=[p_text(row.p_value) for row in shown])
    return draw_chart(replace(chart, x=x, y=y), format)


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


def draw_distances(distances: Distances, format: str) -> bytes:
    chart = distance_chart(distances)
    title = "Distance in percentage points\n(by chance)"
    return draw_chart(replace(chart, x=replace(chart.x, slanted=True), title=title), format)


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


def draw_map(atlas: DocumentMap, format: str) -> bytes:
    return draw_chart(map_chart(atlas), format)


# A joint tree, read by the permutation test or by its own fit: one answer at a time.

CONFIRMED = replace(STATUS_STYLES["specific"], label="the test confirms a difference")
UNCONFIRMED = NodeStyle("none confirmed: one pooled bar", palette.SHARED, 0.12)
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
    caption = "This is the joint fit, which is no test: a specific context may be chance."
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
    "A context is a past that sets the law of the next symbol. Where the corpora differ, each has a bar of its own, "
    "and the signs before a bar say whose law it is."
)
POINTS = "Points, from 0 to 100, say how far apart the chances of the next symbol lie."
FOREST = (
    "Each row is a context and a next symbol, with the gap between the corpora and its 95% interval. The intervals "
    "and the adjusted p-values allow for each row's being picked from many."
)
DISTANCES = (
    "The distance is how many of 100 next symbols would have to change to turn one corpus's laws into the other's. "
    "By chance is the same distance after their documents are shuffled."
)
MAP = "Neighbours have similar laws. The map is made without knowing which corpus a document is from."
PATH = (
    "A bar covers the penalties at which a context is specific. The farther right it starts, the more the tree gains "
    "by it. That gain counts symbols as if they were independent, so it is no test."
)
STABILITY = (
    "Each corpus's documents are redrawn with replacement, and the tree is fitted again. A context keeps its fate if "
    "it is again a context, and again shared, or again specific. Redrawing adds noise, which favours larger trees."
)


def dots(noun: str) -> str:
    return (
        f"A dot for each {noun}, larger where it has the context more often. The line is the whole corpus. "
        "A real difference shifts the whole cloud, and not just one dot."
    )
