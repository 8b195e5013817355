"""The table of laws that all models share."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.corpus.alphabet import Context, Spelling

if TYPE_CHECKING:
    import pandas as pd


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
    head: dict[str, Any] = {"context": [spelling.context(context) for context in contexts]}
    if any(symbol in symbol_names for symbol in alphabet):
        head["in words"] = [spelling.in_words(context) for context in contexts]
    head.update(about or {})
    if counts is not None:
        head["count"] = counts.sum(axis=1)
    laws = pd.DataFrame(probabilities, columns=[f"P({spelling.symbol(symbol)})" for symbol in alphabet], copy=True)
    return pd.concat([pd.DataFrame(head), laws], axis=1)
