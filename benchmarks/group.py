"""Group trees: `python -m benchmarks.group` times the fit; add `coverage` to check its statistical claims."""

import sys
from functools import partial
from typing import Any

import numpy as np

from benchmarks.samples import sequence
from benchmarks.timing import best_seconds, hardware
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.dynamic_choice import dynamic_effect
from vlmc_core.group.fit import fit_group
from vlmc_core.group.paper.examples import SHOPPERS_EFFECT, shoppers
from vlmc_core.group.paper.sources import ORDER_THREE_NODES, order_three_groups

_LENGTH, _DEPTH, _RUNS = 10_000, 12, 200


def _groups(n_symbols: int, n_groups: int) -> list[Corpus]:
    return [Corpus.from_sequences([row]) for row in sequence(n_symbols, n_groups * _LENGTH).reshape(n_groups, -1)]


def speed() -> None:
    print(f"{hardware()}\nGroups of {_LENGTH:,} symbols at depth {_DEPTH}.")
    print("Target: about 2 s or less for 100 groups, and about the same time for each group at any number.")
    print("symbols  groups  scale given  scale chosen  ms a group")
    for n_symbols, n_groups in [(2, 100), (27, 100), (5, 10), (5, 100), (5, 300), (5, 1_000)]:
        fit = partial(fit_group, _groups(n_symbols, n_groups), _DEPTH)
        given, chosen = best_seconds(partial(fit, scale=1), 1), best_seconds(fit, 1)
        print(f"{n_symbols:7}  {n_groups:6}  {given:9.2f} s  {chosen:10.2f} s  {1e3 * chosen / n_groups:10.1f}")


def coverage() -> None:
    print(f"Shares of {_RUNS} runs. With the theorem's settings, the target for 'inside' is 95% or more.")
    designs: list[tuple[int, int, dict[str, Any]]] = [
        (5, 20_000, {"scale": 1, "radius": 1, "norms": (1, 1)}),
        (5, 20_000, {"scale": 1, "radius": "variance", "metric": "l1", "norms": (np.inf, np.inf)}),
        (130, 5_000, {"scale": 1}),
        *((n_groups, 300, {}) for n_groups in (1, 10, 30)),
    ]
    for n_groups, length, options in designs:
        trees = [set(fit_group(order_three_groups(n_groups, length, s), 8, **options).contexts) for s in range(_RUNS)]
        inside = np.mean([tree <= set(ORDER_THREE_NODES) for tree in trees])
        exact = np.mean([tree == set(ORDER_THREE_NODES) for tree in trees])
        found = np.mean([len(tree.intersection(ORDER_THREE_NODES)) for tree in trees])
        print(f"{n_groups} × {length:,} {options}: inside {inside:.1%}, exact {exact:.1%}, {found:.1f} of 15 nodes")
    print("The 95% interval of the shoppers' average effect:")
    designs = [(50, 1_500, {}), (5, 1_500, {}), (50, 200, {}), (50, 200, {"depth": 2, "scale": 0})]
    for n_agents, length, options in designs:
        models = (fit_group(shoppers(n_agents, length, seed), **options) for seed in range(_RUNS))
        effects = [dynamic_effect(model, "A", "AA", "BB") for model in models]
        covered = np.mean([effect.interval[0] <= SHOPPERS_EFFECT <= effect.interval[1] for effect in effects])
        average = np.mean([effect.average for effect in effects])
        print(f"{n_agents} × {length:,} {options}: covers {covered:.1%}; mean {average:.3f} for {SHOPPERS_EFFECT:.3f}")


if __name__ == "__main__":
    coverage() if sys.argv[1:] == ["coverage"] else speed()
