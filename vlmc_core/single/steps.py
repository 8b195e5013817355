"""The steps of a fit, for callers that fit many trees to one set of counts."""

from concurrent.futures import Executor
from dataclasses import replace
from typing import Any

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.search.assembly import model_of
from vlmc_core.single.advice import method_warnings
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import Selection, search
from vlmc_core.single.shortcut import search_tables
from vlmc_core.trees.model import TreeModel


def select_tree(tree: CountTree, *, method: str = "bic", penalty: float | None = None, **options: Any) -> TreeModel:
    """`fit_tree` on counts that are already made, so that many fits can share them. `options` are `TreeOptions`."""
    chosen = TreeOptions(method, penalty, **options)
    return model_from(tree, chosen, search(tree, chosen))


def count_for(
    corpus: Corpus, depth: int, start: str, options: TreeOptions, *, executor: Executor | None = None
) -> CountTree:
    """No more counts than this one fit needs."""
    stopping = options.counting(len(corpus.alphabet), len(corpus), start)
    return count_contexts([corpus], depth, start=start, executor=executor, **stopping)


def count_and_search(
    corpus: Corpus, depth: int, start: str, options: TreeOptions, *, executor: Executor | None = None
) -> tuple[CountTree, Selection]:
    """The quickest way to one tree. Where tables serve, they take less time than sharing out the work would."""
    if (found := search_tables(corpus, depth, start, options)) is not None:
        return found
    counts = count_for(corpus, depth, start, options, executor=executor)
    return counts, search(counts, options)


def model_from(tree: CountTree, options: TreeOptions, selection: Selection) -> TreeModel:
    settings = {**options.settings(len(tree.alphabet)), **selection.facts}
    model = model_of(tree, selection.contexts, selection.score, settings, complete=options.complete)
    return replace(model, warnings=(*model.warnings, *method_warnings(tree, options)))
