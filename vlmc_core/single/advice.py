"""Warnings that a method does not suit the data."""

from vlmc_core.counting.tree import CountTree
from vlmc_core.single.options import TreeOptions

LARGE_ALPHABET = 10


def suited_method(n_symbols: int) -> str:
    return "sparse" if n_symbols >= LARGE_ALPHABET else "bic"


def alphabet_advice(n_symbols: int) -> str:
    return (
        f"With {n_symbols:,} symbols, BIC charges so much for each context that it can miss real ones. "
        "Try the sparse method or, to predict, the mixture."
    )


def method_warnings(tree: CountTree, options: TreeOptions) -> list[str]:
    return [*_start_warnings(tree), *_size_warnings(tree, options)]


def _start_warnings(tree: CountTree) -> list[str]:
    if tree.start != "ragged" or tree.max_depth == 0:
        return []
    return [
        "With ragged counts a longer context scores fewer symbols, so each document's start rewards depth. "
        "Drop or pad the starts to see which contexts depend on that."
    ]


def _size_warnings(tree: CountTree, options: TreeOptions) -> list[str]:
    n_symbols = len(tree.alphabet)
    if options.method == "bic" and options.penalty is None and n_symbols >= LARGE_ALPHABET:
        return [alphabet_advice(n_symbols)]
    plain_kt = options.method == "kt" and options.frequent is None and options.min_count == 1
    if plain_kt and tree.max_depth > 1 and n_symbols**tree.max_depth > tree.length:
        return [
            f"At depth {tree.max_depth} there are more possible pasts than symbols, and plain KT then keeps contexts "
            "that are only noise. Lower the depth, set a minimum count, or use the sparse method."
        ]
    return []
