"""Estimators for scikit-learn, which the extra `sklearn` installs. They take texts, as its own vectorizers do."""

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.sparse import csr_array

from vlmc_core.arrays import Floats, Integers
from vlmc_core.attribution.result import classify
from vlmc_core.attribution.verdicts import Verdicts
from vlmc_core.corpus.alphabet import Spelling, code_type
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.transitions import TransitionCounts, transition_counts
from vlmc_core.design.design import DOCUMENT
from vlmc_core.encoding.alignment import style_defaults
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.errors import InputError, NoSymbols, of_kind
from vlmc_core.notices import Notice
from vlmc_core.reading.read import read_texts

try:
    from sklearn.base import BaseEstimator, ClassifierMixin, TransformerMixin
    from sklearn.utils.multiclass import check_classification_targets
    from sklearn.utils.validation import check_consistent_length, check_is_fitted, column_or_1d
except ModuleNotFoundError as error:
    raise ModuleNotFoundError(
        "This needs scikit-learn. Install it: pip install scikit-learn", name="sklearn"
    ) from error

__all__ = ["AttributionClassifier", "TransitionVectorizer"]

_GROUP = "group"  # the field that holds `groups`


class _OfTexts(BaseEstimator):
    level: str
    options: Mapping[str, Any] | None

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.string, tags.input_tags.two_d_array = True, False
        return tags

    def _learn_encoding(self, texts: Iterable[Any], metadata: Any = None) -> Corpus:
        """The language and the list of words come from the training texts alone."""
        options = of_kind({} if self.options is None else self.options, dict, 'Write the options as in {"top": 100}.')
        given = {**options, "as": self.level}
        corpus = _corpus(texts, style_defaults(given) | given, metadata)
        self.encoder_ = encoder_for(corpus.encoder, corpus.alphabet) or given
        return corpus


class TransitionVectorizer(TransformerMixin, _OfTexts):
    """Turn texts into the rates of their commonest transitions. A transition is a context and a next symbol.

    A rate is the transition's share of all those of the same length in the text. At depth 0 on words, the rates are the
    relative word frequencies of stylometry.

    Parameters
    ----------
    level : str, default "words"
        What counts as a symbol. "words" keeps the 300 commonest words. With "symbols", a text is a list of symbols.
    depth : int, default 1
        The length of the longest context. Every length from 0 is counted.
    commonest : int or None, default 1000
        How many transitions to keep. None keeps all that occur in the training texts.
    options : dict, optional
        The level's options, such as `{"top": 100}` or `{"language": "pt"}`.

    Attributes
    ----------
    transitions_ : list of tuple
        Each column's context and next symbol.
    encoder_ : dict
        The level and its options, as they were settled in training.

    Examples
    --------
    >>> from vlmc_core.sklearn import TransitionVectorizer
    >>> rates = TransitionVectorizer(level="letters").fit(["abab", "aab"])
    >>> rates.get_feature_names_out().tolist()
    ['a', 'b', 'a → a', 'a → b', 'b → a']
    >>> rates.transform(["aaaab"]).toarray().tolist()
    [[0.8, 0.2, 0.75, 0.25, 0.0]]
    """

    def __init__(
        self,
        level: str = "words",
        *,
        depth: int = 1,
        commonest: int | None = 1000,
        options: Mapping[str, Any] | None = None,
    ) -> None:
        self.level, self.depth, self.commonest, self.options = level, depth, commonest, options

    def fit(self, X: Iterable[Any], y: object = None) -> Self:
        """Choose the symbols and the transitions.

        Parameters
        ----------
        X : list of str
            The training texts.
        y : object, optional
            Ignored.

        Returns
        -------
        TransitionVectorizer
            The same object, fitted.
        """
        corpus = self._learn_encoding(X)
        _warn_of(corpus.notices)
        self._alphabet, self._depth = corpus.alphabet, self.depth
        table = self._count(corpus, self.commonest)
        self._codes, self.transitions_ = table.codes, table.transitions
        return self

    def transform(self, X: Iterable[Any]) -> csr_array:
        """Measure the rates in each text.

        Parameters
        ----------
        X : list of str
            The texts.

        Returns
        -------
        scipy.sparse.csr_array
            A row for each text, and a column for each transition. A text without symbols gives zeros.
        """
        check_is_fitted(self)
        texts = _listed(X)
        shape = (len(texts), len(self._codes))
        try:
            table = self._count(_corpus(texts, self.encoder_), None)
        except NoSymbols:
            return csr_array(shape)
        cells = table.counts.tocoo()
        row_and_depth = cells.row.astype(np.int64) * (self._depth + 1) + table.depths[cells.col]
        rates = cells.data / np.bincount(row_and_depth, cells.data)[row_and_depth]
        kept = np.isin(table.codes, self._codes)[cells.col]
        places = cells.row[kept], np.searchsorted(self._codes, table.codes[cells.col[kept]])
        return csr_array((rates[kept], tuple(each.astype(np.int32) for each in places)), shape)  # as liblinear needs

    def get_feature_names_out(self, input_features: object = None) -> NDArray[np.object_]:
        """Name the columns.

        Parameters
        ----------
        input_features : object, optional
            Ignored.

        Returns
        -------
        ndarray of str
            A name such as "of → the" for each column.
        """
        check_is_fitted(self)
        spell = Spelling(self._alphabet, {}).context
        return np.array([f"{spell(past)} → {symbol}" if past else symbol for past, symbol in self.transitions_], object)

    def _count(self, corpus: Corpus, commonest: int | None) -> TransitionCounts:
        """On the training alphabet and one more symbol for all new ones, so that a transition keeps its code."""
        code = {symbol: index for index, symbol in enumerate(self._alphabet)}
        new = code.get(OTHER, len(code))
        codes: Integers = np.array([code.get(symbol, new) for symbol in corpus.alphabet], code_type(len(code) + 1))
        corpus = replace(corpus, alphabet=(*self._alphabet, ""), symbols=codes[corpus.symbols])
        return transition_counts(corpus, self._depth, commonest=commonest)


class AttributionClassifier(ClassifierMixin, _OfTexts):
    """Attribute texts to authors, by the likelihood ratios of `classify`.

    `predict` always names a candidate, as scikit-learn requires. For a disputed text use `answers`, which can also say
    "cannot tell" or "probably someone else".

    Parameters
    ----------
    level : str, default "words"
        What counts as a symbol. "words" keeps the 300 commonest words. With "symbols", a text is a list of symbols.
    depth : int, optional
        The length of the longest context. By default it is lower for a larger alphabet.
    options : dict, optional
        The level's options, such as `{"top": 100}` or `{"language": "pt"}`.
    random_state : int, default 0
        The `seed` of `classify`, under scikit-learn's name for it.

    Attributes
    ----------
    classes_ : ndarray
        The candidates.
    result_ : Classification
        What `classify` gave for the training texts, with its notices.

    Examples
    --------
    >>> from vlmc_core.sklearn import AttributionClassifier
    >>> known = vlmc.load_example("two-sources").to_frame()
    >>> model = AttributionClassifier(level="symbols").fit(known["sequence"][1:], known["group"][1:])
    >>> model.predict(known["sequence"][:1]).tolist(), model.answers(known["sequence"][:1]).tolist()
    (['X'], ['cannot tell'])
    """

    def __init__(
        self,
        level: str = "words",
        *,
        depth: int | None = None,
        options: Mapping[str, Any] | None = None,
        random_state: int | None = 0,
    ) -> None:
        self.level, self.depth, self.options, self.random_state = level, depth, options, random_state

    def fit(self, X: Iterable[Any], y: ArrayLike, groups: ArrayLike | None = None) -> Self:
        """Learn the candidates' styles, and calibrate the ratios by cross-validation.

        Parameters
        ----------
        X : list of str
            The known texts.
        y : array-like
            The author of each.
        groups : array-like, optional
            The work that each text comes from. Give it if texts are pieces of longer works, or the ratios are too
            confident.

        Returns
        -------
        AttributionClassifier
            The same object, fitted.
        """
        texts, authors = _listed(X), column_or_1d(y, warn=True)
        check_consistent_length(texts, authors, groups)
        check_classification_targets(authors)
        classes, author = np.unique(authors, return_inverse=True)
        corpus = self._learn_encoding(
            texts, None if groups is None else [{_GROUP: each} for each in np.asarray(groups)]
        )
        candidates = [corpus.select(author == index, name=str(name)) for index, name in enumerate(classes)]
        unit = DOCUMENT if groups is None else _GROUP
        self.result_ = classify(candidates, unit=unit, depth=self.depth, seed=self.random_state)
        self.classes_ = classes
        _warn_of(self.result_.notices)
        return self

    def predict(self, X: Iterable[Any]) -> NDArray[Any]:
        """Choose the candidate with the highest ratio, however weak the evidence is.

        Parameters
        ----------
        X : list of str
            The texts.

        Returns
        -------
        ndarray
            One of `classes_` for each text.
        """
        best = self._verdicts(X).log10_ratios.argmax(axis=1)
        return self.classes_[best]

    def decision_function(self, X: Iterable[Any]) -> Floats:
        """Give the likelihood ratios, as logarithms to base 10.

        Parameters
        ----------
        X : list of str
            The texts.

        Returns
        -------
        ndarray
            A row for each text, and a column for each candidate. For two candidates it has one number for each text:
            the second one's logarithm, less the first one's.
        """
        ratios = self._verdicts(X).log10_ratios
        return ratios[:, 1] - ratios[:, 0] if len(self.classes_) == 2 else ratios.copy()

    def answers(self, X: Iterable[Any]) -> NDArray[np.object_]:
        """Name a candidate only where the evidence is strong enough.

        Parameters
        ----------
        X : list of str
            The texts.

        Returns
        -------
        ndarray of str
            For each text, a candidate's name, "probably someone else" or "cannot tell".
        """
        return np.array(self._verdicts(X).answers, object)

    def _verdicts(self, texts: Iterable[Any]) -> Verdicts:
        check_is_fitted(self)
        corpus = _corpus(texts, self.encoder_)
        if len(empty := np.flatnonzero(np.diff(corpus.offsets) == 0)):
            raise InputError(f"Text {empty[0] + 1:,} has no symbols, so it cannot be attributed. Leave it out.")
        verdicts = self.result_.assign(corpus)
        _warn_of(verdicts.notices)
        return verdicts


def _listed(texts: Iterable[Any]) -> list[Any]:
    if isinstance(texts, str | bytes) or not isinstance(texts, Iterable) or getattr(texts, "ndim", 1) != 1:
        raise InputError('Give a list or a single column of texts, such as frame["text"].')
    return list(texts)


def _corpus(texts: Iterable[Any], settings: Mapping[str, Any], metadata: Any = None) -> Corpus:
    if encoder_of(settings).ready_made:
        return Corpus.from_sequences(_listed(texts), name="text", metadata=metadata)
    return read_texts(_listed(texts), name="text", encoder=settings, metadata=metadata, quiet=True)


def _warn_of(notices: Iterable[Notice]) -> None:
    """An estimator has no other way to say what could change the conclusion."""
    for notice in notices:
        if notice.severity == "serious":
            warnings.warn(notice.text, stacklevel=3)
