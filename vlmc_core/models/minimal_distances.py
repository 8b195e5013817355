"""The distance between two next-symbol laws: the log-likelihood that pooling their counts loses, over ln n.

It is García and González-López's equation 13. Pooling raises the BIC exactly when it is below the penalty constant.
"""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers, offsets_of
from vlmc_core.compiled import kernel
from vlmc_core.counting.entropy import xlogx
from vlmc_core.replication import Progress

_ROUNDING = 1e-14  # of N ln N, the largest term. Below it a loss is 0, so that equal laws tie exactly.


class Laws:
    """Rows of counts that can be measured against each other, and pooled.

    Two rows that share no symbol lose 2 ln 2 when pooled, and here n is 2:

    >>> Laws(np.array([[1, 0], [0, 1], [3, 0]]), 2).distances(0, np.array([1, 2])).round(9).tolist()
    [2.0, 0.0]
    """

    def __init__(self, counts: Integers, length: int) -> None:
        # A column for each law, so that a pass over one symbol reads adjacent memory. The last row holds the totals.
        self._counts = np.ascontiguousarray(np.vstack([counts.T, counts.sum(axis=1)]), np.int64)
        self._terms = _xlogx(self._counts)
        self.log_length = math.log(max(length, 2))

    def __len__(self) -> int:
        return self._counts.shape[1]

    def distances(self, law: int, others: Integers) -> Floats:
        """From one law to each of `others`."""
        found = np.empty(len(others))
        _distances(self._counts, self._terms, int(law), np.array(others, np.int64), self.log_length, found)
        return found

    def pool(self, kept: int, other: int) -> None:
        """Add the counts of `other` to those of `kept`."""
        self._counts[:, kept] += self._counts[:, other]
        self._terms[:, kept] = _xlogx(self._counts[:, kept])

    def condensed(self, progress: Progress | None = None) -> Floats:
        """The distance of every pair, in the layout of `scipy.spatial.distance.pdist`."""
        laws, offsets = np.arange(len(self)), offsets_of(range(len(self) - 1, 0, -1))
        found = np.empty(offsets[-1])
        for law in laws[:-1]:
            found[offsets[law] : offsets[law + 1]] = self.distances(law, laws[law + 1 :])
            if progress is not None:
                progress(offsets[law + 1] / len(found))
        return found


def _xlogx(counts: Integers) -> Floats:
    return counts * np.log(np.maximum(counts, 1))


@kernel
def _distances(counts: Integers, terms: Floats, law: int, others: Integers, log_length: float, found: Floats) -> None:
    totals = len(counts) - 1
    for k in range(len(others)):
        found[k] = 0.0
    for symbol in range(totals):
        own, own_term = counts[symbol, law], terms[symbol, law]
        if own > 0:  # a symbol that either law lacks adds nothing
            for k in range(len(others)):
                found[k] += xlogx(own + counts[symbol, others[k]]) - (own_term + terms[symbol, others[k]])
    for k in range(len(others)):
        pooled = xlogx(counts[totals, law] + counts[totals, others[k]])
        loss = pooled - (terms[totals, law] + terms[totals, others[k]]) - found[k]
        found[k] = loss / log_length if loss > _ROUNDING * pooled else 0.0
