"""What each node is worth as a leaf, in nats. Higher is better."""

import math

import numpy as np

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import real_number
from vlmc_core.limits import MAX_PENALTY


def penalty_constant(penalty: float | None, n_symbols: int) -> float:
    """The c of c ln n. None stands for BIC's own, (|A| - 1) / 2."""
    return (n_symbols - 1) / 2 if penalty is None else real_number("penalty", penalty, 0, MAX_PENALTY)


def bic_scores(tree: CountTree, penalty: float) -> Floats:
    """Σ N(s, a) ln(N(s, a) / N(s)) - c ln n: Csiszár and Talata's Definition 2.4, with the sign changed."""
    return tree.log_likelihood - penalty * math.log(tree.length)


def kt_scores(tree: CountTree) -> Floats:
    """The log Krichevsky-Trofimov probability of the symbols that follow each node (Definition 2.8)."""
    return kt_of_entries(tree.entry_start, tree.entry_symbol, tree.entry_count, len(tree.alphabet))


def kt_of_entries(start: Integers, symbol: Integers, count: np.ndarray, n_symbols: int) -> Floats:
    """The same for any sparse counts that are laid out as a count tree's are."""
    scores = np.empty(len(start) - 1)
    typed = (np.asarray(start, np.int64), np.asarray(symbol, np.uint16), np.asarray(count, np.int64))
    _kt_scores(read_only(typed[0]), read_only(typed[1]), read_only(typed[2]), np.zeros(n_symbols, np.int64), scores)
    return scores


@kernel
def _kt_scores(start: Integers, symbol: Integers, count: Integers, pooled: Integers, scores: Floats) -> None:
    half_alphabet = len(pooled) / 2
    gamma_half, gamma_alphabet = math.lgamma(0.5), math.lgamma(half_alphabet)
    for node in range(len(scores)):
        total, score = 0, 0.0
        for entry in range(start[node], start[node + 1]):
            pooled[symbol[entry]] += count[entry]
            total += count[entry]
        for entry in range(start[node], start[node + 1]):
            if pooled[symbol[entry]] > 0:
                score += math.lgamma(pooled[symbol[entry]] + 0.5) - gamma_half
                pooled[symbol[entry]] = 0
        scores[node] = score - (math.lgamma(total + half_alphabet) - gamma_alphabet)
