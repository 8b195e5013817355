"""The penalty path of a joint tree: the penalties at which each context is specific."""

from __future__ import annotations

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, NamedTuple

from vlmc_core.corpus.alphabet import Context, Spelling, context_key
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError
from vlmc_core.joint.figures import path_chart
from vlmc_core.joint.fit import joint_min_gain, node_statuses
from vlmc_core.replication import Progress
from vlmc_core.result import Result
from vlmc_core.search.leaf_scores import penalty_constant

if TYPE_CHECKING:
    import pandas as pd

MAX_CONTEXTS = 15
_STRIDE = 1.05  # a context that is specific over a narrower ratio of penalties may be missed
_PRECISION = 1.001


@dataclass(frozen=True, eq=False, repr=False)
class PenaltyPath(Result):
    """The first contexts to become specific as the penalty falls. One may leave again, when longer ones replace it."""

    alphabet: tuple[str, ...]
    spans: Mapping[Context, tuple[tuple[float, float], ...]]  # (low, high) penalties, the highest first
    lowest: float  # the path was followed down to here
    bic: float
    symbol_names: Mapping[str, str]

    def summary(self) -> str:
        if not self.spans:
            return f"No context is specific at any penalty down to {self.lowest:.3g}."
        context, ((_, high), *_) = next(iter(self.spans.items()))
        spelling = Spelling(self.alphabet, self.symbol_names)
        first = f"context {spelling.context(context)} is" if context else "the symbol frequencies are"
        return f"As the penalty falls, {first} the first to become specific, at {high:,.2f}. BIC's is {self.bic:,g}."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        spelling = Spelling(self.alphabet, self.symbol_names)
        rows = [(spelling.context(context), high, low) for context, spans in self.spans.items() for low, high in spans]
        return pd.DataFrame(rows, columns=["context", "specific from penalty", "down to"])

    def to_dict(self) -> dict[str, Any]:
        contexts = [{"context": list(key), "penalties": list(map(list, spans))} for key, spans in self.spans.items()]
        return {"lowest": self.lowest, "bic": self.bic, "contexts": contexts}

    def chart(self) -> Chart:
        return path_chart(self)


class _Fit(NamedTuple):
    penalty: float
    statuses: dict[int, str]

    @property
    def specific(self) -> set[int]:
        return {node for node, status in self.statuses.items() if status == "specific"}


def lowest_penalty(n_symbols: int) -> float:
    """Where a path ends at the latest: a tenth of BIC's penalty."""
    return penalty_constant(None, n_symbols) / 10


def penalty_path(tree: CountTree, *, progress: Progress | None = None) -> PenaltyPath:
    """`tree` has a group for each corpus, and was counted for `lowest_penalty` or less."""
    floor = lowest_penalty(len(tree.alphabet))
    spans: dict[int, list[list[float]]] = {}
    reached, current = floor, set[int]()
    for penalty, specific in _changes(tree, floor, progress):
        reached = penalty
        if specific - spans.keys() and len(spans) >= MAX_CONTEXTS:
            break
        for node in current - specific:
            spans[node][-1][0] = penalty
        for node in sorted(specific - current, key=lambda node: context_key(tree.context(node))):
            spans.setdefault(node, []).append([penalty, penalty])
        current = specific
    for node in current:
        spans[node][-1][0] = reached
    named = {tree.context(node): tuple((low, high) for low, high in own) for node, own in spans.items()}
    return PenaltyPath(tree.alphabet, named, reached, penalty_constant(None, len(tree.alphabet)), tree.symbol_names)


def _changes(tree: CountTree, floor: float, progress: Progress | None) -> Iterator[tuple[float, set[int]]]:
    """Each penalty at which the specific contexts change, from the top, and then the last one that was tried."""
    # Past this, one more law costs more than all the entropy that there is to explain.
    top = max(-float(tree.log_likelihood[0]) / max(joint_min_gain(tree.lengths, 1.0), 0.1), floor)
    if floor == 0:
        return
    upper = _Fit(top, node_statuses(tree, top))
    yield top, upper.specific
    while upper.penalty > floor:
        penalty = max(upper.penalty / 2, floor)
        try:
            lower = _Fit(penalty, node_statuses(tree, penalty))
        except InputError:  # the tree has outgrown the joint search
            break
        yield from _between(tree, upper, lower)
        upper = lower
        if progress is not None:
            progress(math.log(top / penalty) / math.log(top / floor))
    yield upper.penalty, upper.specific


def _between(tree: CountTree, upper: _Fit, lower: _Fit) -> Iterator[tuple[float, set[int]]]:
    """Bisect. A tree that is best at two penalties is best between them, as its score is linear in the penalty."""
    ratio, middle = upper.penalty / lower.penalty, math.sqrt(upper.penalty * lower.penalty)
    if upper.specific == lower.specific and (ratio < _STRIDE or upper.statuses == lower.statuses):
        return
    if ratio < _PRECISION:
        yield middle, lower.specific
        return
    fit = _Fit(middle, node_statuses(tree, middle))
    yield from _between(tree, upper, fit)
    yield from _between(tree, fit, lower)
