"""Warnings about a group tree. A context must occur in every group, so one poor group shrinks the tree of all."""

from collections.abc import Iterable

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.counting.tree import CountTree
from vlmc_core.estimators.advice import fit_warnings
from vlmc_core.wording import listing, plural

_SHORT_SHARE, _SHORT_LENGTH = 0.2, 20  # of the mean length; in symbols


def group_warnings(tree: CountTree, contexts: Iterable[Context]) -> list[str]:
    return [*_short_groups(tree), *_lacking_groups(tree), *fit_warnings(tree, contexts)]


def _short_groups(tree: CountTree) -> list[str]:
    lengths = tree.lengths
    short = [
        g for g in np.argsort(lengths, kind="stable") if lengths[g] < max(_SHORT_SHARE * lengths.mean(), _SHORT_LENGTH)
    ]
    if not short:
        return []
    who = listing([f"{tree.groups[group]} ({plural(int(lengths[group]), 'symbol')})" for group in short], 4)
    if len(short) == len(lengths):
        return [f"Too short to show much memory: {who}. Add data, or make fewer groups."]
    return [
        f"{who} {'is' if len(short) == 1 else 'are'} short beside the mean of {lengths.mean():,.0f} symbols. "
        "A short group shrinks the tree of all: leave it out, or join it to another."
    ]


def _lacking_groups(tree: CountTree) -> list[str]:
    at_root = slice(0, tree.entry_start[1])
    has = np.zeros((len(tree.groups), len(tree.alphabet)), np.bool_)
    has[tree.entry_group[at_root], tree.entry_symbol[at_root]] = True
    lacks = ~has & has.any(axis=0)
    lacking = [group for group in np.argsort(-lacks.sum(axis=1), kind="stable") if lacks[group].any()]
    if not lacking:
        return []
    clauses = [
        f"{tree.groups[group]} lacks {listing([repr(tree.alphabet[code]) for code in np.flatnonzero(lacks[group])], 4)}"
        for group in lacking[:4]
    ]
    if len(lacking) > 4:
        clauses.append(f"symbols are missing from {plural(len(lacking) - 4, 'more group')}")
    return [
        f"{'; '.join(clauses)}. No context can hold a symbol that a group lacks, which shrinks the tree of all: "
        "pool rare symbols, or leave such groups out."
    ]
