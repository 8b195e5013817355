"""The average marginal dynamic effect, when each group is an agent (Belloni and Oliveira, Section 6.2)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context, Spelling, visible
from vlmc_core.errors import InputError, of_kind, real_number, whole_number
from vlmc_core.group.model import GroupModel, known_past
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.fields import FORMAT

if TYPE_CHECKING:
    import pandas as pd

_FEW_AGENTS = 10


@dataclass(frozen=True, eq=False, repr=False)
class DynamicEffect(Result):
    option: str
    pasts: tuple[str, str]  # as they are written
    contexts: tuple[Context, Context]  # the nodes that they end in
    read_as: tuple[str, str]  # those nodes, as they are written
    agents: tuple[str, ...]
    chances: Floats  # (2, n_agents) of the option, after each past
    interval: tuple[float, float]  # for the average over the population of agents
    level: float
    spread: float  # the standard deviation of the agents' true effects: that of the estimates, less their noise
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def effects(self) -> Floats:
        return self.chances[0] - self.chances[1]

    @property
    def average(self) -> float:
        return float(self.effects.mean())

    def summary(self) -> str:
        (one, other), (low, high) = self.pasts, self.interval
        if self.contexts[0] == self.contexts[1]:
            return f"The tree does not tell {one} from {other}, so it finds no effect between them."
        way, sign = ("higher", 100) if self.average >= 0 else ("lower", -100)
        low, high = sorted((sign * low, sign * high))
        return (
            f"On average, the chance of {visible(self.option)} is {sign * self.average:.1f} points {way} after {one} "
            f"than after {other} ({100 * self.level:g}% interval: {low:.1f} to {high:.1f})."
        ) + ("" if self.read_as == self.pasts else f" The tree reads these as {' and '.join(self.read_as)}.")

    def describe_spread(self) -> str:
        low, high = 100 * np.quantile(self.effects, [0.1, 0.9])
        return (
            f"Of the {len(self.agents):,} agents, {(self.effects > 0).mean():.0%} show a positive effect, and four in "
            f"five lie between {low:.1f} and {high:.1f} points. Their standard deviation is "
            f"{100 * self.effects.std(ddof=1):.1f} points, or {100 * self.spread:.1f} without the sampling noise."
        )

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        titles = (
            f"after the {which} past ({past})" for which, past in zip(("first", "second"), self.pasts, strict=True)
        )
        return pd.DataFrame(
            {"agent": self.agents, **dict(zip(titles, self.chances, strict=True)), "effect": self.effects}
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "dynamic effect",
            "option": self.option,
            "pasts": list(self.pasts),
            "contexts": [list(context) for context in self.contexts],
            "average": self.average,
            "interval": list(self.interval),
            "level": self.level,
            "spread": self.spread,
            "warnings": list(self.warnings),
            "effects": dict(zip(self.agents, self.effects.tolist(), strict=True)),
        }

    def draw(self, format: str = "svg") -> bytes:
        from vlmc_core.group.figures.effect import draw_effect

        return draw_effect(self, format)


def dynamic_effect(
    model: GroupModel,
    option: object,
    past: Iterable[object],
    other_past: Iterable[object],
    *,
    level: float = 0.95,
    replications: int = 2_000,
    seed: Seed = 0,
) -> DynamicEffect:
    """The mean over agents of p(option | past) - p(option | other past).

    The bound of the paper's Theorem 7 is too wide to use, so the interval is a bootstrap over agents, with the tree
    held fixed. Its percentiles are widened as Student's t widens the normal interval. With under ten agents a
    bootstrap cannot reach far enough, and the interval is Student's own.
    """
    if len(of_kind(model, GroupModel, "Fit one with vlmc.fit_group.").groups) < 2:
        raise InputError("An average over agents needs at least two. Make a group of each agent's choices.")
    level = real_number("level", level, 0.5, 0.999)
    replications = whole_number("number of replications", replications, 100, MAX_REPLICATIONS)
    (chosen,) = known_past([option], model.alphabet)
    pasts = (known_past(past, model.alphabet), known_past(other_past, model.alphabet))
    contexts = (model.context_of(pasts[0]), model.context_of(pasts[1]))
    counts = model.counts[[model.index[context] for context in contexts]]
    totals = counts.sum(axis=2)
    chances = counts[:, :, model.alphabet.index(chosen)] / totals
    effects, spelling = chances[0] - chances[1], Spelling(model.alphabet)
    warnings = []
    if contexts != pasts:
        warnings.append(
            "The tree keeps only the end of a past here, so the effect and its interval leave out what the older "
            "choices do. Short sequences give small trees: lower the scale to see whether those choices matter."
        )
    if len(effects) < _FEW_AGENTS:
        warnings.append(f"With {len(effects)} agents the interval assumes that effects are normally distributed.")
    return DynamicEffect(
        option=chosen,
        pasts=(spelling.context(pasts[0]), spelling.context(pasts[1])),
        contexts=contexts,
        read_as=(spelling.context(contexts[0]), spelling.context(contexts[1])),
        agents=model.groups,
        chances=chances,
        interval=_interval(effects, level, replications, generator(seed)),
        level=level,
        spread=math.sqrt(max(effects.var(ddof=1) - _noise(chances, totals, contexts), 0)),
        warnings=tuple(warnings),
    )


def telling_question(model: GroupModel) -> tuple[str, Context, Context]:
    """An option and two pasts to begin with: the two commonest leaves, and the option that they set furthest apart."""
    pooled = model.counts.sum(axis=1)
    leaves = sorted(model.leaves, key=lambda leaf: -pooled[model.index[leaf]].sum())
    one, other = (*leaves, ())[:2]
    gaps = laws_of(pooled[model.index[one]]) - laws_of(pooled[model.index[other]])
    return model.alphabet[int(gaps.argmax())], one, other


def _interval(effects: Floats, level: float, replications: int, rng: np.random.Generator) -> tuple[float, float]:
    from scipy.special import ndtr, stdtrit

    size = len(effects)
    student = stdtrit(size - 1, (1 + level) / 2)
    if size < _FEW_AGENTS:
        mean, margin = float(effects.mean()), float(student * effects.std(ddof=1)) / math.sqrt(size)
        return max(mean - margin, -1.0), min(mean + margin, 1.0)
    tail = ndtr(-math.sqrt(size / (size - 1)) * student)
    low, high = np.quantile([rng.choice(effects, size).mean() for _ in range(replications)], [tail, 1 - tail])
    return float(low), float(high)


def _noise(chances: Floats, totals: Floats, contexts: tuple[Context, Context]) -> float:
    """The mean sampling variance of an agent's effect."""
    variances = chances * (1 - chances) / np.maximum(totals - 1, 1)
    short, long = sorted((0, 1), key=lambda which: len(contexts[which]))
    if contexts[long][len(contexts[long]) - len(contexts[short]) :] == contexts[short]:
        variances[long] *= 1 - 2 * totals[long] / totals[short]  # the shorter context counts the longer one's symbols
    return float(variances.sum(axis=0).mean())
