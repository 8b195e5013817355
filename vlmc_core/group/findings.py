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

NO_TEST = "These gaps were picked from many, and are not tested. Compare the groups to learn whether they are real."


def group_findings(model: GroupModel, describer: PatternDescriber | None = None, limit: int = 3) -> list[Finding]:
    """The most disputed nodes, no one of which ends another. A describer of the groups adds examples."""
    describer = describer or PatternDescriber(model.alphabet, model.symbol_names, model.encoder)
    firm, found = model.firm_disagreement, list[Finding]()
    for node in np.argsort(-firm, kind="stable"):
        context = model.contexts[node]
        if len(found) == limit or firm[node] <= 0:
            break
        if any(_nested(context, other.context) for other in found):
            continue
        counts = model.counts[node]
        laws = laws_of(counts)
        code = int((counts.sum(axis=1) @ (laws - laws_of(counts.sum(axis=0))) ** 2).argmax())
        more, less = int(laws[:, code].argmax()), int(laws[:, code].argmin())
        high, low = percents(laws[more, code], laws[less, code])
        ending = (
            f"{high} of the time in {shorten(model.groups[more], 40)}, but {low} in {shorten(model.groups[less], 40)}."
        )
        found.append(describer.finding(context, model.alphabet[code], ending, more=more, less=less))
    return found


def _nested(first: Context, second: Context) -> bool:
    shared = min(len(first), len(second))
    return shared > 0 and first[-shared:] == second[-shared:]
