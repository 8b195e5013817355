"""Download menus. A file is made only when it is asked for, and asking reruns nothing."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from functools import partial
from typing import TYPE_CHECKING, Any

import streamlit as st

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
