"""The champion trees: those that BIC chooses for some penalty, with the exact penalties at which they change."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import real_number
from vlmc_core.result import Result
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.search.subtrees import Subtree
from vlmc_core.single.breakpoints import breakpoints
from vlmc_core.single.figures.charts import whole_path_chart
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True, eq=False, repr=False)
class ChampionPath(Result):
    """Nested trees, the smallest first. Champion i wins from `penalties[i]` up to, but not at, `penalties[i - 1]`."""

    counts: CountTree
    options: TreeOptions
    penalties: Floats  # (n_champions,) falling; the last is the lowest penalty that was asked for
    sizes: Integers  # (n_champions,) contexts
    log_likelihoods: Floats  # (n_champions,)
    split_from: Integers  # (n_nodes,) the first champion that splits each node; n_champions if none does

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def __len__(self) -> int:
        return len(self.sizes)

    @property
    def bic_penalty(self) -> float:
        return penalty_constant(None, len(self.counts.alphabet))

    def index_at(self, penalty: float) -> int:
        """The champion that wins at this penalty."""
        return int(np.searchsorted(-self.penalties, -real_number("penalty", penalty, self.penalties[-1])))

    def model(self, index: int) -> TreeModel:
        return self.model_at(self.round_penalty(index))

    def model_at(self, penalty: float) -> TreeModel:
        options = replace(self.options, penalty=real_number("penalty", penalty, self.penalties[-1]))
        return model_from(self.counts, options, search(self.counts, options))

    def subtree(self, index: int) -> Subtree:
        """The champion's nodes in `counts`."""
        tree = self.counts
        in_tree = (self.split_from[tree.parent] <= index) & (tree.total >= self.options.min_count)
        return Subtree.spanning(tree, np.flatnonzero(in_tree[1:]) + 1)

    def round_penalty(self, index: int) -> float:
        """The champion's breakpoint, rounded up to as few digits, from three, as still give this champion."""
        index = range(len(self))[index]
        low, high = float(self.penalties[index]), self.penalties[index - 1] if index else math.inf
        for digits in range(3, 13) if low > 0 else ():
            places = digits - 1 - math.floor(math.log10(low))
            rounded = round(math.ceil(low * 10**places) / 10**places, places)
            if low <= rounded < (low + high) / 2:
                return rounded
        return low

    def spread(self, most: int, largest: float = math.inf) -> list[int]:
        """At most `most` champions of at most `largest` contexts: all of them, or ones whose sizes grow evenly."""
        sizes = self.sizes[: max(int(np.searchsorted(self.sizes, largest, side="right")), 1)]
        if len(sizes) <= most:
            return list(range(len(sizes)))
        return np.unique(np.searchsorted(sizes, np.geomspace(sizes[0], sizes[-1], most).round())).tolist()

    def summary(self) -> str:
        return (
            f"As the penalty falls to {self.penalties[-1]:g}, {self.counts.groups[0]} passes through "
            f"{plural(len(self), 'champion tree')}, from {self.sizes[0]} to {plural(int(self.sizes[-1]), 'context')}."
        )

    def to_dict(self) -> dict[str, Any]:
        rows = zip(self.penalties.tolist(), self.sizes.tolist(), self.log_likelihoods.tolist(), strict=True)
        champions = [{"penalty": penalty, "size": size, "log_likelihood": fit} for penalty, size, fit in rows]
        return {"length": self.counts.length, "depth": self.counts.max_depth, "champions": champions}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        cost = TreeOptions().leaf_cost(len(self.counts.alphabet), self.counts.length)
        return pd.DataFrame(
            {
                "contexts": self.sizes,
                "from penalty": self.penalties,
                "log-likelihood": self.log_likelihoods,
                "BIC": self.log_likelihoods - cost * self.sizes,
            }
        )

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(whole_path_chart(self), format)


def champion_trees(
    corpus: Corpus,
    depth: int | None = None,
    *,
    lowest_penalty: float = 0.0,
    start: str = "drop",
    complete: bool = False,
    min_count: int = 1,
    frequent: float | None = None,
    executor: Executor | None = None,
) -> ChampionPath:
    """Every tree that `fit_tree` gives for some penalty from `lowest_penalty` up. The other options are its own.

    One split turns 8 ln 2 nats of surprise into none, for one more context, so it pays below 8 ln 2 / ln 9:

    >>> path = champion_trees(Corpus.from_sequences(["ababababa"]), depth=1)
    >>> path.sizes.tolist(), math.isclose(path.penalties[0], 8 * math.log(2) / math.log(9))
    ([1, 2], True)
    """
    corpus = as_one_corpus(corpus)
    options = TreeOptions("bic", lowest_penalty, complete, min_count, frequent)
    depth = default_depth([corpus], start=start) if depth is None else depth
    return champion_path(count_for(corpus, depth, start, options, executor=executor), options)


def champion_path(counts: CountTree, options: TreeOptions) -> ChampionPath:
    """From counts that are already made. The penalty of `options` is the lowest; None stands for 0."""
    lowest, log_length = options.penalty or 0.0, math.log(max(counts.length, 2))
    costs, sizes, log_likelihoods, split_from = breakpoints(counts, options, lowest * log_length)
    return ChampionPath(counts, options, np.append(costs / log_length, lowest), sizes, log_likelihoods, split_from)
