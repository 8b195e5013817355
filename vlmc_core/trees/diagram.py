"""The diagram of one tree, and the table of laws that all models share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import distinct_names
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.trees.nodes import with_suffixes

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.trees.model import TreeModel


CONTEXT = NodeStyle(color=palette.ACCENT, opacity=0.08)
LEFTOVERS = "Where a context has longer ones under it, it shows only the occurrences that those do not cover."


def tree_diagram(model: TreeModel) -> TreeDiagram:
    nodes = dict.fromkeys(with_suffixes(model.contexts), DiagramNode())
    for row, context in enumerate(model.contexts):
        count = None if model.counts is None else int(model.counts[row].sum())
        nodes[context] = DiagramNode((LawBar(model.probabilities[row], count),), CONTEXT)
    weights = (model.probabilities if model.counts is None else model.counts).sum(axis=0, dtype=np.float64)
    splits = {node[1:] for node in nodes if node}
    leftovers = model.counts is not None and not model.counts_overlap and not splits.isdisjoint(model.contexts)
    captions = (LEFTOVERS,) * leftovers + (f"The bars are {model.weighting}. The counts are not.",) * bool(
        model.weighting
    )
    return TreeDiagram(model.alphabet, nodes, weights, model.symbol_names, captions=captions)


def node_laws(model: TreeModel, context: Context, name: str, *, whole: bool) -> list[LawColumn]:
    """The law that applies at a node, and the past's own counts beside it if the law rests on other counts."""
    nodes = model.whole_nodes if whole else model.nodes
    law = nodes.probabilities[nodes.index[context]]
    if nodes.counts is None:
        return [LawColumn(name, law)]
    counts = nodes.counts[nodes.index[context]]
    if model.weighting:
        (weighted,) = node_laws(model.by_weights, context, "Weighted", whole=whole)
        return [weighted, LawColumn.of_counts("Without weights", counts)]
    if model.law_totals is not None and context in model.contexts:
        total = model.law_totals[model.contexts.index(context)]
        if total > counts.sum():
            pooled = LawColumn("Shared", law, np.rint(law * total).astype(np.int64))
            return [pooled, LawColumn.of_counts("This past alone", counts)]
    return [LawColumn(name, law, counts)]


def contrasted_diagrams(models: list[TreeModel]) -> list[TreeDiagram]:
    """Trees on one alphabet that were fitted apart. A context that another of them lacks is marked."""
    common = set.intersection(*(set(model.contexts) for model in models))
    lone = NodeStyle("not in every tree", palette.SPECIFIC, 0.1, border="dotted", width=1.8, mark="*", urgent=True)
    diagrams = [tree_diagram(model) for model in models]
    weights = np.sum([diagram.symbol_weights for diagram in diagrams], axis=0)
    return [
        replace(diagram, symbol_weights=weights, title=model.name).with_styles(
            dict.fromkeys(set(model.contexts) - common, lone)
        )
        for model, diagram in zip(models, diagrams, strict=True)
    ]


# The table of laws that all models share.


def law_frame(
    alphabet: Sequence[str],
    symbol_names: Mapping[str, str],
    contexts: Sequence[Context],
    probabilities: np.ndarray,
    counts: np.ndarray | None,
    about: Mapping[str, Sequence[Any]] | None = None,
) -> pd.DataFrame:
    """A row for each context. Symbols appear inside P(…), so that none can clash with another column's name."""
    import pandas as pd

    spelling = Spelling(alphabet, symbol_names)
    laws = pd.DataFrame(probabilities, columns=law_headings(alphabet, symbol_names), copy=True)
    return pd.concat([pd.DataFrame(_head(alphabet, spelling, contexts, counts, about)), laws], axis=1)


def frequent_laws(model: TreeModel, limit: int) -> pd.DataFrame:
    """The model's table, cut down to its most frequent contexts."""
    weights = np.zeros(len(model.contexts)) if model.counts is None else model.counts.sum(axis=1)
    rows = np.sort(np.argsort(-weights, kind="stable")[:limit])
    contexts, counts = [model.contexts[row] for row in rows], None if model.counts is None else model.counts[rows]
    about = None if model.weighted_counts is None else {"weighted count": model.weighted_counts[rows].sum(axis=1)}
    return law_frame(model.alphabet, model.symbol_names, contexts, model.probabilities[rows], counts, about)


def law_columns(
    alphabet: Sequence[str],
    symbol_names: Mapping[str, str],
    contexts: Sequence[Context],
    probabilities: np.ndarray,
    counts: np.ndarray | None,
) -> dict[str, list[Any]]:
    """The same table as plain lists."""
    laws = zip(law_headings(alphabet, symbol_names), probabilities.T.tolist(), strict=True)
    return _head(alphabet, Spelling(alphabet, symbol_names), contexts, counts, None) | dict(laws)


def law_headings(alphabet: Sequence[str], symbol_names: Mapping[str, str]) -> list[str]:
    """Distinct even where two symbols look the same, as a space and a no-break space do."""
    spelling = Spelling(alphabet, symbol_names)
    return list(distinct_names(f"P({spelling.symbol(symbol)})" for symbol in alphabet))


def _head(
    alphabet: Sequence[str],
    spelling: Spelling,
    contexts: Sequence[Context],
    counts: np.ndarray | None,
    about: Mapping[str, Sequence[Any]] | None,
) -> dict[str, Any]:
    head: dict[str, Any] = {"context": [spelling.context(context) for context in contexts]}
    if any(symbol in spelling.names for symbol in alphabet):
        head["in words"] = [spelling.in_words(context) for context in contexts]
    head.update(about or {})
    if counts is not None:
        head["count"] = counts.sum(axis=1).tolist()
    return head
