"""How far back perfect simulation goes: Gallo's bound (32), our measurements, and the paper's Figure 8."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.errors import real_number
from vlmc_core.perfect.figures.charts import Bars, histogram, print_bars, tail_chart
from vlmc_core.perfect.presets import figure_8_model
from vlmc_core.perfect.results import UnboundedSample
from vlmc_core.perfect.sample import Sampled, perfect_sample, perfect_samples
from vlmc_core.perfect.unbounded import Case, UnboundedTree
from vlmc_core.replication import Progress, Seed, generator, stage
from vlmc_core.result import Result
from vlmc_core.study.rows import Row, count_verdicts, fact_row, mean_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


# Gallo's bound (32) on the chance that perfect simulation goes far back.

MAX_BLOCKS = 10_000


def return_chances(model: UnboundedTree, count: int) -> Floats:
    """u₀ to u_count: the chance that the chain D of equation (23) is at 0, by the renewal equation (29).

    Time goes in blocks of |w|, each of which is a spontaneous w with chance ε^|w|. If the last such block was the
    j-th, D first returns to 0 when g + 1 others have followed it, where g is the least m with ℓ̄(m) ≥ j.
    An ℓ that does not increase is replaced by its running maximum.
    """
    size = len(model.reference)
    chance = model.epsilon**size
    longest = np.maximum.accumulate([model.lookback(k) for k in range((count + 1) * size)])
    waits = np.searchsorted(-(-longest[size - 1 :: size] // size), np.arange(count + 1))  # ℓ̄ is equation (16)
    first, returns, alive = np.zeros(count + 1), np.ones(count + 1), 1.0
    first[1:2] = 1 - chance
    for block in range(1, count + 1):
        if (end := block + waits[block] + 1) <= count:
            first[end] += alive * chance * (1 - chance) ** (waits[block] + 1)
        alive -= first[block]
        returns[block] = first[1 : block + 1] @ returns[block - 1 :: -1]
    return returns


def tail_bound(model: UnboundedTree, length: int, farthest: int) -> Floats:
    """For l from 0 to `farthest`, at most this chance that θ is over l steps before a window of `length` symbols.

    It is cut off at 1. Past `MAX_BLOCKS` blocks its last value holds on, as the true chance can only fall.
    """
    size = len(model.reference)
    window, blocks = -(-(length - 1) // size), np.arange(farthest + 1) // size
    count = min(int(blocks[-1]) + window, MAX_BLOCKS)
    # Summed from the far end, so that tiny chances keep their digits.
    beyond = np.append(np.cumsum(return_chances(model, count)[::-1])[::-1], 0.0)
    bounds, known = np.ones(len(blocks)), blocks + window <= count
    bounds[known] = np.minimum(beyond[blocks[known]] - beyond[blocks[known] + window + 1], 1)
    return np.minimum.accumulate(bounds)


# How far back perfect simulation goes, and how long the independent blocks are.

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
    return Depths(depths, length, blocks, tail_bound(model, length, max(int(depths.max()), MAX_BLOCKS)))


EPSILONS = tuple(tenths / 10 for tenths in range(2, 11))
DEPTH = Panel("Steps back to θ, against ε", y="Mean of |θ[0]|", x="ε")
_REPLICATIONS = 10_000
_OWN, _OTHER = "P(2) = ε", "P(2) = (1 + ε) / 2"

_NOTES = (
    "The paper shows Figure 8 as a curve and prints none of its values, so there is no number of its own to check. "
    "Each mean is judged against the exact value, which a linear system gives for this chain.",
    "The paper says that this chain has the largest regeneration times of all in which 2 is ε-regular. We check that "
    "against one other such chain, run by run, on the same uniforms.",
    "As printed, Algorithm 2 evaluates F before it asks whether any site is left, and so reads past the window's end. "
    "We ask first.",
)


def _figure_8(run: Run) -> Findings:
    means: list[Row] = []
    others: list[Row] = []
    never_further = True
    for part, epsilon in enumerate(EPSILONS):
        model = figure_8_model(epsilon)
        quicker = replace(model, rule=(Case(((1 - epsilon) / 2, (1 + epsilon) / 2)),))
        own, other = (
            perfect_samples(
                chain,
                1,
                run.replications,
                np.random.default_rng([run.seed, part]),
                executor=run.executor,
                progress=stage(run.progress, 2 * part + index, 2 * len(EPSILONS)),
            ).depths
            for index, chain in enumerate((model, quicker))
        )
        never_further &= bool((other <= own).all())
        mean = mean_row(f"ε = {epsilon:g}", own, exact=exact_mean_depth(epsilon), paper_replications=_REPLICATIONS)
        means.append(mean.at(DEPTH.title, epsilon, _OWN))
        others.append(mean_row(f"ε = {epsilon:g}, with {_OTHER}", other).at(DEPTH.title, epsilon, _OTHER))
    claim = fact_row(
        f"No run goes further back with {_OTHER}", never_further, True, settled=run.full or not never_further
    )
    headline = (
        f"The mean of |θ| falls from {means[0].ours:.1f} at ε = 0.2 to {means[3].ours:.1f} at ε = 0.5. "
        f"Against the {len(means)} exact means, {count_verdicts(means)}."
    )
    return Findings([*means, claim, *others], [DEPTH], _NOTES, headline)


FIGURE_8 = Study(
    title="Figure 8: how far back a run goes",
    question="How far into the past must the algorithm go, as spontaneous symbols become rare?",
    citation="Gallo, “Chains with unbounded variable length memory: perfect simulation and visible regeneration "
    "scheme”, Section 9.2 and Figure 8.",
    design="The tree has the reference string 2 and ℓ(k) = k. After every context a 2 has chance ε, and only 2 is "
    "ε-regular. For each ε from 0.2 to 1, Algorithm 2 samples the symbol at time 0, and we average how far back its "
    "regeneration time θ is. A second chain, with more 2s, runs on the same uniforms.",
    replications=_REPLICATIONS,
    quick_replications=2_000,
    run=_figure_8,
)
