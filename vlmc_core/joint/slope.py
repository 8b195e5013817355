"""The joint tree's penalty by Birgé and Massart's slope heuristic (Galves, Garivier and Gassiat, Section 5.3)."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, Integers, freeze_arrays
from vlmc_core.corpus.corpus import Corpus, as_corpora, on_one_alphabet
from vlmc_core.counting.count import default_depth
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError
from vlmc_core.joint.figures import slope_chart
from vlmc_core.joint.fit import check_joint_size, count_joint, search_joint
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.replication import Progress
from vlmc_core.result import Result, with_corpora
from vlmc_core.search.leaf_scores import penalty_constant

if TYPE_CHECKING:
    import pandas as pd

_STEPS = 4  # penalties tried for each halving
_LEAST_COST = 0.25  # nats a law: half of what noise gives to one free parameter
_MAX_LAWS = 100_000
_CLEAR = 3.0  # how many times the tree must grow as the penalty halves
_SMALL = 5  # laws added to each size, as a tiny tree triples by a single split


@dataclass(frozen=True, eq=False, repr=False)
class SlopePenalty(Result):
    """The result of `slope_penalty`.

    Attributes
    ----------
    minimal : float or None
        The penalty below which the tree fills with noise. It is None if there is no clear jump.
    penalty : float
        Twice that penalty, to three digits. Without a clear jump, it is BIC's.

    Examples
    --------
    >>> pair = [vlmc.load_example("two-sources", where={"group": name}) for name in "XY"]
    >>> vlmc.slope_penalty(pair, depth=6).penalty > 0
    True
    """

    penalties: Floats  # falling
    laws: Integers  # of the joint tree at each
    bic: float
    depth: int
    notices: tuple[Notice, ...] = ()

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def minimal(self) -> float | None:
        """The steepest step within the halving over which the tree grows most. None if it never triples."""
        sizes = self.laws + _SMALL
        growth = sizes[_STEPS:] / sizes[:-_STEPS]
        if growth.max(initial=0) < _CLEAR:
            return None
        first = int(growth.argmax())
        step = first + int(np.diff(np.log(sizes[first : first + _STEPS + 1])).argmax())
        return math.sqrt(self.penalties[step] * self.penalties[step + 1])

    @property
    def penalty(self) -> float:
        """Twice the minimal penalty, to three digits. Without a clear jump, BIC's."""
        return self.bic if self.minimal is None else float(f"{2 * self.minimal:.3g}")

    def summary(self) -> str:
        if self.minimal is None:
            return (
                f"At depth {self.depth} the tree's size shows no clear jump, so the slope heuristic cannot choose, "
                f"and BIC's penalty of {self.bic:g} is used. Another depth may show one."
            )
        return (
            f"The tree's size jumps at a penalty of {self.minimal:.3g}, so the slope heuristic chooses twice that: "
            f"{self.penalty:g}, against BIC's {self.bic:g}."
        )

    @property
    def report_title(self) -> str:
        return "The penalty of the joint tree, by the slope heuristic"

    def to_dict(self) -> dict[str, Any]:
        chosen = {"penalty": self.penalty, "minimal": self.minimal, "bic": self.bic, "depth": self.depth}
        return {
            **chosen,
            "penalties": self.penalties.tolist(),
            "laws": self.laws.tolist(),
            **notice_fields(self.notices),
        }

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        return pd.DataFrame({"penalty": self.penalties, "laws": self.laws})

    def chart(self) -> Chart:
        return slope_chart(self)


def slope_penalty(
    corpora: Iterable[Corpus],
    depth: int | None = None,
    *,
    start: str = "drop",
    complete: bool = False,
    progress: Progress | None = None,
) -> SlopePenalty:
    """Choose the penalty of a joint tree from the data, by the slope heuristic.

    It follows the tree's size from twice BIC's penalty down to almost none, and finds where that size jumps.

    Parameters
    ----------
    corpora : list of Corpus
        The corpora.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    complete : bool, default False
        Whether a split has a branch for every symbol, even one that was never seen.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document. "pad" scores them, and takes the document's
        start as part of their past.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    SlopePenalty
        Give its `penalty` to `fit_joint` or `compare`, with the same depth.

    Examples
    --------
    >>> pair = [vlmc.load_example("two-sources", where={"group": name}) for name in "XY"]
    >>> model = vlmc.fit_joint(pair, depth=6, penalty=vlmc.slope_penalty(pair, depth=6).penalty)
    """
    parts = on_one_alphabet(as_corpora(corpora))
    check_joint_size(len(parts))
    bic = penalty_constant(None, len(parts[0].alphabet))
    floor = _LEAST_COST / math.log(max(sum(map(len, parts)), 2))
    depth = default_depth(parts, start=start) if depth is None else depth
    tree = count_joint(parts, depth, lowest_penalty=floor, start=start, complete=complete)
    steps = int(_STEPS * math.log2(2 * bic / floor)) + 1 if bic else 0
    penalties, laws = 2 * bic * 0.5 ** (np.arange(steps) / _STEPS), list[int]()
    for penalty in penalties.tolist():
        try:
            found = search_joint(tree, penalty, complete=complete)
        except InputError:  # the tree has outgrown the joint search
            break
        laws.append(len(found.leaves) + len(found.unseen))
        if progress is not None:
            progress(len(laws) / steps)
        if laws[-1] > _MAX_LAWS:
            break
    slope = SlopePenalty(penalties[: len(laws)], np.array(laws, np.int64), bic, tree.max_depth, serious_notices(parts))
    script = "show(vlmc.slope_penalty(corpora, **given))"
    return with_corpora(slope, parts, script, depth=depth, start=start, complete=complete)
