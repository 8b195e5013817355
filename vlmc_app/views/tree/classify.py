"""Where a link or a project of the first release, which classified on this page, is led on to Attribution."""

import streamlit as st

from vlmc_app.state.settings import attribution
from vlmc_app.state.settings import tree as settings
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.messages import aside
from vlmc_core.attribution.run import MOST_CORPORA


def show_way_to_attribution() -> None:
    aside("Classifying now has a page of its own, where the size of a corpus does not decide.")
    with st.container(horizontal=True, vertical_alignment="bottom"):
        corpora = pickers.pick_corpora(settings.CLASSIFIED, "Corpora to tell apart", most=MOST_CORPORA)
        if not st.button("Open in Attribution", type="primary"):
            return
    kept.keep(attribution.CORPORA, [corpus.name for corpus in corpora])
    if (source := kept.value(settings.ASSIGNED)) or kept.value(settings.UNKNOWN):
        kept.keep(attribution.UNKNOWN, source or "")
    if (text := kept.value(settings.UNKNOWN)) and not kept.value(attribution.TEXT):
        kept.keep(attribution.TEXT, text)
    kept.forget(settings.TAB)
    st.switch_page("pages/attribution.py")
