"""Sentences on a page. Each of these escapes its text, so users' names and symbols can go into it."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

import streamlit as st

from vlmc_core.errors import OUT_OF_MEMORY, InputError
from vlmc_core.escape import for_html, for_markdown
from vlmc_core.glossary import explained, terms_in, with_explanations
from vlmc_core.notices import DEPTH_BOUND, SEVERITIES, Notice, distinct

_EVERYWHERE = ("context", "depth", "penalty", "p-value")  # explained in the answer and at their controls
_DETAIL = "font-size:0.95rem;font-weight:400;margin:0.15rem 0 0"


def finding(question: str, answer: str, *details: str) -> None:
    """How a page opens: what it asks, what it found, and a smaller line for each detail."""
    lines = [with_explanations(detail) for detail in details if detail] or [""]
    st.html(
        f'<p class="vlmc-question">{for_html(question)}</p><div class="vlmc-finding">'
        f'<h1 style="font:inherit;margin:0;padding:0">{with_explanations(answer)}</h1>'
        + "".join(f' <p style="{_DETAIL}">{line}</p>' for line in lines if line)
        + "</div>"
    )


def say(text: str) -> None:
    st.markdown(for_markdown(text))


def aside(text: str) -> None:
    rare = [term for term in terms_in(text) if term not in _EVERYWHERE]
    st.caption(for_markdown(text), help=explained(*rare) or None)


def warn(notices: Iterable[Notice]) -> None:
    """Serious notices come first, with a warning sign. Those that only inform are captions."""
    for notice in sorted(distinct(notices), key=lambda notice: -SEVERITIES.index(notice.severity)):
        # Most long corpora reach the depth bound, and that is no reason to doubt a finding.
        if notice.severity == "info" or notice.code == DEPTH_BOUND:
            aside(notice.text)
        else:
            icon = ":material/warning:" if notice.severity == "serious" else ":material/info:"
            st.warning(for_markdown(notice.text), icon=icon)


def serious(notices: Iterable[Notice]) -> list[Notice]:
    """Those that could change the conclusion, and so stand beside it."""
    return [notice for notice in notices if notice.severity == "serious"]


def minor(notices: Iterable[Notice]) -> list[Notice]:
    return [notice for notice in notices if notice.severity != "serious"]


@contextmanager
def reported() -> Iterator[None]:
    """Bad input inside this block becomes a message, and the page goes on after the block."""
    try:
        yield
    except InputError as error:
        st.error(for_markdown(str(error)), icon=":material/error:")
    except MemoryError:
        st.error(OUT_OF_MEMORY, icon=":material/error:")
