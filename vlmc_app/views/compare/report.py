"""Taking a comparison away: the report, the model, and the methods paragraph."""

from typing import Any

import streamlit as st

from vlmc_app.widgets.downloads import model_button
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.on_request import on_request
from vlmc_core.comparison.report.methods import REFERENCES, methods_paragraph
from vlmc_core.comparison.run import Comparison
from vlmc_core.replication import Progress

_AT_ONCE = 1_000_000  # symbols; a longer report is written behind a progress bar


def show_report(comparison: Comparison) -> None:
    if comparison.evidence is None:
        aside("The report can be written when the test has run.")
        return
    say(
        "The report is one HTML file with the figures, the tables, the methods and a Python script that prints the "
        "same numbers. The script holds each document's name and symbols, so share it only where you may share those."
    )
    at_once = sum(comparison.model.lengths) <= _AT_ONCE
    report = comparison.report if at_once else on_request("Write the report", _report, vars(comparison))
    with st.container(horizontal=True):
        if report is not None:
            look: dict[str, Any] = {"type": "primary", "icon": ":material/download:", "on_click": "ignore"}
            st.download_button("Download the report", report, "comparison.html", "text/html", **look)
        model_button("joint-model", comparison)
    st.subheader("Methods", anchor=False)
    text = "\n\n".join([methods_paragraph(comparison), *REFERENCES])
    st.code(text, language=None, wrap_lines=True)


def _report(fields: dict[str, Any], *, progress: Progress) -> str:
    """The page makes a new comparison at each rerun, so the cache must know it by its fields."""
    return Comparison(**fields).report(progress=progress)
