"""One context tree for many groups, each with laws of its own (Belloni and Oliveira)."""

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import replace
from numbers import Integral

from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.design.design import Unit
from vlmc_core.errors import real_number
from vlmc_core.group.gaps import find_gaps
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import MAX_SCALE, GroupRule
from vlmc_core.group.samples import Sample, SequenceSample, groups_of, sequence_sample
from vlmc_core.group.scale import scale_curve
from vlmc_core.replication import Progress, Seed, stage
from vlmc_core.result import with_corpora


def fit_group(
    corpora: Corpus | Sequence[Corpus],
    depth: int | None = None,
    *,
    by: str = "corpus",
    field: str | None = None,
    unit: Unit = None,
    min_length: int = 0,
    scale: float | None = None,
    radius: int | str = 2,
    metric: str = "sup",
    norms: Sequence[float] = (1, 2),
    slack: float = 1.01,
    delta: float = 0.05,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> GroupModel:
    """The approximate group context tree of Section 2.1.

    A node w stays if some w′ at or below it and some w″ at or below its parent have, as in equation (2.3),
    ‖distance between their laws‖_F > slack × scale × (‖radii of w′‖_r + ‖radii of w″‖_r), with norms over groups.

    `scale` is not in the paper, whose radii are those of scale 1. By default, held-out likelihood chooses it, on
    folds that `seed` draws. `radius` is 1 or 2 for the paper's definitions, or "variance" for Section 8.3's.
    Groups are `by` "corpus", "document" or "halves" of each corpus, or by the values of a field, such as "party".
    `field` names a field too, and makes one more group of the documents that have no value.
    Groups shorter than `min_length` are left out, and so are copies of a document.

    A gap between the groups is named only if it is beyond chance. The test shuffles, and the folds hold out, whole
    values of the field `unit`. By default that is the texts' source, such as "author".

    One group always changes symbol and the other seldom does. Both need the last symbol, and no more:

    >>> groups = [Corpus.from_sequences(["ab" * 500]), Corpus.from_sequences(["a" * 500 + "b" * 500])]
    >>> fit_group(groups, scale=1).contexts
    ((), ('a',), ('b',))
    """
    rule = GroupRule.of(radius, metric, norms, slack, delta)
    sample = sequence_sample(groups_of(as_corpora(corpora), by, field, min_length), depth, unit)
    return fit_sample(sample, rule, scale, seed=seed, executor=executor, progress=progress)


def fit_sample(
    sample: Sample,
    rule: GroupRule,
    scale: float | None = None,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> GroupModel:
    # A report must be able to name the test's seed.
    number = int(seed) if isinstance(seed, Integral) else 0
    if scale is not None:
        scale = real_number("scale", scale, 0, MAX_SCALE)
        model = path_with_gaps(sample, rule, seed=number, executor=executor, progress=progress).model(scale)
    else:
        curve = scale_curve(sample, rule, seed=seed, executor=executor, progress=stage(progress, 0, 2))
        path = path_with_gaps(sample, rule, seed=number, executor=executor, progress=stage(progress, 1, 2))
        model = path.model(curve.choice(), held_out=True)
    return (
        with_corpora(model, sample.groups, unit=sample.unit, seed=number)
        if isinstance(sample, SequenceSample)
        else model
    )


def path_with_gaps(
    sample: Sample,
    rule: GroupRule,
    *,
    seed: int = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> GroupPath:
    """The trees of all scales, with the test of the gaps between the groups. The steps of a log get no test."""
    if not isinstance(sample, SequenceSample) or len(sample.groups) < 2:
        return group_path(sample, rule, progress=progress)
    path = group_path(sample, rule, progress=stage(progress, 0, 2))
    test, notices = find_gaps(sample, seed=seed, executor=executor, progress=stage(progress, 1, 2))
    return replace(path, test=test, sources=sample.sources, notices=(*path.notices, *notices))
