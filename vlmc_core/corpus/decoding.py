"""From bytes to text."""

import codecs
import re
import unicodedata
from collections import Counter
from typing import NamedTuple

from vlmc_core.errors import InputError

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
