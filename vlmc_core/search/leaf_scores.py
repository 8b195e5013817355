"""What each node is worth as a leaf, in nats. Higher is better."""

import math

import numpy as np

from vlmc_core.arrays import Flags, Floats, Integers, laws_of, read_only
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


# The sparse criterion, which charges a context for the symbols that follow it, and hardly for those that never do.
#
# A context's law has a Dirichlet prior whose mean is the overall frequencies π, and whose concentration α is one of
# `CONCENTRATIONS`, each as likely. Its score is the logarithm of
#
#     the mean over α of  Γ(α) / Γ(α + N(s)) × Π Γ(α π(a) + N(s, a)) / Γ(α π(a)),
#
# less `CONTEXT_COST`. A symbol with no count has no factor. The root's law is π itself.

CONCENTRATIONS = (1.0, 4.0, 16.0, 64.0)
CONTEXT_COST = math.log(2)  # without it, a search would split rare pasts at no cost and keep each lucky gain
SPARSE_IN_WORDS = (
    "the Dirichlet-multinomial probability of what follows each context, centred on the overall frequencies and "
    "averaged over the concentrations 1, 4, 16 and 64, less one bit for each context"
)
_TABLED = 16  # counts below this are looked up


def sparse_scores(tree: CountTree, nodes: Integers | None = None, groups: Flags | None = None) -> Floats:
    """For these nodes, the root first, on the pooled counts of these groups. By default, all of both."""
    chosen = np.arange(len(tree)) if nodes is None else np.asarray(nodes, np.int64)
    pooled = np.ones(len(tree.groups), np.bool_) if groups is None else groups
    # The last row is for a node's total.
    prior = np.outer(np.append(np.maximum(laws_of(tree.counts([0])[0]), 1e-300), 1.0), CONCENTRATIONS)
    rising = np.zeros((len(prior), _TABLED, len(CONCENTRATIONS)))
    np.cumsum(np.log(prior[:, None] + np.arange(_TABLED - 1)[:, None]), axis=1, out=rising[:, 1:])
    scores, entries = np.empty(len(chosen)), (tree.entry_start, tree.entry_group, tree.entry_symbol, tree.entry_count)
    _score(chosen, *entries, pooled, prior, rising, np.zeros(len(prior), np.int64), np.empty(prior.shape[1]), scores)
    if pooled.all():
        scores[0] = tree.log_likelihood[0]
    return scores - CONTEXT_COST


@kernel
def _score(
    nodes: Integers,
    start: Integers,
    group: Integers,
    symbol: Integers,
    count: Integers,
    groups: Flags,
    prior: Floats,
    rising: Floats,
    pooled: Integers,
    terms: Floats,
    scores: Floats,
) -> None:
    whole = len(pooled) - 1
    for row in range(len(nodes)):
        first, end = start[nodes[row]], start[nodes[row] + 1]
        for entry in range(first, end):
            pooled[symbol[entry]] += count[entry] * groups[group[entry]]
            pooled[whole] += count[entry] * groups[group[entry]]
        for level in range(len(terms)):
            terms[level] = 0.0
        for entry in range(first, end + 1):
            code, sign = (np.int64(symbol[entry]), 1.0) if entry < end else (whole, -1.0)
            seen, pooled[code] = pooled[code], 0
            for level in range(len(terms)):
                if seen < _TABLED:
                    terms[level] += sign * rising[code, seen, level]
                else:
                    terms[level] += sign * (math.lgamma(prior[code, level] + seen) - math.lgamma(prior[code, level]))
        top, mean = terms[0], 0.0
        for level in range(1, len(terms)):
            top = max(top, terms[level])
        for level in range(len(terms)):
            mean += math.exp(terms[level] - top) / len(terms)
        scores[row] = top + math.log(mean)
