"""The sanity check: compare a corpus with itself, where any difference is chance."""

from dataclasses import dataclass
from typing import Any

from vlmc_core.comparison.run import Comparison, compare
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, Design
from vlmc_core.design.folds import random_halves
from vlmc_core.joint.fit import fit_separately
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import plural


@dataclass(frozen=True, eq=False)
class HalvesCheck:
    """Three ways to look for a difference between two halves of one corpus."""

    comparison: Comparison  # the joint tree and the test
    separate: tuple[TreeModel, ...]  # a tree for each half alone

    @property
    def unmatched(self) -> set[Context]:
        """The contexts that only one of the separate trees has."""
        return set(self.separate[0].contexts) ^ set(self.separate[1].contexts)

    def findings(self) -> dict[str, str]:
        """What each way reports."""
        unmatched, specific = len(self.unmatched), len(self.comparison.model.specific)
        return {
            "Two separate trees": f"{plural(unmatched, 'context')} in one tree only" if unmatched else "the same tree",
            "The joint tree": plural(specific, "specific context") if specific else "no context that differs",
            "The test": self.comparison.verdict,
        }


def check_halves(
    corpus: Corpus,
    depth: int | None = None,
    penalty: float | None = None,
    *,
    seed: int = 0,
    blocks: int | None = None,
    unit: str | None = None,
    strata: str | None = None,
    **options: Any,
) -> HalvesCheck:
    """`compare` on random halves, with its options. With `blocks`, those are shuffled in place of documents."""
    halves = random_halves(corpus, seed, blocks=blocks, design=Design(unit, strata))
    comparison = compare(halves, depth, penalty, seed=seed, unit=DOCUMENT if blocks else unit, strata=strata, **options)
    model = comparison.model
    return HalvesCheck(comparison, tuple(fit_separately(halves, model.depth, model.penalty, start=model.start)))
