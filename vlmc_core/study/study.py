"""What a study is, what it is run with, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from concurrent.futures import Executor
from dataclasses import asdict, dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.notices import Notice, notice_fields
from vlmc_core.replication import Progress, replicate, stage
from vlmc_core.result import Result
from vlmc_core.study.chart import study_panels
from vlmc_core.study.rows import AGREES, NO_FIGURE, TOO_FEW, Row
from vlmc_core.trees.fields import FORMAT
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

Outcome = TypeVar("Outcome")


@dataclass(frozen=True)
class Panel:
    """One chart of a study's figure. It draws the rows that are placed `at` its title."""

    title: str
    y: str  # what the values are
    x: str = ""  # for curves
    log_x: bool = False
    log_y: bool = False


class Findings(NamedTuple):
    rows: Sequence[Row]
    panels: Sequence[Panel]
    notes: Sequence[str] = ()  # what does not reproduce and what does, and our departures from the paper
    headline: str = ""  # the finding in a sentence, worked out from the rows


@dataclass(frozen=True)
class Run:
    replications: int
    seed: int
    executor: Executor | None = None
    progress: Progress | None = None
    corpora: tuple[Corpus, ...] = ()
    full: bool = True  # whether it has at least the study's own number of replications

    def replicate(self, task: Callable[[np.random.Generator], Outcome], part: int = 0, parts: int = 1) -> list[Outcome]:
        """Replicate a picklable task. Each of a study's `parts` has random numbers and progress of its own."""
        seed = np.random.default_rng([self.seed, part])
        progress = stage(self.progress, part, parts)
        return replicate(task, self.replications, seed=seed, executor=self.executor, progress=progress)


@dataclass(frozen=True)
class Study:
    title: str
    question: str
    citation: str
    design: str  # what is simulated and measured, in a few plain sentences
    replications: int  # the paper's number; 1 when nothing is random
    quick_replications: int
    run: Callable[[Run], Findings]
    corpora: tuple[str, ...] = ()  # what each corpus that the user must supply is
    corpora_source: str = ""  # where those are published


@dataclass(frozen=True, eq=False, repr=False)
class Reproduction(Result):
    """The result of `reproduce`.

    Attributes
    ----------
    rows : tuple
        Each of the paper's numbers beside ours, with a verdict.
    replications : int
        How many samples were simulated.

    Examples
    --------
    >>> {"paper", "ours"} <= set(vlmc.reproduce("minimal-table-2", replications=2).to_frame())
    True
    """

    name: str
    study: Study
    replications: int
    seed: int
    rows: tuple[Row, ...]
    panels: tuple[Panel, ...]
    notes: tuple[str, ...] = ()
    headline: str = ""
    notices: tuple[Notice, ...] = ()  # their texts also open the notes

    def _judged(self) -> list[Row]:
        return [row for row in self.rows if row.verdict != NO_FIGURE]

    def judged_by(self) -> str:
        """Where the paper prints no number, an exact one may stand in."""
        printed = {row.paper is not None for row in self._judged()}
        return "the paper or theory" if len(printed) == 2 else "theory" if printed == {False} else "the paper"

    def tally(self) -> str:
        if not (judged := self._judged()):
            return "No number here is set against one of the paper's."
        agreeing = sum(row.verdict == AGREES for row in judged)
        verb = "agrees" if agreeing == 1 else "agree"
        unsure = sum(row.verdict == TOO_FEW for row in judged)
        rest = f" For {unsure} more, there are too few runs to tell." if unsure else ""
        return f"{agreeing} of {plural(len(judged), 'result')} {verb} with {self.judged_by()}.{rest}"

    def conditions(self) -> str:
        """What it takes to get these numbers again."""
        if self.study.replications == 1:
            return "Nothing here is random."
        full = "" if self.replications == self.study.replications else f" (a full run has {self.study.replications:,})"
        return f"{plural(self.replications, 'replication')}{full}, seed {self.seed}."

    def summary(self) -> str:
        return self.headline or self.tally()

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "study",
            "name": self.name,
            "title": self.study.title,
            "citation": self.study.citation,
            "design": self.study.design,
            "replications": self.replications,
            "full_replications": self.study.replications,
            "seed": self.seed,
            "summary": self.summary(),
            "notes": list(self.notes),
            **notice_fields(self.notices),
            "rows": [row.to_dict() for row in self.rows],
            "panels": [asdict(panel) for panel in self.panels],
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame([row.to_dict() for row in self.rows])
        frame = frame.astype(dict.fromkeys(("paper", "ours", "error", "margin", "full_margin", "exact"), float))
        return frame.drop(columns=[name for name in ("full_margin", "exact") if frame[name].isna().all()])

    def readable(self) -> dict[str, list[str]]:
        """The table as text, each number in its row's unit."""

        def measured(field: str) -> list[str]:
            return ["–" if row.unit == "yes/no" else row.show(getattr(row, field)) for row in self.rows]

        columns = {
            "result": [row.label for row in self.rows],
            "paper": [row.show(row.paper) for row in self.rows],
            "exact": [row.show(row.exact) for row in self.rows],
            "ours": [row.show(row.ours) for row in self.rows],
            "standard error": measured("error"),
            "gap": measured("gap"),
            "margin": measured("margin"),
            "full run's margin": measured("full_margin"),
            "verdict": [row.verdict for row in self.rows],
        }
        return {name: cells for name, cells in columns.items() if set(cells) != {"–"}}

    def to_report(self) -> Any:
        return import_module("vlmc_core.report.study").study_report(self)  # by name, as that module builds on this one

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(study_panels(self), format)
