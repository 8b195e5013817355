"""The settings of a fit that several pages have in common."""

import math
from collections.abc import Sequence

from vlmc_app.state.declaring.kinds import Number, Toggle
from vlmc_app.widgets import kept
from vlmc_core.checks.study import USUAL_START, start_for
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.search.leaf_scores import penalty_constant


def pick_depth(setting: Number[int], corpora: Sequence[Corpus], *, start: str = "drop") -> int:
    explained = "The longest past that a context may have, in symbols."
    return kept.number("Depth", setting, default_depth(corpora, start=start), help=explained)


def pick_start(setting: Toggle, corpora: Sequence[Corpus] = (), depth: int = 0) -> str:
    """With corpora, padding is on by default if they would lose too much at this depth."""
    explained = (
        "Without padding, the first symbols of each document are not scored, as their past is too short. "
        "Pad when documents are short, such as words or sentences."
    )
    short = bool(corpora) and start_for(corpora, depth, USUAL_START)[0] == "pad"
    return "pad" if kept.toggle("Pad the start of each document", setting, short, help=explained) else "drop"


def penalty_stops(n_symbols: int) -> list[float]:
    """Round values from near nothing to twice BIC's constant, which is among them.

    >>> stops = penalty_stops(5)
    >>> stops[0], stops[-1], 1.5 in stops, 2.0 in stops
    (0.1, 4.0, True, True)
    """
    bic = penalty_constant(None, n_symbols)
    top = max(2 * bic, 2.0)
    unit = 10 ** math.floor(math.log10(top / 40))
    step = max(size * unit for size in (1, 2, 5) if size * unit <= top / 39.9)
    return sorted({round(step * multiple, 2) for multiple in range(1, int(top / step + 1.01))} | {bic})


def pick_penalty(family: Number[float], n_symbols: int) -> float:
    bic = penalty_constant(None, n_symbols)
    return kept.steps(
        "Penalty",
        family.of(n_symbols),
        penalty_stops(n_symbols),
        bic,
        format_func=lambda value: f"{value:g} (BIC)" if value == bic else f"{value:g}",
        help="Each law costs this constant times ln n. A lower penalty keeps more detail, and more noise.",
    )
