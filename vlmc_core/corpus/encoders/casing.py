"""Small letters, as the text's language makes them."""

import re
from collections.abc import Sequence
from dataclasses import replace

from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.languages import evident_language

TURKIC = ("tr", "az", "tur", "aze", "crh", "gag", "turkish", "azerbaijani")

_ENOUGH = 500  # characters; a shorter document may lack ı by chance
_DOTLESS_SHARE = 0.1  # of all kinds of i; Turkish has over 30%
_FINAL_SIGMA = re.compile(r"(?<=[^\W\d_])Σ(?![^\W\d_])")


def lower(text: str, *, turkic: bool = False) -> str:
    """
    >>> lower("Işık İki", turkic=True), lower("It İzmir")
    ('ışık iki', 'it izmir')
    """
    return (_special_capitals(text, turkic) if turkic or not text.isascii() else text).lower()


def ready_to_lower(documents: Sequence[Document], casing: str) -> list[Document]:
    """The documents, with those capitals made small that `str.lower` gets wrong. Every character keeps its place."""
    if casing == "auto":
        counts = [_kinds_of_i(document.text) for document in documents]
        overall = _is_turkic(sum(own for own, _ in counts), sum(every for _, every in counts))
        turkic = [
            _is_turkic(*own)
            or (overall and len(document.text) < _ENOUGH and evident_language([document]) != "en")
            or is_turkic(document.metadata.get("language", ""))
            for document, own in zip(documents, counts, strict=True)
        ]
    else:
        turkic = [casing == "turkish"] * len(documents)
    texts = [_special_capitals(document.text, flag) for document, flag in zip(documents, turkic, strict=True)]
    return [
        each if text == each.text else replace(each, text=text) for each, text in zip(documents, texts, strict=True)
    ]


def is_turkic(language: str) -> bool:
    return re.split("[-_]", language.strip().lower())[0] in TURKIC


def _kinds_of_i(text: str) -> tuple[int, int]:
    """How many are dotless, and how many there are in all."""
    return (dotless := text.count("ı")), dotless + text.count("i")


def _is_turkic(own: int, every: int) -> bool:
    return own >= max(2, _DOTLESS_SHARE * every)


def _special_capitals(text: str, turkic: bool) -> str:
    text = text.replace("İ", "i").replace("I\u0307", "i\u2060")  # the joiner holds the dot's place, and is no letter
    if "Σ" in text:
        text = _FINAL_SIGMA.sub("ς", text)
    return text.replace("I", "ı") if turkic else text
