"""A chart on a page."""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import streamlit as st

from vlmc_core.drawing.chart import Chart
from vlmc_core.drawing.for_page import plotly_spec

if TYPE_CHECKING:
    import plotly.graph_objects as go

_rendered: WeakKeyDictionary[Chart, go.Figure] = WeakKeyDictionary()  # a cached chart is rendered once


def chart(figure: Chart | go.Figure, key: str, **options: Any) -> Any:
    """A Plotly figure is for what no `Chart` describes."""
    if isinstance(figure, Chart):
        if figure not in _rendered:
            _rendered[figure] = _unchecked()(plotly_spec(figure))
        figure = _rendered[figure]
    return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)


@cache
def _unchecked() -> Callable[[dict[str, Any]], go.Figure]:
    """Streamlit has Plotly check and copy each attribute of a dict, but only asks a figure for its dict."""
    import plotly.graph_objects as go

    template = go.Figure().to_dict()["layout"]["template"]

    class Unchecked(go.Figure):
        def __init__(self, spec: dict[str, Any]) -> None:
            self._spec = {**spec, "layout": {**spec["layout"], "template": template}}

        def to_dict(self) -> dict[str, Any]:
            return self._spec

    return Unchecked
