"""A slider of labelled stops. Tree views with its `Frames` follow the thumb; the page hears of it on release."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager

import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.declaring.kinds import Number, Numeric
from vlmc_app.widgets import kept


def frame_slider(
    label: str,
    setting: Number[Numeric],
    stops: Sequence[Numeric],
    default: Numeric | None = None,
    *,
    format_func: Callable[[Numeric], str] = "{:g}".format,
    help: str | None = None,
    play: bool = False,
) -> Numeric:
    """As `kept.steps`. With `play`, a button runs through the stops."""
    with followed(setting, stops, play=play):
        return kept.steps(label, setting, stops, default, format_func=format_func, help=help)


@contextmanager
def followed(setting: Number[Numeric], stops: Sequence[Numeric], *, play: bool = False) -> Iterator[None]:
    """Around a slider of these stops, and nothing else."""
    with st.container(horizontal=True, vertical_alignment="center", gap=None, wrap=False):
        data = {"channel": setting.key, "stops": list(stops), "play": play}
        component(__file__)(key=f"{setting.key}.follower", data=data, width="content")
        yield
