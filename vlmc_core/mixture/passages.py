"""How far back a mixture looks in its own corpus, at a passage that it is made to forget first."""

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.folds import in_blocks
from vlmc_core.mixture.model import MixtureModel

_PARTS = 20


def parts_of(corpus: Corpus) -> Corpus:
    """Its documents, cut so that none holds much of the corpus."""
    return in_blocks(corpus, _PARTS)


def held_out_reach(model: MixtureModel, parts: Corpus, index: int) -> tuple[Corpus, Floats]:
    """One part, and `reach` there under the counts of all the others."""
    part = parts.select([index])
    others = parts.select(other for other in range(len(parts.documents)) if other != index)
    return part, model.recounted(others).reach(part)
