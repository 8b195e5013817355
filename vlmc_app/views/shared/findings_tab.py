"""The tab in which a page gives its findings with their passages, and offers its report."""

from collections.abc import Callable, Sequence

from vlmc_app.widgets.findings import show_findings
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.report import report_menu
from vlmc_core.passages.findings import Finding
from vlmc_core.report.page import Report


def findings_tab(
    stem: str, findings: Sequence[Finding], note: str, report: Callable[[], Report], slots: Sequence[int] = ()
) -> None:
    show_findings(findings, slots)
    aside(note.strip() if findings else "No pattern stands out with these settings.")
    report_menu(stem, report)
