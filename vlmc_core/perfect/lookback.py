"""The function ℓ: how much further than the last reference string a context goes. It is data, never code."""

import math
from dataclasses import dataclass
from typing import Any

from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.trees.fields import get, get_list

FAMILIES = ("power", "exponential", "table")
FARTHEST = 2.0**50  # longer than any past that fits in memory
ROUNDING = 1e-9  # so that 0.1 × 30 counts as 3
MAX_TABLE = 10_000
_PLACE = "The function ℓ"
_FIELDS = {"power": ("offset", "scale", "exponent"), "exponential": ("offset", "scale", "base"), "table": ("values",)}
_RAISED = {1: "", 2: "²", 3: "³"}


@dataclass(frozen=True)
class Lookback:
    """ℓ(k) = ⌊offset + scale · k^exponent⌋, or ⌊offset + scale · base^k⌋, or a table whose last value holds on.

    >>> squares = Lookback.from_dict({"family": "power", "offset": 1, "exponent": 2})
    >>> str(squares), [squares(k) for k in range(4)]
    ('1 + k²', [1, 2, 5, 10])
    """

    family: str
    offset: float = 0.0
    scale: float = 1.0
    exponent: float = 0.0
    base: float = 1.0
    values: tuple[int, ...] = ()

    @classmethod
    def from_dict(cls, record: Any) -> "Lookback":
        family = one_of("family of ℓ", get(record, "family", str, place=_PLACE), FAMILIES)
        for name in record:
            one_of(f"parameter of the {family} family", name, ("family", *_FIELDS[family]))
        if family == "table":
            values = get_list(record, "values", int, place=_PLACE)
            whole_number("number of values of ℓ", len(values), 1, MAX_TABLE)
            return cls(family, values=tuple(whole_number("value of ℓ", value, 0, 10**9) for value in values))

        def number(name: str, default: float, low: float, high: float) -> float:
            return real_number(f"{name} of ℓ", get(record, name, float, default, place=_PLACE), low, high)

        offset, scale = number("offset", 0, 0, 1e6), number("scale", 1, 0, 1e6)
        if family == "power":
            return cls(family, offset, scale, exponent=number("exponent", 1, 0, 10))
        if record.get("base") is None:
            raise InputError(f"{_PLACE} has no 'base'. Add it, as a number of 1 or more.")
        return cls(family, offset, scale, base=number("base", 1, 1, 100))

    def to_dict(self) -> dict[str, Any]:
        fields = {name: getattr(self, name) for name in _FIELDS[self.family]}
        return {"family": self.family, **({"values": list(self.values)} if self.values else fields)}

    def __call__(self, distance: int) -> int:
        if self.values:
            return self.values[min(distance, len(self.values) - 1)]
        if distance * self.growth > 200:
            return int(FARTHEST)
        grown = self.scale * float(distance) ** self.exponent * self.base ** float(distance) if self.scale else 0.0
        return int(min(self.offset + grown + ROUNDING, FARTHEST))

    @property
    def growth(self) -> float:
        """The limit of ln ℓ(k) / k, which condition (9) bounds."""
        return math.log(self.base) if self.scale else 0.0

    def __str__(self) -> str:
        if self.values:
            return ", ".join(map(str, self.values[:8])) + ", …"
        if not self.scale or (not self.exponent and self.base == 1):
            return str(self(0))
        power = "k" + _RAISED.get(self.exponent, f"^{self.exponent:g}")  # type: ignore[call-overload]
        term = ("" if self.scale == 1 else f"{self.scale:g}·") + (power if self.exponent else f"{self.base:g}^k")
        text = f"{self.offset:g} + {term}" if self.offset else term
        whole = all(float(number).is_integer() for number in (self.offset, self.scale, self.exponent, self.base))
        return text if whole else f"⌊{text}⌋"
