"""How far a fitted tree can be trusted: resample the documents, and fit again."""

from __future__ import annotations

from collections.abc import Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays, ranges
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import DOCUMENT, Design, design_of, with_unit
from vlmc_core.design.units import Units, divide, is_scored
from vlmc_core.drawing.diagram import TreeDiagram, with_certainty
from vlmc_core.errors import InputError, of_kind, real_number, whole_number
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.replication import Progress, Seed, replicate
from vlmc_core.result import Result, with_corpora
from vlmc_core.search.pruning import Subtree
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

FEWEST_DOCUMENTS, BLOCKS = 20, 50
"""A corpus with fewer documents is cut into about this many blocks."""

FEWEST_UNITS = 5
MAX_CELLS = 50_000_000  # resamples × transitions
LAYER = "Percentage: the share of resamples in which a context is one again, or an inner node is split again"
_SCRIPT = """
tree = vlmc.fit_tree(corpora[0], **given.pop("tree"))
show(vlmc.bootstrap_tree(corpora[0], tree, **given))
"""


@dataclass(frozen=True, eq=False, repr=False)
class TreeBootstrap(Result):
    """A transition is a context and a symbol that was seen after it."""

    model: TreeModel
    support: Mapping[Context, float]  # for each node that was seen
    same_tree: float  # the share of resamples that give this very tree
    row: Integers  # (n_transitions,) indices into the model's contexts
    symbol: Integers  # (n_transitions,)
    intervals: Floats  # (n_transitions, 2)
    level: float
    replications: int
    units: Units
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def summary(self) -> str:
        shares = [self.support[context] for context in self.model.contexts if context in self.support]
        return (
            f"{sum(share >= 0.9 for share in shares):,} of {plural(len(shares), 'context')} come back in at least 90% "
            f"of {plural(self.replications, 'resample')} of the {plural(len(self.units), self.units.noun)}. "
            f"The whole tree comes back in {self.same_tree:.0%}."
        )

    @property
    def report_title(self) -> str:
        return f"How well the tree of {self.model.name} is supported"

    def to_dict(self) -> dict[str, Any]:
        intervals: list[dict[str, list[float]]] = [{} for _ in self.model.contexts]
        for row, symbol, interval in zip(self.row, self.symbol, self.intervals.tolist(), strict=True):
            intervals[row][self.model.alphabet[symbol]] = interval
        contexts = [
            {"context": list(context), "support": self.support.get(context), "intervals": own}
            for context, own in zip(self.model.contexts, intervals, strict=True)
        ]
        about = {"replications": self.replications, "level": self.level, "unit": self.units.noun}
        found = {"units": len(self.units), "same_tree": self.same_tree, "contexts": contexts}
        return {**about, **found, **notice_fields(self.notices)}

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        spelling, contexts = Spelling(self.model.alphabet), [self.model.contexts[row] for row in self.row]
        return pd.DataFrame(
            {
                "context": [spelling.context(context) for context in contexts],
                "support": [self.support[context] for context in contexts],
                "next": [spelling.symbol(self.model.alphabet[symbol]) for symbol in self.symbol],
                "probability": self.model.probabilities[self.row, self.symbol],
                "low": self.intervals[:, 0],
                "high": self.intervals[:, 1],
            }
        )

    def diagram(self) -> TreeDiagram:
        return with_certainty(self.model.diagram(), self.support, LAYER)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)


def resampling_units(corpus: Corpus, depth: int, start: str) -> tuple[Corpus, Units]:
    """The corpus with a document for each unit: those that it carries, its documents or, if few, blocks of them."""
    design = design_of(corpus)
    if design.unit_field([corpus]) is not None:
        (source,), units = divide([corpus], depth, start, design=design)
        if len(units) >= FEWEST_UNITS:
            return source, units
        if design.unit is not None:
            raise InputError(
                f"{corpus.name} has {plural(len(units), units.noun)}, and resampling needs {FEWEST_UNITS}. "
                "Add more, or leave the unit out, to learn about these texts only."
            )
    few = is_scored(corpus, depth, start).sum() < FEWEST_DOCUMENTS
    # A block loses its first symbols, or gains a false start, so it should be much longer than the depth.
    blocks = min(BLOCKS, len(corpus) // (10 * (depth + 1)))
    cut = blocks if few and blocks > len(corpus.documents) else None
    (source,), units = divide([corpus], depth, start, cut, Design(DOCUMENT) if design.unit_field([corpus]) else None)
    if len(units) < FEWEST_UNITS:
        raise InputError(f"{corpus.name} is too short to resample at depth {depth}. Add documents, or lower the depth.")
    return source, units


def bootstrap_tree(
    corpus: Corpus,
    model: TreeModel,
    *,
    replications: int = 200,
    level: float = 0.95,
    unit: str | None = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> TreeBootstrap:
    """Support for each node of a tree fitted to `corpus`, and percentile intervals with the tree held fixed.

    `unit` names a field, such as "author", whose documents are resampled together.
    """
    corpus, level = with_unit(as_one_corpus(corpus), unit), real_number("level", level, 0.5, 0.999)
    of_kind(model, TreeModel, "Give the tree that vlmc.fit_tree fitted to this corpus.")
    whole_number("number of resamples", replications, 20, MAX_REPLICATIONS)
    if model.counts is None or model.depth is None or (model.length, model.alphabet) != (len(corpus), corpus.alphabet):
        raise InputError(f"The tree of {model.name} was not fitted to {corpus.name}. Give the corpus that it was.")
    start, options = model.settings["start"], TreeOptions.of(model.settings)
    row, symbol = np.nonzero(model.counts)
    if len(row) * replications > MAX_CELLS:
        raise InputError(
            f"{replications:,} resamples of {len(row):,} probabilities are past the limit of {MAX_CELLS:,}. "
            "Ask for fewer resamples, or fit a smaller tree."
        )
    source, units = resampling_units(corpus, model.depth, start)
    whole = count_contexts([corpus], model.depth, start=start, min_gain=0.0)
    nodes = {context: node for context in model.nodes.contexts if (node := whole.find(context)) is not None}
    kept = Subtree.spanning(whole, list(nodes.values()))
    rows, place = np.unique(row, return_inverse=True)
    holders = np.searchsorted(kept.nodes, [nodes[model.contexts[index]] for index in rows])
    by_unit = _unit_counts(count_contexts([source], model.depth, start=start, by_document=True, min_gain=0.0), kept)

    task = partial(_resample, source, units, model.depth, start, options, kept)
    outcomes = replicate(task, replications, seed=seed, executor=executor, progress=progress)
    weights, as_context, as_inner, sizes = map(np.array, zip(*outcomes, strict=True))
    is_context = np.isin(np.arange(len(kept.nodes)), holders)
    again = np.where(is_context, as_context, as_inner)
    shares = again.mean(axis=0)
    counts = (by_unit[holders[place] * len(model.alphabet) + symbol] @ weights.T).astype(np.float32)
    found = TreeBootstrap(
        model=model,
        support={context: float(shares[np.searchsorted(kept.nodes, node)]) for context, node in nodes.items()},
        same_tree=float(np.mean(again.all(axis=1) & (sizes == len(holders)))),
        row=row,
        symbol=symbol,
        intervals=_percentiles(counts, place, level),
        level=level,
        replications=replications,
        units=units,
        notices=serious_notices([corpus, model]),
    )
    tree = {**vars(options), "depth": model.depth, "start": start}
    given = {"replications": replications, "level": level, "unit": design_of(corpus).unit, "seed": seed}
    return with_corpora(found, [corpus], _SCRIPT, tree=tree, **given)


def _resample(
    source: Corpus, units: Units, depth: int, start: str, options: TreeOptions, kept: Subtree, rng: np.random.Generator
) -> tuple[Integers, Flags, Flags, int]:
    """How often each unit was drawn, which of `kept` are contexts and inner nodes of the new tree, and its size."""
    weights = units.resample(rng)
    tree = count_for(source.select(np.repeat(np.arange(len(units)), weights)), depth, start, options)
    contexts, found = search(tree, options).contexts, kept.find_in(tree)
    fitted = Subtree.spanning(tree, contexts)
    return weights, np.isin(found, contexts), np.isin(found, fitted.nodes[fitted.inner]), len(contexts)


def _unit_counts(tree: CountTree, kept: Subtree) -> Any:
    """A sparse matrix with a row for each node of `kept` and next symbol, and a column for each unit."""
    from scipy.sparse import csr_array

    found, width = kept.find_in(tree), len(tree.alphabet)
    sizes = np.where(found >= 0, np.diff(tree.entry_start)[found], 0)
    entries, node = ranges(tree.entry_start[found], sizes), np.repeat(np.arange(len(found)), sizes)
    count, symbol, unit = tree.entry_count[entries], tree.entry_symbol[entries], tree.entry_group[entries]
    # Each child takes its counts away from its parent, which is left with those of the pasts that it stands for.
    cells = np.concatenate([node * width + symbol, kept.parent[node] * width + symbol])
    values = np.concatenate([count, -count * (node > 0)])
    return csr_array((values, (cells, np.tile(unit, 2))), shape=(len(found) * width, len(tree.groups)))


def _percentiles(counts: np.ndarray, context: Integers, level: float) -> Floats:
    """`counts` has a row for each transition and a column for each resample. One that lacks a context is skipped."""
    intervals = np.tile([0.0, 1.0], (len(counts), 1))
    firsts = np.flatnonzero(np.diff(context, prepend=-1))
    for rows in np.split(np.arange(len(counts)), firsts[1:]):
        totals = counts[rows].sum(axis=0, dtype=np.float64)
        if totals.any():
            laws = counts[rows][:, totals > 0] / totals[totals > 0]
            intervals[rows] = np.quantile(laws, [(1 - level) / 2, (1 + level) / 2], axis=1).T
    return intervals
