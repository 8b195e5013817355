"""A joint context tree: which corpora share a law at each context."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from vlmc_core.arrays import Floats, laws_of, read_only
from vlmc_core.corpus.alphabet import Context, Spelling, stored_names
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.joint.figures import joint_diagram
from vlmc_core.limits import MAX_JOINT_CORPORA
from vlmc_core.notices import Notice, notice_fields, serious_notices, stored_notices, with_notices
from vlmc_core.replication import Seed
from vlmc_core.result import Result
from vlmc_core.trees.diagram import law_frame
from vlmc_core.trees.fields import FORMAT, Columns, corpus_index, encoder_setting, get, get_list, get_texts
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.scoring import BACKOFF
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report

METHODS = ("bic", "sparse")
STATUS_NAMES = {"shared": "shared", "specific": "specific", "only": "seen in one corpus"}


def _mask(corpora: Iterable[int]) -> int:
    return sum(1 << index for index in corpora)


def status_of(sharers: int, seen_by: int) -> str:
    """The status of a law, from the bit masks of the corpora that share it and of those that saw its context."""
    if seen_by.bit_count() == 1:
        return "only"
    return "shared" if sharers.bit_count() > 1 and sharers & seen_by == seen_by else "specific"


@dataclass(frozen=True, eq=False)
class JointLeaf:
    """One law at one context, and the corpora that share it."""

    context: Context
    corpora: tuple[int, ...]
    counts_by_corpus: NDArray[np.int64]  # (n_corpora, n_symbols): of every corpus, sharing or not

    def __post_init__(self) -> None:
        self.counts_by_corpus.setflags(write=False)

    @property
    def counts(self) -> NDArray[np.int64]:
        return self.counts_by_corpus[list(self.corpora)].sum(axis=0)

    @property
    def probabilities(self) -> Floats:
        return laws_of(self.counts)

    @cached_property
    def fate(self) -> str:
        """One of "shared" by all that saw the context, "specific" to some of them, or "only" seen in one.

        The last is no evidence of a different law.
        """
        return status_of(_mask(self.corpora), _mask(np.flatnonzero(self.counts_by_corpus.any(axis=1)).tolist()))


@dataclass(frozen=True, eq=False, repr=False)
class JointModel(Result):
    """The result of `fit_joint`: a tree whose contexts are shared by the corpora, or specific to some.

    Attributes
    ----------
    corpora : tuple of str
        The corpora's names.
    shared : tuple
        The contexts that have one distribution for all the corpora that use them.
    specific : tuple
        The contexts at which the corpora differ.
    score : float
        The penalised log-likelihood.

    Examples
    --------
    >>> pair = [vlmc.Corpus.from_sequences([text * 99], name=text) for text in ("aab", "abb")]
    >>> vlmc.fit_joint(pair, depth=1).model("aab").predict("b")
    {'a': 1.0, 'b': 0.0}
    """

    alphabet: tuple[str, ...]
    corpora: tuple[str, ...]  # names
    leaves: tuple[JointLeaf, ...]
    lengths: tuple[int, ...]
    score: float  # nats; higher is better
    depth: int
    penalty: float
    start: str = "drop"
    symbol_names: Mapping[str, str] = field(default_factory=dict)
    notices: tuple[Notice, ...] = ()
    complete: bool = False  # whether a split has a branch for every symbol, seen or not
    encoder: Mapping[str, Any] = field(default_factory=dict)
    method: str = "bic"  # or "sparse", which has no penalty

    # These take all the leaves at once, as a slider asks them of thousands at each move.
    def _stacked(self) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Each leaf's counts by corpus, and the bit mask of the corpora that share it."""
        masks = {sharers: _mask(sharers) for sharers in {leaf.corpora for leaf in self.leaves}}
        counts = np.array([leaf.counts_by_corpus for leaf in self.leaves])
        return counts, np.array([masks[leaf.corpora] for leaf in self.leaves])

    @cached_property
    def counts(self) -> NDArray[np.int64]:
        """(n_leaves, n_symbols): the counts behind each law."""
        counts, sharers = self._stacked()
        return read_only(np.einsum("lk,lka->la", sharers[:, None] >> np.arange(len(self.corpora)) & 1, counts))

    @cached_property
    def fates(self) -> Mapping[Context, str]:
        counts, sharers = self._stacked()
        seen_by = counts.any(axis=2) @ (1 << np.arange(len(self.corpora)))
        fates = map(status_of, sharers.tolist(), seen_by.tolist())
        return dict(zip((leaf.context for leaf in self.leaves), fates, strict=True))

    def _with_status(self, wanted: str) -> tuple[Context, ...]:
        return tuple(context for context, status in self.fates.items() if status == wanted)

    @property
    def contexts(self) -> tuple[Context, ...]:
        return tuple(self.fates)

    @property
    def shared(self) -> tuple[Context, ...]:
        """The contexts with one law for all the corpora that have them."""
        return self._with_status("shared")

    @property
    def specific(self) -> tuple[Context, ...]:
        """The contexts at which the corpora do not all share one law."""
        return self._with_status("specific")

    @property
    def seen_in_one(self) -> tuple[Context, ...]:
        """The contexts that occur in one corpus only."""
        return self._with_status("only")

    def model(self, corpus: int | str = 0) -> TreeModel:
        """Give the tree of one corpus.

        Parameters
        ----------
        corpus : int or str, default 0
            Its index or its name.

        Returns
        -------
        TreeModel
            At a shared context the probabilities are pooled, and the counts are the corpus's own.
        """
        index = corpus_index(self.corpora, corpus)
        own = [leaf for leaf in self.leaves if index in leaf.corpora]
        pooled = np.array([leaf.counts for leaf in own])
        tree = TreeModel(
            alphabet=self.alphabet,
            contexts=tuple(leaf.context for leaf in own),
            probabilities=laws_of(pooled),
            counts=np.array([leaf.counts_by_corpus[index] for leaf in own]),
            law_totals=pooled.sum(axis=1),
            name=self.corpora[index],
            symbol_names=self.symbol_names,
            length=self.lengths[index],
            depth=self.depth,
            settings={"method": "joint", "penalty": self.penalty, "start": self.start, **encoder_setting(self.encoder)}
            | (BACKOFF if self.method == "sparse" else {}),
        )
        return with_notices(tree, serious_notices([self]))

    def simulate(
        self, length: int, seed: Seed = None, *, corpus: int | str = 0, prefix: Iterable[str] = ()
    ) -> list[str]:
        """Symbols from one corpus's tree."""
        return self.model(corpus).simulate(length, seed, prefix=prefix)

    def summary(self) -> str:
        return self.said_of(listing(self.corpora, 4))

    def said_of(self, who: str) -> str:
        """The summary, with this name for the corpora."""
        spelling = Spelling(self.alphabet, self.symbol_names)
        shared, specific, alone = self.shared, self.specific, self.seen_in_one
        if len(self.corpora) == 1:
            return self.model().summary()
        if self.contexts == ((),):
            frequencies = f"{'differ in' if specific else 'share'} their symbol frequencies"
            if self.depth == 0:
                return f"{who} {frequencies}. At depth 0 no past is looked at."
            return f"{who} show no memory, and {frequencies}."
        if specific:
            where = listing([spelling.context(context) for context in specific], 4)
            noun = "context" if len(specific) == 1 else "contexts"
            common = plural(len(shared), "context") if shared else "no context"
            found = f"{who} share {common}, and differ at {noun} {where}."
        elif alone:
            found = f"{who} share {plural(len(shared), 'context')} and differ at none."
        else:
            how = "by this criterion" if self.method == "sparse" else "at this penalty"
            found = f"{who} share all {plural(len(shared), 'context')}: {how}, none is specific to one group."
        if alone:
            verb = "occurs" if len(alone) == 1 else "occur"
            found += f" Another {len(alone):,} {verb} in one group only, which is no evidence of a difference."
        return found

    def describe(self, context: Context) -> str:
        """A node's status, in a sentence."""
        here = [leaf for leaf in self.leaves if leaf.context == context]
        sharers = [listing([self.corpora[index] for index in leaf.corpora], 10) for leaf in here]
        if not here and not context:
            return "These are the overall frequencies of the symbols. The joint tree predicts from longer pasts."
        if not here:
            return "This is not a context of the joint tree, which predicts from a longer or shorter past here."
        if here[0].fate == "only":
            return f"Seen in {sharers[0]} only, which is no evidence of a difference."
        if here[0].fate == "shared":
            return f"Shared: the next-symbol probabilities are the same for {sharers[0]}."
        laws = f"one set of next-symbol probabilities for {'; another for '.join(sharers)}"
        covered = {index for leaf in here for index in leaf.corpora}
        seen_by = np.flatnonzero(here[0].counts_by_corpus.any(axis=1)).tolist()
        if others := [self.corpora[index] for index in seen_by if index not in covered]:
            return f"Specific: {laws}. In {listing(others, 10)}, the context is longer or shorter."
        return f"Specific: {laws}."

    def diagram(self) -> TreeDiagram:
        return joint_diagram(self)

    def to_report(self) -> Report:
        from vlmc_core.joint.report import joint_report

        return joint_report(self)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    def to_frame(self) -> pd.DataFrame:
        counts = self.counts
        about = {
            "fate": [STATUS_NAMES[self.fates[leaf.context]] for leaf in self.leaves],
            "corpora": [", ".join(self.corpora[index] for index in leaf.corpora) for leaf in self.leaves],
        }
        contexts = [leaf.context for leaf in self.leaves]
        return law_frame(self.alphabet, self.symbol_names, contexts, laws_of(counts), counts, about)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "joint",
            "alphabet": list(self.alphabet),
            "symbol_names": stored_names(self.symbol_names),
            **encoder_setting(self.encoder),
            "corpora": list(self.corpora),
            "lengths": list(self.lengths),
            "depth": self.depth,
            **({} if self.method == "bic" else {"method": self.method}),
            "penalty": self.penalty,
            "start": self.start,
            "complete": self.complete,
            "score": self.score,
            **notice_fields(self.notices),
            "contexts": [
                {
                    "context": list(leaf.context),
                    "corpora": list(leaf.corpora),
                    "fate": leaf.fate,
                    "counts": leaf.counts.tolist(),
                    "probabilities": leaf.probabilities.tolist(),
                    "counts_by_corpus": leaf.counts_by_corpus.tolist(),
                }
                for leaf in self.leaves
            ],
        }

    @classmethod
    def from_dict(cls, record: object) -> JointModel:
        columns = Columns(record)
        names, lengths = get_list(record, "corpora", str), get_list(record, "lengths", int)
        everyone = set(range(whole_number("number of corpora", len(names), 1, MAX_JOINT_CORPORA)))
        leaves = []
        for place, item in columns.records(record, "contexts"):
            members = get_list(item, "corpora", int, place=place)
            rows = [columns.counts(row, place) for row in get(item, "counts_by_corpus", list, place=place)]
            if not members or not set(members) <= everyone or len(rows) != len(names):
                raise InputError(f"{place} does not match the model's {len(names)} corpora. Save the model again.")
            leaves.append(JointLeaf(columns.context(item, place), tuple(sorted(set(members))), np.array(rows)))
        if len(lengths) != len(names) or {index for leaf in leaves for index in leaf.corpora} != everyone:
            raise InputError("One of the model's corpora has no length or no context. Save the model again.")
        return cls(
            alphabet=columns.alphabet,
            corpora=tuple(names),
            leaves=tuple(leaves),
            lengths=tuple(lengths),
            score=get(record, "score", float),
            depth=get(record, "depth", int),
            penalty=get(record, "penalty", float),
            start=get(record, "start", str, "drop"),
            complete=get(record, "complete", bool, False),
            symbol_names=get_texts(record, "symbol_names"),
            method=one_of("method", get(record, "method", str, "bic"), METHODS),
            encoder=get(record, "encoder", dict, {}),
            notices=stored_notices(record),
        )
