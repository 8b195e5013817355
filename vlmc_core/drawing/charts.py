"""What all charts share. Plotly draws them on a page; Matplotlib draws them for print, as it needs no browser."""

from __future__ import annotations

import io
import threading
import warnings
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from vlmc_core.drawing import palette
from vlmc_core.errors import one_of
from vlmc_core.result import FIGURE_FORMATS

if TYPE_CHECKING:
    import plotly.graph_objects as go
    from matplotlib.figure import Figure

_PRINT_STYLE: Any = {
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "legend.frameon": False,
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "vlmc",
    "text.parse_math": False,  # a user's $ stays a dollar sign
    **dict.fromkeys(("text.color", "axes.labelcolor", "axes.edgecolor", "xtick.color", "ytick.color"), palette.INK),
}
_matplotlib_lock = threading.Lock()  # its settings are global


def page_chart(*, x: str = "", y: str = "", height: int = 320) -> go.Figure:
    """An empty chart. It sets no text or background colour, so that it follows the page's theme."""
    import plotly.graph_objects as go

    return go.Figure(
        layout={
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 28, "b": 8},
            "xaxis": {"title": x, "automargin": True},
            "yaxis": {"title": y, "automargin": True},
            "legend": {"orientation": "h", "x": 0, "y": 1.02, "yanchor": "bottom"},
            "colorway": [palette.ACCENT, palette.SPECIFIC, palette.LINE],
        }
    )


def print_chart(paint: Callable[[Figure], object], format: str, *, inches: tuple[float, float] = (6.5, 4)) -> bytes:
    """Let `paint` draw on an empty figure, and give that as "svg", "pdf" or "png"."""
    from matplotlib import rc_context
    from matplotlib.figure import Figure

    one_of("figure format", format, FIGURE_FORMATS)
    file = io.BytesIO()
    with _matplotlib_lock, rc_context(_PRINT_STYLE), warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        figure = Figure(figsize=inches, layout="constrained")
        paint(figure)
        _label_logarithms_plainly(figure)
        figure.savefig(file, format=format, dpi=200, metadata={"Date": None} if format == "svg" else None)
    return file.getvalue()


def _label_logarithms_plainly(figure: Figure) -> None:
    """Matplotlib's own labels for a logarithmic axis need mathematical text, which is turned off."""
    from matplotlib.ticker import LogFormatter

    for axis in (axis for axes in figure.axes for axis in (axes.xaxis, axes.yaxis)):
        if isinstance(axis.get_major_formatter(), LogFormatter):
            axis.set_major_formatter(lambda value, _: f"{value:,.10g}")
        if isinstance(axis.get_minor_formatter(), LogFormatter):
            axis.set_minor_formatter("")
