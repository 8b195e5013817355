"""A result's main figure on the user's Matplotlib axes, or in Plotly. One that is no `Chart` is placed as an image."""

from __future__ import annotations

import base64
import io
from typing import TYPE_CHECKING

from vlmc_core.drawing import palette
from vlmc_core.drawing.for_page import to_plotly
from vlmc_core.drawing.for_print import paint_on_axes
from vlmc_core.errors import of_kind
from vlmc_core.result import Result

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.axes import Axes


def plot(result: Result, axes: Axes | None) -> Axes:
    from matplotlib.axes import Axes
    from matplotlib.image import imread

    chart = result.chart()
    if axes is None:
        from matplotlib import pyplot

        axes = pyplot.subplots(figsize=None if chart is None else chart.inches, layout="constrained")[1]
    of_kind(axes, Axes, "Give one of the axes that matplotlib.pyplot.subplots returns.")
    if chart is None:
        axes.imshow(imread(io.BytesIO(result.draw("png"))))
        axes.set_axis_off()
    else:
        paint_on_axes(axes, chart)
    return axes


def plotly_figure(result: Result) -> go.Figure:
    import plotly.graph_objects as go

    if (chart := result.chart()) is not None:
        figure = to_plotly(chart).update_layout(template="plotly_white")
        return figure.update_xaxes(automargin=True).update_yaxes(automargin=True)
    hidden, middle = {"visible": False}, {"x": 0.5, "y": 0.5, "xanchor": "center", "yanchor": "middle"}
    image = {"source": svg_address(result.draw("svg")), "sizex": 1, "sizey": 1, **middle}
    layout = {"images": [image], "xaxis": hidden, "yaxis": hidden, "margin": dict.fromkeys("lrtb", 0)}
    return go.Figure(layout={**layout, "plot_bgcolor": palette.PAPER})


def svg_address(svg: bytes) -> str:
    return f"data:image/svg+xml;base64,{base64.b64encode(svg).decode()}"
