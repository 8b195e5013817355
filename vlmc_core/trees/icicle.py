"""A tree of any size as nested areas: an icicle, with the root on the right, or a sunburst.

A node's width is how often its past occurs, and its shade how sure the next symbol is after it.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context, Spelling, natural_key
from vlmc_core.drawing import palette
from vlmc_core.drawing.for_print import print_figure
from vlmc_core.escape import for_plotly, printable
from vlmc_core.trees.automaton import entropies_bits
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.trees.model import TreeModel

MAX_AREAS = 2_000
_SCALE = "Entropy of the next symbol, bits"


class Areas(NamedTuple):
    """The most frequent nodes, parents first."""

    contexts: list[Context]
    parents: list[int]  # -1 for the root
    weights: Floats  # occurrences, or for a model without counts, contexts
    laws: Floats
    left_out: int


def areas_of(model: TreeModel) -> Areas:
    nodes = model.whole_nodes
    weights = np.zeros(len(nodes.contexts))
    weights[[nodes.index[c] for c in model.contexts]] = 1 if model.counts is None else model.counts.sum(axis=1)
    below, overlap = np.zeros(len(weights)), model.counts is not None and model.counts_overlap
    for number in range(len(weights) - 1, -1, -1):
        weights[number] = max(weights[number], below[number]) if overlap else weights[number] + below[number]
        below[nodes.index[nodes.contexts[number][1:]]] += weights[number]
    heaviest = np.argsort(-weights, kind="stable")[:MAX_AREAS]  # a parent is never lighter, and comes first
    contexts = sorted((nodes.contexts[n] for n in heaviest), key=lambda c: (len(c), list(map(natural_key, c[::-1]))))
    place, rows = {context: number for number, context in enumerate(contexts)}, [nodes.index[c] for c in contexts]
    parents = [place[context[1:]] if context else -1 for context in contexts]
    return Areas(contexts, parents, weights[rows], nodes.probabilities[rows], len(weights) - len(rows))


def area_chart(model: TreeModel, *, sunburst: bool, height: int) -> go.Figure:
    import plotly.graph_objects as go

    areas, spelling = areas_of(model), Spelling(model.alphabet, model.symbol_names)
    labels = [for_plotly(shorten(spelling.context(context), 32)) for context in areas.contexts]
    likeliest = [
        ", ".join(f"{spelling.context((model.alphabet[code],))} {law[code]:.0%}" for code in top if law[code] > 0)
        for law, top in zip(areas.laws, np.argsort(-areas.laws, axis=1)[:, :3], strict=True)
    ]
    bar = {"title": {"text": _SCALE, "side": "right"}, "thickness": 10}
    trace = {
        "ids": [f"n{number}" for number in range(len(labels))],
        "parents": [f"n{parent}" if parent >= 0 else "" for parent in areas.parents],
        "labels": labels,
        "values": areas.weights,
        "branchvalues": "total",
        "sort": False,
        "maxdepth": 3 if len(labels) > 300 else -1,  # a click opens the next levels
        "hovertext": [for_plotly(text) for text in likeliest],
        "hovertemplate": "<b>%{label}</b> · %{percentRoot:.1%}<br>Next: %{hovertext}<extra></extra>",
        "textfont": {"color": palette.INK},
        "leaf": {"opacity": 1},
        "marker": {
            "colors": entropies_bits(areas.laws),
            "colorscale": palette.SHADES,
            "cmin": 0,
            "colorbar": bar,
            "line": {"color": palette.MUTED, "width": 0.25},
        },
    }
    margin = {"l": 8, "r": 8, "t": 4 if sunburst else 28, "b": 8}
    figure = go.Figure(layout={"height": height, "margin": margin, "uniformtext": {"minsize": 10, "mode": "hide"}})
    if sunburst:
        return figure.add_sunburst(**trace, insidetextorientation="horizontal")
    return figure.add_icicle(**trace, tiling={"orientation": "h", "flip": "x"}, textposition="middle center")


def draw_areas(model: TreeModel, format: str, *, sunburst: bool) -> bytes:
    return print_figure(lambda figure: _paint(figure, model, sunburst), format, inches=(7.5, 6.2))


def _paint(figure: Figure, model: TreeModel, sunburst: bool) -> None:
    from matplotlib.cm import ScalarMappable
    from matplotlib.colors import LinearSegmentedColormap, Normalize

    areas, spelling = areas_of(model), Spelling(model.alphabet, model.symbol_names)
    widths = areas.weights / max(areas.weights[0], 1) * (2 * math.pi if sunburst else 1)
    starts, filled = np.zeros(len(widths)), np.zeros(len(widths))
    for number, parent in enumerate(areas.parents[1:], 1):
        starts[number] = starts[parent] + filled[parent]
        filled[parent] += widths[number]
    depths, entropies = np.array(list(map(len, areas.contexts))), entropies_bits(areas.laws)
    shade = ScalarMappable(
        Normalize(0, max(entropies.max(), 0.1)), LinearSegmentedColormap.from_list("", palette.SHADES)
    )
    figure.set_layout_engine("none")
    axes = figure.add_axes((0.01, 0.01, 0.86, 0.98), polar=sunburst)
    look: dict[str, Any] = {
        "color": shade.to_rgba(entropies),
        "edgecolor": palette.MUTED,
        "linewidth": 0.2,
        "align": "edge",
    }
    if sunburst:
        axes.bar(starts, 1, widths, depths, **look)
        axes.set_ylim(0, depths.max() + 1.02)
    else:
        axes.barh(starts, 1, widths, depths, **look)
        axes.set(xlim=(depths.max() + 1, 0), ylim=(1, 0))
    for context, across, width in zip(areas.contexts, starts + widths / 2, widths, strict=True):
        along = len(context) + 0.5 * (bool(context) or not sunburst)
        if (width * along / (depths.max() + 1) > 0.1 if sunburst else width > 0.02) or not context:
            x, y = (across, along) if sunburst else (along, across)
            axes.text(x, y, printable(shorten(spelling.context(context), 16)), ha="center", va="center", size=8)
    axes.set_axis_off()
    figure.colorbar(shade, cax=figure.add_axes((0.89, 0.25, 0.02, 0.5)), label=_SCALE)
