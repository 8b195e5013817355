"""What tells two sets of leaves apart. The data chose the sets, so this describes, and tests nothing."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.gloss import Gloss
from vlmc_core.passages.rates import rate_finding, varied
from vlmc_core.similarity.distance import root
from vlmc_core.similarity.tallies import Tallies

_RANKED = 50


@dataclass(frozen=True, eq=False)
class Contrast:
    tallies: Tallies
    leaves: Sequence[Corpus]
    sides: tuple[list[int], list[int]]
    names: tuple[str, str]

    @cached_property
    def corpora(self) -> list[Corpus]:
        pairs = zip(self.sides, self.names, strict=True)
        return [Corpus.merge([self.leaves[leaf] for leaf in side], name=name) for side, name in pairs]

    @cached_property
    def gloss(self) -> Gloss:
        return Gloss.of(self.corpora)

    @cached_property
    def rates(self) -> Floats:
        """(2, n_transitions) the mean over each side's leaves, so that a long one counts no more than a short one."""
        tallies, rates = self.tallies, np.zeros((2, len(self.tallies.depth)))
        totals = tallies.sizes.sum(axis=1)
        for own, side in zip(rates, self.sides, strict=True):
            for depth in range(totals.shape[1]):
                at = tallies.depth == depth
                own[at] = ((1 / totals[side, depth] / len(side)) @ tallies.by_corpus[side])[at]
        return rates

    def findings(self, most: int = 3) -> list[Finding]:
        """The transitions that add most to the distance between the two sides."""
        gaps = np.abs(root(self.rates[0]) - root(self.rates[1]))
        ranked = [index for index in np.argsort(-gaps, kind="stable")[:_RANKED].tolist() if gaps[index] > 0]
        transitions, places = [self.tallies.transition(index) for index in ranked], [f"in {n}" for n in self.names]
        return [
            rate_finding(self.gloss, transitions[place], self.rates[:, ranked[place]].tolist(), places)
            for place in varied(transitions, most)
        ]
