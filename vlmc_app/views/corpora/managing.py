"""The tab that renames, merges and removes corpora."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from vlmc_app.state.settings import corpora as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.corpora.changes import ask_to_absorb
from vlmc_app.widgets import kept, live
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.widget_keys import widget_key
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.escape import for_markdown
from vlmc_core.reading.grouping import ORIGIN
from vlmc_core.wording import shorten


def manage_tab(corpus: Corpus) -> None:
    work = workspace()
    others = [name for name in work.beside(corpus.name) if name != corpus.name]
    renaming, merging, removing = st.columns([1, 1.2, 0.9], gap="medium")
    with renaming:
        live.text("Name", corpus.name, partial(work.rename, corpus.name))
    with merging:
        explained = f"Their documents move into this corpus, and the field “{ORIGIN}” says where each came from."
        chosen = kept.multiselect(
            "Merge it with", settings.MERGE, others, placeholder="Other corpora", disabled=not others, help=explained
        )
        st.button("Merge", disabled=not chosen, on_click=ask_to_absorb, args=(corpus.name, chosen))
    with removing:
        st.space(11)
        with st.popover("Remove", icon=":material/delete:", key=widget_key("corpora-remove", corpus.digest)):
            aside("Your own files are not touched.")
            st.button(for_markdown(f"Remove {shorten(corpus.name, 40)}"), on_click=_remove, args=([corpus.name],))
            if len(work.corpora) > 1:
                st.button(f"Remove all {len(work.corpora)} corpora", on_click=_remove, args=(list(work.corpora),))


def _remove(names: Sequence[str]) -> None:
    with workspace().change():
        for name in names:
            workspace().remove(name)
