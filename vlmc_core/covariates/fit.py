"""Fitting a context tree with covariates."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np

from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.alphabet import Spelling, context_key
from vlmc_core.corpus.cautions import is_caution
from vlmc_core.corpus.corpus import Corpus, recorded_encoder
from vlmc_core.covariates.columns import Covariate, describe, joined, owners, reach
from vlmc_core.covariates.model import CovariateModel, Effects
from vlmc_core.covariates.regression import independent_columns
from vlmc_core.covariates.search import MOST_PARAMETERS, Law, Search
from vlmc_core.covariates.sources import is_constant_in_documents, values_for
from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.replication import Progress
from vlmc_core.trees.fields import encoder_setting
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural

LEVELS = (0.05, 0.01, *(10.0**-power for power in range(3, 13)))  # among which BIC chooses
DEEPEST = 100


def fit_covariates(
    corpus: Corpus | Sequence[Corpus],
    covariates: Iterable[str] | Mapping[str, Iterable[Any]],
    *,
    significance: float | None = None,
    choose: str | None = None,
    min_size: float = 5,
    depth: int | None = None,
    progress: Progress | None = None,
) -> CovariateModel:
    """A tree in which each context has a logistic regression of the next symbol on recent values of covariates.

    `covariates` names columns, tiers or fields of the corpus, or "duration" or "place" (in the line). It may also be
    a dict or a data frame, with a value for each symbol. A context of length d looks at most d values back, and is
    grown if it occurs `min_size` times for each of its parameters. Contexts and lags stay if a likelihood-ratio test
    rejects at the level `significance` (0.05). With `choose="bic"`, BIC picks the level, which suits long corpora.

    Zanin Zambom, Kim and Garcia, "Variable length Markov chain with exogenous covariates" (2022).
    """
    corpus = as_one_corpus(corpus)
    given: Any = covariates if hasattr(covariates, "keys") else None
    names = _names(covariates)
    levels = _levels(significance, choose)
    values = values_for(corpus, names, given)
    described = tuple(
        replace(describe(name, own), by_document=is_constant_in_documents(corpus, own))
        for name, own in zip(names, values, strict=True)
    )
    matrix = joined(described, values)
    if (len(corpus.alphabet) - 1) * (1 + matrix.shape[1]) > MOST_PARAMETERS:
        raise InputError(
            f"{len(corpus.alphabet):,} symbols and {plural(matrix.shape[1], 'column')} of covariates need more than "
            f"{MOST_PARAMETERS:,} coefficients at each context. Pool rare symbols, or use fewer covariates."
        )
    usable = np.isfinite(matrix.sum(axis=1))
    if not usable.any():
        raise InputError(f"No symbol has a value of each of {listing(names)}. Leave out the emptiest covariate.")
    search = Search(
        corpus.symbols,
        reach(corpus.run_offsets, usable),
        matrix,
        owners(described),
        depth=DEEPEST if depth is None else whole_number("depth", depth, 0, DEEPEST),
        min_size=real_number("minimum size", min_size, 1),
    )
    level, laws = _best(search, levels, progress)
    laws.sort(key=lambda law: context_key(_spelt(law, corpus)))
    settings = {"method": "covariates", "significance": level, "min_size": min_size, "tests": len(search.tested)}
    settings |= {"choose": choose} if choose else {}
    settings |= encoder_setting(recorded_encoder([corpus.encoder]))
    warnings = [
        *filter(is_caution, corpus.warnings),
        *_data_notes(corpus, described, matrix[usable]),
        *_fit_notes(corpus, search, laws, level),
    ]
    counts = np.array([np.bincount(corpus.symbols[search.positions(law)], None, len(corpus.alphabet)) for law in laws])
    tree = TreeModel(
        corpus.alphabet,
        tuple(_spelt(law, corpus) for law in laws),
        laws_of(counts),
        counts,
        name=corpus.name,
        symbol_names=corpus.symbol_names,
        score=search.bic(laws),
        length=len(corpus),
        depth=search.depth,
        settings=settings,
        warnings=tuple(warnings),
    )
    tested = [search.covariate_p_values(law, wary=True) for law in laws]
    effects = tuple(
        Effects(search.fit(law), law.lags, {names[index]: p for index, p in p_values.items()})
        for law, p_values in zip(laws, tested, strict=True)
    )
    return CovariateModel(tree, described, effects)


def _names(covariates: object) -> list[str]:
    names = [covariates] if isinstance(covariates, str) else covariates if isinstance(covariates, Iterable) else ()
    if not (found := list(dict.fromkeys(names))) or not all(isinstance(name, str) for name in found):
        raise InputError('Name at least one covariate, as in fit_covariates(corpus, ["speaker"]).')
    return found


def _levels(significance: float | None, choose: str | None) -> Sequence[float]:
    if choose is None:
        return [LEVELS[0] if significance is None else real_number("significance", significance, 0, 1)]
    one_of("way to choose a tree with covariates", choose, ["bic"])
    if significance is not None:
        raise InputError("BIC chooses the significance level. Give a level, or have it chosen, but not both.")
    return LEVELS


def _best(search: Search, levels: Sequence[float], progress: Progress | None) -> tuple[float, list[Law]]:
    finished = 0

    def done(positions: int) -> None:
        nonlocal finished
        finished += positions
        if progress is not None:
            progress(min(finished / len(search.symbols) / len(levels), 1))

    scores = {level: search.bic(search.prune(level, done)) for level in levels}
    level = max(scores, key=scores.__getitem__)
    return level, search.prune(level)


def _spelt(law: Law, corpus: Corpus) -> tuple[str, ...]:
    return tuple(corpus.alphabet[code] for code in law.context)


def _data_notes(corpus: Corpus, covariates: Sequence[Covariate], known: Floats) -> list[str]:
    notes = []
    if missing := len(corpus) - len(known):
        notes.append(f"A covariate is missing at {plural(missing, 'symbol')}. No context reaches back over those.")
    spreads = known.std(axis=0)
    kept = set(independent_columns((known - known.mean(axis=0)) / np.where(spreads > 0, spreads, 1)).tolist())
    columns = [column for covariate in covariates for column in covariate.columns]
    if aliased := [repr(column) for index, column in enumerate(columns) if index not in kept]:
        notes.append(
            f"The other covariates determine {listing(aliased)}, so their effects cannot be told apart. "
            "The earlier ones get the credit."
        )
    return notes


def _fit_notes(corpus: Corpus, search: Search, laws: Sequence[Law], level: float) -> list[str]:
    notes, spelling = [], Spelling(corpus.alphabet)
    if not search.root.children and search.depth:
        notes.append(
            f"No effect could be tested: that takes two symbols that each occur {search.needed(1):,.0f} times. "
            "Add data, pool rare symbols, or use fewer covariates."
        )
    if (by_chance := level * len(search.tested)) >= 2:
        notes.append(
            f"{len(search.tested):,} lags were tested at the level {level:g}, so about {by_chance:.0f} passed by "
            "chance, and each keeps a branch. Let BIC choose the level (--choose bic)."
        )
    if separated := [spelling.context(_spelt(law, corpus)) for law in laws if search.fit(law).separated]:
        notes.append(
            f"After {listing(separated)}, some values of the covariates all but rule a symbol out (separation). "
            "Read the probabilities there, and not the coefficients, whose size is arbitrary."
        )
    return notes
