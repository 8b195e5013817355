"""What is clustered, and how it is coloured."""

import zlib
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.declaring.shared import UNCHOSEN
from vlmc_app.state.settings import similarity as settings
from vlmc_app.views.shared.analyses import open_in_compare
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.dendrogram import Words, dendrogram_view
from vlmc_app.widgets.downloads import download_menu, table, table_files
from vlmc_app.widgets.export import figure_files, offer_note
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import View, pick_unit, study_of_groups
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, documents_of
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.palette import ACCENT
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.reading.grouping import ORIGIN
from vlmc_core.replication import Progress
from vlmc_core.similarity.distance import Contrast
from vlmc_core.similarity.figures import (
    SHOWN_SUPPORT,
    SIDE_COLOURS,
    Colouring,
    colouring,
    dendrogram_chart,
    heat_map,
    map_chart,
)
from vlmc_core.similarity.hierarchy import NEWICK_LENGTHS
from vlmc_core.similarity.leaves import MAX_LEAVES, MIN_LEAVES, by_field
from vlmc_core.similarity.report import CHOSEN_BY_DATA
from vlmc_core.similarity.result import FIRM, Clustering, cluster
from vlmc_core.wording import compact, plural, shorten

_MAX_DOCUMENTS = 200  # that are clustered unasked, where a field could group them


class Choices(NamedTuple):
    by: str
    unit: str | None
    depth: int
    resamples: int
    seed: int


def _field_sizes(corpora: Sequence[Corpus]) -> dict[str, int]:
    """The fields that put some documents together, each with its number of values."""
    documents, values = documents_of(corpora), dict[str, set[str]]()
    for document in documents:
        for field, value in document.metadata.items():
            values.setdefault(field, set()).add(value)
    return {settings.FIELD + field: len(own) for field, own in values.items() if 1 < len(own) < len(documents)}


def _label(choice: str) -> str:
    return choice.removeprefix(settings.FIELD)


def pick_by(corpora: Sequence[Corpus]) -> str:
    fields = [field for field, size in cached(_field_sizes, corpora).items() if MIN_LEAVES <= size <= MAX_LEAVES]
    whole = [settings.EACH_CORPUS] * (len(corpora) >= MIN_LEAVES)
    many = sum(len(corpus.documents) for corpus in corpora) > _MAX_DOCUMENTS
    origin = [field for field in fields if field == settings.FIELD + ORIGIN]
    first = [*whole, *origin, *fields * many, DOCUMENT][0]
    return kept.select("Group by", settings.BY, [*whole, DOCUMENT, *fields], first, format_func=_label, width=135)


def pick_resampled(view: View, by: str) -> str | None:
    """What the bootstrap draws whole. Within one document there is no choice."""
    if by == DOCUMENT:
        return None
    leaves = view.corpora if by == settings.EACH_CORPUS else cached(by_field, view.corpora, _label(by))
    return pick_unit(view, study_of_groups, leaves) if len(leaves) <= MAX_LEAVES else None


def pick_more(by: str, unit: str | None) -> Choices:
    depth = kept.number("Depth", settings.DEPTH, help="The longest context, in symbols.")
    return Choices(
        by,
        unit,
        depth,
        kept.select("Bootstrap resamples", settings.RESAMPLES),
        kept.number("Random seed", settings.SEED),
    )


def clustered(corpora: Sequence[Corpus], choices: Choices, progress: Progress | None = None) -> Clustering:
    by, unit, depth, resamples, seed = choices
    leaf = None if by == settings.EACH_CORPUS else _label(by)
    return cluster(corpora, by=leaf, unit=unit, depth=depth, resamples=resamples, seed=seed, progress=progress)


def pick_colour(result: Clustering) -> str | None:
    """At first, a field that puts the leaves in a few groups, if one does."""
    sizes = {settings.FIELD + field: len(set(values)) for field, values in result.fields.items()}
    few = [field for field, size in sizes.items() if size <= min(10, len(result.names) / 2)]
    choices = [UNCHOSEN, *(field for field in sizes if field != kept.shown(settings.BY))]
    return _label(kept.select("Colour by", settings.COLOUR, choices, [*few, UNCHOSEN][0], format_func=_label)) or None


# The dendrogram, with its cut and the node that was clicked.

_WORDS = Words("", "Similarity", "Length", "", "Group", "groups", "default")
_LEGEND = [
    f"Numbers are the % of resamples that have the branch. From {100 * FIRM:.0f}, it is well supported.",
    "A shorter branch, or a stronger shade, means more alike.",
    "Drag the cut to make groups. Click a branch ○ or a name.",
]
_MAX_HEIGHT = 385  # so that the key too is in view, in a window of 720 pixels
_MAX_COLUMNS, _MAX_CELLS = 40, 8_000
_LINEAR = 1_000  # times the axis's end: with its knee that far out, the axis is straight


def _shape(result: Clustering) -> int:
    return zlib.crc32(result.linkage[:, :2].tobytes() + f"{result.linkage[-1, 2]:.4f}".encode())


def _kept_on(result: Clustering, setting: Setting[list[float]], high: float) -> float | None:
    shape, value = kept.value(setting) or (None, -1)
    return value if shape == _shape(result) and 0 <= value <= high else None


def cut_of(result: Clustering) -> float:
    return result.hierarchy.usual_cut if (cut := _kept_on(result, settings.CUT, 2)) is None else cut


def node_of(result: Clustering) -> int:
    """The one last clicked, or else the largest well-supported branch of at most half the leaves, or else the root."""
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

    now = {"cut": cut, "made": int((tree.heights < cut).sum()), "merge": node, "group": node}
    dendrogram_view("similarity", cached(_drawn, result, field, cut) | now, _WORDS, act)

    def draw(format: str) -> bytes:
        return draw_chart(dendrogram_chart(result, colouring(result, field, cut), cut), format)

    files = {**figure_files("dendrogram", draw), "dendrogram.newick": lambda: f"{result.newick}\n"}
    download_menu("Dendrogram", "similarity.tree", files)
    offer_note(NEWICK_LENGTHS)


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
        "marks": [[style.glyph, style.color, shorten(label, 24)] for label, style in colours.styles.items() if field],
        "height": min(_MAX_HEIGHT, 60 + 26 * len(tree)),
    }


def _nearness(result: Clustering) -> list[list[float]]:
    """From 0 to 1, in the dendrogram's order both ways. Among many leaves, a column is the mean of some neighbours."""
    order = result.hierarchy.order
    ordered, apart = result.distances[np.ix_(order, order)], result.distances[np.triu_indices(len(order), 1)]
    near = 1 - np.clip((ordered - apart.min()) / max(np.quantile(apart, 0.9) - apart.min(), 1e-9), 0, 1)
    columns = np.array_split(near, min(len(order), _MAX_COLUMNS, _MAX_CELLS // len(order)), axis=1)
    return np.column_stack([own.mean(axis=1) for own in columns]).round(2).tolist()


def _row(result: Clustering, leaf: int, colours: Colouring, ink: str, nearness: list[float]) -> dict[str, Any]:
    name, size, style = result.names[leaf], len(result.leaves[leaf]), colours.of(leaf)
    length = plural(size, symbol_noun([result.leaves[leaf]]))
    return {
        "node": leaf,
        "label": shorten(name, 24),
        "more": f" {style.glyph}",
        "moreColor": style.color,
        "about": f"{name} ({colours.labels[leaf]}): {length}, nearest to {result.nearest[leaf]}",
        "seen": compact(size),
        "law": nearness,
        "percents": [],
        "level": 0,
        "color": ink,
        "mark": "",
        "inner": [],
    }


# The tabs under the dendrogram.


def is_within(result: Clustering) -> bool:
    return kept.value(settings.SIDES) == "within" and node_of(result) >= len(result.names)


def show_tabs(result: Clustering, field: str | None) -> None:
    views: dict[str, Callable[[], object]] = {
        "branch": partial(_map, result, field),
        "distances": partial(_distances, result),
        "groups": lambda: table("groups", result.to_frame(cut_of(result))),
        "branches": partial(_branches, result),
    }
    show_open_tab(settings.TAB, views)


def show_branch(result: Clustering, view: View) -> None:
    tree, node = result.hierarchy, node_of(result)
    members = result.named(tree.members(node), 8)
    if node == tree.root:
        say("These are the two main branches of the dendrogram.")
    elif node < len(tree):
        say(f"The nearest neighbour of {members} is {result.nearest[node]}.")
    else:
        support = tree.support[node - len(tree)]
        firm = "well supported" if support >= FIRM else "not well supported"
        say(f"The branch of {members} is {firm}: it appears in {support:.0%} of {result.resamples:,} resamples.")
    with st.container(horizontal=True, vertical_alignment="center"):
        if len(tree) <= node < tree.root:
            kept.segments("Sides", settings.SIDES, label_visibility="collapsed")
        contrast = cached(Clustering.contrast, result, node, within=is_within(result))
        if st.button("Open in Compare", icon=":material/compare_arrows:"):
            sides = {side.name: {DOCUMENT: view.texts.names_of(side)} for side in contrast.corpora}
            open_in_compare(view, "Two branches", sides, chosen_by="the clustering")
    show_findings(cached(Contrast.findings, contrast), SIDE_COLOURS, brief=True)
    aside(f"{CHOSEN_BY_DATA} {contrast.describer.key}")


def _map(result: Clustering, field: str | None) -> None:
    plane = cached(map_chart, result, cached(colouring, result, field, cut_of(result)))
    chart(plane, "similarity.map")
    download_menu("Map", "similarity.map", figure_files("map", partial(draw_chart, plane)))


def _distances(result: Clustering) -> None:
    figure = cached(heat_map, result)
    chart(figure, "similarity.distances")
    download_menu("Figure", "similarity.heat", figure_files("distances", partial(draw_chart, figure)))
    download_menu("Table", "similarity.distances", table_files("distances", result.distance_table()))
    aside(
        "Two samples of the same source have a distance of about 0, and no distance reaches 1. It measures how often "
        "each short sequence occurs. The Compare page measures the chances for what comes next, so its number differs."
    )


def _branches(result: Clustering) -> None:
    percent = st.column_config.NumberColumn(format="%.0f")
    table("branches", cached(Clustering.branch_table, result), column_config={"support, %": percent})
