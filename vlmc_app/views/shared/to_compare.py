"""Hands sets of documents from another page to Compare."""

from collections.abc import Sequence

import streamlit as st

from vlmc_app.state.visitors import workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.selection import chosen_by_data


def open_in_compare(sides: Sequence[Corpus], *, chosen_by: str | None) -> None:
    """Adds them as corpora, and switches page. `chosen_by` names what in the data chose them; None if the user did."""
    work = workspace()
    with work.change("Send to Compare"):
        work.focus([work.add(side) for side in (sides if chosen_by is None else chosen_by_data(sides, chosen_by))])
    st.switch_page("pages/compare.py")
