"""Every page shows rhythm in stress marks, unless the user prefers the digits of the papers."""

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import STRESS_MARKS
from vlmc_app.widgets import kept
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.passages.patterns import MARKS_KEY, in_marks, is_rhythm


def as_shown(corpus: Corpus) -> Corpus:
    """Whatever is fitted to it is written in the visitor's notation. Never put it back in the workspace."""
    return cached(in_marks, corpus) if is_rhythm(corpus) and kept.value(STRESS_MARKS) else corpus


def pick_notation() -> None:
    kept.toggle("Show stress marks", STRESS_MARKS, help=f"{MARKS_KEY} Turn this off for the digits of the papers.")
