"""Sentences on a page. Each of these escapes its text, so users' names and symbols can go into it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from vlmc_core.errors import InputError
from vlmc_core.escape import for_html, for_markdown
from vlmc_core.search.advice import is_depth_warning


def finding(question: str, answer: str) -> None:
    """How a page opens: what it asks, and what it found."""
    st.html(f'<p class="vlmc-question">{for_html(question)}</p><h1 class="vlmc-finding">{for_html(answer)}</h1>')


def say(text: str) -> None:
    st.markdown(for_markdown(text))


def aside(text: str) -> None:
    st.caption(for_markdown(text))


def warn(warnings: Iterable[str]) -> None:
    for warning in dict.fromkeys(warnings):
        if is_depth_warning(warning):  # true of most long corpora, and no reason to doubt a finding
            aside(warning)
        else:
            st.warning(for_markdown(warning), icon=":material/info:")


@contextmanager
def reported() -> Iterator[None]:
    """Bad input inside this block becomes a message, and the page goes on after the block."""
    try:
        yield
    except InputError as error:
        st.error(for_markdown(str(error)), icon=":material/error:")
