"""Multinomial logistic regression of the next symbol at one context, by Newton's method."""

from dataclasses import dataclass

import numpy as np

from vlmc_core.arrays import Floats, Integers

_RIDGE = 1e-8  # on standardised slopes: it keeps a separated fit finite, and moves no other in its sixth decimal
_ALIASED = 1e-9  # the share of a column's variance that the earlier ones must leave
_CERTAIN = 1e-7
_MAX_STEPS = 100
_BLOCK_CELLS = 2_000_000


@dataclass(frozen=True, eq=False)
class Regression:
    seen: Integers  # (k,) the symbols that follow; the first is the baseline
    coefficients: Floats  # (k - 1, 1 + n_columns) the intercept first; 0 for a column that was left out
    log_likelihood: float = 0.0
    rank: int = 1  # the columns in use, with the intercept
    separated: bool = False

    @property
    def n_parameters(self) -> int:
        return (len(self.seen) - 1) * self.rank

    def laws(self, design: Floats) -> Floats:
        """(n, k) for rows of lagged covariates."""
        return np.exp(_log_laws(self.coefficients[:, 0] + design @ self.coefficients[:, 1:].T))


def regress(design: Floats, outcomes: Integers) -> Regression:
    """A column that the earlier ones determine is left out.

    >>> fit = regress(np.array([[0.0]] * 4 + [[1.0]] * 4), np.array([0, 0, 1, 1, 0, 1, 1, 1]))
    >>> np.exp(fit.coefficients).round(5).tolist()  # odds of 1, and three times that
    [[1.0, 3.0]]
    """
    seen, classes, counts = np.unique(outcomes, return_inverse=True, return_counts=True)
    coefficients = np.zeros((len(seen) - 1, 1 + design.shape[1]))
    coefficients[:, 0] = np.log(counts[1:] / counts[0])
    rows, kept, means, spreads = _standardised(design)
    if len(seen) == 1 or not len(kept):
        return Regression(seen, coefficients, float(counts @ np.log(counts / len(classes))), 1 + len(kept))
    fitted, log_laws = _newton(rows, classes, coefficients[:, 0])
    slopes = fitted[:, 1:] / spreads
    coefficients[:, 0], coefficients[:, 1 + kept] = fitted[:, 0] - slopes @ means, slopes
    log_likelihood = float(log_laws[np.arange(len(classes)), classes].sum())
    return Regression(seen, coefficients, log_likelihood, 1 + len(kept), bool(log_laws.min() < np.log(_CERTAIN)))


def score_statistic(design: Floats, outcomes: Integers, null: Regression) -> float:
    """Rao's, for the columns that `null` left out. It has the likelihood ratio's χ² law in the limit."""
    rows, laws = _standardised(design)[0], null.laws(design)[:, 1:]
    gradient = (((outcomes[:, None] == null.seen[1:]) - laws).T @ rows).ravel()
    return float(gradient @ np.linalg.solve(_information(rows, laws), gradient))


def _standardised(design: Floats) -> tuple[Floats, Integers, Floats, Floats]:
    """The independent columns after one of ones, and their indices, means and spreads."""
    varying = np.flatnonzero((design != design[:1]).any(axis=0))
    means, spreads = design[:, varying].mean(axis=0), design[:, varying].std(axis=0)
    standard = (design[:, varying] - means) / spreads
    kept = independent_columns(standard)
    return np.column_stack([np.ones(len(design)), standard[:, kept]]), varying[kept], means[kept], spreads[kept]


def independent_columns(standard: Floats) -> Integers:
    """Of columns with mean 0 and variance 1, those that the ones before them do not determine."""
    left = standard.T @ standard / len(standard)
    kept = []
    for column in range(len(left)):
        if left[column, column] > _ALIASED:
            kept.append(column)
            left = left - np.outer(left[:, column], left[column] / left[column, column])
    return np.array(kept, np.int64)


def _log_laws(logits: Floats) -> Floats:
    whole = np.vstack([np.zeros(len(logits)), logits.T])  # symbols first: NumPy is slow along a short last axis
    whole -= whole.max(axis=0)
    return (whole - np.log(np.exp(whole).sum(axis=0))).T


def _newton(rows: Floats, classes: Integers, intercepts: Floats) -> tuple[Floats, Floats]:
    chosen = (np.arange(len(classes)), classes)
    indicators = classes[:, None] == np.arange(1, len(intercepts) + 1)

    def evaluate(at: Floats) -> tuple[float, Floats]:
        log_laws = _log_laws(rows @ at.T)
        return float(log_laws[chosen].sum() - _RIDGE / 2 * (at[:, 1:] ** 2).sum()), log_laws

    fitted = np.zeros((len(intercepts), rows.shape[1]))
    fitted[:, 0] = intercepts
    value, log_laws = evaluate(fitted)
    for _ in range(_MAX_STEPS):
        laws = np.exp(log_laws[:, 1:])
        gradient = (indicators - laws).T @ rows
        gradient[:, 1:] -= _RIDGE * fitted[:, 1:]
        step = np.linalg.solve(_information(rows, laws), gradient.ravel()).reshape(fitted.shape)
        promised = float((gradient * step).sum())
        for _ in range(40):
            tried, tried_laws = evaluate(fitted + step)
            if tried >= value - 1e-9:
                fitted, value, log_laws = fitted + step, tried, tried_laws
                break
            step /= 2
        if promised < 1e-7:
            break
    return fitted, log_laws


def _information(rows: Floats, laws: Floats) -> Floats:
    """Σ (diag p − p pᵀ) ⊗ x xᵀ, with the ridge."""
    k, width = laws.shape[1], rows.shape[1]
    information = _RIDGE * np.eye(k * width)
    if k == 1:
        return information + rows.T @ (rows * (laws * (1 - laws)))
    step = max(_BLOCK_CELLS // (k * width), 1)
    for first in range(0, len(rows), step):
        part = rows[first : first + step]
        weighted = (laws[first : first + step, :, None] * part[:, None, :]).reshape(len(part), -1)
        information -= weighted.T @ weighted
        for symbol, block in enumerate((weighted.T @ part).reshape(k, width, width)):
            own = slice(symbol * width, (symbol + 1) * width)
            information[own, own] += block
    return information
