"""A dendrogram whose cut can be dragged, beside a heat map with a row for each leaf."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.components import component


class Words(NamedTuple):
    leaf: str  # the headings of the columns
    cells: str
    size: str
    mark: str
    group: str
    groups: str
    usual: str  # the cut that it starts from


def dendrogram_view(key: str, data: Mapping[str, Any], words: Words, act: Callable[[Any], None]) -> None:
    """`types.d.ts` declares `data`, and the events that `act` gets."""

    def changed() -> None:
        act(st.session_state[f"{key}.component"].get("action") or {})

    component(__file__)(key=f"{key}.component", data={**data, "words": words._asdict()}, on_action_change=changed)
