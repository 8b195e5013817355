"""A Plotly chart on a page."""

from typing import Any

import streamlit as st


def chart(figure: Any, key: str, **options: Any) -> Any:
    return st.plotly_chart(figure, key=key, config={"displayModeBar": False}, **options)
