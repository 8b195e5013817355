"""Praat TextGrids, long and short.

Both are one stream of numbers and quoted strings, in which the long form's labels are only comments. Read as such,
rounding errors in the times and either heading do no harm.
"""

import math
import re
from operator import itemgetter

from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.corpus.document import Document, Track
from vlmc_core.errors import InputError
from vlmc_core.reading.file import File

_SHORTEST_PAUSE = 0.002  # seconds; less is a rounding error
_TOKEN = re.compile(
    r'"(?P<text>(?:[^"]++|"")*+)"|![^\n]*|\[[0-9 ]*+\]'
    r"|(?<![\w.])(?P<number>[-+]?(?:[0-9]++(?:[.,][0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?)|(?P<stray>\")"
)


def looks_like_textgrid(text: str) -> bool:
    return bool(re.match(r'(File type = )?"ooTextFile|"Praat chronological', text))


def read_textgrid(file: File) -> list[Document]:
    values = _Values(file)
    if not looks_like_textgrid(file.text.lstrip()) or not values.text().startswith("oo") or values.text() != "TextGrid":
        raise file.error("this is not a long or short TextGrid. In Praat, choose Save as text file.")
    values.number(), values.number()
    names: list[str] = []
    tracks, total = [], 0
    for _ in range(values.count()):
        kind = values.text()
        if kind not in ("IntervalTier", "TextTier"):
            raise values.error("a new tier")
        names.append(values.text().strip() or f"tier {len(names) + 1}")
        values.number(), values.number()
        intervals = []
        for _ in range(values.count()):
            start = values.number()
            intervals.append((start, values.number() if kind == "IntervalTier" else start, values.text().strip()))
        total += len(intervals)
        file.leave_out(sum(not label for *_, label in intervals), "interval", "with no label")
        tracks.append(_track(sorted(intervals, key=itemgetter(0)), points=kind == "TextTier"))
    file.count(total, "interval")
    if values.next() is not None:
        raise values.error("the end of the file")
    return [Document(file.name, {"tier": ""}, tracks=dict(zip(distinct_names(names), tracks, strict=True)))]


def _track(intervals: list[tuple[float, float, str]], *, points: bool) -> Track:
    """Time that no interval covers is a pause, as an empty interval is."""
    if points:
        return Track.with_gaps(label for *_, label in intervals)
    labels, durations, reached = [], [], math.inf
    for start, end, label in intervals:
        if start - reached > _SHORTEST_PAUSE:
            labels.append("")
            durations.append(0.0)
        reached = max(reached, end) if labels else end
        labels.append(label)
        durations.append(end - start)
    return Track.with_gaps(labels, durations=durations)


class _Values:
    def __init__(self, file: File) -> None:
        self._file, self._place = file, 0
        self._tokens = (token for token in _TOKEN.finditer(file.text) if token.lastgroup)

    def next(self) -> re.Match[str] | None:
        token = next(self._tokens, None)
        self._place = len(self._file.text) if token is None else token.start()
        return token

    def text(self) -> str:
        return self._take("text", "a label in quotation marks").replace('""', '"')

    def number(self) -> float:
        value = float(self._take("number", "a number").replace(",", "."))
        if not math.isfinite(value):
            raise self.error("a smaller number")
        return value

    def count(self) -> int:
        return int(self.number())

    def error(self, wanted: str) -> InputError:
        line = self._file.text.count("\n", 0, self._place) + 1
        return self._file.error(f"{wanted} was expected here. Open the TextGrid in Praat, and save it again.", line)

    def _take(self, kind: str, wanted: str) -> str:
        token = self.next()
        if token is None or token.lastgroup != kind:
            raise self.error(wanted)
        return token[kind]
