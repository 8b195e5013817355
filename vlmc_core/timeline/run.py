"""`trend`: whether a corpus changes over a field, in which patterns, and when."""

from collections.abc import Sequence
from concurrent.futures import Executor

from vlmc_core.comparison.permutation import PERMUTATIONS
from vlmc_core.corpus.cautions import cautions_of
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.counting.count import default_depth
from vlmc_core.design.design import Design
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.limits import MAX_DEPTH, MAX_REPLICATIONS
from vlmc_core.replication import Progress, Seed, generator, stage
from vlmc_core.timeline.axis import count_series, in_order
from vlmc_core.timeline.result import Trend
from vlmc_core.timeline.shuffling import shuffle_times
from vlmc_core.timeline.steps import can_date, find_steps
from vlmc_core.timeline.units import likely_unit
from vlmc_core.wording import listing

AUTO = "auto"
_USUAL_DEPTH = 3  # longer patterns are too rare to follow from document to document


def trend(
    corpus: Corpus | Sequence[Corpus],
    by: str,
    *,
    unit: str | None = None,
    strata: str | None = None,
    depth: int | None = None,
    start: str = "drop",
    permutations: int = PERMUTATIONS,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Trend:
    """Change over the field `by`, which holds numbers, dates or ages. "order" is the documents' own order.

    Whole values of the field `unit`, such as "author", change places in the test, and only within their `strata`.
    The unit "auto" is found from the documents. A unit that lasts through the period is compared with itself.

    >>> from vlmc_core.timeline.simulated import known_changes
    >>> found = trend(known_changes(), "year", unit="author")
    >>> found.shape, [step.at for step in found.steps]
    ('steps', [1920.0])
    """
    whole = as_one(as_corpora(corpus))
    one_of("start", start, ("drop", "pad"))
    whole_number("number of permutations", permutations, 1, MAX_REPLICATIONS)
    entropy = int(generator(seed).integers(2**63))
    dated = in_order(whole, by)
    if strata == by:
        raise InputError(f"Nothing can change with {by!r} within one value of it. Choose other strata, or none.")
    depth = usual_depth(dated.corpus, start) if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    suggested = likely_unit(dated) if unit in (None, AUTO) else None
    series = count_series(dated, Design(suggested if unit == AUTO else unit, strata), depth, start)
    test = shuffle_times(series, permutations, seed=entropy, executor=executor, progress=stage(progress, 0, 2))
    steps = find_steps(series, test, stage(progress, 1, 2)) if test.changed and can_date(series) else ()
    return Trend(
        series=series,
        test=test,
        steps=steps,
        seed=seed if isinstance(seed, int) else None,
        suggested_unit=None if unit == AUTO or suggested == series.unit else suggested,
        cautions=tuple(cautions_of([dated.corpus])),
    )


def as_one(corpora: Sequence[Corpus]) -> Corpus:
    if len({str(corpus.encoder.get("as")) for corpus in corpora}) > 1:
        raise InputError(
            "These corpora were encoded in different ways, which would pass for change. Encode them alike."
        )
    return corpora[0] if len(corpora) == 1 else Corpus.merge(corpora, name=listing([c.name for c in corpora], 3))


def usual_depth(corpus: Corpus, start: str = "drop") -> int:
    return min(default_depth([corpus], start=start), _USUAL_DEPTH)
