"""Fills a report's template. Every value is escaped, but for the figures that we drew ourselves."""

from __future__ import annotations

import base64
import math
from functools import cache
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from jinja2 import Environment, FileSystemLoader, StrictUndefined
from markupsafe import Markup

from vlmc_core.escape import for_html
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

MOST_ROWS, MOST_COLUMNS = 500, 40


class _Column(NamedTuple):
    name: str
    kind: str | None  # its class in the style sheet


class ShownTable(NamedTuple):
    columns: list[_Column]
    rows: list[list[str]]
    whole_size: str  # empty unless it was cut short


def render(template: str, **values: object) -> str:
    return _environment().get_template(template).render(values)


@cache
def _environment() -> Environment:
    environment = Environment(
        loader=FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        finalize=_escaped,
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    environment.filters.update(base64=_base64)
    return environment


def _escaped(value: object) -> Markup:
    """Jinja's own escape would let through the control characters that HTML cannot hold."""
    return value if isinstance(value, Markup) else Markup(for_html(str(value)))


def drawing(svg: bytes) -> Markup:
    text = svg.decode()
    return Markup(text[text.index("<svg") :])


def _base64(text: str) -> str:
    return base64.b64encode(text.encode()).decode()


def tabulate(frame: pd.DataFrame, decimals: int) -> ShownTable:
    def cell(value: object) -> str:
        if isinstance(value, float):
            return "–" if math.isnan(value) else f"{value:.{decimals}f}"
        return str(value)

    shown = frame.iloc[:MOST_ROWS, :MOST_COLUMNS]
    columns = [
        _Column(str(name), "number" if dtype.kind in "iuf" else "words" if name == "in words" else None)
        for name, dtype in shown.dtypes.items()
    ]
    rows = [list(map(cell, values)) for values in shown.itertuples(index=False, name=None)]
    size = f"{plural(len(frame), 'row')} and {plural(frame.shape[1], 'column')}"
    return ShownTable(columns, rows, "" if shown.shape == frame.shape else size)
