"""The errors that users see, and the checks that most functions share."""

import math
from collections.abc import Collection
from numbers import Integral, Real


class InputError(ValueError):
    """Input that cannot be used. The message gives the place, the cause and the remedy."""


class Cancelled(Exception):
    """Raised by a progress callback to stop the work that called it."""


def whole_number(name: str, value: object, low: int, high: int) -> int:
    """`value` as an int between `low` and `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Integral) or not low <= int(value) <= high:
        raise InputError(f"The {name} is {value}. Give a whole number from {low:,} to {high:,}.")
    return int(value)


def real_number(name: str, value: object, low: float = 0.0, high: float = math.inf) -> float:
    """`value` as a finite float between `low` and `high`, both included."""
    if isinstance(value, bool) or not isinstance(value, Real) or not low <= float(value) <= high or math.isinf(value):
        wanted = f"of {low:g} or more" if math.isinf(high) else f"from {low:g} to {high:g}"
        raise InputError(f"The {name} is {value}. Give a number {wanted}.")
    return float(value)


def one_of(name: str, value: str, choices: Collection[str]) -> str:
    if value not in choices:
        raise InputError(f"There is no {name} called {value!r}. Choose one of: {', '.join(choices)}.")
    return value
