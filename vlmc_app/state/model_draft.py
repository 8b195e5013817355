"""The model that is being written by hand. It is a setting, so it is saved with the work."""

from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

from vlmc_core.errors import InputError
from vlmc_core.trees.law_rows import MAX_ROWS, MAX_SYMBOLS, model_from_rows, rows_of
from vlmc_core.trees.model import TreeModel


class ModelDraft(NamedTuple):
    alphabet: list[str]
    rows: list[list[Any]]  # a context, then for each symbol a copied number, or what was typed, or None
    origin: dict[str, Any] | None = None  # the model that was copied, as in its file
    set_aside: Mapping[str, Mapping[str, Any]] = {}  # the cells of each removed symbol, by context

    @classmethod
    def read(cls, stored: object) -> "ModelDraft":
        match stored:
            case [list(alphabet), list(rows)] if _is_table(alphabet, rows):
                return cls(alphabet, rows)
            case [list(alphabet), list(rows), dict() | None as origin, dict(aside)] if _is_table(alphabet, rows):
                if all(isinstance(cells, dict) and all(map(_is_cell, cells.values())) for cells in aside.values()):
                    return cls(alphabet, rows, origin, aside)
        return FIRST_DRAFT

    @classmethod
    def copy_of(cls, model: TreeModel) -> "ModelDraft":
        return cls(list(model.alphabet), rows_of(model), model.to_dict())

    def record(self) -> list[Any]:
        return list(self) if self.origin or self.set_aside else [self.alphabet, self.rows]

    def with_symbols(self, alphabet: Sequence[str]) -> "ModelDraft":
        """A removed symbol's column is set aside, and comes back with the symbol."""
        aside, rows = dict(self.set_aside), self.rows
        columns = {symbol: [row[place] for row in rows] for place, symbol in enumerate(self.alphabet, 1)}
        for symbol in columns.keys() - set(alphabet):
            if any(columns[symbol]):
                aside[symbol] = {row[0] or "": cell for row, cell in zip(rows, columns[symbol], strict=True)}
        for symbol in set(alphabet) - columns.keys():
            cells = aside.pop(symbol, {})
            columns[symbol] = [cells.get(row[0] or "") for row in rows]
        rows = [[row[0], *(columns[symbol][number] for symbol in alphabet)] for number, row in enumerate(rows)]
        return self._replace(alphabet=list(alphabet), rows=rows, set_aside=aside)

    def would_be_lost(self, saved: Sequence[object]) -> bool:
        """Whether it holds writing that is in none of these models."""
        if self == FIRST_DRAFT:
            return False
        try:
            laws = _laws(model_of(self, ""))
            known = [*saved, self.origin and TreeModel.from_dict(self.origin)]
        except InputError:
            return True
        return not any(isinstance(model, TreeModel) and _laws(model) == laws for model in known)


FIRST_DRAFT = ModelDraft(["0", "1"], [["1", 0.7, 0.3], ["10", 0.4, 0.6], ["00", 0.1, 0.9]])


def origin_of(draft: ModelDraft) -> TreeModel | None:
    return TreeModel.from_dict(draft.origin) if draft.origin else None


def model_of(draft: ModelDraft, name: str, origin: TreeModel | None = None) -> TreeModel:
    """`origin` is the draft's own, in the notation that messages should use."""
    origin = origin or origin_of(draft)
    return model_from_rows(draft.alphabet, draft.rows, name=name, origin=origin)


def _laws(model: TreeModel) -> object:
    return model.alphabet, dict(zip(model.contexts, model.probabilities.tolist(), strict=True))


def _is_cell(cell: Any) -> bool:
    return isinstance(cell, str | None) or (type(cell) in (int, float) and abs(cell) < 1e300)


def _is_table(alphabet: list[Any], rows: list[Any]) -> bool:
    def is_row(row: Any) -> bool:
        fits = isinstance(row, list) and len(row) == len(alphabet) + 1
        return fits and isinstance(row[0], str | None) and all(map(_is_cell, row))

    named = all(isinstance(symbol, str) for symbol in alphabet) and len(set(alphabet)) == len(alphabet)
    return named and len(alphabet) <= MAX_SYMBOLS and len(rows) <= 20 * MAX_ROWS and all(map(is_row, rows))
