"""The ranked table of differences, with intervals from a bootstrap over units."""

from __future__ import annotations

import math
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.checks.differences import differences_between
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.figures import draw_forest
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.comparison.verdict import p_text
from vlmc_core.corpus.alphabet import Context
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

RESAMPLES = 999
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
    interval: tuple[float, float] | None  # 95%; None where a side has one document only
    p_value: float  # adjusted


@dataclass(frozen=True, eq=False, repr=False)
class Differences(Result):
    """The strongest evidence first."""

    transitions: Transitions
    rows: tuple[Difference, ...]
    found: int  # how many transitions pass the test, listed or not

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, rank: int) -> Difference:
        return self.rows[rank]

    def summary(self) -> str:
        tested = plural(len(self.transitions), "tested transition")
        return (
            f"{format(self.found, ',') if self.found else 'None'} of {tested} can be told from chance at {LEVEL:.0%}."
        )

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
            gap = "Within strata, the gap is" + " the other way round:" * ((own - rest) * row.effect < 0)
        size = f"{abs(100 * row.effect):.1f} points"
        if row.interval is not None:
            low, high = sorted(math.copysign(100, row.effect) * end for end in row.interval)
            size += f" (95% interval {low:.1f} to {high:.1f})"
        return (
            f"After {past}, the next symbol is {spelling.symbol(row.symbol)} in {own:.1%} of cases in "
            f"{names[row.corpus]}, and in {rest:.1%} in {names[1] if len(names) == 2 else 'the others'}. "
            f"{gap} {size}, with adjusted {p_text(row.p_value)}."
        )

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

    def draw(self, format: str = "svg") -> bytes:
        return draw_forest(self, format)


def rank_differences(test: PermutationTest, *, seed: Seed = 0) -> Differences:
    transitions = test.transitions
    counts, totals = transitions.whole.counts, transitions.whole.totals
    # A context that one corpus alone has seen has no law to compare.
    ranking = test.ranking[(totals[:, test.ranking] > 0).sum(axis=0) > 1]
    found = int((test.adjusted[ranking] <= LEVEL).sum())
    chosen = ranking[: min(max(found, FEWEST_ROWS), MAX_ROWS)]
    counts, totals = counts[:, chosen], totals[:, chosen]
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
                effect=float(effects[rank]),
                interval=None if ends is None else (ends[0], ends[1]),
                p_value=float(test.adjusted[index]),
            )
        )
    return Differences(transitions, tuple(rows), found)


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
