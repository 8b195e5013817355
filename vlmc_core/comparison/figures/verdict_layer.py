"""A joint tree, read by the permutation test or by its own fit: one answer at a time."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from vlmc_core.arrays import Integers, laws_of
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.comparison.verdict import BORDERLINE, strength
from vlmc_core.corpus.alphabet import Context, context_key
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.drawing import palette
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.joint.figures.diagram import FATES, joint_diagram
from vlmc_core.joint.model import JointModel
from vlmc_core.trees.nodes import with_suffixes

CONFIRMED = replace(FATES["specific"], label="the test confirms a difference")
UNCONFIRMED = NodeStyle("none confirmed: one pooled bar", palette.SHARED, 0.12)
_SPREAD = "No single context is confirmed: the evidence is in the sum of many small differences."

Tallies = Mapping[Context, Integers]
"""For some contexts, each corpus's next-symbol counts."""


def can_confirm(test: PermutationTest | None) -> bool:
    return test is not None and strength(test) != "untestable"


def tallies_of(corpora: Sequence[Corpus], test: PermutationTest | None) -> Tallies:
    """Wherever the test has any evidence, and on the way there. The joint tree may stop short of such a context."""
    notable = [] if test is None else [context for context, p in test.p_at.items() if p <= BORDERLINE[1]]
    if test is None or not notable:
        return {}
    contexts, size = tuple(sorted(with_suffixes(notable), key=context_key)), len(test.transitions.alphabet)
    rows = np.repeat(np.arange(len(corpora)), [len(corpus.documents) for corpus in corpora])
    context, symbol = np.divmod(np.arange(len(contexts) * size), size)
    tally = replace(test.transitions, contexts=contexts).tally(on_one_alphabet(corpora), rows, context, symbol)
    return dict(zip(contexts, tally.counts.reshape(len(corpora), -1, size).swapaxes(0, 1), strict=True))


def named_symbols(test: PermutationTest, context: Context) -> list[str]:
    """The next symbols with the strongest evidence there, which a table of laws must not pool with others."""
    transitions = test.transitions
    if context not in test.p_at:
        return []
    here = test.ranking[transitions.context[test.ranking] == transitions.contexts.index(context)][:4]
    return [transitions.alphabet[transitions.symbol[row]] for row in here if test.adjusted[row] <= BORDERLINE[1]]


def fit_diagram(model: JointModel, slots: Sequence[int] = (), corpus: int | None = None) -> TreeDiagram:
    caption = "This is the joint fit, which is no test: a specific context may be chance."
    return replace(joint_diagram(model, corpus), slots=tuple(slots), captions=(caption,) * bool(model.specific))


def verdict_diagram(
    model: JointModel,
    test: PermutationTest | None,
    slots: Sequence[int],
    corpus: int | None,
    tallies: Tallies,
) -> TreeDiagram:
    """The joint tree, grown to reach what the test confirms. There, each corpus has a bar of its own.

    Without a test that could confirm anything, it is the fit.
    """
    if test is None or not can_confirm(test):
        return fit_diagram(model, slots, corpus)
    leaves = {leaf.context: leaf.counts_by_corpus for leaf in model.leaves if corpus is None or corpus in leaf.corpora}
    confirmed = [context for context, p in test.p_at.items() if p <= LEVEL]
    nodes = dict.fromkeys(with_suffixes([*leaves, *confirmed]), DiagramNode())
    pooled = np.array(list(leaves.values())).sum(axis=1)
    for context, law, count in zip(leaves, laws_of(pooled), pooled.sum(axis=1).tolist(), strict=True):
        nodes[context] = DiagramNode((LawBar(law, count),), UNCONFIRMED)
    for context in confirmed:
        rows = [(owner, row) for owner, row in enumerate(tallies[context]) if row.any() and corpus in (None, owner)]
        nodes[context] = DiagramNode(tuple(LawBar(laws_of(row), int(row.sum()), (k,)) for k, row in rows), CONFIRMED)
    return TreeDiagram(
        model.alphabet,
        nodes,
        model.counts.sum(axis=0, dtype=np.float64),
        model.symbol_names,
        model.corpora,
        tuple(slots),
        captions=(_SPREAD,) * (test.p_value > LEVEL >= test.overall_p_value),
        title="" if corpus is None else model.corpora[corpus],
        featured=tuple(sorted(confirmed, key=test.p_at.__getitem__)[:3]),
    )
