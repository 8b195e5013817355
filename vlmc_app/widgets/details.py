"""The panel beside a tree, which tells about the node that was clicked."""

from collections.abc import Sequence

import streamlit as st

from vlmc_app.widgets.messages import aside
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.escape import for_markdown


def node_details(diagram: TreeDiagram, context: Context, about: str, laws: Sequence[LawColumn]) -> None:
    """The node's name, a sentence on it, and next-symbol laws side by side."""
    spelling = diagram.spelling
    st.subheader(for_markdown(f"After {spelling.context(context)}" if context else "After any past"), anchor=False)
    if any(symbol in spelling.names for symbol in context):
        about = f"That is: {spelling.in_words(context)}. {about}"
    aside(about)
    st.html(law_table(diagram.alphabet, diagram.symbol_names, laws))
