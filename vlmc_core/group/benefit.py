"""Does grouping help? Held-out bits of the group tree, of one pooled tree, and of a tree for each group."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any, ClassVar

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_scoring_half
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError
from vlmc_core.group.figures.charts import benefit_chart
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import FOLDS, SequenceSample, group_folds
from vlmc_core.group.scale import ScaleCurve, scale_curve
from vlmc_core.notices import Notice, notice_fields
from vlmc_core.replication import Progress, run_all, stage
from vlmc_core.result import Result
from vlmc_core.single.fit import fit_tree
from vlmc_core.trees.fields import FORMAT
from vlmc_core.trees.scoring import surprisal_bits

if TYPE_CHECKING:
    import pandas as pd

MODELS = ("group tree", "one pooled tree", "separate trees")
_CLEAR = 2.0  # standard errors


@dataclass(frozen=True, eq=False, repr=False)
class GroupingBenefit(Result):
    models: ClassVar[tuple[str, ...]] = MODELS  # in the order of `bits_per_symbol`

    curve: ScaleCurve
    rivals: Floats  # (n_folds, 2) all the held-out bits of the pooled tree, and of the separate trees
    scale: float
    notices: tuple[Notice, ...] = ()

    def _by_fold(self) -> Floats:
        """(n_folds, 3), scaled so that the mean over folds is bits per symbol."""
        bits = np.column_stack([self.curve.bits_by_fold([self.scale]), self.rivals])
        return bits * len(bits) / self.curve.n_symbols

    @property
    def bits_per_symbol(self) -> Floats:
        """In the order of `MODELS`."""
        return self._by_fold().mean(axis=0)

    @property
    def errors(self) -> Floats:
        """The standard error of each one's difference from the group tree, over the folds."""
        bits = self._by_fold()
        return (bits - bits[:, :1]).std(axis=0, ddof=1) / np.sqrt(len(bits))

    def summary(self) -> str:
        bits, errors = self.bits_per_symbol, self.errors

        def against(rival: int) -> str:
            gain = bits[rival] - bits[0]
            if abs(gain) <= _CLEAR * errors[rival] + 1e-9:
                return f"about as well as {MODELS[rival]}"
            return f"{'better' if gain > 0 else 'worse'} than {MODELS[rival]} (by {abs(gain):.2g} bits per symbol)"

        return f"In cross-validation, the group tree predicts {against(1)}, and {against(2)}."

    @property
    def report_title(self) -> str:
        return "Does sharing one tree improve prediction?"

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        bits = self.bits_per_symbol
        columns = {"bits per symbol": bits, "above the group tree": bits - bits[0], "standard error": self.errors}
        return pd.DataFrame({"model": MODELS, **columns})

    def to_dict(self) -> dict[str, Any]:
        rows = zip(MODELS, self.bits_per_symbol.tolist(), self.errors.tolist(), strict=True)
        return {
            "format": FORMAT,
            "kind": "grouping benefit",
            "scale": self.scale,
            "models": [{"model": name, "bits_per_symbol": bits, "error": error} for name, bits, error in rows],
            **notice_fields(self.notices),
        }

    def chart(self) -> Chart:
        return benefit_chart(self)


def grouping_benefit(
    sample: SequenceSample,
    rule: GroupRule,
    scale: float | None = None,
    *,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> GroupingBenefit:
    """All three on the same folds. A scale of None is chosen on those folds too, which flatters it a little."""
    curve = scale_curve(sample, rule, seed=seed, executor=executor, progress=stage(progress, 0, 2))
    rivals = rival_bits(sample, seed=seed, executor=executor, progress=stage(progress, 1, 2))
    return GroupingBenefit(curve, rivals, curve.choice() if scale is None else scale, sample.notices)


def rival_bits(
    sample: SequenceSample, *, seed: int = 0, executor: Executor | None = None, progress: Progress | None = None
) -> Floats:
    """Both rivals are BIC trees, as `fit_tree` gives them."""
    if max(map(len, sample.groups)) < FOLDS:
        raise InputError(f"The groups are too short for cross-validation. Give one of at least {FOLDS} symbols.")
    folds = group_folds(sample.groups, seed, sample.design)
    return np.array(run_all(partial(_fold_bits, sample.depth), folds, executor=executor, progress=progress))


def _fold_bits(depth: int, fold: tuple[Sequence[Corpus], Sequence[Corpus]]) -> tuple[float, float]:
    pooled = _bits(depth, *(Corpus.merge(part, name="all") for part in fold))
    return pooled, sum(_bits(depth, training, held_out) for training, held_out in zip(*fold, strict=True))


def _bits(depth: int, training: Corpus, held_out: Corpus) -> float:
    # BIC leaves out each document's first symbols, so short documents get a depth that keeps most of them.
    depth = depth_scoring_half([training], depth)
    return float(surprisal_bits(fit_tree(training, depth=depth), held_out).sum()) if len(held_out) else 0.0
