"""The presets' descriptions. The trees are Gallo's, as are the five laws of his Figure 7. The other laws are ours."""

from collections.abc import Mapping
from typing import Any, NamedTuple


class Preset(NamedTuple):
    title: str
    about: str
    parts: Mapping[str, Any]


def _chance_of_2(chance: float, **condition: Any) -> dict[str, Any]:
    return {**condition, "probabilities": [round(1 - chance, 12), chance]}


_NOTHING_MORE = {"family": "power", "scale": 0}
AS_FAR_AGAIN = {"family": "power", "exponent": 1}

UNBOUNDED = {
    "section-3.2": Preset(
        "Gallo’s tree: ℓ(k) = k",
        "The tree of Gallo's Section 3.2, with the probabilities of his Figure 7. If the last 2 was k symbols ago, "
        "the chain reads k more symbols beyond it.",
        {
            "reference": "2",
            "lookback": AS_FAR_AGAIN,
            "epsilon": 0.2,
            "regular": "12",
            "rule": [_chance_of_2(0.7, context="2"), _chance_of_2(0.3, oldest="1"), _chance_of_2(0.5)],
        },
    ),
    "renewal": Preset(
        "Renewal chain: ℓ(k) = 0",
        "Only the time since the last 2 matters, so every 2 starts the chain afresh.",
        {
            "reference": "2",
            "lookback": _NOTHING_MORE,
            "epsilon": 0.2,
            "rule": [*(_chance_of_2(p, distance=k) for k, p in enumerate((0.2, 0.3, 0.45))), _chance_of_2(0.6)],
        },
    ),
    "discontinuous": Preset(
        "Discontinuous chain: odd or even",
        "As in Gallo's Section 3.1, the next symbol depends on whether the time since the last 2 is odd or even. So "
        "the distant past never stops mattering.",
        {
            "reference": "2",
            "lookback": _NOTHING_MORE,
            "epsilon": 0.2,
            "rule": [_chance_of_2(0.7, distance=1, period=2), _chance_of_2(0.2)],
        },
    ),
    "squares": Preset(
        "A longer memory: ℓ(k) = 1 + k²",
        "As in Gallo's Figure 3(a), a few symbols without a 2 call for a long past, and 2 alone is no context.",
        {
            "reference": "2",
            "lookback": {"family": "power", "offset": 1, "exponent": 2},
            "epsilon": 0.3,
            "regular": "12",
            "rule": [_chance_of_2(0.7, oldest="1"), _chance_of_2(0.55)],
        },
    ),
    "two-symbols": Preset(
        "A reference string of two: 12",
        "As in Gallo's Figure 3(b), the chain looks back to the last 12. Both symbols must appear spontaneously, in a "
        "row, before anything can be built.",
        {
            "reference": "12",
            "lookback": {"family": "power", "offset": 1, "scale": 0.5},
            "epsilon": 0.3,
            "rule": [_chance_of_2(0.65, oldest="1"), _chance_of_2(0.35)],
        },
    ),
}

FINITE = {
    "walk": Preset(
        "A walk on five steps",
        "Each symbol is one above or below the last, and the walk waits at the ends. All five are equally frequent.",
        {
            "alphabet": "12345",
            "laws": {
                "1": [0.5, 0.5, 0, 0, 0],
                "2": [0.5, 0, 0.5, 0, 0],
                "3": [0, 0.5, 0, 0.5, 0],
                "4": [0, 0, 0.5, 0, 0.5],
                "5": [0, 0, 0, 0.5, 0.5],
            },
        },
    ),
    "depth-3": Preset(
        "A tree of depth 3",
        "After a b the chain reads further back, to count up to three of them.",
        {"alphabet": "ab", "laws": {"a": [0.75, 0.25], "ab": [0.2, 0.8], "abb": [0.6, 0.4], "bbb": [0.15, 0.85]}},
    ),
    "no-repeat": Preset(
        "Never two b's in a row",
        "A b is always followed by an a. Paths can only merge on an a, though one symbol in three is a b.",
        {"alphabet": "ab", "laws": {"a": [0.5, 0.5], "b": [1, 0]}},
    ),
    "periodic": Preset(
        "A periodic chain, where coupling fails",
        "Every other symbol is an a.",
        {"alphabet": "abc", "laws": {"a": [0, 0.5, 0.5], "b": [1, 0, 0], "c": [1, 0, 0]}},
    ),
}
