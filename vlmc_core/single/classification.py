"""Which corpus does a document resemble? The one whose tree spends the fewest bits on it."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.cautions import cautions_of
from vlmc_core.corpus.corpus import Corpus, as_corpora, distinct_names, on_one_alphabet
from vlmc_core.counting.count import default_depth
from vlmc_core.design.folds import document_folds
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress, Seed, generator, run_all
from vlmc_core.result import Result
from vlmc_core.search.advice import alphabet_warnings
from vlmc_core.single.figures.confusion import confusion_chart
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for, model_from
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

MOST_CORPORA = 50


@dataclass(frozen=True, eq=False, repr=False)
class Verdicts:
    """Each corpus is as likely as any other before the document is read. A tie goes to the first."""

    corpora: tuple[str, ...]
    names: tuple[str, ...]
    bits: Floats  # (n_documents, n_corpora) per symbol
    warnings: tuple[str, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def closest(self) -> Integers:
        return self.bits.argmin(axis=1)

    def to_list(self) -> list[dict[str, Any]]:
        rows = zip(self.names, self.closest, self.bits.tolist(), strict=True)
        return [{"name": name, "resembles": self.corpora[best], "bits_per_symbol": bits} for name, best, bits in rows]

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        head = {"document": self.names, "resembles": [self.corpora[best] for best in self.closest]}
        return pd.DataFrame(head | {f"bits under {name}": self.bits[:, k] for k, name in enumerate(self.corpora)})


@dataclass(frozen=True, eq=False, repr=False)
class Classification(Result):
    models: tuple[TreeModel, ...]  # each fitted to its whole corpus
    held_out: Verdicts  # on each of the corpora's own documents, by trees that never saw it
    origins: Integers  # (n_documents,) where each of those comes from
    new: Verdicts | None = None
    warnings: tuple[str, ...] = ()

    @property
    def corpora(self) -> tuple[str, ...]:
        return self.held_out.corpora

    @cached_property
    def confusion(self) -> Integers:
        """Rows are where documents come from, and columns where they are assigned."""
        size = len(self.corpora)
        return np.bincount(self.origins * size + self.held_out.closest, minlength=size**2).reshape(size, size)

    @property
    def accuracy(self) -> float:
        return float(np.trace(self.confusion) / self.confusion.sum())

    def assign(self, documents: Corpus) -> Verdicts:
        """For documents of unknown origin."""
        return _verdicts(self.models, as_one_corpus(documents))

    def summary(self) -> str:
        total, largest = len(self.origins), self.confusion.sum(axis=1).max()
        return (
            f"{np.trace(self.confusion):,} of {plural(total, 'held-out document')} ({self.accuracy:.0%}) go to their "
            f"own corpus. Always naming the largest corpus would get {largest / total:.0%}."
        )

    def to_dict(self) -> dict[str, Any]:
        rows = zip(self.held_out.to_list(), self.origins, strict=True)
        return {
            "corpora": list(self.corpora),
            "accuracy": self.accuracy,
            "confusion": self.confusion.tolist(),
            "held_out": [{**row, "corpus": self.corpora[origin]} for row, origin in rows],
            "documents": [] if self.new is None else self.new.to_list(),
            "warnings": list(self.warnings),
        }

    def to_frame(self) -> pd.DataFrame:
        """The new documents, or else the held-out ones."""
        if self.new is not None:
            return self.new.to_frame()
        frame = self.held_out.to_frame()
        frame.insert(1, "comes from", [self.corpora[origin] for origin in self.origins])
        return frame

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(confusion_chart(self), format)


def classify(
    corpora: Sequence[Corpus],
    documents: Corpus | None = None,
    *,
    depth: int | None = None,
    start: str = "drop",
    folds: int = 5,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **options: Any,
) -> Classification:
    """Fit a tree to each corpus, assign `documents` if there are any, and cross-validate over the corpora's own.

    `options` are those of `fit_tree`: `method`, `penalty`, `min_count` and so on.

    >>> pair = [Corpus.from_sequences([text * 20] * 5, name=text) for text in ("ab", "aab")]
    >>> found = classify(pair, Corpus.from_sequences(["baabaab"]), depth=2)
    >>> found.accuracy, found.to_frame()["resembles"].tolist()
    (1.0, ['aab'])
    """
    given = as_corpora(corpora)
    if not 2 <= len(given) <= MOST_CORPORA:
        raise InputError(f"Classifying needs from 2 to {MOST_CORPORA} corpora, and there are {len(given)}.")
    names, rng = distinct_names(corpus.name for corpus in given), generator(seed)
    alike = [replace(corpus, name=name, spans=None) for corpus, name in zip(on_one_alphabet(given), names, strict=True)]
    depth = default_depth(alike, start=start) if depth is None else depth
    rounds = list(zip(*(document_folds(corpus, folds, rng) for corpus in alike), strict=True))
    trainings = [[pair[0] for pair in pairs] for pairs in rounds]
    fit = partial(_fit_each, depth, start, TreeOptions(**options))
    *fitted, models = run_all(fit, [*trainings, alike], executor=executor, progress=progress)
    parts = [
        (origin, _verdicts(trees, pairs[origin][1]))
        for origin in range(len(alike))
        for trees, pairs in zip(fitted, rounds, strict=True)
    ]
    held_out = Verdicts(
        names, tuple(name for _, part in parts for name in part.names), np.concatenate([part.bits for _, part in parts])
    )
    warnings = [*cautions_of(given), *alphabet_warnings(names, (corpus.alphabet for corpus in given))]
    if cut := [corpus.name for corpus in alike if np.count_nonzero(np.diff(corpus.offsets)) < folds]:
        warnings.append(
            f"With fewer than {folds} documents in {listing(cut)}, blocks stand in for them. Blocks of one document "
            "resemble each other, so the accuracy on new documents may be lower."
        )
    origins = np.concatenate([np.full(len(part.names), origin) for origin, part in parts])
    new = None if documents is None else _verdicts(models, as_one_corpus(documents))
    return Classification(models, held_out, origins, new, (*warnings, *(new.warnings if new else ())))


def _fit_each(depth: int, start: str, options: TreeOptions, corpora: Sequence[Corpus]) -> tuple[TreeModel, ...]:
    counted = (count_for(corpus, depth, start, options) for corpus in corpora)
    return tuple(model_from(counts, options, search(counts, options)) for counts in counted)


def _verdicts(models: Sequence[TreeModel], corpus: Corpus) -> Verdicts:
    """An empty document resembles nothing, and is left out."""
    filled = np.flatnonzero(np.diff(corpus.offsets))
    scores = [model.score_corpus(corpus) for model in models]
    bits = np.stack([score.by_document[filled] for score in scores], axis=1)
    names = tuple(corpus.documents[index].name for index in filled)
    return Verdicts(tuple(model.name for model in models), names, bits, scores[0].warnings)
