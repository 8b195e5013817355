"""The keyness table of a comparison: what a plain count of single symbols shows.

The log ratio is Hardie's (2014), and the dispersion is Gries's DP (2008). The p-value is that of the comparison's own
permutation test, and not of the usual log-likelihood, which takes every word for a separate piece of evidence.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.checks.differences import share
from vlmc_core.comparison.evidence import Evidence
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import strata_text, strength
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus, distinct_names, merged_symbol_names, on_one_alphabet
from vlmc_core.counting.transitions import count_by_document
from vlmc_core.design.units import Units
from vlmc_core.drawing.chart import Axis, Chart, Mark, Points, Rule, rows
from vlmc_core.drawing.palette import LINE, SPECIFIC
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.result import Result
from vlmc_core.wording import listing, plural, quoted, shorten

if TYPE_CHECKING:
    import pandas as pd

_NAMED, _DRAWN = 4, 20


@dataclass(frozen=True, eq=False, repr=False)
class Keyness(Result):
    """A column for each symbol, the strongest evidence first."""

    corpora: tuple[str, ...]
    symbols: tuple[str, ...]
    spelling: Spelling
    noun: str
    counts: Integers  # (n_corpora, n)
    documents: Integers  # (n_corpora, n) in how many it occurs
    dispersion: Floats  # (n_corpora, n) from 0, if it is spread as the text is, towards 1; NaN if it never occurs
    corpus: Integers  # (n,) the first of two corpora; of more, the one that stands out most
    log_ratios: Floats  # (n,) that corpus's rate over the rate of the others, in powers of 2
    p_values: Floats  # (n,) adjusted for all the symbols; NaN where there is no test
    units: Units | None  # of the test, if there is one

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def rates(self) -> Floats:
        """(n_corpora, n) in 1,000 symbols."""
        return 1_000 * share(self.counts, self.counts.sum(axis=1, keepdims=True))

    @property
    def key(self) -> str:
        """How to read the table."""
        other = self.corpora[1] if len(self.corpora) == 2 else "the others"
        first = self.corpora[0] if len(self.corpora) == 2 else "the group that stands out"
        said = (
            f"A log ratio of 1 means twice as frequent in {first} as in {other}, and −1 means half as frequent. "
            f"The dispersion (Gries's DP) is 0 for a {self.noun} that is spread evenly over the documents, and near 1 "
            "for one that lies in a few."
        )
        if self.units is None:
            return said
        strata = self.units.design.strata
        within = f" within {strata_text(strata)}" if strata else ""
        return (
            f"{said} The p-values come from shuffling whole {self.units.noun}s{within}, and are corrected for the "
            f"number of {self.noun}s. A very rare {self.noun} has none."
        )

    def summary(self) -> str:
        if self.units is None:
            return "These counts were not tested, so any difference between them may be chance."
        tested, found = int(np.isfinite(self.p_values).sum()), np.flatnonzero(self.p_values <= LEVEL)
        said = (
            f"Of {plural(tested, self.noun)} that were tested, {format(len(found), ',') if len(found) else 'none'} "
            f"{'differ' if len(found) > 1 else 'differs'} in frequency by more than chance would give."
        )
        highest, told = self.rates.argmax(axis=0), list[str]()
        for index, name in enumerate(self.corpora):
            own = [self.symbols[each] for each in found if highest[each] == index and self.symbols[each] != OTHER]
            if own and len(told) < _NAMED:
                signs = [quoted(shorten(self.spelling.sign(symbol), 20)) for symbol in own]
                most = "more" if len(self.corpora) == 2 else "most"
                told.append(f"{listing(signs, _NAMED)} {'is' if len(own) == 1 else 'are'} {most} frequent in {name}.")
        return " ".join([said, *told])

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        def for_each(heading: str, table: np.ndarray) -> dict[str, Any]:
            return {f"{heading} in {name}": own for name, own in zip(self.corpora, table, strict=True)}

        columns: dict[str, Any] = {self.noun: [self.spelling.sign(symbol) for symbol in self.symbols]}
        columns |= for_each("per 1,000", self.rates)
        if len(self.corpora) > 2:
            columns["stands out"] = [self.corpora[index] for index in self.corpus]
        columns |= {"log ratio": self.log_ratios, "adjusted p": self.p_values}
        columns |= for_each("dispersion", self.dispersion) | for_each("count", self.counts)
        return pd.DataFrame(columns | for_each("documents", self.documents))

    def to_dict(self) -> dict[str, Any]:
        def known(values: Floats) -> list[Any]:
            return np.where(np.isnan(values), None, values).tolist()  # type: ignore[call-overload]

        columns = {
            "symbol": self.symbols,
            "counts": self.counts.T.tolist(),
            "rates": self.rates.T.tolist(),
            "documents": self.documents.T.tolist(),
            "dispersion": known(self.dispersion.T),
            "corpus": self.corpus.tolist(),
            "log_ratio": self.log_ratios.tolist(),
            "adjusted_p": known(self.p_values),
        }
        listed = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
        return {"corpora": list(self.corpora), "rows": listed}

    def chart(self) -> Chart:
        found, marks = self.p_values[:_DRAWN] <= LEVEL, list[Mark]([Rule("x", 0, width=1, dash="solid")])
        for own, name, color in ((found, "more than chance", SPECIFIC), (~found, "may be chance", LINE)):
            at = np.flatnonzero(own)
            marks += [Points(self.log_ratios[at], at, hollow=color == LINE, name=name, color=color)] * bool(len(at))
        down = rows([shorten(self.spelling.sign(symbol), 20) for symbol in self.symbols[:_DRAWN]])
        return Chart(marks, Axis("Log ratio"), down, inches=(6, 1.5 + 0.22 * len(found)))


def keyness_of(corpora: Sequence[Corpus], evidence: Evidence | None) -> Keyness:
    parts = on_one_alphabet(corpora)
    alphabet, counts = parts[0].alphabet, np.array([part.frequencies for part in parts])
    documents, dispersion = map(np.array, zip(*map(_spread, parts), strict=True))
    lengths, pooled = counts.sum(axis=1, keepdims=True), counts.sum(axis=0)
    others = lengths.sum() - lengths
    squares = share((counts - lengths * pooled / lengths.sum()) ** 2, pooled * (lengths * (others / lengths.sum())))
    corpus, each = squares.argmax(axis=0) * (len(parts) > 2), np.arange(len(alphabet))
    own = counts[corpus, each]
    # A count of 0 stands as a half, as is usual.
    ratios = np.maximum(own, 0.5) / lengths[corpus, 0] / (np.maximum(pooled - own, 0.5) / others[corpus, 0])
    p_values, units = _p_values(alphabet, evidence)
    order = np.lexsort((-squares.max(axis=0).round(12), p_values))
    order, encoder = order[pooled[order] > 0], encoder_of(parts[0].encoder)
    return Keyness(
        corpora=distinct_names(part.name for part in parts),
        symbols=tuple(alphabet[index] for index in order),
        spelling=Spelling(alphabet, merged_symbol_names(parts)),
        noun=encoder.noun if encoder.verbatim or encoder.noun == "tag" else "symbol",
        counts=counts[:, order],
        documents=documents[:, order],
        dispersion=dispersion[:, order],
        corpus=corpus[order],
        log_ratios=np.log2(ratios[order]),
        p_values=p_values[order],
        units=units,
    )


def _spread(corpus: Corpus) -> tuple[Integers, Floats]:
    """For each symbol, its number of documents and its DP: half the sum of |its share − the text's share| in each."""
    table, size = count_by_document(corpus, 0), len(corpus.alphabet)
    entries = table.counts.tocoo()
    symbol, expected = table.codes[entries.col] - 1, np.diff(corpus.offsets)[entries.row] / max(len(corpus), 1)
    excess = np.bincount(symbol, np.maximum(entries.data / corpus.frequencies[symbol] - expected, 0), size)
    return np.bincount(symbol, minlength=size), np.where(corpus.frequencies > 0, excess, np.nan)


def _p_values(alphabet: Sequence[str], evidence: Evidence | None) -> tuple[Floats, Units | None]:
    p_values = np.full(len(alphabet), np.nan)
    if evidence is None or evidence.chosen_by or strength(test := evidence.decisive) == "untestable":
        return p_values, None
    transitions, place = test.transitions, {symbol: index for index, symbol in enumerate(alphabet)}
    for index, p in test.frequency_p_values.items():
        p_values[place[transitions.alphabet[transitions.symbol[index]]]] = p
    if len(alphabet) == 2:  # one is the mirror image of the other
        p_values[:] = np.fmin(*p_values)
    # Shuffling alone is too ready with a small corpus that is unlike the others, which the verdict allows for.
    return np.maximum(p_values, test.overall_p_value * test.overall.signs_flipped), transitions.units
