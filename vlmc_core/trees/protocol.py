"""What the commands and the pages may ask of a model, whatever method made it."""

from collections.abc import Iterable, Mapping
from typing import Any, Protocol, runtime_checkable

from vlmc_core.arrays import Floats
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.disk import PathLike
from vlmc_core.replication import Seed
from vlmc_core.trees.document_scores import DocumentScores


@runtime_checkable
class Model(Protocol):
    """One law of the next symbol for each past."""

    @property
    def name(self) -> str: ...

    @property
    def alphabet(self) -> tuple[str, ...]: ...

    @property
    def symbol_names(self) -> Mapping[str, str]: ...

    @property
    def encoder(self) -> Mapping[str, Any]:
        """How text became this model's symbols. Empty if that is not known."""

    def predict(self, past: Iterable[str] = ()) -> dict[str, float]: ...

    def score_corpus(self, corpus: Corpus) -> DocumentScores: ...

    def surprisal_bits(self, corpus: Corpus) -> Floats: ...

    def simulate(self, length: int, seed: Seed = None, *, prefix: Iterable[str] = ()) -> list[str]: ...

    def summary(self) -> str: ...

    def to_dict(self) -> dict[str, Any]: ...

    def save_figure(self, path: PathLike) -> None: ...


@runtime_checkable
class ModelSet(Protocol):
    """A fit that holds a model for each of its corpora or groups."""

    def model(self, which: int | str = 0, /) -> Model: ...


def one_model(stored: Model | ModelSet, which: int | str = 0) -> Model:
    return stored.model(which) if isinstance(stored, ModelSet) else stored
