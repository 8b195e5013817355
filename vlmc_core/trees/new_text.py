"""New text as a corpus that a model can score."""

import unicodedata
from collections.abc import Mapping, Sequence
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.corpus.encoders.encoding import encode
from vlmc_core.corpus.encoders.options import ENCODERS
from vlmc_core.corpus.encoders.settings import with_found_edges
from vlmc_core.trees.typed_symbols import typed_symbols

NAME = "the typed text"


def encoder_for(recorded: object, alphabet: Sequence[str]) -> dict[str, Any]:
    """The settings that made a model's corpus, changed so that new text keeps the model's own symbols.

    What is rare in the new text must not be pooled: scoring pools whatever the model did not keep.
    """
    if not isinstance(recorded, Mapping) or recorded.get("as") not in list(ENCODERS):
        return {}
    settings = {key: value for key, value in with_found_edges(recorded).items() if key != "pool"}
    if settings["as"] == "words" and not settings.get("vocabulary"):
        classes = settings.get("classes")
        settings["vocabulary"] = [*alphabet, *(classes if isinstance(classes, Mapping) else ())]
    return settings


def reads_prose(encoder: Mapping[str, Any]) -> bool:
    """Whether these settings make symbols from running text, and not from annotations or ready symbols."""
    return ENCODERS[encoder.get("as", "symbols")].needs == "text"


def typed_corpus(text: str, alphabet: Sequence[str], encoder: Mapping[str, Any]) -> Corpus:
    """Prose goes through the encoder, as one document. Otherwise each line is a document of symbols."""
    if not reads_prose(encoder):
        lines = [typed_symbols(line, alphabet) for line in text.splitlines() if line.strip()] or [()]
        return Corpus.from_sequences(lines, name=NAME, names=[f"Line {number + 1}" for number in range(len(lines))])
    return encode([Document("Typed text", text=unicodedata.normalize("NFC", text))], encoder, name=NAME)
