"""A question that was picked from the overview keeps its corrected p-value, on its own page and in its report."""

import hashlib

from vlmc_app.state import levels
from vlmc_app.state.declaring.shared import PIECES
from vlmc_app.state.settings.overview import PICKED
from vlmc_app.state.visitors import workspace
from vlmc_app.widgets.export import add_to_report
from vlmc_app.widgets.texts import View
from vlmc_core.notices import Notice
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
    """For a page that shows one of these fields. Its report gets them too."""
    picked = workspace().read(PICKED, view.subject)
    if picked is None or all(picked["of"] != _checksum(view, analysis, field) for field in fields):
        return []
    notice = Notice(GRID_CORRECTED, picked["text"], "info" if picked["severity"] == "info" else "serious")
    add_to_report(notice)
    return [notice]
