"""The browser loads Streamlit's code for charts and tables while the visitor reads the Start page."""

import json
from functools import cache
from pathlib import Path

import streamlit as st

_LARGE_PARTS = ("PlotlyChart", "DataFrame")
_AFTER = 300  # milliseconds, in which the page itself is drawn


def preload_charts() -> None:
    with st.container(key="vlmc-preload"):
        st.html(_script(), unsafe_allow_javascript=True)


@cache
def _script() -> str:
    site = Path(st.__file__).with_name("static")
    files = [file.relative_to(site).as_posix() for part in _LARGE_PARTS for file in site.glob(f"static/js/{part}.*.js")]
    load = f"{json.dumps(files)}.forEach((file) => import(new URL(file, location)))"
    hidden = "div:has(> .st-key-vlmc-preload) { display: none }"
    return f"<style>{hidden}</style><script>setTimeout(() => {load}, {_AFTER})</script>"
