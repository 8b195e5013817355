"""Each candidate's own tree, and the bits that it spends on a text. They are fitted only when asked for.

Bits decide nothing here: the larger corpus has the richer tree, and so spends fewer on anybody's text.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.attribution.known import Known
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for, model_from
from vlmc_core.trees.model import TreeModel


@dataclass(frozen=True, eq=False)
class Trees:
    known: Known
    depth: int | None
    start: str
    options: TreeOptions

    @cached_property
    def models(self) -> tuple[TreeModel, ...]:
        return self._fit(self.known.corpora)

    def bits(self, corpus: Corpus) -> Floats:
        return _bits(self.models, corpus)

    def held_out_bits(self) -> Floats:
        known = self.known
        bits = np.zeros((len(known.fold), len(known.corpora)))
        for fold in np.unique(known.fold):
            held = known.fold == fold
            training = [known.part(index, ~held) for index in range(len(known.corpora))]
            bits[held] = _bits(self._fit(training), known.whole.select(np.flatnonzero(held)))
        return bits

    def _fit(self, corpora: Sequence[Corpus]) -> tuple[TreeModel, ...]:
        depth = default_depth(self.known.corpora, start=self.start) if self.depth is None else self.depth
        counted = (count_for(corpus, depth, self.start, self.options) for corpus in corpora)
        return tuple(model_from(counts, self.options, search(counts, self.options)) for counts in counted)


def _bits(models: Sequence[TreeModel], corpus: Corpus) -> Floats:
    return np.stack([model.score_corpus(corpus).by_document for model in models], axis=1)
