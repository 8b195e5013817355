"""The two games that open the Learn page. They are played in the browser, which keeps them until its tab closes."""

import streamlit as st

from vlmc_app.components import component
from vlmc_app.state.visitors import workspace
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.drawing import palette
from vlmc_core.escape import for_html

_COLORS = {
    "left": palette.SYMBOLS[0],
    "on-left": palette.PAPER,
    "right": palette.SYMBOLS[1],
    "on-right": palette.INK,
    "line": palette.LINE,
    "other": palette.corpus_style(1).color,
}


def show_mind() -> None:
    _show(
        "mind",
        "Can a tree read your mind?",
        "Try to be as random as a coin. A **context tree** learns from your presses, and guesses each one before you "
        "make it. It scores when it is correct, and you score when it is not.",
        "My game",
    )


def show_hidden() -> None:
    _show(
        "hidden",
        "Can you read the tree's mind?",
        "Now a hidden **context tree** plays, and you guess. Its last few moves make one side more likely, but never "
        "certain. You score when your guess is correct, and the tree scores when it is not.",
        "The hidden tree",
    )


def _show(game: str, question: str, rules: str, corpus_name: str) -> None:
    with st.container(key="vlmc-stage", gap="xsmall"):
        st.html(f'<h1 class="vlmc-finding">{for_html(question)}</h1>')
        st.markdown(rules)
        data = {"game": game, "colors": _COLORS}
        moves = component(__file__)(key=f"learn.games.{game}", data=data, on_moves_change=lambda: None).get("moves")
    if moves:
        work, corpus = workspace(), Corpus.from_sequences([moves], name=corpus_name, alphabet="LR")
        with work.change():
            work.focus([work.add(corpus)])
        st.switch_page("pages/tree.py")
