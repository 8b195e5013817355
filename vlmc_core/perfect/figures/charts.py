"""The figures and colours of perfect simulation: the experiments' charts, and the top of an unbounded tree."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing import chart, palette
from vlmc_core.drawing.chart import Axis, Chart, Panels
from vlmc_core.drawing.diagram import DiagramNode, LawBar, TreeDiagram
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.trees.diagram import CONTEXT

if TYPE_CHECKING:
    from vlmc_core.perfect.sample import Sampled
    from vlmc_core.perfect.unbounded import UnboundedTree


_MAX_BINS = 30
_EXACT = "exact distribution"


class Bars(NamedTuple):
    title: str
    x: str
    y: str
    labels: Sequence[str]
    shares: Floats
    exact: Floats | None = None
    color: str = palette.ACCENT

    def ticks(self) -> list[int]:
        """A histogram names a few of its bins and its last, which is open."""
        count = len(self.labels)
        if self.exact is not None or count <= 8:
            return list(range(count))
        return [*range(0, count - 4, 5), count - 1]


def histogram(title: str, x: str, y: str, values: Integers) -> Bars:
    """Bins of whole numbers, named by their least value. The last one holds the rare large values too.

    >>> bars = histogram("", "", "", np.array([1, 1, 3, 3]))
    >>> bars.labels, bars.shares.tolist()
    (['1', '2', '3'], [0.5, 0.0, 0.5])
    """
    low, high = int(values.min()), int(np.quantile(values, 0.99, method="higher"))
    width = (high - low) // _MAX_BINS + 1
    last = (high - low) // width
    counts = np.bincount(np.minimum((values - low) // width, last))
    labels = [f"{low + index * width:,}" for index in range(last + 1)]
    labels[-1] += "+" * bool(values.max() >= low + (last + 1) * width)
    return Bars(title, x if width == 1 else f"{x}, in bins of {width:,}", y, labels, counts / len(values))


def _common_top(panels: Sequence[Bars]) -> float | None:
    """Panels that are set against one exact law share a scale."""
    tops = [max(panel.shares.max(), panel.exact.max()) for panel in panels if panel.exact is not None]
    return 1.12 * max(tops) if tops else None


def page_bars(panels: Sequence[Bars], *, height: int = 280) -> list[Chart]:
    top = _common_top(panels)
    return [_chart(panel, top, height, first=index == 0) for index, panel in enumerate(panels)]


def print_bars(panels: Sequence[Bars], format: str, after: Sequence[Chart] = ()) -> bytes:
    charts = [*page_bars(panels), *after]
    across = 2 if after else len(charts)
    inches = (max((3.6 if after else 2.6) * across, 4), 2.8 * -(-len(charts) // across))
    return draw_chart(Panels(charts, across, inches), format)


def tail_chart(depths: Integers, bound: Floats) -> Chart:
    """The cumulative histogram of θ, under its bound. The axis is logarithmic, as the bound can fall far later."""
    last = max(int(depths.max()), int((bound > 0.005).sum()), 5)
    steps = np.unique(np.geomspace(1, min(last, len(bound)), 150).round().astype(int))
    shares, limit = 1 - np.searchsorted(np.sort(depths), steps) / len(depths), bound[steps - 1]
    hover = [
        f"{n:,} or more: {share:.1%}, at most {top:.1%}" for n, share, top in zip(steps, shares, limit, strict=True)
    ]
    drawn: list[chart.Mark] = [
        chart.Band(steps, np.zeros(len(steps)), shares),
        chart.Line(steps, shares, name="sampled", hover=hover),
        chart.Line(steps, limit, dash="dash", name="bound (32)", color=palette.SPECIFIC, hover=hover),
    ]
    x = Axis("Steps before the window (log scale)", log=True, numbers="whole")
    return Chart(drawn, x, Axis("Runs this far back", limits=(0, 1.05), numbers="percent"), height=260)


def _chart(panel: Bars, top: float | None, height: int, *, first: bool) -> Chart:
    def hover(shares: Floats, what: str) -> list[str]:
        return [f"{label}: {share:.1%} ({what})" for label, share in zip(panel.labels, shares, strict=True)]

    places, ticks = range(len(panel.labels)), panel.ticks()
    drawn: list[chart.Mark] = [
        chart.Bars(places, panel.shares, color=panel.color, hover=hover(panel.shares, "sampled"))
    ]
    if panel.exact is not None:
        drawn.append(
            chart.Points(
                places,
                panel.exact,
                "diamond",
                size=10 if len(places) <= 8 else 7,
                color=palette.PAPER,
                outline=palette.INK,
                name=_EXACT if first else "",
                hover=hover(panel.exact, _EXACT),
            )
        )
    x = Axis(panel.x, ticks=ticks, labels=[panel.labels[tick] for tick in ticks])
    y = Axis(panel.y if top is None or first else "", limits=None if top is None else (0, top), numbers="percent")
    return Chart(drawn, x, y, panel.title, height=height)


# The top of a tree that is too large to draw whole, such as an unbounded one.

Children = Callable[[Context], Sequence[Context]]


def top_of_tree(children: Children, max_leaves: int, max_depth: int) -> dict[Context, list[Context]]:
    """The nodes nearest to the root, each with those of its children that fit. The first children go first."""
    shown: dict[Context, list[Context]] = {(): []}
    waiting: deque[Context] = deque([()])
    n_leaves = 1
    while waiting:
        node = waiting.popleft()
        below = list(children(node))
        if not node:
            below = below[:max_leaves]
        if below and len(node) < max_depth and n_leaves + len(below) - 1 <= max_leaves:
            shown[node] = below
            shown.update({child: [] for child in below})
            n_leaves += len(below) - 1
            waiting.extend(below)
    return shown


def unbounded_children(model: UnboundedTree) -> Children:
    return lambda node: [] if model.context(node) else [(symbol, *node) for symbol in model.alphabet]


def unbounded_diagram(model: UnboundedTree) -> TreeDiagram:
    nodes = {}
    for node, below in top_of_tree(unbounded_children(model), max(16, len(model.alphabet)), 6).items():
        if (case := model.case_of(node)) is None:
            nodes[node] = DiagramNode(note="" if below else "…")
        else:
            nodes[node] = DiagramNode((LawBar(np.array(model.rule[case].probabilities)),), CONTEXT)
    weights = np.sum([case.probabilities for case in model.rule], axis=0)
    return TreeDiagram(model.alphabet, nodes, weights, captions=("… the tree goes on from here",))


# The colours of perfect simulation, which the animation and the printed figures share.

BACK, FORWARD, FAILED = palette.SPECIFIC, palette.SHARED, palette.corpus_style(1).color
BLOCKS = tuple(palette.corpus_style(color_index).color for color_index in (0, 4, 2, 3))


def symbol_fills(model: Sampled) -> list[str]:
    """By symbol code, as in the drawing of the model's tree."""
    colors = model.diagram().symbol_colors
    return [colors.get(code, palette.OTHER_SYMBOLS) for code in range(len(model.alphabet))]


def ink_on(fill: str) -> str:
    """Neither is `palette.INK` or `PAPER`, which a dark theme would swap."""
    red, green, blue = bytes.fromhex(fill[1:7])
    return "#16202a" if 0.3 * red + 0.59 * green + 0.11 * blue > 140 else "#fdfdfd"
