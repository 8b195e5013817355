"""Lesson 4: when fitting two corpora together helps, and why two halves of one corpus seem to differ."""

import math
from dataclasses import replace
from functools import cache
from typing import NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.joint.fit import fit_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.joint.paper.trials import Pair, joint_leaves
from vlmc_core.replication import Progress, generator, replicate
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.study.sources import divergence_rate

GAPS = (0.0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.13, 0.16, 0.2, 0.25, 0.3)
LENGTH, DEPTH, RUNS = 1_000, 2, 100
_CHANCES = (0.3, 0.15, 0.6)


@cache
def shifted_pair(gap: float) -> Pair:
    """One tree. At each context, Y's chance of a 1 is X's plus the gap."""
    x, y = renewal_source(_CHANCES), renewal_source(tuple(chance + gap for chance in _CHANCES))
    return Pair((replace(x, name="X"), replace(y, name="Y")), (LENGTH, LENGTH))


class SharingCurve(NamedTuple):
    """For each of `GAPS`, the mean divergence rate of the two fits, in bits for 1,000 symbols."""

    apart: list[float]
    together: list[float]
    merging: list[int]  # how many pairs share a law at some context


def sharing_curve(*, progress: Progress | None = None) -> SharingCurve:
    apart, together, merging = np.sum(replicate(_losses, RUNS, seed=1, progress=progress), axis=0).T
    to_mean_bits = 1000 / math.log(2) / RUNS
    return SharingCurve(
        (to_mean_bits * apart).tolist(), (to_mean_bits * together).tolist(), merging.astype(int).tolist()
    )


def _losses(rng: np.random.Generator) -> list[tuple[float, float, bool]]:
    """Every gap gets the same random numbers, which makes the curves smooth."""
    seed, losses = int(rng.integers(2**63)), []
    for gap in GAPS:
        pair = shifted_pair(gap)
        corpora = pair.sample(generator(seed))
        joint = fit_joint(corpora, DEPTH, complete=True)
        alone = [joint_leaves(fit_joint([corpus], DEPTH, complete=True)) for corpus in corpora]
        fits = (alone, [joint_leaves(joint, corpus) for corpus in (0, 1)])
        apart, together = (sum(map(divergence_rate, pair.sources, leaves)) / 2 for leaves in fits)
        losses.append((apart, together, bool(joint.shared)))
    return losses


class Sharing(NamedTuple):
    model: JointModel
    context: Context  # the commonest of those that both corpora have
    loss: float  # in log-likelihood, of one law in place of two there
    saving: float  # in penalty


def sharing(gap: float, seed: int) -> Sharing:
    """The joint tree of one pair of samples, and the sum that decides one of its contexts."""
    model = fit_joint(shifted_pair(gap).sample(generator(seed)), DEPTH)
    in_both = set(joint_leaves(model, 0)) & set(joint_leaves(model, 1))
    leaf = max(model.leaves, key=lambda leaf: (leaf.context in in_both, leaf.counts_by_corpus.sum()))
    counts = np.vstack([leaf.counts_by_corpus, leaf.counts_by_corpus.sum(axis=0)])
    x, y, pooled = log_likelihood(counts).tolist()
    return Sharing(model, leaf.context, max(x + y - pooled, 0.0), model.penalty * math.log(LENGTH / 2))
