"""A context tree whose laws are regressions on recent values of covariates."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.covariates.columns import Covariate, joined, lagged, reach
from vlmc_core.covariates.figures import diagram
from vlmc_core.covariates.record import read_covariates, read_effects, written
from vlmc_core.covariates.regression import Regression
from vlmc_core.covariates.sources import given_values, values_for
from vlmc_core.covariates.wording import summary
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, whole_number
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.document_scores import DocumentScores
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import longest_suffix
from vlmc_core.trees.scoring import as_one_corpus, document_sums, model_codes
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

Given = Mapping[str, Iterable[Any]]
MOST_SIMULATED = 5_000_000


class Effects(NamedTuple):
    """One context's regression."""

    regression: Regression
    lags: int
    p_values: Mapping[str, float]  # for each covariate that was kept, of all its lags


@dataclass(frozen=True, eq=False, repr=False)
class CovariateModel(Result):
    """Where no covariates are given, or one is missing, a context has its law averaged over them, as in `tree`."""

    tree: TreeModel
    covariates: tuple[Covariate, ...]
    effects: tuple[Effects, ...]  # for each of the tree's contexts

    @classmethod
    def from_dict(cls, stored: object) -> CovariateModel:
        tree = TreeModel.from_dict(stored)
        covariates = read_covariates(stored)
        return cls(tree, covariates, tuple(Effects(*each) for each in read_effects(stored, tree, covariates)))

    def to_dict(self) -> dict[str, Any]:
        return written(self)

    @property
    def name(self) -> str:
        return self.tree.name

    @property
    def alphabet(self) -> tuple[str, ...]:
        return self.tree.alphabet

    @property
    def contexts(self) -> tuple[Context, ...]:
        return self.tree.contexts

    @property
    def symbol_names(self) -> Mapping[str, str]:
        return self.tree.symbol_names

    @property
    def encoder(self) -> Mapping[str, Any]:
        return self.tree.encoder

    @property
    def warnings(self) -> tuple[str, ...]:
        return self.tree.warnings

    @property
    def log_likelihood(self) -> float:
        """In nats, over the symbols whose past is long enough to reach a context."""
        return sum(each.regression.log_likelihood for each in self.effects)

    @property
    def n_parameters(self) -> int:
        return sum(each.regression.n_parameters for each in self.effects)

    @cached_property
    def by_context(self) -> dict[Context, Effects]:
        return dict(zip(self.contexts, self.effects, strict=True))

    def summary(self) -> str:
        return summary(self)

    def to_frame(self) -> pd.DataFrame:
        """A row for each coefficient: its term's effect on the log odds of `next` against `baseline`."""
        import pandas as pd

        spelling, rows = Spelling(self.alphabet, self.symbol_names), []
        terms = [(covariate.name, column) for covariate in self.covariates for column in covariate.columns]
        for context, (regression, _, p_values) in self.by_context.items():
            baseline, *others = (spelling.sign(self.alphabet[code]) for code in regression.seen)
            for symbol, (intercept, *slopes) in zip(others, regression.coefficients.tolist(), strict=True):
                start = (spelling.context(context), symbol, baseline)
                rows.append((*start, "intercept", 0, intercept, np.nan))
                for index, slope in enumerate(slopes):
                    lag, (name, column) = index // len(terms) + 1, terms[index % len(terms)]
                    rows += [(*start, column, lag, slope, p_values.get(name, np.nan))] * (slope != 0)
        return pd.DataFrame(rows, columns=["context", "next", "baseline", "term", "lag", "coefficient", "p, all lags"])

    def diagram(self) -> TreeDiagram:
        return diagram(self)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    def laws(self, effects: Effects, design: Floats) -> Floats:
        """(n, n_symbols) at one context, for rows of lagged covariates."""
        laws = np.zeros((len(design), len(self.alphabet)))
        laws[:, effects.regression.seen] = effects.regression.laws(design)
        return laws

    def predict(self, past: Iterable[str] = (), covariates: Given | None = None) -> dict[str, float]:
        """`covariates` has each one's values along the past, oldest first."""
        symbols = self.tree.read(past)
        context = self.tree.context_of(symbols)
        effects = self.by_context.get(context)
        if covariates is None or effects is None or (context in self._inner and self.tree.runs_out(symbols)):
            return self.tree.predict(symbols)
        design = lagged(self._given(covariates, len(symbols)), np.array([len(symbols)]), effects.lags)
        if not np.isfinite(design).all():
            return self.tree.predict(symbols)
        return dict(zip(self.alphabet, self.laws(effects, design)[0].tolist(), strict=True))

    def surprisal_bits(self, corpus: Corpus, covariates: Given | None = None) -> Floats:
        """Smoothed as a tree's laws are. `covariates` is for those that the corpus does not hold."""
        return self._surprisal(as_one_corpus(corpus), covariates)[0]

    def score_corpus(self, corpus: Corpus, covariates: Given | None = None) -> DocumentScores:
        corpus = as_one_corpus(corpus)
        scores, (bits, missing) = self.tree.score_corpus(corpus), self._surprisal(corpus, covariates)
        note = (
            f"At {plural(missing, 'symbol')} a covariate is missing, or has a value that the model never saw. "
            "What follows those is scored by the tree alone."
        )
        return replace(scores, bits=document_sums(bits, corpus), warnings=(*scores.warnings, *[note] * bool(missing)))

    def simulate(
        self, length: int, seed: Seed = None, *, prefix: Iterable[str] = (), covariates: Given | None = None
    ) -> list[str]:
        """`covariates` has each one's values for the prefix, and then for the new symbols. More are ignored."""
        if covariates is None:
            return self.tree.simulate(length, seed, prefix=prefix)
        past = [self.alphabet[code] for code in self.tree.encode(prefix) if code < len(self.alphabet)]
        needed = len(past) + whole_number("length", length, 1, MOST_SIMULATED)
        matrix = self._given(covariates, needed, exactly=False)
        whole, longest = self.tree.whole_nodes, max(map(len, self.contexts))
        for uniform in generator(seed).random(length):
            now = len(past)
            context = longest_suffix(tuple(past[max(now - longest, 0) :]), whole.index)
            effects = None if context in self._inner and len(context) == now else self.by_context.get(context)
            design = None if effects is None else matrix[now - effects.lags : now][::-1].reshape(1, -1)
            if effects is not None and design is not None and np.isfinite(design).all():
                law = self.laws(effects, design)[0]
            else:
                law = (whole if effects is None else self.tree.nodes).probabilities[whole.index[context]]
            totals = law.cumsum()
            past.append(self.alphabet[int(totals.searchsorted(uniform * totals[-1], side="right"))])
        return past[len(past) - length :]

    @cached_property
    def _inner(self) -> frozenset[Context]:
        return frozenset(node[1:] for node in self.tree.nodes.contexts if node)

    def _given(self, covariates: Given, length: int, *, exactly: bool = True) -> Floats:
        values = []
        for covariate in self.covariates:
            if covariate.name not in covariates:
                raise InputError(f"The covariate {covariate.name!r} is not given. Give its value at each symbol.")
            values.append(given_values(covariate.name, covariates[covariate.name], length, exactly=exactly))
        return joined(self.covariates, values)

    def _surprisal(self, corpus: Corpus, given: Given | None) -> tuple[Floats, int]:
        matrix = joined(self.covariates, values_for(corpus, [each.name for each in self.covariates], given))
        codes, size = model_codes(self.tree, corpus)[corpus.symbols], len(self.alphabet)
        bits, known = self.tree.surprisal_bits(corpus), reach(corpus.run_offsets, codes < size)
        for context, positions in self._occurrences((), np.arange(len(codes)), codes, known):
            effects = self.by_context[context]
            design = lagged(matrix, positions, effects.lags)
            usable = np.isfinite(design).all(axis=1) & (codes[positions] < size)
            chances = self.laws(effects, design[usable])[np.arange(usable.sum()), codes[positions[usable]]]
            assert self.tree.nodes.counts is not None
            total = self.tree.nodes.counts[self.tree.nodes.index[context]].sum()
            bits[positions[usable]] = -np.log2((total * chances + 0.5) / (total + size / 2))
        return bits, int((~np.isfinite(matrix)).any(axis=1).sum())

    def _occurrences(
        self, node: Context, positions: Integers, codes: Integers, known: Integers
    ) -> Iterator[tuple[Context, Integers]]:
        """Each context under `node`, with the positions at which its regression applies."""
        if node in self._inner:
            positions = positions[known[positions] > len(node)]
            for code, symbol in enumerate(self.alphabet):
                if (symbol, *node) in self.tree.nodes.index:
                    own = codes[positions - len(node) - 1] == code
                    yield from self._occurrences((symbol, *node), positions[own], codes, known)
                    positions = positions[~own]
        if node in self.by_context:
            yield node, positions
