"""Checked access to the fields of a model file. Messages name the field; `files.load` adds the file."""

import math
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import START, Context, make_alphabet
from vlmc_core.errors import InputError
from vlmc_core.limits import MAX_DEPTH, MAX_MODEL_CELLS
from vlmc_core.wording import listing, shorten

FORMAT = 1
"""The version of the model file. A change that older readers would misread raises it, and adds a migration."""

REQUIRED: Any = object()
_KINDS = {
    str: "text",
    int: "a whole number",
    float: "a number",
    list: "a list",
    dict: "an object",
    bool: "true or false",
}


def _is(value: object, kind: type) -> bool:
    if kind in (int, float):
        return isinstance(value, int | kind) and not isinstance(value, bool) and abs(value) < 2**62
    return isinstance(value, kind)


def get(record: object, key: str, kind: type, default: Any = REQUIRED, *, place: str = "The model") -> Any:
    if not isinstance(record, Mapping):
        raise InputError(f"{place} is not an object. Write it between braces, with a field {key!r}.")
    if record.get(key) is None:
        if default is REQUIRED:
            raise InputError(f"{place} has no {key!r}. Add it, as {_KINDS[kind]}.")
        return default
    if not _is(record[key], kind):
        raise InputError(f"{place} has {shorten(repr(record[key]), 30)} for {key!r}. Give {_KINDS[kind]}.")
    return record[key]


def get_list(record: object, key: str, kind: type, default: Any = REQUIRED, *, place: str = "The model") -> Any:
    values = get(record, key, list, default, place=place)
    if values is not default and not all(_is(value, kind) for value in values):
        raise InputError(f"{place} has a wrong item in {key!r}. Each must be {_KINDS[kind]}.")
    return values


def get_count(record: object, key: str, place: str) -> int:
    if (count := get(record, key, int, place=place)) < 0:
        raise InputError(f"{place} has {count} for {key!r}. Give 0 or more.")
    return int(count)


def get_texts(record: object, key: str, *, place: str = "The model") -> dict[str, str]:
    values = get(record, key, dict, {}, place=place)
    return {name: get(values, name, str, "", place=f"{place}'s {key!r}") for name in values}


def _symbols(record: object, key: str, place: str) -> list[str]:
    values = get(record, key, list, place=place)
    if not all(isinstance(value, str) or _is(value, int) for value in values):
        raise InputError(f"{place} has a wrong symbol in {key!r}. Write each symbol between quotation marks.")
    return [str(value) for value in values]


class Columns:
    """Reads a file's alphabet, and then its contexts and its rows of numbers, in the alphabet's natural order."""

    def __init__(self, record: object) -> None:
        written = _symbols(record, "alphabet", "The model")
        self.alphabet = make_alphabet(written, place="The model")
        if not written or len(self.alphabet) != len(written):
            raise InputError("The model's 'alphabet' is empty or repeats a symbol. List each symbol once.")
        column = {symbol: number for number, symbol in enumerate(written)}
        self._order = [column[symbol] for symbol in self.alphabet]
        self._known = frozenset(written)

    def records(self, record: object, key: str) -> list[tuple[str, Any]]:
        """The items of a list of laws, each with its place for messages."""
        items = get(record, key, list)
        if not items:
            raise InputError(f"The model's {key!r} is empty. Add at least one.")
        if len(items) * len(self.alphabet) > MAX_MODEL_CELLS:
            raise InputError(f"The model is past the limit of {MAX_MODEL_CELLS:,} probabilities. Use a smaller one.")
        return [(f"Item {number} of {key!r}", item) for number, item in enumerate(items, 1)]

    def context(self, record: object, place: str, key: str = "context") -> Context:
        context = tuple(_symbols(record, key, place))
        if len(context) > MAX_DEPTH:
            raise InputError(f"{place} is {len(context)} symbols long, and the limit is {MAX_DEPTH}. Shorten it.")
        for symbol in context[1:] if context[:1] == (START,) else context:
            if symbol not in self._known:
                raise InputError(f"{place} uses {symbol!r}, which is not in the alphabet. Add it there, or correct it.")
        return context

    def _row(self, values: object, kind: type, what: str, place: str, limit: int = 10**13) -> Sequence[float]:
        row = get_list({what: values}, what, kind, place=place)
        if len(row) != len(self.alphabet):
            raise InputError(f"{place} has {len(row)} {what}. Give one for each of the {len(self.alphabet)} symbols.")
        if min(row) < 0 or max(row) > limit:
            raise InputError(f"{place} has {min(row) if min(row) < 0 else max(row)} among its {what}. Correct it.")
        return [row[column] for column in self._order]

    def counts(self, values: object, place: str) -> NDArray[np.int64]:
        return np.array(self._row(values, int, "counts", place), np.int64)

    def weighted_counts(self, values: object, place: str) -> Floats:
        return np.array(self._row(values, float, "weighted_counts", place, limit=2**62), np.float64)

    def probabilities(self, values: object, place: str) -> Floats:
        """A row that is off by rounding, such as three times 0.333, is scaled to add up to 1."""
        row = np.array(self._row(values, float, "probabilities", place), np.float64)
        total = math.fsum(row)
        if abs(total - 1) > 0.0101:
            raise InputError(f"{place} has probabilities that add up to {total:g}. Make them add up to 1.")
        return row if abs(total - 1) < 1e-12 else row / total


def encoder_setting(encoder: Mapping[str, Any]) -> dict[str, Any]:
    """The entry of a model's file or settings that says how to read new text, if there is anything to say."""
    return {"encoder": dict(encoder)} if encoder else {}


def corpus_index(names: tuple[str, ...], corpus: int | str) -> int:
    """A corpus or group, given by its name or by its index from 0."""
    if corpus in names:
        return names.index(corpus)
    if str(corpus).isdecimal() and int(corpus) < len(names):
        return int(corpus)
    raise InputError(f"The model has no {corpus!r}. Give one of {listing(names)}, or a number below {len(names)}.")
