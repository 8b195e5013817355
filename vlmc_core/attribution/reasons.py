"""Why a text is nearer to one candidate than to another. The gap is a sum with a term for each transition."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.attribution.classifier import Classifier, Profiles
from vlmc_core.attribution.evidence import Weigher
from vlmc_core.attribution.figures import reasons_diagram
from vlmc_core.attribution.prose import Reading
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.counting.transitions import Spans, document_spans
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber, per_thousand, rate_finding, varied
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd


# One text, with the profiles that judged it.


@dataclass(frozen=True, eq=False)
class QueryText:
    weigher: Weigher
    text: Corpus  # of one document
    fold: int | None  # if it is a candidate's own

    @property
    def classifier(self) -> Classifier:
        return self.weigher.classifier

    @cached_property
    def reading(self) -> Reading:
        reading = self.weigher.read(self.text)
        assert reading is not None  # the weigher was chosen for this text
        return reading

    @property
    def profiles(self) -> Profiles:
        return self.classifier.profiles if self.fold is None else self.classifier.without[self.fold]

    @property
    def span(self) -> Spans:
        return document_spans(self.text)


HERE = "This text"
_LISTED = 200


@dataclass(frozen=True, eq=False, repr=False)
class Reasons(Result):
    query: QueryText
    pair: tuple[int, int]  # of candidates
    terms: Floats  # (n_transitions,) positive for the first of the pair
    rates: Floats  # (3, n_transitions) in the text, and in each of the pair

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def names(self) -> tuple[str, str]:
        known = self.query.classifier.known.names
        return known[self.pair[0]], known[self.pair[1]]

    @property
    def transitions(self) -> list[Context]:
        return self.query.profiles.grams.spelt

    @cached_property
    def corpora(self) -> list[Corpus]:
        """The text, and what the profiles saw of each of the pair."""
        known, fold = self.query.classifier.known, self.query.fold
        pair = [known.corpora[own] if fold is None else known.part(own, known.fold != fold) for own in self.pair]
        return on_one_alphabet([replace(self.query.text, name=HERE), *pair])

    @cached_property
    def describer(self) -> PatternDescriber:
        return replace(PatternDescriber.of(self.corpora), encoder=self.corpora[1].encoder)

    @cached_property
    def weight(self) -> float:
        """Of all the evidence, for either side."""
        return float(np.abs(self.terms).sum()) or 1.0

    @cached_property
    def by_context(self) -> dict[Context, float]:
        """Each context's terms, added up over its next symbols. The weightiest come first."""
        sums: dict[Context, float] = {}
        for transition, term in zip(self.transitions, self.terms.tolist(), strict=True):
            sums[transition[:-1]] = sums.get(transition[:-1], 0.0) + term
        return dict(sorted(sums.items(), key=lambda item: -abs(item[1])))

    def strongest(self, side: int) -> Integers:
        """The transitions that speak for one of the pair, and whose rates show it plainly."""
        own, rival = np.abs(self.rates[[1 + side, 2 - side]] - self.rates[0])
        terms = self.terms * (1 - 2 * side)
        found = np.flatnonzero((terms > 0) & (own < rival))
        return found[np.argsort(-terms[found], kind="stable")]

    def findings(self, side: int = 0, most: int = 3) -> list[Finding]:
        ranked = self.strongest(side).tolist()
        return [self.finding(ranked[place]) for place in varied([self.transitions[index] for index in ranked], most)]

    def finding(self, index: int) -> Finding:
        places = ["here", *(f"in {name}" for name in self.names)]
        return rate_finding(self.describer, self.transitions[index], self.rates[:, index].tolist(), places)

    def leading(self, context: Context) -> int | None:
        """The transition that does most to give this context its side."""
        own = [index for index, transition in enumerate(self.transitions) if transition[:-1] == context]
        return max(own, key=lambda index: self.terms[index] * self.by_context[context], default=None)

    def summary(self) -> str:
        share = self.terms[self.terms > 0].sum() / self.weight
        return (
            f"Over {plural(len(self.terms), 'transition')}, {share:.0%} of the evidence speaks for {self.names[0]}, "
            f"and {1 - share:.0%} for {self.names[1]}. No single one decides."
            if np.abs(self.terms).max() < abs(self.terms.sum())
            else f"The evidence is divided: {share:.0%} speaks for {self.names[0]}, and {1 - share:.0%} for "
            f"{self.names[1]}. One transition could turn it."
        )

    def to_frame(self) -> pd.DataFrame:
        """The weightiest transitions."""
        import pandas as pd

        order, spelling = np.argsort(-np.abs(self.terms), kind="stable")[:_LISTED], self.describer.spelling
        columns = {
            "context": [spelling.context(own) if (own := self.transitions[index][:-1]) else "any" for index in order],
            "next": [spelling.sign(self.transitions[index][-1]) for index in order],
            "speaks for": [self.names[int(self.terms[index] < 0)] for index in order],
            "evidence, %": 100 * np.abs(self.terms[order]) / self.weight,
        }
        places = ["here", *(f"in {name}" for name in self.names)]
        rates = {f"per 1,000 {place}": per_thousand(own[order]) for place, own in zip(places, self.rates, strict=True)}
        return pd.DataFrame(columns | rates)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.query.text.documents[0].name,
            "candidates": list(self.names),
            "findings": [[finding.to_dict() for finding in self.findings(side)] for side in (0, 1)],
            "transitions": self.to_frame().to_dict("records"),
        }

    def draw(self, format: str = "svg") -> bytes:
        return reasons_diagram(self, self.pair).draw(format)


def explain(query: QueryText, first: int, second: int) -> Reasons:
    profiles = query.profiles
    terms = profiles.terms(query.text, query.span)
    own = profiles.grams.frequencies(query.text, query.span) / len(query.text)
    rates = np.vstack([own, profiles.centroids[[first, second]]])
    return Reasons(query, (first, second), terms[first] - terms[second], rates)
