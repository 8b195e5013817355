"""Every page shows rhythm in stress marks, unless the user prefers the digits of the papers."""

from dataclasses import replace
from typing import TypeVar

from vlmc_app.state.cache import cached
from vlmc_app.state.declaring.shared import STRESS_MARKS
from vlmc_app.widgets import kept
from vlmc_core.corpus.alphabet import NOTATION
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.passages.patterns import MARKS_KEY, in_marks, is_rhythm
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import in_five_codes

_Model = TypeVar("_Model", bound=TreeModel | MixtureModel)


def as_shown(corpus: Corpus) -> Corpus:
    """Whatever is fitted to it is written in the visitor's notation. Never put it back in the workspace."""
    return cached(in_marks, corpus) if is_rhythm(corpus) and kept.value(STRESS_MARKS) else corpus


def model_as_shown(model: _Model) -> _Model:
    """For a model that the workspace holds, which has no notation of its own."""
    return cached(_model_in_marks, model) if in_five_codes(model.encoder) and kept.value(STRESS_MARKS) else model


def _model_in_marks(model: _Model) -> _Model:
    return replace(model, symbol_names={**model.symbol_names, NOTATION: "marks"})


def pick_notation() -> None:
    kept.toggle("Show stress marks", STRESS_MARKS, help=f"{MARKS_KEY} Turn this off for the digits of the papers.")
