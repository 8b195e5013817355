"""`trend`: whether a corpus changes over a field, in which patterns, and when."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from vlmc_core.checks.differences import share
from vlmc_core.checks.study import USUAL_START, start_for
from vlmc_core.comparison.permutation import PERMUTATIONS
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.design.design import Design, Unit
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_REPLICATIONS
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.reading.streaming import Stream, corpora_of
from vlmc_core.replication import Progress, Seed, generator, stage
from vlmc_core.result import Brief, Result
from vlmc_core.timeline import wording
from vlmc_core.timeline.axis import Dated, Series, count_series, counted_once, design_in_time, in_order, other_designs
from vlmc_core.timeline.patterns import Pattern, beyond_frequencies, leading, patterns_of
from vlmc_core.timeline.shuffling import ChangeTest, Shuffles
from vlmc_core.timeline.steps import SURE_ODDS, Step, can_date, find_steps
from vlmc_core.wording import listing

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.arrays import Floats, Integers
    from vlmc_core.report.page import Report


_FINDINGS = 3
_END = 0.2  # of the documents, at each end, give the passages


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    """The result of `trend`.

    Attributes
    ----------
    overall_p_value : float
        The p-value that the verdict follows. `p_value` is the same number.
    shape : str
        "none", "steps", or "drift" for a change in which no step was shown.
    steps : tuple
        The sudden changes. Each has the time `at` which it happened, and an `interval`.
    findings : tuple
        The main changes, each with a `sentence` and `examples`.
    periods : list of Corpus
        The documents between the steps. The data chose them, so do not test them against each other.

    Examples
    --------
    >>> vlmc.trend(vlmc.load_example("known-changes"), by="year", depth=1).overall_p_value < 0.01
    True
    """

    series: Series
    test: ChangeTest
    steps: tuple[Step, ...]
    seed: int | None
    entropy: int  # that the seed gave
    unit: Unit  # as it was given
    stricter: Design | None  # a design with one more field, under which no change is left
    checked: tuple[Notice, ...]  # what was done to the documents before they were counted

    @property
    def dated(self) -> Dated:
        return self.series.dated

    @property
    def suggested_strata(self) -> str | None:
        other = self.stricter
        return other.strata if other is not None and other.strata != self.series.design.strata else None

    @property
    def suggested_unit(self) -> str | None:
        """A field with which, as the unit, no change is left. Inside a followed unit, it is such as "child/tape"."""
        if self.stricter is None or self.suggested_strata is not None:
            return None
        return "/".join(filter(None, [self.stricter.unit, *self.stricter.inner]))

    @property
    def p_value(self) -> float:
        """That of the shuffles or, where values that merely wander could explain it, the one that allows for that."""
        return self.test.p_value

    @property
    def overall_p_value(self) -> float:
        """What the verdict follows, under the name that it has in every test."""
        return self.p_value

    @property
    def shape(self) -> Literal["none", "drift", "steps"]:
        """A drift is any change in which no step was shown."""
        return "steps" if self.steps else "drift" if self.test.changed else "none"

    @cached_property
    def trends(self) -> tuple[Pattern, ...]:
        return patterns_of(self.series, self.test, self.steps)

    @cached_property
    def leading(self) -> list[Pattern]:
        return leading(beyond_frequencies(self.series, self.trends, self.entropy), self.steps, _FINDINGS)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(wording.pattern_finding(self, pattern) for pattern in self.leading)

    @cached_property
    def notices(self) -> tuple[Notice, ...]:
        return (*serious_notices([self.dated.corpus]), *self.dated.scale.notices, *wording.notices(self), *self.checked)

    @cached_property
    def describer(self) -> PatternDescriber:
        """It quotes the earliest documents and the latest."""
        times, distinct, transitions = self.dated.times, self.dated.distinct, self.series.transitions
        early = min(times[int(_END * (len(times) - 1))], distinct[-2])
        late = max(times[-1 - int(_END * (len(times) - 1))], distinct[distinct > early][0])
        ends = self.dated.between(times[0], early), self.dated.between(late, times[-1])
        return PatternDescriber.of(ends, depth=transitions.depth, start=transitions.start)

    @cached_property
    def periods(self) -> list[Corpus]:
        """The documents between the steps. The data chose these, so a test between them would flatter the gap."""
        distinct = self.dated.distinct
        edges = [0, *np.searchsorted(distinct, [step.at for step in self.steps]), len(distinct)]
        return [self.dated.between(distinct[first], distinct[end - 1]) for first, end in pairwise(edges)]

    def by_document(self, pattern: Pattern) -> tuple[Floats, Integers]:
        """Each document's share of the pattern, and how often it has the context."""
        transitions, corpus, chosen = self.series.transitions, self.dated.corpus, [pattern.transition]
        rows = np.arange(len(corpus.documents))
        counts, totals, _ = transitions.tally([corpus], rows, transitions.context[chosen], transitions.symbol[chosen])
        return share(counts[:, 0], totals[:, 0]), totals[:, 0]

    def summary(self) -> str:
        return f"{wording.headline(self)} {wording.grounds(self)}"

    def _brief(self) -> Brief:
        return Brief([self.summary()], self.findings, self.describer.key)

    def to_dict(self) -> dict[str, Any]:
        series, dated = self.series, self.dated
        steps = [
            {"at": step.at, "interval": list(step.interval), "text": dated.text(step.at), "odds": step.odds}
            for step in self.steps
        ]
        return {
            "summary": self.summary(),
            "by": dated.by,
            "kind": dated.scale.kind,
            "depth": series.transitions.depth,
            "p_value": self.p_value,
            "shape": self.shape,
            "steps": steps,
            "test": {
                "unit": series.unit,
                "strata": series.design.strata,
                "units": len(series.times),
                "suggested_unit": self.suggested_unit,
                "suggested_strata": self.suggested_strata,
                "start": series.transitions.start,
                "shuffled_p": self.test.shuffled_p,
                "wandering_p": self.test.wandering_p,
                "permutations": self.test.permutations,
                "seed": self.seed,
                "can_tell": self.test.can_tell,
                "can_date": can_date(series),
                "patterns": len(series.transitions),
            },
            "findings": [finding.to_dict() for finding in self.findings],
            "trends": [pattern.to_dict() for pattern in self.trends],
            "undated": list(dated.undated),
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        spelling = self.series.transitions.spelling
        rows = [
            (
                spelling.context(each.context),
                spelling.sign(each.next),
                each.course,
                each.first,
                each.last,
                each.adjusted_p,
            )
            for each in self.trends
        ]
        return pd.DataFrame(rows, columns=["context", "next", "course", "at first", "at last", "adjusted p"])

    def chart(self) -> Chart:
        from vlmc_core.timeline.figures import main_chart

        return main_chart(self)

    def to_report(self) -> Report:
        from vlmc_core.timeline.report import trend_report

        return trend_report(self)


_USUAL_DEPTH = 3  # longer patterns are too rare to follow from document to document


def trend(
    corpus: Corpus | Stream | Sequence[Corpus] | Sequence[Stream],
    by: str,
    *,
    unit: Unit = None,
    strata: str | None = None,
    depth: int | None = None,
    start: str = USUAL_START,
    permutations: int = PERMUTATIONS,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Trend:
    """Test whether the documents change over time, and find what changed and when.

    Values that merely wander, with no lasting direction, do not count as change. Copies of a document are left out.

    Parameters
    ----------
    corpus : Corpus or Stream
        The documents.
    by : str
        A field of numbers, dates or ages. "order" is the documents' own order.
    unit : str or list of str, optional
        The field whose documents are shuffled together, such as "author". A unit that lasts through the period is
        compared with itself. Give nested fields with the outermost first, as in `["child", "session"]`, or "document"
        for none. By default it is found from the fields.
    strata : str, optional
        A field, such as "genre", within whose values the units are shuffled.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    permutations : int, default 999
        How many times to shuffle.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document, and "pad" does. If you leave it out, they are
        dropped unless that would lose over 3% of the text.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    Trend
        The verdict, the patterns that changed, and any sudden steps.

    Examples
    --------
    >>> found = vlmc.trend(vlmc.load_example("known-changes"), by="year")
    >>> found.shape, [step.at for step in found.steps]
    ('steps', [1920.0])
    """
    given, unheard, progress = corpora_of(corpus, executor, progress)
    whole = as_one(given)
    one_of("start", start, ("drop", "pad"))
    whole_number("number of permutations", permutations, 1, MAX_REPLICATIONS)
    entropy = int(generator(seed).integers(2**63))
    dated, copies = counted_once(in_order(whole, by))
    if strata == by:
        raise InputError(
            f"Nothing can change with {by!r} within one value of it. Look within another field, or within none."
        )
    reach = usual_depth(dated.corpus, "pad") if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    start, padded = start_for([dated.corpus], reach, start)
    depth = usual_depth(dated.corpus, start) if depth is None else reach
    series = count_series(dated, design_in_time(dated, unit, strata), depth, start)
    shuffled = partial(Shuffles, permutations=permutations, seed=entropy, executor=executor)
    shuffles = shuffled(series, progress=stage(progress, 0, 2))
    test, steps, stricter = shuffles.test, tuple[Step, ...](), None
    if test.changed:
        steps = find_steps(series, test, stage(progress, 1, 2)) if can_date(series) else ()
        test = shuffles.confirmed(
            [step.at for step in steps], [step.transition for step in steps if step.odds >= SURE_ODDS]
        )
    if test.changed:
        others = (count_series(dated, each, depth, start, series.transitions) for each in other_designs(series))
        stricter = next((other.design for other in others if not shuffled(other).test.changed), None)
    return Trend(
        series=series,
        test=test,
        steps=steps if test.changed else (),
        seed=seed if isinstance(seed, int) else None,
        entropy=entropy,
        unit=unit,
        stricter=stricter,
        checked=(*copies, *padded, *unheard),
    )


def as_one(corpora: Sequence[Corpus]) -> Corpus:
    if len({str(corpus.encoder.get("as")) for corpus in corpora}) > 1:
        raise InputError(
            "These corpora were encoded in different ways, which could look like a change. Encode them alike."
        )
    return corpora[0] if len(corpora) == 1 else Corpus.merge(corpora, name=listing([c.name for c in corpora], 3))


def usual_depth(corpus: Corpus, start: str = "drop") -> int:
    return min(default_depth([corpus], start=start), _USUAL_DEPTH)
