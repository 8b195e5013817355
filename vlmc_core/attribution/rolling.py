"""An attribution along one text. It is cut into cells, and each is judged by the window around it."""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.attribution.evidence import SOMEONE_ELSE, Weigher
from vlmc_core.attribution.figures import rolling_chart
from vlmc_core.attribution.prose import Reading
from vlmc_core.attribution.reasons import QueryText
from vlmc_core.attribution.training import margins_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.transitions import Spans, document_spans
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, whole_number
from vlmc_core.passages.lines import stretch
from vlmc_core.result import Result
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

SHORTEST = 10
_CHANGE = 2  # log10. Stretches are picked for how they differ, so a change of hands takes much more than a name
_CELLS_A_WINDOW, _MAX_CELLS = 8, 400


class Stretch(NamedTuple):
    first: int
    end: int
    candidate: int | None  # None where the nearest keeps changing
    clear: bool  # whether its own likelihood ratio bears that out


@dataclass(frozen=True, eq=False, repr=False)
class Rolling(Result):
    query: QueryText
    window: int
    edges: Integers  # (n_cells + 1,)
    similarity: Floats  # (n_cells, n_candidates)
    accuracy: float  # balanced, of held-out pieces of about the window's length

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def corpora(self) -> tuple[str, ...]:
        return self.query.classifier.known.names

    @property
    def closest(self) -> Integers:
        return self.similarity.argmax(axis=1)

    @cached_property
    def stretches(self) -> list[Stretch]:
        """Runs of cells with one nearest candidate. Each is then judged as a text of its own."""
        runs = _runs(self.closest, self.edges, self.window // 2)
        return _judged(self.query.weigher, self.query.reading, runs, self.query.fold)

    def label(self, stretch: Stretch) -> str:
        if stretch.candidate is None:
            return "unclear"
        return ("" if stretch.clear else "perhaps ") + self.corpora[stretch.candidate]

    def verdict(self, cell: int) -> str:
        return self.label(next(each for each in self.stretches if self.edges[cell] < each.end))

    def passage(self, cell: int, *, around: int = 0, limit: int = 3_000) -> str:
        """With so many cells on each side, if all fit in `limit` characters."""
        first, end = self.edges[[max(cell - around, 0), min(cell + 1 + around, len(self.edges) - 1)]].tolist()
        text = stretch(self.query.text, first, end, 2 * limit if around else limit)
        return self.passage(cell, limit=limit) if around and len(text) > limit else text

    def summary(self) -> str:
        sizes = Counter[str]()
        for each in self.stretches:
            sizes[self.label(each)] += each.end - each.first
        shares = [f"{size / self.edges[-1]:.0%} {label}" for label, size in sizes.most_common()]
        found = f"Along this text: {listing(shares, 4)}."
        return (
            f"{found} A window has {plural(self.window, 'symbol')}, and in tests, pieces of about that length "
            f"were nearest to their own author {self.accuracy:.0%} of the time."
        )

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        columns = {
            "from": self.edges[:-1] + 1,
            "to": self.edges[1:],
            "verdict": [self.verdict(cell) for cell in range(len(self.similarity))],
            "margin": margins_of(self.similarity),
        }
        return pd.DataFrame(columns | {f"like {name}": self.similarity[:, k] for k, name in enumerate(self.corpora)})

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.query.text.documents[0].name,
            "window": self.window,
            "balanced_accuracy": self.accuracy,
            "stretches": [
                {"from": first + 1, "to": end, "nearest": None if own is None else self.corpora[own], "clear": clear}
                for first, end, own, clear in self.stretches
            ],
            "edges": self.edges.tolist(),
            "similarity": self.similarity.tolist(),
        }

    def chart(self) -> Chart:
        return rolling_chart(self, range(len(self.corpora)))


def usual_window(length: int, piece: int) -> int:
    """Half of what the candidates were learnt from, and down to half of that for a short text."""
    return min(max(int(float(f"{np.clip(length / 4, piece / 4, piece / 2):.2g}")), SHORTEST), length)


def roll(query: QueryText, window: int | None) -> Rolling:
    length = len(query.text)
    if length < 2 * SHORTEST:
        raise InputError(f"This text has only {plural(length, 'symbol')}, too few to follow along. Give a longer one.")
    size = usual_window(length, query.classifier.profiles.length) if window is None else window
    size, edges, spans = _windows(length, min(whole_number("window", size, SHORTEST, 2**62), length))
    return Rolling(query, size, edges, query.profiles.similarity(query.text, spans), query.classifier.accuracy_at(size))


def hands_in(weigher: Weigher, texts: Corpus, reading: Reading) -> list[tuple[int, ...]]:
    """For each document that seems to change hands, the corpora between which it does.

    That takes two of `roll`'s stretches, a window long or more, each of which speaks for its own nearest candidate, and
    does so at least 100 times as strongly as for the other's.
    """
    profiles, spans = weigher.classifier.profiles, document_spans(texts)
    long = np.flatnonzero(spans[:, 1] - spans[:, 0] >= 2 * weigher.shortest).tolist()
    runs: list[tuple[int, int, int | None]] = []
    owners: list[int] = []
    for index, (start, end) in zip(long, spans[long].tolist(), strict=True):
        size, edges, windows = _windows(end - start, usual_window(end - start, profiles.length))
        own = _runs(profiles.nearest(texts, windows + start), edges + start, size // 2)
        own = [run for run in own if run[2] is not None and run[1] - run[0] >= max(weigher.shortest, size)]
        if len({candidate for _, _, candidate in own}) > 1:
            runs += own
            owners += [index] * len(own)
    found: list[tuple[int, ...]] = [()] * len(spans)
    if not runs:
        return found
    table, owner = np.array(runs, np.int64), np.array(owners)
    ratios = weigher.weigh(reading, table[:, :2], table[:, 2]).log10_ratios
    ratios = ratios if ratios.shape[1] > 1 else ratios * [1, -1]  # a single candidate's rival is everybody else
    for index in np.unique(owner):
        nearest = table[owner == index, 2]
        crossed = ratios[owner == index][:, nearest]
        mine = np.diag(crossed)[:, None]
        prefers = (mine > 0) & (mine - crossed >= _CHANGE)
        found[index] = tuple(dict.fromkeys(nearest[(prefers & prefers.T).any(axis=1)].tolist()))
    return found


def _windows(length: int, size: int) -> tuple[int, Integers, Spans]:
    """Their size, the edges of the cells, and the window around each cell."""
    count = min(-(-_CELLS_A_WINDOW * length // size), _MAX_CELLS)
    # On a very long text, a window grows to cover its cell.
    size, edges = max(size, -(-length // count)), np.arange(count + 1) * length // count
    first = np.clip((edges[:-1] + edges[1:] - size) // 2, 0, length - size)
    return size, edges, np.column_stack([first, first + size])


def _judged(
    weigher: Weigher, reading: Reading, runs: list[tuple[int, int, int | None]], fold: int | None
) -> list[Stretch]:
    """Each run is weighed as a text of its own. One nearest to the reference texts must be someone else's."""
    tried = [
        place for place, (first, end, own) in enumerate(runs) if own is not None and end - first >= weigher.shortest
    ]
    clear = np.zeros(len(runs), np.bool_)
    if tried:
        table = np.array([runs[place] for place in tried], np.int64)
        found = weigher.weigh(reading, table[:, :2], table[:, 2], None if fold is None else np.full(len(table), fold))
        clear[tried] = np.where(table[:, 2] < weigher.authors.n_candidates, found.leads, found.outcome == SOMEONE_ELSE)
    return [Stretch(*run, bool(own)) for run, own in zip(runs, clear, strict=True)]


def _runs(closest: Integers, edges: Integers, shortest: int) -> list[tuple[int, int, int | None]]:
    """Windows overlap, so a short run names nobody, and does not break one candidate's stretch.

    >>> _runs(np.array([0, 0, 1, 0, 0, 2, 1, 1]), np.arange(9), 2)
    [(0, 5, 0), (5, 6, None), (6, 8, 1)]
    """
    found: list[tuple[int, int, int | None]] = []
    for nearest, run in groupby(range(len(closest)), closest.tolist().__getitem__):
        cells = list(run)
        first, end = edges[[cells[0], cells[-1] + 1]].tolist()
        own = nearest if end - first >= shortest else None
        if len(found) > 1 and found[-1][2] is None and found[-2][2] == nearest and first - found[-1][0] < shortest:
            first, own = found.pop()[0], nearest
        found.append((found.pop()[0] if found and found[-1][2] == own else first, end, own))
    return found
