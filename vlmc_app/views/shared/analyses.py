"""What the analysis pages share: the findings tab, and sending two sets of documents to Compare."""

from collections.abc import Callable, Mapping, Sequence

import streamlit as st

from vlmc_app.state.settings import compare
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.downloads import report_menu
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.texts import View
from vlmc_core.design.subsets import Where
from vlmc_core.passages.findings import Finding
from vlmc_core.report.page import Report


def open_in_compare(view: View, label: str, groups: Mapping[str, Where], *, chosen_by: str | None) -> None:
    """As a selection, so that no corpus and no other page changes.

    `chosen_by` names what in the data chose the groups. It is None if the user did.
    """
    work, sides = workspace(), {name: {**view.where, **where} for name, where in groups.items()}
    with work.change():
        subject = view.show_on(compare.TEXTS)
        work.write(compare.SELECTION, {"label": label, "chosen_by": chosen_by, "groups": sides}, subject)
        work.write(compare.TEXTS.field, compare.SELECTED, subject)
    st.switch_page("pages/compare.py")


def findings_tab(
    stem: str, findings: Sequence[Finding], note: str, report: Callable[[], Report], color_indices: Sequence[int] = ()
) -> None:
    show_findings(findings, color_indices)
    aside(note.strip() if findings else "No pattern stands out with these settings.")
    report_menu(stem, report)
