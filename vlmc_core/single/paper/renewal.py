"""A renewal process (Csiszár and Talata's Example 2.3): the chance of a 1 depends on how long ago the last one came."""

from functools import lru_cache

from vlmc_core.trees.model import TreeModel

CHANCES = (0.1, 0.3, 0.6, 0.4)


def renewal_contexts(count: int) -> list[str]:
    """
    >>> renewal_contexts(4)
    ['1', '10', '100', '000']
    """
    return ["1" + "0" * wait for wait in range(count - 1)] + ["0" * (count - 1)]


@lru_cache(maxsize=64)
def renewal_source(chances: tuple[float, ...] = CHANCES) -> TreeModel:
    """The chance of a 1 after each of `renewal_contexts`. The deepest two are one context when their laws are equal.

    >>> renewal_source((0.1, 0.5, 0.5, 0.5)).contexts
    (('1',), ('0',))
    """
    while len(chances) > 1 and chances[-1] == chances[-2]:
        chances = chances[:-1]
    laws = {context: (1 - p, p) for context, p in zip(renewal_contexts(len(chances)), chances, strict=True)}
    return TreeModel.from_laws("01", laws, name="Renewal")
