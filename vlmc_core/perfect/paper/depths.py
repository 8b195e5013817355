"""How far back perfect simulation goes, and how long the independent blocks are."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.errors import real_number
from vlmc_core.perfect.figures.charts import Bars, histogram, print_bars, tail_chart
from vlmc_core.perfect.results import UnboundedSample
from vlmc_core.perfect.sample import Sampled, perfect_sample, perfect_samples
from vlmc_core.perfect.tail_bound import MOST_BLOCKS, tail_bound
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

LONG_SAMPLE = 100_000
_RARE = 0.05
_LOOK_AHEAD = 20_000  # more symbols, in which a time may still prove not to be a regeneration


def exact_mean_depth(epsilon: float) -> float:
    """E|θ[0]| for the model of Figure 8, without simulation.

    There a site is a spontaneous 2, or else a 1 that needs its context. A 2 with g ones after it needs g − 1 sites
    before it. Going back from one 2 to the next, over a geometric number g of ones, the number d of sites still
    needed becomes max(d − g − 1, g − 1, 0), and θ is the first 2 where it is 0. The mean solves a linear system.

    >>> round(exact_mean_depth(0.5), 4)
    2.1577
    """
    if real_number("value of ε", epsilon, 0.05, 1) == 1:
        return 0.0
    ones = np.arange(int(-40 / np.log1p(-epsilon)) + 2)  # longer runs have a chance below e^-40
    chance = epsilon * (1 - epsilon) ** ones
    needed, size = np.maximum(ones - 1, 0), len(ones)
    moves = [np.bincount(np.maximum(d - ones - 1, needed), chance, size)[1:] for d in range(1, size)]
    further = np.append(0.0, np.linalg.solve(np.eye(size - 1) - moves, np.full(size - 1, 1 / epsilon)))
    return float(chance @ (ones + further[needed]))


@dataclass(frozen=True, eq=False, repr=False)
class Depths(Result):
    depths: Integers  # how far before the window θ is, in each run
    length: int  # of the window
    blocks: dict[str, Integers]  # the lengths of "hidden" and "visible" blocks; a finite tree has neither
    bound: Floats | None = None  # equation (32): at l, the most that the chance of a depth over l can be

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def summary(self) -> str:
        mean, error = self.depths.mean(), self.depths.std(ddof=1) / np.sqrt(len(self.depths))
        return (
            f"In {len(self.depths):,} runs, θ was {mean:,.2f} ± {error:,.2f} steps before the window on average, "
            f"and {self.depths.max():,} at most."
        )

    def bound_note(self) -> str:
        if self.bound is None:
            return ""
        about = "The dashed line is Gallo's bound (32) on the share of runs that go this far back or further."
        if self.bound[-1] > _RARE:
            return f"{about} Here it says little: at {len(self.bound) - 1:,} steps it is still {self.bound[-1]:.0%}."
        steps = int((self.bound <= _RARE).argmax())
        return (
            f"{about} It promises that at most {_RARE:.0%} go back more than {plural(steps, 'step')}, "
            f"and {(self.depths > steps).mean():.1%} did."
        )

    def panels(self) -> list[Bars]:
        panels = [histogram("How far back θ is", "Steps before the window", "Share of runs", self.depths)]
        for kind, lengths in self.blocks.items():
            if len(lengths):
                title = f"{kind.capitalize()} blocks: mean {lengths.mean():,.1f}"
                panels.append(histogram(title, "Length", f"Share of {len(lengths):,} blocks", lengths))
        return panels

    def to_dict(self) -> dict[str, Any]:
        blocks = {kind: lengths.tolist() for kind, lengths in self.blocks.items()}
        bound = None if self.bound is None else self.bound[: self.depths.max() + 1].tolist()
        return {"length": self.length, "depths": self.depths.tolist(), "blocks": blocks, "tail_bound": bound}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        measured = {"steps back to θ": self.depths, **{f"{kind} block": sizes for kind, sizes in self.blocks.items()}}
        rows = [
            (name, len(values), values.mean(), float(np.median(values)), values.max())
            for name, values in measured.items()
            if len(values)
        ]
        return pd.DataFrame(rows, columns=["quantity", "count", "mean", "median", "largest"])

    def draw(self, format: str = "svg") -> bytes:
        return print_bars(self.panels(), format, [] if self.bound is None else [tail_chart(self.depths, self.bound)])


def measure_depths(
    model: Sampled,
    length: int,
    *,
    runs: int = 10_000,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Depths:
    """θ in many runs and, for an unbounded tree, the blocks of one long sample."""
    rng = generator(seed)
    depths = perfect_samples(model, length, max(runs, 2), rng, executor=executor, progress=progress).depths
    if not isinstance(model, UnboundedTree):
        return Depths(depths, length, {})
    sample = perfect_sample(model, LONG_SAMPLE + _LOOK_AHEAD, rng)
    assert isinstance(sample, UnboundedSample)
    times = {"hidden": sample.hidden_times, "visible": sample.visible_times}
    blocks = {kind: np.diff([t for t in found if 0 <= t < LONG_SAMPLE]).astype(int) for kind, found in times.items()}
    return Depths(depths, length, blocks, tail_bound(model, length, max(int(depths.max()), MOST_BLOCKS)))
