"""Where each of some documents goes, and how far that can be trusted."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.attribution.training import Judgement, margins_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError, whole_number
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, plural, shorten

if TYPE_CHECKING:
    import pandas as pd

NONE, CANNOT_TELL = "none of these", "cannot tell"
_FEWEST_TRIED = 5


@dataclass(frozen=True, eq=False, repr=False)
class Verdicts:
    """Each corpus is as likely as any other before the document is read. A tie goes to the first."""

    corpora: tuple[str, ...]
    texts: Corpus
    similarity: Floats  # (n_documents, n_corpora)
    judgement: Judgement
    informative: bool  # whether the corpora can be told apart at all
    find_bits: Callable[[], Floats]
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(document.name for document in self.texts.documents)

    @property
    def lengths(self) -> Integers:
        return self.texts.offsets[1:] - self.texts.offsets[:-1]

    @property
    def closest(self) -> Integers:
        return self.similarity.argmax(axis=1)

    @property
    def margins(self) -> Floats:
        """The similarity to the nearest corpus, less that to the next."""
        return margins_of(self.similarity)

    @property
    def resembles(self) -> list[str | None]:
        """The nearest corpus, or None for none of them."""
        pairs = zip(self.closest, self.judgement.accepted, strict=True)
        return [self.corpora[best] if accepted else None for best, accepted in pairs]

    @cached_property
    def bits(self) -> Floats:
        """(n_documents, n_corpora) per symbol, under each corpus's tree."""
        return self.find_bits()

    def index(self, document: int | str) -> int:
        """From a name, or a number from 0."""
        if not isinstance(document, str):
            return whole_number("document", document, 0, len(self.similarity) - 1)
        if document not in self.names:
            raise InputError(f"No document is called {document!r}. Choose from {listing(self.names)}.")
        return self.names.index(document)

    def summary(self) -> str:
        if not self.informative:
            return "These texts cannot tell the candidates apart, so none is named."
        if len(self.similarity) == 1:
            name, nearest = shorten(self.names[0], 60), self.corpora[self.closest[0]]
            if self.resembles[0] is None:
                return f"{name} resembles none of these candidates. The nearest is {nearest}."
            return f"{name} resembles {nearest}."
        counts, total = Counter(self.resembles), len(self.similarity)
        if len(counts) == 1:
            every = "Both" if total == 2 else f"All {total:,}"
            return f"{every} texts resemble {self.resembles[0] or 'none of these candidates'}."
        (first, limit), *others = ((name or NONE, count) for name, count in counts.most_common())
        parts = [f"{limit:,} resemble{'s' * (limit == 1)} {first}", *(f"{count:,} {name}" for name, count in others)]
        if len(parts) > 5:
            nobody = [f"{counts[None]:,} {NONE}"] * bool(counts[None])
            parts = [f"{total - counts[None]:,} resemble {len(counts) - len(nobody)} different candidates", *nobody]
        return f"Of {plural(total, 'text')}, {listing(parts)}."

    def to_list(self, *, bits: bool = True) -> list[dict[str, Any]]:
        right, tried = self.judgement.right.tolist(), self.judgement.tried.tolist()
        rows = zip(self.names, self.closest, self.resembles, self.margins.tolist(), strict=True)
        return [
            {
                "name": name,
                "nearest": self.corpora[best],
                "resembles": resembles,
                "margin": margin,
                "reliability": right[index] / tried[index] if tried[index] >= _FEWEST_TRIED else None,
                "like_margins": {"right": right[index], "total": tried[index]},
                "similarity": self.similarity[index].tolist(),
                **({"bits_per_symbol": self.bits[index].tolist()} if bits else {}),
            }
            for index, (name, best, resembles, margin) in enumerate(rows)
        ]

    def table(self) -> pd.DataFrame:
        """For people to read."""
        import pandas as pd

        _, right, tried = self.judgement
        records = [f"{hits:,} of {count:,}" if count else "untried" for hits, count in zip(right, tried, strict=True)]
        columns = {
            "document": self.names,
            "resembles": [name or (NONE if self.informative else CANNOT_TELL) for name in self.resembles],
            "nearest": [self.corpora[best] for best in self.closest],
            "margin": self.margins,
            "such margins were right": records,
        }
        return pd.DataFrame(columns)

    def to_frame(self) -> pd.DataFrame:
        return self.table().assign(**{f"bits under {name}": self.bits[:, k] for k, name in enumerate(self.corpora)})
