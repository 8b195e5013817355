"""Subtitles (SRT, WebVTT, TTML and older kinds): what is said, without times, styles or sound effects."""

import html
import re
from collections import Counter
from itertools import pairwise

from vlmc_core.corpus.document import Document
from vlmc_core.reading.file import File
from vlmc_core.reading.readers.prose import prose_documents

_TIME = r"(?:[0-9]{1,3}:)?[0-9]{1,2}:[0-9]{1,2}(?:[.,:][0-9]{1,3})?"
_TIMING = re.compile(rf"^[ \t]*{_TIME}(?: *(?:-{{1,2}}|[–—]) ?> *{_TIME}.*|,{_TIME}[ \t]*)$", re.M)
_EVENT_FIELDS = "Layer, Start, End, Style, Name, MarginL, MarginR, MarginV, Effect, Text"  # SubStation's usual ones
_DRAWING = re.compile(r"\{(?=[^{}]*+\})[^{}]*\\p[1-9][^{}]*\}[^{]*")
_FRAMES = re.compile(r"^\{[0-9]+\}\{[0-9]*\}(?![0-9.]+$)(.*)", re.M)  # MicroDVD, whose first cue may be the frame rate
_TTML = re.compile(r"<(?:\w+:)?tt\s[^<>]*/(?:ttml|ttaf1)")
_STYLE = re.compile(r"<rt>[^<]*|</?[a-zA-Z][^<>\n]*>|<[0-9:.]+>|\{(?:\\|[a-zA-Z]:)[^{}\n]*\}")
_SOUND = re.compile(r"\[[^\[\]]{0,200}\]|\([^()a-zà-ÿ]*[A-Z]{2}[^()a-zà-ÿ]*\)|^[- ]*\([^()]{0,200}\) *$", re.M)
_TURN = re.compile(r"^ *(?:[-–—](?!-)|>>+) *|[♪♫]", re.M)
_SPEAKER = re.compile(r"^ *[A-ZÀ-Ý][A-ZÀ-Ý0-9 .'#-]{1,25}:(?=\s|$)", re.M)
_LABEL = re.compile(r"^ *([^\W\d_][^\n:!?…\"“]{0,49}):(?=\s|$)", re.M)
_MOST_LABELLED = 0.3  # of the cues, in the transcript of a meeting
_NO_CUE = re.compile(r"\n\s*\n(?:NOTE|STYLE|REGION)\b.*", re.S)


def looks_like_subtitles(head: str) -> bool:
    if head.startswith(("WEBVTT", "[Script Info]")) or _TTML.search(head[:1000]):
        return True
    if head.startswith("{") and _FRAMES.search(head[:200]):
        return True
    first = _TIMING.search(head[:500])
    return first is not None and len(head[: first.start()].strip().split("\n")) <= 3


def read_subtitles(file: File) -> list[Document]:
    cues = _cues(file)
    if not cues:
        raise file.error("it has no subtitles, which follow a line such as 00:00:01,000 --> 00:00:02,500. Check it.")
    file.count(len(cues), "cue")
    shown = [html.unescape(_STYLE.sub("", cue)) for cue in cues]
    spoken = [_SPEAKER.sub("", _TURN.sub("", _SOUND.sub("", cue))) for cue in shown]
    spoken = _without_names(spoken)
    file.leave_out(_words(shown) - _words(spoken), "word", "in sound effects and speakers' names")
    lines = [[" ".join(line.split()) for line in cue.split("\n") if line.strip()] for cue in spoken]
    file.leave_out(sum(not own for own in lines), "cue", "with nothing said")
    return prose_documents(file, "\n".join(_without_scrolling(file, list(filter(None, lines)))), wrapped=False)


def _cues(file: File) -> list[str]:
    if file.text.lstrip().startswith("[Script Info]"):
        return _events(file)
    if _TTML.search(file.text[:1000]):
        source = re.sub(r"<!--.{0,2000}?-->|<(?:\w+:)?(?:desc|title)\b[^<>]*>[^<]*", "", " ".join(file.text.split()))
        timed = re.split(r"<(?:\w+:)?p(?:\s[^<>]*)?>", source)[1:]
        return [re.sub(r"<(?:\w+:)?br\b[^<>]*>", "\n", cue) for cue in timed]
    if file.text.lstrip().startswith("{"):
        return [cue.replace("|", "\n") for cue in _FRAMES.findall(file.text)]
    before, *cues = _TIMING.split(file.text)
    is_vtt = before.lstrip().startswith("WEBVTT")
    numbered = before.rstrip().rpartition("\n")[2].strip().isdigit()
    for index, cue in enumerate(cues):
        # What stands just above the next time is that cue's number or name.
        said, _, last = cue.removesuffix("\n").rpartition("\n")
        is_name = (numbered and last.strip().isdigit()) or ((is_vtt or last.strip().isdigit()) and said.endswith("\n"))
        if index + 1 < len(cues):
            cue = said if is_name else re.sub(r"\n\s*\n[0-9]+\s*$", "", cue)
        cues[index] = _NO_CUE.sub("", cue) if is_vtt else cue
    return cues


def _events(file: File) -> list[str]:
    """SubStation lists events in any order, and may repeat one on several layers. Braces hold styles and comments."""
    stated = re.search(r"^Format:(.*)", file.text.partition("[Events]")[2], re.M)
    names = [name.strip().lower() for name in (stated[1] if stated else _EVENT_FIELDS).split(",")]
    events: dict[tuple[tuple[int, ...], str], None] = {}
    for line in re.findall(r"^Dialogue:(.*)", file.text, re.M):
        if len(cells := line.split(",", len(names) - 1)) == len(names):
            start = re.findall("[0-9]{1,9}", dict(zip(names, cells, strict=True)).get("start", ""))
            text = re.sub(r"\{[^{}]*\}", "", _DRAWING.sub("", cells[-1]))
            events[tuple(map(int, start)), re.sub(r"\\[Nn]", "\n", text).replace("\\h", " ")] = None
    return [text for _, text in sorted(events, key=lambda event: event[0])]


def _without_names(cues: list[str]) -> list[str]:
    """A name before a colon is told from speech, such as "Listen:", by how often it and its like open a line."""
    labels = Counter(label for cue in cues for label in _LABEL.findall(cue) if len(label.split()) <= 5)
    words = {label: re.findall(r"[^\W\d_]+", label.partition("(")[0]) for label in labels}
    capitalised = {label for label, own in words.items() if not (own[0][0].islower() or own[-1][0].islower())}
    names = capitalised | {label for label in labels if labels[label] > 1}
    if sum(labels[name] for name in names) < max(_MOST_LABELLED * len(cues), 2):
        names = {label for label in capitalised if labels[label] >= 3}
    return [_LABEL.sub(lambda found: "" if found[1] in names else found[0], cue) for cue in cues] if names else cues


def _words(cues: list[str]) -> int:
    return len(re.findall(r"\w[\w'’-]*", " ".join(cues)))


def _without_scrolling(file: File, cues: list[list[str]]) -> list[str]:
    """Automatic captions scroll: each cue opens with the line that the one before ended on."""
    repeats = [False, *(one[-1] == other[0] for one, other in pairwise(cues))]
    if sum(repeats) <= len(cues) / 3 or not any(
        again and len(cue) > 1 for cue, again in zip(cues, repeats, strict=True)
    ):
        return [line for cue in cues for line in cue]
    file.leave_out(sum(repeats), "line", "repeated as the captions scroll")
    return [line for cue, again in zip(cues, repeats, strict=True) for line in cue[again:]]
