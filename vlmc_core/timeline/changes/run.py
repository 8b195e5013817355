"""`change_points`: where one long sequence passes from one source to another."""

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import default_depth, scored_length
from vlmc_core.errors import InputError, whole_number
from vlmc_core.limits import MAX_DEPTH
from vlmc_core.replication import Progress
from vlmc_core.single.options import TreeOptions
from vlmc_core.timeline.changes.evidence import Stretches
from vlmc_core.timeline.changes.posterior import MOST_EXACT, posterior_of
from vlmc_core.timeline.changes.result import ChangePoints
from vlmc_core.trees.scoring import as_one_corpus
from vlmc_core.wording import plural

USUAL_MOST, MOST_CHANGES = 5, 50
MOST_VISITS = 80_000_000  # symbols × (depth + 1), at 8 bytes each
_FEWEST_SYMBOLS = 5


def change_points(
    corpus: Corpus,
    depth: int | None = None,
    most: int = USUAL_MOST,
    *,
    beta: float | None = None,
    step: int | None = None,
    progress: Progress | None = None,
) -> ChangePoints:
    """The posterior of up to `most` changes, where each segment has its own Bayesian context tree.

    It is exact up to 6,000 symbols, and for `most=1`. Longer sequences take a grid, of places `step` apart, which is
    refined around each change. Several documents are read one after another. `beta` is that of `fit_bayesian`.

    >>> change_points(Corpus.from_sequences(["a" * 80 + "b" * 60]), depth=0).positions
    (81,)
    """
    corpus, beta = as_one_corpus(corpus), TreeOptions("bct", beta=beta).beta
    depth = default_depth([corpus]) if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    whole_number("greatest number of changes", most, 1, MOST_CHANGES)
    size = scored_length(corpus, depth)
    if size < _FEWEST_SYMBOLS:
        raise InputError(
            f"{corpus.name} has {plural(size, 'symbol')} with {depth} others before them, and a change needs "
            f"{_FEWEST_SYMBOLS}. Lower the depth, or give a longer sequence."
        )
    if len(corpus.alphabet) < 2:
        raise InputError(f"{corpus.name} repeats one symbol, so nothing in it can change. Check how it is encoded.")
    if size * (depth + 1) > MOST_VISITS:
        deepest = MOST_VISITS // size - 1
        remedy = f"Lower the depth to {deepest}, or take a part of it." if deepest >= 0 else "Take a part of it."
        raise InputError(f"{corpus.name} has {size:,} symbols, too many for change points at depth {depth}. {remedy}")
    most = min(most, (size - 3) // 2)  # as many as the prior has room for
    if step is not None:
        whole_number("step of the grid", step, -(-size // MOST_EXACT), max(size // (most + 4), 1))
    stretches = Stretches(corpus, depth, beta)
    return ChangePoints(corpus, depth, beta, stretches.positions, posterior_of(stretches, most, step, progress))
