"""From bytes to text."""

import codecs
import unicodedata

from vlmc_core.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def decode(data: bytes, *, place: str, encoding: str | None = None) -> tuple[str, str]:
    """The text, with composed accents and plain line ends, and the name of its encoding."""
    encoding = encoding or _detect(data, place)
    try:
        text = data.decode(encoding)
    except LookupError:
        raise InputError(f"{place}: there is no encoding called {encoding!r}. Try utf-8 or windows-1252.") from None
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise InputError(f"{place}, line {line}: this is not {encoding} text. Choose another encoding.") from None
    text = text.removeprefix("\ufeff").replace("\r\n", "\n").replace("\r", "\n")
    return unicodedata.normalize("NFC", text), encoding


def _detect(data: bytes, place: str) -> str:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return encoding
    head = data[:4096]
    for zeros, rest, encoding in ((head[1::2], head[::2], "utf-16-le"), (head[::2], head[1::2], "utf-16-be")):
        if zeros.count(0) > len(zeros) / 2 and 0 not in rest:
            return encoding
    binary = InputError(f"{place}: this is not a text file. Save it as plain text and load it again.")
    if 0 in head or sum(byte < 9 or 13 < byte < 26 for byte in head) > len(head) / 50:
        raise binary
    try:
        data.decode("utf-8")
    except UnicodeDecodeError:
        from charset_normalizer import from_bytes

        guess = from_bytes(data).best()
        if guess is None:
            raise binary from None
        return guess.encoding
    return "utf-8"
