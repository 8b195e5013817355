"""A design for very many corpora, each of which is resampled by itself, in a fixed number of parts."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Flags, Integers
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.transitions import Spans, document_spans
from vlmc_core.design.design import Design

PARTS = 20
FEWEST_UNITS = 3


class Division(NamedTuple):
    spans: Spans
    part: Integers  # of each span
    in_blocks: bool  # whether blocks stand in for too few units


def divide_in_parts(corpora: Sequence[Corpus], design: Design) -> list[Division]:
    """A part is one unit, or several neighbouring ones."""
    values, divisions = iter(design.unit_values(corpora)), []
    for corpus in corpora:
        seen: dict[str | int, int] = {}
        unit = np.array([seen.setdefault(next(values) or index, len(seen)) for index in range(len(corpus.documents))])
        if len(seen) >= FEWEST_UNITS:
            divisions.append(Division(document_spans(corpus), unit * min(len(seen), PARTS) // len(seen), False))
        else:
            edges = np.arange(PARTS + 1) * len(corpus) // PARTS
            divisions.append(Division(np.column_stack([edges[:-1], edges[1:]]), np.arange(PARTS), True))
    return divisions


@dataclass(frozen=True, eq=False)
class Parts:
    filled: Flags  # (n_corpora, PARTS)

    def bootstrap_weights(self, rng: np.random.Generator) -> np.ndarray:
        """(n_corpora, PARTS). As in `Units`, one part fewer is drawn, and the weights are scaled up."""
        parts = self.filled.sum(axis=1, keepdims=True)
        return rng.multinomial(np.maximum(parts[:, 0] - 1, 1), self.filled / parts) * parts / np.maximum(parts - 1, 1)
