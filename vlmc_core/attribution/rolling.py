"""An attribution along one text. It is cut into cells, and each is judged by the window around it."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.attribution.figures.rolling import rolling_chart
from vlmc_core.attribution.grams import Spans
from vlmc_core.attribution.subject import Subject
from vlmc_core.attribution.trials import Judgement, margins_of
from vlmc_core.attribution.verdicts import CANNOT_TELL, NONE
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import InputError, whole_number
from vlmc_core.passages.stretches import stretch
from vlmc_core.result import Result
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

SHORTEST = 10
_CELLS_A_WINDOW, _MOST_CELLS = 8, 400
_CLEAR = 0.9  # how often a margin must have been right, for its window to name a candidate


class Stretch(NamedTuple):
    first: int
    end: int
    candidate: int | None  # None where no candidate is clear


@dataclass(frozen=True, eq=False, repr=False)
class Rolling(Result):
    subject: Subject
    window: int
    edges: Integers  # (n_cells + 1,)
    similarity: Floats  # (n_cells, n_candidates)
    judgement: Judgement
    accuracy: float  # balanced, of held-out pieces of about the window's length

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def corpora(self) -> tuple[str, ...]:
        return self.subject.judge.known.names

    @property
    def closest(self) -> Integers:
        return self.similarity.argmax(axis=1)

    @cached_property
    def named(self) -> list[int | None]:
        """For each cell, its nearest candidate if the window resembles it, by a margin that was mostly right."""
        accepted, right, tried = self.judgement
        clear = accepted & (tried > 0) & (right >= _CLEAR * tried)
        return [int(best) if sure else None for best, sure in zip(self.closest, clear, strict=True)]

    @cached_property
    def stretches(self) -> list[Stretch]:
        """Windows overlap, so a run of under half a window names nobody, and a doubt of under one breaks no run."""
        found: list[Stretch] = []
        for own, run in groupby(range(len(self.named)), self.named.__getitem__):
            cells = list(run)
            first, end = self.edges[[cells[0], cells[-1] + 1]].tolist()
            if own is not None and len(found) > 1 and found[-2].candidate == own and self._is_lapse(found[-1], own):
                first, found = found[-2].first, found[:-2]
            found.append(Stretch(first, end, own))
        joined: list[Stretch] = []
        for first, end, own in found:
            own = own if 2 * (end - first) >= self.window else None
            joined.append(Stretch(joined.pop().first if joined and joined[-1].candidate == own else first, end, own))
        return joined

    def _is_lapse(self, gap: Stretch, candidate: int) -> bool:
        inside = (self.edges[:-1] >= gap.first) & (self.edges[:-1] < gap.end)
        return gap.end - gap.first < self.window and bool((self.closest[inside] == candidate).all())

    def stretch_of(self, cell: int) -> Stretch:
        return next(each for each in self.stretches if self.edges[cell] < each.end)

    def verdict(self, cell: int) -> str:
        nearest = self.corpora[self.closest[cell]]
        if self.stretch_of(cell).candidate is not None:
            return nearest
        doubted = self.subject.judge.informative and not self.judgement.accepted[cell]
        return f"{NONE if doubted else CANNOT_TELL} (nearest: {nearest})"

    def passage(self, cell: int, most: int = 1_500) -> str:
        return stretch(self.subject.text, *self.edges[cell : cell + 2].tolist(), most)

    def summary(self) -> str:
        sizes = np.zeros(len(self.corpora))
        for first, end, candidate in self.stretches:
            if candidate is not None:
                sizes[candidate] += (end - first) / self.edges[-1]
        shares = [f"{sizes[own]:.0%} resembles {self.corpora[own]}" for own in np.argsort(-sizes) if sizes[own]]
        rest = f", and {1 - sizes.sum():.0%} is unclear" * bool(sizes.sum() < 0.995)
        found = f"Along this text, {listing(shares, 4)}{rest}." if shares else "No stretch is clearly one candidate's."
        return (
            f"{found} A window has {plural(self.window, 'symbol')}, and held-out pieces of about that length "
            f"went to their own corpus {self.accuracy:.0%} of the time."
        )

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        columns = {
            "from": self.edges[:-1] + 1,
            "to": self.edges[1:],
            "verdict": [self.verdict(cell) for cell in range(len(self.named))],
            "margin": margins_of(self.similarity),
        }
        return pd.DataFrame(columns | {f"like {name}": self.similarity[:, k] for k, name in enumerate(self.corpora)})

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.subject.text.documents[0].name,
            "window": self.window,
            "balanced_accuracy": self.accuracy,
            "stretches": [
                {"from": first + 1, "to": end, "resembles": None if own is None else self.corpora[own]}
                for first, end, own in self.stretches
            ],
            "edges": self.edges.tolist(),
            "similarity": self.similarity.tolist(),
        }

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(rolling_chart(self, range(len(self.corpora))), format)


def usual_window(length: int, piece: int) -> int:
    """Half of what the candidates were learnt from, and down to half of that for a short text."""
    return min(max(int(float(f"{np.clip(length / 4, piece / 4, piece / 2):.2g}")), SHORTEST), length)


def roll(subject: Subject, window: int | None) -> Rolling:
    length = len(subject.text)
    if length < 2 * SHORTEST:
        raise InputError(f"This text has only {plural(length, 'symbol')}, too few to follow along. Give a longer one.")
    size = usual_window(length, subject.judge.profiles.length) if window is None else window
    size = min(whole_number("window", size, SHORTEST, 2**62), length)
    count = min(-(-_CELLS_A_WINDOW * length // size), _MOST_CELLS)
    # On a very long text, a window grows to cover its cell.
    size, edges = max(size, -(-length // count)), np.arange(count + 1) * length // count
    first = np.clip((edges[:-1] + edges[1:] - size) // 2, 0, length - size)
    spans: Spans = np.column_stack([first, first + size])
    return Rolling(subject, size, edges, *subject.weigh(spans), subject.judge.accuracy_at(size))
