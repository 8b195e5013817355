"""The answer for each of some documents, and the strength of the evidence behind it."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.attribution.calibration import STRONG, Record
from vlmc_core.attribution.evidence import (
    CHANGES_HANDS,
    FEW_AUTHORS,
    NAMED,
    OTHER_KIND,
    SOMEONE_ELSE,
    TOO_SHORT,
    UNLIKE,
    WEAK,
    Weighed,
    Weigher,
)
from vlmc_core.attribution.training import Tally, margins_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.errors import InputError, whole_number
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, plural, shorten

if TYPE_CHECKING:
    import pandas as pd

OTHER_AUTHOR, CANNOT_TELL = "probably someone else", "cannot tell"
_ANSWERS = {NAMED: "candidate", SOMEONE_ELSE: "someone else"}  # as programs read them
_REMARKS = {
    WEAK: "The evidence is not strong enough.",
    FEW_AUTHORS: "Someone else cannot be ruled out.",
    TOO_SHORT: "The text is too short.",
    UNLIKE: "It is unlike all the known texts.",
    OTHER_KIND: "Its genre or period differs from that of the known texts.",
}
_RELEASED_NONE = "none of these"  # scripts look for it in `to_frame`
_FEWEST_TRIED = 5


def ratio_text(log10_ratio: float) -> str:
    """To two figures, and rounded towards 1, so that it never claims too much.

    >>> [ratio_text(np.log10(ratio)) for ratio in (1657, 3.29, 1.02, 1 / 25, 0.3)]
    ['1,600', '3.2', '1', '1/25', '1/3.3']
    """
    size = 10 ** abs(log10_ratio) * (1 + 1e-9)
    step = 10.0 ** (np.floor(np.log10(size)) - 1)
    text = f"{size // step * step:,.1f}".removesuffix(".0")
    return text if log10_ratio >= 0 or text == "1" else f"1/{text}"


@dataclass(frozen=True, eq=False, repr=False)
class Verdicts:
    """Each corpus is as likely as any other before the document is read. A tie goes to the first."""

    weigher: Weigher
    texts: Corpus
    similarity: Floats  # (n_documents, n_corpora)
    weighed: Weighed
    tally: Tally
    find_bits: Callable[[], Floats]
    hands: tuple[tuple[int, ...], ...] = ()  # for each document, its corpora if it seems to change hands
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def corpora(self) -> tuple[str, ...]:
        """The candidates. After a single one come the reference texts, as its rival."""
        return self.weigher.classifier.known.names

    @property
    def candidates(self) -> tuple[str, ...]:
        return self.corpora[: self.weigher.authors.n_candidates]

    @property
    def informative(self) -> bool:
        """Whether the corpora can be told apart at all."""
        return self.weigher.classifier.informative

    @property
    def log10_ratios(self) -> Floats:
        """(n_documents, n_candidates) how much likelier each text is if a candidate wrote it than if another did."""
        return self.weighed.log10_ratios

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
        """The candidate who is named, and who is then also the nearest. Otherwise None."""
        pairs = zip(self.weighed.best, self.weighed.outcome, strict=True)
        return [self.corpora[best] if outcome == NAMED else None for best, outcome in pairs]

    @property
    def answers(self) -> list[str]:
        """A candidate's name, "probably someone else" or "cannot tell"."""
        pairs = zip(self.resembles, self.weighed.outcome, strict=True)
        return [name or (OTHER_AUTHOR if outcome == SOMEONE_ELSE else CANNOT_TELL) for name, outcome in pairs]

    def calibration(self, document: int | None = None) -> Record:
        """How the trials came out at this document's length, or else at that of the median document."""
        length = np.quantile(self.lengths, 0.5, method="lower") if document is None else self.lengths[document]
        return self.weigher.record(int(length))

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
        if len(self.similarity) == 1:
            return self.sentence(0)
        outcome, total = self.weighed.outcome, len(self.similarity)
        ranked = (outcome == FEW_AUTHORS) & self.weighed.leads
        names = Counter(self.corpora[best] for best in self.weighed.best[(outcome == NAMED) | ranked])
        every = "both" if total == 2 else f"all {total:,}"
        if list(names.values()) == [total]:
            said = f"The evidence points to {min(names)} for {every} texts"
        elif names:
            (first, most), *rest = names.most_common() if len(names) <= 4 else [("a candidate", names.total())]
            parts = [f"to {first} for {most:,} of the {total:,} texts", *(f"to {name} for {n:,}" for name, n in rest)]
            said = f"The evidence points {listing(parts)}"
        else:
            said = f"No candidate can be named for {'either' if total == 2 else 'any'} of the {total:,} texts"
        sentences = [f"{said}{', but someone else cannot be ruled out' * bool(ranked.any())}."]
        leaning = np.isin(outcome, [WEAK, FEW_AUTHORS]) & (self.log10_ratios.max(axis=1) > 0)
        if not names and (counts := np.bincount(self.weighed.best[leaning], minlength=1)).max() > total / 2:
            name, count = self.corpora[counts.argmax()], "all" if counts.max() == total else f"{counts.max():,}"
            sentences.append(f"The evidence leans towards {name} for {count} of them.")
        if others := int((outcome == SOMEONE_ELSE).sum()):
            sentences.append(f"{plural(others, 'text is', 'texts are')} probably by someone else.")
        if mixed := [shorten(self.names[index], 40) for index in np.flatnonzero(outcome == CHANGES_HANDS)]:
            subject = f"“{mixed[0]}” seems" if len(mixed) == 1 else f"{len(mixed):,} texts seem"
            sentences.append(f"{subject} to change hands.")
        if names and (left := total - names.total() - others - len(mixed)):
            sentences.append(f"For {plural(left, 'text')}, we cannot tell.")
        return " ".join(sentences)

    def sentence(self, index: int) -> str:
        """The answer for one document."""
        name, outcome = f"“{shorten(self.names[index], 60)}”", self.weighed.outcome[index]
        best = self.corpora[self.weighed.best[index]]
        if outcome == NAMED:
            return f"The evidence points to {best} as the author of {name}."
        if outcome == SOMEONE_ELSE:
            whom = best if len(self.candidates) == 1 else "any of the candidates"
            return f"{name} is probably by someone else, and not by {whom}."
        if outcome == CHANGES_HANDS:
            return f"{name} seems to change hands, between {self._hands(index)}."
        if self.weighed.leads[index]:
            return (
                f"Among these authors, the evidence points to {best} for {name}, but someone else cannot be ruled out."
            )
        reason = WEAK if outcome == FEW_AUTHORS else outcome
        return f"We cannot tell who wrote {name}." + f" {_REMARKS[reason]}" * (reason != WEAK)

    def is_weighed(self, index: int) -> bool:
        """Whether the document is long enough for its ratios to be quoted, and enough like the known texts."""
        return self.weighed.outcome[index] not in (TOO_SHORT, UNLIKE)

    def explanation(self, index: int) -> str:
        return f"{self.sentence(index)} {self.best_ratio(index)}".strip()

    def best_ratio(self, index: int) -> str:
        """In words. A text that changes hands has no one author, and so none is quoted."""
        if self.weighed.outcome[index] == SOMEONE_ELSE and len(self.candidates) > 1:
            mean = ratio_text(np.log10(np.mean(10 ** self.log10_ratios[index])))
            return f"On average over the candidates, the likelihood ratio is {mean}. {self.strength(index)}"
        return self.strength(index) if self.is_weighed(index) and self.weighed.outcome[index] != CHANGES_HANDS else ""

    def strength(self, index: int, candidate: int | None = None) -> str:
        """One ratio in words. By default, it is the highest."""
        candidate = int(self.weighed.best[index]) if candidate is None else candidate
        ratio, name = float(self.log10_ratios[index, candidate]), self.corpora[candidate]
        other = "another comparable author" if self.weigher.authors.has_strangers else "one of the other known authors"
        if (times := ratio_text(abs(ratio))) == "1":
            return f"The evidence is about as likely if {name} wrote it as if {other} did."
        more, less = (name, other) if ratio > 0 else (other, name)
        said = f"The evidence is about {times} times as likely if {more} wrote it as if {less} did."
        needed = self.weighed.needed[index]
        if self.weighed.outcome[index] == WEAK and ratio >= STRONG / 2 and ratio < needed < np.inf:
            return f"{said} Naming an author takes a ratio above {ratio_text(needed)}."
        return said

    def _hands(self, index: int) -> str:
        return listing(
            [self.corpora[own] if own < len(self.candidates) else "someone else" for own in self.hands[index]], 4
        )

    def _remark(self, index: int) -> str:
        outcome, ratio = self.weighed.outcome[index], self.log10_ratios[index].max()
        if outcome == CHANGES_HANDS:
            return f"It seems to change hands: {self._hands(index)}."
        if outcome == WEAK and ratio >= STRONG and self.closest[index] != self.weighed.best[index]:
            return f"By its profile, it is nearer to {self.corpora[self.closest[index]]}."
        return _REMARKS.get(outcome, "")

    def to_list(self, *, bits: bool = True, calibration: bool = True) -> list[dict[str, Any]]:
        right, tried = self.tally.right.tolist(), self.tally.tried.tolist()
        rows = zip(self.names, self.closest, self.resembles, self.margins.tolist(), self.weighed.outcome, strict=True)
        return [
            {
                "name": name,
                "nearest": self.corpora[best],
                "resembles": resembles,
                "answer": _ANSWERS.get(outcome, CANNOT_TELL),
                "reason": None if outcome in _ANSWERS else outcome,
                "log10_ratios": dict(zip(self.candidates, self.log10_ratios[index].tolist(), strict=True)),
                **({"calibration": self.calibration(index).to_dict()} if calibration else {}),
                "margin": margin,
                "reliability": right[index] / tried[index] if tried[index] >= _FEWEST_TRIED else None,
                "like_margins": {"right": right[index], "total": tried[index]},
                "similarity": self.similarity[index].tolist(),
                **({"bits_per_symbol": self.bits[index].tolist()} if bits else {}),
            }
            for index, (name, best, resembles, margin, outcome) in enumerate(rows)
        ]

    def table(self) -> pd.DataFrame:
        """For people to read."""
        import pandas as pd

        columns = {
            "document": self.names,
            "answer": self.answers,
            "best candidate": [self.corpora[best] for best in self.weighed.best],
            "likelihood ratio": [ratio_text(ratio) for ratio in self.log10_ratios.max(axis=1)],
            "remark": [self._remark(index) for index in range(len(self.similarity))],
        }
        return pd.DataFrame(columns)

    def ratios_table(self) -> pd.DataFrame:
        import pandas as pd

        ratios = {f"log10 ratio for {name}": self.log10_ratios[:, k] for k, name in enumerate(self.candidates)}
        return pd.DataFrame({"document": self.names, **ratios})

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        records = [f"{hits:,} of {count:,}" if count else "untried" for hits, count in zip(*self.tally, strict=True)]
        columns = {
            "document": self.names,
            "resembles": [_RELEASED_NONE if answer == OTHER_AUTHOR else answer for answer in self.answers],
            "nearest": [self.corpora[best] for best in self.closest],
            "margin": self.margins,
            "such margins were right": records,
            **{f"bits under {name}": self.bits[:, k] for k, name in enumerate(self.corpora)},
        }
        return pd.DataFrame(columns).join(self.ratios_table().drop(columns="document"))
