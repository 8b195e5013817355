"""The part of a comparison that no penalty affects: the test, its table and its warnings."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass

from vlmc_core.comparison.advice import design_warnings
from vlmc_core.comparison.differences import Differences, rank_differences
from vlmc_core.comparison.permutation import PermutationTest, permutation_test
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.transitions import count_transitions
from vlmc_core.replication import Progress


@dataclass(frozen=True, eq=False)
class Evidence:
    test: PermutationTest
    differences: Differences
    warnings: tuple[str, ...]


def weigh_evidence(
    corpora: Sequence[Corpus],
    depth: int,
    *,
    permutations: int,
    seed: int,
    start: str = "drop",
    blocks: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Evidence:
    transitions = count_transitions(corpora, depth, start=start, blocks=blocks)
    test = permutation_test(transitions, permutations, seed=seed, executor=executor, progress=progress)
    return Evidence(test, rank_differences(test, seed=seed), design_warnings(transitions))
