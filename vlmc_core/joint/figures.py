"""The figures of a joint tree: its diagram, its penalty path, and its size against the penalty."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context, Spelling
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, Line, Mark, Points, Rule, rows, segments
from vlmc_core.drawing.diagram import DiagramNode, LawBar, NodeStyle, TreeDiagram
from vlmc_core.trees.nodes import with_suffixes
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.joint.model import JointModel
    from vlmc_core.joint.penalty_path import PenaltyPath
    from vlmc_core.joint.slope import SlopePenalty


STATUS_STYLES = {
    "shared": NodeStyle("shared", palette.SHARED, 0.12),
    "specific": NodeStyle(
        "specific: the probabilities differ", palette.SPECIFIC, 0.26, width=2.4, mark="≠", urgent=True
    ),
    "only": NodeStyle("seen in one group only", palette.LINE, border="dashed"),
}


def joint_diagram(model: JointModel, corpus: int | None = None) -> TreeDiagram:
    """All the corpora's trees overlaid or, given a corpus, its tree alone."""
    bars: dict[Context, tuple[LawBar, ...]] = {}
    for leaf, law, count in zip(model.leaves, laws_of(model.counts), model.counts.sum(axis=1).tolist(), strict=True):
        if corpus is None or corpus in leaf.corpora:
            owners = leaf.corpora if len(leaf.corpora) < len(model.corpora) else ()
            bars[leaf.context] = (*bars.get(leaf.context, ()), LawBar(law, count, owners))
    nodes, statuses = dict.fromkeys(with_suffixes(list(bars)), DiagramNode()), model.fates
    nodes.update((context, DiagramNode(own, STATUS_STYLES[statuses[context]])) for context, own in bars.items())
    weights = model.counts.sum(axis=0, dtype=np.float64)
    title = "" if corpus is None else model.corpora[corpus]
    return TreeDiagram(model.alphabet, nodes, weights, model.symbol_names, model.corpora, title=title)


# The penalty path of a joint tree: a bar over the penalties at which each context is specific.


def path_chart(path: PenaltyPath, penalty: float | None = None) -> Chart:
    labels = [shorten(Spelling(path.alphabet, path.symbol_names).context(context), 32) for context in path.spans]
    bars = [(span, (rank, rank)) for rank, spans in enumerate(path.spans.values()) for span in spans]
    starts = [spans[0][1] for spans in path.spans.values()]
    rules = [Rule("x", path.bic, "BIC", "end", dash="dash")]
    if penalty is not None and penalty != path.bic:
        rules.append(Rule("x", penalty, "used", "end", color=palette.ACCENT, dash="solid"))
    rules = [rule for rule in rules if rule.at > 0]
    shown = [path.lowest or 1.0, *starts, *(rule.at for rule in rules)]
    hover = [f"{label} becomes specific at {start:.3f}" for label, start in zip(labels, starts, strict=True)]
    return Chart(
        [
            Line(segments(x for x, _ in bars), segments(y for _, y in bars), width=9, color=palette.SPECIFIC),
            Points(starts, range(len(starts)), "diamond", 13, color=palette.SPECIFIC, hover=hover),
            *rules,
        ],
        Axis("Penalty (log scale)", log=True, limits=(min(shown) / 1.08, max(shown) * 1.15)),
        replace(rows(labels, "Context"), grid=True),
        height=120 + 20 * max(len(labels), 4),
        inches=(6.5, 1 + 0.2 * max(len(labels), 4)),
    )


# The size of the joint tree against the penalty, with the slope heuristic's choice.


def slope_chart(slope: SlopePenalty) -> Chart:
    hover = [f"{laws:,} at {penalty:.3g}" for penalty, laws in zip(slope.penalties, slope.laws, strict=True)]
    marks: list[Mark] = [Points(slope.penalties, slope.laws, size=6, joined=True, hover=hover)]
    if slope.bic:
        marks.append(Rule("x", slope.bic, name="BIC", dash="dash"))
    if slope.minimal is not None:
        marks.append(Rule("x", slope.minimal, name="the jump", color=palette.SPECIFIC))
        marks.append(Rule("x", slope.penalty, name="twice the jump", color=palette.SPECIFIC, dash="solid"))
    size = Axis("Distributions in the joint tree", log=True, numbers="whole")
    return Chart(marks, Axis("Penalty (log scale)", log=True), size, height=300)
