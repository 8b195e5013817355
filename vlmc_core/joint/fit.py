"""The joint context tree of several corpora (Galves, Garivier and Gassiat's estimator, for any number of them)."""

import math
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers, read_only
from vlmc_core.compiled import kernel
from vlmc_core.corpus.alphabet import context_key
from vlmc_core.corpus.corpus import Corpus, as_corpora, on_one_alphabet
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.entropy import xlogx
from vlmc_core.counting.streamed import count_streams
from vlmc_core.counting.tree import CountTree
from vlmc_core.encoding.alignment import alphabet_notices
from vlmc_core.errors import InputError, TooDeep, one_of
from vlmc_core.joint.model import METHODS, JointLeaf, JointModel, status_of
from vlmc_core.limits import MAX_JOINT_CELLS, MAX_JOINT_CORPORA
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.reading.streaming import Stream
from vlmc_core.result import with_corpora
from vlmc_core.search.advice import fit_notices, look_deeper, without_depth_notice
from vlmc_core.search.leaf_scores import penalty_constant, sparse_scores
from vlmc_core.search.pruning import beats, unseen_children
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.steps import LARGE_ALPHABET, MANY_SYMBOLS
from vlmc_core.trees.model import TreeModel

# The joint recursion, for any number of corpora. A set of corpora is a bit mask.

# A positive choice is one part of a split of the corpora.
_LEAF, _DESCEND = 0, -1


class JointLeaves(NamedTuple):
    score: float
    leaves: list[tuple[int, int]]  # a node, and the corpora that share one law there
    unseen: list[tuple[int, int, int]]  # leaves that only complete a tree: the parent, the older symbol, the corpora


def joint_min_gain(lengths: Integers, penalty: float) -> float:
    """The least that one more leaf can cost: two leaves pay c (ln m + ln n), where one pays c ln(m + n)."""
    return penalty * math.log(max(int(lengths.min()), 1) / 2)


def only_child_gains(start: str, n_symbols: int, *, complete: bool) -> bool:
    """Whether depth can pay without one more leaf, as ragged counts shed a document's first symbols on the way."""
    return start == "ragged" and not (complete and n_symbols > 1)


def search_joint(tree: CountTree, penalty: float, *, complete: bool = False, sparse: bool = False) -> JointLeaves:
    """Maximise V(root, all corpora), where V(s, G) is the best of three, with ties to the earlier:

    a leaf that G shares, less c ln(the length of G); V(s, G₁) + V(s, G₂) for a split of G; and Σₐ V(as, G).
    A corpus that never saw a node drops out of G there, unless the trees are `complete`: then each corpus pays for
    a law under every branch of a split, seen or not.
    With `sparse` and a penalty of 0, a leaf is worth what `_sparse_leaves` says.
    """
    n_sets, n_symbols = 1 << len(tree.groups), len(tree.alphabet)
    free = only_child_gains(tree.start, n_symbols, complete=complete)
    # A child has less entropy than its parent, so these nodes form a tree.
    opens = -tree.log_likelihood > (-1.0 if free else joint_min_gain(tree.lengths, penalty) - 1e-6)
    opens &= np.diff(tree.child_start) > 0
    if sparse:
        opens &= tree.log_likelihood < -1e-9  # a past that one symbol always follows is never split
    nodes = np.flatnonzero(np.concatenate([[True], opens[tree.parent[1:]]]))
    if len(nodes) * n_sets > MAX_JOINT_CELLS:
        raise TooDeep(
            f"{len(tree.groups)} groups with {len(nodes):,} contexts are past the limit of the joint tree. Lower the "
            "depth, raise the penalty, or compare fewer groups."
        )
    row = np.zeros(len(tree), np.int64)
    row[nodes] = np.arange(len(nodes))
    members = (np.arange(n_sets)[:, None] >> np.arange(len(tree.groups))) & 1
    leaf_cost = penalty * np.log(np.maximum(members @ tree.lengths, 1))
    value, choice = np.zeros((len(nodes), n_sets)), np.zeros((len(nodes), n_sets), np.int16)
    seen = np.zeros(len(nodes), np.int64)
    scratch = np.zeros((len(tree.alphabet), len(tree.groups)), np.int64)
    entries = (tree.entry_start, tree.entry_group, tree.entry_symbol, tree.entry_count)
    _fit_leaves(nodes, *entries, scratch, np.zeros((2, n_sets), np.int64), value, seen)
    if sparse:
        value = _sparse_leaves(tree, nodes, seen, members.astype(np.bool_))
    n_missing, blank_value, blank_choice = np.zeros(len(nodes), np.int64), np.zeros(n_sets), np.zeros(n_sets, np.int16)
    if complete:
        value = np.take_along_axis(value, np.arange(n_sets) & seen[:, None], axis=1)
        seen[tree.symbol[nodes] < n_symbols] = n_sets - 1  # a document's start is a branch only where it was seen
        n_missing = unseen_children(tree)[nodes]
        blank_value, blank_choice = _blank_node(leaf_cost)
    _recurse(nodes, row, opens, tree.child_start, seen, leaf_cost, n_missing, blank_value, value, choice)

    leaves, unseen, pending = [], [], [(0, n_sets - 1)]
    while pending:
        node, corpora = pending.pop()
        if not (corpora := corpora & int(seen[row[node]])):
            continue
        chosen = int(choice[row[node], corpora])
        if chosen == _LEAF:
            leaves.append((node, corpora))
        elif chosen == _DESCEND:
            pending += [(child, corpora) for child in tree.children(node)]
            if n_missing[row[node]]:
                missing = sorted(set(range(n_symbols)) - {int(tree.symbol[child]) for child in tree.children(node)})
                unseen += [(node, symbol, part) for symbol in missing for part in _parts(corpora, blank_choice)]
        else:
            pending += [(node, chosen), (node, corpora ^ chosen)]
    return JointLeaves(float(value[0, seen[0]]), leaves, unseen)


def _sparse_leaves(tree: CountTree, nodes: Integers, seen: Integers, members: np.ndarray) -> Floats:
    """A law that leaves out a corpus that saw its context costs ½ ln n more: a difference needs odds of n to 1."""
    value, apart = np.zeros((len(nodes), len(members))), math.log(tree.length) / 2
    for corpora in range(1, len(members)):
        rows = np.flatnonzero(seen & corpora == corpora)
        value[rows, corpora] = sparse_scores(tree, nodes[rows], members[corpora].copy()) - apart * (
            seen[rows] != corpora
        )
    return value


def _blank_node(leaf_cost: Floats) -> tuple[Floats, np.ndarray]:
    """V and the choices at a node that nobody saw. One shared leaf is cheapest, unless a corpus has one symbol."""
    value, choice = np.zeros((1, len(leaf_cost))), np.zeros((1, len(leaf_cost)), np.int16)
    root, everyone = np.zeros(1, np.int64), np.array([len(leaf_cost) - 1])
    closed, no_children = np.zeros(1, np.bool_), read_only(np.zeros(2, np.int64))
    _recurse(root, root, closed, no_children, everyone, leaf_cost, root, leaf_cost, value, choice)
    return value[0], choice[0]


def _parts(corpora: int, choice: Integers) -> list[int]:
    part = int(choice[corpora])
    return [corpora] if part == _LEAF else _parts(part, choice) + _parts(corpora ^ part, choice)


@kernel
def _add_subset_terms(by_group: Integers, seen: int, sign: float, sums: Integers, fit: Floats) -> None:
    """For each subset of `seen`, add sign × x ln x of its members' total."""
    for group in range(len(by_group)):
        bit = 1 << group
        if seen & bit:
            lower, subset = seen & (bit - 1), 0
            while True:
                sums[subset | bit] = sums[subset] + by_group[group]
                fit[subset | bit] += sign * xlogx(sums[subset | bit])
                subset = (subset - lower) & lower
                if subset == 0:
                    break


@kernel
def _fit_leaves(
    nodes: Integers,
    entry_start: Integers,
    entry_group: Integers,
    entry_symbol: Integers,
    entry_count: Integers,
    counts: Integers,
    scratch: Integers,
    fit: Floats,
    seen: Integers,
) -> None:
    sums, totals = scratch[0], scratch[1][: counts.shape[1]]
    for row in range(len(nodes)):
        first, end = entry_start[nodes[row]], entry_start[nodes[row] + 1]
        for entry in range(first, end):
            counts[entry_symbol[entry], entry_group[entry]] = entry_count[entry]
            totals[entry_group[entry]] += entry_count[entry]
            seen[row] |= 1 << entry_group[entry]
        for entry in range(first, end):
            by_group = counts[entry_symbol[entry]]
            if by_group[entry_group[entry]] > 0:
                _add_subset_terms(by_group, seen[row], 1.0, sums, fit[row])
                for group in range(len(totals)):
                    by_group[group] = 0
        _add_subset_terms(totals, seen[row], -1.0, sums, fit[row])
        for group in range(len(totals)):
            totals[group] = 0


@kernel
def _recurse(
    nodes: Integers,
    row_of: Integers,
    opens: np.ndarray,
    child_start: Integers,
    seen: Integers,
    leaf_cost: Floats,
    n_missing: Integers,
    blank_value: Floats,
    value: Floats,
    choice: Integers,
) -> None:
    """`value` comes in as each leaf's log-likelihood, and leaves as V."""
    for row in range(len(nodes) - 1, -1, -1):
        node, corpora = nodes[row], 0
        while corpora != seen[row]:
            corpora = (corpora - seen[row]) & seen[row]  # the next subset, after all its own subsets
            best, chosen = value[row, corpora] - leaf_cost[corpora], _LEAF
            rest = corpora & (corpora - 1)  # the first corpus stays out of `part`, so each split is met once
            part = rest
            while part > 0:
                apart = value[row, part] + value[row, corpora ^ part]
                if beats(apart, best):
                    best, chosen = apart, part
                part = (part - 1) & rest
            if opens[node]:
                below, covered = n_missing[row] * blank_value[corpora], corpora if n_missing[row] else 0
                for child in range(child_start[node], child_start[node + 1]):
                    below += value[row_of[child], corpora & seen[row_of[child]]]
                    covered |= seen[row_of[child]]
                # With ragged counts a corpus may reach no child, and would be left without a law.
                if corpora & covered == corpora and beats(below, best):
                    best, chosen = below, _DESCEND
            value[row, corpora], choice[row, corpora] = best, chosen


def fit_joint(
    corpora: Iterable[Corpus] | Iterable[Stream],
    depth: int | None = None,
    penalty: float | None = None,
    *,
    start: str = "drop",
    complete: bool = False,
    method: str = "bic",
    executor: Executor | None = None,
) -> JointModel:
    """Fit one tree to several corpora, and find which contexts they share. It makes no test, as `compare` does.

    The method is that of Galves, Garivier and Gassiat.

    Parameters
    ----------
    corpora : list of Corpus or Stream
        The corpora.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    penalty : float, optional
        What a distribution costs, in multiples of ln n, where n is the total length of the corpora that share it. The
        default is (A − 1) / 2 for an alphabet of A symbols.
    method : str, default "bic"
        "bic", or "sparse" for letters, tags and words. "sparse" takes no penalty.
    complete : bool, default False
        Whether a split has a branch for every symbol, even one that was never seen.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.

    Returns
    -------
    JointModel
        The joint tree.

    Examples
    --------
    >>> pair = [vlmc.Corpus.from_sequences([text * 99], name=text) for text in ("aab", "abb")]
    >>> vlmc.fit_joint(pair, depth=1).specific
    (('a',), ('b',))
    """
    if sparse := one_of("method", method, METHODS) == "sparse":
        if penalty is not None or complete:
            raise InputError("The sparse joint tree takes no penalty, and is not complete. Leave those out.")
        penalty = 0.0
    select = partial(select_joint, penalty=penalty, complete=complete, method=method)
    given: list[Any] = list(corpora) if isinstance(corpora, Iterable) else [corpora]
    if any(isinstance(each, Stream) for each in given):
        check_joint_size(len(given))
        return _fit_streams(given, depth, select, start, executor)
    corpora = as_corpora(given)
    check_joint_size(len(corpora))
    count = partial(count_joint, corpora, lowest_penalty=penalty, complete=complete, executor=executor)
    asked = default_depth(corpora, start=start) if depth is None else depth
    model = _fit_within_limits(lambda tried: select(count(tried, start=start)), asked, may_lower=depth is None)
    notices, even = model.notices, "drop" if start == "ragged" else start

    def lengths(deeper: int) -> list[int]:
        counts = count(deeper, start=even)
        found = search_joint(counts, model.penalty, complete=complete, sparse=sparse)
        return counts.depth[sorted({node for node, _ in found.leaves})].tolist()

    if depth is None:
        if model.depth == asked:
            notices = look_deeper(corpora, asked, even, lengths, stops_early=model.penalty > 0).added_to(notices)
        notices += _alphabet_size_notices(model, penalty)
    return with_corpora(replace(model, notices=(*serious_notices(corpora), *notices)), corpora)


def _fit_streams(
    streams: Sequence[Stream],
    depth: int | None,
    select: Callable[[CountTree], JointModel],
    start: str,
    executor: Executor | None,
) -> JointModel:
    tree, notices = count_streams(streams, depth, start=start, executor=executor)

    def fit(tried: int) -> JointModel:
        lower = tried < tree.max_depth
        return select(count_streams(streams, tried, start=start, executor=executor).counts if lower else tree)

    model = _fit_within_limits(fit, tree.max_depth, may_lower=depth is None)
    return replace(model, notices=(*notices, *model.notices))


def _fit_within_limits(fit: Callable[[int], JointModel], depth: int, *, may_lower: bool) -> JointModel:
    """A default depth gives way to the limits of size, and says so."""
    for tried in range(depth, 0, -1) if may_lower else ():
        with suppress(TooDeep):
            return _noting_depth(fit(tried), depth)
    return _noting_depth(fit(0), depth) if may_lower else fit(depth)


def _noting_depth(model: JointModel, default: int) -> JointModel:
    if model.depth == default:
        return model
    text = (
        f"The depth was lowered from {default} to {model.depth}, as {len(model.corpora)} groups with more contexts "
        "are past the limit of the joint tree. To look deeper, raise the penalty or compare fewer groups."
    )
    return replace(model, notices=(Notice("depth_lowered", text), *without_depth_notice(model.notices)))


def _alphabet_size_notices(model: JointModel, penalty: float | None) -> tuple[Notice, ...]:
    if penalty is not None or len(model.alphabet) < LARGE_ALPHABET:
        return ()
    text = f"With {len(model.alphabet):,} different symbols, BIC can miss real contexts. Try the sparse method."
    return (Notice(MANY_SYMBOLS, text),)


def fit_separately(
    corpora: Sequence[Corpus], depth: int, penalty: float | None = None, *, start: str = "drop"
) -> list[TreeModel]:
    """A BIC tree for each corpus alone, on their joint alphabet, to set beside the joint fit."""
    return [fit_tree(corpus, "bic", depth, penalty, start=start) for corpus in on_one_alphabet(corpora)]


def check_joint_size(n_corpora: int) -> None:
    if n_corpora > MAX_JOINT_CORPORA:
        raise InputError(
            f"The joint tree takes up to {MAX_JOINT_CORPORA} groups, and there are {n_corpora}. Merge some of them, "
            "or use cluster or a group tree, which take many more."
        )


def count_joint(
    corpora: Sequence[Corpus],
    depth: int,
    *,
    lowest_penalty: float | None,
    start: str = "drop",
    complete: bool = False,
    executor: Executor | None = None,
) -> CountTree:
    """Counts that serve `select_joint` at this penalty and at any higher one."""
    corpora = on_one_alphabet(corpora)
    penalty = penalty_constant(lowest_penalty, len(corpora[0].alphabet))
    min_gain = joint_min_gain(np.array([len(corpus) for corpus in corpora]), penalty)
    free = only_child_gains(start, len(corpora[0].alphabet), complete=complete)
    return count_contexts(corpora, depth, start=start, min_gain=None if free else min_gain, executor=executor)


def select_joint(
    tree: CountTree, *, penalty: float | None = None, complete: bool = False, method: str = "bic"
) -> JointModel:
    """`fit_joint` on counts that are already made, with a group for each corpus."""
    check_joint_size(len(tree.groups))
    penalty = penalty_constant(penalty, len(tree.alphabet))
    found = search_joint(tree, penalty, complete=complete, sparse=method == "sparse")
    counts = tree.counts_by_group([node for node, _ in found.leaves])
    leaves = [
        JointLeaf(tree.context(node), _indices(members), own)
        for (node, members), own in zip(found.leaves, counts, strict=True)
    ]
    leaves += [
        JointLeaf(
            (tree.alphabet[symbol], *tree.context(parent)), _indices(members), np.zeros(counts.shape[1:], np.int64)
        )
        for parent, symbol, members in found.unseen
    ]
    leaves.sort(key=lambda leaf: (context_key(leaf.context), leaf.corpora))
    scored = ([tree.alphabet[code] for code in np.flatnonzero(row)] for row in tree.counts_by_group([0])[0])
    return JointModel(
        alphabet=tree.alphabet,
        corpora=tree.groups,
        leaves=tuple(leaves),
        lengths=tuple(tree.lengths.tolist()),
        score=found.score,
        depth=tree.max_depth,
        penalty=penalty,
        start=tree.start,
        complete=complete,
        symbol_names=tree.symbol_names,
        encoder=tree.encoder,
        method=method,
        notices=(*alphabet_notices(tree.groups, scored), *fit_notices(tree, (leaf.context for leaf in leaves))),
    )


@cache
def _indices(members: int) -> tuple[int, ...]:
    return tuple(index for index in range(members.bit_length()) if members >> index & 1)


def node_statuses(tree: CountTree, penalty: float) -> dict[int, str]:
    """The status of each node that is a context of the joint tree. The laws at one node all have the same."""
    members = dict(search_joint(tree, penalty).leaves)
    entries, sizes = tree.entries_of(np.fromiter(members, np.int64))
    bits = 1 << tree.entry_group[entries].astype(np.int64)
    seen = np.bitwise_or.reduceat(bits, np.cumsum(sizes) - sizes).tolist()
    return {node: status_of(sharers, saw) for (node, sharers), saw in zip(members.items(), seen, strict=True)}
