"""Where the groups of a group tree disagree most, in sentences."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.wording import percents, shorten

if TYPE_CHECKING:
    from vlmc_core.group.model import GroupModel

PICKED = "These gaps are beyond chance. They were picked from many, so their true sizes are probably smaller."


def group_findings(model: GroupModel, describer: PatternDescriber | None = None, limit: int = 3) -> list[Finding]:
    """The clearest gaps, at nodes of which none ends another. A describer of the groups adds examples."""
    describer = describer or PatternDescriber(model.alphabet, model.symbol_names, model.encoder)
    found: list[Finding] = []
    for context, symbol, _ in model.gaps:
        if len(found) == limit:
            break
        if any(_nested(context, other.context) for other in found):
            continue
        counts, code = model.counts[model.index[context]], model.alphabet.index(symbol)
        laws = laws_of(counts)
        # A group that seldom has the context has an extreme rate by luck, so each is weighed by its count.
        excess = (laws - laws_of(counts.sum(axis=0)))[:, code] * np.sqrt(counts.sum(axis=1))
        more, less = int(excess.argmax()), int(excess.argmin())
        high, low = percents(laws[more, code], laws[less, code])
        ending = (
            f"{high} of the time in {shorten(model.groups[more], 40)}, but {low} in {shorten(model.groups[less], 40)}."
        )
        found.append(describer.finding(context, symbol, ending, more=more, less=less))
    return found


def _nested(first: Context, second: Context) -> bool:
    shared = min(len(first), len(second))
    return first == second or (shared > 0 and first[-shared:] == second[-shared:])
