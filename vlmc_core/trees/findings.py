"""What a tree remembers, in sentences: the pasts whose oldest symbol changes most what follows."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import START, Context
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.gloss import Gloss
from vlmc_core.trees.nodes import Nodes
from vlmc_core.wording import percents

if TYPE_CHECKING:
    from vlmc_core.trees.model import TreeModel

_MOST_CELLS = 200_000  # of the most frequent nodes
_SURELY_SEEN = 10  # an expected count


class Memory(NamedTuple):
    context: Context
    symbol: str
    rate: float
    otherwise: float  # after the other pasts that end as this one does, but for its oldest symbol


def tree_findings(model: TreeModel, gloss: Gloss | None = None, most: int = 3) -> list[Finding]:
    """A gloss of the fitted corpus adds examples. A model that was not counted has no findings."""
    gloss = gloss or Gloss(model.alphabet, model.symbol_names, model.encoder)
    found = []
    for context, symbol, *rates in strongest_memories(model.alphabet, model.whole_nodes, most, coded=bool(gloss.key)):
        kept = len(context) - 1
        alike = "symbol is" if kept == 1 else f"{kept} symbols are"
        rest = "elsewhere" if kept == 0 else f"when only the last {alike} the same"
        found.append(gloss.finding(context, symbol, "{} of the time, against {} {}.".format(*percents(*rates), rest)))
    return found


def strongest_memories(alphabet: tuple[str, ...], nodes: Nodes, most: int, *, coded: bool = False) -> list[Memory]:
    """By the log-likelihood that a node gains on its parent at a symbol that it favours. No two end alike.

    With `coded`, siblings are passed over if one rules a symbol out: in rhythm, that is the code's doing.
    """
    if nodes.counts is None:
        return []
    totals = nodes.counts.sum(axis=1)
    rows = np.argsort(-totals[1:], kind="stable")[: _MOST_CELLS // len(alphabet)] + 1
    rows = np.array([row for row in rows if START not in nodes.contexts[row]], np.int64)
    parents = np.array([nodes.index[nodes.contexts[row][1:]] for row in rows], np.int64)
    own, whole = nodes.counts[rows], nodes.counts[parents]
    with np.errstate(divide="ignore", invalid="ignore"):
        rate, usual = own / totals[rows, None], whole / totals[parents, None]
        otherwise = (whole - own) / (totals[parents] - totals[rows])[:, None]
        gain = np.where(rate > otherwise, own * np.log(rate / usual) - totals[rows, None] * (rate - usual), 0.0)
    if coded:
        rules_out = ((own == 0) & (totals[rows, None] * usual >= _SURELY_SEEN)).any(axis=1)
        gain[np.isin(parents, parents[rules_out])] = 0
    found: dict[str, Memory] = {}
    for row in np.argsort(-gain.max(axis=1), kind="stable"):
        context, code = nodes.contexts[rows[row]], int(gain[row].argmax())
        if len(found) == most or gain[row, code] <= 0:
            break
        found.setdefault(context[-1], Memory(context, alphabet[code], rate[row, code], otherwise[row, code]))
    return list(found.values())
