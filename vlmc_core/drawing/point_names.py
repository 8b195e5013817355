"""Names beside the points of a map, placed so that none covers another name or a point."""

from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Flags, Floats
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Label, Line, Mark, Points, segments

_LETTER, _LINE, _DOT = 7.5, 16, 6  # pixels: a letter's width, a name's height and a point's radius
_FILLED = 0.8  # of the room, by the points. The rest is for the names at the edge.
_ANGLES = np.radians([90, 270, 0, 180, *(angle for angle in range(0, 360, 15) if angle % 90)])  # the best first
_ALONG = np.linspace(0.2, 1, 6)[:, None]  # where a thin line is checked for crossings
_GAPS = np.arange(1, 300, 8)


def named_points(points: Floats, names: Sequence[str], room: tuple[float, float]) -> list[Mark]:
    """For a chart with the same scale on both axes, and at least this `room` in pixels. It draws no points.

    A name that is not right above or below its point has a thin line to it.
    """
    middle, spans = (points.max(axis=0) + points.min(axis=0)) / 2, np.ptp(points, axis=0)
    pixel = float((spans / room).max()) / _FILLED or 1.0
    dots, halves = (points - middle) / pixel, np.array([(_LETTER * len(name) / 2 + 2, _LINE / 2) for name in names])
    centres = _placed(dots, halves, np.array(room) / 2)
    edges = _edges(dots, centres, halves)
    far = np.abs(centres - dots).max(axis=1) > _LINE
    threads = middle + pixel * np.stack([dots[far], edges[far]], axis=1)
    # Text does not widen a chart's axes, so two unseen points do.
    corners = middle + pixel * np.array([(centres - halves).min(axis=0), (centres + halves).max(axis=0)])
    return [
        Points(corners[:, 0], corners[:, 1], opacity=0),
        Line(segments(threads[:, :, 0].tolist()), segments(threads[:, :, 1].tolist()), width=0.8, color=palette.LINE),
        *(Label(x, y, name) for (x, y), name in zip((middle + pixel * centres).tolist(), names, strict=True)),
    ]


def _edges(dots: Floats, centres: Floats, halves: Floats) -> Floats:
    """Where the line from a point to the centre of its name meets the name's box."""
    away = dots - centres
    return centres + away / np.maximum((np.abs(away) / halves).max(axis=-1, keepdims=True), 1)


def _placed(dots: Floats, halves: Floats, limits: Floats) -> Floats:
    """Each name takes the nearest free place, if possible one whose line crosses nothing.

    The points at the edge of a crowd choose first, so that none loses the place beside it.
    """
    directions = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
    taken, sizes, centres = dots, np.full(dots.shape, float(_DOT)), np.zeros(dots.shape)
    lines, neighbours = np.zeros((0, 2)), np.exp(-np.linalg.norm(dots[:, None] - dots, axis=2) / _LINE).sum(axis=1)
    for index in np.argsort(neighbours, kind="stable"):
        dot, half = dots[index], halves[index]
        tried = (dot + directions * (half + _DOT + _GAPS[:, None, None])).reshape(-1, 2)
        paths = dot + _ALONG * (_edges(dot, tried, half) - dot)[:, None]
        others = (np.abs(taken - dot) >= sizes).any(axis=1)
        crossings = _inside(paths, taken[others], sizes[others]).any(axis=1).sum(axis=1)
        crossings += _inside(tried, lines, half).any(axis=1)
        clashes, outside = _inside(tried, taken, half + sizes).sum(axis=1), (np.abs(tried) + half > limits).any(axis=1)
        lengths = np.repeat(_GAPS, len(_ANGLES))
        best = (1e6 * clashes + 1e4 * outside + 3 * _LINE * crossings + lengths).argmin()
        centres[index], lines = tried[best], np.vstack([lines, paths[best]])
        taken, sizes = np.vstack([taken, tried[best]]), np.vstack([sizes, half])
    return centres


def _inside(points: Floats, centres: Floats, halves: Floats) -> Flags:
    """With one more axis than the points' own, for the boxes."""
    return np.asarray((np.abs(points[..., None, :] - centres) < halves).all(axis=-1))
