"""Sources whose trees are known, and a short way to write contexts."""

import numpy as np

from vlmc_core import Corpus, TreeModel
from vlmc_core.trees.automaton import simulated_corpus

COMPLETE = TreeModel.from_laws("01", {"1": (0.7, 0.3), "10": (0.3, 0.7), "100": (0.8, 0.2), "000": (0.45, 0.55)})
# c never follows c, nor b follows a, so cc and ab are no nodes.
INCOMPLETE = TreeModel.from_laws(
    "abc", {"a": (0.5, 0, 0.5), "bb": (0.1, 0.3, 0.6), "cb": (0.5, 0.4, 0.1), "ac": (0.2, 0.8, 0), "bc": (0.7, 0.3, 0)}
)
# The chance of a 1 after k zeros alternates for ever, as far as any sample here can see.
RENEWAL = TreeModel.from_laws(
    "01", {"1" + "0" * k: (1 - chance, chance) for k, chance in enumerate([0.15, 0.45] * 20)} | {"0" * 40: (0, 1)}
)


def spelt(contexts):
    return sorted(map("".join, contexts))


def sample(source, length, seed=1):
    return simulated_corpus(source, length, seed)


def in_documents(source, documents, length, seed=1):
    symbols = sample(source, documents * length, seed).symbols.reshape(documents, length)
    return Corpus.from_sequences([[source.alphabet[code] for code in row] for row in symbols], name=f"sample {seed}")


def sparse_source(n_symbols, rng):
    """Three symbols can follow each symbol. After five of them, the one before it says which of the three is likely."""
    symbols = [str(code) for code in range(n_symbols)]
    followers = {
        a: [symbols[(code + step) % n_symbols] for step in (1, *rng.choice(range(2, n_symbols), 2, False))]
        for code, a in enumerate(symbols)
    }
    laws = {(a,): dict(zip(followers[a], (0.4, 0.3, 0.3), strict=True)) for a in symbols}
    before = {a: [older for older in symbols if a in followers[older]] for a in symbols}
    for a in [a for a in symbols if len(before[a]) > 1][:5]:
        del laws[a,]
        for turn, older in enumerate(before[a]):
            laws[older, a] = dict(zip(followers[a], np.roll((0.7, 0.2, 0.1), turn), strict=True))
    return TreeModel.from_laws(symbols, laws)
