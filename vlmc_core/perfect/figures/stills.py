"""A perfect sample as one still figure, for print and for notebooks."""

from __future__ import annotations

from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.corpus.alphabet import visible
from vlmc_core.drawing import palette
from vlmc_core.drawing.for_print import print_figure
from vlmc_core.escape import printable
from vlmc_core.perfect.figures.charts import BLOCKS, FORWARD, ink_on, symbol_fills
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.perfect.results import FiniteSample, PerfectSample, UnboundedSample

_MAX_SITES = 60
_MAX_LABELS = 25


def draw_arcs(sample: UnboundedSample, format: str) -> bytes:
    """The symbols, an arc over the context that each one needed, and the blocks."""
    end = min(sample.last, max(sample.theta + _MAX_SITES - 1, sample.first + 9))
    start = max(sample.theta, end - _MAX_SITES + 1)

    def paint(figure: Any) -> None:
        axes, turn = figure.subplots(), np.linspace(0, np.pi, 80)
        for time in range(start, end + 1):
            site = time - sample.theta
            _tile(axes, sample, fills, time, 0, int(sample.codes[site]))
            if not sample.spontaneous[site]:
                size = site - int(sample.context_starts[site])
                rise = 2.4 * size / (size + 5)
                axes.plot(time - size / 2 * (1 - np.cos(turn)), 0.45 + rise * np.sin(turn), color=FORWARD, lw=1)
        for row, times in ((-1, sample.hidden_times), (-1.7, sample.visible_times)):
            for number, (left, right) in enumerate(pairwise([*(t for t in times if t <= end), end + 1])):
                if right > start:
                    axes.barh(row, right - left - 0.16, 0.36, left - 0.42, color=BLOCKS[number % len(BLOCKS)])
        axes.set_yticks([1.5, 0, -1, -1.7], ["contexts needed", "symbols", "hidden blocks", "visible blocks"])
        axes.set_ylim(-2.2, 3)
        _frame(axes, sample, start, end)

    fills = symbol_fills(sample.model)
    return print_figure(paint, format, inches=(_width(end - start), 2.8))


def draw_paths(sample: FiniteSample, format: str) -> bytes:
    """The paths from every state at θ, merging, and then the window."""
    chain, fills = sample.chain, symbol_fills(sample.model)
    end = min(sample.last, sample.first + max(_MAX_SITES - sample.depth, 10) - 1)
    start = max(sample.theta, end - 10 * _MAX_SITES)

    def paint(figure: Any) -> None:
        from matplotlib.collections import LineCollection

        axes, n_states = figure.subplots(), len(chain.states)
        merging = (event for event in sample.paths(sample.theta) if event.time >= start)
        window = [event for event, _ in zip(sample.window_path(), range(sample.first, end + 1), strict=False)]
        for events, color, width in ((merging, palette.LINE, 1), (window, FORWARD, 2)):
            lines = [[(e.time - 0.5, one), (e.time + 0.5, other)] for e in events for one, _, other in e.moves]
            axes.add_collection(LineCollection(lines, colors=color, linewidths=width))
        row = -0.2 * max(n_states, 4)
        if end - start <= _MAX_SITES:
            for event in window:
                _tile(axes, sample, fills, event.time, row, event.moves[0][1], height=-0.6 * row)
        labelled = range(n_states if n_states <= _MAX_LABELS else 0)
        axes.set_yticks([row, *labelled], ["symbols", *(printable(shorten(chain.labels[s], 20)) for s in labelled)])
        axes.set_ylim(1.5 * row, n_states - 0.5)
        axes.set_ylabel("State: the recent past")
        _frame(axes, sample, start, end)

    return print_figure(paint, format, inches=(_width(end - start), 2.4 + 0.1 * min(len(chain.states), _MAX_LABELS)))


def _width(n_sites: int) -> float:
    return float(np.clip(2 + 0.2 * n_sites, 6.5, 13))


def _tile(
    axes: Any, sample: PerfectSample, fills: list[str], time: int, row: float, code: int, height: float = 0.8
) -> None:
    axes.barh(row, 0.84, height, time - 0.42, color=fills[code])
    text = printable(shorten(visible(sample.model.alphabet[code]), 3))
    axes.text(time, row, text, ha="center", va="center", color=ink_on(fills[code]), size=9 if len(text) == 1 else 6)


def _frame(axes: Any, sample: PerfectSample, start: int, end: int) -> None:
    axes.axvspan(sample.first - 0.5, end + 0.5, color=palette.ACCENT, alpha=0.07, lw=0, zorder=0)
    axes.axvline(sample.theta - 0.5, color=palette.INK, lw=1, ls="--")
    axes.set_xlim(start - 1, end + 0.6)
    axes.xaxis.get_major_locator().set_params(integer=True)
    cut = "" if (start, end) == (sample.theta, sample.last) else "; only a part of the run is shown"
    axes.set_xlabel(f"Time (the window is shaded, and θ is dashed{cut})")
    axes.figure.suptitle(sample.summary(), size=9)
    axes.spines["left"].set_visible(False)
    axes.tick_params(axis="y", length=0)
