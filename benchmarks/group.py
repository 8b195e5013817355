"""Group trees: `python -m benchmarks.group` times the fit; `coverage`, `effect` and `lesson` check its claims."""

import sys
from functools import partial
from typing import Any

import numpy as np

from benchmarks.samples import sequence
from benchmarks.timing import best_seconds, hardware
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.dynamic_choice import dynamic_effect
from vlmc_core.group.fit import fit_group
from vlmc_core.group.paper.sources import ORDER_THREE_NODES, SHOPPERS_EFFECT, order_three_groups, shoppers
from vlmc_core.lessons.groups import TRUE_NODES, pooling

_LENGTH, _DEPTH, _RUNS, _EFFECT_RUNS, _LESSON_RUNS = 10_000, 12, 200, 400, 50


def _groups(n_symbols: int, n_groups: int) -> list[Corpus]:
    return [Corpus.from_sequences([row]) for row in sequence(n_symbols, n_groups * _LENGTH).reshape(n_groups, -1)]


def speed() -> None:
    print(f"{hardware()}\nGroups of {_LENGTH:,} symbols at depth {_DEPTH}.")
    print("symbols  groups  scale given  scale chosen  ms a group")
    for n_symbols, n_groups in [(2, 100), (27, 100), (5, 10), (5, 100), (5, 300), (5, 1_000)]:
        fit = partial(fit_group, _groups(n_symbols, n_groups), _DEPTH)
        given, chosen = best_seconds(partial(fit, scale=1), 1), best_seconds(fit, 1)
        print(f"{n_symbols:7}  {n_groups:6}  {given:9.2f} s  {chosen:10.2f} s  {1e3 * chosen / n_groups:10.1f}")


def coverage() -> None:
    print(f"Shares of {_RUNS} runs. With its own settings, the theorem promises 95% or more for 'inside'.")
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


def effect() -> None:
    print(f"The 95% interval of the shoppers' average effect, {SHOPPERS_EFFECT:.3f}, over {_EFFECT_RUNS} runs:")
    for n_agents, length in [(50, 200), (300, 200), (50, 1_500), (5, 1_500), (300, 50)]:
        # The tree does not enter the effect, so the quickest fit will do.
        models = (fit_group(shoppers(n_agents, length, seed), 1, scale=1) for seed in range(_EFFECT_RUNS))
        effects = [dynamic_effect(model, "A", "AA", "BB") for model in models]
        covered = np.mean([own.interval[0] <= SHOPPERS_EFFECT <= own.interval[1] for own in effects])
        average = np.mean([own.average for own in effects])
        uncorrected = np.mean([own.average - own.corrections.mean() for own in effects])
        print(f"{n_agents} × {length:,}: covers {covered:.1%}; mean {average:.3f}, uncorrected {uncorrected:.3f}")


def lesson() -> None:
    print(f"Lesson 5, over {_LESSON_RUNS} seeds: the group tree's mistakes against a typical group's.")
    for n_groups, length in [(5, 100), (35, 100), (35, 150)]:
        found = [pooling(n_groups, length, seed) for seed in range(1, _LESSON_RUNS + 1)]
        together, alone = np.array([[len(t ^ TRUE_NODES) for t in (f.together, f.typical_alone)] for f in found]).T
        counts = f"fewer {sum(together < alone)}, more {sum(together > alone)}, none {sum(together == 0)}"
        print(f"{n_groups} × {length}: {counts}")


if __name__ == "__main__":
    {"": speed, "coverage": coverage, "effect": effect, "lesson": lesson}["".join(sys.argv[1:])]()
