"""The champion trees: those that BIC chooses for some penalty, with the exact penalties at which they change."""

from __future__ import annotations

import math
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import real_number
from vlmc_core.former_calls import renamed
from vlmc_core.notices import Notice, notice_fields, serious_notices, with_notices
from vlmc_core.result import Result, with_corpora
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.search.pruning import Subtree
from vlmc_core.single.candidates import Terms, fit_terms, size_terms
from vlmc_core.single.figures import whole_path_chart
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


# The cost per context below which each node is split, for all nodes in one pass.
#
# A split adds some log-likelihood and some contexts, and pays while the cost is below their ratio. Where a split
# further down has a higher ratio than its ancestor, the two come and go together, as one block. Each node keeps the
# blocks under it in a heap, and takes in the best of them until none is better than its own. That is O(m log m) for m
# nodes.

_ALWAYS = 1e200  # the ratio of a split that gains and adds no context, which only ragged counts allow


class Breakpoints(NamedTuple):
    costs: Floats  # (n_champions - 1,) falling; champion i + 1 wins below costs[i]
    sizes: Integers  # (n_champions,)
    log_likelihoods: Floats
    split_from: Integers  # (n_nodes,)


def breakpoints(tree: CountTree, options: TreeOptions, lowest_cost: float) -> Breakpoints:
    fit, size = fit_terms(tree, options), size_terms(tree, options)
    gain, growth = _change(tree, fit), _change(tree, size)
    threshold, heaps = np.zeros(len(tree)), np.full((3, len(tree)), -1, np.int64)
    _thresholds(tree.child_start, gain.copy(), growth.copy(), threshold, heaps[0], heaps[1], heaps[2])
    for first, end in zip(tree.level_start[1:-1], tree.level_start[2:], strict=True):
        threshold[first:end] = np.minimum(threshold[first:end], threshold[tree.parent[first:end]])

    # Thresholds that differ only by rounding are one breakpoint. A node's rounding follows its N ln N.
    rounding = 1e-9 + 1e-14 * tree.total
    nodes = np.flatnonzero(threshold > lowest_cost + rounding)
    nodes = nodes[np.argsort(-threshold[nodes], kind="stable")]
    is_new = -np.diff(threshold[nodes], prepend=_ALWAYS) > rounding[nodes]
    champion = np.cumsum(is_new)
    split_from = np.full(len(tree), is_new.sum() + 1, np.int32)
    split_from[nodes] = champion
    sizes = 1 + np.cumsum(np.bincount(champion, growth[nodes], 1)).round().astype(np.int64)
    fits = fit.leaf[0] + np.cumsum(np.bincount(champion, gain[nodes], 1))
    return Breakpoints(threshold[nodes][is_new], sizes, fits, split_from)


def _change(tree: CountTree, terms: Terms) -> Floats:
    """What a tree's total gains when each node, as a leaf, gives way to its children."""
    return np.bincount(tree.parent[1:], terms.leaf[1:], len(tree)) + terms.split - terms.leaf


@kernel
def _thresholds(
    child_start: Integers, gain: Floats, growth: Floats, ratio: Floats, heap: Integers, left: Integers, right: Integers
) -> None:
    for node in range(len(ratio) - 1, -1, -1):
        if child_start[node] == child_start[node + 1] or gain[node] == -np.inf:
            continue
        top = -1
        for child in range(child_start[node], child_start[node + 1]):
            top = _merge(top, heap[child], ratio, left, right)
        # An only child that adds nothing by itself joins the best block under it.
        while top >= 0 and (ratio[top] == _ALWAYS or ratio[top] > _ratio(gain[node], growth[node])):
            gain[node] += gain[top]
            growth[node] += growth[top]
            top = _merge(left[top], right[top], ratio, left, right)
        if _ratio(gain[node], growth[node]) > -_ALWAYS:
            ratio[node] = _ratio(gain[node], growth[node])
            left[node], heap[node] = top, node


@kernel
def _ratio(gain: float, growth: float) -> float:
    if growth > 0:
        return gain / growth
    return _ALWAYS if gain > 1e-9 else -_ALWAYS


@kernel
def _merge(one: int, other: int, ratio: Floats, left: Integers, right: Integers) -> int:
    """Two skew heaps, with the highest ratio on top, as one. -1 is the empty heap."""
    if one < 0 or other < 0:
        return max(one, other)
    if ratio[other] > ratio[one]:
        one, other = other, one
    top = one
    while other >= 0:
        # `one` is placed. Its right side is merged with `other`, and becomes its left side.
        rest = right[one]
        right[one] = left[one]
        if rest < 0 or ratio[other] > ratio[rest]:
            rest, other = other, rest
        left[one] = rest
        one = rest
    return top


@dataclass(frozen=True, eq=False, repr=False)
class ChampionPath(Result):
    """The result of `champion_trees`: nested trees, the smallest first.

    Attributes
    ----------
    sizes : ndarray
        The number of contexts of each tree.
    penalties : ndarray
        The lowest penalty at which each tree wins.
    log_likelihoods : ndarray
        The log-likelihood of each tree.

    Examples
    --------
    >>> vlmc.champion_trees(vlmc.Corpus.from_sequences(["ababababa"]), depth=1).model(1).contexts
    (('a',), ('b',))
    """

    counts: CountTree
    options: TreeOptions
    penalties: Floats  # (n_champions,) falling; the last is the lowest penalty that was asked for
    sizes: Integers  # (n_champions,) contexts
    log_likelihoods: Floats  # (n_champions,)
    split_from: Integers  # (n_nodes,) the first champion that splits each node; n_champions if none does
    notices: tuple[Notice, ...] = ()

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
        """Give one of the trees.

        Parameters
        ----------
        index : int
            Its place in `sizes`.

        Returns
        -------
        TreeModel
            That tree.
        """
        return self.model_at(self.round_penalty(index))

    def model_at(self, penalty: float) -> TreeModel:
        options = replace(self.options, penalty=real_number("penalty", penalty, self.penalties[-1]))
        model = model_from(self.counts, options, search(self.counts, options))
        return with_notices(model, (*self.notices, *model.notices))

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

    def spread(self, limit: int, largest: float = math.inf) -> list[int]:
        """At most `limit` champions of at most `largest` contexts: all of them, or ones whose sizes grow evenly."""
        sizes = self.sizes[: max(int(np.searchsorted(self.sizes, largest, side="right")), 1)]
        if len(sizes) <= limit:
            return list(range(len(sizes)))
        return np.unique(np.searchsorted(sizes, np.geomspace(sizes[0], sizes[-1], limit).round())).tolist()

    def summary(self) -> str:
        return (
            f"As the penalty falls to {self.penalties[-1]:g}, {self.counts.groups[0]} gives "
            f"{plural(len(self), 'different tree')}, from {self.sizes[0]} to "
            f"{plural(int(self.sizes[-1]), 'context')}."
        )

    @property
    def report_title(self) -> str:
        return f"The best tree of {self.counts.groups[0]} at each penalty"

    def to_dict(self) -> dict[str, Any]:
        rows = zip(self.penalties.tolist(), self.sizes.tolist(), self.log_likelihoods.tolist(), strict=True)
        champions = [{"penalty": penalty, "size": size, "log_likelihood": fit} for penalty, size, fit in rows]
        about = {"length": self.counts.length, "depth": self.counts.max_depth}
        return {**about, "champions": champions, **notice_fields(self.notices)}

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

    def chart(self) -> Chart:
        return whole_path_chart(self)


def champion_trees(
    corpus: Corpus,
    depth: int | None = None,
    *,
    lowest_penalty: float = 0.0,
    start: str = "drop",
    complete: bool = False,
    min_count: int = 1,
    min_count_exponent: float | None = None,
    executor: Executor | None = None,
    frequent: float | None = None,
) -> ChampionPath:
    """List every tree that `fit_tree` gives for some penalty.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    lowest_penalty : float, default 0.0
        The penalty at which the list stops. A higher one saves time.
    complete : bool, default False
        Whether a split has a branch for every symbol, even one that was never seen.
    min_count : int, default 1
        Sibling contexts that occur fewer times than this share one distribution, which is listed under their parent.
    min_count_exponent : float, optional
        With the value α, a node is not split if one of its children occurs fewer than n^α times.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.

    Returns
    -------
    ChampionPath
        The trees, the smallest first.

    Examples
    --------
    One split saves 8 ln 2 for the price of one more context, so it pays below a penalty of 8 ln 2 / ln 9.

    >>> import math
    >>> path = vlmc.champion_trees(vlmc.Corpus.from_sequences(["ababababa"]), depth=1)
    >>> path.sizes.tolist(), math.isclose(path.penalties[0], 8 * math.log(2) / math.log(9))
    ([1, 2], True)
    """
    corpus, frequent = as_one_corpus(corpus), renamed(min_count_exponent, former=frequent)
    options = TreeOptions("bic", lowest_penalty, complete, min_count, frequent)
    depth = default_depth([corpus], start=start) if depth is None else depth
    path = champion_path(count_for(corpus, depth, start, options, executor=executor), options)
    path, script = replace(path, notices=serious_notices([corpus])), "show(vlmc.champion_trees(corpora[0], **given))"
    shape = {"complete": complete, "min_count": min_count, "min_count_exponent": frequent}
    return with_corpora(path, [corpus], script, depth=depth, lowest_penalty=lowest_penalty, start=start, **shape)


def champion_path(counts: CountTree, options: TreeOptions) -> ChampionPath:
    """From counts that are already made. The penalty of `options` is the lowest; None stands for 0."""
    lowest, log_length = options.penalty or 0.0, math.log(max(counts.length, 2))
    costs, sizes, log_likelihoods, split_from = breakpoints(counts, options, lowest * log_length)
    return ChampionPath(counts, options, np.append(costs / log_length, lowest), sizes, log_likelihoods, split_from)
