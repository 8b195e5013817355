"""How surprised a model is by each symbol of a corpus.

Every symbol is scored: a document's first ones by the longest past that they have, with the law of all its
occurrences. Laws with counts are smoothed as (N(s, a) + ½) / (N(s) + |A| / 2). A symbol outside the alphabet costs what
one with no count does, and the past starts afresh after it; but where the model pools rare symbols as OTHER, it counts
as that. Laws without counts are used as written, but no symbol costs more than `MAX_BITS`.

A model with the `BACKOFF` setting smooths toward the shorter context's law instead, in the manner of Witten and Bell:
(N(s, a) + 3 k P(a | the parent of s)) / (N(s) + 3 k), where k kinds of symbol follow s. The root's parent is uniform.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.encoding.options import OTHER

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel
    from vlmc_core.trees.nodes import Nodes
    from vlmc_core.trees.protocol import Model

MAX_BITS = 40.0
BACKOFF = {"smoothing": "backoff"}  # among a model's settings
_BORROWED = 3  # counts that a node takes from its parent's law, for each kind of symbol that follows it


def as_one_corpus(corpus: object) -> Corpus:
    """The argument of a public function, which may be a list of corpora, as one corpus."""
    corpora = as_corpora(corpus)
    return corpora[0] if len(corpora) == 1 else Corpus.merge(corpora, name=corpora[0].name)


def smoothed_laws(model: TreeModel, *, whole: bool = False) -> Floats:
    """(n_nodes, n_symbols + 1), of `nodes` or `whole_nodes`. The last column is for any symbol outside the alphabet."""
    nodes = model.whole_nodes if whole else model.nodes
    if nodes.counts is None:
        return np.maximum(np.pad(nodes.probabilities, ((0, 0), (0, 1))), 2.0**-MAX_BITS)
    totals = nodes.counts.sum(axis=1, keepdims=True)
    if model.law_totals is not None:
        rows = [nodes.index[context] for context in model.contexts]
        totals[rows, 0] = np.maximum(totals[rows, 0], model.law_totals)
    if BACKOFF.items() <= model.settings.items():
        return _backed_off(nodes, totals)
    for node in np.flatnonzero(totals == 0):  # never seen, so as sure as the parent whose law it has
        totals[node] = totals[nodes.index[nodes.contexts[node][1:]]]
    # N(s) P(a | s) is N(s, a), and still holds for a file whose probabilities were edited.
    return (np.pad(nodes.probabilities * totals, ((0, 0), (0, 1))) + 0.5) / (totals + len(model.alphabet) / 2)


def _backed_off(nodes: Nodes, totals: Integers) -> Floats:
    borrowed = _BORROWED * np.count_nonzero(nodes.probabilities, axis=1, keepdims=True)
    laws, rest = (
        np.pad(nodes.probabilities * totals / (totals + borrowed), ((0, 0), (0, 1))),
        borrowed / (totals + borrowed),
    )
    laws[0] += rest[0] / nodes.probabilities.shape[1]
    for node, context in enumerate(nodes.contexts[1:], 1):
        laws[node] += rest[node] * laws[nodes.index[context[1:]]]
    return laws


def model_codes(model: Model, corpus: Corpus) -> Integers:
    """The model's code for each symbol of the corpus's alphabet. Its alphabet's size stands for an unknown one."""
    known = {symbol: code for code, symbol in enumerate(model.alphabet)}
    return np.array([known.get(symbol, known.get(OTHER, len(known))) for symbol in corpus.alphabet], np.int64)


def surprisal_bits(model: TreeModel, corpus: Corpus) -> Floats:
    """-log₂ of each symbol's probability given its past, in the order of `corpus.symbols`."""
    translation = model_codes(model, corpus)
    machine, cost, bits = model.automaton, 0.0 - np.log2(smoothed_laws(model)), np.empty(len(corpus))
    runs = (corpus.symbols, corpus.run_offsets, translation, machine.next_state, machine.node)
    _score(*runs, cost, bits)
    if model.whole_nodes is not model.nodes:
        depth = np.array([len(node) for node in model.nodes.contexts])
        _rescore_short_pasts(*runs, depth, model.knows_starts, 0.0 - np.log2(smoothed_laws(model, whole=True)), bits)
    return bits


def document_sums(values: np.ndarray, corpus: Corpus) -> Floats:
    """The sum over each document of a value for each symbol."""
    filled = np.diff(corpus.offsets) > 0
    sums = np.zeros(len(filled))
    sums[filled] = np.add.reduceat(values, corpus.offsets[:-1][filled], dtype=np.float64)
    return sums


@kernel
def _score(
    symbols: Integers,
    offsets: Integers,
    translation: Integers,
    next_state: Integers,
    node: Integers,
    cost: Floats,
    bits: Floats,
) -> None:
    unknown = cost.shape[1] - 1  # in `next_state`, the same column reads START
    for run in range(len(offsets) - 1):
        state = next_state[0, unknown]
        for position in range(offsets[run], offsets[run + 1]):
            symbol = translation[symbols[position]]
            bits[position] = cost[node[state], symbol]
            state = 0 if symbol == unknown else next_state[state, symbol]


@kernel
def _rescore_short_pasts(
    symbols: Integers,
    offsets: Integers,
    translation: Integers,
    next_state: Integers,
    node: Integers,
    depth: Integers,
    knows_starts: bool,
    cost: Floats,
    bits: Floats,
) -> None:
    """Where all that is known of the past is itself a node."""
    unknown = cost.shape[1] - 1
    for run in range(len(offsets) - 1):
        state, known = next_state[0, unknown], 1 if knows_starts else 0
        for position in range(offsets[run], offsets[run + 1]):
            symbol = translation[symbols[position]]
            if depth[node[state]] == known:
                bits[position] = cost[node[state], symbol]
            state = 0 if symbol == unknown else next_state[state, symbol]
            known = 0 if symbol == unknown else known + 1
