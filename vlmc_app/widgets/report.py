"""Offers a page's report, with or without the text and the symbols."""

from collections.abc import Callable

import streamlit as st

from vlmc_app.state.declaring.shared import REPORT_SYMBOLS, REPORT_TEXT
from vlmc_app.widgets import kept
from vlmc_core.report.page import Report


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
