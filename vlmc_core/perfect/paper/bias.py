"""Why from the past? Three tempting shortcuts beside coupling from the past, each against the exact law."""

from __future__ import annotations

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.drawing import palette
from vlmc_core.errors import InputError, whole_number
from vlmc_core.perfect.coalescence import NONE, Moves, chain_of, stationary_law, symbol_of
from vlmc_core.perfect.figures.charts import Bars, print_bars
from vlmc_core.perfect.sample import perfect_samples
from vlmc_core.perfect.uniforms import Uniforms, draw_keys, uniform_at
from vlmc_core.replication import Progress, Seed, generator, run_all, stage
from vlmc_core.result import Result
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import listing, shorten

if TYPE_CHECKING:
    import pandas as pd

PAST, FORWARD, FUTURE, REDRAWN = WAYS = ("From the past", "A short burn-in", "Into the future", "New random numbers")
LEVEL = 0.001  # of the test; low, as a class may try hundreds of seeds
MAX_STATES = 500
MAX_STEPS = 2**14
_MAX_BARS = 16
_BATCH = 500


def goodness_of_fit(counts: Integers, law: Floats) -> float:
    """The p-value of Pearson's test. The rarest cells are pooled until each expects at least 5."""
    from scipy.special import chdtrc

    if counts[law == 0].any():
        return 0.0
    order = np.argsort(law)
    seen, expected = counts[order], law[order] * counts.sum()
    pooled = max(int((expected < 5).sum()), int(np.searchsorted(np.cumsum(expected), 5)) + 1)
    seen, expected = (np.append(cells[:pooled].sum(), cells[pooled:]) for cells in (seen, expected))
    return float(chdtrc(len(seen) - 1, ((seen - expected) ** 2 / expected).sum())) if len(seen) > 1 else 1.0


@dataclass(frozen=True, eq=False, repr=False)
class Bias(Result):
    states: tuple[str, ...]  # recent pasts
    law: Floats  # (n_states,) exact
    counts: Integers  # (n_ways, n_states)
    burn_in: int

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def runs(self) -> int:
        return int(self.counts[0].sum())

    @property
    def p_values(self) -> dict[str, float]:
        return {way: goodness_of_fit(counts, self.law) for way, counts in zip(WAYS, self.counts, strict=True)}

    def summary(self) -> str:
        names = ("coupling from the past", f"a burn-in of {self.burn_in}", "coupling into the future", "redrawing")
        missed = [name for name, p in zip(names, self.p_values.values(), strict=True) if p < LEVEL]
        fitting = [name for name in names if name not in missed]
        parts = [
            f"{listing(group)} {verb if len(group) > 1 else verbs}"
            for group, verb, verbs in ((fitting, "fit", "fits"), (missed, "miss", "misses"))
            if group
        ]
        return (
            f"Over {self.runs:,} samples each, {parts[0]} the exact distribution"
            + "".join(f"; {p} it" for p in parts[1:])
            + "."
        )

    def panels(self) -> list[Bars]:
        likeliest = np.argsort(-self.law, kind="stable")
        shown = np.sort(likeliest if len(likeliest) <= _MAX_BARS else likeliest[: _MAX_BARS - 1])
        labels = [shorten(self.states[state], 12) for state in shown] + ["others"] * (len(shown) < len(self.law))

        def pooled(shares: Floats) -> Floats:
            return np.append(shares[shown], np.delete(shares, shown).sum())[: len(labels)]

        return [
            Bars(
                f"{way}: {'✗ biased' if p < LEVEL else '✓ fits'}",
                "Recent past",
                "Share of samples",
                labels,
                pooled(counts / self.runs),
                exact=pooled(self.law),
                color=palette.SPECIFIC if p < LEVEL else palette.SHARED,
            )
            for counts, (way, p) in zip(self.counts, self.p_values.items(), strict=True)
        ]

    def to_dict(self) -> dict[str, Any]:
        ways = [
            {"way": way, "counts": counts, "p_value": p}
            for counts, (way, p) in zip(self.counts.tolist(), self.p_values.items(), strict=True)
        ]
        return {"states": list(self.states), "law": self.law.tolist(), "burn_in": self.burn_in, "ways": ways}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        distances = np.abs(self.counts / self.runs - self.law).sum(axis=1) / 2
        columns = {"total variation from the exact distribution": distances, "p-value": list(self.p_values.values())}
        return pd.DataFrame({"way": WAYS, **columns})

    def draw(self, format: str = "svg") -> bytes:
        return print_bars(self.panels(), format)


def measure_bias(
    model: TreeModel,
    *,
    burn_in: int = 3,
    runs: int = 20_000,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Bias:
    """The state that each way ends in, over many runs. The forward run starts in the first state."""
    chain, rng = chain_of(model), generator(seed)
    burn_in = whole_number("burn-in", burn_in, 0, MAX_STEPS)
    if len(chain.states) > MAX_STATES:
        raise InputError(
            f"{model.name} has {len(chain.states):,} states, and this experiment takes up to {MAX_STATES}. "
            "Choose a smaller tree."
        )
    exact = perfect_samples(model, 1, runs, rng, max_back=MAX_STEPS, executor=executor, progress=stage(progress, 0, 2))
    keys = draw_keys(rng, runs)
    batches = [keys[start : start + _BATCH] for start in range(0, runs, _BATCH)]
    task = partial(_shortcut_batch, chain.moves, burn_in)
    others = np.concatenate(run_all(task, batches, executor=executor, progress=stage(progress, 1, 2)))
    if (others == NONE).any():
        raise InputError(f"In {model.name}, some paths took over {MAX_STEPS:,} steps to merge. Choose another chain.")
    counts = [np.bincount(states, minlength=len(chain.states)) for states in (exact.states, *others.T)]
    return Bias(tuple(chain.labels), stationary_law(model), np.array(counts), burn_in)


def _shortcut_batch(moves: Moves, burn_in: int, keys: Integers) -> Integers:
    ends = np.empty((len(keys), 3), np.int64)
    _shortcuts(moves, burn_in, keys.copy(), ends)
    return ends


@kernel
def _shortcuts(moves: Moves, burn_in: int, keys: Integers, ends: Integers) -> None:
    """Time only runs on, so each way and each attempt reads uniforms that none has used."""
    n_states, given = len(moves.bounds), np.empty(0)
    paths = np.empty(n_states, np.int64)
    for row in range(len(keys)):
        uniforms, time = Uniforms(keys[row], given, 0), 0
        for way in range(3):
            n_paths, steps = (1, burn_in) if way == 0 else (n_states, MAX_STEPS if way == 1 else 1)
            ends[row, way] = NONE
            while ends[row, way] == NONE and steps <= MAX_STEPS:
                for path in range(n_paths):
                    paths[path] = path
                merged = n_paths == 1
                for _ in range(steps):
                    uniform, merged, time = uniform_at(uniforms, time), True, time + 1
                    for path in range(n_paths):
                        paths[path] = moves.next_state[paths[path], symbol_of(moves, paths[path], uniform)]
                        merged = merged and paths[path] == paths[0]
                    if merged and way == 1:
                        break
                if merged:
                    ends[row, way] = paths[0]
                steps *= 2
