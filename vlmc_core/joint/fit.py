"""The joint context tree of several corpora (Galves, Garivier and Gassiat's estimator, for any number of them)."""

from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np

from vlmc_core.corpus.alphabet import context_key
from vlmc_core.corpus.cautions import cautions_of
from vlmc_core.corpus.corpus import Corpus, as_corpora, on_one_alphabet
from vlmc_core.corpus.streaming import Stream
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.counting.streamed import count_streams
from vlmc_core.counting.tree import CountTree
from vlmc_core.errors import InputError, TooDeep, one_of
from vlmc_core.joint.model import METHODS, JointLeaf, JointModel, fate_of
from vlmc_core.joint.search import joint_min_gain, only_child_gains, search_joint
from vlmc_core.limits import MAX_JOINT_CORPORA
from vlmc_core.search.advice import alphabet_warnings, depth_warning, fit_warnings
from vlmc_core.search.deeper import look_deeper
from vlmc_core.search.leaf_scores import penalty_constant
from vlmc_core.single.advice import LARGE_ALPHABET
from vlmc_core.single.fit import fit_tree
from vlmc_core.trees.model import TreeModel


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
    """The contexts that corpora share, and those specific to some of them.

    A law that a set of corpora shares costs `penalty` × ln(their total length), by default (|A| - 1) / 2 × that.
    With `complete`, as in the paper, a split pays for a branch for every symbol, even one that was never seen.
    The `method` "sparse" suits letters, tags and words, as in `fit_tree`. It takes no penalty.
    Without a `depth`, a warning says what a greater one would find.

    >>> pair = [Corpus.from_sequences([text], name=text[:3]) for text in ("aab" * 99, "abb" * 99)]
    >>> fit_joint(pair, depth=1).specific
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
    warnings, even = model.warnings, "drop" if start == "ragged" else start

    def lengths(deeper: int) -> list[int]:
        counts = count(deeper, start=even)
        found = search_joint(counts, model.penalty, complete=complete, sparse=sparse)
        return counts.depth[sorted({node for node, _ in found.leaves})].tolist()

    if depth is None:
        if model.depth == asked:
            warnings = look_deeper(corpora, asked, even, lengths, stops_early=model.penalty > 0).added_to(warnings)
        warnings += _advice(model, penalty)
    return replace(model, warnings=(*cautions_of(corpora), *warnings))


def _fit_streams(
    streams: Sequence[Stream],
    depth: int | None,
    select: Callable[[CountTree], JointModel],
    start: str,
    executor: Executor | None,
) -> JointModel:
    tree, warnings = count_streams(streams, depth, start=start, executor=executor)

    def fit(tried: int) -> JointModel:
        lower = tried < tree.max_depth
        return select(count_streams(streams, tried, start=start, executor=executor).counts if lower else tree)

    model = _fit_within_limits(fit, tree.max_depth, may_lower=depth is None)
    return replace(model, warnings=(*warnings, *model.warnings))


def _fit_within_limits(fit: Callable[[int], JointModel], depth: int, *, may_lower: bool) -> JointModel:
    """A default depth gives way to the limits of size, and says so."""
    for tried in range(depth, 0, -1) if may_lower else ():
        with suppress(TooDeep):
            return _noting_depth(fit(tried), depth)
    return _noting_depth(fit(0), depth) if may_lower else fit(depth)


def _noting_depth(model: JointModel, default: int) -> JointModel:
    if model.depth == default:
        return model
    note = (
        f"The depth was lowered from {default} to {model.depth}, as {len(model.corpora)} corpora with more contexts "
        "are past the limit of the joint tree. To look deeper, raise the penalty or compare fewer corpora."
    )
    others = (warning for warning in model.warnings if warning != depth_warning(model.depth))
    return replace(model, warnings=(note, *others))


def _advice(model: JointModel, penalty: float | None) -> tuple[str, ...]:
    if penalty is not None or len(model.alphabet) < LARGE_ALPHABET:
        return ()
    return (f"With {len(model.alphabet):,} symbols, BIC can miss real contexts. Try the sparse method.",)


def fit_separately(
    corpora: Sequence[Corpus], depth: int, penalty: float | None = None, *, start: str = "drop"
) -> list[TreeModel]:
    """A BIC tree for each corpus alone, on their joint alphabet, to set beside the joint fit."""
    return [fit_tree(corpus, "bic", depth, penalty, start=start) for corpus in on_one_alphabet(corpora)]


def check_joint_size(n_corpora: int) -> None:
    if n_corpora > MAX_JOINT_CORPORA:
        raise InputError(
            f"The joint tree takes up to {MAX_JOINT_CORPORA} corpora, and there are {n_corpora}. "
            "Merge some of them, or use cluster or a group tree, which take many more."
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
        warnings=(*alphabet_warnings(tree.groups, scored), *fit_warnings(tree, (leaf.context for leaf in leaves))),
    )


@cache
def _indices(members: int) -> tuple[int, ...]:
    return tuple(index for index in range(members.bit_length()) if members >> index & 1)


def node_fates(tree: CountTree, penalty: float) -> dict[int, str]:
    """The fate of each node that is a context of the joint tree. The laws at one node all have the same."""
    members = dict(search_joint(tree, penalty).leaves)
    entries, sizes = tree.entries_of(np.fromiter(members, np.int64))
    bits = 1 << tree.entry_group[entries].astype(np.int64)
    seen = np.bitwise_or.reduceat(bits, np.cumsum(sizes) - sizes).tolist()
    return {node: fate_of(sharers, saw) for (node, sharers), saw in zip(members.items(), seen, strict=True)}
