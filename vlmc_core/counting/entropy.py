"""x ln x for counts, from which every log-likelihood is summed."""

import math

import numpy as np

from vlmc_core.arrays import Floats, read_only
from vlmc_core.compiled import kernel

_SMALL = np.arange(4096.0)  # a power of two, so that a mask can bound an index
XLOGX = read_only(_SMALL * np.log(np.maximum(_SMALL, 1.0)))


@kernel
def xlogx(count: int) -> float:
    return XLOGX[np.uint64(count)] if count < len(XLOGX) else count * math.log(count)


def log_likelihood(counts: np.ndarray) -> Floats:
    """Σ N(a) ln(N(a) / N) along the last axis.

    >>> math.isclose(log_likelihood(np.array([2, 2])), 4 * math.log(0.5))
    True
    """
    totals = counts.sum(axis=-1, keepdims=True)
    shares = np.divide(counts, totals, out=np.ones(counts.shape), where=counts > 0)
    return (counts * np.log(shares)).sum(axis=-1)
