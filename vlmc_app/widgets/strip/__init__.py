"""A strip along one text: coloured bands, curves under them, and the passage under the pointer."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.declaring.kinds import Number
from vlmc_app.widgets import kept


class Cell(NamedTuple):
    """Cells follow one another from position 0, a few hundred at most."""

    first: int
    end: int
    about: str  # a few words on what was found here
    excerpt: str


class Band(NamedTuple):
    first: int
    end: int
    label: str
    color: str = ""  # without one, it is hatched
    faint: bool = False


class Curve(NamedTuple):
    name: str
    color: str
    values: Sequence[float]  # for each cell


def strip(
    cells: Sequence[Cell], bands: Sequence[Band], curves: Sequence[Curve], setting: Number[int], *, axis: str = ""
) -> int | None:
    """Returns the index of the cell last clicked, whose position `setting` keeps. `axis` says what the curves are."""
    key = f"{setting.key}.strip"

    def act() -> None:
        event: Any = st.session_state[key].get("action") or {}
        if setting.fits(event.get("position")):
            kept.keep(setting, event["position"])

    position = kept.value(setting)
    chosen = next(
        (k for k, cell in enumerate(cells) if position is not None and cell.first <= position < cell.end), None
    )
    data = {
        "cells": [cell._asdict() for cell in cells],
        "bands": [band._asdict() for band in bands],
        "curves": [curve._asdict() | {"values": np.round(curve.values, 4).tolist()} for curve in curves],
        "axis": axis,
        "chosen": chosen,
    }
    component(__file__)(key=key, data=data, on_action_change=act)
    return chosen
