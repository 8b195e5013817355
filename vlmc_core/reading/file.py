"""What a reader is given: one file, the user's choices, and places to say what it found."""

import codecs
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import PurePosixPath
from typing import NamedTuple

from vlmc_core.errors import InputError, one_of
from vlmc_core.limits import MAX_FILE_BYTES
from vlmc_core.notices import Notice
from vlmc_core.replication import Progress
from vlmc_core.wording import listing, shorten

# From bytes to text.

COMMON_ENCODINGS = (
    *("utf-8", "utf-16", "utf-16-le", "utf-16-be"),
    *(f"windows-{page}" for page in (1252, 1250, 1251, 1253, 1254, 1255, 1256, 1257)),
    *("iso-8859-2", "iso-8859-15", "mac-roman", "cp850", "koi8-r", "cp866"),
    *("gb18030", "big5", "shift-jis", "euc-jp", "euc-kr"),
)

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_DECLARED = re.compile(rb"<(?:\?xml|meta)\s[^<>]{0,200}?(?:encoding|charset)\s*=\s*[\"']?([\w-]{3,20})", re.IGNORECASE)
_CONTROL = re.compile("[\x00-\x08\x0e-\x14\x16-\x19]")  # CHAT marks times with \x15
_COLOUR = re.compile(r"\x1b\[[0-9;]*m")  # copied from a terminal
_PLAIN = {"\r\n": "\n", "\r": "\n", "\ufeff": "", "\x00": "", "\u2028": "\n", "\u2029": "\n\n"}
_SAMPLE = 200_000

# Latin code pages differ in few letters, which misleads general detectors on short texts. The right page is the one
# whose letters all belong to one language. Earlier pages win ties.
_WESTERN = ("áàâãçéêíóôõúüªº", "áéíñóúü¿¡ªº", "àâæçéèêëîïôœùûü", "äöüßé", "àèéìíòóùúïç", "åäöæøé", "áðéíóúýþæö")
_CENTRAL = ("ąćęłńóśźż", "áčďéěíňóřšťúůýžäôľĺŕ", "áéíóöőúüű", "ăâîşţ", "čćđšž")
_LATIN_PAGES = {
    "windows-1252": _WESTERN,
    "windows-1250": _CENTRAL,
    "iso-8859-2": _CENTRAL,
    "windows-1254": ("çğıöşüâîİ",),
    "windows-1257": ("ąčęėįšųūž", "āčēģīķļņšūž", "äöõüšž"),
    "mac-roman": _WESTERN,
    "cp850": _WESTERN,
}
_TYPOGRAPHY = "‘’“”„«»–—…•·°§£€©®\xa0\xad"


class _Decoded(NamedTuple):
    text: str
    encoding: str
    doubt: str = ""  # what to tell the user, if the encoding is a guess


def decode(data: bytes, *, place: str, encoding: str | None = None, doubts: list[str] | None = None) -> tuple[str, str]:
    r"""The text, with composed accents and plain line ends, and its encoding. A guess is added to `doubts`.

    >>> decode("não\r\n".encode("cp1252"), place="a.txt")
    ('não\n', 'windows-1252')
    """
    encoding = encoding or _marked(data) or _wide(data)
    text, encoding, doubt = _Decoded(_as(data, encoding, place), encoding) if encoding else _detect(data, place)
    text = text.rstrip("\x00\x1a")  # padding, and DOS's end of file
    _refuse_binary(text[:4096], place)
    text = _COLOUR.sub("", text) if "\x1b" in text else text
    for mark, plain in _PLAIN.items():
        text = text.replace(mark, plain)
    if doubt and doubts is not None:
        doubts.append(f"{place}: {doubt}")
    return unicodedata.normalize("NFC", text), encoding


def _as(data: bytes, encoding: str, place: str) -> str:
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{place}, line {line}: this is not {encoding} text. Choose another encoding.") from None
    except (LookupError, ValueError):
        raise InputError(f"{place}: there is no encoding called {encoding!r}. Try utf-8 or windows-1252.") from None


def _refuse_binary(head: str, place: str) -> None:
    if head.count("\x00") > 2 or len(_CONTROL.findall(head)) > len(head) / 50:
        raise InputError(f"{place}: this is not a text file. Save it as plain text and load it again.")


def _marked(data: bytes) -> str | None:
    return next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)


def _wide(data: bytes) -> str | None:
    """UTF-16 without a mark: its spaces and line ends put zeros in every other byte."""
    head = data[:4096]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if len(data) % 2 == 0 and max(even, odd) > max(len(head) / 50, 10 * min(even, odd)):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _detect(data: bytes, place: str) -> _Decoded:
    _refuse_binary(data[:4096].rstrip(b"\x00").decode("latin-1"), place)
    try:
        return _Decoded(data.decode("utf-8"), "utf-8")
    except UnicodeDecodeError as error:
        first_bad = error.start
    text = data.decode("utf-8", "surrogateescape")
    ascii_bytes, good = len(text.encode("ascii", "ignore")), len(data.decode("utf-8", "ignore"))
    if good - ascii_bytes >= len(text) - good:
        # UTF-8 with a few bytes from elsewhere, as when files were joined. One code page would garble all of it.
        strays = {0xDC00 + byte: bytes([byte]).decode("windows-1252", "replace") for byte in range(128, 256)}
        line = data.count(b"\n", 0, first_bad) + 1
        doubt = f"it is UTF-8, but line {line} is not. Such bytes were read as windows-1252: check the accents there."
        return _Decoded(text.translate(strays), "utf-8", doubt)
    if declared := _declared(data):
        return declared
    sample = data[max(first_bad - 1000, 0) :][:_SAMPLE]
    encoding = _latin_page(sample) or _any_page(data, place)
    doubt = f"it is not UTF-8, and was read as {encoding}. If its letters look wrong, choose another encoding."
    return _Decoded(_as(data, encoding, place), encoding, doubt)


def _declared(data: bytes) -> _Decoded | None:
    if not (found := _DECLARED.search(data[:2048])):
        return None
    name = found[1].decode().lower()
    name = "windows-1252" if name in ("iso-8859-1", "latin1", "us-ascii") else name  # as browsers do
    try:
        return None if name.startswith("utf") else _Decoded(data.decode(name), name)
    except (LookupError, ValueError):
        return None


def _latin_page(sample: bytes) -> str | None:
    runs = re.findall(rb"[\x80-\xff]+", sample)
    if sum(len(run) for run in runs if len(run) > 2) > sum(map(len, runs)) / 2:
        return None  # whole words of high bytes: another script
    fits = {page: _fit(sample.decode(page, "replace"), languages) for page, languages in _LATIN_PAGES.items()}
    best = max(fits, key=lambda page: fits[page])
    # Loan words and names bring a few foreign letters into any text.
    return "windows-1252" if fits["windows-1252"] >= max(fits[best] - 0.03, 0.7) else best if fits[best] > 0.8 else None


def _fit(text: str, languages: tuple[str, ...]) -> float:
    """The share of the characters outside ASCII that one language explains."""
    counts = Counter(re.findall(r"[^\x00-\x7f]", text))
    if "\ufffd" in counts:
        return 0.0
    misplaced = len(re.findall(r"[a-z][À-ÖØ-ÞŠŒŽŸ]|[^\W\d][‘“„«•°§£€©®¿¡]+[^\W\d]", text))
    known = (set(letters + letters.upper() + _TYPOGRAPHY) for letters in languages)
    explained = max(sum(count for mark, count in counts.items() if mark in marks) for marks in known)
    return (explained - misplaced) / counts.total()


def _any_page(data: bytes, place: str) -> str:
    from charset_normalizer import from_bytes

    pages = [page for page in COMMON_ENCODINGS if not page.startswith("utf")] + ["iso-8859-5", "iso-8859-7", "cp874"]
    names = {codecs.lookup(page).name: page for page in pages}
    guess = from_bytes(data, cp_isolation=list(names)).best()
    if guess is None:
        raise InputError(f"{place}: its character encoding cannot be told. Choose one, or save the file as UTF-8.")
    return names.get(codecs.lookup(guess.encoding).name, guess.encoding)


# What a reader is given: one file, the user's choices, and places to say what it found.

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
    notes: list[str] = field(default_factory=list)  # guesses that the user should check
    notices: list[Notice] = field(default_factory=list)  # what was left out or mended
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
        text, encoding = decode(self.data, place=self.path, encoding=self.options.encoding, doubts=self.notes)
        self.detected["encoding"] = encoding
        if text.startswith("```") and text.rstrip().endswith("\n```"):  # copied from a chat or a README
            text = text.rstrip()[text.index("\n") : -3]
        if not text or text.isspace():
            raise self.error("the file is empty. Check that it was saved, and load it again.")
        return text

    def error(self, message: str, line: int | None = None) -> InputError:
        return InputError(self._about(message, line))

    def warn(self, message: str, line: int | None = None) -> None:
        self.notices.append(self._about(message, line))

    def note(self, message: str) -> None:
        self.notes.append(self._about(message, None))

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


def missing_cells(typed: str) -> tuple[str, ...]:
    """From a list with commas."""
    return tuple(cell.strip() for cell in typed.split(",") if cell.strip())


def too_large(place: str) -> InputError:
    return InputError(f"{place}: larger than the limit of {MAX_FILE_BYTES // 2**20} MB a file. Split it into several.")
