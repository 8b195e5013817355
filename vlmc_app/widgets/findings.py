"""Findings and their marked passages."""

from collections.abc import Sequence

import streamlit as st

from vlmc_core.passages.figures import BRIEF_STYLE, FINDING_STYLE, examples_html, findings_html
from vlmc_core.passages.findings import Example, Finding


def show_findings(findings: Sequence[Finding], slots: Sequence[int] = (), *, brief: bool = False) -> None:
    """Cards in a row. `slots` gives the palette's place of each corpus of the gloss that made them."""
    if findings:
        st.html(f"<style>{FINDING_STYLE}{BRIEF_STYLE * brief}</style>{findings_html(findings, slots, brief=brief)}")


def show_examples(examples: Sequence[Example], slots: Sequence[int] = ()) -> None:
    if examples:
        st.html(f"<style>{FINDING_STYLE}</style>{examples_html(examples, slots)}")
