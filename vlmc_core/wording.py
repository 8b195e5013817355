"""Small pieces of English that messages and summaries share."""

import math
from collections.abc import Sequence


def plural(count: int, noun: str, nouns: str | None = None) -> str:
    """
    >>> plural(1, "context"), plural(1200, "corpus", "corpora")
    ('1 context', '1,200 corpora')
    """
    return f"{count:,} {noun if count == 1 else nouns or plural_of(noun)}"


def plural_of(noun: str) -> str:
    """For a noun that comes from a field's name.

    >>> plural_of("speaker"), plural_of("target child")
    ('speakers', 'target children')
    """
    return noun + ("ren" if noun.endswith("child") else "s")


def listing(items: Sequence[str], limit: int = 6) -> str:
    """
    >>> listing(["a", "b", "c"]), listing(["a", "b", "c", "d"], limit=2)
    ('a, b and c', 'a, b and 2 more')
    """
    shown = list(items) if len(items) <= limit else [*items[:limit], f"{len(items) - limit:,} more"]
    return "".join(shown) if len(shown) < 2 else f"{', '.join(shown[:-1])} and {shown[-1]}"


def shorten(text: str, limit: int) -> str:
    return text if len(text) <= limit else text[: limit - 1] + "…"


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


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def quoted(text: str) -> str:
    return f"“{text}”"


def percents(*shares: float) -> list[str]:
    """With as few decimals as keep unequal shares apart, and small ones from 0.

    >>> percents(0.421, 0.27), percents(0.421, 0.424), percents(0.031, 0.0004, 0.0)
    (['42%', '27%'], ['42.1%', '42.4%'], ['3.10%', '0.04%', '0%'])
    """
    exact = sorted({0.0, 1.0, *shares})
    close = len(shares) > 1 and max(shares) - min(shares) < 0.03  # where rounding would distort the gap
    fewest = int(close or max(shares) < 0.095)
    places = next((n for n in range(fewest, 4) if len({f"{share:.{n}%}" for share in exact}) == len(exact)), 4)
    return [f"{share:.{0 if share in (0, 1) else places}%}" for share in shares]
