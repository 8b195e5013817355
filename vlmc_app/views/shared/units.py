"""What a page with one corpus holds out and resamples."""

from vlmc_app.state.cache import cached
from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.design import noun_for, with_unit
from vlmc_core.design.noticing import usual_unit


def in_units(corpus: Corpus) -> Corpus:
    """The corpus with the field that groups its documents, if one does. The page then says so."""
    if (unit := cached(usual_unit, corpus)) is None:
        return corpus
    aside(f"The documents of one {noun_for(unit)} are alike, so held-out checks and the bootstrap keep them together.")
    return cached(with_unit, corpus, unit)
