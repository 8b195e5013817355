"""How often the test of synonyms errs: `python -m benchmarks.synonyms`. The pasts are a and b."""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.minimal.synonymy import synonyms
from vlmc_core.study.sources import corpus_of_codes

_RUNS = 400
_ALPHABET = ("a", "b", "c")
_USUAL = np.array([0.3, 0.3, 0.4])


class Source(NamedTuple):
    authors: int
    documents: int  # of each
    length: int
    taste: float = 0  # how far an author's law strays, after every past alike
    quirk: float = 0  # how far their gap between a and b does, either way
    gap: float = 0  # in the chance of c, for all


def draw(source: Source, rng: np.random.Generator) -> Corpus:
    laws = np.tile(_USUAL, (source.authors, 3, 1))
    laws += rng.uniform(-source.taste, source.taste, (source.authors, 1, 1)) * np.array([1, -1, 0])
    gaps = source.gap + rng.uniform(-source.quirk, source.quirk, (source.authors, 1))
    laws[:, 0] += gaps * np.array([-0.5, -0.5, 1])
    author = np.repeat(np.arange(source.authors), source.documents)
    uniforms = rng.random((source.length, len(author), 1, 1))
    moves = (uniforms > laws.cumsum(axis=2)[author, :, :2]).sum(axis=3)
    codes, rows = np.full((source.length + 1, len(author)), 2), np.arange(len(author))
    for time, move in enumerate(moves):
        codes[time + 1] = move[rows, codes[time]]
    documents = tuple(Document(str(row), metadata={"author": f"author {own}"}) for row, own in enumerate(author))
    return replace(corpus_of_codes(list(codes[1:].T), _ALPHABET, "simulated"), documents=documents)


def main() -> None:
    print(f"Shares of {_RUNS} runs.")
    for source, unit in [
        (Source(1, 1, 2_000), "document"),
        (Source(1, 20, 1_000), "document"),
        (Source(1, 400, 12), "document"),
        (Source(20, 1, 1_000, taste=0.25), "document"),
        (Source(400, 1, 12, taste=0.25), "document"),
        (Source(10, 6, 500, quirk=0.2), "author"),
        (Source(10, 6, 500, quirk=0.2), "document"),
        (Source(1, 20, 1_000, gap=0.0501), "document"),
        (Source(10, 6, 500, quirk=0.2, gap=0.0501), "author"),
    ]:
        found = [synonyms(draw(source, np.random.default_rng(s)), ["a", "b"], unit=unit) for s in range(_RUNS)]
        verdicts = {name: f"{n / _RUNS:.1%}" for name, n in sorted(Counter(test.verdict for test in found).items())}
        held = np.mean([test.bound >= 100 * source.gap for test in found])
        print(f"{source}, by {unit}: {verdicts}; the bound holds in {held:.1%}", flush=True)


if __name__ == "__main__":
    main()
