"""The rule that gives a law to each of infinitely many contexts: a list of cases, of which the first that fits wins."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from vlmc_core.corpus.alphabet import START, Context, Spelling
from vlmc_core.errors import InputError, whole_number
from vlmc_core.trees.fields import Columns, get

MAX_CASES = 1_000
_FIELDS = ("context", "distance", "period", "oldest", "probabilities")


@dataclass(frozen=True)
class Case:
    """A law, for the contexts that meet all of its conditions."""

    probabilities: tuple[float, ...]
    context: Context | None = None  # this context only
    distance: int | None = None  # this many symbols follow the last reference string
    period: int | None = None  # with it, `distance` is the remainder of a division by the period
    oldest: str | None = None  # the context begins with this symbol

    @classmethod
    def from_dict(cls, record: Any, columns: Columns, place: str) -> "Case":
        distance, period = (get(record, name, int, None, place=place) for name in ("distance", "period"))
        if unknown := [name for name in record if name not in _FIELDS]:
            raise InputError(f"{place} has the field {unknown[0]!r}. Use only these: {', '.join(_FIELDS)}.")
        if period is not None:
            whole_number(f"period in {place.lower()}", period, 1, 10**9)
        if distance is not None or period is not None:
            whole_number(f"distance in {place.lower()}", distance, 0, (period or 10**9) - 1)
        context = None if record.get("context") is None else symbols_of(record, "context", columns, place)
        oldest = record.get("oldest")
        if oldest is not None:
            (oldest,) = symbols_of({"oldest": [oldest]}, "oldest", columns, place)
        law = columns.probabilities(record.get("probabilities"), place)
        return cls(tuple(law.tolist()), context, distance, period, oldest)

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in _FIELDS}
        return {name: list(v) if isinstance(v, tuple) else v for name, v in fields.items() if v is not None}

    @property
    def fits_all(self) -> bool:
        return self.context is None and self.distance is None and self.oldest is None

    def fits(self, context: Context, distance: int) -> bool:
        remainder = distance % self.period if self.period else distance
        return (
            self.context in (None, context) and self.distance in (None, remainder) and self.oldest in (None, context[0])
        )

    def condition(self, spelling: Spelling) -> str:
        """In words."""
        parts = [] if self.context is None else [f"the context is {spelling.context(self.context)}"]
        if self.period == 2:
            parts.append(f"k is {'odd' if self.distance else 'even'}")
        elif self.distance is not None:
            parts.append(f"k = {self.distance}" + (f" modulo {self.period}" if self.period else ""))
        if self.oldest is not None:
            parts.append(f"the oldest symbol is {spelling.symbol(self.oldest)}")
        return " and ".join(parts) or "otherwise"


def symbols_of(record: Any, key: str, columns: Columns, place: str) -> Context:
    """A field that lists symbols of the alphabet. A string stands for its characters."""
    if isinstance(record, Mapping) and isinstance(record.get(key), str | tuple):
        record = {key: list(record[key])}
    symbols = columns.context(record, place, key)
    if START in symbols:
        raise InputError(f"{place} uses {START}, but an infinite past has no start. Remove it.")
    return symbols
