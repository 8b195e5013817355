"""How the on-line tree of a corpus grows, as snapshots at lengths that are spaced evenly on a logarithmic scale."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, NamedTuple, TypedDict

import numpy as np

from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.replication import Progress
from vlmc_core.result import Result
from vlmc_core.single.figures import growth_chart
from vlmc_core.single.online import OnlineTree
from vlmc_core.single.options import TreeOptions
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

SNAPSHOTS = 90
MAX_KEPT = 24  # contexts in a snapshot
_FIRST = 10


class Snapshot(NamedTuple):
    length: int
    depth: int
    size: int
    last_change: int
    contexts: dict[Context, int]  # the most frequent ones, with their counts


class GrowthFrame(TypedDict):
    length: int
    depth: int
    size: int
    last_change: int
    paths: list[list[str]]


@dataclass(frozen=True, eq=False, repr=False)
class TreeGrowth(Result):
    name: str
    alphabet: tuple[str, ...]
    snapshots: tuple[Snapshot, ...]
    stable_at: int | None
    notices: tuple[Notice, ...] = ()
    symbol_names: Mapping[str, str] = field(default_factory=dict)

    def summary(self) -> str:
        last = self.snapshots[-1]
        final = f"{plural(last.size, 'context')}, unchanged from symbol {last.last_change:,} to {last.length:,}."
        if self.stable_at is None:
            return (
                f"The tree of {self.name} never stays the same while the text doubles in length. It ends with {final}"
            )
        verdict = "and does not change again" if last.last_change <= self.stable_at else "but changes later"
        return f"The tree looks stable after {self.stable_at:,} symbols, {verdict}. It ends with {final}"

    @property
    def report_title(self) -> str:
        return f"How the tree of {self.name} grows with the sample"

    def to_dict(self) -> dict[str, Any]:
        rows = [{name: getattr(shot, name) for name in Snapshot._fields[:-1]} for shot in self.snapshots]
        return {"name": self.name, "stable_at": self.stable_at, "snapshots": rows, **notice_fields(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        columns = ["symbols", "depth bound", "contexts", "unchanged since"]
        return pd.DataFrame([shot[:-1] for shot in self.snapshots], columns=columns)

    def chart(self) -> Chart:
        return growth_chart(self)

    def frames(self) -> list[GrowthFrame]:
        """For a player: each snapshot's contexts as paths from the root, with a label for each node on the way."""
        spelling = Spelling(self.alphabet, self.symbol_names)
        return [
            {
                "length": shot.length,
                "depth": shot.depth,
                "size": shot.size,
                "last_change": shot.last_change,
                "paths": [
                    [spelling.context(context[-length:]) for length in range(1, len(context) + 1)]
                    for context in sorted(shot.contexts, key=lambda context: context[::-1])
                ],
            }
            for shot in self.snapshots
        ]


def tree_growth(
    corpus: Corpus,
    options: TreeOptions,
    depth: int | None = None,
    *,
    start: str = "drop",
    progress: Progress | None = None,
) -> TreeGrowth:
    """Without a depth, the bound grows with the sample."""
    online = OnlineTree(
        corpus.alphabet,
        options.method,
        depth,
        options.penalty,
        start=start,
        frequent=options.frequent,
        name=corpus.name,
    )
    stream, position, snapshots = online.stream_of(corpus), 0, []
    for length in np.unique(np.geomspace(min(_FIRST, len(corpus)), len(corpus), SNAPSHOTS).round().astype(np.int64)):
        end = length + np.searchsorted(corpus.run_offsets[:-1], length)  # each run so far has one START before it
        online.feed_codes(stream[position:end])
        position = end
        size, contexts = online.most_frequent(MAX_KEPT)
        if size:
            snapshots.append(Snapshot(online.length, online.depth, size, online.last_change, contexts))
        if progress is not None:
            progress(online.length / len(corpus))
    if not snapshots:
        raise InputError(f"No document of {corpus.name} is longer than the depth. Lower it, or pad each one's start.")
    notices = serious_notices([corpus])
    return TreeGrowth(corpus.name, corpus.alphabet, tuple(snapshots), online.stable_at, notices, corpus.symbol_names)
