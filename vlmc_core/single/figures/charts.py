"""The charts of a single tree's champions and of its rivals of fixed order, for a page and for print."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.charts import page_chart

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

    from vlmc_core.single.chains import ChainComparison
    from vlmc_core.single.champions import ChampionPath

_PARAMETERS, _HELD_OUT = "Parameters", "Held-out bits per symbol"
_MARKERS = ("diamond", "square", "triangle-up", "star")


def _log_axis(values: Sequence[float]) -> dict[str, object]:
    """Plotly's own minor labels read 2, 5, 10, 2, 5."""
    steps = (1, 2, 5) if max(values) < 300 else (1,)
    return {"type": "log", "tickvals": [step * 10**power for power in range(9) for step in steps], "tickformat": ","}


def chains_chart(comparison: ChainComparison) -> go.Figure:
    figure = page_chart(x=_PARAMETERS, y=f"{_HELD_OUT} (lower is better)")
    chains = [row for row in comparison.rows if row.order is not None]
    hover = "%{x:,} parameters<br>%{y:.4f} bits"
    figure.add_scatter(
        x=[max(row.parameters, 1) for row in chains],
        y=[row.held_out_bits for row in chains],
        text=[str(row.order) for row in chains],
        name="Chains, by order",
        mode="lines+markers+text",
        textposition="top right",
        line={"color": palette.LINE},
        hovertemplate=hover,
    )
    for index, row in enumerate(row for row in comparison.rows if row.order is None):
        marker = {"size": 13, "symbol": _MARKERS[index % 4], "color": (palette.ACCENT, palette.SPECIFIC)[index % 2]}
        point = {"x": [max(row.parameters, 1)], "y": [row.held_out_bits]}
        figure.add_scatter(**point, name=row.name, mode="markers", marker=marker, hovertemplate=hover)
    return figure.update_xaxes(_log_axis([row.parameters for row in comparison.rows]))


def paint_chains(figure: Figure, comparison: ChainComparison) -> None:
    axes = figure.subplots()
    chains = [(max(row.parameters, 1), row.held_out_bits) for row in comparison.rows if row.order is not None]
    axes.plot(*zip(*chains, strict=True), "o-", color=palette.LINE, label="Chains, by order")
    for order, point in enumerate(chains):
        axes.annotate(str(order), point, (4, 4), textcoords="offset points")
    for index, row in enumerate(row for row in comparison.rows if row.order is None):
        color = (palette.ACCENT, palette.SPECIFIC)[index % 2]
        axes.plot(max(row.parameters, 1), row.held_out_bits, "Ds^*"[index % 4], color=color, label=row.name)
    axes.set(xlabel=_PARAMETERS, ylabel=_HELD_OUT)
    axes.set_xscale("log")
    axes.legend()


def champions_chart(
    path: ChampionPath, shown: Sequence[int], current: int, marks: Mapping[str, int], *, height: int
) -> go.Figure:
    """Each point carries its champion's index. `marks` names the champions that criteria chose."""
    figure = page_chart(x="Contexts", y="Log-likelihood", height=height)
    figure.add_scatter(
        x=path.sizes[list(shown)].tolist(),
        y=path.log_likelihoods[list(shown)].tolist(),
        customdata=list(shown),
        mode="lines+markers",
        line={"color": palette.LINE, "width": 1},
        marker={"size": 5},
        hovertemplate="%{x:,} contexts<br>%{y:,.1f}<extra></extra>",
    )
    figure.add_scatter(
        x=[int(path.sizes[current])],
        y=[float(path.log_likelihoods[current])],
        mode="markers",
        marker={"size": 12, "symbol": "diamond", "color": palette.ACCENT},
        hoverinfo="skip",
    )
    for place, index in enumerate(sorted(set(marks.values()))):
        names = ", ".join(name for name, marked in marks.items() if marked == index)
        point = {"x": np.log10(path.sizes[index]), "y": path.log_likelihoods[index]}
        figure.add_annotation(**point, text=names, ax=0, ay=26 + 18 * place, arrowcolor=palette.LINE, arrowwidth=1)
    figure.update_xaxes(_log_axis(path.sizes[list(shown)].tolist()), title_standoff=8)
    return figure.update_layout(showlegend=False, margin={"t": 4, "b": 4}, dragmode=False)


def paint_champions(figure: Figure, path: ChampionPath) -> None:
    axes = figure.subplots()
    marker = "o" if len(path) <= 300 else ""
    axes.plot(path.sizes, path.log_likelihoods, color=palette.LINE, marker=marker, markersize=3, label="Champion trees")
    if (bic := path.bic_penalty) >= path.penalties[-1]:
        index = path.index_at(bic)
        axes.plot(path.sizes[index], path.log_likelihoods[index], "D", color=palette.ACCENT, label="BIC")
    axes.set(xlabel="Contexts", ylabel="Log-likelihood")
    axes.set_xscale("log")
    axes.legend()
