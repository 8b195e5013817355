"""The Start page's examples, and its ways into the teaching pages."""

from pathlib import Path

import streamlit as st

from vlmc_app.state.examples import EXAMPLES, open_example
from vlmc_app.state.visitors import workspace
from vlmc_core.escape import for_html

_WAYS_IN = (
    ("learn", "Learn", "school", "Each method step by step, with something to move."),
    ("perfect", "Perfect simulation", "all_inclusive", "Watch an exact sample come from an infinite past."),
    ("papers", "Papers", "fact_check", "Rerun the published studies, and see what holds."),
)


def style() -> None:
    st.html(Path(__file__).with_name("start.css"))


def example_cards() -> None:
    """The first one is the one to try first."""
    columns = st.columns([1.45] + [1] * (len(EXAMPLES) - 1))
    for index, (column, (name, example)) in enumerate(zip(columns, EXAMPLES.items(), strict=True)):
        with column.container(border=True, height="stretch", key=f"start-card-{index}", gap="xsmall"):
            kind, title, about = map(for_html, (example.kind, example.title, example.about))
            st.html(f'<div class="vlmc-card"><span>{kind}</span><h3>{title}</h3><p>{about}</p></div>')
            st.space("stretch")
            if st.button(
                "Open" if index else "Start here",
                key=f"example.{name}",
                type="secondary" if index else "primary",
                icon=":material/arrow_forward:",
                icon_position="right",
            ):
                with st.spinner("Preparing…"):
                    open_example(workspace(), name)
                st.switch_page(f"pages/{example.page}.py")


def ways_in() -> None:
    for column, (page, title, icon, about) in zip(st.columns(len(_WAYS_IN)), _WAYS_IN, strict=True):
        with column.container(key=f"start-way-{page}", gap=None):
            st.page_link(f"pages/{page}.py", label=f"**{title}**", icon=f":material/{icon}:")
            st.html(f'<p class="vlmc-legend">{about}</p>')
