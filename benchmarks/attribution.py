"""How well `classify` chooses among candidates, what it notices, and how long it takes.

python -m benchmarks.attribution FOLDER  # with federalist.csv, novels.csv and german-novels.csv

`benchmarks.evidence` measures the likelihood ratios and the answers.
"""

import argparse
import resource
import time
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import hardware
from vlmc_core.attribution.authors import signs_of_one_work
from vlmc_core.attribution.result import Classification
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.reading.grouping import split_corpus

_NULL_RUNS = 100


def by_author(path: Path, encoder: Any) -> dict[str, Corpus]:
    return {part.name: part for part in split_corpus(vlmc.read(path, encoder=encoder, quiet=True), "author")}


def report(label: str, result: Classification) -> None:
    scores = "; ".join(f"{row['method']} {row['right']} ({row['features']})" for row in result.methods())
    print(f"{label}, of {len(result.origins)}: {scores}. {result.naming()}")


def one_work(corpora: Sequence[Corpus], field: str) -> None:
    """With no field that names the work, each author has all their works, and then only the first."""

    def unnamed(corpus: Corpus, first_only: bool) -> Corpus:
        works = np.array([each.metadata[field] for each in corpus.documents])
        part = corpus.select((works == works[0]) | (not first_only))
        return replace(part, documents=tuple(replace(each, metadata={}) for each in part.documents))

    several, one = (sum(map(bool, signs_of_one_work([unnamed(c, only) for c in corpora]))) for only in (False, True))
    print(f"  Of {len(corpora)} authors, {one} are noticed with one work, and {several} wrongly with several.")


def many_candidates(count: int = 1_000) -> None:
    """Each has four texts of 500 symbols, from a source of its own."""
    rng = np.random.default_rng(0)
    laws = rng.dirichlet(np.full(200, 2.0), count)
    known = [Corpus.from_sequences(rng.choice(200, (4, 500), p=law), name=str(k)) for k, law in enumerate(laws)]
    started = time.process_time()
    result = vlmc.classify(known, Corpus.from_sequences([rng.choice(200, 500, p=laws[7])]))
    print(f"{count:,} candidates, in {time.process_time() - started:.0f} s: {result.summary()}")


def one_source() -> None:
    """Two corpora of 100 and 8 documents from one source: nothing should be named, and neither be favoured."""
    rng, rows = np.random.default_rng(0), []
    for _ in range(_NULL_RUNS):
        law = rng.dirichlet(np.full(8, 5.0))
        large, small, new = (Corpus.from_sequences(rng.choice(8, (n, 500), p=law)) for n in (100, 8, 50))
        verdicts = vlmc.classify([large, small], new, depth=2).verdicts
        rows.append((verdicts.informative, verdicts.closest.mean(), verdicts.weighed.leads.mean()))
    told, to_small, strong = np.mean(rows, axis=0)
    print(f"One source: told apart in {told:.1%} of {_NULL_RUNS} runs; {to_small:.0%} are nearest the small corpus.")
    print(f"  {strong:.1%} of the new texts get a ratio of 10 or more.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print(hardware())
    papers = by_author(folder / "federalist.csv", MANY_WORDS)
    result = vlmc.classify([papers[name] for name in ("Hamilton", "Madison", "Jay")], papers["Disputed"])
    report("Federalist", result)
    print(f"  Disputed: {result.verdicts.summary()} Nearest Madison: {(result.verdicts.closest == 1).sum()}.")
    british, german = ("novels.csv", "novel", 5), ("german-novels.csv", "title", "fold")
    for (name, work, folds), level in ((british, MANY_WORDS), (german, MANY_WORDS), (german, {"as": "letters"})):
        novelists, started = list(by_author(folder / name, level).values()), time.process_time()
        result = vlmc.classify(novelists, unit=work, folds=folds)
        result.tallied()
        report(f"{name} by {level['as']}, in {time.process_time() - started:.1f} s", result)
        one_work(novelists, work)
    many_candidates()
    one_source()
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
