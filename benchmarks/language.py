"""Held-out bits on letters, tags and words, beside Kneser–Ney; and how often known trees are found.

python -m benchmarks.language [DATA_FOLDER]
"""

import argparse
import math
import time
from collections import Counter, defaultdict
from dataclasses import replace
from pathlib import Path

import numpy as np

import vlmc_core as vlmc
from benchmarks.language_texts import texts
from tests.core.tree_sources import COMPLETE, INCOMPLETE, sparse_source
from vlmc_core.trees.scoring import BACKOFF

_DISCOUNTS = (0.6, 0.7, 0.8, 0.9, 0.95)
_METHODS = ("bic", "kt", "bct", "sparse")


def _grams(corpus: vlmc.Corpus, order: int) -> Counter[tuple[int, ...]]:
    grams: Counter[tuple[int, ...]] = Counter()
    for run in np.split(corpus.symbols, corpus.run_offsets[1:-1]):
        codes = [-1] * order + run.tolist()
        grams.update(zip(*(codes[shift:] for shift in range(order + 1)), strict=False))
    return grams


def kneser_ney(training: vlmc.Corpus, held: vlmc.Corpus, order: int) -> float:
    """Interpolated, with the discount that suits the held-out text best. It shares no code with the library."""
    tables, wanted = [_grams(training, order)], _grams(held, order)
    for _ in range(order):
        tables.insert(0, Counter(gram[1:] for gram in tables[0]))
    discounts = np.array(_DISCOUNTS)[:, None]
    chances = np.full((len(discounts), len(wanted)), 1 / len(training.alphabet))
    for level, table in enumerate(tables):
        pasts: defaultdict[tuple[int, ...], list[int]] = defaultdict(lambda: [0, 0])
        for gram, count in table.items():
            pasts[gram[:-1]][0] += count
            pasts[gram[:-1]][1] += 1
        seen, total, kinds = np.array([(table[gram[-level - 1 :]], *pasts[gram[-level - 1 : -1]]) for gram in wanted]).T
        mixed = (np.maximum(seen - discounts, 0) + discounts * kinds * chances) / np.maximum(total, 1)
        chances = np.where(total > 0, mixed, chances)
    return float((-np.log2(chances) @ list(wanted.values())).min()) / len(held)


def best_kneser_ney(training: vlmc.Corpus, held: vlmc.Corpus) -> tuple[float, int]:
    best, order = (math.inf, 0), 0
    while order <= best[1] + 1:
        best, order = min(best, (kneser_ney(training, held, order), order)), order + 1
    return best


def _print_row(*cells: object) -> None:
    print("|", " | ".join(f"{cell:.3f}" if isinstance(cell, float) else str(cell) for cell in cells), "|", flush=True)


def held_out(folder: Path) -> None:
    _print_row("text", "n", "BIC", "KT", "KT, backed off", "sparse", "Kneser–Ney (order)", "mixture (depth)", "seconds")
    for name, training, held in texts(folder):
        bic, kt, sparse = (vlmc.fit_tree(training, method) for method in ("bic", "kt", "sparse"))
        trees = (bic, kt, replace(kt, settings={**kt.settings, **BACKOFF}), sparse)
        started, mixture = time.process_time(), vlmc.fit_mixture(training)
        spent, (bits, order) = time.process_time() - started, best_kneser_ney(training, held)
        losses = [float(model.surprisal_bits(held).mean()) for model in (*trees, mixture)]
        mixed = f"{losses.pop():.3f} ({mixture.depth})"
        _print_row(name, f"{len(training):,}", *losses, f"{bits:.3f} ({order})", mixed, f"{spent:.1f}")


def known_trees(runs: int = 100) -> None:
    _print_row("symbols", "n", *_METHODS, "joint: a false difference", "joint: the one true difference alone")
    for n_symbols, length in ((30, 3_000), (30, 10_000), (30, 100_000), (100, 30_000)):
        found = np.zeros(len(_METHODS) + 2, int)
        for rng in np.random.default_rng(length).spawn(runs):
            source = sparse_source(n_symbols, rng)
            laws = source.probabilities.copy()
            laws[0, laws[0] > 0] = (0.8, 0.1, 0.1)
            sources = (source, source, replace(source, probabilities=laws))
            x, y, z = (vlmc.Corpus.from_sequences([each.simulate(length, rng)]) for each in sources)
            right = [set(vlmc.fit_tree(x, method, 4).contexts) == set(source.contexts) for method in _METHODS]
            alike, unlike = (vlmc.fit_joint([x, other], 4, method="sparse").specific for other in (y, z))
            found += [*right, bool(alike), unlike == source.contexts[:1]]
        _print_row(n_symbols, f"{length:,}", *found)


def false_memory(runs: int = 100) -> None:
    _print_row("independent symbols", "n", "sparse trees with memory", "mixtures with memory")
    for n_symbols, length in ((4, 1_000), (30, 3_000), (100, 3_000)):
        found, zipf = np.zeros(2, int), 1 / np.arange(1, n_symbols + 1)
        for rng in np.random.default_rng(n_symbols).spawn(runs):
            corpus = vlmc.Corpus.from_sequences([rng.choice(n_symbols, length, p=zipf / zipf.sum())])
            found += [vlmc.fit_tree(corpus, "sparse", 4).contexts != ((),), vlmc.fit_mixture(corpus).depth > 0]
        _print_row(n_symbols, f"{length:,}", *found)


def entropy_coverage() -> None:
    _print_row("source", "runs", "95% intervals that hold the entropy rate", "runs with a warning")
    sparse = sparse_source(10, np.random.default_rng(0))
    for name, source, runs in (("complete", COMPLETE, 100), ("incomplete", INCOMPLETE, 20), ("sparse", sparse, 20)):
        found = np.zeros(2, int)
        for seed in range(runs):
            rate = vlmc.fit_bayesian(vlmc.Corpus.from_sequences([source.simulate(2_000, seed)]), 4).entropy_rate(100)
            found += [rate.interval[0] <= source.entropy_rate_bits() <= rate.interval[1], bool(rate.warnings)]
        _print_row(name, runs, *found)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, nargs="?", help="holds the texts; without it, simulations run instead")
    if (folder := parser.parse_args().folder) is not None:
        return held_out(folder)
    known_trees()
    entropy_coverage()
    return false_memory()


if __name__ == "__main__":
    main()
