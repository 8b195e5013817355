"""What a group tree is fitted to: sequences in groups, whole and in folds, with notices about poor groups."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple, Protocol

import numpy as np

from vlmc_core.arrays import Flags, Integers
from vlmc_core.checks.copies import without_copies
from vlmc_core.checks.study import Study, check, design_for, design_within, study_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import depth_for_length, lay_out
from vlmc_core.counting.growth import CountSpec, Runs
from vlmc_core.design.design import Design, Unit, documents_of, values, with_design
from vlmc_core.design.folds import document_folds
from vlmc_core.design.groups import GROUPINGS, Groups, groups_by, make_groups
from vlmc_core.design.units import by_corpus
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.notices import Notice, serious_notices
from vlmc_core.replication import Seed, generator
from vlmc_core.wording import listing, plural

# A context must occur in every group, so one poor group shrinks the tree of all.

_SHORT_SHARE, _SHORT_LENGTH = 0.2, 20  # of the mean length; in symbols
_NAMED = 4


def short_groups(names: Sequence[str], lengths: Integers, unit: str, remedy: str) -> list[Notice]:
    least = max(_SHORT_SHARE * float(lengths.mean()), _SHORT_LENGTH)
    short = [group for group in np.argsort(lengths, kind="stable") if lengths[group] < least]
    if not short:
        return []
    who = listing([f"{names[group]} ({plural(int(lengths[group]), unit)})" for group in short], _NAMED)
    if len(short) == len(lengths):
        return [Notice("short_groups", f"Too short to show much memory: {who}. Add data.")]
    text = (
        f"{who} {'is' if len(short) == 1 else 'are'} short beside the mean of {lengths.mean():,.0f} {unit}s. "
        f"A short group shrinks the tree of all: {remedy}."
    )
    return [Notice("short_groups", text)]


def lacking_groups(names: Sequence[str], alphabet: Sequence[str], has: Flags, verb: str, remedy: str) -> list[Notice]:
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
    return [Notice("group_lacks_symbols", f"{'; '.join(clauses)}. {remedy}")]


FOLDS = 5
_DEEPEST_DEFAULT = 12
_NO_DESIGN = Design()


class Fold(NamedTuple):
    runs: Runs
    spec: CountSpec
    held_out: Runs


class Sample(Protocol):
    """Sequences in groups, or a log whose steps are grouped by their action."""

    @property
    def notices(self) -> tuple[Notice, ...]: ...

    @property
    def caveats(self) -> tuple[str, ...]:
        """Why Theorem 1 cannot cover this kind of data."""
        ...

    def whole(self) -> tuple[Runs, CountSpec]: ...

    def folds(self, seed: Seed) -> list[Fold]:
        """Each symbol is held out at most once, and every group has some to train on."""
        ...


@dataclass(frozen=True, eq=False)
class SequenceSample:
    groups: tuple[Corpus, ...]
    depth: int
    notices: tuple[Notice, ...] = ()
    caveats: tuple[str, ...] = ()
    design: Design = _NO_DESIGN
    unit: Unit = None  # as it was given

    @property
    def sources(self) -> tuple[str, ...]:
        """Who each group comes from, if each has one source, such as a speaker."""
        if not self.design.outer:
            return ()
        own = np.array(values(documents_of(self.groups), self.design.outer[0]))
        return tuple(max(each.tolist()) for each in by_corpus(self.groups, own))

    def whole(self) -> tuple[Runs, CountSpec]:
        return lay_out(self.groups, self.depth, "ragged")

    def folds(self, seed: Seed) -> list[Fold]:
        return [
            Fold(*lay_out(training, self.depth, "ragged"), lay_out(held_out, self.depth, "ragged")[0])
            for training, held_out in group_folds(self.groups, seed, self.design)
        ]


def groups_of(corpora: Sequence[Corpus], by: str = "corpus", field: str | None = None, min_length: int = 0) -> Groups:
    """`by` may also be a field. A copy of a document makes no group of its own, and is not in the other half."""
    notices: list[Notice] = []
    if by in ("document", "halves"):
        corpora, notices = without_copies(corpora)
    elif by not in GROUPINGS:
        if field is not None:
            raise InputError(f"Groups cannot come both from {by!r} and from the field {field!r}. Leave one out.")
        (corpora, notices), by = groups_by(corpora, by), "corpus"
    groups = make_groups(corpora, by, field, min_length)
    return Groups(groups.corpora, (*notices, *groups.notices))


def _study(groups: Sequence[Corpus], unit: Unit) -> Study:
    """A unit that has one value in each group, as when the groups are authors, gives way to what lies inside it."""
    if len(groups) == 1:
        return study_of(groups[0], unit)
    study = check(groups, unit, search=True)
    field = None if study.design.lenient or study.design.unit is None else study.design.unit_field(groups)
    if field is not None and design_for(groups, [field]).unit is None:
        study = check(groups, search=True)
        return study._replace(design=replace(study.design, outer=(field,)))
    return study


def sequence_sample(groups: Groups, depth: int | None = None, unit: Unit = None) -> SequenceSample:
    kept, design, checked = _study(groups.corpora, unit)
    corpora, alphabet = tuple(kept), kept[0].alphabet
    names, lengths = [group.name for group in corpora], np.array([len(group) for group in corpora])
    remedy = (
        "No context can hold a symbol that a group lacks, which shrinks the tree of all: "
        "pool rare symbols, or leave such groups out."
    )
    notices = (
        *serious_notices(corpora),
        *groups.notices,
        *checked,
        *short_groups(names, lengths, "symbol", "leave it out, or join it to another"),
        *lacking_groups(names, alphabet, np.array([group.frequencies > 0 for group in corpora]), "lacks", remedy),
    )
    return SequenceSample(corpora, group_depth(depth, lengths, len(alphabet)), notices, design=design, unit=unit)


def group_depth(depth: int | None, lengths: Integers, n_symbols: int) -> int:
    """By default, where the shortest group has one symbol for each possible past, up to 12, or a single tree's depth.

    >>> group_depth(None, np.array([50_000, 60_000]), 5), group_depth(None, np.array([10_000]), 2)
    (6, 12)
    """
    if depth is not None:
        return whole_number("depth", depth, 0, MAX_DEPTH)
    filled = int(math.log(lengths.min()) / math.log(max(n_symbols, 2)))
    return max(min(filled, _DEEPEST_DEFAULT), depth_for_length(int(lengths.sum())))


def group_folds(
    groups: Sequence[Corpus], seed: Seed, design: Design = _NO_DESIGN
) -> list[tuple[list[Corpus], list[Corpus]]]:
    """For each fold, every group's training part and held-out part. A tiny group is never held out."""
    rng = generator(seed)
    bare = [with_design(replace(group, spans=None), design_within(group, design)) for group in groups]
    parts = [
        document_folds(group, FOLDS, rng) if len(group) >= FOLDS else [(group, group.select([]))] * FOLDS
        for group in bare
    ]
    return [([own[fold][0] for own in parts], [own[fold][1] for own in parts]) for fold in range(FOLDS)]
