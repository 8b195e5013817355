"""Choosing the scale of the radii by held-out likelihood."""

from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.counting.tree import find_sorted
from vlmc_core.group.path import path_of_runs
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import Fold, Sample
from vlmc_core.replication import Progress, Seed, run_all

SCALES = read_only(np.unique([float(f"{scale:.2g}") for scale in np.geomspace(0.01, 1, 120)]))


@dataclass(frozen=True, eq=False)
class FoldLoss:
    """One fold's held-out bits under each of the nested trees of its training part."""

    vanishing: Floats  # (n_nodes,) ascending: the scale at which each node goes
    sums: Floats  # (n_nodes, 2) of the bits and of their squares, with that node and all later ones in the tree
    n_symbols: int

    def at(self, scales: ArrayLike) -> Floats:
        return self.sums[np.searchsorted(self.vanishing, np.asarray(scales), side="right")]


@dataclass(frozen=True, eq=False)
class ScaleCurve:
    folds: tuple[FoldLoss, ...]

    def bits_by_fold(self, scales: ArrayLike) -> Floats:
        """(n_folds, n_scales): all the bits of each held-out part."""
        return np.array([fold.at(scales)[:, 0] for fold in self.folds])

    @property
    def n_symbols(self) -> int:
        return sum(fold.n_symbols for fold in self.folds)

    def bits_per_symbol(self, scales: ArrayLike) -> Floats:
        return self.bits_by_fold(scales).sum(axis=0) / max(self.n_symbols, 1)

    def choice(self) -> float:
        """The largest scale whose loss is within one standard error of the least.

        The error comes from the spread of the held-out symbols' losses. The spread of five folds' losses would be
        unsteady, and would mostly measure how documents differ, which no tree changes.
        """
        n_symbols = max(self.n_symbols, 1)
        mean, mean_square = np.sum([fold.at(SCALES) for fold in self.folds], axis=0).T / n_symbols
        best = np.argmin(mean)
        error = np.sqrt(max(mean_square[best] - mean[best] ** 2, 0) / n_symbols)
        return float(SCALES[mean <= mean[best] + error + 1e-12].max())


def scale_curve(
    sample: Sample,
    rule: GroupRule,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> ScaleCurve:
    losses = run_all(partial(_fold_loss, rule), sample.folds(seed), executor=executor, progress=progress)
    return ScaleCurve(tuple(losses))


def _fold_loss(rule: GroupRule, fold: Fold) -> FoldLoss:
    """Laws are smoothed as in all scoring: (N(s, a) + ½) / (N(s) + |A| / 2)."""
    path, held_out = path_of_runs(fold.runs, fold.spec, rule), fold.held_out
    tree, change = path.tree, np.zeros((len(path.tree), 2))
    _held_out_changes(
        (read_only(held_out.symbols), read_only(held_out.offsets), read_only(held_out.group)),
        held_out.skipped,
        (tree.child_start, tree.symbol),
        (path.cell_start, tree.entry_symbol, np.log2(2 * tree.entry_count + 1)),
        np.log2(2 * path.totals + len(tree.alphabet)),
        change,
    )
    order = np.argsort(path.critical, kind="stable")
    n_symbols = int((np.diff(held_out.offsets) - held_out.skipped).sum())
    return FoldLoss(path.critical[order] / rule.slack, np.cumsum(change[order][::-1], axis=0)[::-1], n_symbols)


@kernel
def _held_out_changes(
    runs: tuple[Integers, Integers, Integers],
    skipped: int,
    branches: tuple[Integers, Integers],
    entries: tuple[Integers, Integers, Floats],
    log_totals: Floats,
    change: Floats,
) -> None:
    """What each node adds to its parent's bits and squared bits, over the held-out symbols whose past ends with it."""
    (symbols, offsets, groups), (child_start, older), (cell_start, following, log_counts) = runs, branches, entries
    for run in range(len(groups)):
        for position in range(offsets[run] + skipped, offsets[run + 1]):
            node, back, before = 0, position, 0.0
            while node >= 0:
                cell = node * log_totals.shape[1] + groups[run]
                entry = find_sorted(following, cell_start[cell], cell_start[cell + 1], symbols[position])
                bits = log_totals[node, groups[run]] - (log_counts[entry] if entry >= 0 else 0.0)
                change[node, 0] += bits - before
                change[node, 1] += bits * bits - before * before
                before, back = bits, back - 1
                if back < offsets[run]:
                    break
                node = find_sorted(older, child_start[node], child_start[node + 1], symbols[back])
