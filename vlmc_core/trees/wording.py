"""Sentences that several kinds of model share."""

from collections.abc import Sequence

from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.wording import plural


def reach_of(contexts: Sequence[Context]) -> str:
    """A document's start is no symbol, and the few symbols after it do not set the shortest reach.

    >>> reach_of([("a",), (START,), (START, "b"), ("a", "b")])
    'the next symbol depends on the last 1 to 2 symbols'
    """
    longest = max(len(context) - (START in context) for context in contexts)
    shortest = min((len(context) for context in contexts if START not in context), default=longest)
    if longest == 0:
        return "the next symbol depends only on whether it opens a document"
    reach = f"{shortest} to {longest} symbols" if shortest < longest else plural(longest, "symbol")
    return f"the next symbol depends on the last {'symbol' if shortest == longest == 1 else reach}"


def one_law(name: str, depth: int | None) -> str:
    """Of a model with no context but the root. `depth` is the bound of its fit, or None if it was not fitted."""
    if depth == 0:
        return f"At depth 0 no past is looked at, so {name} gets one law. Raise the depth to look for memory."
    if depth is None:
        return f"{name} has no memory: one law serves after every past."
    return f"{name} shows no memory with these settings: one law serves after every past."
