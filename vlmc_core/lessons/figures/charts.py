"""The lessons' charts."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart
from vlmc_core.lessons.contexts import Contest
from vlmc_core.lessons.sharing import GAPS, SharingCurve

if TYPE_CHECKING:
    import plotly.graph_objects as go

    from vlmc_core.lessons.synonyms import Merge

_FIRST, _SECOND = palette.corpus_style(0).color, palette.corpus_style(1).color


def _chart(*, x: str, y: str, height: int) -> go.Figure:
    """With type that the back of a classroom can read."""
    axis = {"tickfont": {"size": 13}, "title": {"font": {"size": 14}, "standoff": 6}}
    return page_chart(x=x, y=y, height=height).update_layout(font_size=13, legend_font_size=13, xaxis=axis, yaxis=axis)


def contest_chart(contest: Contest, order: int, height: int) -> go.Figure:
    """Loss against parameters, with the chain of this order ringed."""
    chart = _chart(x="Probabilities to estimate", y="Loss in bits (lower is better)", height=height)
    sizes, tree, chosen = [fit.parameters for fit in contest.chains], contest.tree, contest.chains[order]
    hover = "%{x} probabilities, %{y:.3f} bits<extra></extra>"
    chart.add_scatter(
        x=sizes,
        y=[fit.new_bits for fit in contest.chains],
        name="Chains, on new text",
        mode="lines+markers+text",
        text=[f"order {k}" for k in range(len(sizes))],
        textposition="top center",
        marker={"color": _FIRST, "size": 9},
        cliponaxis=False,
    )
    own = [fit.own_bits for fit in contest.chains]
    dashed = {"color": palette.LINE, "dash": "dash", "width": 1.5}
    chart.add_scatter(x=sizes, y=own, name="Chains, on their own sample", mode="lines", line=dashed)
    star = {"symbol": "star", "size": 20, "color": _SECOND}
    chart.add_scatter(
        x=[tree.parameters], y=[tree.new_bits], name="Context tree, on new text", mode="markers", marker=star
    )
    ring = {"symbol": "circle-open", "size": 18, "color": _FIRST, "line": {"width": 2.5}}
    chart.add_scatter(x=[chosen.parameters], y=[chosen.new_bits], mode="markers", marker=ring, showlegend=False)
    floor = {
        "annotation_text": "the true source: nothing does better on new text",
        "annotation_position": "bottom left",
    }
    chart.add_hline(
        contest.floor_bits, line={"color": palette.SHARED, "dash": "dot", "width": 1.5}, annotation_yshift=-8, **floor
    )
    chart.update_traces(hovertemplate=hover)
    return chart.update_layout(
        xaxis={"type": "log", "tickvals": sizes, "range": [-0.15, 2.55]},
        yaxis={"range": [0.58, max(fit.new_bits for fit in [*contest.chains, tree]) + 0.05]},
    )


def sharing_chart(curve: SharingCurve, gap: float, height: int) -> go.Figure:
    chart = _chart(x="Gap between the sources", y="Error (lower is better)", height=height)
    lines = (
        ("Fitted apart", curve.apart, palette.LINE, "circle"),
        ("Fitted together", curve.together, palette.ACCENT, "diamond"),
    )
    for name, losses, color, symbol in lines:
        marker = {
            "symbol": symbol,
            "color": color,
            "size": [15 if own == gap else 6 for own in GAPS],
            "opacity": 1,
            "line": {"width": 0},
        }
        chart.add_scatter(x=GAPS, y=losses, name=name, mode="lines+markers", marker=marker, hovertemplate="%{y:.1f}")
    chart.add_vline(gap, line={"color": palette.LINE, "dash": "dot", "width": 1})
    return chart.update_layout(yaxis={"rangemode": "tozero"}, xaxis={"zeroline": False})


def alarm_chart(alarms: Mapping[str, float], height: int) -> go.Figure:
    chart = _chart(x="", y="Deals with a false alarm", height=height)
    names, shares = [way.replace(" ", "<br>") for way in alarms], list(alarms.values())
    colors, text = [palette.LINE, palette.LINE, palette.ACCENT], [f"{share:.0%}" for share in shares]
    chart.add_bar(x=names, y=shares, marker_color=colors, text=text, textposition="outside", hoverinfo="skip")
    chart.add_hline(LEVEL, line={"color": palette.SPECIFIC, "dash": "dot", "width": 1.5})
    return chart.update_layout(yaxis={"tickformat": ".0%", "range": [0, 1.08]})


def shuffle_chart(test: PermutationTest, height: int) -> go.Figure:
    """The strongest difference in each shuffle, with the observed one marked."""
    chart, observed = (
        _chart(x="Strength of the strongest difference", y="Shuffles", height=height),
        test.statistics.max(),
    )
    width = max(float(np.quantile(test.maxima, 0.99)), observed, 1.0) / 24
    # An edge falls on the observed value, and the last bar holds the far tail.
    edges = observed + width * (np.arange(28) - np.ceil((observed - min(test.maxima[0], observed)) / width))
    as_strong = test.maxima >= observed
    for name, chosen, color in (
        ("weaker", ~as_strong, palette.LINE),
        ("at least as strong", as_strong, palette.ACCENT),
    ):
        counts = np.histogram(np.minimum(test.maxima[chosen], edges[-1]), edges)[0]
        chart.add_bar(x=(edges[1:] + edges[:-1]) / 2, y=counts, name=name, marker_color=color, hoverinfo="skip")
    side = "top left" if observed > edges[-1] / 2 else "top right"
    chart.add_vline(
        observed, line={"color": palette.SPECIFIC, "width": 2}, annotation_text=" this deal ", annotation_position=side
    )
    return chart.update_layout(barmode="stack", bargap=0.06, legend_traceorder="normal")


def merge_chart(merges: Sequence[Merge], made: int, height: int) -> go.Figure:
    """What each merge so far has cost, against the penalty that a merge saves."""
    chart, saving = _chart(x="", y="Fit lost", height=height), merges[0].saving
    losses, top = [merge.loss for merge in merges[:made]], 3.5 * saving
    chart.add_bar(
        x=list(range(1, made + 1)),
        y=[min(loss, top) for loss in losses],
        text=[f"{loss:.1f}" + " ↑" * (loss > top) for loss in losses],
        textposition="outside",
        marker_color=[palette.SHARED if loss < saving else palette.SPECIFIC for loss in losses],
        width=0.45,
        hoverinfo="skip",
    )
    line = {"color": palette.LINE, "dash": "dot", "width": 1.5}
    chart.add_hline(saving, line=line, annotation_text="the penalty that a merge saves", annotation_position="top left")
    numbers = list(range(1, len(merges) + 1))
    across = {"tickvals": numbers, "ticktext": [f"merge {k}" for k in numbers], "range": [0.5, len(merges) + 0.5]}
    return chart.update_layout(xaxis={**across, "showgrid": False}, yaxis={"range": [0, 1.25 * top]}, margin_t=6)
