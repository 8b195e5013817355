"""How often each estimator finds a known tree, and how often the bootstrap's intervals cover the truth."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from tests.core.tree_sources import COMPLETE, INCOMPLETE, RENEWAL
from vlmc_core import Corpus
from vlmc_core.single.bootstrap import bootstrap_tree
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.online import OnlineTree
from vlmc_core.trees.automaton import simulate_codes, simulated_corpus
from vlmc_core.trees.model import TreeModel

RUNS = 100
LENGTHS = (300, 3_000, 30_000)
SOURCES = {"complete": (COMPLETE, 99), "incomplete": (INCOMPLETE, 99), "renewal, to level 3": (RENEWAL, 3)}
ESTIMATORS: dict[str, Callable[[Corpus], Any]] = {
    "BIC": fit_tree,
    "KT": partial(fit_tree, method="kt"),
    "KT, `frequent=0.4`": partial(fit_tree, method="kt", frequent=0.4),
    "Context": partial(fit_tree, method="context"),
    "Context, `significance=0.05`": partial(fit_tree, method="context", significance=0.05),
    "Bayesian": partial(fit_tree, method="bct"),
    "On-line BIC": lambda corpus: OnlineTree(corpus.alphabet).feed(corpus),
    "Cross-validation": partial(fit_tree, choose="cv"),
    "Smallest maximizer": partial(fit_tree, choose="smc"),
}


def recovered(estimator: Callable[[Corpus], Any], source: TreeModel, level: int, length: int) -> int:
    truth = {context[-level:] for context in source.contexts}
    fits = (estimator(simulated_corpus(source, length, seed)) for seed in range(RUNS))
    return sum({context[-level:] for context in fit.contexts} == truth for fit in fits)


def coverage(documents: int, length: int) -> float:
    """Over the probabilities of the true contexts that were found."""
    covered = []
    for seed in range(2 * RUNS):
        rng = np.random.default_rng(seed)
        corpus = Corpus.from_sequences([simulate_codes(COMPLETE, length, rng) for _ in range(documents)])
        result = bootstrap_tree(corpus, model := fit_tree(corpus, depth=4), seed=rng)
        for row, symbol, (low, high) in zip(result.row, result.symbol, result.intervals, strict=True):
            if model.contexts[row] in COMPLETE.contexts:
                covered.append(low <= COMPLETE.predict(model.contexts[row])[model.alphabet[symbol]] <= high)
    return float(np.mean(covered))


def main() -> None:
    print(f"Runs of {RUNS} that give the true tree, at n = {', '.join(f'{length:,}' for length in LENGTHS)}\n")
    print("| estimator |", " | ".join(SOURCES), "|\n" + "| --- " * 4 + "|")
    for name, estimator in ESTIMATORS.items():
        cells = (", ".join(str(recovered(estimator, *source, n)) for n in LENGTHS) for source in SOURCES.values())
        print(f"| {name} |", " | ".join(cells), "|", flush=True)
    for documents, length in ((1, 8_000), (20, 400), (100, 80)):
        print(f"95% intervals, {documents} × {length:,} symbols: {coverage(documents, length):.1%} cover the truth")


if __name__ == "__main__":
    main()
