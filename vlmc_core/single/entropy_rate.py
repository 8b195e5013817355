"""The posterior of the entropy rate: draw a tree, draw its laws, and solve that chain."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.marks import Bars, Mark, Stripe
from vlmc_core.errors import InputError
from vlmc_core.result import Result
from vlmc_core.single.weighting import Prior
from vlmc_core.trees.model import TreeModel

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.single.bayesian import BayesianTrees

LEVEL = 0.95
_MOST_CELLS = 1_000_000  # contexts × symbols in a tree that is drawn


@dataclass(frozen=True, eq=False, repr=False)
class EntropyRate(Result):
    name: str
    depth: int
    draws: Floats  # bits a symbol
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def bits(self) -> float:
        """The posterior mean."""
        return float(self.draws.mean())

    @property
    def interval(self) -> tuple[float, float]:
        low, high = np.quantile(self.draws, [(1 - LEVEL) / 2, (1 + LEVEL) / 2]).tolist()
        return low, high

    def summary(self) -> str:
        low, high = self.interval
        return (
            f"The entropy rate of {self.name} is {self.bits:.3f} bits a symbol ({LEVEL:.0%} posterior interval "
            f"{low:.3f} to {high:.3f}), if no context is longer than {self.depth}."
        )

    def to_dict(self) -> dict[str, Any]:
        about = {"depth": self.depth, "draws": len(self.draws), "warnings": list(self.warnings)}
        return {"bits": self.bits, "sd": float(self.draws.std()), "interval": list(self.interval), **about}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        bits = dict(zip(("mean", "s.d.", "low", "high"), (self.bits, self.draws.std(), *self.interval), strict=True))
        return pd.DataFrame({"unit": ["bits", "nats"], **{key: [x, x * math.log(2)] for key, x in bits.items()}})

    def draw(self, format: str = "svg") -> bytes:
        counts, edges = np.histogram(self.draws, 30)
        marks: list[Mark] = [
            Stripe("x", *self.interval),
            Bars((edges[1:] + edges[:-1]) / 2, counts, edges[1] - edges[0]),
        ]
        return draw_chart(Chart(marks, Axis("Entropy rate, in bits a symbol"), Axis("Draws")), format)


def draw_rate(trees: BayesianTrees, rng: np.random.Generator) -> float:
    """A document's start is left behind for good, so its branches play no part."""
    counts, contexts, nodes = trees.counts, list[Context](), list[int]()
    unseen_chance = math.exp(Prior.of(trees.options.beta, len(counts.alphabet)).log_split)
    pending: list[tuple[Context, int]] = [((), 0)]
    while pending:
        context, node = pending.pop()
        if len(context) < counts.max_depth and rng.random() < (
            trees.split_chance[node] if node >= 0 else unseen_chance
        ):
            children = {int(counts.symbol[child]): child for child in counts.children(node)} if node >= 0 else {}
            pending += [((symbol, *context), children.get(code, -1)) for code, symbol in enumerate(counts.alphabet)]
        else:
            contexts.append(context)
            nodes.append(node)
        if (len(contexts) + len(pending)) * len(counts.alphabet) > _MOST_CELLS:
            raise InputError("These trees are too large to solve for their entropy rates. Lower the depth.")
    seen = counts.counts(np.maximum(nodes, 0)) * (np.array(nodes) >= 0)[:, None]
    weights = np.maximum(rng.standard_gamma(seen + 0.5), 1e-300)
    laws = weights / weights.sum(axis=1, keepdims=True)
    return TreeModel(counts.alphabet, tuple(contexts), laws).entropy_rate_bits()


def prior_warnings(trees: BayesianTrees) -> tuple[str, ...]:
    """Half a count for each symbol that never follows a context is noise that the source may not have.

    The interval's width goes as 1 / √n, so √n / 2 such counts can carry it off the true rate.
    """
    counts = trees.counts.counts(trees.ranked[0].leaves)
    if (counts == 0).sum() < math.sqrt(counts.sum()):
        return ()
    return (
        "Many symbols never follow their context. The prior still gives each a chance, so this rate is probably too "
        "high. A mixture's held-out bits are a safer figure.",
    )
