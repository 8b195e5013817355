"""Two group trees at one scale: which nodes does only one of them have?"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Context, context_key
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath
from vlmc_core.passages.gloss import Gloss
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    import pandas as pd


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
            return "At depth 0 no past is looked at, so each tree is its root alone. Raise the depth to compare them."
        shared = len(self.models[0].contexts) - len(self.only_in(0))
        clauses = []
        for side, model in enumerate(self.models):
            forks = dict.fromkeys(node[1:] for node in self.only_in(side) if node[1:] in self.models[1 - side].index)
            if forks:
                first = max(forks, key=lambda fork: (bool(fork), model.counts[model.index[fork]].sum()))
                gloss = Gloss(model.alphabet, model.symbol_names, model.encoder)
                more = f" and in {plural(len(forks) - 1, 'other place')}" * (len(forks) > 1)
                if first:
                    clauses.append(f"{self.names[side]} looks further back {gloss.when(first)}{more}")
                else:
                    own = [node for node in self.only_in(side) if len(node) == 1]
                    where = listing(list(map(gloss.when, own)), 2)
                    clauses.append(f"only {self.names[side]} has a law {where}")
        if not clauses:
            return f"{listing(self.names)} have the same tree at this scale, with {plural(shared, 'node')}."
        return f"The two trees have {plural(shared, 'node')} in common, but {', and '.join(clauses)}."

    def describe(self, side: int, context: Context) -> str:
        if context in self.models[side].index:
            return self.models[side].describe(context)
        if (scale := self.vanishing(side, context)) is None:
            return "Not in this tree at any scale, as one of its groups lacks this context."
        return f"Not in this tree: it comes in below scale {scale:.3g}."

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
