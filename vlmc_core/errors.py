"""The errors that users see, and the checks that most functions share."""

import math
from collections.abc import Collection
from contextlib import suppress
from numbers import Integral, Real
from typing import TypeVar

T = TypeVar("T")


class InputError(ValueError):
    """Input that cannot be used. The message gives the place, the cause and the remedy."""


class TooDeep(InputError):
    """A limit of size, which a lower depth would meet."""


class NoSymbols(InputError):
    """Documents that give no symbol at all."""


OUT_OF_MEMORY = "This needs more memory than there is. Close other programs, or use fewer or shorter documents."
"""For a MemoryError, whose cause is not known. So it names no setting: less data always helps."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """`value` as an int between `low` and `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"The {name} is {_shown(value)}. Give a whole number from {low:,} to {high:,}.")
    return int(value)


def real_number(name: str, value: object, low: float = 0.0, high: float = math.inf) -> float:
    """`value` as a finite float between `low` and `high`, both included."""
    if isinstance(value, Real) and not isinstance(value, bool):
        with suppress(OverflowError):  # an int that no float can hold
            if math.isfinite(value) and low <= float(value) <= high:
                return float(value)
    wanted = f"of {low:g} or more" if math.isinf(high) else f"from {low:g} to {high:g}"
    raise InputError(f"The {name} is {_shown(value)}. Give a number {wanted}.")


def _shown(value: object) -> str:
    """Text is quoted, or "3" would seem to be refused as a number."""
    return repr(value) if isinstance(value, str) else str(value)


def of_kind(value: object, kind: type[T], remedy: str) -> T:
    """`value`, which a script passed where only a `kind` will do."""
    if not isinstance(value, kind):
        raise InputError(f"This needs the type {kind.__name__}, and was given {type(value).__name__}. {remedy}")
    return value


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise InputError(f"There is no {name} called {value!r}. Choose one of: {', '.join(choices)}.")
    return value
