"""Text that is already symbols: one character each, or separated by spaces, commas or lines."""

import re
from collections.abc import Sequence
from itertools import accumulate, pairwise

from vlmc_core.corpus.document import GRAPHEME, Document, Track
from vlmc_core.reading.file import SEPARATORS, File
from vlmc_core.wording import plural

SAMPLE = 50_000  # characters that detection looks at
WORD = re.compile(r"[^\W\d_]{2}")
_SCANSION = re.compile(r"[-+–—¯˘⏑×/\\xXuUsSwW|‖ ]+")


def read_symbols(file: File) -> list[Document]:
    """One document for each sequence, with its symbols in the track "symbols".

    >>> [document.tracks["symbols"].items() for document in read_symbols(File("tags", b"n p\\ncount n"))]
    [['n', 'p'], ['count', 'n']]
    """
    text = file.text
    separator = file.choose("separator", list(SEPARATORS), detect_separator(text))
    split = file.choose("split", [">", "line", "paragraph", "file"], detect_split(text, separator))
    mark = {">": ">", "line": "\n", "paragraph": "\n\n"}.get(split)
    file.check_documents(text.count(mark) if mark else 1)
    pieces = re.split(r"\n\s*\n", text) if split == "paragraph" else text.split(mark) if mark else [text]
    if separator == "character" and text.isascii():
        tracks = _character_tracks(pieces)
    else:
        tracks = [track for piece in pieces if len(track := symbol_track(piece, separator))]
    if gaps := sum(len(track.breaks) for track in tracks):
        report_gaps(file, plural(gaps, "empty line" if separator == "line" else "empty field"))
    names = file.document_names(len(tracks))
    return [Document(name, tracks={"symbols": track}) for name, track in zip(names, tracks, strict=True)]


def are_scansions(cells: Sequence[str]) -> bool:
    """Whether each cell has a mark for each syllable of a line, so that a dash is a symbol and divides nothing.

    >>> are_scansions(["-+-+-+", "+--+-+"]), are_scansions(["x-u-x-u", "u-u-x"])
    (True, False)
    """
    filled = [cell for cell in cells[:200] if cell]
    if not filled or not all(map(_SCANSION.fullmatch, filled)) or sum(map(len, filled)) < 4 * len(filled):
        return False
    return not all(re.fullmatch(r"\w+(?:(?:-| - | )\w+)*", cell) for cell in filled)


def syllables(scansion: str) -> list[str]:
    """Its marks, without those between feet."""
    return [mark for mark in scansion if mark not in "|‖" and not mark.isspace()]


def report_gaps(file: File, gaps: str) -> None:
    effect = "No context crosses such a gap." if file.options.gaps == "break" else "The gaps were closed up."
    file.warn("gaps", f"{gaps} gave no symbol. {effect}")


def detect_separator(text: str) -> str:
    sample = text.lstrip()[:SAMPLE].replace(">", "\n")
    lines = [line for line in map(str.strip, sample.split("\n")) if line]
    tokens = sample.split()
    fields = [field for field in map(str.strip, re.split("[,;\n]", sample)) if field]
    if len(fields) > len(lines) and not {",", ";"} & set(tokens) and _are_symbols(fields):
        return "comma"
    if len(tokens) == len(lines):
        repeats = len(set(lines)) <= len(lines) / 5 and max(map(len, lines), default=0) < 25
        named = any(map(WORD.search, lines)) or len(set(map(len, lines))) > 1
        return (
            "line" if len(lines) > 1 and (all(len(line) == 1 for line in lines) or (repeats and named)) else "character"
        )
    # A few stray spaces, or spaces that set off blocks for the eye, do not separate symbols.
    in_blocks = (
        len(tokens[0]) >= 5 and len(set(map(len, tokens[:-1]))) == 1 and len(set(tokens)) > max(8, len(tokens) / 2)
    )
    return "character" if in_blocks or sum(map(len, tokens)) > 15 * len(tokens) else "space"


def detect_split(text: str, separator: str) -> str:
    if ">" in text and (separator == "character" or "<" not in text or re.search(r"(?<![^\s,;])>", text)):
        return ">"
    if separator == "line":
        return "file"
    full = [len(line.strip()) for line in text[: 20 * SAMPLE].strip().split("\n")[:-1]]
    wrapped = separator == "character" and len(set(full)) == 1 and len(full) > 1 and 50 <= full[0] <= 1000
    # The sample may end inside a line, so the file's own last line decides.
    return "file" if wrapped and len(text.rstrip().rpartition("\n")[2].strip()) < full[0] else "line"


def symbol_track(piece: str, separator: str) -> Track:
    """The symbols of one sequence."""
    if separator == "character":
        return _characters("".join(piece.split()))
    piece = piece.strip()
    if len(piece) > 1000 and piece.isascii():  # a long file of single characters needs no list of strings
        marks, symbols = {"space": " \t\n", "comma": ",;\n", "line": "\n"}[separator], piece[::2]
        if not piece[1::2].strip(marks) and not re.search(r"[\s,;]", symbols):
            return _characters(symbols)
    if separator == "space":
        return Track.of(piece.split())
    if separator == "comma":
        return Track.with_gaps(map(str.strip, re.split(r"[,;][ \t]*\n|[,;\n]", piece.rstrip(",;"))))
    return Track.with_gaps(map(str.strip, piece.split("\n")))


def _character_tracks(pieces: list[str]) -> list[Track]:
    """Slices of one track. They share its labels, which spares a table for each of a million short sequences."""
    sequences = [sequence for piece in pieces if (sequence := "".join(piece.split()))]
    whole = Track.of_characters("".join(sequences))
    bounds = pairwise(accumulate(map(len, sequences), initial=0))
    return [Track(whole.labels, whole.codes[first:end]) for first, end in bounds]


def _characters(text: str) -> Track:
    if text.isascii():
        return Track.of_characters(text) if len(text) > 100 else Track.of(text)
    import regex

    return Track.of(regex.findall(GRAPHEME, text))


def _are_symbols(fields: list[str]) -> bool:
    """Whether the pieces between commas are single tokens, or else phrases that keep recurring."""
    if max(map(len, fields)) > 60:
        return False
    return all(len(field.split()) == 1 for field in fields) or len(set(fields)) <= len(fields) / 3
