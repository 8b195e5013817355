"""How far a fitted tree can be trusted: resample the documents, and fit again."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, freeze_arrays, ranges
from vlmc_core.checks.study import MAX_DROPPED, check_one
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import DOCUMENT, Design, Unit, design_of, noun_for
from vlmc_core.design.units import Units, divide, is_scored
from vlmc_core.drawing.diagram import TreeDiagram, with_certainty
from vlmc_core.errors import InputError, of_kind, real_number, whole_number
from vlmc_core.former_calls import renamed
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
from vlmc_core.wording import plural, plural_of

if TYPE_CHECKING:
    import pandas as pd

FEWEST_DOCUMENTS, BLOCKS = 20, 50
"""A corpus with fewer documents is cut into about this many blocks."""

FEWEST_UNITS = 5
MAX_CELLS = 50_000_000  # resamples × transitions
LAYER = "Percentage: how many resamples find this context again or, for a box with branches, split it again"
_SCRIPT = """
tree = vlmc.fit_tree(corpora[0], **given.pop("tree"))
show(vlmc.bootstrap_tree(corpora[0], tree, **given))
"""


@dataclass(frozen=True, eq=False, repr=False)
class TreeBootstrap(Result):
    """The result of `bootstrap_tree`. Its table has an interval for each probability.

    Attributes
    ----------
    support : dict
        For each context, the share of resamples that find it again. For an inner node, it is the share that split it
        again.
    same_tree : float
        The share of resamples that give exactly this tree.

    Examples
    --------
    >>> texts = vlmc.load_example("two-sources", where={"group": "X"})
    >>> vlmc.bootstrap_tree(texts, vlmc.fit_tree(texts, depth=3), resamples=20).to_frame().columns.tolist()
    ['context', 'support', 'next', 'probability', 'low', 'high']
    """

    model: TreeModel
    support: Mapping[Context, float]  # for each node that was seen
    same_tree: float  # the share of resamples that give this very tree
    row: Integers  # (n_transitions,) indices into the model's contexts
    symbol: Integers  # (n_transitions,)
    probabilities: Floats  # (n_transitions,) the model's own, unless copies were left out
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
            f"{sum(share >= 0.9 for share in shares):,} of {plural(len(shares), 'context')} are found again in at "
            f"least 90% of {plural(self.replications, 'resample')} of the "
            f"{plural(len(self.units), self.units.noun)}. The whole tree is found again in {self.same_tree:.0%} of "
            "the resamples."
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

        spelling = Spelling(self.model.alphabet, self.model.symbol_names)
        contexts = [self.model.contexts[row] for row in self.row]
        return pd.DataFrame(
            {
                "context": [spelling.context(context) for context in contexts],
                "support": [self.support[context] for context in contexts],
                "next": [spelling.sign(self.model.alphabet[symbol]) for symbol in self.symbol],
                "probability": self.probabilities,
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
        if design.unit is not None and not design.lenient:
            raise InputError(
                f"{corpus.name} has {plural(len(units), units.noun)}, and resampling needs {FEWEST_UNITS}. Add more. "
                "Or count each document once, to learn about these texts only."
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
    resamples: int | None = None,
    confidence: float | None = None,
    unit: Unit = None,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    replications: int = 200,
    level: float = 0.95,
) -> TreeBootstrap:
    """Measure how far a fitted tree can be trusted, by resampling whole documents or units and fitting again.

    The intervals are percentiles with the tree held fixed. With few units they are widened by Student's t. Copies of a
    document are left out.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    model : TreeModel
        The tree that `fit_tree` fitted to this corpus.
    resamples : int, default 200
        How many times to resample.
    confidence : float, default 0.95
        The confidence level of the intervals.
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    TreeBootstrap
        The support of each context, and an interval for each probability.

    Examples
    --------
    >>> texts = vlmc.load_example("two-sources", where={"group": "X"})
    >>> found = vlmc.bootstrap_tree(texts, vlmc.fit_tree(texts, depth=3), resamples=50)
    >>> found.support[("1",)] > 0.9
    True
    """
    given, replications = as_one_corpus(corpus), renamed(resamples, former=replications)
    level = real_number("confidence level", renamed(confidence, former=level), 0.5, 0.999)
    of_kind(model, TreeModel, "Give the tree that vlmc.fit_tree fitted to this corpus.")
    whole_number("number of resamples", replications, 20, MAX_REPLICATIONS)
    corpus, checked = check_one(given, unit, min_units=FEWEST_UNITS)
    fitted_to = given if model.length == len(given) else corpus
    if (
        model.counts is None
        or model.depth is None
        or (model.length, model.alphabet) != (len(fitted_to), given.alphabet)
    ):
        raise InputError(
            f"The tree of {model.name} was not fitted to {corpus.name}. Give the corpus that it was fitted to."
        )
    start, options = model.settings["start"], TreeOptions.of(model.settings)
    row, symbol = np.nonzero(model.counts)
    if len(row) * replications > MAX_CELLS:
        raise InputError(
            f"{replications:,} resamples of {len(row):,} probabilities are past the limit of {MAX_CELLS:,}. "
            "Ask for fewer resamples, or fit a smaller tree."
        )
    source, units = resampling_units(corpus, model.depth, start)
    whole = count_contexts([fitted_to], model.depth, start=start, min_gain=0.0)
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
    table = by_unit[holders[place] * len(model.alphabet) + symbol]
    probabilities, intervals = _intervals(table, weights, place, level, few=_are_few(units))
    found = TreeBootstrap(
        model=model,
        support={context: float(shares[np.searchsorted(kept.nodes, node)]) for context, node in nodes.items()},
        same_tree=float(np.mean(again.all(axis=1) & (sizes == len(holders)))),
        row=row,
        symbol=symbol,
        probabilities=probabilities,
        intervals=intervals,
        level=level,
        replications=replications,
        units=units,
        notices=(*serious_notices([corpus, model]), *checked, *_scope_notices(corpus, units, whole)),
    )
    tree = {**vars(options), "depth": model.depth, "start": start}
    return with_corpora(
        found, [fitted_to], _SCRIPT, tree=tree, resamples=replications, confidence=level, unit=unit, seed=seed
    )


def _scope_notices(corpus: Corpus, units: Units, counted: CountTree) -> Iterator[Notice]:
    """What the support and the intervals are about, where that is less than a reader would assume."""
    if units.blocks:
        said = f"With fewer than {FEWEST_DOCUMENTS} documents, blocks of them were resampled."
        yield Notice("blocks", f"{said} The result is about these very texts, and other texts may differ by more.")
    elif (field := design_of(corpus).unit_field([corpus])) != units.field and field is not None:
        nouns = plural_of(noun_for(field))
        yield Notice("few_units", f"There are too few {nouns} to resample. The result is about these {nouns} only.")
    if (lost := 1 - counted.total[0] / counted.length) > MAX_DROPPED:
        yield Notice(
            "starts_dropped",
            f"The tree leaves out the first symbols of each document, which are {lost:.0%} of the text. To get "
            "probabilities and intervals for the whole text, fit the tree with the starts padded.",
        )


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


def _are_few(units: Units) -> bool:
    """A few long units among many short ones are few too, by Kish's effective number."""
    lengths = units.lengths.astype(np.float64)
    return len(units) < FEWEST_DOCUMENTS or lengths.sum() ** 2 / (lengths @ lengths) < FEWEST_DOCUMENTS / 2


def _intervals(table: Any, weights: Integers, context: Integers, level: float, *, few: bool) -> tuple[Floats, Floats]:
    """Each transition's probability and interval. `table` has a row for each transition and a column for each unit."""
    from scipy.sparse import csr_array
    from scipy.special import betaincinv, ndtri, stdtrit

    seen = csr_array((np.ones(len(context)), (context, np.arange(len(context))))) @ table
    counts, totals = table.sum(axis=1), seen.sum(axis=1)[context]
    effective = (totals**2 / np.maximum(seen.power(2).sum(axis=1)[context], 1)).round(9)
    alone, tail = effective <= 1, (1 - level) / 2
    probabilities = counts / np.maximum(totals, 1)
    intervals = _percentiles((table @ weights.T).astype(np.float32), context, level)
    # Units may all agree, as on a probability of 1, and a few may nearly do so by luck. Independent symbols would
    # still leave the error of Clopper and Pearson's interval.
    rows = np.flatnonzero(few | (intervals[:, 1] - intervals[:, 0] < 1e-9))
    if few:
        size = np.maximum(effective, 2)
        stretch = np.sqrt(size / (size - 1)) * stdtrit(size - 1, tail) / ndtri(tail)
        intervals = (probabilities[:, None] + (intervals - probabilities[:, None]) * stretch[:, None]).clip(0, 1)
    hits, misses = counts[rows], (totals - counts)[rows]
    low = np.where(hits > 0, betaincinv(np.maximum(hits, 1), misses + 1, tail), 0)
    high = np.where(misses > 0, betaincinv(hits + 1, np.maximum(misses, 1), 1 - tail), 1)
    intervals[rows] = np.column_stack([np.minimum(intervals[rows, 0], low), np.maximum(intervals[rows, 1], high)])
    intervals[alone] = 0, 1  # one unit tells nothing of the others
    return probabilities, intervals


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
