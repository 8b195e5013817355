"""The penalty path of a joint tree: a bar over the penalties at which each context is specific."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart, rows, segments
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.drawing.marks import Line, Points, Rule
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    from vlmc_core.joint.penalty_path import PenaltyPath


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


def draw_path(path: PenaltyPath, format: str, penalty: float | None = None) -> bytes:
    return draw_chart(path_chart(path, penalty), format)
