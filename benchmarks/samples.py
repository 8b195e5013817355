"""The sequences that the fitting benchmarks time."""

from collections.abc import Callable

import numpy as np

from vlmc_core import Corpus
from vlmc_core.arrays import Integers
from vlmc_core.trees.automaton import simulate_codes
from vlmc_core.trees.model import TreeModel

_WORDS = 100  # from this many symbols on, they are drawn as words
_CONTEXTS = 40


def sequence(n_symbols: int, length: int) -> Integers:
    """From a random context tree of about 40 contexts or, for a large alphabet, words under Zipf's law."""
    rng = np.random.default_rng(n_symbols)
    if n_symbols >= _WORDS:
        weights = 1 / np.arange(1, n_symbols + 1)
        return rng.choice(n_symbols, length, p=weights / weights.sum()).astype(np.uint16)
    alphabet = [str(code) for code in range(n_symbols)]
    leaves: list[tuple[str, ...]] = [()]
    while len(leaves) < _CONTEXTS:
        leaf = leaves.pop(rng.integers(len(leaves)))
        leaves += [(older, *leaf) for older in alphabet]
    source = TreeModel.from_laws(alphabet, {leaf: rng.dirichlet(np.full(n_symbols, 2.0)) for leaf in leaves})
    return simulate_codes(source, length, rng)


def hard_case(name: str, length: int) -> Corpus:
    documents: dict[str, Callable[[], list[Integers]]] = {
        "constant": lambda: [np.zeros(length, np.uint8)],
        "periodic": lambda: [np.resize(sequence(5, 97), length)],
        "duplicated documents": lambda: [sequence(5, length // 100)] * 100,
        "tiny documents": lambda: list(sequence(5, length).reshape(-1, 10)),
    }
    return Corpus.from_sequences(documents[name](), alphabet=range(5))
