"""One context tree for many groups, each with laws of its own (Belloni and Oliveira)."""

from collections.abc import Sequence
from concurrent.futures import Executor

from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.design.groups import make_groups
from vlmc_core.errors import real_number
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import group_path
from vlmc_core.group.rule import MAX_SCALE, GroupRule
from vlmc_core.group.samples import Sample, SequenceSample, sequence_sample
from vlmc_core.group.scale import scale_curve
from vlmc_core.replication import Progress, Seed, stage
from vlmc_core.result import with_corpora


def fit_group(
    corpora: Corpus | Sequence[Corpus],
    depth: int | None = None,
    *,
    by: str = "corpus",
    field: str | None = None,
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
    Groups are `by` "corpus", "document" or "halves" of each corpus, or else the values of a metadata `field`.
    Those shorter than `min_length` are left out.

    One group always changes symbol and the other seldom does. Both need the last symbol, and no more:

    >>> groups = [Corpus.from_sequences(["ab" * 500]), Corpus.from_sequences(["a" * 500 + "b" * 500])]
    >>> fit_group(groups, scale=1).contexts
    ((), ('a',), ('b',))
    """
    rule = GroupRule.of(radius, metric, norms, slack, delta)
    sample = sequence_sample(make_groups(as_corpora(corpora), by, field, min_length), depth)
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
    if scale is not None:
        scale = real_number("scale", scale, 0, MAX_SCALE)
        model = group_path(sample, rule, progress=progress).model(scale)
    else:
        curve = scale_curve(sample, rule, seed=seed, executor=executor, progress=stage(progress, 0, 2))
        model = group_path(sample, rule, progress=stage(progress, 1, 2)).model(curve.choice(), held_out=True)
    return with_corpora(model, sample.groups) if isinstance(sample, SequenceSample) else model
