"""A model as the rows of a table that a person fills in: a context as it is typed, and then its probabilities."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.errors import InputError
from vlmc_core.trees.fields import Columns
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.typed_symbols import typed_symbols
from vlmc_core.wording import listing

MOST_ROWS, MOST_SYMBOLS = 500, 50


def rows_of(model: TreeModel) -> list[list[Any]]:
    if len(model.contexts) > MOST_ROWS or len(model.alphabet) > MOST_SYMBOLS:
        raise InputError(
            f"The table takes up to {MOST_ROWS} contexts and {MOST_SYMBOLS} symbols. "
            "Download this model and edit its file, or fit a smaller one."
        )
    spelling = Spelling(model.alphabet)
    return [[spelling.context(c), *law] for c, law in zip(model.contexts, model.probabilities.tolist(), strict=True)]


def model_from_rows(alphabet: Sequence[str], rows: Sequence[Sequence[Any]], *, name: str) -> TreeModel:
    """An empty context stands for any past, an empty probability for 0, and an empty row for nothing."""
    columns = Columns({"alphabet": list(alphabet)})
    laws: dict[Context, Floats] = {}
    for number, (typed, *law) in enumerate(rows, 1):
        if not typed and all(value is None for value in law):
            continue
        place = f"Row {number}"
        context = columns.context({"context": list(typed_symbols(typed or "", alphabet))}, place)
        if context in laws:
            raise InputError(f"{place} repeats the context {Spelling(alphabet).context(context)}. Keep only one.")
        laws[context] = columns.probabilities([value or 0.0 for value in law], place)
    if not laws:
        raise InputError("The table is empty. Add a row with a context and its probabilities.")
    model = TreeModel(columns.alphabet, tuple(laws), np.array(list(laws.values())), name=name)
    return replace(model, warnings=_gaps(model))


def _gaps(model: TreeModel) -> tuple[str, ...]:
    """Names the nodes at which pasts that do occur leave the tree."""
    open_ended: list[Context] = []
    with suppress(InputError):  # without a single stationary law, which pasts occur depends on the start
        open_ended = [node for node in model.stationary_contexts() if node not in model.contexts]
    missing = [
        Spelling(model.alphabet).context(child)
        for node in open_ended
        for symbol in model.alphabet
        if (child := (symbol, *node)) not in model.nodes.index
    ]
    advice = "Such a past takes the average law of its siblings. Add rows if you mean something else."
    return (f"No row covers a past that ends in {listing(missing)}. {advice}",) if missing else ()
