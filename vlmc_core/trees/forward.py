"""Running a model forward."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import code_type
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document, Track
from vlmc_core.errors import whole_number
from vlmc_core.limits import MAX_SIMULATED
from vlmc_core.replication import Seed, generator

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel

BURN_IN = 1_000
_CHUNK = 1 << 16


def cumulative_laws(probabilities: Floats) -> Floats:
    """A uniform u gives the symbol that has as many bounds at or below u. The last possible symbol's bound is 1."""
    bounds = np.cumsum(probabilities, axis=-1)
    return bounds / bounds[..., -1:]


def simulate_codes(
    model: TreeModel, length: int, rng: np.random.Generator, *, prefix: Sequence[int] = (), burn_in: int | None = None
) -> Integers:
    """Indices into the alphabet. With a prefix, or a model of how documents start, there is no burn-in by default."""
    length = whole_number("length", length, 0, MAX_SIMULATED)
    machine = model.automaton
    if burn_in is None:
        burn_in = 0 if prefix or model.settings.get("start") == "pad" or machine.initial else BURN_IN
    state = machine.read(prefix, machine.initial)
    bounds = cumulative_laws(model.nodes.probabilities)
    codes = np.empty(burn_in + length, code_type(len(model.alphabet)))
    done = 0
    if prefix and not model.knows_starts:
        # While the whole past is a node, it is too short for that node's leftover law.
        while done < len(codes) and len(model.nodes.contexts[node := machine.node[state]]) == len(prefix) + done:
            codes[done] = cumulative_laws(model.whole_nodes.probabilities[node]).searchsorted(rng.random(), "right")
            state, done = int(machine.next_state[state, codes[done]]), done + 1
    for first in range(done, len(codes), _CHUNK):
        part = codes[first : first + _CHUNK]
        state = _walk(machine.next_state, machine.node, bounds, state, rng.random(len(part)), part)
    return codes[burn_in:]


def simulated_corpus(model: TreeModel, length: int, seed: Seed = None, *, prefix: Iterable[str] = ()) -> Corpus:
    """What `model.simulate` gives, as one document on the model's whole alphabet."""
    name = f"Simulated from {model.name}"
    codes = simulate_codes(model, length, generator(seed), prefix=model.encode(prefix))
    corpus = Corpus.from_tracks([Document(name)], [Track(model.alphabet, codes)], name=name)
    return corpus.with_alphabet(model.alphabet).with_symbol_names(model.symbol_names)


@kernel
def _walk(next_state: Integers, node: Integers, bounds: Floats, state: int, uniforms: Floats, codes: Integers) -> int:
    n_symbols = bounds.shape[1]
    for step in range(len(codes)):
        row, uniform = node[state], uniforms[step]
        # Bisect down to a few candidates, then count them without a branch to mispredict.
        low, high = 0, n_symbols - 1
        while high - low > 8:
            middle = (low + high) // 2
            if bounds[row, middle] <= uniform:
                low = middle + 1
            else:
                high = middle
        symbol = low
        for candidate in range(low, high):
            symbol += bounds[row, candidate] <= uniform
        codes[step] = symbol
        state = next_state[state, symbol]
    return state
