"""Offering tables, figures and models: in the page's Export menu if it has one, and else in menus of their own."""

from __future__ import annotations

from contextlib import AbstractContextManager, nullcontext
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

from vlmc_app.widgets.export import Files, buttons, figure_files, offers, pick_width, tree_buttons
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.placing import Plan
from vlmc_core.result import Result
from vlmc_core.tables import TABLE_FORMATS

if TYPE_CHECKING:
    import pandas as pd


def download_menu(label: str, key: str, files: Files) -> None:
    if (found := offers()) is not None:
        found.files.update(files)
        return
    with st.popover(label, icon=":material/download:", key=f"{key}.menu"):
        buttons(key, files)


def table_files(stem: str, frame: pd.DataFrame) -> Files:
    return {f"{stem}.{ending}": partial(write, frame) for ending, write in TABLE_FORMATS.items()}


def figure_and_table(stem: str, result: Result) -> None:
    with _row():
        download_menu("Figure", f"{stem}.figure", figure_files(stem, result.draw))
        download_menu("Table", f"{stem}.table", table_files(stem, result.to_frame()))


def _row() -> AbstractContextManager[object]:
    return st.container(horizontal=True) if offers() is None else nullcontext()


def model_button(stem: str, model: Result, label: str = "Model") -> None:
    if (found := offers()) is not None:
        found.files[f"{stem}.json"] = model.to_json
        return
    st.download_button(
        label, model.to_json, f"{stem}.json", key=f"{stem}.json", on_click="ignore", icon=":material/download:"
    )


def table(stem: str, frame: pd.DataFrame, *, model: Result | None = None, **options: Any) -> Any:
    """A table with its downloads. Returns what `st.dataframe` does."""
    decimals = {name: st.column_config.NumberColumn(format="%.3f") for name in frame.select_dtypes("float")}
    config = {**decimals, **options.pop("column_config", {})}
    shown = st.dataframe(frame, hide_index=True, column_config=config, **options)
    with _row():
        download_menu("Table", f"{stem}.table", table_files(stem, frame))
        if model is not None:
            model_button(stem, model)
    return shown


def figure_menu(key: str, diagram: TreeDiagram, plan: Plan) -> None:
    """Downloads a tree as it is folded on the screen. The menu is filled only while it is open, to save time."""
    menu = st.popover("Figure", icon=":material/download:", key=f"{key}.menu", on_change="rerun")
    if menu.open:
        with menu:
            millimetres = pick_width(key)
            with st.container(horizontal=True):
                tree_buttons(key, diagram, plan, millimetres)
