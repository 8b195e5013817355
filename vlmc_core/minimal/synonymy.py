"""Are these pasts synonyms? They differ, they are alike within a tolerance, or the data cannot tell."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.cautions import cautions_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import DOCUMENT, Design, design_of
from vlmc_core.design.dividing import assign_units
from vlmc_core.design.noticing import usual_unit
from vlmc_core.design.units import Units
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import InputError, real_number
from vlmc_core.minimal.figures.synonyms import synonym_chart
from vlmc_core.minimal.pasts import Past, read_pasts
from vlmc_core.minimal.synonym_statistics import FEWEST_UNITS, LEVEL, Gap, largest_gap, p_value, shared_units
from vlmc_core.passages.gloss import Gloss
from vlmc_core.passages.occurrences import occurrences
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.frames import law_frame
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import capital, listing, percents, plural, quoted

if TYPE_CHECKING:
    import pandas as pd

MOST_PASTS = 8
TOLERANCE = 5.0  # percentage points
_BLOCKS = 20


@dataclass(frozen=True, eq=False, repr=False)
class SynonymTest(Result):
    pasts: tuple[Context, ...]
    counts: Integers  # (n_pasts, n_symbols)
    p_value: float | None  # None with too few units
    gap: Gap
    tolerance: float  # in percentage points
    units: int  # that hold two or more of the pasts
    noun: str  # of a unit
    gloss: Gloss
    warnings: tuple[str, ...]

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def probabilities(self) -> Floats:
        return laws_of(self.counts)

    @property
    def bound(self) -> float:
        """No symbol's chance differs between two of the pasts by more points than this, with 95% confidence."""
        return 100 * self.gap.bound

    @property
    def verdict(self) -> str:
        """One of "different", "alike" and "cannot tell"."""
        if self.p_value is not None and self.p_value <= LEVEL:
            return "different"
        return "alike" if self.bound <= self.tolerance else "cannot tell"

    def summary(self) -> str:
        named = listing([quoted(self.gloss.spelling.context(past)) for past in self.pasts], MOST_PASTS)
        over, most = plural(self.units, self.noun), f"{math.ceil(10 * self.bound) / 10:g} points"
        tested = f"p = {self.p_value:.2g}, over {over}" if self.p_value is not None else f"only {over}"
        if self.verdict == "different" and self.bound <= self.tolerance:
            return f"{named} are near-synonyms: they differ ({tested}), but by {most} at most. {self._clearest()}"
        if self.verdict == "different":
            return f"{named} are not {'all ' * (len(self.pasts) > 2)}synonyms ({tested}). {self._clearest()}"
        if self.verdict == "alike":
            return f"{named} are synonyms to within {most}: no next symbol's chance differs by more ({tested})."
        start = f"This data cannot tell whether {named} are synonyms"
        if self.p_value is None:
            return f"{start}: they occur side by side in {over}, and the test needs {FEWEST_UNITS}."
        hidden = "a gap of any size" if self.gap.bound == 1 else f"a gap of up to {most}"
        return f"{start}. No difference is shown ({tested}), but {hidden} could hide here."

    def _clearest(self) -> str:
        higher, lower, code, _ = self.gap
        symbol, (more, less) = self.gloss.alphabet[code], percents(*self.probabilities[[higher, lower], code])
        clause, other = self.gloss.clause(self.pasts[higher], symbol), self.gloss.when(self.pasts[lower], symbol)
        return f"{capital(clause)} {more} of the time, against {less} {other}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "verdict": self.verdict,
            "summary": self.summary(),
            "p_value": self.p_value,
            "bound": self.bound,
            "tolerance": self.tolerance,
            "unit": self.noun,
            "units": self.units,
            "alphabet": list(self.gloss.alphabet),
            "pasts": [{"past": list(p), "counts": c} for p, c in zip(self.pasts, self.counts.tolist(), strict=True)],
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> pd.DataFrame:
        return law_frame(self.gloss.alphabet, self.gloss.symbol_names, self.pasts, self.probabilities, self.counts, {})

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(synonym_chart(self), format)


def synonyms(
    corpus: Corpus, pasts: Iterable[Past], *, unit: str | None = None, tolerance: float = TOLERANCE, seed: Seed = 0
) -> SynonymTest:
    """Test whether the same law of the next symbol follows each of `pasts`, with whole units as the evidence.

    `unit` is a field such as "author", or "document". By default it is the field that groups the documents, if one
    does. Documents, or else blocks, stand in for fewer than six. Pasts are "alike" if every gap is shown to be within
    `tolerance` percentage points.

    >>> corpus = Corpus.from_sequences(["abcb" * 50] * 8)
    >>> synonyms(corpus, ["a", "c"]).verdict, synonyms(corpus, ["a", "b"]).verdict
    ('alike', 'different')
    """
    corpus, tolerance = as_one_corpus(corpus), real_number("tolerance", tolerance, 0, 100)
    read, gloss = read_pasts(pasts, corpus), Gloss.of([corpus]).without_text()
    if len(read) > MOST_PASTS:
        raise InputError(f"{len(read):,} pasts are given, and a test takes up to {MOST_PASTS}. Leave some out.")
    part, units, scope = _units(corpus, design_of(corpus).unit if unit is None else unit)
    counts = np.zeros((len(units), len(read), len(part.alphabet)), np.int64)
    for index, past in enumerate(read):
        if not len(at := occurrences(part, [past])):
            named = quoted(gloss.spelling.context(past))
            raise InputError(f"{named} is never followed by a symbol in {corpus.name}. Choose another past.")
        owner = units.of_document[np.searchsorted(part.offsets, at, side="right") - 1]
        np.add.at(counts[:, index], (owner, part.symbols[at]), 1)
    shared = shared_units(counts)
    p = p_value(counts, generator(seed)) if shared >= FEWEST_UNITS else None
    gap, warnings = largest_gap(counts), (*cautions_of([corpus]), *scope)
    return SynonymTest(read, counts.sum(axis=0), p, gap, tolerance, shared, units.noun, gloss, warnings)


def _units(corpus: Corpus, unit: str | None) -> tuple[Corpus, Units, list[str]]:
    """Too few units that nobody asked for give way to smaller ones, with a word on what the answer then covers."""
    (part,), units = assign_units([corpus], 0, "pad", None, Design(usual_unit(corpus) if unit is None else unit))
    if len(units) >= FEWEST_UNITS or unit not in (None, DOCUMENT):
        return part, units, []
    few = plural(len(units), units.noun)
    (part,), units = assign_units([corpus], 0, "pad", None, Design(unit))
    if len(units) < FEWEST_UNITS:
        (part,), units = assign_units([corpus], 0, "pad", _BLOCKS)
    return part, units, [f"With only {few}, {units.noun}s are the evidence. The answer holds for these texts only."]
