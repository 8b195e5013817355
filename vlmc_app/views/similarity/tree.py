"""The dendrogram, with its cut and the node that was clicked."""

import zlib
from typing import Any

import numpy as np

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.settings import similarity as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.dendrogram import Words, dendrogram_view
from vlmc_app.widgets.downloads import download_menu, figure_files
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.palette import ACCENT
from vlmc_core.similarity.figures.charts import SHOWN_SUPPORT, dendrogram_chart
from vlmc_core.similarity.figures.colouring import Colouring, colouring
from vlmc_core.similarity.result import FIRM, Clustering
from vlmc_core.wording import compact, plural, shorten

_WORDS = Words("", "Nearness", "Symbols", "", "Group", "groups", "usual")
_LEGEND = [
    f"Figures are bootstrap support in %; from {100 * FIRM:.0f}, a branch is firm.",
    "Drag the cut. Click a branch ○ or a name.",
]
_MOST_COLUMNS, _MOST_CELLS = 40, 8_000
_LINEAR = 1_000  # times the axis's end: with its knee that far out, the axis is straight


def _shape(result: Clustering) -> int:
    return zlib.crc32(result.linkage[:, :2].tobytes() + f"{result.linkage[-1, 2]:.4f}".encode())


def _kept_on(result: Clustering, setting: Setting[list[float]], high: float) -> float | None:
    shape, value = kept.value(setting) or (None, -1)
    return value if shape == _shape(result) and 0 <= value <= high else None


def cut_of(result: Clustering) -> float:
    return result.hierarchy.usual_cut if (cut := _kept_on(result, settings.CUT, 2)) is None else cut


def node_of(result: Clustering) -> int:
    """The one last clicked, or else the largest firm branch of at most half the leaves, or else the root."""
    tree = result.hierarchy
    if (node := _kept_on(result, settings.NODE, tree.root)) is not None:
        return int(node)
    return next((node for node in result.firm if 2 * len(tree.members(node)) <= len(tree)), tree.root)


def show_tree(result: Clustering, field: str | None) -> None:
    tree, cut, node = result.hierarchy, cut_of(result), node_of(result)

    def act(event: Any) -> None:
        if event.get("kind") == "cut" and settings.CUT.fits([0, event.get("cut")]):
            kept.keep(settings.CUT, [_shape(result), event["cut"]])
        elif type(event.get("node")) is int:
            kept.keep(settings.NODE, [_shape(result), event["node"]])
            kept.keep(settings.TAB, "branch")

    now = {"cut": cut, "made": int((tree.heights < cut).sum()), "merge": node, "group": node}
    dendrogram_view("similarity", cached(_drawn, result, field, cut) | now, _WORDS, act)

    def draw(format: str) -> bytes:
        return draw_chart(dendrogram_chart(result, colouring(result, field, cut), cut), format)

    files = {**figure_files("dendrogram", draw), "dendrogram.newick": lambda: f"{result.newick}\n"}
    download_menu("Dendrogram", "similarity.tree", files)


def _drawn(result: Clustering, field: str | None, cut: float) -> dict[str, Any]:
    tree, colours = result.hierarchy, colouring(result, field, cut)
    nearness, top = _nearness(result), 1.08 * max(float(tree.heights[-1]), 1e-3)
    step = next(s for s in np.outer(10.0 ** np.arange(-4, 1), [1, 2, 5]).ravel().tolist() if top / s <= 6)
    # Under a field, the names carry its colours, and the branches must not seem to.
    inks = [colours.of(leaf).color if field is None else ACCENT for leaf in range(len(tree))]
    joins = []
    for node, (height, support) in enumerate(zip(tree.heights.tolist(), tree.support.tolist(), strict=True), len(tree)):
        (upper, lower), shown = tree.children(node), node != tree.root and support >= SHOWN_SUPPORT
        inks.append(inks[upper])
        place = {"node": node, "upper": upper, "lower": lower, "y": float(tree.places[node]), "color": inks[upper]}
        joins.append(place | {"level": height, "distance": height, "note": f"{100 * support:.0f}" * shown})
    return {
        "rows": [_row(result, leaf, colours, inks[leaf], own) for leaf, own in zip(tree.order, nearness, strict=True)],
        "joins": joins,
        "columns": [""] * len(nearness[0]),
        "columnNames": [""] * len(nearness[0]),
        "axis": {"knee": _LINEAR * top, "top": top},
        "ticks": [k * step for k in range(int(top / step) + 1)],
        "levels": tree.heights.tolist(),
        "bic": tree.usual_cut,
        "lawSize": 0,
        "canUnfold": False,
        "canFold": False,
        "legend": _LEGEND,
        "height": min(400, 60 + 26 * len(tree)),
    }


def _nearness(result: Clustering) -> list[list[float]]:
    """From 0 to 1, in the dendrogram's order both ways. Among many leaves, a column is the mean of some neighbours."""
    order = result.hierarchy.order
    ordered, apart = result.distances[np.ix_(order, order)], result.distances[np.triu_indices(len(order), 1)]
    near = 1 - np.clip((ordered - apart.min()) / max(np.quantile(apart, 0.9) - apart.min(), 1e-9), 0, 1)
    columns = np.array_split(near, min(len(order), _MOST_COLUMNS, _MOST_CELLS // len(order)), axis=1)
    return np.column_stack([own.mean(axis=1) for own in columns]).round(2).tolist()


def _row(result: Clustering, leaf: int, colours: Colouring, ink: str, nearness: list[float]) -> dict[str, Any]:
    name, size, style = result.names[leaf], len(result.leaves[leaf]), colours.of(leaf)
    return {
        "node": leaf,
        "label": shorten(name, 24),
        "more": f" {style.glyph}",
        "moreColor": style.color,
        "about": f"{name} ({colours.labels[leaf]}): {plural(size, 'symbol')}, nearest to {result.nearest[leaf]}",
        "seen": compact(size),
        "law": nearness,
        "percents": [],
        "level": 0,
        "color": ink,
        "mark": "",
        "inner": [],
    }
