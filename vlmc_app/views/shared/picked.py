"""A question that was picked from the overview keeps its corrected p-value, on its own page and in its report."""

import hashlib
from collections.abc import Callable, Sequence
from dataclasses import replace

from vlmc_app.state import levels
from vlmc_app.state.declaring.shared import PIECES
from vlmc_app.state.settings.overview import PICKED
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.texts import View
from vlmc_core.notices import Notice
from vlmc_core.report.page import Report
from vlmc_core.variation.wording import GRID_CORRECTED


def _checksum(view: View, analysis: str, field: str | None) -> str:
    """It changes with the documents, their fields, the filter and the level's options."""
    work = workspace()
    data = [
        (work.corpora[name].digest, levels.level_of(work, name, view.level, view.words), work.about(name, PIECES))
        for name in view.names
    ]
    return hashlib.sha256(ascii([analysis, field, data, sorted(view.where.items())]).encode()).hexdigest()


def remember(view: View, analysis: str, field: str, notice: Notice | None) -> None:
    record: dict[str, str] | None = None
    if notice is not None:
        record = {"of": _checksum(view, analysis, field), "text": notice.text, "severity": notice.severity}
    workspace().write(PICKED, record, view.subject)


def grid_notices(view: View, analysis: str, *fields: str | None) -> list[Notice]:
    """For a page that shows one of these fields."""
    picked = workspace().read(PICKED, view.subject)
    if picked is None or all(picked["of"] != _checksum(view, analysis, field) for field in fields):
        return []
    return [Notice(GRID_CORRECTED, picked["text"], "info" if picked["severity"] == "info" else "serious")]


def noting(make: Callable[[], Report], notices: Sequence[Notice]) -> Callable[[], Report]:
    def noted() -> Report:
        report = make()
        return replace(report, notices=[*notices, *report.notices])

    return noted
