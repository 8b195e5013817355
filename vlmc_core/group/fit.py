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
    """Fit one tree that many groups share, where each group has its own probabilities.

    This is the approximate group context tree of Belloni and Oliveira. A node stays if the distance between two
    distributions, one at or below it and one at or below its parent, exceeds their confidence radii (equation 2.3). A
    difference between the groups is named only if a test that shuffles whole units finds it. Copies of a document are
    left out.

    Parameters
    ----------
    corpora : Corpus or list of Corpus
        One corpus with a field that gives the groups, or a corpus for each group.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    by : str, default "corpus"
        The field whose values are the groups, or else "corpus", "document" or "halves" (of each corpus).
    min_length : int, default 0
        Groups with fewer symbols than this are left out.
    scale : float, optional
        A factor for the confidence radii. A higher scale gives a smaller tree, and the paper's is 1. By default it is
        chosen by cross-validation.
    radius : int or str, default 2
        1 or 2 for the paper's two definitions of the radius, or "variance" for that of its Section 8.3.
    metric : str, default "sup"
        The distance between two distributions: "sup" for the largest difference, or "l1" for half the sum of the
        differences.
    norms : pair of float, default (1, 2)
        The paper's F and r, the norms that combine the groups' distances and their radii.
    slack : float, default 1.01
        The paper's c, by which a distance must exceed the radii.
    delta : float, default 0.05
        The paper's δ, the chance that its guarantee fails.
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    GroupModel
        The shared tree.

    Examples
    --------
    One group always changes symbol, and the other seldom does. Both need the last symbol, and no more.

    >>> groups = [vlmc.Corpus.from_sequences([text]) for text in ("ab" * 500, "a" * 500 + "b" * 500)]
    >>> vlmc.fit_group(groups, scale=1).contexts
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
