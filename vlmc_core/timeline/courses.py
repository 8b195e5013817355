"""How well a series is explained with a jump at each time, and how well by a gradual course.

A series is its strata's levels, plus scatter, plus perhaps a line, plus perhaps a smooth curve or a random walk.
All of that is Gaussian, so the sizes of the line, of jumps and of the scatter integrate out exactly. What is left
is averaged over a small grid.
"""

from collections.abc import Sequence

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.timeline.shares import centred

# Variances, as multiples of the scatter's.
_WALKS = (0.01, 0.03, 0.1, 0.3, 1, 3, 10, 100)  # of a walk's move from one unit to the next
_CURVES = (1, 10, 100, 1e3, 1e4)  # of a curve's slowest wave
_JUMPS = (16, 150, 2_500)
_LINES = (0, 400)
_WAVES = np.arange(1, 31)


def log_mean(logs: Floats, axis: int | None = None) -> Floats:
    top = logs.max(axis=axis, keepdims=True)
    return np.squeeze(top + np.log(np.exp(logs - top).mean(axis=axis, keepdims=True)), axis)


class Courses:
    """`shapes` has a column for each jump or ramp that may be added. `places` run from 0 to 1."""

    def __init__(self, values: Floats, variances: Floats, places: Floats, stratum: Integers, shapes: Floats) -> None:
        weights = (np.median(variances) / variances)[:, None]

        def whitened(table: Floats) -> Floats:
            return centred(table, weights, stratum) * np.sqrt(weights)

        columns, waves = whitened(np.column_stack([shapes, places, values])), np.cos(np.pi * np.outer(places, _WAVES))
        families = (
            (len(np.unique(places)) * np.minimum.outer(places, places), (0, 0, 0, *_WALKS)),  # 0: neither of the two
            (waves / _WAVES**4.0 @ waves.T, _CURVES),
        )
        self._families, spreads = [], []
        for covariance, sizes in families:
            roots, axes = np.linalg.eigh(whitened(whitened(covariance).T))
            spreads.append(1 + np.outer(sizes, np.maximum(roots, 0)))
            self._families.append((axes.T @ columns, 1 / spreads[-1]))
        self._log_determinants = np.log(np.concatenate(spreads)).sum(axis=1)
        self._squares = np.concatenate([inverse @ turned**2 for turned, inverse in self._families])
        self._products: dict[int, Floats] = {}
        self._freedom = len(values) - stratum.max() - 1
        # Beside a wild walk, only a still larger jump means anything.
        self._scales = 1 + np.array([0, 0, 0, *_WALKS, *(0 for _ in _CURVES)])

    def evidence(self, held: Sequence[int]) -> tuple[float, Floats]:
        """ln P(series) with these shapes, up to a constant; and the same with each shape added."""
        grid = np.array([(line, jump) for line in _LINES for jump in _JUMPS])
        line, jump = (grid[:, which, None, None] * self._scales[:, None] for which in (0, 1))
        # Each shape that is taken in changes all the inner products by one rank: Sherman and Morrison's formula.
        columns = [-2, *held, -1]
        products = [self._with(column) for column in columns]
        squares, logs = self._squares, self._log_determinants[:, None]
        for index, column in enumerate(columns[:-1]):
            size, own = jump if index else line, products[index]
            growth = 1 + size * own[..., [column]]
            for later in range(index + 1, len(columns)):
                products[later] = products[later] - own * (own[..., [columns[later]]] * size / growth)
            squares, logs = squares - own**2 * (size / growth), logs + np.log(growth)
        left, growth = np.maximum(squares[..., -1:], 1e-300), 1 + jump * np.maximum(squares[..., :-2], 0)
        after = np.maximum(left - products[-1][..., :-2] ** 2 * jump / growth, 1e-12 * left)
        without = -(logs + self._freedom * np.log(left)) / 2
        added = -(logs + np.log(growth) + self._freedom * np.log(after)) / 2
        return float(log_mean(without)), log_mean(added.reshape(-1, added.shape[-1]), axis=0)

    def _with(self, column: int) -> Floats:
        if column not in self._products:
            parts = [(inverse * turned[:, column]) @ turned for turned, inverse in self._families]
            self._products[column] = np.concatenate(parts)
        return self._products[column]
