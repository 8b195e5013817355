"""The segments and the posterior, along the sequence."""

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import timeline as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.strip import Band, Cell, Curve, strip
from vlmc_core.drawing import palette
from vlmc_core.timeline.changes.result import ChangePoints
from vlmc_core.timeline.changes.wording import chance
from vlmc_core.timeline.figures.strip import binned


def show_strip(found: ChangePoints) -> int | None:
    """Gives the chosen position: a change's own, or else the likeliest one in the cell that was clicked."""
    (edges, masses, peaks), cells = cached(binned, found), cached(_cells, found)
    bands = [
        Band(first - 1, last, f"Segment {slot + 1}", palette.corpus_style(slot).color)
        for slot, (first, last) in enumerate(found.bounds)
    ]
    axis = f"Probability of a change in each {edges[1]:,} symbols" if edges[1] > 1 else "Probability of a change"
    # The level line gives the scale, so that faint bumps stay faint.
    curves = [Curve("here", palette.ACCENT, masses.tolist()), Curve("50%", palette.LINE, [0.5] * len(cells))]
    if (chosen := strip(cells, bands, curves, settings.POSITION, axis=f"{axis}:")) is None:
        return None
    inside = [at for at in found.positions if edges[chosen] < at <= edges[chosen + 1]]
    wanted = kept.value(settings.POSITION) or 0
    return min(inside, key=lambda at: abs(at - 1 - wanted), default=int(peaks[chosen]))


def _cells(found: ChangePoints) -> list[Cell]:
    edges, masses, peaks = (each.tolist() for each in binned(found))
    lines = (found.passage_at(peak).passage for peak in peaks)
    return [
        Cell(first, end, f"{chance(mass)} probability of a change", line.before + line.marked + line.after)
        for first, end, mass, line in zip(edges, edges[1:], masses, lines, strict=False)
    ]
