"""A mixture's file. A million pasts are usual, so they are stored as flat lists, in the order of `Trie`."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Integers
from vlmc_core.errors import InputError, real_number
from vlmc_core.limits import MAX_LENGTH
from vlmc_core.mixture.smoothing import LIMITS
from vlmc_core.mixture.trie import Trie, make_trie
from vlmc_core.trees.fields import FORMAT, Columns, encoder_setting, get, get_list, get_texts

if TYPE_CHECKING:
    from vlmc_core.mixture.model import MixtureModel

DEEPEST = 32
_AGAIN = "Fit and save the model again."


def record_of(model: MixtureModel) -> dict[str, Any]:
    trie = model.trie
    return {
        "format": FORMAT,
        "kind": "mixture",
        "name": model.name,
        "alphabet": list(model.alphabet),
        "symbol_names": dict(model.symbol_names),
        **encoder_setting(model.encoder),
        "length": model.length,
        "depth": model.depth,
        "held_out_bits": list(model.held_out_bits),
        "smoothing": [dict(zip(LIMITS, row, strict=True)) for row in model.smoothing.tolist()],
        "warnings": list(model.warnings),
        "pasts": {
            "children": np.diff(trie.child_start).tolist(),
            "older": trie.older.tolist(),
            "followers": np.diff(trie.entry_start).tolist(),
            "next": trie.follower.tolist(),
            "counts": trie.seen.tolist(),
        },
    }


def fields_from(record: object) -> dict[str, Any]:
    alphabet = Columns(record).alphabet
    if list(alphabet) != get(record, "alphabet", list):
        raise InputError(f"The model's 'alphabet' is not in its saved order, on which the pasts depend. {_AGAIN}")
    trie, levels = _trie(get(record, "pasts", dict), len(alphabet)), get_list(record, "smoothing", dict)
    bits = tuple(map(float, get_list(record, "held_out_bits", float)))
    if not len(bits) >= len(levels) == trie.depth + 1 <= DEEPEST + 1:
        raise InputError(f"The model's 'smoothing' and 'held_out_bits' do not match its depth. {_AGAIN}")
    return {
        "alphabet": alphabet,
        "trie": trie,
        "smoothing": np.array([[real_number(key, row.get(key), *LIMITS[key]) for key in LIMITS] for row in levels]),
        "held_out_bits": bits,
        "name": get(record, "name", str, "model"),
        "symbol_names": get_texts(record, "symbol_names"),
        "encoder": get(record, "encoder", dict, {}),
        "warnings": tuple(get_list(record, "warnings", str, [])),
    }


def _trie(pasts: object, n_symbols: int) -> Trie:
    """Kernels check no index, so all that they rely on is checked here."""
    children, older = _numbers(pasts, "children", 0, n_symbols + 1), _numbers(pasts, "older", 0, n_symbols)
    sizes, follower = _numbers(pasts, "followers", 1, n_symbols), _numbers(pasts, "next", 0, n_symbols - 1)
    seen, broken = _numbers(pasts, "counts", 1, MAX_LENGTH), InputError(f"The model's 'pasts' form no tree. {_AGAIN}")
    if (
        not len(children) == len(older) == len(sizes) == children.sum() + 1
        or not len(seen) == len(follower) == sizes.sum()
    ):
        raise broken
    nodes = np.arange(len(older))
    parent = np.repeat(nodes, children)
    if (parent >= nodes[1:]).any() or children[older == n_symbols].any():
        raise broken
    keys = (parent * (n_symbols + 1) + older[1:], np.repeat(nodes, sizes) * n_symbols + follower)
    if any((np.diff(each) <= 0).any() for each in keys):
        raise broken
    trie = make_trie(n_symbols, children, older, sizes, follower, seen)
    if (trie.above[sizes[0] :] < 0).any():
        raise broken
    return trie


def _numbers(pasts: object, key: str, low: int, high: int) -> Integers:
    values = get(pasts, key, list, place="The model's 'pasts'")
    if set(map(type, values)) != {int} or min(values) < low or max(values) > high:
        raise InputError(f"The model's 'pasts' need whole numbers from {low} to {high:,} in {key!r}. {_AGAIN}")
    return np.array(values, np.int64)
