"""A minimal model in words."""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Context
from vlmc_core.minimal.findings import minimal_findings
from vlmc_core.minimal.hierarchy import Triangle
from vlmc_core.trees.wording import one_law
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    from vlmc_core.minimal.model import MinimalModel

_RARE = 10


def summarise(model: MinimalModel) -> str:
    if model.n_merges == 0 or model.choices or model.intransitivity or rarity_warning(model) or model.pools_unlike_laws:
        return outline(model)
    return f"{outline(model)} {_synonyms(model)}"


def outline(model: MinimalModel) -> str:
    states = plural(len(model.states), "context" if model.origin == "tree" else "past")
    laws = plural(len(model.classes), "law")
    if len(model.states) == 1:
        return one_law(model.name, model.depth)
    if model.choices:
        return f"In {model.name}, with the pasts kept as you chose, this cut leaves {laws} for {states}."
    if model.n_merges == 0:
        return f"{model.name} has no synonyms at this cut: each of its {states} keeps a law of its own."
    if model.intransitivity:
        return f"In {model.name}, the relation is not transitive. Its chains link {states} into {laws}."
    if rarity_warning(model):
        return f"In {model.name}, this cut leaves {laws} for {states}, but many are too rare to place reliably."
    if model.pools_unlike_laws:
        return f"In {model.name}, this cut leaves {laws} for {states}, but it pools some that clearly differ."
    if model.n_merges == model.hierarchy.merges_below(model.penalty):
        return f"In {model.name}, {states} need only {laws}."
    return f"In {model.name}, this cut leaves {laws} for {states}."


def _synonyms(model: MinimalModel) -> str:
    joined = [group for group in model.classes if len(group.endings) > 1]
    if not joined:
        return "A context tree can say as much."

    def equation(endings: Iterable[Context]) -> str:
        return " = ".join(map(model.spelling.context, endings))

    named = listing([equation(group.endings) for group in joined], len(joined))
    mere_symbols = not model.symbol_names and not model.spelling.joiner and " " not in model.alphabet
    if mere_symbols and len(named) <= 64:
        return f"The synonyms are {named}."
    said = minimal_findings(model, most=1)[0].sentence
    return f"The most frequent synonyms: {said[0].lower()}{said[1:]}"


def explain_triangle(model: MinimalModel, triangle: Triangle) -> str:
    first, middle, last = (model.spelling.context(model.states[state]) for state in triangle)
    return (
        f"The relation is not transitive: {middle} is close to both {first} and {last}, but those two are not "
        "close. The classes join all that such chains link. Greedy merging always gives a partition."
    )


def rarity_warning(model: MinimalModel) -> str | None:
    rare = int((model.hierarchy.counts.sum(axis=1) < _RARE).sum())
    if model.origin == "tree" or 4 * rare <= len(model.states):
        return None
    return (
        f"{rare:,} of the {len(model.states):,} pasts occur fewer than {_RARE} times. Merging sorts such pasts by "
        "chance, which raises the score but predicts new text worse. Start from the tree, or lower the depth."
    )


UNLIKE_LAWS = (
    "Some pasts in one class have laws that differ by far more than chance, so they are near-synonyms at best. "
    "With many symbols, BIC gives up real differences to save laws. Lower the cut or the penalty to keep them apart."
)
