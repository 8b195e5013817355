"""Fitting a context tree with covariates: growing it, pruning it by tests, and the notices about the fit."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, laws_of
from vlmc_core.checks.copies import find_copies
from vlmc_core.checks.study import UNIT_FOUND, study_of
from vlmc_core.corpus.alphabet import Spelling, context_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.covariates.across_units import LEVEL, Codes, Judged, judge
from vlmc_core.covariates.model import CovariateModel, Effects
from vlmc_core.covariates.regression import Regression, independent_columns, regress, score_statistic
from vlmc_core.covariates.sources import (
    Covariate,
    Values,
    describe,
    is_constant_in_documents,
    joined,
    lagged,
    owners,
    reach,
    values_for,
)
from vlmc_core.design.design import Unit
from vlmc_core.encoding.options import recorded_encoder
from vlmc_core.errors import InputError, one_of, real_number, whole_number
from vlmc_core.former_calls import renamed
from vlmc_core.notices import Notice, serious_notices, with_notices
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.result import with_corpora
from vlmc_core.trees.fields import encoder_setting
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import listing, plural, quoted

# Growing the largest tree that the data can bear, and pruning it by likelihood-ratio tests from the leaves up.

MAX_PARAMETERS = 2_000  # at one context


@dataclass(eq=False)
class Branch:
    """The positions that follow one past. `rest` has those of the children too rare to stand alone."""

    context: Codes
    positions: Integers
    children: list[Branch] = field(default_factory=list)
    rest: Branch | None = None


class Law(NamedTuple):
    """One regression for the positions of these branches."""

    context: Codes
    branches: tuple[Branch, ...]
    lags: int
    without: tuple[int, ...] = ()  # the covariates that were dropped


class Search:
    """Remembers its regressions, so that pruning at another level costs little."""

    def __init__(
        self, symbols: Integers, reach: Integers, matrix: Floats, owners: Integers, *, depth: int, min_size: float
    ) -> None:
        self.symbols, self.reach, self.matrix, self.owners, self.min_size = symbols, reach, matrix, owners, min_size
        self.free = max(len(np.unique(symbols)) - 1, 1)
        self.depth = min(depth, (MAX_PARAMETERS // self.free - 1) // matrix.shape[1])
        self.tested: set[tuple[Codes, int]] = set()  # the contexts and lags of the last pruning
        self.left_out: set[int] = set()  # covariates
        self._fits: dict[tuple[object, ...], Regression] = {}
        self.root = self._grow((), np.arange(len(symbols)))

    def needed(self, lags: int) -> float:
        return self.min_size * self.free * (1 + self.matrix.shape[1] * lags)

    def _grow(self, context: Codes, positions: Integers) -> Branch:
        branch, depth = Branch(context, positions), len(context) + 1
        if depth > self.depth or len(positions) < 2 * self.needed(depth):
            return branch
        known = positions[self.reach[positions] >= depth]
        older = self.symbols[known - depth]
        frequent = np.bincount(older) >= self.needed(depth)
        rare = known[~frequent[older]]
        if frequent.sum() + (len(rare) >= self.needed(depth)) >= 2:
            branch.children = [self._grow((int(s), *context), known[older == s]) for s in np.flatnonzero(frequent)]
            branch.rest = Branch(context, rare) if len(rare) else None
        return branch

    def occurrences(self) -> list[tuple[Codes, Integers]]:
        """Of each context of the full tree but the root, the commonest first."""
        branches = list(self.root.children)
        for branch in branches:
            branches += branch.children
        return sorted(((each.context, each.positions) for each in branches), key=lambda pair: -len(pair[1]))

    def leave_out(self, covariates: Iterable[int]) -> None:
        self.left_out.update(covariates)
        self.matrix = np.where(np.isin(self.owners, list(self.left_out)), 0.0, self.matrix)
        self._fits.clear()

    def positions(self, law: Law) -> Integers:
        return np.concatenate([branch.positions for branch in law.branches])

    def _data(self, law: Law) -> tuple[Floats, Integers]:
        positions = self.positions(law)
        design = lagged(self.matrix, positions, law.lags)
        if law.without:
            design[:, np.tile(np.isin(self.owners, law.without), law.lags)] = 0
        return design, self.symbols[positions]

    def fit(self, law: Law) -> Regression:
        if law[1:] not in self._fits:
            self._fits[law[1:]] = regress(*self._data(law))
        return self._fits[law[1:]]

    def final_fit(self, law: Law, offsets: Floats | None) -> Regression:
        """For the covariates' own values, from which `offsets` were taken to give the matrix.

        The offsets enter as a term of their own (Mundlak, 1978), since leaving them out would flatten the slopes.
        """
        fit, positions = self.fit(law), self.positions(law)
        if offsets is None or not law.lags:
            return fit
        design, outcomes = self._data(law)
        levels = offsets[positions] * ~np.isin(self.owners, [*law.without, *self.left_out])
        if not (wider := regress(np.hstack([design, levels]), outcomes)).separated:
            fit = replace(fit, coefficients=wider.coefficients[:, : 1 + design.shape[1]])
        chances = fit.laws(design + np.tile(levels, law.lags))[np.arange(len(design)), fit.seen.searchsorted(outcomes)]
        return replace(fit, log_likelihood=float(np.log(np.maximum(chances, 1e-300)).sum()))

    def p_value(self, simple: Law, rich: Sequence[Law], *, wary: bool = False) -> float:
        """Of the likelihood-ratio test on the same positions or, if `wary`, of the score test where that says less.

        With few occurrences for each coefficient, the ratio alone gives small p-values too often.
        """
        from scipy.special import chdtrc

        null, fits = self.fit(simple), [self.fit(law) for law in rich]
        freedom = (len(null.seen) - 1) * (sum(fit.rank for fit in fits) - null.rank)
        gain = sum(fit.log_likelihood for fit in fits) - null.log_likelihood
        if wary and freedom > 0:
            gain = min(gain, score_statistic(*self._data(rich[0]), null) / 2)
        return float(chdtrc(freedom, max(2 * gain, 0))) if freedom > 0 else 1.0

    def prune(self, level: float, done: Callable[[int], None] = lambda _: None) -> list[Law]:
        """`done` hears how many positions each leaf of the full tree has."""
        self.tested.clear()
        laws, is_leaf = self._prune(self.root, level, done)
        return [self._sift(law, level) for law in ([self._shorten(laws[0], level)] if is_leaf else laws)]

    def _prune(self, branch: Branch, level: float, done: Callable[[int], None]) -> tuple[list[Law], bool]:
        """The laws under a branch, and whether it has become a leaf. A leaf has had only its oldest lag tested."""
        depth = len(branch.context)
        if not branch.children:
            done(len(branch.positions))
            return [self._as_leaf(branch, level)], True
        below = [self._prune(child, level, done) for child in branch.children]
        short = [laws[0] for laws, is_leaf in below if is_leaf and laws[0].lags <= depth]
        staying = [law for laws, is_leaf in below if not (is_leaf and laws[0].lags <= depth) for law in laws]
        rest = () if branch.rest is None else (branch.rest,)
        if rest and len(rest[0].positions) >= self.needed(depth + 1):
            short.append(Law(branch.context, rest, depth))
            rest = ()
        shared = Law(branch.context, tuple(law.branches[0] for law in short), depth)
        # As in mixvlmc, the shared law loses a needless oldest lag before it meets theirs.
        if len(short) >= 2 and self.p_value(self._without_oldest(shared, level) or shared, short) > level:
            if not staying:
                return [self._as_leaf(branch, level)], True
            short = [shared._replace(branches=shared.branches + rest)]
        elif rest:
            bearable = sum(len(rest[0].positions) >= self.needed(lags) for lags in range(1, depth + 1))
            short.append(Law(branch.context, rest, bearable))
        return [*staying, *(self._shorten(law, level) for law in short)], False

    def _as_leaf(self, branch: Branch, level: float) -> Law:
        law = Law(branch.context, (branch,), len(branch.context))
        return self._without_oldest(law, level) or law

    def _without_oldest(self, law: Law, level: float) -> Law | None:
        if not law.lags:
            return None
        self.tested.add((law.context, law.lags))
        shorter = law._replace(lags=law.lags - 1)
        return shorter if self.p_value(shorter, [law]) > level else None

    def _shorten(self, law: Law, level: float) -> Law:
        while shorter := self._without_oldest(law, level):
            law = shorter
        return law

    def _sift(self, law: Law, level: float) -> Law:
        """A lag is kept for all covariates at once. This drops, weakest first, those that add nothing to it."""
        while law.lags and len(p_values := self.covariate_p_values(law)) > 1:
            weakest = max(reversed(p_values), key=p_values.__getitem__)
            if p_values[weakest] <= level:
                break
            law = law._replace(without=tuple(sorted((*law.without, weakest))))
        return law

    def covariate_p_values(self, law: Law, *, wary: bool = False) -> dict[int, float]:
        """For each covariate in the law, the test of all its lags given the others."""
        present = [
            index for index in range(self.owners[-1] + 1) if law.lags and index not in {*law.without, *self.left_out}
        ]
        simpler = {index: law._replace(without=tuple(sorted((*law.without, index)))) for index in present}
        return {index: self.p_value(simple, [law], wary=wary) for index, simple in simpler.items()}

    def bic(self, laws: Sequence[Law]) -> float:
        """On all positions: those too near a start for any context count under their longest past's frequencies."""
        fits = [self.fit(law) for law in laws]
        penalty = sum(self.free * fit.rank for fit in fits) * np.log(len(self.symbols)) / 2
        inner = {law.context[cut:] for law in laws for cut in range(1, len(law.context) + 1)}
        return float(sum(fit.log_likelihood for fit in fits) + self._starts(self.root, inner) - penalty)

    def _starts(self, branch: Branch, inner: set[Codes]) -> float:
        if branch.context not in inner:
            return 0.0
        following = self.symbols[branch.positions]
        shares = np.bincount(following)[following[self.reach[branch.positions] == len(branch.context)]] / len(following)
        return float(np.log(shares).sum()) + sum(self._starts(child, inner) for child in branch.children)


LEVELS = (0.05, 0.01, *(10.0**-power for power in range(3, 13)))  # among which BIC chooses
DEEPEST = 100


def fit_covariates(
    corpus: Corpus | Sequence[Corpus],
    covariates: Iterable[str] | Mapping[str, Iterable[Any]],
    *,
    significance: float | None = None,
    criterion: str | None = None,
    min_size: float = 5,
    depth: int | None = None,
    unit: Unit = None,
    seed: Seed = 0,
    progress: Progress | None = None,
    choose: str | None = None,
) -> CovariateModel:
    """Fit a tree in which the next symbol also depends on recent values of covariates.

    Each context has a logistic regression, as in the paper of Zanin Zambom, Kim and Garcia. A context of length d looks
    at most d values back. A covariate stays only if its effect is also clear across the units. Copies of a document are
    left out.

    Parameters
    ----------
    corpus : Corpus
        The documents.
    covariates : list of str, dict or DataFrame
        The names of columns, tiers or fields of the corpus, or "duration" or "place" (in the line). A dict or a data
        frame gives a value for each symbol.
    significance : float, optional
        The level of the likelihood-ratio tests that keep contexts and lags. The default is 0.05.
    criterion : str, optional
        "bic" chooses that level from the data, which suits long corpora.
    min_size : float, default 5
        How many times a context must occur for each of its parameters.
    depth : int, optional
        The length of the longest context to consider. By default `min_size` limits it.
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    CovariateModel
        The tree and its regressions.

    Examples
    --------
    >>> import numpy as np
    >>> rng = np.random.default_rng(0)
    >>> pause = rng.random(2000)
    >>> texts = vlmc.Corpus.from_sequences([np.where(rng.random(2000) < np.roll(pause, 1), "b", "a")])
    >>> model = vlmc.fit_covariates(texts, {"pause": pause}, depth=1)
    >>> model.predict("a", {"pause": [0.9]})["b"] > 0.8
    True
    """
    corpus, choose = as_one_corpus(corpus), renamed(criterion, former=choose)
    given: Any = covariates if hasattr(covariates, "keys") else None
    names = _names(covariates)
    levels = _levels(significance, choose)
    values, whole = values_for(corpus, names, given), corpus
    (corpus,), design, checked = study_of(whole, unit)
    if len(corpus) < len(whole):
        values = _without_copies(whole, values)
    described = tuple(
        replace(describe(name, own), by_document=is_constant_in_documents(corpus, own))
        for name, own in zip(names, values, strict=True)
    )
    matrix = joined(described, values)
    if (len(corpus.alphabet) - 1) * (1 + matrix.shape[1]) > MAX_PARAMETERS:
        raise InputError(
            f"{len(corpus.alphabet):,} symbols and {plural(matrix.shape[1], 'column')} of covariates need more than "
            f"{MAX_PARAMETERS:,} coefficients at each context. Pool rare symbols, or use fewer covariates."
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
    judged = judge(corpus, design, described, matrix, search.occurrences(), generator(seed))
    described = judged.covariates
    if judged.offsets is not None:
        search.matrix = matrix - judged.offsets
    level, laws = _best_by_design(search, levels, judged, progress)
    laws.sort(key=lambda law: context_key(_spelt(law, corpus)))
    settings = {"method": "covariates", "significance": level, "min_size": min_size, "tests": len(search.tested)}
    settings |= {"choose": choose} if choose else {}
    settings |= encoder_setting(recorded_encoder([corpus.encoder]))
    notices = [
        *serious_notices([corpus]),
        *(each for each in checked if each.code != UNIT_FOUND),  # the summary names each test's units
        *judged.notices,
        *_left_out_notices([names[index] for index in sorted(search.left_out)]),
        *_data_notices(corpus, described, matrix[usable]),
        *_fit_notices(corpus, search, laws, level),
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
    )
    tested = [_p_values(search, law, judged) for law in laws]
    effects = tuple(
        Effects(search.final_fit(law, judged.offsets), law.lags, {names[index]: p for index, p in p_values.items()})
        for law, p_values in zip(laws, tested, strict=True)
    )
    return with_corpora(CovariateModel(with_notices(tree, notices), described, effects), [corpus])


def _without_copies(corpus: Corpus, values: Sequence[Values]) -> list[Values]:
    kept = np.ones(len(corpus.documents), np.bool_)
    kept[[document for same in find_copies([corpus]) for _, document in same[1:]]] = False
    return [own._replace(codes=own.codes[np.repeat(kept, np.diff(corpus.offsets))]) for own in values]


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


def _best_by_design(
    search: Search, levels: Sequence[float], judged: Judged, progress: Progress | None
) -> tuple[float, list[Law]]:
    """A covariate that was judged under the design is left out of every context, unless it is clear somewhere."""
    bound = max(LEVEL, *levels) / len(judged.covariates)
    tests = {index: each.test for index, each in enumerate(judged.covariates) if each.test is not None}
    search.leave_out(index for index, test in tests.items() if test.p_value is not None and test.p_value > bound)
    changing = {index for index in tests if not judged.covariates[index].by_document}
    while True:
        level, laws = _best(search, levels, progress)
        if not changing - search.left_out:
            return level, laws
        clear = {index for law in laws for index, p in _p_values(search, law, judged).items() if p <= bound}
        if not (doubtful := changing - clear - search.left_out):
            return level, laws
        search.leave_out(doubtful)
        progress = None


def _p_values(search: Search, law: Law, judged: Judged) -> dict[int, float]:
    """Under the design, a p-value allows for all the tests, and is never below that of the units."""
    found = search.covariate_p_values(law, wary=True)
    for index in found.keys() & judged.p_values.keys():
        tests = 1 if judged.covariates[index].by_document else len(search.tested)
        found[index] = max(min(found[index] * tests, 1.0), judged.p_values[index].get(law.context, 1.0))
    return found


def _spelt(law: Law, corpus: Corpus) -> tuple[str, ...]:
    return tuple(corpus.alphabet[code] for code in law.context)


def _left_out_notices(names: Sequence[str]) -> list[Notice]:
    text = (
        f"The model leaves out {listing(list(map(quoted, names)))}. Any effect could not be told from other "
        "differences between the documents."
    )
    return [Notice("covariate_left_out", text, "info")] * bool(names)


def _data_notices(corpus: Corpus, covariates: Sequence[Covariate], known: Floats) -> list[Notice]:
    notices = []
    if missing := len(corpus) - len(known):
        text = f"A covariate is missing at {plural(missing, 'symbol')}. No context reaches back over those."
        notices.append(Notice("missing_covariate", text))
    spreads = known.std(axis=0)
    kept = set(independent_columns((known - known.mean(axis=0)) / np.where(spreads > 0, spreads, 1)).tolist())
    columns = [column for covariate in covariates for column in covariate.columns]
    if aliased := [repr(column) for index, column in enumerate(columns) if index not in kept]:
        text = (
            f"The other covariates determine {listing(aliased)}, so their effects cannot be told apart. Any effect "
            "is assigned to the covariates that come first in the list."
        )
        notices.append(Notice("aliased_covariates", text))
    return notices


def _fit_notices(corpus: Corpus, search: Search, laws: Sequence[Law], level: float) -> list[Notice]:
    notices, spelling = [], Spelling(corpus.alphabet, corpus.symbol_names)
    if not search.root.children and search.depth:
        text = (
            f"No effect could be tested: that takes two symbols that each occur {search.needed(1):,.0f} times. "
            "Add data, pool rare symbols, or use fewer covariates."
        )
        notices.append(Notice("no_effect_tested", text))
    if (by_chance := level * len(search.tested)) >= 2 and len(search.left_out) <= search.owners[-1]:
        text = (
            f"{len(search.tested):,} lags were tested at the level {level:g}, so about {by_chance:.0f} passed by "
            "chance, and each keeps a branch. Let BIC choose the level (--choose bic)."
        )
        notices.append(Notice("effects_by_chance", text))
    if separated := [spelling.context(_spelt(law, corpus)) for law in laws if search.fit(law).separated]:
        text = (
            f"After {listing(separated)}, some values of the covariates almost rule out a symbol (separation). Read "
            "the probabilities there, and not the coefficients, whose size is arbitrary."
        )
        notices.append(Notice("separation", text))
    return notices
