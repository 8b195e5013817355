"""A context tree whose laws are regressions on recent values of covariates, and its file."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import asdict, dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.covariates.effects import diagram, summary
from vlmc_core.covariates.regression import Regression
from vlmc_core.covariates.sources import Covariate, UnitTest, given_values, joined, lagged, owners, reach, values_for
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, whole_number
from vlmc_core.notices import Notice
from vlmc_core.replication import Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.document_scores import DocumentScores
from vlmc_core.trees.fields import get, get_list
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.nodes import longest_suffix
from vlmc_core.trees.scoring import as_one_corpus, document_sums, model_codes
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report


# The model file: a tree's, with the covariates and each context's regression added.


def written(model: CovariateModel) -> dict[str, Any]:
    record = model.tree.to_dict()
    for item, (regression, lags, p_values) in zip(record["contexts"], model.effects, strict=True):
        item |= {
            "lags": lags,
            "next": [model.alphabet[code] for code in regression.seen],
            "coefficients": regression.coefficients.tolist(),
            "log_likelihood": regression.log_likelihood,
            "p_values": dict(p_values),
            "separated": regression.separated,
            "rank": regression.rank,
        }
    return record | {
        "kind": "covariates",
        "log_likelihood": model.log_likelihood,
        "parameters": model.n_parameters,
        "covariates": [
            {key: value for key, value in asdict(each).items() if value is not None}
            | {"levels": list(each.levels), "shown": list(each.shown), "means": list(each.means)}
            for each in model.covariates
        ],
    }


def read_covariates(record: object) -> tuple[Covariate, ...]:
    covariates = []
    for number, item in enumerate(get(record, "covariates", list), 1):
        place = f"Item {number} of 'covariates'"
        levels, shown, means = (
            tuple(get_list(item, key, kind, [], place=place))
            for key, kind in (("levels", str), ("shown", float), ("means", float))
        )
        by_document = get(item, "by_document", bool, False, place=place)
        test = _read_test(stored, place) if (stored := get(item, "test", dict, {}, place=place)) else None
        covariate = Covariate(get(item, "name", str, place=place), levels, shown, means, by_document, test)
        if not means or len(means) != len(covariate.columns) or len(shown) != (0 if levels else 2):
            raise InputError(f"{place} has the wrong number of levels, means or ends. Fit the model again.")
        covariates.append(covariate)
    if not covariates:
        raise InputError("The model's 'covariates' is empty. Fit the model again.")
    return tuple(covariates)


def _read_test(record: object, place: str) -> UnitTest:
    unit, units = get(record, "unit", str, place=place), get(record, "units", int, place=place)
    return UnitTest(unit, units, get(record, "p_value", float, None, place=place))


def read_effects(
    record: object, tree: TreeModel, covariates: Sequence[Covariate]
) -> Iterator[tuple[Regression, int, dict[str, float]]]:
    if tree.counts is None:
        raise InputError("A model with covariates needs its contexts' counts. Fit the model again.")
    for number, (item, context) in enumerate(zip(get(record, "contexts", list), tree.contexts, strict=True), 1):
        place = f"Item {number} of 'contexts'"
        lags, following = get(item, "lags", int, place=place), get_list(item, "next", str, place=place)
        if not 0 <= lags <= len(context):
            raise InputError(f"{place} has {lags} lags. Give from 0 to the context's length, {len(context)}.")
        if not following or len(set(following) & set(tree.alphabet)) != len(following):
            raise InputError(f"{place} has a wrong 'next'. List symbols of the alphabet, each once.")
        rows = [
            get_list({"coefficients": row}, "coefficients", float, place=place)
            for row in get(item, "coefficients", list, place=place)
        ]
        shape = (len(following) - 1, 1 + lags * len(owners(covariates)))
        if len(rows) != shape[0] or any(len(row) != shape[1] for row in rows):
            raise InputError(f"{place} has the wrong number of coefficients. Give {shape[0]} lists of {shape[1]}.")
        regression = Regression(
            np.array([tree.alphabet.index(symbol) for symbol in following]),
            np.array(rows, np.float64).reshape(shape),
            get(item, "log_likelihood", float, 0.0, place=place),
            get(item, "rank", int, shape[1], place=place),
            get(item, "separated", bool, False, place=place),
        )
        p_values = get(item, "p_values", dict, {}, place=place)
        yield regression, lags, {name: get(p_values, name, float, place=place) for name in p_values}


Given = Mapping[str, Iterable[Any]]
MAX_SIMULATED = 5_000_000


class Effects(NamedTuple):
    """One context's regression."""

    regression: Regression
    lags: int
    p_values: Mapping[str, float]  # for each covariate that was kept, of all its lags


@dataclass(frozen=True, eq=False, repr=False)
class CovariateModel(Result):
    """The result of `fit_covariates`. Its table has a row for each coefficient, in log odds.

    Attributes
    ----------
    contexts : tuple
        Each is a tuple of symbols, oldest first.
    tree : TreeModel
        The same tree, with the probabilities averaged over the covariates. They apply where a covariate is missing.
    log_likelihood : float
        Over the symbols whose past is long enough to reach a context.

    Examples
    --------
    >>> model = vlmc.fit_covariates(vlmc.load_example("alike-pasts"), {"beat": [0, 1, 2] * 3000}, depth=1)
    >>> model.to_frame().columns.tolist()
    ['context', 'next', 'baseline', 'term', 'lag', 'coefficient', 'p, all lags']
    """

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
    def notices(self) -> tuple[Notice, ...]:
        return self.tree.notices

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

    def to_report(self) -> Report:
        from vlmc_core.covariates.report import covariates_report

        return covariates_report(self)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    def laws(self, effects: Effects, design: Floats) -> Floats:
        """(n, n_symbols) at one context, for rows of lagged covariates."""
        laws = np.zeros((len(design), len(self.alphabet)))
        laws[:, effects.regression.seen] = effects.regression.laws(design)
        return laws

    def predict(self, past: Iterable[str] = (), covariates: Given | None = None) -> dict[str, float]:
        """Give the probabilities of the next symbol.

        Parameters
        ----------
        past : str or list of str, optional
            The symbols so far, oldest first. A string holds symbols, or else text for the model's encoder.
        covariates : dict, optional
            Each covariate's values along the past, oldest first.

        Returns
        -------
        dict
            The probability of each symbol.
        """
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
        """Measure how well the model predicts documents. The probabilities are smoothed, so that none is 0.

        Parameters
        ----------
        corpus : Corpus
            The documents.
        covariates : dict, optional
            A value for each symbol, for each covariate that the corpus does not hold.

        Returns
        -------
        Result
            The bits per symbol of each document, and `bits_per_symbol` for the whole.
        """
        corpus = as_one_corpus(corpus)
        scores, (bits, missing) = self.tree.score_corpus(corpus), self._surprisal(corpus, covariates)
        notice = Notice(
            "missing_covariate",
            f"At {plural(missing, 'symbol')} a covariate is missing, or has a value that the model never saw. "
            "What follows those is scored by the tree alone.",
        )
        return replace(scores, bits=document_sums(bits, corpus), notices=(*scores.notices, *[notice] * bool(missing)))

    def simulate(
        self, length: int, seed: Seed = None, *, prefix: Iterable[str] = (), covariates: Given | None = None
    ) -> list[str]:
        """Draw symbols from the model.

        Parameters
        ----------
        length : int
            How many symbols to draw.
        seed : int, optional
            The seed of the random numbers. Without one, each call gives another result.
        prefix : list of str, optional
            The symbols to continue from.
        covariates : dict, optional
            Each covariate's values for the prefix, and then for the new symbols.

        Returns
        -------
        list of str
            The new symbols.
        """
        if covariates is None:
            return self.tree.simulate(length, seed, prefix=prefix)
        past = [self.alphabet[code] for code in self.tree.encode(prefix) if code < len(self.alphabet)]
        needed = len(past) + whole_number("length", length, 1, MAX_SIMULATED)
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
