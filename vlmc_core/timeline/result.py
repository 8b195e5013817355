"""What `trend` found."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.gaps import share
from vlmc_core.disk import PathLike, write_bytes
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.gloss import Gloss
from vlmc_core.result import Result
from vlmc_core.timeline import wording
from vlmc_core.timeline.axis import Dated, Series
from vlmc_core.timeline.patterns import Pattern, leading, patterns_of
from vlmc_core.timeline.shuffling import ChangeTest
from vlmc_core.timeline.steps import Step, can_date

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.arrays import Floats, Integers

_FINDINGS = 3
_END = 0.2  # of the documents, at each end, give the passages


@dataclass(frozen=True, eq=False, repr=False)
class Trend(Result):
    series: Series
    test: ChangeTest
    steps: tuple[Step, ...]
    seed: int | None
    suggested_unit: str | None  # a field that groups the documents, and was not given as the unit
    cautions: tuple[str, ...]

    @property
    def dated(self) -> Dated:
        return self.series.dated

    @property
    def p_value(self) -> float:
        return self.test.p_value

    @property
    def shape(self) -> Literal["none", "drift", "steps"]:
        """A drift is any change in which no step was shown."""
        return "steps" if self.steps else "drift" if self.test.changed else "none"

    @cached_property
    def trends(self) -> tuple[Pattern, ...]:
        return patterns_of(self.series, self.test, self.steps)

    @cached_property
    def leading(self) -> list[Pattern]:
        return leading(self.trends, self.steps, _FINDINGS)

    @cached_property
    def findings(self) -> tuple[Finding, ...]:
        return tuple(wording.finding(self, pattern) for pattern in self.leading)

    @cached_property
    def warnings(self) -> tuple[str, ...]:
        return (*self.cautions, *wording.warnings(self))

    @cached_property
    def gloss(self) -> Gloss:
        """It quotes the earliest documents and the latest."""
        times, distinct, transitions = self.dated.times, self.dated.distinct, self.series.transitions
        early = min(times[int(_END * (len(times) - 1))], distinct[-2])
        late = max(times[-1 - int(_END * (len(times) - 1))], distinct[distinct > early][0])
        ends = self.dated.between(times[0], early), self.dated.between(late, times[-1])
        return Gloss.of(ends, depth=transitions.depth, start=transitions.start)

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
                "permutations": self.test.permutations,
                "seed": self.seed,
                "can_tell": self.test.can_tell,
                "can_date": can_date(series),
                "patterns": len(series.transitions),
            },
            "findings": [finding.to_dict() for finding in self.findings],
            "trends": [pattern.to_dict() for pattern in self.trends],
            "undated": list(dated.undated),
            "warnings": list(self.warnings),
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

    def draw(self, format: str = "svg") -> bytes:
        from vlmc_core.drawing.for_print import draw_chart
        from vlmc_core.timeline.figures.course import main_chart

        return draw_chart(main_chart(self), format)

    def save_report(self, path: PathLike, *, text: bool = True, symbols: bool = True) -> None:
        """One HTML file. Without `text` it quotes nothing, and without `symbols` its script reads your files."""
        from vlmc_core.timeline.report import trend_report

        write_bytes(path, trend_report(self).html(text=text, symbols=symbols).encode())
