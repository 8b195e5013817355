"""Loads browser components. Each is a Python module or package, with a script and a style sheet of its name."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from vlmc_app.components.scripts import joined
from vlmc_core.drawing import palette

# Figures are drawn in ink on paper. These rules give them the theme's colours, without a rerun.
_THEMED = "".join(
    f'[{attribute}="{color}"] {{ {attribute}: {themed}; }}'
    for attribute in ("fill", "stroke")
    for color, themed in {
        palette.INK: "var(--st-text-color)",
        palette.MUTED: "color-mix(in srgb, var(--st-text-color) 72%, transparent)",
        palette.PAPER: "var(--st-background-color)",
    }.items()
)


def component(wrapper: str) -> Any:
    """The mounting command of the script and the style sheet that lie beside `wrapper`, a module's `__file__`."""
    script, style = sources(wrapper)
    return st.components.v2.component(_stem(wrapper).name, js=script, css=style)


def _stem(wrapper: str) -> Path:
    path = Path(wrapper)
    return path.with_name(path.parent.name if path.stem == "__init__" else path.stem)


@cache
def sources(wrapper: str) -> tuple[str, str]:
    """The script with all that it imports, and the themed style sheet."""
    own = _stem(wrapper)
    return joined(own.with_suffix(".js")), _THEMED + own.with_suffix(".css").read_text("utf-8")
