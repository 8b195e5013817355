"""Lesson 4, second part: two halves of one corpus, and three ways to ask whether they differ."""

from functools import partial

import numpy as np

from vlmc_core.comparison.halves import HalvesCheck, check_halves
from vlmc_core.comparison.permutation import LEVEL, PERMUTATIONS, PermutationTest
from vlmc_core.replication import Progress, replicate
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.study.sources import varied_corpus

SPREADS = (0.0, 0.02, 0.04, 0.06, 0.1)
DOCUMENTS, LENGTH, DEPTH, REPLICATIONS = 20, 1_000, 3, 100
WAYS = ("Separate trees", "Joint tree", "Permutation test")
_CHANCES = (0.2, 0.35, 0.52, 0.48)


def one_sample(spread: float, seed: int, permutations: int = PERMUTATIONS) -> HalvesCheck:
    """New documents, each with laws of its own around one source's, split at random into halves."""
    corpus = varied_corpus(
        renewal_source(_CHANCES), [LENGTH] * DOCUMENTS, np.random.default_rng([seed, 1]), spread=spread
    )
    return check_halves(corpus, DEPTH, seed=seed, permutations=permutations)


def permutation_test_of(check: HalvesCheck) -> PermutationTest:
    assert check.comparison.evidence is not None
    return check.comparison.evidence.test


def alarms(check: HalvesCheck) -> tuple[bool, bool, bool]:
    """Whether each of `WAYS` reports a difference."""
    return bool(check.unmatched), bool(check.comparison.model.specific), permutation_test_of(check).p_value <= LEVEL


def false_alarms(spread: float, *, progress: Progress | None = None) -> dict[str, float]:
    """For each of `WAYS`, the share of random splits in which it reports a difference."""
    alarms = replicate(partial(_alarms_in_a_sample, spread), REPLICATIONS, seed=1, progress=progress)
    return dict(zip(WAYS, np.mean(alarms, axis=0).tolist(), strict=True))


def _alarms_in_a_sample(spread: float, rng: np.random.Generator) -> tuple[bool, bool, bool]:
    return alarms(one_sample(spread, int(rng.integers(2**31)), permutations=99))
