"""The one tree view: click, zoom, pan, fold and download."""

import re
import time
from dataclasses import dataclass, field
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.declaring.kinds import Selection
from vlmc_app.widgets import kept
from vlmc_app.widgets.downloads import download_menu, figure_files
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.folding import MOST_NODES, fold
from vlmc_core.drawing.legend import READING, legend_rows
from vlmc_core.drawing.tree_graph import draw_tree, render, tree_graph

_FIRST_VIEW = 60  # nodes that stay legible on a projector
_MORE_AT_ONCE = 25
# Graphviz's comments, titles and line ends: over half of what a browser would have to build.
_UNSEEN = re.compile(r"<!--.*?-->|<title>[^<]*</title>|\n(?=<)", re.DOTALL)


@dataclass
class _Folds:
    shape: int  # folds belong to one tree: another starts afresh
    budget: int = _FIRST_VIEW
    chosen: dict[Context, int] = field(default_factory=dict)  # how many children to show


def selection(setting: Selection) -> Context | None:
    """The node last clicked in the views that have this setting."""
    context = kept.value(setting)
    return None if context is None else tuple(context)


def select(setting: Selection, context: Context) -> None:
    kept.keep(setting, list(context))


def tree_view(
    diagram: TreeDiagram, setting: Selection, *, height: int = 400, part: str = "", downloads: bool = True
) -> Context | None:
    """Draw a tree, and return the clicked node if the tree has it.

    Views with one setting click together, and `part` tells them apart.
    """
    key = setting.key.removesuffix(".selected") + (f".{part}" if part else "")
    selected = selection(setting)
    selected = selected if selected in diagram.nodes else None
    shape = hash(tuple(diagram.nodes))
    folds = st.session_state.get(f"{key}.folds")
    if folds is None or folds.shape != shape:
        folds = st.session_state[f"{key}.folds"] = _Folds(shape)
    folding = fold(diagram, folds.budget, folds.chosen)
    if selected is not None and selected not in folding.shown and not folds.chosen:
        folding = fold(diagram.with_path(selected), folds.budget)

    def act() -> None:
        event: Any = st.session_state[f"{key}.component"].get("action") or {}
        context = tuple(event.get("context", ()))
        if event.get("kind") == "select":
            select(setting, context)
        elif event.get("kind") == "fold":
            folds.chosen[context] = 0
        elif event.get("kind") == "unfold":
            folds.chosen[context] = len(folding.shown.get(context, ())) + _MORE_AT_ONCE
        elif event.get("kind") == "all":
            folds.budget, folds.chosen = MOST_NODES, {}

    nodes = [
        {
            "context": context,
            "label": diagram.spelling.context(context),
            "words": diagram.spelling.in_words(context) if diagram.symbol_names else "",
            "open": bool(children),
            "hides": context in folding.hidden,
        }
        for context, children in folding.shown.items()
    ]
    data = {
        "svg": _svg(tree_graph(diagram, folding, bare=True).source),
        "nodes": nodes,
        "selected": list(folding.shown).index(selected) if selected in folding.shown else None,
        "legend": [[entry._asdict() for entry in row] for row in legend_rows(diagram)],
        "reading": READING,
        "title": diagram.title,
        "height": height,
        "canUnfoldAll": bool(folding.hidden) and (folds.budget < MOST_NODES or bool(folds.chosen)),
    }
    component(__file__)(key=f"{key}.component", data=data, on_action_change=act)
    if downloads:
        download_menu("Figure", key, figure_files(key.replace(".", "-"), partial(draw_tree, diagram, folding=folding)))
    return selected


def let_browser_paint() -> None:
    """What has been sent so far gets a frame of its own.

    A browser draws all that arrives together at once, so a tree would wait for the slower charts and tables under it.
    """
    time.sleep(0.1)


@lru_cache(maxsize=128)
def _svg(source: str) -> str:
    return _UNSEEN.sub("", render(source, "svg").decode())
