"""One spelling for the names of files, folders, fields and values, whichever system saved them."""

import re
import unicodedata
from collections.abc import Iterable

_UNDECODED = re.compile("[\udc80-\udcff]")  # how Python holds the bytes of a name that is not UTF-8
_SURROGATE = re.compile("[\ud800-\udfff]")


def clean_name(name: str) -> str:
    """Composed, as macOS does not save it, and with stray bytes read as Windows-1252.

    >>> clean_name("cro\\u0302nicas"), clean_name("caf\\udce9.txt")
    ('crônicas', 'café.txt')
    """
    if name.isascii():
        return name
    name = _UNDECODED.sub(lambda byte: bytes([ord(byte[0]) - 0xDC00]).decode("cp1252", "replace"), name)
    return unicodedata.normalize("NFC", _SURROGATE.sub("\ufffd", name))


def loose_name(name: str) -> str:
    """Without what people seldom mean as a difference: case, accents and spacing.

    >>> loose_name(" José  Lins") == loose_name("jose lins")
    True
    """
    if not name.isascii():
        name = re.sub("[\u0300-\u036f\u200b\ufeff]", "", unicodedata.normalize("NFKD", name))
    return " ".join(name.casefold().split())


def near_twins(values: Iterable[str]) -> list[list[str]]:
    """The values that differ only by case, accents, spacing or a final stop. Single letters often do so by design.

    >>> near_twins(["ANA", "Rui", "Ana", "a", "A"])
    [['ANA', 'Ana']]
    """
    spellings: dict[str, list[str]] = {}
    for value in dict.fromkeys(values):
        spellings.setdefault(loose_name(value).rstrip(".,"), []).append(value)
    return [own for loose, own in spellings.items() if len(own) > 1 and len(loose) > 1]
