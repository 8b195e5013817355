"""A model as the rows of a table that a person fills in: a context as it is typed, and then its probabilities."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import NOTATION, Context, Spelling
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, with_notices
from vlmc_core.trees.fields import Columns
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import from_marks, in_five_codes, typed_symbols
from vlmc_core.wording import listing, shorten

MAX_ROWS, MAX_SYMBOLS = 500, 50


def rows_of(model: TreeModel) -> list[list[Any]]:
    if len(model.contexts) > MAX_ROWS or len(model.alphabet) > MAX_SYMBOLS:
        raise InputError(
            f"The table takes up to {MAX_ROWS} contexts and {MAX_SYMBOLS} symbols. "
            "Download this model and edit its file, or fit a smaller one."
        )
    spelling = Spelling(model.alphabet)
    return [[spelling.context(c), *law] for c, law in zip(model.contexts, model.probabilities.tolist(), strict=True)]


def model_from_rows(
    alphabet: Sequence[str], rows: Sequence[Sequence[Any]], *, name: str, origin: TreeModel | None = None
) -> TreeModel:
    """An empty context stands for any past, an empty probability for 0, and an empty row for nothing.

    `origin` is the model that the rows were copied from. All of it that was not edited still holds.
    """
    columns, spelling = Columns({"alphabet": list(alphabet)}), Spelling(alphabet, origin.symbol_names if origin else {})
    copied = {Spelling(origin.alphabet).context(context): context for context in origin.contexts} if origin else {}
    encoder = origin.encoder if origin else {}
    laws: dict[Context, Floats] = {}
    for typed, *law in rows:
        if not typed and all(cell in (None, "") for cell in law):
            continue
        place = (
            f"The row for “{shorten(respelt(typed, spelling, alphabet, encoder), 40)}”"
            if typed
            else "The row with no context"
        )
        symbols = copied[typed] if typed in copied else typed_symbols(from_marks(typed or "", encoder), alphabet)
        context = columns.context({"context": list(symbols)}, place)
        if context in laws:
            raise InputError(f"Two rows have the context “{spelling.context(context)}”. Keep only one.")
        chances = [_probability(cell, place, spelling.sign(symbol)) for cell, symbol in zip(law, alphabet, strict=True)]
        laws[context] = columns.probabilities(chances, place)
    if not laws:
        raise InputError("The table is empty. Add a row with a context and its probabilities.")
    model = TreeModel(columns.alphabet, tuple(laws), np.array(list(laws.values())), name=name)
    return with_notices(model, _uncovered_notices(model)) if origin is None else _as_copy_of(origin, model)


def respelt(typed: str, spelling: Spelling, alphabet: Sequence[str], encoder: Mapping[str, Any]) -> str:
    """A context of rhythm in the notation of `spelling`, whichever it was typed in. Any other stays as typed."""
    symbols = typed_symbols(from_marks(typed, encoder), alphabet) if in_five_codes(encoder) else ()
    return spelling.context(symbols) if symbols else typed


def _probability(cell: str | float | None, place: str, symbol: str) -> float:
    """
    >>> [_probability(cell, "", "a") for cell in ("0,4", "1/4", "5 %", ".5", "1e-3", " ", 0.2)]
    [0.4, 0.25, 0.05, 0.5, 0.001, 0.0, 0.2]
    """
    written = str(cell or "").strip() or "0"
    above, _, below = written.replace(",", ".").removesuffix("%").partition("/")
    with suppress(ValueError, ZeroDivisionError):
        if 0 <= (value := float(above) / float(below or 1) / (100 if written.endswith("%") else 1)) <= 1:
            return value
    raise InputError(
        f"{place} has “{shorten(written, 20)}” as the probability of {symbol}. "
        "Give a number from 0 to 1, such as 0.4, 1/3 or 7%."
    )


def _as_copy_of(origin: TreeModel, model: TreeModel) -> TreeModel:
    """It reads text as the origin does. A row keeps its counts, which smooth its scores, until it is edited."""
    laws = dict(zip(model.contexts, model.probabilities.tolist(), strict=True))
    rows = {
        context: row
        for row, (context, law) in enumerate(zip(origin.contexts, origin.probabilities.tolist(), strict=True))
        if model.alphabet == origin.alphabet and laws.get(context) == law
    }
    if len(rows) == len(origin.contexts) == len(laws):
        return replace(origin, name=model.name)

    def of_unedited(values: NDArray[np.int64] | None) -> NDArray[np.int64] | None:
        if values is None or not rows or not values[list(rows.values())].any():
            return None
        return np.array([values[rows[context]] if context in rows else 0 * values[0] for context in model.contexts])

    meaning = ("encoder", "start", "method") if origin.counts_overlap else ("encoder", "start", "smoothing")
    counts = of_unedited(origin.counts)
    model = replace(
        model,
        counts=counts,
        law_totals=None if counts is None else of_unedited(origin.law_totals),
        symbol_names={
            symbol: name for symbol, name in origin.symbol_names.items() if symbol in (*model.alphabet, NOTATION)
        },
        settings={key: origin.settings[key] for key in meaning if key in origin.settings},
    )
    return with_notices(model, _uncovered_notices(model))


def _uncovered_notices(model: TreeModel) -> tuple[Notice, ...]:
    """Names the nodes at which pasts that do occur leave the tree."""
    open_ended: list[Context] = []
    with suppress(InputError):  # without a single stationary law, which pasts occur depends on the start
        open_ended = [node for node in model.stationary_contexts() if node not in model.contexts]
    missing = [
        Spelling(model.alphabet, model.symbol_names).context(child)
        for node in open_ended
        for symbol in model.alphabet
        if (child := (symbol, *node)) not in model.nodes.index
    ]
    text = (
        f"No row covers a past that ends in {listing(missing)}. Such a past takes the average probabilities of the "
        "other branches of its node. Add rows if you mean something else."
    )
    return (Notice("uncovered_pasts", text),) if missing else ()
