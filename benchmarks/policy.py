"""Coverage of a policy's intervals, on the simulated machine: `python -m benchmarks.policy`."""

from itertools import product

import numpy as np

from vlmc_core.group.certainty import policy_certainty
from vlmc_core.group.dynamic_programming import best_policy
from vlmc_core.group.paper.sources import MACHINE_PAYOFFS, MACHINE_STATES, machine_actions, machine_log
from vlmc_core.trees.nodes import longest_suffix

_RUNS, _DISCOUNT, _RESAMPLES = 100, 0.9, 200


def judge(length: int, seed: int, resamples: int = _RESAMPLES) -> tuple[float, float, bool]:
    """Over all pairs of days: the share whose value is covered, the share called clear, and if any wrongly so."""
    truth = best_policy(machine_actions(), MACHINE_PAYOFFS, _DISCOUNT)
    found = policy_certainty(machine_log(length, seed), MACHINE_PAYOFFS, _DISCOUNT, resamples=resamples, seed=seed)
    row_of = {history: row for row, history in enumerate(found.policy.lasting)}
    covered, clear, wrong = [], [], False
    for days in product(MACHINE_STATES, repeat=2):
        past = ("good",) * 20 + days
        row = row_of[longest_suffix(past, found.policy.index)]
        covered.append(found.intervals[row, 0] <= truth.value(past) <= found.intervals[row, 1])
        clear.append(found.clear[row])
        wrong |= bool(found.clear[row]) and found.policy.action(past) != truth.action(past)
    return float(np.mean(covered)), float(np.mean(clear)), wrong


if __name__ == "__main__":
    print(f"{_RUNS} logs a row, at a discount of {_DISCOUNT}.")
    for steps in (300, 1_000, 5_000, 20_000):
        held, sure, misled = np.mean([judge(steps, run) for run in range(_RUNS)], axis=0)
        print(
            f"{steps:,} steps: covered {held:.1%}, clear {sure:.1%}, logs with a wrong clear action {misled:.0%}",
            flush=True,
        )
