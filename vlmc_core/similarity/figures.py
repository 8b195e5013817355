"""The dendrogram, the heat map and the map of a clustering, with the leaves' colours."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, HeatMap, Label, Line, Mark, Points, Rule, columns, rows
from vlmc_core.drawing.palette import OTHER_SYMBOLS, CorpusStyle, corpus_style
from vlmc_core.drawing.point_names import named_points
from vlmc_core.similarity.leaves import MIXED
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.similarity.result import Clustering


# Each leaf's colour and shape: by its group at the cut, or by a field.

SIDE_COLOURS = (8, 9)
"""For the two sides of a branch. No group of leaves has these places in the palette."""

_COLOURS, _RANGES = 8, 5
_GREY = CorpusStyle(OTHER_SYMBOLS, "○", "circle")
_OTHERS = "others"


class Colouring(NamedTuple):
    labels: list[str]  # for each leaf
    styles: dict[str, CorpusStyle]  # in the legend's order

    def of(self, leaf: int) -> CorpusStyle:
        return self.styles[self.labels[leaf]]


def colouring(result: Clustering, field: str | None = None, cut: float | None = None) -> Colouring:
    """Many numbers fall into ranges. Of many names, the commonest get colours."""
    if field is None:
        tree = result.hierarchy
        labels = [f"G{group}" for group in tree.groups(tree.usual_cut if cut is None else cut)]
    else:
        labels = in_ranges(result.fields[field])
    return colour_labels(labels)


def colour_labels(labels: list[str]) -> Colouring:
    ranked = [label for label, _ in Counter(labels).most_common() if label not in ("", MIXED)]
    styles = {
        label: corpus_style(color_index) for color_index, label in enumerate(sorted(ranked[:_COLOURS], key=natural_key))
    }
    rest = MIXED if set(labels) - set(styles) == {MIXED} else _OTHERS
    labels = [label if label in styles else rest for label in labels]
    return Colouring(labels, {label: styles.get(label, _GREY) for label in (*styles, rest) if label in labels})


def in_ranges(values: list[str]) -> list[str]:
    distinct = set(values) - {"", MIXED}
    try:
        ordered = sorted(distinct, key=float)
    except ValueError:
        return values
    if len(ordered) <= _COLOURS:
        return values
    ranges = {value: f"{own[0]} to {own[-1]}" for own in np.array_split(ordered, _RANGES) for value in own.tolist()}
    return [ranges.get(value, value) for value in values]


# The printed dendrogram, the ordered heat map, and the map.

SHOWN_SUPPORT = 0.5
_MAX_NAMED, _MAX_WRITTEN, _MAX_HOVERED, _MAX_ON_AXIS, _MAX_PRINTED = 40, 12, 150, 40, 250
_MAP_ROOM = (660, 400)  # pixels that the map has at least, on a page and in print


def dendrogram_chart(result: Clustering, colours: Colouring | None = None, cut: float | None = None) -> Chart:
    tree, colours = result.hierarchy, colours or colouring(result, cut=cut)
    heights, top = np.append(np.zeros(len(tree)), tree.heights), max(float(tree.heights[-1]), 1e-3)
    x, y, notes = list[float](), list[float](), list[Mark]()
    for node, support in enumerate(tree.support, len(tree)):
        upper, lower = tree.children(node)
        x += [heights[upper], heights[node], heights[node], heights[lower], np.nan]
        y += [*tree.places[[upper, upper, lower, lower]], np.nan]
        if node != tree.root and support >= SHOWN_SUPPORT and len(tree) <= _MAX_PRINTED:
            notes.append(Label(heights[node] - 0.025 * top, tree.places[node], f"{100 * support:.0f}"))
    marks: list[Mark] = [Line(x, y, width=1.2, color=palette.MUTED), *notes]
    marks += _points(result, colours, np.column_stack([np.zeros(len(tree)), tree.places[: len(tree)]]))
    marks.append(Rule("x", tree.usual_cut if cut is None else cut))
    names = [shorten(result.names[leaf], 32) for leaf in tree.order]
    across = Axis(
        "Distance. The numbers on branches are their bootstrap support in %, where it is 50 or more.",
        limits=(-0.02 * top, 1.05 * top),
    )
    down = rows(names, every=-(-len(tree) // _MAX_PRINTED))
    return Chart(marks, across, down, inches=(7.5, 1.5 + 0.22 * min(len(tree), _MAX_PRINTED)))


def heat_map(result: Clustering) -> Chart:
    order = result.hierarchy.order
    names, values = [shorten(result.names[leaf], 24) for leaf in order], result.distances[np.ix_(order, order)]
    np.fill_diagonal(values, np.nan)
    labels = [[f"{v:.3f}" if v >= 0 else "" for v in row] for row in values] if len(order) <= _MAX_WRITTEN else []
    hover = [
        [f"{name} and {other}: {value:.3f}" if value >= 0 else name for other, value in zip(names, row, strict=True)]
        for name, row in zip(names * (len(order) <= _MAX_HOVERED), values, strict=False)
    ]
    limits = (float(np.nanmin(values)), float(max(np.nanmax(values), np.nanmin(values) + 1e-3)))
    cells = HeatMap(values, limits, (palette.SHADES[1], palette.SHADES[0]), labels, hover, "Distance")
    every, side = -(-len(order) // _MAX_ON_AXIS), 3 + 0.16 * min(len(order), _MAX_ON_AXIS)
    across = columns(names, slanted=True) if every == 1 else Axis(limits=(-0.5, len(order) - 0.5), numbers="hidden")
    height = 260 + 14 * min(len(order), _MAX_ON_AXIS)
    return Chart([cells], across, rows(names, every=every), height=height, inches=(side + 1.5, side))


def scaled(distances: Floats) -> tuple[Floats, float]:
    """Classical scaling in two dimensions, and the share of the spread that they hold.

    >>> points, share = scaled(np.array([[0, 3, 4], [3, 0, 5], [4, 5, 0.0]]))
    >>> round(float(np.linalg.norm(points[1] - points[2])), 9), round(share, 9)
    (5.0, 1.0)
    """
    squared = distances**2
    values, vectors = np.linalg.eigh((squared.mean(0) + squared.mean(1)[:, None] - squared.mean() - squared) / 2)
    values = np.maximum(values[::-1], 0)
    points = vectors[:, :-3:-1] * np.sqrt(values[:2])
    points *= np.where(points[np.abs(points).argmax(axis=0), [0, 1]] < 0, -1, 1)
    return points, float(values[:2].sum() / values.sum()) if values.any() else 1.0


def map_chart(result: Clustering, colours: Colouring) -> Chart:
    points, share = scaled(result.distances)
    names = [shorten(name, 20) for name in result.names]
    marks = [
        *(named_points(points, names, _MAP_ROOM) if len(names) <= _MAX_NAMED else ()),
        *_points(result, colours, points),
    ]
    foot = Axis(f"This map shows {share:.0%} of the variation between the {result.nouns}.", numbers="hidden")
    return Chart(marks, foot, Axis(numbers="hidden", grid=False), same_scale=True, height=540, inches=(7.5, 5.8))


def _points(result: Clustering, colours: Colouring, at: Floats) -> list[Mark]:
    marks: list[Mark] = []
    for label, (color, _, shape) in colours.styles.items():
        own = [leaf for leaf, each in enumerate(colours.labels) if each == label]
        hover = [result.names[leaf] for leaf in own]
        marks.append(Points(at[own, 0], at[own, 1], shape, name=shorten(label, 24), color=color, hover=hover))
    return marks
