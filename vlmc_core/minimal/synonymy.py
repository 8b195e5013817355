"""Are these pasts synonyms? They differ, they are alike within a tolerance, or the data cannot tell.

The tests take the counts in each unit, as an array of shape (n_units, n_pasts, n_symbols).
"""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from itertools import combinations, product
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, laws_of
from vlmc_core.checks.differences import share
from vlmc_core.checks.study import check_one
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.chosen import transition_set
from vlmc_core.counting.transitions import document_spans
from vlmc_core.design.design import DOCUMENT, Unit, design_of
from vlmc_core.design.units import Units, assign_units
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, real_number
from vlmc_core.minimal.choices import Past, read_pasts
from vlmc_core.minimal.figures.charts import synonym_chart
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result, with_corpora
from vlmc_core.trees.diagram import law_frame
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import capital, listing, percents, plural, quoted

if TYPE_CHECKING:
    import pandas as pd


LEVEL = 0.05
FEWEST_UNITS = 6  # with five, flipping their signs gives p = 1/16 at the least
_FLIPS = 1_999
_LEAST_EXPECTED = 5
_MAX_COLUMNS = 100


class Difference(NamedTuple):
    """The best attested gap between two pasts' chances of one symbol."""

    higher: int
    lower: int
    symbol: int
    bound: float  # no gap, for any two pasts and any symbol, is larger than this, with 95% confidence


def shared_units(counts: Integers) -> int:
    """How many units hold at least two of the pasts."""
    return int((counts.any(axis=2).sum(axis=1) > 1).sum())


def p_value(counts: Integers, rng: np.random.Generator) -> float:
    """The largest of three, so that a difference must pass them all.

    The gap must show within units, as authors who favour one past may also favour a symbol. It must show in the
    pooled counts, and the same way round, as rates within short units are biased. Both are tested by flipping the
    signs of whole units. Pearson's test guards against counts too small for that.
    """
    from scipy.special import chdtrc

    counts = _with_rare_pooled(counts)
    table, seen = counts.sum(axis=0), counts.sum(axis=2, keepdims=True)
    if table.shape[1] < 2:
        return 1.0
    law, weight = table.sum(axis=0) / table.sum(), table.sum(axis=1, keepdims=True) / table.sum()
    expected = weight * law * table.sum()
    within = (counts - seen * share(counts.sum(axis=1), seen.sum(axis=1))[:, None]) / np.sqrt(expected)
    excess = counts - seen * law
    pooled = (excess - weight * excess.sum(axis=1, keepdims=True)) / np.sqrt(expected)
    if (within.sum(axis=0) * pooled.sum(axis=0)).sum() <= 0:
        return 1.0
    pearson = chdtrc((len(table) - 1) * (len(law) - 1), (pooled.sum(axis=0) ** 2).sum())
    return max(float(pearson), _flipped(within, rng), _flipped(pooled, rng))


def _with_rare_pooled(counts: Integers) -> Integers:
    """The rarest symbols make one column, which is itself expected often enough after the rarest past."""
    table = counts.sum(axis=0)
    order = np.argsort(table.sum(axis=0), kind="stable")
    expected = table.sum(axis=0)[order] * table.sum(axis=1).min() / table.sum()
    too_few = np.cumsum(expected) < _LEAST_EXPECTED
    rare = max(int((expected < _LEAST_EXPECTED).sum()), int(too_few.sum()) + 1, len(order) - _MAX_COLUMNS)
    return np.concatenate([counts[..., order[:rare]].sum(axis=2, keepdims=True), counts[..., order[rare:]]], axis=2)


def _flipped(residuals: Floats, rng: np.random.Generator) -> float:
    rows = residuals.reshape(len(residuals), -1)
    rows = rows[rows.any(axis=1)]
    if 2 ** (len(rows) - 1) <= _FLIPS + 1:
        signs = np.array([(1, *rest) for rest in product((1, -1), repeat=len(rows) - 1)])
    else:
        signs = np.vstack([np.ones(len(rows)), Units.independent(len(rows)).signs(_FLIPS, rng)])
    sizes = ((signs @ rows) ** 2).sum(axis=1)
    return float(np.mean(sizes >= sizes[0] * (1 - 1e-9)))


def largest_difference(counts: Integers) -> Difference:
    """Each gap's error is the jackknife's over units, and never less than Agresti and Caffo's for independent counts.

    The bound needs no allowance for the many gaps: it fails only if the interval of the truly largest one does.
    """
    from scipy.special import stdtrit

    counts = counts[counts.any(axis=(1, 2))]
    table, seen = counts.sum(axis=0), counts.sum(axis=2, keepdims=True)
    totals, n_units = seen.sum(axis=0), len(counts)
    laws, smoothed = table / totals, (table + 1) / (totals + 2)
    least, moved = smoothed * (1 - smoothed) / (totals + 2), share(table - counts, totals - seen) - laws
    effective = float((totals**2 / (seen.astype(np.float64) ** 2).sum(axis=0)).min())  # Kish's number of units
    reach = float(stdtrit(effective - 1, 1 - LEVEL / 2)) if effective >= 2 else np.inf
    bound, clearest = 0.0, []
    for one, other in combinations(range(len(table)), 2):
        gaps, jackknife = laws[one] - laws[other], ((moved[:, one] - moved[:, other]) ** 2).sum(axis=0)
        errors = np.sqrt(np.maximum(jackknife * (1 - 1 / n_units), least[one] + least[other]))
        bound = max(bound, float((np.abs(gaps) + reach * errors).max()))
        symbol = int((np.abs(gaps) / errors).argmax())
        pair = (one, other) if gaps[symbol] >= 0 else (other, one)
        clearest.append((abs(gaps[symbol]) / errors[symbol], *pair, symbol))
    return Difference(*max(clearest)[1:], min(bound, 1.0))


MAX_PASTS = 8
TOLERANCE = 5.0  # percentage points
_BLOCKS = 20


@dataclass(frozen=True, eq=False, repr=False)
class SynonymTest(Result):
    """The result of `synonyms`.

    Attributes
    ----------
    verdict : str
        "different", "alike" or "cannot tell".
    overall_p_value : float or None
        The p-value of a difference, or None with too few units. `p_value` is the same number.
    bound : float
        With 95% confidence, no symbol's chance differs between two pasts by more percentage points than this.

    Examples
    --------
    >>> vlmc.synonyms(vlmc.Corpus.from_sequences(["abcb" * 50] * 8), ["a", "c"]).bound < 5
    True
    """

    pasts: tuple[Context, ...]
    counts: Integers  # (n_pasts, n_symbols)
    p_value: float | None  # None with too few units
    gap: Difference
    tolerance: float  # in percentage points
    units: int  # that hold two or more of the pasts
    noun: str  # of a unit
    describer: PatternDescriber
    notices: tuple[Notice, ...] = ()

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
    def overall_p_value(self) -> float | None:
        """What the verdict follows, under the name that it has in every test."""
        return self.p_value

    @property
    def verdict(self) -> str:
        """One of "different", "alike" and "cannot tell"."""
        if self.p_value is not None and self.p_value <= LEVEL:
            return "different"
        return "alike" if self.bound <= self.tolerance else "cannot tell"

    def summary(self) -> str:
        named = listing([quoted(self.describer.spelling.context(past)) for past in self.pasts], MAX_PASTS)
        over, limit = plural(self.units, self.noun), f"{math.ceil(10 * self.bound) / 10:g} percentage points"
        tested = f"p = {self.p_value:.2g}, over {over}" if self.p_value is not None else f"only {over}"
        if self.verdict == "different" and self.bound <= self.tolerance:
            return (
                f"{named} predict almost alike: their next-symbol probabilities differ ({tested}), but by {limit} at "
                f"most. {self._clearest()}"
            )
        if self.verdict == "different":
            return f"{named} do not {'all ' * (len(self.pasts) > 2)}predict alike ({tested}). {self._clearest()}"
        if self.verdict == "alike":
            return f"{named} predict alike: no next symbol's probability differs by more than {limit} ({tested})."
        start = f"This data cannot tell whether {named} predict alike"
        if self.p_value is None:
            return f"{start}: they occur together in only {over}, and the test needs {FEWEST_UNITS}."
        hidden = "a difference of any size" if self.gap.bound == 1 else f"a difference of up to {limit}"
        return f"{start}. There is no evidence that they differ ({tested}), but {hidden} is still possible."

    @property
    def report_title(self) -> str:
        return "Do these pasts predict alike?"

    def _clearest(self) -> str:
        higher, lower, code, _ = self.gap
        symbol, (more, less) = self.describer.alphabet[code], percents(*self.probabilities[[higher, lower], code])
        clause, other = (
            self.describer.clause(self.pasts[higher], symbol),
            self.describer.when(self.pasts[lower], symbol),
        )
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
            "alphabet": list(self.describer.alphabet),
            "pasts": [{"past": list(p), "counts": c} for p, c in zip(self.pasts, self.counts.tolist(), strict=True)],
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        return law_frame(
            self.describer.alphabet, self.describer.symbol_names, self.pasts, self.probabilities, self.counts, {}
        )

    def chart(self) -> Chart:
        return synonym_chart(self)


def synonyms(
    corpus: Corpus, pasts: Iterable[Past], *, unit: Unit = None, tolerance: float = TOLERANCE, seed: Seed = 0
) -> SynonymTest:
    """Test whether several pasts predict the next symbol alike, with whole units as the evidence.

    With fewer than six units, documents or blocks stand in for them. Copies of a document are left out.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    pasts : list
        The pasts to compare, each with its oldest symbol first.
    tolerance : float, default 5.0
        The pasts are "alike" if every difference is shown to be within this many percentage points.
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.

    Returns
    -------
    SynonymTest
        The verdict.

    Examples
    --------
    >>> texts = vlmc.Corpus.from_sequences(["abcb" * 50] * 8)
    >>> vlmc.synonyms(texts, ["a", "c"]).verdict, vlmc.synonyms(texts, ["a", "b"]).verdict
    ('alike', 'different')
    """
    corpus, tolerance = as_one_corpus(corpus), real_number("tolerance", tolerance, 0, 100)
    read, describer = read_pasts(pasts, corpus), PatternDescriber.of([corpus]).without_text()
    if len(read) > MAX_PASTS:
        raise InputError(f"{len(read):,} pasts are given, and a test takes up to {MAX_PASTS}. Leave some out.")
    corpus, checked = check_one(corpus, unit, min_units=FEWEST_UNITS)
    part, units, scope = _units(corpus)
    chosen = transition_set(part.alphabet, [(*past, symbol) for past in read for symbol in part.alphabet])
    found = chosen.count(part, document_spans(part), units.of_document).counts
    counts = found.reshape(len(units), len(read), -1).astype(np.int64)
    if unseen := [past for index, past in enumerate(read) if not counts[:, index].any()]:
        named = quoted(describer.spelling.context(unseen[0]))
        raise InputError(f"{named} is never followed by a symbol in {corpus.name}. Choose another past.")
    shared = shared_units(counts)
    p = p_value(counts, generator(seed)) if shared >= FEWEST_UNITS else None
    gap, notices = largest_difference(counts), (*serious_notices([corpus]), *checked, *scope)
    test = SynonymTest(read, counts.sum(axis=0), p, gap, tolerance, shared, units.noun, describer, notices)
    given = {"pasts": read, "unit": unit, "tolerance": tolerance, "seed": seed}
    return with_corpora(test, [corpus], "show(vlmc.synonyms(corpora[0], **given))", **given)


def _units(corpus: Corpus) -> tuple[Corpus, Units, list[Notice]]:
    """Too few units that nobody asked for give way to smaller ones, with a word on what the answer then covers."""
    design = design_of(corpus)
    (part,), units = assign_units([corpus], 0, "pad", None, design)
    if len(units) >= FEWEST_UNITS or design.unit not in (None, DOCUMENT):
        return part, units, []
    few = plural(len(units), units.noun)
    (part,), units = assign_units([corpus], 0, "pad", _BLOCKS)
    text = f"With only {few}, the test counted {units.noun}s. The result is about these texts only."
    return part, units, [Notice("few_units", text)]
