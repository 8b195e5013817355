"""What a tree remembers, in sentences: its reach, and the pasts whose oldest symbol changes most what follows."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import START, Context, Spelling, context_key
from vlmc_core.encoding.options import encoder_of
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.trees.nodes import Nodes
from vlmc_core.wording import listing, percents, plural, quoted

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel


_MAX_CELLS = 200_000  # of the most frequent nodes
_SURELY_SEEN = 10  # an expected count


class Memory(NamedTuple):
    context: Context
    symbol: str
    rate: float
    otherwise: float  # after the other pasts that end as this one does, but for its oldest symbol


def tree_findings(model: TreeModel, describer: PatternDescriber | None = None, limit: int = 3) -> list[Finding]:
    """A gloss of the fitted corpus adds examples. A model that was not counted has no findings."""
    describer = describer or PatternDescriber(model.alphabet, model.symbol_names, model.encoder)
    found = []
    nodes = (model.by_weights if model.weighting else model).whole_nodes
    for context, symbol, *rates in strongest_memories(model.alphabet, nodes, limit, coded=bool(describer.key)):
        rest = f"in other cases {describer.without_text().when(context[1:])}" if len(context) > 1 else "elsewhere"
        found.append(
            describer.finding(context, symbol, "{} of the time, against {} {}.".format(*percents(*rates), rest))
        )
    return found


def weighting_effect(model: TreeModel) -> str:
    """How far a weighted tree's probabilities are from those of its plain counts."""
    assert model.counts is not None
    if (mean := 100 * np.average(np.abs(_shifts(model)).max(axis=1), weights=model.counts.sum(axis=1))) < 0.05:
        return "The weights leave the probabilities almost unchanged."
    context, code = weighting_example(model)
    row = model.contexts.index(context)
    describer = PatternDescriber(model.alphabet, model.symbol_names, model.encoder)
    weighted, unweighted = percents(model.probabilities[row, code], laws_of(model.counts[row])[code])
    return (
        f"The weights change the probabilities by {mean:.1f} percentage points on average. For example, "
        f"{describer.clause(context, model.alphabet[code])} {weighted} of the time with the weights, and "
        f"{unweighted} without them."
    )


def weighting_example(model: TreeModel) -> tuple[Context, int]:
    """A context and a symbol whose probability the weights raise. A rare context counts less, as it moves by chance."""
    assert model.counts is not None
    size = _shifts(model) * np.sqrt(model.counts.sum(axis=1, keepdims=True))
    row, code = divmod(int(size.argmax()), len(model.alphabet))
    return model.contexts[row], code


def _shifts(model: TreeModel) -> Floats:
    assert model.counts is not None
    return np.where(model.counts.any(axis=1, keepdims=True), model.probabilities - laws_of(model.counts), 0)


def tree_changes(model: TreeModel, other: TreeModel, other_name: str) -> str:
    """Which contexts a tree has that another lacks, and the reverse."""
    spelling = Spelling(model.alphabet, model.symbol_names)
    changes = [
        f"{verb} {listing([quoted(spelling.context(context)) for context in own], 4)}"
        for verb, one, two in (("has", model, other), ("lacks", other, model))
        if (own := sorted(set(one.contexts) - set(two.contexts), key=context_key))
    ]
    if not changes:
        return f"Its contexts are those of {other_name}."
    return f"Unlike {other_name}, it {', and '.join(changes)}."


def strongest_memories(alphabet: tuple[str, ...], nodes: Nodes, limit: int, *, coded: bool = False) -> list[Memory]:
    """By the log-likelihood that a node gains on its parent at a symbol that it favours. No two end alike.

    With `coded`, siblings are passed over if one rules a symbol out: in rhythm, that is the code's doing.
    """
    if nodes.counts is None:
        return []
    totals = nodes.counts.sum(axis=1)
    rows = np.argsort(-totals[1:], kind="stable")[: _MAX_CELLS // len(alphabet)] + 1
    rows = np.array([row for row in rows if START not in nodes.contexts[row]], np.int64)
    parents = np.array([nodes.index[nodes.contexts[row][1:]] for row in rows], np.int64)
    own, whole = nodes.counts[rows], nodes.counts[parents]
    with np.errstate(divide="ignore", invalid="ignore"):
        rate, usual = own / totals[rows, None], whole / totals[parents, None]
        otherwise = (whole - own) / (totals[parents] - totals[rows])[:, None]
        gain = np.where(rate > otherwise, own * np.log(rate / usual) - totals[rows, None] * (rate - usual), 0.0)
    if coded:
        rules_out = ((own == 0) & (totals[rows, None] * usual >= _SURELY_SEEN)).any(axis=1)
        gain[np.isin(parents, parents[rules_out])] = 0
    found: dict[str, Memory] = {}
    for row in np.argsort(-gain.max(axis=1), kind="stable"):
        context, code = nodes.contexts[rows[row]], int(gain[row].argmax())
        if len(found) == limit or gain[row, code] <= 0:
            break
        found.setdefault(context[-1], Memory(context, alphabet[code], rate[row, code], otherwise[row, code]))
    return list(found.values())


# Sentences that several kinds of model share.


def level_words(encoder: Mapping[str, Any]) -> tuple[str, str]:
    """What the level measures in one corpus, and what one symbol is.

    >>> level_words({"as": "pos"}), level_words({})
    (('parts of speech', 'tag'), ('', 'symbol'))
    """
    level = encoder_of(encoder)
    return level.subject.removeprefix("their "), level.noun


def reach_of(contexts: Sequence[Context], noun: str = "symbol") -> str:
    """A document's start is no symbol, and the few symbols after it do not set the shortest reach.

    >>> reach_of([("a",), (START,), (START, "b"), ("a", "b")])
    'the next symbol depends on the last 1 to 2 symbols'
    """
    longest = max(len(context) - (START in context) for context in contexts)
    shortest = min((len(context) for context in contexts if START not in context), default=longest)
    if longest == 0:
        return f"the next {noun} depends only on whether it opens a document"
    reach = f"{shortest} to {plural(longest, noun)}" if shortest < longest else plural(longest, noun)
    return f"the next {noun} depends on the last {noun if shortest == longest == 1 else reach}"


def one_law(name: str, depth: int | None) -> str:
    """Of a model with no context but the root. `depth` is the bound of its fit, or None if it was not fitted."""
    if depth == 0:
        return (
            f"At depth 0 no past is looked at, so the probabilities in {name} never change. Raise the depth to look "
            "for memory."
        )
    if depth is None:
        return f"{name} has no memory: the next-symbol probabilities are the same after every past."
    return f"{name} shows no memory with these settings: the next-symbol probabilities are the same after every past."
