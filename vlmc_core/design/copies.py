"""Documents that occur more than once."""

import hashlib
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from vlmc_core.corpus.corpus import Corpus, on_one_alphabet

_SHORTEST = 50  # symbols; shorter sequences repeat by chance


def copies_in(corpora: Sequence[Corpus]) -> list[list[tuple[int, str]]]:
    """Each set of documents with the same symbols, as the place of the corpus and the name of the document."""
    found = defaultdict(list)
    for place, corpus in enumerate(on_one_alphabet(corpora)):
        for index in np.flatnonzero(np.diff(corpus.offsets) >= _SHORTEST).tolist():
            symbols = np.ascontiguousarray(corpus.symbols[corpus.offsets[index] : corpus.offsets[index + 1]])
            found[hashlib.sha256(symbols.data).digest()].append((place, corpus.documents[index].name))
    return [same for same in found.values() if len(same) > 1]
