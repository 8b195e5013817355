"""The sanity check: compare a corpus with itself, where any difference is chance."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from vlmc_core.comparison.run import Comparison, compare
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, Design
from vlmc_core.design.folds import in_blocks
from vlmc_core.design.units import assign_units
from vlmc_core.errors import InputError
from vlmc_core.joint.fit import fit_separately
from vlmc_core.replication import Seed, generator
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
            "The joint tree": plural(specific, "specific context") if specific else "no specific context",
            "The test": self.comparison.verdict,
        }


def random_halves(
    corpus: Corpus, seed: Seed = 0, *, blocks: int | None = None, design: Design | None = None
) -> list[Corpus]:
    """Its units, or about this many blocks of it, dealt at random into two corpora. Each stratum is halved."""
    design = design or Design()
    corpus = corpus if blocks is None else in_blocks(corpus, blocks)
    if blocks is not None:
        design = replace(design, unit=DOCUMENT)
    documents, rng = np.flatnonzero(np.diff(corpus.offsets)), generator(seed)
    if len(documents) < 2:
        raise InputError(f"{corpus.name} has one document, which cannot be dealt into halves. Cut it into blocks.")
    if design.unit_field([corpus]) is None and design.strata is None:
        halves = np.array_split(rng.permutation(documents), 2)
    else:
        units = assign_units([corpus], 0, "pad", design=design)[1]
        if len(units) < 2:
            raise InputError(f"{corpus.name} has one {units.noun}, which cannot be halved. Make 'document' the unit.")
        half = units.folds(2, rng)[units.of_document[documents]]
        halves = [documents[half == 0], documents[half == 1]]
    return [corpus.select(np.sort(half), name=f"half {letter}") for letter, half in zip("AB", halves, strict=True)]


def halving_design(corpus: Corpus, design: Design) -> Design:
    """A comparison's design, for one of its corpora. Strata such as pairs leave nothing to exchange in one alone."""
    units = assign_units([corpus], 0, "pad", design=design)[1]
    return design if 2 * len(units.strata) < len(units) else replace(design, strata=None)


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
    """`compare` on random halves, with its options. With `blocks`, those are dealt in place of documents."""
    halves = random_halves(corpus, seed, blocks=blocks, design=Design(unit, strata))
    comparison = compare(halves, depth, penalty, seed=seed, unit=DOCUMENT if blocks else unit, strata=strata, **options)
    model = comparison.model
    return HalvesCheck(comparison, tuple(fit_separately(halves, model.depth, model.penalty, start=model.start)))
