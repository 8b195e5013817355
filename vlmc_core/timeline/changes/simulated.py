"""One sequence with changes that are known."""

import numpy as np

from vlmc_core.corpus.corpus import Corpus

POSITIONS, LENGTH = (1_201, 2_401, 3_201), 4_000
_SOURCES = (
    {"0": (0.7, 0.3), "1": (0.3, 0.7)},
    {"0": (0.3, 0.7), "1": (0.7, 0.3)},
    {"0": (0.5, 0.5), "01": (0.15, 0.85), "11": (0.7, 0.3)},
    {"": (0.5, 0.5)},
)


def known_segments() -> Corpus:
    """Four sources, each of which gives about as many 0s as 1s. Only their memories tell them apart."""
    rng, symbols = np.random.default_rng(0), "00"
    for laws, end in zip(_SOURCES, (*POSITIONS, LENGTH + 1), strict=True):
        while len(symbols) < end - 1:
            law = next(law for past, law in laws.items() if symbols.endswith(past))
            symbols += str(int(rng.random() < law[1]))
    return Corpus.from_sequences([symbols], name="Four sources in a row", names=["Simulated sequence"])
