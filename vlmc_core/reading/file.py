"""What a reader is given: one file with its decoded text, the user's choices, and places to say what it found."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath

from vlmc_core.errors import InputError, one_of
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress
from vlmc_core.wording import listing, shorten

COMMON_ENCODINGS = (
    *("utf-8", "utf-16", "utf-16-le", "utf-16-be"),
    *(f"windows-{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257)),
    *("iso-8859-2", "iso-8859-7", "iso-8859-15", "mac-roman", "cp850", "koi8-r", "cp866"),
    *("gb18030", "big5", "shift-jis", "euc-jp", "euc-kr"),
)
"""Those that the app offers. The library and the commands take any that Python knows."""

# These give other meanings to ASCII's bytes, so a UTF-8 file of symbols such as + - ~ { could pass for one of them.
_NEVER_GUESSED = ("utf-7", "hz", "cp864", "iso2022_kr", "iso2022_jp_2", "iso2022_jp_2004", "iso2022_jp_ext")
_NAMES = {codecs.lookup(name).name: name for name in COMMON_ENCODINGS} | {"utf-8-sig": "utf-8"}
_REMEDY = "Choose another character encoding, or save the file as plain text in UTF-8."
_CONTROL = re.compile("[\x00-\x08\x0e-\x14\x16-\x19]")  # CHAT marks times with \x15
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")  # copied from a terminal
_PLAIN = {"\r\n": "\n", "\r": "\n", "\ufeff": "", "\x00": "", "\u2028": "\n", "\u2029": "\n\n"}

MAX_DOCUMENTS = 2_000_000  # in one file
MAX_EXPANDED_BYTES = 500 * 2**20  # all that one compressed file holds

SEPARATORS = {"character": "one character each", "space": "spaces", "comma": "commas", "line": "one on each line"}
SPLITS = {
    "file": "file",
    ">": "part between > marks",
    "line": "line",
    "paragraph": "paragraph",
    "chapter": "chapter",
    "document": "document that the file marks",
    "sentence": "sentence",
    "speaker": "speaker",
    "act": "act",
    "scene": "scene",
    "speech": "speech",
}
LAYOUTS = {"text": "a column of text", "sequences": "one sequence a row", "symbols": "one symbol a row"}
GAPS = {"break": "break the sequence", "join": "are closed up"}
MISSING = ("NA", "N/A", "#N/A", "NaN", "NULL")


@dataclass(frozen=True)
class ReadOptions:
    """How to read files. None means that it is detected."""

    format: str | None = None
    encoding: str | None = None
    separator: str | None = None  # between symbols
    split: str | None = None  # what makes a document
    tier: str | None = None  # or column
    layout: str | None = None
    sheet: str | None = None
    header: bool | None = None
    document_column: str | None = None  # "" for none
    missing: Sequence[str] = MISSING  # cells that count as empty
    gaps: str = "break"

    def __post_init__(self) -> None:
        for name, choices in (("separator", SEPARATORS), ("split", SPLITS), ("layout", LAYOUTS), ("gaps", GAPS)):
            if getattr(self, name) is not None:
                one_of(f"choice of {name}", getattr(self, name), choices)
        object.__setattr__(self, "missing", (self.missing,) if isinstance(self.missing, str) else tuple(self.missing))


_PART_BYTES = 2**20


class Allowance:
    """The bytes that a compressed file, with all that is inside it, may still expand to."""

    def __init__(self) -> None:
        self.left = MAX_EXPANDED_BYTES

    def spend(self, size: int, place: str) -> None:
        if size > self.left:
            raise InputError(
                f"{place}: it expands to more than the limit of {MAX_EXPANDED_BYTES // 2**20} MB. "
                "Split it into smaller files."
            )
        self.left -= size


@dataclass(eq=False)
class File:
    path: str  # with the folders that it came in, if any
    data: bytes
    options: ReadOptions = field(default_factory=ReadOptions)
    wanted: str | None = None  # "text" or "symbols", when the encoder settles what a doubtful file holds
    progress: Progress | None = None
    allowance: Allowance = field(default_factory=Allowance)
    detected: dict[str, str] = field(default_factory=dict)  # the value that each option took
    choices: dict[str, list[str]] = field(default_factory=dict)  # the values that it could take
    notices: list[Notice] = field(default_factory=list)  # what was guessed, left out or mended
    held: tuple[int, str] | None = None  # how many rows, words or cues went in, and that noun; None for running text
    left_out: Counter[tuple[str, str]] = field(default_factory=Counter)  # how many, by noun and reason

    def __post_init__(self) -> None:
        if len(self.data) > MAX_FILE_BYTES:
            raise too_large(self.path)

    @cached_property
    def name(self) -> str:
        return PurePosixPath(self.path).name

    @property
    def ending(self) -> str:
        return PurePosixPath(self.path).suffix.lower()

    @cached_property
    def text(self) -> str:
        known = self.options.encoding or self._utf_8
        text, self.detected["encoding"] = decode(self.data, place=self.path, encoding=known)
        if text.startswith("```") and text.rstrip().endswith("\n```"):  # copied from a chat or a README
            text = text.rstrip()[text.index("\n") : -3]
        if not text or text.isspace():
            raise self.error("the file is empty. Check that it was saved, and load it again.")
        return text

    @cached_property
    def start(self) -> str:
        """The text, or the first megabyte of a long one."""
        return next(self._parts())

    def lines(self) -> Iterator[str]:
        """Those of `text`, without holding a long one: as a string it can take four times the size of the file."""
        rest = ""
        for part in self._parts():
            *whole, rest = (rest + part).split("\n")
            yield from whole
        yield rest

    @cached_property
    def _utf_8(self) -> str | None:
        """The name of its encoding, if it is long and can be cut after any line end."""
        if len(self.data) <= _PART_BYTES or self.data.startswith(b"```"):
            return None
        encoding = self.options.encoding or _guess_encoding(self.data)
        return encoding if encoding == "utf-8" else None

    def _parts(self) -> Iterator[str]:
        if self._utf_8 is None:
            yield self.text
            return
        self.detected["encoding"], first = self._utf_8, 0
        while first < len(self.data):
            end = self.data.find(b"\n", first + _PART_BYTES) + 1 or len(self.data)
            yield _plain(_decoded(self.data, first, end, self._utf_8, self.path))
            first = end

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(self._about(message, line))

    def warn(self, code: str, message: str, line: int | None = None) -> None:
        self.notices.append(Notice(code, self._about(message, line)))

    def note(self, code: str, message: str) -> None:
        """Say what was done, where nothing seems wrong."""
        self.notices.append(Notice(code, self._about(message, None), "info"))

    def count(self, number: int, noun: str) -> None:
        """Say how many items the file holds, with those that are then left out."""
        self.held = (number, noun)

    def leave_out(self, number: int, noun: str, reason: str) -> None:
        """Say what was not read. It makes a phrase such as "3 words in notes"."""
        if number:
            self.left_out[noun, reason] += number

    def report(self, done: float) -> None:
        if self.progress is not None:
            self.progress(done)

    def choose(self, option: str, choices: Sequence[str], default: str) -> str:
        """The user's value for an option, which must be among those that this file allows, or else the default."""
        value = getattr(self.options, option)
        value = default if value is None else value
        if value not in choices:
            raise self.error(
                f"{value!r} is not a choice of {option.replace('_', ' ')} here. "
                f"Choose among {listing([shorten(repr(choice), 40) for choice in choices], 12)}."
            )
        self.detected[option], self.choices[option] = value, list(choices)
        return value

    def take_column(self, tiers: Sequence[str]) -> None:
        """Let the user name a tier by the number of its column, as in a table."""
        by_number = {str(number): tier for number, tier in enumerate(tiers, 1) if tier}
        if self.options.tier in by_number and self.options.tier not in tiers:
            self.detected["layout"], self.detected["tier"] = "symbols", by_number[self.options.tier]

    def document_names(self, count: int) -> list[str]:
        """The file's name, with a number if it holds several documents."""
        self.check_documents(count)
        return [self.name] if count == 1 else [f"{self.name} {number}" for number in range(1, count + 1)]

    def check_documents(self, count: int) -> None:
        if count > MAX_DOCUMENTS:
            raise self.error(
                f"it holds {count:,} documents, and the limit is {MAX_DOCUMENTS:,}. "
                "Split the file, or read it as one document."
            )

    def _about(self, message: str, line: int | None) -> str:
        return f"{self.path}: {message}" if line is None else f"{self.path}, line {line}: {message}"


def decode(data: bytes, *, place: str, encoding: str | None = None) -> tuple[str, str]:
    r"""The text, with composed accents and plain line ends, and its encoding, which is guessed if none is given.

    >>> decode("O menino já comeu o doce.\r\n".encode("cp1252"), place="a.txt")
    ('O menino já comeu o doce.\n', 'windows-1252')
    """
    chosen = encoding
    known = chosen or _guess_encoding(data)
    encoding = known or "utf-8"
    try:
        text = _decoded(data, 0, len(data), encoding, place)
    except InputError:
        if not known:
            raise _not_text(place) from None
        raise
    except (LookupError, ValueError):
        raise InputError(f"{place}: there is no encoding called {encoding!r}. Try utf-8 or windows-1252.") from None
    if not chosen and text.isascii() and not encoding.startswith("utf"):
        encoding = "utf-8"  # ASCII reads the same in every code page, so there is no guess to report
    head = text[:4096]
    if head.count("\x00") > 2 or len(_CONTROL.findall(head)) > len(head) / 50:
        raise _not_text(place)
    return _plain(text), encoding


def _decoded(data: bytes, first: int, end: int, encoding: str, place: str) -> str:
    try:
        return data[first:end].decode(encoding).rstrip("\x00\x1a")  # padding, and DOS's end of file
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, first + error.start) + 1
        raise InputError(f"{place}, line {line}: this is not {encoding} text. {_REMEDY}") from None


def _plain(text: str) -> str:
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    for mark, plain in _PLAIN.items():
        text = text.replace(mark, plain)
    return unicodedata.normalize("NFC", text)


def _guess_encoding(data: bytes) -> str | None:
    """None for binary data, and also for ASCII with many control characters, such as CHAT's time marks."""
    import chardet

    guess = chardet.detect(
        data,
        max_bytes=len(data) + 1,  # the first accent may come late
        encoding_era=chardet.EncodingEra.ALL & ~chardet.EncodingEra.MAINFRAME,
        exclude_encodings=_NEVER_GUESSED,
        prefer_superset=True,
        compat_names=False,
    )["encoding"]
    return guess and _NAMES.get(codecs.lookup(guess).name, guess)


def _not_text(place: str) -> InputError:
    return InputError(f"{place}: this is not a text file, or its encoding is unusual. {_REMEDY}")


def encoding_notices(guesses: Mapping[str, str]) -> list[Notice]:
    """One for each guessed encoding other than UTF-8. `guesses` has each file's name and encoding."""
    notices = []
    for encoding in dict.fromkeys(guess for guess in guesses.values() if guess != "utf-8"):
        names = [name for name, guess in guesses.items() if guess == encoding]
        text = f"{listing(names, 3)} {'was' if len(names) == 1 else 'were'} read as {encoding}"
        if encoding in ("utf-16", "utf-32"):  # their first bytes say so
            notices.append(Notice("character_encoding", f"{text}.", "info"))
        else:
            notices.append(
                Notice("character_encoding", f"{text}, which is a guess. Do the letters look wrong? {_REMEDY}")
            )
    return notices


def missing_cells(typed: str) -> tuple[str, ...]:
    """From a list with commas."""
    return tuple(cell.strip() for cell in typed.split(",") if cell.strip())


def too_large(place: str) -> InputError:
    return InputError(f"{place}: larger than the limit of {MAX_FILE_BYTES // 2**20} MB a file. Split it into several.")
