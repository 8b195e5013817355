"""A chart on a page."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import streamlit as st

from vlmc_core.drawing.chart import Chart
from vlmc_core.drawing.for_page import to_plotly

if TYPE_CHECKING:
    import plotly.graph_objects as go

_rendered: WeakKeyDictionary[Chart, go.Figure] = WeakKeyDictionary()  # a cached chart is rendered once


def chart(figure: Chart | go.Figure, key: str, **options: Any) -> Any:
    """A Plotly figure is for what no `Chart` describes."""
    if isinstance(figure, Chart):
        if figure not in _rendered:
            _rendered[figure] = to_plotly(figure)
        figure = _rendered[figure]
    return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)
