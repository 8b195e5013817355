"""Which of its two questions the page asks."""

from vlmc_app.state.settings import timeline as settings
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.timeline.axis import FEWEST_TIMES

QUESTION = "What changed, and when?"


def pick_view(corpus: Corpus) -> str:
    first = "field" if len(corpus.documents) >= FEWEST_TIMES else "sequence"
    return kept.select("Look for change", settings.VIEW, default=first, width=190)
