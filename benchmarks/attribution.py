"""How well `classify` attributes, abstains and finds splices, and how long it takes.

python -m benchmarks.attribution FOLDER  # with federalist.csv (author, text) and novels.csv (author, novel, text)
"""

import argparse
import resource
import time
from collections.abc import Sequence
from itertools import combinations
from pathlib import Path
from typing import Any

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import hardware
from vlmc_core.attribution.result import Classification
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.alignment import MANY_WORDS
from vlmc_core.reading.grouping import split_corpus

_ENCODERS = (MANY_WORDS, {"as": "letters"})
_NULL_RUNS = 200


def by_author(path: Path, encoder: Any) -> dict[str, Corpus]:
    return {part.name: part for part in split_corpus(vlmc.read(path, encoder=encoder, quiet=True), "author")}


def report(label: str, result: Classification) -> None:
    scores = "; ".join(f"{row['method']} {row['right']} ({row['features']})" for row in result.methods())
    print(f"{label}, of {len(result.origins)}: {scores}. Wrong abstentions: {result.abstentions}.")


def strangers(corpora: Sequence[Corpus], unit: str | None) -> None:
    """Each author in turn is left out of the candidates."""
    named = [vlmc.classify([c for c in corpora if c is not own], own, unit=unit).verdicts.resembles for own in corpora]
    each = ", ".join(f"{c.name} {own.count(None)}/{len(own)}" for c, own in zip(corpora, named, strict=True))
    print(f"  Strangers refused: {sum(own.count(None) for own in named)} of {sum(map(len, named))} ({each}).")


def splices(corpora: Sequence[Corpus]) -> None:
    """For each two authors, their first novels are kept back, and a piece of one goes between two of the other."""
    first = [[d.metadata["novel"] == c.documents[0].metadata["novel"] for d in c.documents] for c in corpora]
    kept = [corpus.select(np.flatnonzero(own)) for corpus, own in zip(corpora, first, strict=True)]
    rest = [corpus.select(np.flatnonzero(~np.array(own))) for corpus, own in zip(corpora, first, strict=True)]
    rows = []
    for pair in combinations(range(len(corpora)), 2):
        result = vlmc.classify([rest[k] if k in pair else corpus for k, corpus in enumerate(corpora)], unit="novel")
        for host, guest in (pair, pair[::-1]):
            parts = [kept[host].sequence(0), kept[guest].sequence(2), kept[host].sequence(1)]
            truth = np.repeat([host, guest, host], [len(part) for part in parts])
            spliced, plain = _along(result, parts), _along(result, [parts[0], kept[host].sequence(2), parts[2]])
            found = (spliced[:, truth == guest] == guest).mean(axis=1) > 0.5
            invented = ((plain >= 0) & (plain != host)).any(axis=1)
            wrong = ((spliced >= 0) & (spliced != truth)).mean(axis=1)
            rows.append([found, (spliced == truth).mean(axis=1), wrong, invented])
    for kind, (found, right, wrong, invented) in zip(("any", "clear"), np.mean(rows, axis=0).T, strict=True):
        print(
            f"  By {kind} stretches, {found:.0%} of {len(rows)} splices go mostly to the guest; {right:.0%} of the "
            f"text is right and {wrong:.0%} wrong; {invented:.0%} of unspliced texts show another author."
        )


def _along(result: Classification, parts: list[list[str]]) -> Any:
    """Each symbol's candidate, or -1: by any stretch, and by the clear ones."""
    text = Corpus.from_sequences([[symbol for part in parts for symbol in part]])
    named = np.full((2, len(text)), -1)
    for first, end, own, clear in result.with_unknown(text).rolling().stretches:
        named[: 1 + clear, first:end] = -1 if own is None else own
    return named


def one_source() -> None:
    """Two corpora of 100 and 8 documents from one source: nothing should be named, and neither be favoured."""
    rng, rows = np.random.default_rng(0), []
    for _ in range(_NULL_RUNS):
        law = rng.dirichlet(np.full(8, 5.0))
        large, small, new = (Corpus.from_sequences(rng.choice(8, (n, 500), p=law)) for n in (100, 8, 50))
        verdicts = vlmc.classify([large, small], new, depth=2).verdicts
        rows.append((verdicts.informative, verdicts.closest.mean()))
    told, to_small = np.mean(rows, axis=0)
    print(f"One source: told apart in {told:.1%} of {_NULL_RUNS} runs; {to_small:.0%} are nearest the small corpus.")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    print(hardware())
    for encoder in _ENCODERS:
        papers = by_author(folder / "federalist.csv", encoder)
        candidates = [papers[name] for name in ("Hamilton", "Madison", "Jay")]
        result = vlmc.classify(candidates, papers["Disputed"])
        report(f"Federalist by {encoder['as']}", result)
        print(f"  Disputed: {result.verdicts.summary()} Nearest Madison: {(result.verdicts.closest == 1).sum()}.")
        strangers(candidates, None)
        novelists = list(by_author(folder / "novels.csv", encoder).values())
        started = time.process_time()
        result = vlmc.classify(novelists, unit="novel")
        report(f"Novels by {encoder['as']}, in {time.process_time() - started:.1f} s", result)
        others = [np.trace(vlmc.classify(novelists, unit="novel", seed=seed).confusion) for seed in range(1, 6)]
        print(f"  With five other seeds: {min(others)} to {max(others)}.")
        strangers(novelists, "novel")
        splices(novelists)
    one_source()
    print(f"Peak memory: {resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024:.0f} MB")


if __name__ == "__main__":
    main()
