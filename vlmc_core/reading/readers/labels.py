"""Labels with times, as Audacity, Raven and ELAN export them. They are read in the order of time."""

import math
import re
from collections.abc import Iterable, Sequence
from itertools import dropwhile, pairwise
from typing import NamedTuple

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.document import Document, Track
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.cells import Row, delimited_rows, with_tabs
from vlmc_core.wording import shorten

_SECONDS = r"-?[0-9]+[.,][0-9]+"
_CLOCK = r"[0-9]+:[0-9]{2}:[0-9]{2}(?:[.,][0-9]+)?"
_KINDS = re.compile(rf"(?P<clock>{_CLOCK})|(?P<seconds>{_SECONDS})|(?P<milliseconds>[0-9]+)")
_NUMBER = r"-?[0-9]+(?:[.,][0-9]+)?(?:[eE][-+]?[0-9]+)?"
_AUDACITY = re.compile(rf" *({_NUMBER}) *\t *({_NUMBER}) *(?:\t([^\t]*))?\s*")
_HEADER = re.compile(r"begin time(?: \(s\)| - \S+)", re.I)
_TIME_COLUMN = re.compile(r"(begin|end) time|duration", re.I)
_RAVEN_OWN = re.compile(r"selection|view|channel|(begin|end) (file|path|date|clock).*|file( path)?|.*\(.*\)", re.I)
_LABEL_NAMES = ("annotation", "label", "type", "call type", "syllable", "species", "common name")
_NO_LABEL = re.compile(r"\\|#(?!N/A$|[A-Z/0]+[!?]$)")  # frequencies, or a comment that is no spreadsheet's error


class _Label(NamedTuple):
    recording: str
    tier: str
    start: float
    end: float
    text: str


def looks_like_labels(head: str) -> bool:
    lines = with_tabs("\n".join(head[:5_000].split("\n")[:20])).split("\n")
    lines = [line for line in lines if line.strip() and not line.startswith(("#", '"#', "\\"))]
    if header := next(filter(_HEADER.search, lines[:4]), ""):
        return "\t" in header and bool(re.search("end time|duration", header, re.I))
    if len(head) > 5_000:
        lines = lines[:-1] or lines  # the last may be cut
    lines = list(dropwhile(lambda line: "\t" not in line.strip(), lines[:3])) + lines[3:]  # a title
    if not lines or not re.search("[0-9]", lines[0]):  # a table with names for its columns
        return False
    # One row with a slip in it must not turn all the times into symbols. Reading then names that row.
    return _are_from_audacity(lines) or sum(_is_from_elan(line.split("\t")) for line in lines) > 0.6 * len(lines)


def _are_from_audacity(lines: list[str]) -> bool:
    rows = [found for found in map(_AUDACITY.fullmatch, lines) if found]
    times = [(_seconds(row[1]), _seconds(row[2])) for row in rows]
    if len(rows) < 0.8 * len(lines) or any(start > end for start, end in times):
        return False
    if all(not row[3] or re.fullmatch(_SECONDS, row[3].strip()) for row in rows):  # a table of measures
        return False
    if all(re.fullmatch(r"[0-9]+[.,][0-9]{6}", row[at]) for row in rows for at in (1, 2)):
        return True
    # A spreadsheet drops the zeros. Only their order then shows that the numbers are times.
    in_order = sum(one[0] < other[0] and one[1] <= other[0] for one, other in pairwise(times))
    has_decimals = any(re.fullmatch(_SECONDS, row[2]) for row in rows)
    whole_seconds = len(rows) > 3 and not any((row[3] or "0").strip().isdigit() for row in rows)
    return (has_decimals or whole_seconds) and in_order >= 0.6 * (len(rows) - 1)


def read_labels(file: File) -> list[Document]:
    rows = delimited_rows(file, "\t" if "\t" in file.text else None)
    rows = [row for row in rows if row.cells and not _NO_LABEL.match(row.cells[0])]
    titles = next((index for index, row in enumerate(rows[:4]) if len(row.cells) > 1), 0)
    if titles:
        file.warn("rows_left_out", f"what stands above row {rows[titles].line} was left out, as a title.")
        rows = rows[titles:]
    if not rows:
        return []
    if any(map(_HEADER.fullmatch, rows[0].cells)):
        labels = list(_under_header(file, rows))
    else:
        file.count(len(rows), "row")
        is_audacity = any(re.fullmatch(_NUMBER, row.cells[0]) for row in rows[:5])
        labels = _from_audacity(file, rows) if is_audacity else _from_elan(file, rows)
    recordings: dict[str, dict[str, list[_Label]]] = {}
    for label in labels:
        recordings.setdefault(label.recording, {}).setdefault(label.tier, []).append(label)
    file.check_documents(len(recordings))
    return [
        Document(
            name if name and len(recordings) > 1 else file.name,
            {"tier": ""},
            tracks={tier: _track(file, own) for tier, own in tiers.items()},
        )
        for name, tiers in recordings.items()
    ]


def _track(file: File, labels: list[_Label]) -> Track:
    """Silence between two labels is no gap, but an empty label is."""
    labels = sorted(labels, key=lambda label: label.start)
    texts = ("" if label.text in file.options.missing else label.text for label in labels)
    return Track.with_gaps(texts, durations=[label.end - label.start for label in labels])


def _seconds(cell: str, unit: float = 1.0) -> float:
    try:
        parts = [float(part) for part in cell.replace(",", ".").split(":")]
    except ValueError:
        return math.nan
    return unit * sum(part * 60**power for power, part in enumerate(reversed(parts[-3:])))


def _cell(row: Row, index: int | None) -> str:
    return row.cells[index] if index is not None and index < len(row.cells) else ""


def _time(file: File, row: Row, index: int, unit: float = 1.0) -> float:
    if not math.isfinite(value := _seconds(_cell(row, index), unit)):
        raise file.error(f"{shorten(_cell(row, index), 30)!r} is not a time. Correct it, or read it as TSV.", row.line)
    return value


def _from_audacity(file: File, rows: list[Row]) -> list[_Label]:
    file.take_column(["", "", "labels"])
    return [_Label("", "labels", _time(file, row, 0), _time(file, row, 1), _cell(row, 2)) for row in rows]


def _time_columns(cells: Sequence[str]) -> list[int]:
    """In ELAN's rows: the start, the end and the duration, each of which may be written in several ways."""
    kinds = [found.lastgroup if (found := _KINDS.fullmatch(cell.strip())) else None for cell in cells]
    first = next((index for index in (1, 2) if index < len(kinds) and kinds[index]), None)
    if first is None or kinds[first] not in kinds[first + 1 : first + 4]:
        return []
    ways = kinds.index(kinds[first], first + 1) - first
    columns = [first, first + ways]
    has_duration = kinds[first + 2 * ways : first + 3 * ways] == kinds[first : first + ways]
    if has_duration and len(cells) > first + 2 * ways:
        start, end, length = (_seconds(cells[index]) for index in (*columns, first + 2 * ways))
        if abs(end - start - length) < 0.0021:
            columns.append(first + 2 * ways)
    return columns if all(kinds[first : columns[1]]) else []


def _is_from_elan(cells: Sequence[str]) -> bool:
    """A tier, a participant, times and a label. Something must set it apart from any table with times."""
    columns = _time_columns(cells)
    if not columns or not cells[0] or _KINDS.fullmatch(cells[0]):
        return False
    start, end = (_seconds(cells[index]) for index in columns[:2])
    rest = len(cells) - (columns[-1] + columns[1] - columns[0])
    return start < end and rest <= 3 and (len(columns) == 3 or not cells[1] or ":" in cells[columns[0]])


def _from_elan(file: File, rows: list[Row]) -> list[_Label]:
    layouts = [columns for row in rows[:50] if (columns := _time_columns(row.cells))]
    if not layouts:
        raise file.error("no start and end times were found. Export it with both, or read it as TSV.", rows[0].line)
    columns = max(layouts, key=layouts.count)
    at = columns[-1] + columns[1] - columns[0]
    unit = 0.001 if all(_cell(row, columns[0]).isdigit() for row in rows[:50]) else 1.0
    return [
        _Label(
            name if (name := _cell(row, at + 1)).endswith(".eaf") else "",
            row.cells[0],
            _time(file, row, columns[0], unit),
            _time(file, row, columns[1], unit),
            _cell(row, at),
        )
        for row in rows
    ]


def _under_header(file: File, rows: list[Row]) -> Iterable[_Label]:
    """Raven's selection table, or ELAN's with a column for each tier."""
    names = distinct_names(name or "unnamed" for name in rows[0].cells)
    rows = [row for row in rows[1:] if row.cells != rows[0].cells]
    file.count(len(rows), "row")
    file.take_column(names)

    def column(pattern: str) -> int | None:
        return next((index for index, name in enumerate(names) if re.fullmatch(pattern, name, re.I)), None)

    start, end, length = column(_HEADER.pattern), column("end time.*"), column("(duration|delta time).*")
    number, recording = column("selection"), column("begin file|file")
    if start is None or (until := length if end is None else end) is None:
        raise file.error("it has no column of end times. Export it with one, or read it as TSV.")
    units = {at: 0.001 if names[at].lower().endswith("- msec") else 1.0 for at in (start, until)}
    tiers = [at for at, name in enumerate(names) if not _TIME_COLUMN.match(name) and at not in (number, recording)]
    if number is not None:
        chosen = file.detected.get("tier", file.options.tier)
        tiers = [at for at in tiers if names[at] == chosen or not _RAVEN_OWN.fullmatch(names[at])]
        tiers.sort(key=lambda at: (names[at].lower() not in _LABEL_NAMES, sum(not _cell(row, at) for row in rows)))
        once = {(_cell(row, recording), _cell(row, number), _cell(row, start)): row for row in rows}
        file.leave_out(len(rows) - len(once), "row", "that repeat a selection in another view")
        rows = list(once.values())
    if not tiers:
        raise file.error("it has times and no labels. Add a column of annotations, and export it again.")
    for row in rows:
        first, last = _time(file, row, start, units[start]), _time(file, row, until, units[until])
        for at in tiers:
            if number is not None or _cell(row, at):  # in ELAN's table, an empty cell is another tier's turn
                yield _Label(_cell(row, recording), names[at], first, last + first * (end is None), _cell(row, at))
