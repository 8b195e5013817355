"""The laws of the pasts that a test compares, side by side."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, columns
from vlmc_core.drawing.marks import Bars, Hatch
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.minimal.synonymy import SynonymTest

_MOST_SYMBOLS = 12
_HATCHES: tuple[Hatch, ...] = ("", "/", ".", "x")


def synonym_chart(test: SynonymTest) -> Chart:
    laws, spelling = test.probabilities, test.gloss.spelling
    interest = laws.max(axis=0) + (np.arange(laws.shape[1]) == test.gap.symbol)
    codes = np.sort(np.argsort(-interest, kind="stable")[:_MOST_SYMBOLS])
    labels, width = [shorten(spelling.sign(test.gloss.alphabet[code]), 14) for code in codes], 0.8 / len(laws)
    bars = [
        Bars(
            np.arange(len(codes)) + (index + 0.5) * width - 0.4,
            law[codes],
            width,
            name=f"after {shorten(spelling.context(past), 30)} ({test.counts[index].sum():,} times)",
            color=palette.SYMBOLS[index],
            hatch=_HATCHES[index // 2],
            hover=[f"{label}: {chance:.1%}" for label, chance in zip(labels, law[codes], strict=True)],
        )
        for index, (past, law) in enumerate(zip(test.pasts, laws, strict=True))
    ]
    title = "Next symbol" if len(codes) == laws.shape[1] else f"The {len(codes)} likeliest next symbols"
    return Chart(bars, columns(labels, title), Axis("Share", numbers="percent"), height=280)
