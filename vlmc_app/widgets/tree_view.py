"""The one tree view: click, zoom, pan, fold and download."""

import re
from functools import lru_cache, partial
from typing import Any

import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.visitors import workspace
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


def selection(key: str) -> Context | None:
    """The node last clicked in the views that have this selection key."""
    context = workspace().settings.get(f"{key}.selected")
    return tuple(context) if isinstance(context, list) and all(isinstance(item, str) for item in context) else None


def select(key: str, context: Context) -> None:
    kept.keep(f"{key}.selected", list(context))


def tree_view(
    diagram: TreeDiagram, key: str, *, height: int = 400, selection_key: str | None = None, downloads: bool = True
) -> Context | None:
    """Draw a tree, and return the clicked node if the tree has it. Views with one `selection_key` click together."""
    selection_key = selection_key or key
    selected = selection(selection_key)
    selected = selected if selected in diagram.nodes else None
    # Folds belong to one tree: another tree starts afresh.
    shape = hash(tuple(diagram.nodes))
    folds = st.session_state.get(f"{key}.folds")
    if folds is None or folds["shape"] != shape:
        folds = st.session_state[f"{key}.folds"] = {"shape": shape, "budget": _FIRST_VIEW, "chosen": {}}
    folding = fold(diagram, folds["budget"], folds["chosen"])
    if selected is not None and selected not in folding.shown and not folds["chosen"]:
        folding = fold(diagram.with_path(selected), folds["budget"])

    def act() -> None:
        event: Any = st.session_state[f"{key}.component"].get("action") or {}
        context = tuple(event.get("context", ()))
        if event.get("kind") == "select":
            select(selection_key, context)
        elif event.get("kind") == "fold":
            folds["chosen"][context] = 0
        elif event.get("kind") == "unfold":
            folds["chosen"][context] = len(folding.shown.get(context, ())) + _MORE_AT_ONCE
        elif event.get("kind") == "all":
            folds.update(budget=MOST_NODES, chosen={})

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
        "canUnfoldAll": bool(folding.hidden) and (folds["budget"] < MOST_NODES or bool(folds["chosen"])),
    }
    component(__file__)(key=f"{key}.component", data=data, on_action_change=act)
    if downloads:
        download_menu("Figure", key, figure_files(key.replace(".", "-"), partial(draw_tree, diagram, folding=folding)))
    return selected


@lru_cache(maxsize=128)
def _svg(source: str) -> str:
    return _UNSEEN.sub("", render(source, "svg").decode())
