"""Typed text as a corpus that a model can score."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.models.typed_symbols import typed_symbols

NAME = "the typed text"


def reads_prose(encoder: Mapping[str, Any]) -> bool:
    """Whether these settings make symbols from running text, and not from annotations or ready symbols."""
    if encoder.get("as", "symbols") == "symbols":
        return False
    from vlmc_core.corpus.encoders.options import ENCODERS

    kind = encoder["as"]
    return isinstance(kind, str) and kind in ENCODERS and ENCODERS[kind].needs == "text"


def typed_corpus(text: str, alphabet: Sequence[str], encoder: Mapping[str, Any]) -> Corpus:
    """Prose goes through the encoder, as one document. Otherwise each line is a document of symbols."""
    if not reads_prose(encoder):
        lines = [typed_symbols(line, alphabet) for line in text.splitlines() if line.strip()] or [()]
        return Corpus.from_sequences(lines, name=NAME, names=[f"Line {number + 1}" for number in range(len(lines))])
    from vlmc_core.corpus.encoders import encode

    return encode([Document("Typed text", text=unicodedata.normalize("NFC", text))], encoder, name=NAME)
