"""The penalty path of a joint tree: a bar over the penalties at which each context is specific."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart, print_chart
from vlmc_core.escape import for_plotly, printable
from vlmc_core.wording import shorten

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.joint.penalty_path import PenaltyPath

_AXIS = "Penalty (log scale)"


def _labels(path: PenaltyPath) -> list[str]:
    return [shorten(Spelling(path.alphabet).context(context), 32) for context in path.spans]


def _marks(path: PenaltyPath, penalty: float | None) -> dict[str, float]:
    marks = {"BIC": path.bic} if penalty in (None, path.bic) else {"BIC": path.bic, "now": penalty or 0.0}
    return {name: value for name, value in marks.items() if value > 0}


def _scale(path: PenaltyPath, marks: dict[str, float]) -> tuple[float, float, list[float]]:
    """The axis's ends, and round values between them."""
    shown = [path.lowest or 1.0, *marks.values(), *(spans[0][1] for spans in path.spans.values())]
    low, high = min(shown) / 1.08, max(shown) * 1.15
    steps = (1, 1.5, 2, 3, 5, 7) if high / low < 20 else (1, 2, 5) if high / low < 2000 else (1,)
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)))
    return low, high, [step * 10.0**power for power in powers for step in steps if low <= step * 10.0**power <= high]


def path_chart(path: PenaltyPath, penalty: float | None = None) -> go.Figure:
    labels, marks = [for_plotly(label) for label in _labels(path)], _marks(path, penalty)
    figure = page_chart(x=_AXIS, y="Context", height=120 + 20 * max(len(labels), 4))
    bars = [(end, rank) for rank, spans in enumerate(path.spans.values()) for span in spans for end in (*span, None)]
    line = {"color": palette.SPECIFIC, "width": 9}
    figure.add_scatter(x=[x for x, _ in bars], y=[y for _, y in bars], mode="lines", line=line, hoverinfo="skip")
    figure.add_scatter(
        x=[spans[0][1] for spans in path.spans.values()],
        y=list(range(len(labels))),
        text=labels,
        hovertemplate="%{text} becomes specific at %{x:.3f}<extra></extra>",
        mode="markers",
        marker={"color": palette.SPECIFIC, "size": 13, "symbol": "diamond"},
    )
    for name, value in marks.items():
        rule = {"color": palette.LINE, "dash": "dash"} if name == "BIC" else {"color": palette.ACCENT}
        figure.add_shape(type="line", x0=value, x1=value, yref="paper", y0=0, y1=1, line=rule)
        figure.add_annotation(x=math.log10(value), yref="paper", y=1, yanchor="bottom", text=name, showarrow=False)
    low, high, ticks = _scale(path, marks)
    return figure.update_layout(
        xaxis={"type": "log", "range": [math.log10(low), math.log10(high)], "tickvals": ticks, "tickformat": ",~g"},
        yaxis={"tickvals": list(range(len(labels))), "ticktext": labels, "range": [len(labels) - 0.4, -0.6]},
        yaxis_zeroline=False,
        showlegend=False,
    )


def draw_path(path: PenaltyPath, format: str, penalty: float | None = None) -> bytes:
    labels, marks = _labels(path), _marks(path, penalty)

    def paint(figure: Figure) -> None:
        axes = figure.subplots()
        for rank, spans in enumerate(path.spans.values()):
            for span in spans:
                axes.hlines(rank, *span, palette.MUTED, linewidth=5)
            axes.plot(spans[0][1], rank, "D", color=palette.INK, markersize=5)
        for name, value in marks.items():
            axes.axvline(value, color=palette.INK, linewidth=0.8, linestyle="--" if name == "BIC" else "-")
            caption = name if name == "BIC" else "used"
            axes.text(value, 1.01, caption, ha="center", va="bottom", transform=axes.get_xaxis_transform())
        low, high, ticks = _scale(path, marks)
        axes.set(xscale="log", xlim=(low, high), xlabel=_AXIS, ylabel="Context", ylim=(max(len(labels), 1) - 0.4, -0.6))
        axes.set_xticks(ticks, [f"{tick:,g}" for tick in ticks])
        axes.minorticks_off()
        axes.set_yticks(range(len(labels)), list(map(printable, labels)))

    return print_chart(paint, format, inches=(6.5, 1 + 0.2 * max(len(labels), 4)))
