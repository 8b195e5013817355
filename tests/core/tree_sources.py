"""Sources whose trees are known, and a short way to write contexts."""

from vlmc_core import Corpus, TreeModel
from vlmc_core.trees.forward import simulated_corpus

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
