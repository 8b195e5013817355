"""Browser components. Each has a Python wrapper, a script and a style sheet of the same name."""

from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from vlmc_core.figures import palette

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


def component(name: str, parts: tuple[str, ...] = ()) -> Any:
    """The mounting command of `name`.js and `name`.css."""
    script, style = sources(name, parts)
    return st.components.v2.component(name, js=script, css=style)


@cache
def sources(name: str, parts: tuple[str, ...] = ()) -> tuple[str, str]:
    """The script, after the scripts of its `parts`, and the themed style sheet."""
    here = Path(__file__).parent
    script = "\n".join((here / f"{part}.js").read_text("utf-8") for part in ("elements", *parts, name))
    return script, _THEMED + (here / f"{name}.css").read_text("utf-8")
