"""Whether `cluster` finds language families, ignores size, and gives honest support, and how long it takes.

python -m benchmarks.similarity FOLDER  # with parallel-tags.csv (language, article, tags) and novels.csv
"""

import argparse
import resource
import time
from pathlib import Path

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import hardware
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.grouping import split_corpus
from vlmc_core.reading.speeches import speeches

_FAMILIES = {
    "Romance": {"French", "Italian", "Portuguese", "Spanish"},
    "Slavic": {"Czech", "Polish", "Russian"},
    "Germanic": {"English", "German", "Icelandic", "Swedish"},
}
_NULL_RUNS = 100


def families(languages: list[Corpus]) -> None:
    result = vlmc.cluster(languages)
    tree, nearest = result.hierarchy, dict(zip(result.names, result.nearest, strict=True))
    branches = {frozenset(result.names[k] for k in tree.members(len(tree) + m)): s for m, s in enumerate(tree.support)}
    for name, family in _FAMILIES.items():
        own = frozenset(family.intersection(result.names))
        found = f"a branch with support {branches[own]:.0%}" if own in branches else "no branch"
        print(f"{name}: {found}; {sum(nearest[each] in own for each in own)} of {len(own)} are nearest to their own.")


def sizes(label: str, corpora: list[Corpus]) -> None:
    """Samples of sentence-sized runs, against the whole."""
    whole, rng = vlmc.cluster(corpora, resamples=0).distances, np.random.default_rng(0)
    pairs = np.triu_indices(len(corpora), 1)
    for size in (1_000, 2_000, 5_000):
        samples = []
        for corpus in corpora:
            runs = corpus.symbols[: len(corpus) // 25 * 25].reshape(-1, 25)
            samples.append(Corpus.from_sequences(np.array(corpus.alphabet)[rng.permutation(runs)[: size // 25]]))
        ratios = vlmc.cluster(samples, resamples=0).distances[pairs] / whole[pairs]
        print(f"{label}, {size:,} symbols each: distances are {np.median(ratios):.2f} times those of the whole.")


def one_source() -> None:
    rng = np.random.default_rng(0)
    for parts in (1, 3, 10):
        firm = 0
        for _ in range(_NULL_RUNS):
            law = rng.dirichlet(np.full(12, 2.0))
            lengths = rng.integers(1_500, 9_000, 8) // parts
            firm += bool(vlmc.cluster([Corpus.from_sequences(rng.choice(12, (parts, n), p=law)) for n in lengths]).firm)
        print(f"Eight corpora of {parts} documents, from one source: a firm branch in {firm} of {_NULL_RUNS} runs.")


def speed() -> None:
    words = encode(speeches(), MANY_WORDS, name="addresses")
    symbols, rng = np.array(words.alphabet, object)[words.symbols], np.random.default_rng(0)
    del words
    for count in (200, 1_000):
        corpus = Corpus.from_sequences(
            [symbols[at : at + 5_000] for at in rng.integers(len(symbols) - 5_000, size=count)]
        )
        started = time.process_time()
        vlmc.cluster(corpus)
        peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
        print(f"{count:,} documents of 5,000 words: {time.process_time() - started:.1f} s; peak memory {peak:.0f} MB.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print(hardware())
    languages = split_corpus(vlmc.read(folder / "parallel-tags.csv", quiet=True), "language")
    families(languages)
    sizes("Languages by tags", languages)
    novels = split_corpus(vlmc.read(folder / "novels.csv", encoder=MANY_WORDS, quiet=True), "novel")
    print("Novels by words:", vlmc.cluster(novels).agreement("author"))
    sizes("Novels by words", novels)
    one_source()
    speed()


if __name__ == "__main__":
    main()
