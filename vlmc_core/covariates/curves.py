"""What one covariate does to a context's law, with all else at its mean."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.alphabet import Context
from vlmc_core.covariates.columns import Covariate, owners

if TYPE_CHECKING:
    from vlmc_core.covariates.model import CovariateModel

_POINTS = 41


class Curve(NamedTuple):
    covariate: Covariate
    lag: int
    x: Floats  # values, or the levels' numbers
    laws: Floats  # (len(x), n_symbols)

    @property
    def swings(self) -> Floats:
        return np.ptp(self.laws, axis=0)


def curves(model: CovariateModel, context: Context) -> list[Curve]:
    """For each covariate and lag that the context uses."""
    effects, owner = model.by_context[context], owners(model.covariates)
    typical = np.tile(np.concatenate([covariate.means for covariate in model.covariates]), effects.lags)
    found = []
    for index, covariate in enumerate(model.covariates):
        if covariate.levels:
            x = np.arange(len(covariate.levels), dtype=np.float64)
            values = np.eye(len(x))[:, 1:]
        else:
            x = np.linspace(covariate.shown[0], covariate.shown[1], _POINTS)
            values = x[:, None]
        for lag in range(effects.lags):
            columns = lag * len(owner) + np.flatnonzero(owner == index)
            if effects.regression.coefficients[:, 1 + columns].any():
                design = np.tile(typical, (len(x), 1))
                design[:, columns] = values
                found.append(Curve(covariate, lag + 1, x, model.laws(effects, design)))
    return found
