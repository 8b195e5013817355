"""A corpus in words and tables, for checking how it was read and encoded."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.corpus.alphabet import visible
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.options import encoder_of
from vlmc_core.reading.file import LAYOUTS, SEPARATORS, SPLITS
from vlmc_core.reading.formats import FORMATS
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd


def corpus_summary(corpus: Corpus) -> str:
    """
    >>> corpus_summary(Corpus.from_sequences(["abba"], name="toy"))
    'toy has 4 symbols of 2 kinds, in 1 document.'
    """
    encoder = encoder_of(corpus.encoder)
    how = "" if encoder.ready_made else f", by {encoder.label.lower()},"
    symbols = f"{plural(len(corpus), encoder.noun)} of {plural(len(corpus.alphabet), 'kind')}"
    return f"{corpus.name}{how} has {symbols}, in {plural(len(corpus.documents), 'document')}."


def how_read(corpus: Corpus, detected: Mapping[str, Sequence[str]] | None = None) -> str:
    """The formats and encodings of its files, and with `detected` what else the readers found."""

    def values(field: str) -> list[str]:
        counts = Counter(document.metadata.get(field) for document in corpus.documents)
        return [value for value, _ in counts.most_common() if value]

    if not (formats := [FORMATS[name].label for name in values("format") if name in FORMATS]):
        return ""
    facts = [listing(formats) + (f" in {listing(values('encoding'))}" if values("encoding") else "")]
    found = {option: own[0] for option, own in (detected or {}).items()}
    if "layout" in found:
        facts.append(f"{LAYOUTS[found['layout']]}, in “{found['tier'].replace(':', '” to “')}”")
    elif values("tier"):
        facts.append(f"the tier {listing([f'“{tier}”' for tier in values('tier')])}")
    if "separator" in found:
        facts.append(
            ("" if found["separator"] in ("character", "line") else "between ") + SEPARATORS[found["separator"]]
        )
    if unit := found.get("document_column") or SPLITS.get(found.get("split", "")):
        facts.append(
            "documents as the file marks them" if found.get("split") == "document" else f"a document for each {unit}"
        )
    return f"Read as {'; '.join(facts)}."


def locate(corpus: Corpus, word: str) -> tuple[int, int] | None:
    """The document, and the symbol in it, at which a word first occurs."""
    if corpus.spans is None:
        return None
    wanted = re.compile(rf"(?<!\w){re.escape(word.strip())}(?!\w)", re.IGNORECASE)
    for index, document in enumerate(corpus.documents):
        if found := wanted.search(document.text):
            ends = corpus.spans[corpus.offsets[index] : corpus.offsets[index + 1], 1]
            return index, int(np.searchsorted(ends, found.start(), side="right"))
    return None


def symbol_frame(corpus: Corpus) -> pd.DataFrame:
    import pandas as pd

    return pd.DataFrame(
        {
            "symbol": [visible(symbol) for symbol in corpus.alphabet],
            "count": corpus.frequencies,
            "share": corpus.frequencies / max(len(corpus), 1),
            "name": [corpus.symbol_names.get(symbol, "") for symbol in corpus.alphabet],
        }
    )


def document_frame(corpus: Corpus) -> pd.DataFrame:
    import pandas as pd

    own = pd.DataFrame({"document": [each.name for each in corpus.documents], "symbols": np.diff(corpus.offsets)})
    metadata = pd.DataFrame([dict(document.metadata) for document in corpus.documents], dtype=str)
    return own.join(metadata.fillna("").rename(columns={name: f"{name} (field)" for name in own}))


def symbol_file(corpus: Corpus) -> str:
    """A line for each document, or for each part of one between gaps, with spaces between the symbols.

    >>> symbol_file(Corpus.from_sequences([["a b", " ", None, ">"]]))
    'a_b ␣\\n›\\n'
    """
    written = np.array([re.sub(r"\s", "_", visible(symbol)).replace(">", "›") for symbol in corpus.alphabet], object)
    return "".join(" ".join(written[corpus.symbols[start:end]]) + "\n" for start, end in pairwise(corpus.run_offsets))
