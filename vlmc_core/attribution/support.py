"""What in a text speaks for a candidate, and what against: its constructions, and the text shaded by them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.attribution.classifier import NO_FOLD, batches, lengths_of
from vlmc_core.attribution.figures import support_chart
from vlmc_core.attribution.reasons import HERE, QueryText
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Chart
from vlmc_core.escape import for_html
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber, per_thousand, rate_finding, varied
from vlmc_core.result import Result
from vlmc_core.trees.document_scores import pieces
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import pandas as pd

PAGE = 1_500
"""The symbols that are shown at once."""

OTHERS = "Other authors"
_LISTED = 200
_PLAIN, _FULL = 0.6, 0.98  # quantiles of the weights' sizes: below one there is no shade, and at the other it is full


@dataclass(frozen=True, eq=False, repr=False)
class Support(Result):
    query: QueryText
    candidate: int
    log10_ratio: float
    strength: str  # that ratio in words
    terms: Floats  # (n_transitions,) each one's part in the score, in log10 units
    rates: Floats  # (3, n_transitions) in the text, in the candidate's texts, and in the other authors'
    weights: Floats  # for each symbol of `text`; they add up to the log10 ratio

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def name(self) -> str:
        return self.query.weigher.authors.names[self.candidate]

    @property
    def text(self) -> Corpus:
        """In the symbols that were weighed."""
        return self.query.reading.corpus

    @property
    def transitions(self) -> list[Context]:
        return self.query.weigher.features.transitions.spelt

    @cached_property
    def describer(self) -> PatternDescriber:
        weigher, fold = self.query.weigher, self.query.fold
        known, own, seen = (
            weigher.reading.corpus,
            weigher.authors.origin == self.candidate,
            weigher.authors.fold != fold,
        )
        parts = [known.select(seen & own, name=self.name), known.select(seen & ~own, name=OTHERS)]
        described = PatternDescriber.of(on_one_alphabet([replace(self.text, name=HERE), *parts]))
        return replace(described, encoder=known.encoder)

    def strongest(self, against: bool = False) -> Integers:
        """The transitions that weigh most on one side, and whose rates show that plainly."""
        own, others = np.abs(self.rates[1:] - self.rates[0])
        terms = -self.terms if against else self.terms
        found = np.flatnonzero((terms > 0) & ((others < own) if against else (own < others)))
        return found[np.argsort(-terms[found], kind="stable")]

    def findings(self, against: bool = False, most: int = 3) -> list[Finding]:
        """The constructions that weigh most for the candidate, or against, with passages."""
        ranked, places = self.strongest(against).tolist(), ["here", f"in {self.name}", "in the other authors"]
        chosen = [ranked[place] for place in varied([self.transitions[index] for index in ranked], most)]
        return [rate_finding(self.describer, self.transitions[k], self.rates[:, k].tolist(), places) for k in chosen]

    def summary(self) -> str:
        return self.strength

    def to_frame(self) -> pd.DataFrame:
        """The transitions that weigh most."""
        import pandas as pd

        order, spelling = np.argsort(-np.abs(self.terms), kind="stable")[:_LISTED], self.describer.spelling
        columns = {
            "construction": [spelling.joiner.join(map(spelling.sign, self.transitions[index])) for index in order],
            "speaks": ["for" if self.terms[index] > 0 else "against" for index in order],
            "weight, log10": self.terms[order],
        }
        places = ("here", f"in {self.name}", "in the other authors")
        rates = {f"per 1,000 {place}": per_thousand(own[order]) for place, own in zip(places, self.rates, strict=True)}
        return pd.DataFrame(columns | rates)

    def to_dict(self) -> dict[str, Any]:
        return {
            "name": self.query.text.documents[0].name,
            "candidate": self.name,
            "log10_ratio": self.log10_ratio,
            "for": [finding.to_dict() for finding in self.findings()],
            "against": [finding.to_dict() for finding in self.findings(against=True)],
            "transitions": self.to_frame().to_dict("records"),
        }

    def chart(self) -> Chart:
        return support_chart(self)

    def html(self, first: int = 0, end: int = PAGE) -> str:
        """Some symbols of the text. What speaks for the candidate is shaded, and what speaks against is underlined."""
        low, high = np.quantile(np.abs(self.weights), [_PLAIN, _FULL])

        def shaded(text: str, weight: float) -> str:
            depth = min((abs(weight) - low) / max(high - low, 1e-300), 1)
            if depth <= 0:
                return for_html(text)
            color = palette.tint(palette.SHARED if weight > 0 else palette.SPECIFIC, 0.1 + 0.5 * depth)
            line = "" if weight > 0 else ";text-decoration:underline"
            return f'<span style="background:{color}{line}">{for_html(text)}</span>'

        name, full = shorten(self.name, 40), 2 * high + 1
        key = f"{shaded(f' speaks for {name} ', full)} &nbsp; {shaded(' speaks against ', -full)}"
        body = "".join(shaded(piece.text, piece.bits) for piece in pieces(self.text, self.weights, first, end))
        box = "max-height:300px;overflow-y:auto;line-height:1.75;overflow-wrap:anywhere"
        return (
            f'<p style="font-size:0.85rem;margin:0 0 6px">{key} &nbsp; A deeper shade weighs more.</p>'
            f'<div class="vlmc-support" tabindex="0" style="{box}">{body}</div>'
        )


def find_support(query: QueryText, verdicts: Verdicts, index: int, candidate: int) -> Support:
    weigher, reading, fold = query.weigher, query.reading, NO_FOLD if query.fold is None else query.fold
    features, model, length = weigher.features, weigher.without[fold], int(verdicts.weighed.length[index])
    calibration, ratio = weigher.calibration(length, fold), float(verdicts.log10_ratios[index, candidate])
    values = np.sum([shares @ own for _, own, shares in features.pieces(reading, query.span, length)], axis=0)
    spread = calibration.standardised(model.scores(values[None]))[1][0, candidate]
    others = np.delete(model.directions, candidate, axis=0).mean(axis=0)
    direction = (model.directions[candidate] - others) * calibration.slope / spread / np.log(10)

    # An occurrence gets its share of what its transition adds by being there. What absences add is spread evenly.
    counts = features.transitions.frequencies(reading.corpus, reading.at(query.span))
    absent = features.of_counts(np.zeros_like(counts), lengths_of(query.span))
    added = (features.of_counts(counts, lengths_of(query.span)) - absent)[0] * direction
    weights = features.transitions.sums_along(reading.corpus, added / np.maximum(counts[0], 1))
    weights += (ratio - weights.sum()) / len(weights)

    rates = np.vstack([counts / len(query.text), _rates(query, candidate)])
    terms = (values - model.middle) * direction
    return Support(query, candidate, ratio, verdicts.strength(index, candidate), terms, rates, weights)


def _rates(query: QueryText, candidate: int) -> Floats:
    """(2, n_transitions) the candidate's, and the mean of the other authors'."""
    authors, reading, transitions = query.weigher.authors, query.weigher.reading, query.weigher.features.transitions
    runs, first = authors.runs(authors.fold)
    seen = authors.fold[first] != query.fold
    runs, origin = runs[seen], authors.origin[first][seen]
    sides = np.stack([origin == candidate, (origin != candidate) / (len(authors) - 1)])
    shares = sides / np.bincount(origin, lengths_of(runs))[origin]
    parts = [
        shares[:, own] @ transitions.frequencies(reading.corpus, reading.at(runs[own])) for own in batches(len(runs))
    ]
    return np.sum(parts, axis=0)
