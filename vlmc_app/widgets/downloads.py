"""Download menus for tables, figures and reports. A file is made only on request, and asking reruns nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from vlmc_app.state.declaring.shared import REPORT_SYMBOLS, REPORT_TEXT
from vlmc_app.widgets import kept
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.folding import folding_of
from vlmc_core.drawing.placing import Plan
from vlmc_core.drawing.tree_graph import draw_tree, smallest_type
from vlmc_core.report.page import Report
from vlmc_core.result import FIGURE_FORMATS, Result
from vlmc_core.tables import TABLE_FORMATS

if TYPE_CHECKING:
    import pandas as pd


Files = Mapping[str, Callable[[], bytes | str]]
"""What makes each file, by the file's name."""

_LABELS = {"tex": "LaTeX"}


def download_menu(label: str, key: str, files: Files) -> None:
    with st.popover(label, icon=":material/download:", key=f"{key}.menu"):
        for name, make in files.items():
            ending = name.rpartition(".")[2]
            text = _LABELS.get(ending, ending.upper())
            st.download_button(text, make, name, key=f"{key}.{name}", on_click="ignore", type="tertiary")


def figure_files(stem: str, draw: Callable[[str], bytes]) -> Files:
    return {f"{stem}.{format}": partial(draw, format) for format in FIGURE_FORMATS}


def table_files(stem: str, frame: pd.DataFrame) -> Files:
    return {f"{stem}.{ending}": partial(write, frame) for ending, write in TABLE_FORMATS.items()}


def figure_and_table(stem: str, result: Result) -> None:
    with st.container(horizontal=True):
        download_menu("Figure", f"{stem}.figure", figure_files(stem, result.draw))
        download_menu("Table", f"{stem}.table", table_files(stem, result.to_frame()))


def model_button(stem: str, model: Result, label: str = "Model") -> None:
    st.download_button(
        label, model.to_json, f"{stem}.json", key=f"{stem}.json", on_click="ignore", icon=":material/download:"
    )


def table(stem: str, frame: pd.DataFrame, *, model: Result | None = None, **options: Any) -> Any:
    """A table with its downloads. Returns what `st.dataframe` does."""
    decimals = {name: st.column_config.NumberColumn(format="%.3f") for name in frame.select_dtypes("float")}
    config = {**decimals, **options.pop("column_config", {})}
    shown = st.dataframe(frame, hide_index=True, column_config=config, **options)
    with st.container(horizontal=True):
        download_menu("Table", f"{stem}.table", table_files(stem, frame))
        if model is not None:
            model_button(stem, model)
    return shown


_WIDTHS = {"Two columns": 175, "One column": 85}  # millimetres
_SMALLEST_IN_PRINT = 6  # points


def figure_menu(key: str, diagram: TreeDiagram, plan: Plan) -> None:
    """Downloads a tree as it is folded on the screen. The menu is filled only while it is open, to save time."""
    menu = st.popover("Figure", icon=":material/download:", key=f"{key}.menu", on_change="rerun")
    if not menu.open:
        return
    folding = folding_of(diagram, plan.nodes, {})
    with menu:
        label = st.radio("Width", _WIDTHS, format_func=lambda name: f"{name}, {_WIDTHS[name]} mm", key=f"{key}.mm")
        points = smallest_type(diagram, folding, _WIDTHS[label])
        advice = " Fold some branches to make it larger." if points < _SMALLEST_IN_PRINT else ""
        st.caption(f"The smallest type is about {points:.0f} pt.{advice}")
        draw = partial(draw_tree, diagram, folding=folding, millimetres=_WIDTHS[label])
        with st.container(horizontal=True):
            for name, make in figure_files(key.replace(".", "-"), draw).items():
                text = name.rpartition(".")[2].upper()
                st.download_button(text, make, name, key=f"{key}.{name}", on_click="ignore")


def report_menu(stem: str, make: Callable[[], Report]) -> None:
    """A button for a row of downloads. Nothing is made until the file is asked for."""
    with st.popover("Report", icon=":material/description:", key=f"{stem}.report.menu"):
        report_choices(stem, make)


@st.fragment
def report_choices(stem: str, make: Callable[[], Report]) -> None:
    """The same, unfolded. A page may show one of the two, once. `make` runs off the page, so it cannot use `st`."""
    st.caption("One HTML file to send or print, with the findings, figures, tables, methods and a script.")
    text = kept.toggle("Quote the texts", REPORT_TEXT, help="Passages and phrases. Leave them out of a private corpus.")
    symbols = kept.toggle(
        "Put the symbols in the script",
        REPORT_SYMBOLS,
        help="Then the script needs no other file, but letters or words can be read back from it. "
        "Without them, and for large corpora, it reads your saved project or your files.",
    )
    st.download_button(
        "Download the report",
        lambda: make().html(text=text, symbols=symbols),
        f"{stem}.html",
        "text/html",
        key=f"{stem}.report",
        type="primary",
        icon=":material/download:",
        on_click="ignore",
    )
