"""`change_points`: where one long sequence passes from one source to another."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Integers, freeze_arrays
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth, scored_length
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, whole_number
from vlmc_core.former_calls import renamed
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.notices import Notice, notice_fields
from vlmc_core.passages.findings import Example
from vlmc_core.passages.lines import passage
from vlmc_core.replication import Progress
from vlmc_core.result import Result
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.options import TreeOptions
from vlmc_core.timeline.changes import wording
from vlmc_core.timeline.changes.posterior import MAX_EXACT, Posterior, Stretches, chances, posterior_of
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report


_WIDTH = 90  # characters on each side of a boundary


@dataclass(frozen=True, eq=False, repr=False)
class ChangePoints(Result):
    """The result of `change_points`. Positions count the symbols from 1, and each is the first of a new segment.

    Attributes
    ----------
    posterior : list of float
        The probability of each number of changes, from 0.
    positions : tuple of int
        The likeliest positions, for the likeliest number of changes.
    intervals : tuple
        A 95% interval for each position, given that number.
    exact : bool
        False if a grid was used.
    segments : tuple of Corpus
        The segments. Each begins with the `depth` symbols before it.
    trees : tuple of TreeModel
        The most probable tree of each segment.

    Examples
    --------
    >>> found = vlmc.change_points(vlmc.Corpus.from_sequences(["a" * 80 + "b" * 60]), depth=0)
    >>> [len(segment) for segment in found.segments]
    [80, 60]
    """

    corpus: Corpus
    depth: int
    beta: float | None
    scored: Integers  # for each place of `found`, its symbol in the corpus, from 0
    found: Posterior

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def posterior(self) -> list[float]:
        """Of each number of changes, from 0."""
        return chances(self.found.log_evidence).tolist()

    @property
    def positions(self) -> tuple[int, ...]:
        """The likeliest ones, for the likeliest number."""
        return tuple(int(self.scored[place]) + 1 for place in self.found.places)

    @property
    def intervals(self) -> tuple[tuple[int, int], ...]:
        """95%, given that number."""
        return tuple((int(self.scored[low]) + 1, int(self.scored[high]) + 1) for low, high in self.found.intervals)

    @property
    def exact(self) -> bool:
        return self.found.step == 1

    @property
    def bounds(self) -> list[tuple[int, int]]:
        """Each segment's first and last position."""
        return [(first, end - 1) for first, end in pairwise([1, *self.positions, len(self.corpus) + 1])]

    @cached_property
    def segments(self) -> tuple[Corpus, ...]:
        """Each begins with the `depth` symbols before it, as its context."""
        return tuple(self._stretch(first - 1, last, f"Segment {n}") for n, (first, last) in enumerate(self.bounds, 1))

    @cached_property
    def trees(self) -> tuple[TreeModel, ...]:
        """Each segment's most probable tree."""
        return tuple(fit_tree(segment, "bct", self.depth, beta=self.beta) for segment in self.segments)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return tuple(wording.notices(self))

    def passage_at(self, position: int) -> Example:
        line = passage(self.corpus, self._spelling, position - 1, 0, _WIDTH)
        return Example(f"Position {position:,}", 0, line, self._spelling)

    @cached_property
    def _spelling(self) -> Spelling:
        return Spelling(self.corpus.alphabet, self.corpus.symbol_names)

    def _stretch(self, first: int, end: int, name: str) -> Corpus:
        corpus = self.corpus
        first = max(first - self.depth, int(corpus.run_offsets[corpus.run_offsets <= first][-1]))
        held = np.flatnonzero((corpus.offsets[1:] > first) & (corpus.offsets[:-1] < end))
        return replace(
            corpus,
            name=name,
            symbols=corpus.symbols[first:end],
            run_offsets=np.unique(np.clip(corpus.run_offsets, first, end)) - first,
            offsets=np.clip(corpus.offsets[held[0] : held[-1] + 2], first, end) - first,
            documents=corpus.documents[held[0] : held[-1] + 1],
            spans=None if corpus.spans is None else corpus.spans[first:end],
        )

    def summary(self) -> str:
        return f"{wording.headline(self)} {wording.grounds(self)}"

    def to_dict(self) -> dict[str, Any]:
        segments = [
            {"first": first, "last": last, "contexts": list(map(list, tree.contexts))}
            for (first, last), tree in zip(self.bounds, self.trees, strict=True)
        ]
        return {
            "summary": self.summary(),
            "length": len(self.corpus),
            "depth": self.depth,
            "exact": self.exact,
            "step": self.found.step,
            "posterior": self.posterior,
            "log_evidence": [value if np.isfinite(value) else None for value in self.found.log_evidence.tolist()],
            "positions": list(self.positions),
            "intervals": list(map(list, self.intervals)),
            "segments": segments,
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        within = ["", *(f"{low:,} to {high:,}" for low, high in self.intervals)]
        rows = [
            (number, first, interval, last, last - first + 1, len(tree.contexts))
            for number, ((first, last), interval, tree) in enumerate(
                zip(self.bounds, within, self.trees, strict=True), 1
            )
        ]
        return pd.DataFrame(rows, columns=["segment", "first", "95% interval", "last", "symbols", "contexts"])

    def chart(self) -> Chart:
        from vlmc_core.timeline.figures import strip_chart

        return strip_chart(self)

    def to_report(self) -> Report:
        from vlmc_core.timeline.changes.report import changes_report

        return changes_report(self)


USUAL_MOST, MAX_CHANGES = 5, 50
MAX_VISITS = 80_000_000  # symbols × (depth + 1), at 8 bytes each
_FEWEST_SYMBOLS = 5


def change_points(
    corpus: Corpus,
    depth: int | None = None,
    most: int = USUAL_MOST,
    *,
    max_changes: int | None = None,
    beta: float | None = None,
    step: int | None = None,
    progress: Progress | None = None,
) -> ChangePoints:
    """Find where one long sequence changes, giving each segment its own Bayesian context tree.

    The result is exact up to 6,000 symbols, and for one change. Longer sequences are searched on a grid, which is then
    refined around each change.

    Parameters
    ----------
    corpus : Corpus
        The sequence. Several documents are read one after another.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    max_changes : int, default 5
        The greatest number of changes to consider.
    beta : float, optional
        The prior probability that a node is a leaf. It is at least 0.5, and by default 1 − 2^(1 − A) for an alphabet of
        A symbols.
    step : int, optional
        The number of symbols between the points of the grid. By default it suits the length.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    ChangePoints
        The number of changes and their positions, with their uncertainty.

    Examples
    --------
    >>> vlmc.change_points(vlmc.Corpus.from_sequences(["a" * 80 + "b" * 60]), depth=0).positions
    (81,)
    """
    corpus, beta = as_one_corpus(corpus), TreeOptions("bct", beta=beta).beta
    depth = default_depth([corpus]) if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    most = whole_number("greatest number of changes", renamed(max_changes, former=most), 1, MAX_CHANGES)
    size = scored_length(corpus, depth)
    if size < _FEWEST_SYMBOLS:
        raise InputError(
            f"{corpus.name} has {plural(size, 'symbol')} with {depth} others before them, and a change needs "
            f"{_FEWEST_SYMBOLS}. Lower the depth, or give a longer sequence."
        )
    if len(corpus.alphabet) < 2:
        raise InputError(f"{corpus.name} repeats one symbol, so nothing in it can change. Check how it is encoded.")
    if size * (depth + 1) > MAX_VISITS:
        deepest = MAX_VISITS // len(corpus) - 1  # a lower depth scores more of the symbols
        remedy = f"Lower the depth to {deepest}, or take a part of it." if deepest >= 0 else "Take a part of it."
        raise InputError(f"{corpus.name} has {size:,} symbols, too many for change points at depth {depth}. {remedy}")
    most = min(most, (size - 3) // 2)  # as many as the prior has room for
    if step is not None:
        whole_number("step of the grid", step, -(-size // MAX_EXACT), max(size // (most + 4), 1))
    stretches = Stretches(corpus, depth, beta)
    return ChangePoints(corpus, depth, beta, stretches.positions, posterior_of(stretches, most, step, progress))
