"""The Kullback–Leibler rate between two trees, solved exactly on the tree that refines both."""

from __future__ import annotations

import math
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.corpus.alphabet import START
from vlmc_core.encoding.options import OTHER, encoder_of
from vlmc_core.errors import InputError
from vlmc_core.trees.automaton import stationary_nodes
from vlmc_core.trees.nodes import longest_suffix
from vlmc_core.trees.scoring import smoothed_laws

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel


def divergence_rate_bits(source: TreeModel, other: TreeModel, *, smoothed: bool) -> float:
    from scipy.special import rel_entr

    _check_meanings(source, other)
    known = set(source.alphabet) - {START}
    pasts = tuple(past for past in dict.fromkeys(source.nodes.contexts + other.nodes.contexts) if known >= set(past))
    own = source.nodes.probabilities[[source.nodes.index[longest_suffix(past, source.nodes.index)] for past in pasts]]
    both = replace(source, contexts=pasts, probabilities=own, counts=None, law_totals=None, weighted_counts=None)
    shares = stationary_nodes(both)

    # The last column is for the symbols that the other model lacks.
    laws = smoothed_laws(other) if smoothed else np.pad(other.nodes.probabilities, ((0, 0), (0, 1)))
    code = {symbol: number for number, symbol in enumerate(other.alphabet)}
    rows = [other.nodes.index[longest_suffix(past, other.nodes.index)] for past in both.nodes.contexts]
    theirs = laws[np.ix_(rows, [code.get(symbol, -1) for symbol in source.alphabet])]
    lost = rel_entr(both.nodes.probabilities, theirs).sum(axis=1)
    return max(float(shares[shares > 0] @ lost[shares > 0]), 0.0) / math.log(2)


def _check_meanings(source: TreeModel, other: TreeModel) -> None:
    ours, theirs = (model.encoder.get("as") for model in (source, other))
    if ours != theirs and not any(encoder_of(model.encoder).copies_labels for model in (source, other)):
        raise InputError(f"{source.name} was encoded as {ours}, and {other.name} as {theirs}. Encode them alike.")
    if OTHER in source.alphabet + other.alphabet and set(source.alphabet) != set(other.alphabet):
        raise InputError(
            f"{OTHER} stands for different symbols in {source.name} and {other.name}. Encode their texts together, "
            "and fit both again."
        )
