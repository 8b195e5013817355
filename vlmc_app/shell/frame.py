"""What surrounds every page."""

from pathlib import Path
from typing import Any

import streamlit as st

from vlmc_app.shell.links import follow_link
from vlmc_app.shell.saving import open_menu, save_menu, tell_of_keeping
from vlmc_app.shell.server import collect_when_due, forgetting_old_fragments
from vlmc_app.shell.sharing import offer_link
from vlmc_app.state.visitors import measure_workspace, workspace
from vlmc_app.widgets.export import start_gathering
from vlmc_app.widgets.messages import reported
from vlmc_app.widgets.undo import undo_buttons
from vlmc_app.widgets.widget_keys import counted_run
from vlmc_core.drawing.law_table import LAW_STYLE
from vlmc_core.glossary import TERM_STYLE

_HERE = Path(__file__).parent
_NOT_WAITING = ("start", "corpora", "perfect", "learn", "papers")  # any other page waits for its corpora


@counted_run()
def run_page(page: Any) -> None:
    logo = str(_HERE / "logo.svg")
    st.set_page_config(page_title=f"{page.title} · VLMC Explorer", page_icon=logo, layout="wide")
    st.logo(logo)
    st.html(_HERE / "frame.css")
    st.html(f"<style>{LAW_STYLE}{TERM_STYLE}</style>")
    st.html(_HERE / "top_bar.css")
    name = page.url_path or "start"
    with st.container(key="vlmc-top", horizontal=True, width="content"):
        undo_place = st.empty()
        save_menu()
        open_menu()
        offer_link(name)
    with st.container(), reported():  # always there, so that a message does not make the page anew
        tell_of_keeping()
        follow_link(name)
    measure_workspace()
    start_gathering()
    try:
        with forgetting_old_fragments(), undo_buttons(undo_place), reported():
            if name in _NOT_WAITING or corpora_are_ready():
                page.run()
    finally:  # a page that waits for a job stops early, and it is the one that reruns most
        collect_when_due()


def corpora_are_ready() -> bool:
    """Finish any reading that the visitor walked away from, so that no page shows the old corpora."""
    if workspace().pending.loading is None and workspace().pending.error is None:
        return True
    from vlmc_app.views.corpora.changes import carry_out

    return carry_out()
