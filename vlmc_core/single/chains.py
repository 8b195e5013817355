"""A model beside the Markov chains of fixed order: parameters, BIC and held-out bits per symbol."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.checks.study import check_one
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.entropy import log_likelihood
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Unit
from vlmc_core.drawing.chart import Chart
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.replication import Progress, Seed
from vlmc_core.result import Result
from vlmc_core.search.pruning import Subtree
from vlmc_core.single.figures import chains_chart
from vlmc_core.single.held_out import Fold, count_folds, method_bits, per_symbol
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.steps import count_and_search, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


class ModelRow(NamedTuple):
    name: str
    laws: int  # only those that were observed, unless a tree is complete
    parameters: int
    log_likelihood: float
    bic: float  # with the usual constant, whatever penalty chose the model; higher is better
    held_out_bits: float  # per symbol
    order: int | None = None  # of a chain


@dataclass(frozen=True, eq=False)
class Chains:
    """All that does not depend on the model that is set beside the chains."""

    rows: tuple[ModelRow, ...]
    folds: list[Fold]
    corpus: Corpus  # without copies, and with its design
    n_symbols: int
    length: int
    notices: tuple[Notice, ...] = ()

    def row(self, name: str, counts: np.ndarray, held_out_bits: float) -> ModelRow:
        """For a model with a row of counts for each of its laws, fitted at the same depth and start."""
        fit = float(log_likelihood(counts).sum())
        return _row(name, len(counts), fit, held_out_bits, self.n_symbols, self.length)

    def tree_row(self, model: TreeModel, name: str = "Context tree") -> ModelRow:
        options = TreeOptions.of(model.settings)
        if model.length != len(self.corpus):  # it was fitted with the copies, and the chains were not
            assert model.depth is not None
            counts, selection = count_and_search(self.corpus, model.depth, model.settings["start"], options)
            model = model_from(counts, options, selection)
        assert model.counts is not None
        return self.row(name, model.counts, method_bits(self.folds, options))

    def beside(self, *rows: ModelRow) -> ChainComparison:
        return ChainComparison((*rows, *self.rows), self.notices)


@dataclass(frozen=True, eq=False, repr=False)
class ChainComparison(Result):
    rows: tuple[ModelRow, ...]  # the model in question first
    notices: tuple[Notice, ...] = ()

    def summary(self) -> str:
        own = self.rows[0]
        chain = min((row for row in self.rows if row.order is not None), key=lambda row: row.held_out_bits)
        return (
            f"In cross-validation, the {own.name.lower()} needs {own.held_out_bits:.4f} bits per symbol, with "
            f"{plural(own.parameters, 'parameter')}. The best chain, of order {chain.order}, needs "
            f"{chain.held_out_bits:.4f} bits, with {chain.parameters:,}. Fewer bits mean better predictions."
        )

    @property
    def report_title(self) -> str:
        return f"The {self.rows[0].name.lower()} beside Markov chains of fixed order"

    def to_dict(self) -> dict[str, Any]:
        return {"models": [row._asdict() for row in self.rows], **notice_fields(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        columns = ["model", "laws", "parameters", "log-likelihood", "BIC", "held-out bits per symbol"]
        return pd.DataFrame([row[:-1] for row in self.rows], columns=columns)

    def chart(self) -> Chart:
        return chains_chart(self)


def fit_chains(
    corpus: Corpus,
    depth: int,
    *,
    start: str = "drop",
    folds: int = 5,
    unit: Unit = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Chains:
    """The chains of order 0 to `depth`. All explain the same symbols, and are judged on the same folds."""
    corpus, checked = check_one(corpus, unit)
    tree = count_contexts([corpus], depth, start=start, executor=executor)
    counted = count_folds(corpus, depth, start=start, folds=folds, seed=seed, executor=executor, progress=progress)
    rows = []
    for order, bits in enumerate(per_symbol(counted, [_bits_by_order(fold) for fold in counted]).tolist()):
        states = _up_to(tree, order).contexts(tree)
        fit = float(tree.log_likelihood[states].sum())
        row = _row(f"Chain of order {order}", len(states), fit, bits, len(tree.alphabet), tree.length)
        rows.append(row._replace(order=order))
    return Chains(tuple(rows), counted, corpus, len(tree.alphabet), tree.length, (*serious_notices([corpus]), *checked))


def _up_to(tree: CountTree, order: int) -> Subtree:
    return Subtree.spanning(tree, np.flatnonzero(tree.depth <= order))


def _bits_by_order(fold: Fold) -> Sequence[float]:
    depth = fold.training.max_depth
    whole = _up_to(fold.training, depth)
    changes = np.bincount(whole.depth + 1, fold.split_bits(whole), depth + 2)[:-1]
    return (fold.bits(_up_to(fold.training, 0)) + np.cumsum(changes)).tolist()


def _row(name: str, laws: int, fit: float, bits: float, n_symbols: int, length: int) -> ModelRow:
    return ModelRow(
        name, laws, laws * (n_symbols - 1), fit, fit - laws * TreeOptions().leaf_cost(n_symbols, length), bits
    )
