"""The ranked table of differences, with sizes and intervals that allow for each being picked from many."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import differences_between
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.figures import printed_forest_chart
from vlmc_core.comparison.permutation import LEVEL, PermutationTest, handicaps
from vlmc_core.comparison.verdict import NONE_ALONE, p_text
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.chart import Chart
from vlmc_core.passages.findings import Size
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

RESAMPLES = 999
_ONE_TEST = 1.96
FEWEST_ROWS, MAX_ROWS = 25, 500  # between these, the table holds every difference that passes the test


@dataclass(frozen=True)
class Difference:
    """One transition, in each corpus. A corpus that never saw the context has no probability."""

    transition: int  # its index among those tested
    context: Context
    symbol: str
    probabilities: tuple[float | None, ...]
    counts: tuple[int, ...]  # N(s, a)
    totals: tuple[int, ...]  # N(s)
    documents: tuple[int, ...]  # in how many it occurs
    corpus: int  # the first of two corpora; of more, the one that stands out most
    effect: float  # that corpus's probability, less that of the others together; within strata, if there are any
    interval: tuple[float, float] | None  # 95%, for all the tested transitions at once; None if a side has one unit
    p_value: float  # adjusted
    adjusted_effect: float  # less what being picked from many adds to it
    unadjusted_interval: tuple[float, float] | None  # 95%, for a transition that was chosen beforehand


@dataclass(frozen=True, eq=False, repr=False)
class Differences(Result):
    """The strongest evidence first."""

    transitions: Transitions
    rows: tuple[Difference, ...]
    found: int  # how many transitions pass the test, listed or not
    overall_evidence: bool = False  # whether the verdict finds a difference

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rank: int) -> Difference:
        return self.rows[rank]

    def summary(self) -> str:
        tested = plural(len(self.transitions), "tested pattern")
        if self.found:
            return f"{self.found:,} of {tested} differ by more than chance (adjusted p up to {LEVEL:g})."
        return f"None of {tested} differs by more than chance." + f" {NONE_ALONE}" * self.overall_evidence

    def label(self, row: Difference) -> str:
        spelling = self.transitions.spelling
        return f"{spelling.context(row.context)} → {spelling.sign(row.symbol)}"

    def contrast(self, row: Difference) -> str:
        names = self.transitions.units.corpora
        return f"{names[row.corpus]} − {names[1] if len(names) == 2 else 'the others'}"

    def describe(self, row: Difference) -> str:
        """A row, in a sentence or two."""
        spelling, names = self.transitions.spelling, self.transitions.units.corpora
        past = spelling.context(row.context) if row.context else "any past"
        if any(symbol in spelling.names for symbol in row.context):
            past += f" ({spelling.in_words(row.context)})"
        own = row.probabilities[row.corpus] or 0.0
        rest = (sum(row.counts) - row.counts[row.corpus]) / max(sum(row.totals) - row.totals[row.corpus], 1)
        gap = "The gap is"
        if self.transitions.units.stratified:
            gap = "Among comparable texts, the gap is" + " the other way round:" * ((own - rest) * row.effect < 0)
        return (
            f"After {past}, the next symbol is {spelling.symbol(row.symbol)} in {own:.1%} of cases in "
            f"{names[row.corpus]}, and in {rest:.1%} in {names[1] if len(names) == 2 else 'the others'}. "
            f"{gap} {abs(100 * row.effect):.1f} percentage points, with adjusted {p_text(row.p_value)}. "
            f"{self.fair_size(row)}"
        ).strip()

    def fair_size(self, row: Difference) -> str:
        if row.interval is None:
            return ""
        low, high = sorted(math.copysign(100, row.effect) * end for end in row.interval)
        if row.p_value <= LEVEL:
            return Size(abs(100 * row.adjusted_effect), (low, high)).sentence("difference")
        interval = f"{low:.1f} to {high:.1f}"
        return f"Allowing for the many patterns that were tested, its 95% interval is {interval} percentage points."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        rows, spelling, names = self.rows, self.transitions.spelling, self.transitions.units.corpora
        columns: dict[str, Any] = {
            "context": [spelling.context(row.context) for row in rows],
            "next": [spelling.sign(row.symbol) for row in rows],
        }
        for index, name in enumerate(names):
            columns[f"P in {name}"] = np.array([row.probabilities[index] for row in rows], float)
        if len(names) > 2:
            columns["stands out"] = [names[row.corpus] for row in rows]
        columns["difference"] = np.array([row.effect for row in rows], float)
        for end, name in enumerate(("95% low", "95% high")):
            columns[name] = np.array([row.interval and row.interval[end] for row in rows], float)
        columns["adjusted p"] = np.array([row.p_value for row in rows], float)
        for heading, field in (("count", "counts"), ("documents", "documents")):
            for index, name in enumerate(names):
                columns[f"{heading} in {name}"] = np.array([getattr(row, field)[index] for row in rows], np.int64)
        if any(symbol in spelling.names for symbol in self.transitions.alphabet):
            columns["in words"] = [spelling.in_words((*row.context, row.symbol)) for row in rows]
        return pd.DataFrame(columns)

    def to_dict(self) -> dict[str, Any]:
        def as_json(row: Difference) -> dict[str, Any]:
            fields = asdict(row).items()
            return {key: list(v) if isinstance(v, tuple) else v for key, v in fields if key != "transition"}

        return {"tested": len(self.transitions), "found": self.found, "rows": list(map(as_json, self.rows))}

    def chart(self) -> Chart:
        return printed_forest_chart(self)


def rank_differences(test: PermutationTest, *, seed: Seed = 0) -> Differences:
    transitions = test.transitions
    totals = transitions.whole.totals
    # A context that one corpus alone has seen has no law to compare.
    ranking = test.ranking[(totals[:, test.ranking] > 0).sum(axis=0) > 1]
    found = int((test.adjusted[ranking] <= LEVEL).sum())
    chosen = ranking[: min(max(found, FEWEST_ROWS), MAX_ROWS)]
    return Differences(
        transitions, _rows(test, chosen, test.adjusted[chosen], test.critical_values(chosen), seed), found
    )


def frequency_rows(test: PermutationTest, *, seed: Seed = 0) -> tuple[Difference, ...]:
    """The single symbols that pass a test among themselves, the strongest first."""
    passed = {index: p for index, p in test.frequency_p_values.items() if p <= LEVEL}
    chosen = np.array(list(passed)[:FEWEST_ROWS], np.int64)
    return _rows(
        test, chosen, np.array(list(passed.values())), test.critical_values(chosen, among_frequencies=True), seed
    )


def _rows(
    test: PermutationTest, chosen: Integers, p_values: Floats, critical: Floats, seed: Seed
) -> tuple[Difference, ...]:
    transitions = test.transitions
    counts, totals = transitions.whole.counts[:, chosen], transitions.whole.totals[:, chosen]
    wald = (test.statistics + handicaps(transitions))[chosen]
    corpus = _standing_out(counts, totals)
    own = transitions.units.corpus[:, None] == corpus
    weights = transitions.units.bootstrap_weights(RESAMPLES, generator(seed))
    if transitions.units.stratified:
        effects, known, influence = differences_between(
            transitions.units, transitions.counts[:, chosen], transitions.totals[:, chosen], own, ~own
        )
        resampled = np.where(known, effects + (weights - 1) @ influence, np.nan)
    else:
        inside = np.arange(len(counts))[:, None] == corpus
        first, others = ((counts * side).sum(axis=0) / (totals * side).sum(axis=0) for side in (inside, ~inside))
        effects, resampled = first - others, _effects(transitions, chosen, own, weights)
    seen = transitions.totals[:, chosen] > 0
    spread_is_known = ((seen & own).sum(axis=0) > 1) & ((seen & ~own).sum(axis=0) > 1)
    rows = []
    for rank, index in enumerate(chosen.tolist()):
        draws = resampled[np.isfinite(resampled[:, rank]), rank]
        ends = np.quantile(draws, [0.025, 0.975]).tolist() if spread_is_known[rank] and len(draws) else None
        effect, bar = float(effects[rank]), math.sqrt(max(critical[rank], _ONE_TEST**2))
        error = max(float(draws.std()) if len(draws) else 0.0, abs(effect) / math.sqrt(max(wald[rank], 1e-12)))
        hits, tries = counts[:, rank].tolist(), totals[:, rank].tolist()
        rows.append(
            Difference(
                transition=index,
                context=transitions.contexts[transitions.context[index]],
                symbol=transitions.alphabet[transitions.symbol[index]],
                probabilities=tuple(x / n if n else None for x, n in zip(hits, tries, strict=True)),
                counts=tuple(hits),
                totals=tuple(tries),
                documents=tuple(transitions.whole.documents[:, index].tolist()),
                corpus=int(corpus[rank]),
                effect=effect,
                interval=None if ends is None else (max(effect - bar * error, -1.0), min(effect + bar * error, 1.0)),
                p_value=float(p_values[rank]),
                adjusted_effect=error * after_selection(effect / error, bar) if error else effect,
                unadjusted_interval=None if ends is None else (ends[0], ends[1]),
            )
        )
    return tuple(rows)


def after_selection(z: float, bar: float) -> float:
    """The likeliest mean of a normal statistic that is reported only beyond ±`bar` (Ghosh, Zou and Wright, 2008).

    >>> [round(after_selection(z, 3), 1) for z in (3.1, 4, -7)]
    [0.5, 3.5, -7.0]
    """
    from scipy.special import ndtr

    means = np.linspace(0, z, 401)
    return float(means[np.argmax(-((z - means) ** 2) / 2 - np.log(ndtr(means - bar) + ndtr(-means - bar) + 1e-300))])


def _standing_out(counts: Integers, totals: Integers) -> Integers:
    """The corpus with the largest χ² against the others together."""
    if len(counts) == 2:
        return np.zeros(counts.shape[1], np.int64)
    everyone = totals.sum(axis=0, dtype=np.float64)
    residuals = counts - totals * counts.sum(axis=0) / everyone
    return np.where(totals > 0, residuals**2 / np.maximum(totals * (everyone - totals), 1), -1).argmax(axis=0)


def _effects(transitions: Transitions, chosen: Integers, own: np.ndarray, weights: Floats) -> Floats:
    """(n_weightings, n_chosen); not a number where a side has not seen the context."""
    counts, totals = transitions.counts[:, chosen], transitions.totals[:, chosen]
    with np.errstate(invalid="ignore"):
        inside, outside = (weights @ (counts * side) / (weights @ (totals * side)) for side in (own, ~own))
    return inside - outside
