"""Seeds, progress and executors for work made of independent replications."""

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from functools import partial
from typing import TypeVar

import numpy as np

from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_REPLICATIONS

Item = TypeVar("Item")
Outcome = TypeVar("Outcome")

Progress = Callable[[float], None]
"""Called with the share of the work that is done. It cancels the work by raising `Cancelled`."""

Seed = int | np.random.Generator | None

_BATCHES = 50


def generator(seed: Seed) -> np.random.Generator:
    if seed is None or isinstance(seed, np.random.Generator):
        return np.random.default_rng(seed)
    return np.random.default_rng(whole_number("seed", seed, 0, 2**63 - 1))


def stage(progress: Progress | None, index: int, stages: int) -> Progress | None:
    """The callback for one of several equal stages of a larger work."""
    return None if progress is None else lambda done: progress((index + done) / stages)


def run_all(
    task: Callable[[Item], Outcome],
    items: Sequence[Item],
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Outcome]:
    """`task` on each item, in order. For a process pool or a cluster, `task` must be picklable."""
    futures = [] if executor is None else [executor.submit(task, item) for item in items]
    outcomes: list[Outcome] = []
    try:
        for outcome in map(task, items) if executor is None else (future.result() for future in futures):
            outcomes.append(outcome)
            if progress is not None:
                progress(len(outcomes) / len(items))
    finally:
        for future in futures[len(outcomes) :]:
            future.cancel()
    return outcomes


def replicate(
    task: Callable[[np.random.Generator], Outcome],
    replications: int,
    *,
    seed: Seed,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> list[Outcome]:
    """Run `task` many times. Each run's random numbers depend on the seed and its index, never on the executor."""
    whole_number("number of replications", replications, 1, MAX_REPLICATIONS)
    entropy = int(generator(seed).integers(2**63))
    size = -(-replications // _BATCHES)
    batches = [range(first, min(first + size, replications)) for first in range(0, replications, size)]
    done = run_all(partial(_run_batch, task, entropy), batches, executor=executor, progress=progress)
    return [outcome for batch in done for outcome in batch]


def _run_batch(task: Callable[[np.random.Generator], Outcome], entropy: int, indices: range) -> list[Outcome]:
    return [task(np.random.default_rng([entropy, index])) for index in indices]
