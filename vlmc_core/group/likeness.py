"""Which groups of a group tree are alike, and how two group trees differ."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays, laws_of
from vlmc_core.corpus.alphabet import Context, context_key
from vlmc_core.drawing.chart import Chart
from vlmc_core.errors import InputError
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath
from vlmc_core.notices import Notice, notice_fields, serious_notices
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.result import Result
from vlmc_core.trees.fields import FORMAT
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd


LEAST_CONTEXTS, MAX_CONTEXTS = 6, 24
_FINELY_ORDERED = 200  # groups; the best order of a dendrogram's leaves takes cubic time


@dataclass(frozen=True, eq=False, repr=False)
class Likeness(Result):
    """Each column is a context, with the next symbol on which the groups disagree most there."""

    groups: tuple[str, ...]  # like beside like
    columns: tuple[str, ...]  # the clearest disagreement first
    chances: Floats  # (n_groups, n_columns)
    pooled: Floats  # (n_columns,)
    distances: Floats  # (n_groups, n_groups) root mean square, with each column weighted by its context's count
    notices: tuple[Notice, ...] = ()
    beyond_chance: bool = False  # whether the groups were shown to differ

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @property
    def points(self) -> Floats:
        """Each group's chance less the pooled one, in percentage points."""
        return 100 * (self.chances - self.pooled)

    def summary(self) -> str:
        return self._described() + " The groups were not shown to differ, so this may be chance." * (
            not self.beyond_chance
        )

    def _described(self) -> str:
        if len(self.groups) == 2:
            gaps = 100 * np.abs(self.chances[0] - self.chances[1])
            return (
                f"At these contexts the two groups' probabilities differ by {gaps.mean():.1f} percentage points on "
                f"average, and by {gaps.max():.1f} at most."
            )
        apart = self.distances + np.diag(np.full(len(self.groups), np.inf))
        one, other = (self.groups[index] for index in np.unravel_index(apart.argmin(), apart.shape))
        odd = self.groups[int(self.distances.sum(axis=1).argmax())]
        return (
            f"At these contexts, {one} and {other} are the most alike, "
            f"and {odd} is the least like the rest. Common contexts count more."
        )

    @property
    def report_title(self) -> str:
        return "Which groups are alike?"

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        frame = pd.DataFrame(self.chances, columns=[f"P({column})" for column in self.columns], copy=True)
        frame.insert(0, "group", self.groups)
        return frame

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "kind": "likeness",
            "groups": list(self.groups),
            "columns": list(self.columns),
            "chances": self.chances.tolist(),
            "pooled": self.pooled.tolist(),
            **notice_fields(self.notices),
        }

    def chart(self) -> Chart:
        from vlmc_core.group.figures.charts import heat_map_chart

        return heat_map_chart(self)


def group_likeness(model: GroupModel) -> Likeness:
    from scipy.cluster.hierarchy import leaves_list, linkage
    from scipy.spatial.distance import pdist, squareform

    if len(model.groups) < 2:
        raise InputError("There is only one group, so there is nothing to compare it with. Make more groups.")
    # A context without firm disagreement shows only noise, which is loudest where the context is rare.
    shown = np.clip(np.count_nonzero(model.firm_disagreement), LEAST_CONTEXTS, MAX_CONTEXTS)
    nodes = np.argsort(-model.evidence, kind="stable")[:shown]
    counts = model.counts[nodes]
    laws, pooled, totals = laws_of(counts), laws_of(counts.sum(axis=1)), counts.sum(axis=2)
    symbols = (totals[:, :, None] * (laws - pooled[:, None]) ** 2).sum(axis=1).argmax(axis=1)
    columns = np.arange(len(nodes))
    chances = laws[columns, :, symbols].T
    distances = pdist(chances * np.sqrt(totals.sum(axis=1) / totals.sum()))
    order = leaves_list(linkage(distances, "average", optimal_ordering=len(chances) <= _FINELY_ORDERED))
    order = order if order[0] < order[-1] else order[::-1]  # eras then run forwards
    return Likeness(
        groups=tuple(model.groups[group] for group in order),
        columns=tuple(
            f"{model.spelling.context(model.contexts[node])} → {model.spelling.sign(model.alphabet[symbol])}"
            for node, symbol in zip(nodes, symbols, strict=True)
        ),
        chances=chances[order],
        pooled=pooled[columns, symbols],
        distances=squareform(distances)[np.ix_(order, order)],
        notices=serious_notices([model]),
        beyond_chance=model.test is not None and model.test.found,
    )


# Two group trees at one scale: which nodes does only one of them have?


@dataclass(frozen=True, eq=False)
class GroupContrast:
    names: tuple[str, ...]
    paths: tuple[GroupPath, ...]
    models: tuple[GroupModel, ...]

    def only_in(self, side: int) -> list[Context]:
        return [context for context in self.models[side].contexts if context not in self.models[1 - side].index]

    def vanishing(self, side: int, context: Context) -> float | None:
        """The scale at which a node leaves that side's tree; None if one of its groups lacks the context."""
        path = self.paths[side]
        node = path.tree.find(context)
        return None if node is None else float(path.critical[node]) / path.rule.slack

    def summary(self) -> str:
        if self.models[0].depth == 0:
            return "At depth 0 each tree has only its root, as it cannot look back. Raise the depth to compare them."
        shared = len(self.models[0].contexts) - len(self.only_in(0))
        clauses = []
        for side, model in enumerate(self.models):
            forks = dict.fromkeys(node[1:] for node in self.only_in(side) if node[1:] in self.models[1 - side].index)
            if forks:
                first = max(forks, key=lambda fork: (bool(fork), model.counts[model.index[fork]].sum()))
                describer = PatternDescriber(model.alphabet, model.symbol_names, model.encoder)
                more = f" and in {plural(len(forks) - 1, 'other place')}" * (len(forks) > 1)
                if first:
                    clauses.append(f"{self.names[side]} looks further back {describer.when(first)}{more}")
                else:
                    own = [node for node in self.only_in(side) if len(node) == 1]
                    where = listing(list(map(describer.when, own)), 2)
                    clauses.append(f"only {self.names[side]} has its own probabilities {where}")
        if not clauses:
            return f"{listing(self.names)} have the same tree at this scale, with {plural(shared, 'node')}."
        return f"The two trees have {plural(shared, 'node')} in common, but {', and '.join(clauses)}."

    def describe(self, side: int, context: Context) -> str:
        if context in self.models[side].index:
            return self.models[side].describe(context)
        if (scale := self.vanishing(side, context)) is None:
            return "Not in this tree at any scale, as one of its groups lacks this context."
        return f"Not in this tree: it appears below scale {scale:.3g}."

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        nodes = sorted({*self.models[0].contexts, *self.models[1].contexts} - {()}, key=context_key)
        owners = [[name for name, own in zip(self.names, self.models, strict=True) if n in own.index] for n in nodes]
        frame = {
            "context": [self.models[0].spelling.context(node) for node in nodes],
            "in": ["both" if len(names) == 2 else f"{names[0]} only" for names in owners],
        }
        scales = {
            f"goes at scale, in {name}": pd.Series([self.vanishing(side, node) for node in nodes], dtype=float)
            for side, name in enumerate(self.names)
        }
        return pd.DataFrame({**frame, **scales}).sort_values("in", key=lambda owner: owner == "both", kind="stable")


def group_contrast(names: Sequence[str], paths: Sequence[GroupPath], scale: float) -> GroupContrast:
    return GroupContrast(tuple(names), tuple(paths), tuple(path.model(scale) for path in paths))
