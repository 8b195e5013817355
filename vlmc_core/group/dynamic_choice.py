"""The average marginal dynamic effect, when each group is an agent (Belloni and Oliveira, Section 6.2)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays, laws_of, offsets_of
from vlmc_core.checks.study import UNIT_FOUND
from vlmc_core.corpus.alphabet import Context, visible
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.chosen import transition_set
from vlmc_core.counting.growth import Runs
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError, of_kind, real_number, whole_number
from vlmc_core.former_calls import renamed
from vlmc_core.group.model import GroupModel, known_past
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.replication import Seed
from vlmc_core.result import Result
from vlmc_core.trees.fields import FORMAT
from vlmc_core.wording import listing

if TYPE_CHECKING:
    import pandas as pd


BLOCKS = 5


class AgentCounts(NamedTuple):
    """Both are (n_agents, n_blocks), by consecutive blocks of each agent's choices."""

    seen: Integers  # the past
    taken: Integers  # the past, and then the option

    def of(self, agents: Integers) -> AgentCounts:
        return AgentCounts(self.seen[agents], self.taken[agents])

    @property
    def totals(self) -> Integers:
        return self.seen.sum(axis=1)

    @property
    def shares(self) -> Floats:
        return self.taken.sum(axis=1) / self.totals

    @property
    def corrections(self) -> Floats:
        """The jackknife's, which leaves out one block at a time. A block that holds all of a past changes nothing.

        Taking the option changes how often the past comes again, so a share is biased by the order of 1 / length.

        >>> AgentCounts(np.array([[1, 3]]), np.array([[0, 3]])).corrections  # 3/4 less the mean of 1 and 0
        array([0.25])
        """
        seen, taken = (counts.sum(axis=1, keepdims=True) - counts for counts in self)
        without = np.where(seen > 0, taken / np.maximum(seen, 1), self.shares[:, None])
        return (self.seen.shape[1] - 1) * (self.shares - without.mean(axis=1))


def count_after(runs: Runs, alphabet: tuple[str, ...], past: Context, option: int) -> AgentCounts:
    """Each group of the runs is an agent."""
    lengths = np.bincount(runs.group, np.diff(runs.offsets), runs.n_groups).astype(np.int64)
    edges = offsets_of(lengths)[:-1, None] - (-np.arange(BLOCKS + 1) * lengths[:, None] // BLOCKS)
    spans = np.column_stack([edges[:, :-1].ravel(), edges[:, 1:].ravel()])
    choices = Corpus("choices", alphabet, runs.symbols, runs.offsets, runs.offsets, ())
    taken, seen, _ = transition_set(alphabet, [(*past, alphabet[option])]).count(choices, spans)
    return AgentCounts(*(counts.reshape(-1, BLOCKS).astype(np.int64) for counts in (seen, taken)))


_FEW_AGENTS = 10
_FEW_VISITS = 5  # to a past; bias can remain if a tenth of the agents have fewer
_WITHOUT_CHOICES = Notice(
    "uncorrected_effect",
    "This model holds its tree's counts and not the agents' choices, as when it is read from a file. So the effect is "
    "not corrected for short sequences, and the interval can miss it. Fit the agents again with vlmc.fit_group.",
)


@dataclass(frozen=True, eq=False, repr=False)
class DynamicEffect(Result):
    """The result of `dynamic_effect`.

    Attributes
    ----------
    average : float
        The mean effect over the agents.
    interval : pair of float
        Its confidence interval.
    effects : ndarray
        The effect for each of `agents`.
    agents : tuple of str
        Those who made a choice after both pasts.
    spread : float
        The standard deviation of the agents' true effects.

    Examples
    --------
    >>> model = vlmc.fit_group(vlmc.load_example("two-sources"), depth=1, by="document", scale=1)
    >>> len(vlmc.dynamic_effect(model, "1", "1", "2").effects)
    40
    """

    option: str
    pasts: tuple[str, str]  # as they are written
    contexts: tuple[Context, Context]  # the tree's nodes that they end in
    read_as: tuple[str, str]  # what was counted: the pasts, or those nodes if the model does not hold the choices
    agents: tuple[str, ...]  # those who made a choice after both
    chances: Floats  # (2, n_agents) the option's share of the choices after each
    corrections: Floats  # (n_agents,) of each agent's effect, for the bias of a short sequence
    interval: tuple[float, float]  # for the average over the population of agents
    level: float
    spread: float  # the standard deviation of the agents' true effects: that of the estimates, less their noise
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def effects(self) -> Floats:
        return self.chances[0] - self.chances[1] + self.corrections

    @property
    def average(self) -> float:
        return float(self.effects.mean().clip(-1, 1))

    def summary(self) -> str:
        (one, other), (low, high) = self.read_as, self.interval
        if self.pasts[0] == self.pasts[1]:
            return f"Both pasts are {self.pasts[0]}. Choose two that differ."
        if one == other:
            return f"The tree does not tell {' from '.join(self.pasts)}, so it cannot measure an effect between them."
        way, sign = ("higher", 100) if self.average >= 0 else ("lower", -100)
        low, high = sorted((sign * low, sign * high))
        unsure = " The true effect could be zero." if low <= 0 else ""
        return (
            f"On average, the chance of {visible(self.option)} is {sign * self.average:.1f} percentage points {way} "
            f"after {one} than after {other} ({100 * self.level:g}% interval: {low:.1f} to {high:.1f}).{unsure}"
        ) + ("" if self.read_as == self.pasts else f" The tree looks no further back in {' and '.join(self.pasts)}.")

    @property
    def report_title(self) -> str:
        return f"The effect of the past on choosing {visible(self.option)}"

    def describe_spread(self) -> str:
        low, high = 100 * np.quantile(self.effects, [0.1, 0.9])
        who = "four in five"
        if len(self.agents) < _FEW_AGENTS:
            who, low, high = "all", 100 * self.effects.min(), 100 * self.effects.max()
        return (
            f"Of the {len(self.agents):,} agents, the effect is positive for {(self.effects > 0).sum():,}, and {who} "
            f"lie between {low:.1f} and {high:.1f} percentage points. Their standard deviation is "
            f"{100 * self.effects.std(ddof=1):.1f}, or {100 * self.spread:.1f} without the sampling noise."
        )

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        titles = (
            f"after the {which} past ({past})" for which, past in zip(("first", "second"), self.read_as, strict=True)
        )
        chances = dict(zip(titles, self.chances, strict=True))
        return pd.DataFrame({"agent": self.agents, **chances, "correction": self.corrections, "effect": self.effects})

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
            **notice_fields(self.notices),
            "effects": dict(zip(self.agents, self.effects.tolist(), strict=True)),
        }

    def chart(self) -> Chart:
        from vlmc_core.group.figures.charts import effect_chart

        return effect_chart(self)


def dynamic_effect(
    model: GroupModel,
    option: object,
    past: Iterable[object],
    other_past: Iterable[object],
    *,
    confidence: float | None = None,
    level: float = 0.95,
    replications: int = 2_000,
    seed: Seed = 0,
) -> DynamicEffect:
    """Measure how much an earlier choice changes the chance of a later one, on average over agents.

    Each agent's choices are counted at exactly these pasts, and the jackknife corrects the bias of short sequences. The
    interval is Student's, over agents, because the bound of the paper's Theorem 7 is too wide to use.

    Parameters
    ----------
    model : GroupModel
        A fit with a group for each agent.
    option : str
        The choice whose chance is measured.
    past : str or list of str
        The earlier choices, oldest first.
    other_past : str or list of str
        The earlier choices to compare them with.
    confidence : float, default 0.95
        The confidence level of the intervals.

    Returns
    -------
    DynamicEffect
        The chance of `option` after `past`, less its chance after `other_past`.

    Examples
    --------
    >>> agents = vlmc.Corpus.from_sequences(["ab" * n for n in (100, 150, 200)])
    >>> round(vlmc.dynamic_effect(vlmc.fit_group(agents, depth=1, by="document"), "a", "b", "a").average, 6)
    1.0
    """
    if len(of_kind(model, GroupModel, "Fit one with vlmc.fit_group.").groups) < 2:
        raise InputError("An average over agents needs at least two. Make a group of each agent's choices.")
    level = real_number("confidence level", renamed(confidence, former=level), 0.5, 0.999)
    whole_number("number of replications", replications, 100, MAX_REPLICATIONS)
    (chosen,) = known_past([option], model.alphabet, {})
    pasts = (known_past(past, model.alphabet, model.encoder), known_past(other_past, model.alphabet, model.encoder))
    contexts = (model.context_of(pasts[0]), model.context_of(pasts[1]))
    counted = contexts if model.runs is None else pasts
    counts = [_counts(model, own, model.alphabet.index(chosen)) for own in counted]
    spell = model.spelling.context
    read_as = (spell(counted[0]), spell(counted[1]))
    agents = np.flatnonzero(counts[0].totals * counts[1].totals)
    if len(agents) < 2:
        raise InputError(
            f"Fewer than two agents made a choice both after {read_as[0]} and after {read_as[1]}. "
            "Choose shorter or commoner pasts."
        )
    one, other = (own.of(agents) for own in counts)
    chances, totals = np.array([one.shares, other.shares]), np.array([one.totals, other.totals])
    corrections = one.corrections - other.corrections
    effects = chances[0] - chances[1] + corrections
    source = _sources(model, agents)
    return DynamicEffect(
        option=chosen,
        pasts=(spell(pasts[0]), spell(pasts[1])),
        contexts=contexts,
        read_as=read_as,
        agents=tuple(model.groups[agent] for agent in agents),
        chances=chances,
        corrections=corrections,
        interval=_interval(effects, source, level),
        level=level,
        spread=math.sqrt(max(effects.var(ddof=1) - _noise(chances, totals, counted), 0)),
        notices=_effect_notices(model, agents, totals, read_as, source),
    )


def _counts(model: GroupModel, past: Context, option: int) -> AgentCounts:
    if model.runs is not None:
        return count_after(model.runs, model.alphabet, past, option)
    counts = model.counts[model.index[past]]
    return AgentCounts(counts.sum(axis=1, keepdims=True), counts[:, [option]])


def _effect_notices(
    model: GroupModel, agents: Integers, totals: Integers, pasts: tuple[str, str], source: Integers
) -> tuple[Notice, ...]:
    notices = list(serious_notices([model]))
    if model.runs is None:
        notices.append(_WITHOUT_CHOICES)
    if lacking := np.delete(model.groups, agents).tolist():
        text = (
            f"Left out, for making no choice after one of the pasts: {listing(lacking, 4)}. "
            "The average holds only for agents like the others."
        )
        notices.append(Notice("agents_left_out", text))
    if rare := [past for past, own in zip(pasts, totals, strict=True) if np.quantile(own, 0.1) < _FEW_VISITS]:
        text = (
            f"Many agents made fewer than {_FEW_VISITS} choices after {listing(rare)}. Some bias may "
            "remain, and the interval can miss the true effect. Choose commoner pasts, or add longer sequences."
        )
        notices.append(Notice("rare_pasts", text))
    if (count := int(source.max()) + 1) < len(agents):
        text = f"The {len(agents):,} groups come from {count:,} sources, so the interval counts each source once."
        notices.append(Notice(UNIT_FOUND, text, "info"))
    if count < _FEW_AGENTS:
        text = f"With {count} agents the interval assumes that effects are normally distributed."
        notices.append(Notice("few_agents", text))
    return tuple(notices)


def telling_question(model: GroupModel) -> tuple[str, Context, Context]:
    """An option and two pasts to begin with: the two commonest leaves, and the option that they set furthest apart."""
    pooled = model.counts.sum(axis=1)
    leaves = sorted(model.leaves, key=lambda leaf: -pooled[model.index[leaf]].sum())
    one, other = (*leaves, ())[:2]
    gaps = laws_of(pooled[model.index[one]]) - laws_of(pooled[model.index[other]])
    return model.alphabet[int(gaps.argmax())], one, other


def _sources(model: GroupModel, agents: Integers) -> Integers:
    """A number for each agent's source. If all have the same one, the agents count by themselves."""
    names = [(model.sources[agent] if model.sources else "") or f" {agent}" for agent in agents]
    source = np.unique(names, return_inverse=True)[1]
    return source if source.any() else np.arange(len(agents))


def _interval(effects: Floats, source: Integers, level: float) -> tuple[float, float]:
    """The jackknife over sources gives the usual standard error where each has one agent."""
    from scipy.special import stdtrit

    without = (effects.sum() - np.bincount(source, effects)) / (len(effects) - np.bincount(source))
    margin = stdtrit(len(without) - 1, (1 + level) / 2) * without.std() * math.sqrt(len(without) - 1)
    low, high = np.clip([effects.mean() - margin, effects.mean() + margin], -1, 1).tolist()
    return low, high


def _noise(chances: Floats, totals: Integers, contexts: tuple[Context, Context]) -> float:
    """The mean sampling variance of an agent's effect."""
    variances = chances * (1 - chances) / np.maximum(totals - 1, 1)
    short, long = sorted((0, 1), key=lambda which: len(contexts[which]))
    if contexts[long][len(contexts[long]) - len(contexts[short]) :] == contexts[short]:
        variances[long] *= 1 - 2 * totals[long] / totals[short]  # the shorter context counts the longer one's symbols
    return float(variances.sum(axis=0).mean())
