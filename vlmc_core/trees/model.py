"""One context tree with its laws. Every other kind of model predicts and simulates through one of these."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from importlib import import_module
from typing import TYPE_CHECKING, Any, cast

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.corpus.alphabet import START, Context, stored_names
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice, match_notices, notice_fields, stored_notices, with_notices
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.result import Result
from vlmc_core.trees.automaton import (
    Automaton,
    Codes,
    build_automaton,
    entropies_bits,
    simulate_codes,
    stationary_nodes,
)
from vlmc_core.trees.diagram import law_frame, tree_diagram
from vlmc_core.trees.divergence import divergence_rate_bits
from vlmc_core.trees.document_scores import DocumentScores, score_documents
from vlmc_core.trees.fields import FORMAT, Columns, get, get_count, get_texts
from vlmc_core.trees.findings import level_words, one_law, reach_of, tree_findings, weighting_effect
from vlmc_core.trees.missing import FilledGaps, fill_gaps
from vlmc_core.trees.new_text import read_past
from vlmc_core.trees.nodes import Nodes, build_nodes, longest_suffix, with_all_occurrences
from vlmc_core.trees.protocol import Model, ModelSet
from vlmc_core.trees.scoring import as_one_corpus, surprisal_bits
from vlmc_core.wording import plural, quoted

if TYPE_CHECKING:
    import pandas as pd

Law = Iterable[float] | Mapping[str, float]


@dataclass(frozen=True, eq=False, repr=False)
class TreeModel(Result):
    """A context tree, from `fit_tree` or `TreeModel.from_laws`.

    After any past, the next symbol has the probabilities of the longest context that the past ends with.

    Attributes
    ----------
    alphabet : tuple of str
        The symbols.
    contexts : tuple
        Each is a tuple of symbols, oldest first. One may be the ending of another.
    probabilities : ndarray
        A row for each context, and a column for each next symbol.
    counts : ndarray or None
        The counts behind them. A model that was written by hand has none.
    score : float or None
        What the method maximised, such as the penalised log-likelihood.
    settings : dict
        The method, the penalty and the other settings of the fit.

    Examples
    --------
    >>> tree = vlmc.fit_tree(vlmc.Corpus.from_sequences(["aab" * 50]), depth=3)
    >>> tree.predict("baa")
    {'a': 0.0, 'b': 1.0}
    """

    alphabet: tuple[str, ...]
    contexts: tuple[Context, ...]  # oldest symbol first
    probabilities: Floats  # (n_contexts, n_symbols)
    counts: NDArray[np.int64] | None = None  # (n_contexts, n_symbols); a hand-written model has none
    name: str = "model"
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    score: float | None = None  # nats; higher is better
    length: int | None = None  # of the corpus that was fitted
    depth: int | None = None  # the bound of the fit
    settings: Mapping[str, Any] = field(default_factory=dict)  # "method", "penalty", "start" and so on
    warnings: tuple[str, ...] = ()
    # (n_contexts,) the occurrences behind each law, where synonyms or other corpora add theirs to the context's own
    law_totals: NDArray[np.int64] | None = None
    weighted_counts: Floats | None = None  # (n_contexts, n_symbols) behind the laws, if documents had weights
    _notices: tuple[Notice, ...] = field(default=(), kw_only=True)  # set them with `with_notices`

    def __post_init__(self) -> None:
        freeze_arrays(self)
        match_notices(self)

    @property
    def notices(self) -> tuple[Notice, ...]:
        return self._notices

    @classmethod
    def from_laws(cls, alphabet: Iterable[str], laws: Mapping[Any, Law], *, name: str = "model") -> TreeModel:
        """Write a model by hand.

        Parameters
        ----------
        alphabet : str or list of str
            The symbols.
        laws : dict
            For each context, the probabilities of the next symbol: a list in the alphabet's order, or a dict. A context
            is a tuple of symbols, or a string of one-character symbols.
        name : str, default "model"
            The model's name in sentences and figures.

        Returns
        -------
        TreeModel
            The model.

        Examples
        --------
        >>> vlmc.TreeModel.from_laws("ab", {"a": [0, 1], "b": [1, 0]}).simulate(4, prefix="a", seed=1)
        ['b', 'a', 'b', 'a']
        """
        symbols = list(alphabet)
        rows = [
            {
                "context": list(context) if isinstance(context, Iterable) else [context],
                "probabilities": _row(law, symbols),
            }
            for context, law in laws.items()
        ]
        return cls.from_dict({"alphabet": symbols, "contexts": rows, "name": name})

    @classmethod
    def from_dict(cls, record: object) -> TreeModel:
        columns = Columns(record)
        items = columns.records(record, "contexts")
        laws: dict[Context, Floats] = {}
        for place, item in items:
            context = columns.context(item, place)
            if context in laws:
                raise InputError(f"{place} repeats the context {list(context)}. Keep only one of the two.")
            laws[context] = columns.probabilities(item.get("probabilities"), place)
        counted = any(item.get("counts") is not None for _, item in items)
        shared = counted and any(item.get("law_total") is not None for _, item in items)
        weighted = counted and any(item.get("weighted_counts") is not None for _, item in items)
        sums = [columns.weighted_counts(item.get("weighted_counts"), place) for place, item in items if weighted]
        model = cls(
            alphabet=columns.alphabet,
            contexts=tuple(laws),
            probabilities=np.array(list(laws.values())),
            counts=np.array([columns.counts(item.get("counts"), place) for place, item in items]) if counted else None,
            name=get(record, "name", str, "model"),
            symbol_names=get_texts(record, "symbol_names"),
            score=get(record, "score", float, None),
            length=get(record, "length", int, None),
            depth=get(record, "depth", int, None),
            settings=get(record, "settings", dict, {}),
            law_totals=np.array([get_count(item, "law_total", place) for place, item in items]) if shared else None,
            weighted_counts=np.array(sums) if weighted else None,
        )
        return with_notices(model, stored_notices(record))

    def to_dict(self) -> dict[str, Any]:
        counts = [None] * len(self.contexts) if self.counts is None else self.counts.tolist()
        totals: list[dict[str, Any]] = [{}] * len(counts)
        if self.law_totals is not None:
            totals = [{"law_total": total} for total in self.law_totals.tolist()]
        if self.weighted_counts is not None:
            totals = [{"weighted_counts": row} for row in self.weighted_counts.tolist()]
        rows = zip(self.contexts, counts, self.probabilities.tolist(), totals, strict=True)
        return {
            "format": FORMAT,
            "kind": "tree",
            "name": self.name,
            "alphabet": list(self.alphabet),
            "symbol_names": stored_names(self.symbol_names),
            "length": self.length,
            "depth": self.depth,
            "score": self.score,
            "settings": dict(self.settings),
            **notice_fields(self.notices),
            "contexts": [
                {"context": list(context), "counts": row, "probabilities": law, **total}
                for context, row, law, total in rows
            ],
        }

    def to_frame(self) -> pd.DataFrame:
        about = None if self.weighted_counts is None else {"weighted count": self.weighted_counts.sum(axis=1).tolist()}
        return law_frame(self.alphabet, self.symbol_names, self.contexts, self.probabilities, self.counts, about)

    def summary(self) -> str:
        return " ".join(self.sentences)

    @cached_property
    def sentences(self) -> tuple[str, ...]:
        """Of the summary: the tree's size and reach, and then any finding."""
        weights = [weighting_effect(self)] if self.weighting and np.any(self.counts) else []
        return self.outline(), *map(str, tree_findings(self, limit=1)), *weights

    def outline(self) -> str:
        """The tree's size and reach, in a sentence."""
        if self.contexts == ((),):
            return one_law(self.title, self.depth)
        subject, noun = level_words(self.encoder)
        size = plural(len(self.contexts), "context") + f" in its {subject}" * bool(subject)
        return f"{self.title} has {size}: {reach_of(self.contexts, noun)}."

    @property
    def weighting(self) -> str:
        """Such as "weighted by “w”". It is empty if the documents had no weights."""
        if self.weighted_counts is None:
            return ""
        return f"weighted by {quoted(str(self.settings['weight']))}" if "weight" in self.settings else "weighted"

    @property
    def title(self) -> str:
        """The name, which also says whether the model is weighted."""
        return f"{self.name} ({self.weighting})" if self.weighting and "weighted" not in self.name else self.name

    def diagram(self) -> TreeDiagram:
        return tree_diagram(self)

    def to_report(self) -> Any:
        return import_module("vlmc_core.single.report").tree_report(self)  # by name, as that module builds on this one

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    @property
    def encoder(self) -> Mapping[str, Any]:
        recorded = self.settings.get("encoder")
        return recorded if isinstance(recorded, Mapping) else {}

    @cached_property
    def knows_starts(self) -> bool:
        """Whether a document's start is part of the past. Otherwise its first symbols have a past that is too short."""
        return self.settings.get("start") == "pad" or any(context[:1] == (START,) for context in self.contexts)

    @property
    def counts_overlap(self) -> bool:
        """Whether a context counts all its occurrences, and not only those that longer contexts leave to it."""
        return self.settings.get("method") == "group"

    def read(self, past: Iterable[str]) -> Context:
        """A past as this model's symbols. A string is symbols as they are shown, or else text for the encoder."""
        return read_past(past, self.alphabet, self.encoder)

    def context_of(self, past: Iterable[str]) -> Context:
        """The longest suffix of `past` in the tree: the node whose law applies."""
        return longest_suffix(self.read(past), self.nodes.index)

    def runs_out(self, past: Iterable[str]) -> bool:
        """Whether nothing is known of what came before `context_of(past)`."""
        symbols = self.read(past)
        before = symbols[: len(symbols) - len(self.context_of(symbols))]
        return not before or not (before[-1] in self._codes and (before[-1] != START or self.knows_starts))

    def predict(self, past: Iterable[str] = ()) -> dict[str, float]:
        """Give the probabilities of the next symbol, without smoothing.

        A past that is too short to reach a leaf takes the probabilities of all its occurrences.

        Parameters
        ----------
        past : str or list of str, optional
            The symbols so far, oldest first. A string holds symbols, or else text for the model's encoder.

        Returns
        -------
        dict
            The probability of each symbol.
        """
        symbols = self.read(past)
        nodes = self.whole_nodes if self.runs_out(symbols) else self.nodes
        law = nodes.probabilities[nodes.index[self.context_of(symbols)]]
        return dict(zip(self.alphabet, law.tolist(), strict=True))

    def score_corpus(self, corpus: Corpus) -> DocumentScores:
        """Measure how well the model predicts documents. The probabilities are smoothed, so that none is 0.

        Parameters
        ----------
        corpus : Corpus
            The documents.

        Returns
        -------
        Result
            The bits per symbol of each document, and `bits_per_symbol` for the whole. Fewer bits are better.
        """
        return score_documents(self, as_one_corpus(corpus), self.notices, as_written=self.counts is None)

    def surprisal_bits(self, corpus: Corpus) -> Floats:
        """What each symbol of the corpus costs, in order."""
        return surprisal_bits(self, as_one_corpus(corpus))

    def fill_gaps(
        self, sequences: Iterable[Any] | Corpus, *, ends: bool | None = None, progress: Progress | None = None
    ) -> FilledGaps:
        """Find the likeliest symbols for gaps, given what precedes and what follows them.

        Parameters
        ----------
        sequences : Corpus, list or str
            A corpus that was read from a table with missing cells, a list of symbols with None for a gap, or several
            such lists. Text has a sequence on each line and `*` for a gap, and is otherwise read as `predict` reads it.
        ends : bool, optional
            Whether to fill the empty cells at the end of a table's row, where a sequence may simply have ended. By
            default they are filled if most rows reach the last column.
        progress : callable, optional
            Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

        Returns
        -------
        Result
            It has the filled `sequences`, and each gap's probabilities. For a corpus, `to_table()` gives its table
            back.

        Examples
        --------
        >>> vlmc.TreeModel.from_laws("ab", {"a": [0.1, 0.9], "b": [0.9, 0.1]}).fill_gaps("*ab*").sequences
        (('b', 'a', 'b', 'a'),)
        """
        return fill_gaps(self, sequences, ends, progress)

    def stationary_law(self) -> dict[str, float]:
        """Work out how often each symbol occurs in the long run.

        Returns
        -------
        dict
            Each symbol's share.
        """
        return dict(zip(self.alphabet, (self._time_shares @ self.nodes.probabilities).tolist(), strict=True))

    def stationary_contexts(self) -> dict[Context, float]:
        """The share of an endless run for which each context, or each node that a past falls back to, gives the law."""
        shares = zip(self.nodes.contexts, self._time_shares.tolist(), strict=True)
        return dict.fromkeys(self.contexts, 0.0) | {context: share for context, share in shares if share > 0}

    def entropy_rate_bits(self) -> float:
        """Work out how unpredictable the next symbol is in the long run.

        Returns
        -------
        float
            The entropy rate, in bits per symbol.
        """
        return float(self._time_shares @ entropies_bits(self.nodes.probabilities))

    def divergence_rate_bits(self, other: TreeModel | ModelSet, *, smoothed: bool = False) -> float:
        """Work out the Kullback–Leibler rate: the bits per symbol lost by predicting this model's output with another.

        It is the sum over pasts s of π(s) Σ P(a | s) log₂(P(a | s) / Q(a | s)), where P and its stationary
        distribution π are this model's. Galves, Garivier and Gassiat use it in their Section 5, in nats.

        Parameters
        ----------
        other : TreeModel or MinimalModel
            The model Q: a tree or a minimal model. Of a joint or group model, give `model(name)`.
        smoothed : bool, default False
            Whether Q has the smoothed probabilities that scoring uses. Without that, the rate is infinite if Q never
            saw something that this model can produce.

        Returns
        -------
        float
            Bits per symbol, solved exactly. Multiply by ln 2 for nats. Swapping the two models gives another number.

        Examples
        --------
        >>> always, coin = (vlmc.TreeModel.from_laws("ab", {"": law}) for law in ([1, 0], [0.5, 0.5]))
        >>> always.divergence_rate_bits(coin), coin.divergence_rate_bits(always)
        (1.0, inf)
        """
        tree = other.model() if isinstance(other, ModelSet) and isinstance(other, Model) else other
        if not isinstance(tree, TreeModel):
            raise InputError("The rate needs two trees. Give a tree, a minimal model, or `model(name)` of several.")
        return divergence_rate_bits(self, tree, smoothed=smoothed)

    def simulate(self, length: int, seed: Seed = None, *, prefix: Iterable[str] = ()) -> list[str]:
        """Draw symbols from the model.

        Parameters
        ----------
        length : int
            How many symbols to draw.
        seed : int, optional
            The seed of the random numbers. Without one, each call gives another result.
        prefix : list of str, optional
            The symbols to continue from. Without them, the first 1,000 steps are drawn and discarded.

        Returns
        -------
        list of str
            The new symbols.
        """
        codes = simulate_codes(self, length, generator(seed), prefix=self.encode(prefix))
        return np.array(self.alphabet, dtype=object)[codes].tolist()

    def encode(self, symbols: Iterable[str]) -> Codes:
        """Symbols as indices into the alphabet."""
        try:
            return tuple(self._codes[symbol] for symbol in self.read(symbols))
        except KeyError as error:
            raise InputError(f"{error} is not in the alphabet of {self.name}. Correct it, or leave it out.") from None

    @cached_property
    def _time_shares(self) -> Floats:
        return stationary_nodes(self)

    @cached_property
    def _codes(self) -> dict[str, int]:
        return {symbol: code for code, symbol in enumerate((*self.alphabet, START))}

    @cached_property
    def nodes(self) -> Nodes:
        nodes = build_nodes(self.contexts, self.probabilities, self.counts)
        return nodes if self.weighted_counts is None else replace(self.by_weights.nodes, counts=nodes.counts)

    @cached_property
    def by_weights(self) -> TreeModel:
        """A weighted tree whose counts are the weighted ones, so that its inner nodes pool those."""
        return replace(self, counts=cast(Any, self.weighted_counts), weighted_counts=None)

    @cached_property
    def whole_nodes(self) -> Nodes:
        """The same nodes, each with the law of all its occurrences. It is `nodes` unless some law is a leftover."""
        whole = self.nodes if self.counts_overlap else with_all_occurrences(self.nodes, self.contexts)
        if self.weighted_counts is None or whole is self.nodes:
            return whole
        return replace(self.by_weights.whole_nodes, counts=whole.counts)

    @cached_property
    def automaton(self) -> Automaton:
        nodes = [tuple(map(self._codes.__getitem__, node)) for node in self.nodes.contexts]
        return build_automaton(nodes, len(self.alphabet))


def _row(law: Law, alphabet: list[str]) -> list[float]:
    if not isinstance(law, Mapping):
        return list(map(float, law))
    by_symbol = {str(symbol): chance for symbol, chance in law.items()}
    if strangers := by_symbol.keys() - set(map(str, alphabet)):
        raise InputError(
            f"A probability is given for {min(strangers)!r}, which is not in the alphabet. Add that symbol, or leave "
            "it out."
        )
    return [float(by_symbol.get(str(symbol), 0)) for symbol in alphabet]
