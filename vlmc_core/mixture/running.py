"""A mixture along a text: scoring it, and writing it."""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import code_type
from vlmc_core.mixture.smoothing import Shares
from vlmc_core.mixture.trie import Trie, entry_of, trace

_CHUNK = 1 << 16


def score_codes(trie: Trie, shares: Shares, codes: Integers, positions: Integers) -> tuple[Floats, Floats]:
    """At each position: the symbol's bits, and the mean length of the pasts that gave it its probability."""
    bits, reach = np.empty(len(positions)), np.empty(len(positions))
    _score(trie, shares, codes, positions, np.zeros(trie.depth + 1, np.int64), bits, reach)
    return bits, reach


def draw_codes(trie: Trie, shares: Shares, past: Integers, length: int, rng: np.random.Generator) -> Integers:
    """`past` opens with a document's start, or with an unknown symbol."""
    drawn, path = np.empty(length, code_type(trie.n_symbols)), np.zeros(trie.depth + 1, np.int64)
    for first in range(0, length, _CHUNK):
        size = min(_CHUNK, length - first)
        past = np.concatenate([past[-trie.depth - 1 :], np.zeros(size)]).astype(np.int32)
        _draw(trie, shares, past, rng.random(size), path)
        drawn[first : first + size] = past[-size:]
    return drawn


@kernel
def _score(
    trie: Trie, shares: Shares, codes: Integers, positions: Integers, path: Integers, bits: Floats, reach: Floats
) -> None:
    for index in range(len(positions)):
        deepest, ran_out = trace(trie, codes, positions[index], path)
        chance, moment = 1 / trie.n_symbols, 0.0
        for level in range(deepest + 1):
            node, row = path[level], ran_out if level == deepest else 0
            entry = entry_of(trie, node, codes[positions[index]])
            own, rest = shares.own[row, entry] if entry >= 0 else 0.0, shares.rest[row, node]
            chance = own + rest * chance
            moment = own * (level - (trie.older[node] == trie.n_symbols)) + rest * moment
        chance = max(chance, 1e-300)
        bits[index], reach[index] = 0.0 - math.log2(chance), moment / chance


@kernel
def _draw(trie: Trie, shares: Shares, codes: Integers, uniforms: Floats, path: Integers) -> None:
    """The longest past takes its own share of the unit interval, and leaves the rest to the shorter ones."""
    for step in range(len(uniforms)):
        position = len(codes) - len(uniforms) + step
        level, row = trace(trie, codes, position, path)
        left, scale, symbol = uniforms[step], 1.0, -1
        while level >= 0 and symbol < 0:
            for entry in range(trie.entry_start[path[level]], trie.entry_start[path[level] + 1]):
                left -= scale * shares.own[row, entry]
                if left < 0:
                    symbol = int(trie.follower[entry])
                    break
            scale, level, row = scale * shares.rest[row, path[level]], level - 1, 0
        codes[position] = (
            symbol if symbol >= 0 else int(min(left / max(scale, 1e-300) * trie.n_symbols, trie.n_symbols - 1))
        )
