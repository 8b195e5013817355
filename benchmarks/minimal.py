"""Greedy merging of 3,000 states, against SciPy's complete linkage of as many points. Both include their distances."""

from collections.abc import Iterator
from contextlib import suppress
from functools import partial

import numpy as np
from scipy.cluster.hierarchy import linkage

from benchmarks.samples import sequence
from benchmarks.timing import best_seconds, hardware
from vlmc_core import Corpus, InputError
from vlmc_core.arrays import Integers, laws_of
from vlmc_core.counting.count import count_contexts
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.minimal.merging import merge_states

STATES = 3_000


def cases() -> Iterator[tuple[str, Integers]]:
    """The counts of 3,000 observed pasts."""
    rng = np.random.default_rng(0)
    for n_symbols, depth, length in ((2, 12, 10**6), (5, 6, 10**5), (5, 5, 10**7), (27, 3, 10**6), (15, 3, 10**8)):
        tree = count_contexts([Corpus.from_sequences([sequence(n_symbols, length)])], depth)
        states = rng.choice(np.flatnonzero(tree.depth == depth), STATES, replace=False)
        yield f"{n_symbols} symbols, order {depth}, n = {length:,}", tree.counts(states)


def refuse(corpus: Corpus) -> None:
    with suppress(InputError):
        fit_minimal(corpus, 20, states="all")
        raise AssertionError("There were few enough states to merge.")


def main() -> None:
    print(hardware(), end="\n\n")
    print(f"| {STATES:,} states | greedy | SciPy | ratio |", "| --- " * 4 + "|", sep="\n")
    for name, counts in cases():
        ours = best_seconds(partial(merge_states, counts, int(counts.sum()), "greedy"), 3)
        theirs = best_seconds(partial(linkage, laws_of(counts), "complete"), 3)
        print(f"| {name} | {ours:.2f} s | {theirs:.2f} s | {ours / theirs:.1f} |", flush=True)
    refusal = best_seconds(partial(refuse, Corpus.from_sequences([sequence(5, 10**7)])), 3)
    print(f"\nRefusing all the pasts of depth 20 in 10,000,000 symbols takes {refusal * 1e3:.0f} ms.")


if __name__ == "__main__":
    main()
