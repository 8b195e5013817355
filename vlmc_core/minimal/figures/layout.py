"""Where each part of a dendrogram goes, for the screen and for print.

Leaves are rows, and distances run from left to right. A large dendrogram is folded: one row then stands for a node.
A merge is drawn at its level, the largest distance up to it, so that a cut crosses exactly the merges that it undoes.
"""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.arrays import Integers, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import palette
from vlmc_core.minimal.hierarchy import Hierarchy
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel


# The colours of classes. A class's name always repeats its colour.

_COLORS = [palette.corpus_style(color_index).color for color_index in range(9)]  # the tenth is grey, as a lone state is


def node_colors(hierarchy: Hierarchy) -> list[str]:
    """The colour that each node has when it is a class, so that moving a cut recolours as little as it can.

    When a class splits, its larger part keeps its colour, and the other takes the one that is least in use.
    """
    hues, in_use = {hierarchy.root: 0}, [1] + [0] * (len(_COLORS) - 1)
    for node, parts in zip(range(hierarchy.root, 0, -1), reversed(hierarchy.children), strict=False):
        larger, smaller = sorted(parts, key=lambda part: -hierarchy.sizes[part])
        hues[larger] = hues[node]
        if hierarchy.sizes[larger] == 1:
            in_use[hues[node]] -= 1
        elif hierarchy.sizes[smaller] > 1:
            hues[smaller] = in_use.index(min(in_use))
            in_use[hues[smaller]] += 1
    merged = range(len(hierarchy), hierarchy.root + 1)
    return [palette.LINE] * len(hierarchy) + [_COLORS[hues[node]] for node in merged]


FIRST_ROWS, MAX_ROWS, ROWS_AT_ONCE = 27, 400, 8
_MAX_COLUMNS = 8
_INVERSION = "This merge has a smaller distance than one that must come before it."
_PASSED_OVER = "This merge has a smaller distance than its place, as sequential merging takes the pasts in order."

Marks = Callable[[Iterable[Context]], str]
"""Gives the text beside a row, such as its true class, from the row's states."""


class Row(NamedTuple):
    node: int
    state: Context  # when it is folded, its most frequent one
    label: str
    size: int  # how many states
    seen: int
    law: list[float]  # by column
    level: float  # where its own last merge is
    color: str
    mark: str
    inner: list[int]  # the merges that it folds


class Join(NamedTuple):
    node: int
    upper: int
    lower: int
    y: float  # in rows
    level: float
    distance: float  # below the level in an inversion
    color: str


class Axis(NamedTuple):
    """Distances span several powers of ten and include 0, so the axis is linear below `knee` and then logarithmic."""

    knee: float
    top: float

    def share(self, distance: float) -> float:
        return math.log1p(min(distance, self.top) / self.knee) / math.log1p(self.top / self.knee)

    def ticks(self) -> list[float]:
        """
        >>> Axis(0.2, 50).ticks()
        [0.0, 0.1, 0.3, 1.0, 3.0, 10.0, 30.0]
        """
        powers = range(math.floor(math.log10(self.knee)) - 1, math.floor(math.log10(self.top)) + 1)
        steps = (1,) if self.top / self.knee > 5_000 else (1, 3)
        rounds = (float(f"{step}e{power}") for power in powers for step in steps)
        return [0.0, *(tick for tick in rounds if self.share(tick) > 0.06 and tick <= self.top)]


@dataclass(frozen=True)
class Layout:
    rows: list[Row]
    joins: list[Join]  # in the order of merging
    columns: list[str]  # the heat map's symbols
    axis: Axis

    @property
    def colors(self) -> dict[int, str]:
        return {row.node: row.color for row in self.rows} | {join.node: join.color for join in self.joins}


def lay_out(
    model: MinimalModel, rows: int = FIRST_ROWS, opened: Sequence[int] = (), marks: Marks | None = None
) -> Layout:
    """Show the last merges, in `rows` rows, and a few more under each of the `opened` nodes."""
    hierarchy, colors = model.hierarchy, node_colors(model.hierarchy)
    n_states, shown = len(hierarchy), _shown_merges(model.hierarchy, rows, opened)
    parts = {part for node in shown for part in hierarchy.children[node - n_states]} or {hierarchy.root}
    nodes = sorted(parts - shown, key=lambda node: hierarchy.first[node])
    columns, laws = _heat_map(model, hierarchy.pooled[nodes], hierarchy.pooled[hierarchy.root])
    levels = [0.0] * n_states + hierarchy.levels.tolist()
    drawn = []
    for node, law in zip(nodes, laws, strict=True):
        members = hierarchy.members(node)
        state, seen = hierarchy.states[hierarchy.commonest(node)], int(hierarchy.pooled[node].sum())
        label = model.spelling.context(state)
        mark = "" if marks is None else marks(hierarchy.states[member] for member in members)
        inner = (_merges_under(hierarchy, node) - n_states).tolist()
        drawn.append(Row(node, state, label, len(members), seen, law, levels[node], colors[node], mark, inner))
    y = {node: float(row) for row, node in enumerate(nodes)}
    joins = []
    for node in sorted(shown):
        upper, lower = hierarchy.children[node - n_states]
        y[node] = (y[upper] + y[lower]) / 2
        is_barred = node - n_states >= hierarchy.allowed[-1]  # its distance has no bearing on its place
        distance = levels[node] if is_barred else float(hierarchy.distances[node - n_states])
        joins.append(Join(node, upper, lower, y[node], levels[node], distance, colors[node]))
    unit = min(max(model.penalty, 0.1), 1e6)
    return Layout(drawn, joins, columns, Axis(unit / 10, 1.5 * max(levels[-1], unit)))


def _shown_merges(hierarchy: Hierarchy, rows: int, opened: Sequence[int]) -> set[int]:
    shown = set(_merges_under(hierarchy, hierarchy.root)[: rows - 1].tolist())
    for node in opened:
        is_drawn = any(node in hierarchy.children[above - len(hierarchy)] for above in shown)
        if is_drawn and len(shown) < MAX_ROWS:
            shown.update(_merges_under(hierarchy, node)[:ROWS_AT_ONCE].tolist())
    return shown


def _merges_under(hierarchy: Hierarchy, node: int) -> Integers:
    """The nodes of a subtree's merges, the last one first."""
    earlier = np.arange(node, len(hierarchy) - 1, -1)
    offset = hierarchy.first[earlier] - hierarchy.first[node]
    return earlier[(offset >= 0) & (offset < hierarchy.sizes[node])]


def inversion_note(model: MinimalModel) -> str:
    return f"◇ {_PASSED_OVER if model.hierarchy.method == 'sequential' else _INVERSION}"


def percent(share: float) -> str:
    """
    >>> [percent(share) for share in (0, 0.004, 0.356)]
    ['', '<1', '36']
    """
    return "" if share == 0 else "<1" if share <= 0.005 else f"{100 * share:.0f}"


def _heat_map(model: MinimalModel, counts: Integers, overall: Integers) -> tuple[list[str], list[list[float]]]:
    """A large alphabet shows its most frequent symbols, and one column for the rest."""
    alphabet = model.alphabet
    laws, codes = laws_of(counts), np.arange(len(alphabet))
    if len(alphabet) > _MAX_COLUMNS:
        codes = np.sort(np.argsort(-overall, kind="stable")[: _MAX_COLUMNS - 1])
        laws = np.column_stack([laws[:, codes], np.delete(laws, codes, axis=1).sum(axis=1)])
    names = [shorten(model.spelling.sign(alphabet[code]), 30) for code in codes.tolist()]
    return names + ["rest"] * (len(codes) < len(alphabet)), laws.tolist()


def class_nodes(layout: Layout, model: MinimalModel) -> dict[int, int | None]:
    """The class that each drawn node lies in, as that class's node. None for a node that the cut splits."""
    made = len(model.states) + model.n_merges
    root = model.hierarchy.root
    owner: dict[int, int | None] = {root: root if root < made else None}
    for join in reversed(layout.joins):
        for part in (join.upper, join.lower):
            owner[part] = owner[join.node] if join.node < made else part if part < made else None
    return owner
