"""Small pieces of English that messages and summaries share."""

import math
from collections.abc import Sequence


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    """
    >>> plural(1, "context"), plural(1200, "corpus", "corpora")
    ('1 context', '1,200 corpora')
    """
    return f"{count:,} {noun if count == 1 else nouns or noun + 's'}"


def listing(items: Sequence[str], most: int = 6) -> str:
    """
    >>> listing(["a", "b", "c"]), listing(["a", "b", "c", "d"], most=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = list(items) if len(items) <= most else [*items[:most], f"{len(items) - most:,} more"]
    return "".join(shown) if len(shown) < 2 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def shorten(text: str, most: int) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def decimals(value: float) -> str:
    """Three places, or as many more as a small value such as a p-value needs to differ from 0.

    >>> [decimals(value) for value in (0.25, 0.0001, 0.0, 1e-12)]
    ['0.250', '0.0001', '0.000', '0.000']
    """
    if not math.isfinite(value):
        return "–" if math.isnan(value) else str(value)
    places = next((places for places in range(3, 7) if round(value, places)), 3)
    return f"{value:.{places}f}"


def compact(count: float) -> str:
    """
    >>> [compact(count) for count in (950, 9_950, 48_200, 3_400_000)]
    ['950', '9,950', '48k', '3.4M']
    """
    if count < 10_000:
        return f"{count:,.0f}"
    return f"{count / 1e3:.0f}k" if count < 999_500 else f"{count / 1e6:.1f}M"
