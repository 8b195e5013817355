"""The classes of a minimal model, and the sentences and notices that describe them."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context, Spelling, context_key
from vlmc_core.minimal.hierarchy import Hierarchy, Triangle
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.trees.findings import level_words, one_law
from vlmc_core.wording import listing, percents, plural

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel


# A minimal model's most frequent synonyms, in sentences.


def minimal_findings(model: MinimalModel, describer: PatternDescriber | None = None, limit: int = 3) -> list[Finding]:
    """Two pasts of a class, each with its own rate of the class's likeliest symbol. A describer adds examples."""
    describer = describer or PatternDescriber(model.alphabet, model.symbol_names, model.encoder)
    pairs = [
        (group.name, sorted(group.endings.items(), key=lambda item: -item[1].sum())[:2])
        for group in model.classes
        if len(group.endings) > 1 and not (model.choices_matter and model.choices.joins(group.members))
    ]
    found = []
    for name, ((first, counts), (second, others)) in sorted(pairs, key=lambda pair: -pair[1][1][1].sum())[:limit]:
        code = int((counts + others).argmax())
        symbol, (one, other) = model.alphabet[code], (percents(own[code] / own.sum())[0] for own in (counts, others))
        quoting, plain = (
            g.finding(first, symbol, f"{one} of the time, and {other} of the time {g.when(second, symbol)}.")
            for g in (describer, describer.without_text())
        )
        examples = (*quoting.examples, *describer.examples(second, symbol))
        note = f"Both pasts are in class {name}, so the model gives them the same probabilities."
        found.append(replace(quoting, examples=examples, phrases=(), wording="", note=note, unquoted=plain.sentence))
    return found


_RARE = 10


def summarise(model: MinimalModel) -> tuple[str, ...]:
    doubtful = model.choices_matter or model.intransitivity or rarity_notice(model)
    if model.n_merges and model.pools_unlike_laws:
        return headline(model), "The classes are approximate: some hold pasts that clearly differ."
    if model.n_merges == 0 or doubtful:
        return (headline(model),)
    return headline(model), _synonyms(model)


def headline(model: MinimalModel) -> str:
    states = plural(len(model.states), "context" if model.origin == "tree" else "past")
    if len(model.states) == 1:
        return one_law(model.name, model.depth)
    subject, noun = level_words(model.encoder)
    where = f"In the {subject} of {model.name}" if subject else f"In {model.name}"
    classes = plural(len(model.classes), "class", "classes")
    found = f"{where}, {states} fall into {classes}"
    if model.choices_matter:
        how = " or ".join(["together"] * bool(model.choices.together) + ["apart"] * bool(model.choices.apart))
        return f"{found}, with some pasts kept {how} as you chose."
    if model.n_merges == 0:
        return f"{where}, no two of the {states} predict the next {noun} alike at this cut."
    if model.intransitivity:
        return f"{found}, but some in one class are alike only through a third."
    if rarity_notice(model):
        return f"{found}, but many are too rare to place reliably."
    if model.pools_unlike_laws:
        return f"{found} by the {noun} that follows."
    if model.n_merges == model.recut().n_merges:
        return f"{found} of pasts that predict the next {noun} alike."
    return f"{found} at this cut."


def _synonyms(model: MinimalModel) -> str:
    joined = [group for group in model.classes if len(group.endings) > 1]
    if not joined:
        return "Each class is a single branch, so a context tree would describe this just as well."

    def equation(endings: Iterable[Context]) -> str:
        return " = ".join(map(model.spelling.context, endings))

    named = listing([equation(group.endings) for group in joined], len(joined))
    mere_symbols = not model.symbol_names and not model.spelling.joiner and " " not in model.alphabet
    if mere_symbols and len(named) <= 64:
        return f"These pasts predict alike: {named}."
    said = minimal_findings(model, limit=1)[0].sentence
    return f"For example, {said[0].lower()}{said[1:]}"


def explain_triangle(model: MinimalModel, triangle: Triangle) -> str:
    first, middle, last = (model.spelling.context(model.states[state]) for state in triangle)
    return (
        f"{middle} is close to both {first} and {last}, but those two are not close to each other: the relation is "
        "not transitive. All three were put in one class. Greedy merging avoids this problem."
    )


def rarity_notice(model: MinimalModel) -> Notice | None:
    rare = int((model.hierarchy.counts.sum(axis=1) < _RARE).sum())
    if model.origin == "tree" or 4 * rare <= len(model.states):
        return None
    return Notice(
        "rare_pasts",
        f"{rare:,} of the {len(model.states):,} pasts occur fewer than {_RARE} times. Their classes are largely due "
        "to chance, so the model predicts new text worse. Start from the tree, or lower the depth.",
    )


UNLIKE_LAWS = Notice(
    "class_pools_unlike_pasts",
    "Some pasts in one class differ in their next-symbol probabilities by far more than chance. With many different "
    "symbols, BIC ignores real differences to keep the model small. Lower the cut or the penalty to keep them apart.",
)


# The classes of a partition, and the shortest way to name their members.


@dataclass(frozen=True, eq=False)
class MinimalClass:
    """Pasts that share one law.

    `endings` names the same pasts as `members`, with the shortest suffixes that no other class has. A class with
    several endings joins separate branches, which no context tree can do.
    """

    name: str  # "C1", "C2" and so on, down the dendrogram
    members: tuple[Context, ...]
    endings: dict[Context, NDArray[np.int64]]  # each one's own counts
    counts: NDArray[np.int64]  # (n_symbols,)
    node: int  # in the hierarchy

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def probabilities(self) -> Floats:
        return laws_of(self.counts)


def classes_of(hierarchy: Hierarchy, n_merges: int) -> tuple[MinimalClass, ...]:
    nodes = hierarchy.classes(n_merges)
    members = [hierarchy.members(node).tolist() for node in nodes]
    owner: dict[Context, int | None] = {}  # None where a suffix leads to several classes
    for node, states in zip(nodes, members, strict=True):
        for state in states:
            for suffix in _suffixes(hierarchy.states[state]):
                owner[suffix] = node if owner.get(suffix, node) == node else None
    classes = []
    for number, (node, states) in enumerate(zip(nodes, members, strict=True), 1):
        under: dict[Context, list[int]] = {}
        for state in states:
            ending = next(suffix for suffix in _suffixes(hierarchy.states[state]) if owner[suffix] == node)
            under.setdefault(ending, []).append(state)
        endings = {ending: hierarchy.counts[under[ending]].sum(axis=0) for ending in sorted(under, key=context_key)}
        contexts = tuple(hierarchy.states[state] for state in states)
        classes.append(MinimalClass(f"C{number}", contexts, endings, hierarchy.pooled[node], node))
    return tuple(classes)


def homogeneity(hierarchy: Hierarchy, n_merges: int) -> float:
    """The p-value of the likelihood-ratio test that, in every class, the members have one law."""
    from scipy.special import chdtrc

    freedom = sum(
        (len(hierarchy.members(node)) - 1) * (np.count_nonzero(hierarchy.pooled[node]) - 1)
        for node in hierarchy.classes(n_merges)
    )
    lost = hierarchy.log_likelihoods[0] - hierarchy.log_likelihoods[n_merges]
    return float(chdtrc(freedom, max(2 * lost, 0.0))) if freedom > 0 else 1.0


def _suffixes(context: Context) -> list[Context]:
    return [context[first:] for first in range(len(context), -1, -1)]


def spell_all(spelling: Spelling, contexts: Sequence[Context], limit: int | None = None) -> str:
    """
    >>> spell_all(Spelling("ab"), [("a",), ("a", "b"), ("b", "b")], 2)
    'a, ab (+1)'
    """
    spelled = [spelling.context(context) for context in contexts[:limit]]
    rest = f" (+{len(contexts) - len(spelled):,})" if len(spelled) < len(contexts) else ""
    return (" | " if any("," in text for text in spelled) else ", ").join(spelled) + rest
