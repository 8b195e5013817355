"""Warnings about groups. A context must occur in every group, so one poor group shrinks the tree of all."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from vlmc_core.arrays import Flags, Integers
from vlmc_core.wording import listing, plural

_SHORT_SHARE, _SHORT_LENGTH = 0.2, 20  # of the mean length; in symbols
_NAMED = 4


def short_groups(names: Sequence[str], lengths: Integers, unit: str, remedy: str) -> list[str]:
    least = max(_SHORT_SHARE * float(lengths.mean()), _SHORT_LENGTH)
    short = [group for group in np.argsort(lengths, kind="stable") if lengths[group] < least]
    if not short:
        return []
    who = listing([f"{names[group]} ({plural(int(lengths[group]), unit)})" for group in short], _NAMED)
    if len(short) == len(lengths):
        return [f"Too short to show much memory: {who}. Add data."]
    return [
        f"{who} {'is' if len(short) == 1 else 'are'} short beside the mean of {lengths.mean():,.0f} {unit}s. "
        f"A short group shrinks the tree of all: {remedy}."
    ]


def lacking_groups(names: Sequence[str], alphabet: Sequence[str], has: Flags, verb: str, remedy: str) -> list[str]:
    """`has` is (n_groups, n_symbols). A symbol that no group has is no one's fault."""
    lacks = ~has & has.any(axis=0)
    lacking = [group for group in np.argsort(-lacks.sum(axis=1), kind="stable") if lacks[group].any()]
    if not lacking:
        return []
    clauses = [
        f"{names[group]} {verb} {listing(list(map(repr, compress(alphabet, lacks[group]))), _NAMED)}"
        for group in lacking[:_NAMED]
    ]
    if len(lacking) > _NAMED:
        clauses.append(f"and likewise {len(lacking) - _NAMED:,} more")
    return [f"{'; '.join(clauses)}. {remedy}"]
