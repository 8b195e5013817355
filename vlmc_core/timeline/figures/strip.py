"""Change points along a sequence, and the posterior of their number."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, columns
from vlmc_core.drawing.marks import Bars, Mark, Points, Stripe

if TYPE_CHECKING:
    from vlmc_core.timeline.changes.result import ChangePoints

KEY = (
    "Each bar is the probability of a change in its stretch. Shades are the likeliest segments, and diamonds the "
    "changes, with their 95% intervals."
)
_BARS = 200


def binned(found: ChangePoints, bars: int = _BARS) -> tuple[Integers, Floats, Integers]:
    """For equal stretches: the edges from 0, the probability of a change in each, and its likeliest position."""
    width = -(-len(found.corpus) // bars)
    density = np.zeros(-(-len(found.corpus) // width) * width)
    density[found.scored] = found.found.density
    table = density.reshape(-1, width)
    edges = np.minimum(np.arange(len(table) + 1) * width, len(found.corpus))
    return edges, np.minimum(table.sum(axis=1), 1), edges[:-1] + table.argmax(axis=1) + 1


def strip_chart(found: ChangePoints) -> Chart:
    edges, masses, _ = binned(found)
    middles, top = (edges[:-1] + edges[1:] + 1) / 2, max(float(masses.max()), 0.1)
    marks: list[Mark] = [
        Stripe("x", first - 0.5, last + 0.5, palette.corpus_style(slot).color, 0.14)
        for slot, (first, last) in enumerate(found.bounds)
    ]
    count = len(found.bounds)
    marks += [
        Bars(middles, masses.round(3), width=float(edges[1])),
        Points(
            np.mean(found.bounds, axis=1),
            [1.16 * top] * count,
            opacity=0,
            labels=[str(number + 1) for number in range(count)],
        ),
        Points(
            found.positions,
            [1.1 * top] * (count - 1),
            shape="diamond",
            color=palette.SPECIFIC,
            size=10,
            x_intervals=found.intervals,
        ),
    ]
    step = next(step for step in (0.02, 0.05, 0.1, 0.25) if top / step <= 5)
    y = Axis("Probability", limits=(0, 1.36 * top), numbers="percent", ticks=np.arange(0, top + 1e-3, step).tolist())
    return Chart(marks, Axis("Position", limits=(0, len(found.corpus))), y, inches=(6.5, 2.6))


def number_chart(found: ChangePoints, height: int = 260) -> Chart:
    """Of many numbers, those around the likeliest."""
    first = int(np.clip(len(found.positions) - 4, 0, max(len(found.posterior) - 9, 0)))
    shown = found.posterior[first : first + 9]
    bars = Bars(range(len(shown)), shown, labels=[f"{each:.0%}" if each >= 0.005 else "" for each in shown])
    x = columns([str(first + index) for index in range(len(shown))], "Number of changes")
    y = Axis(limits=(0, 1.12), numbers="percent", ticks=(0, 0.5, 1))
    return Chart([bars], x, y, height=height, zoom=False, inches=(4, 2.4))
