"""What every lesson is made of: words and controls on the left, and the answer, picture and formula on the right."""

from collections.abc import Callable
from typing import Any

import streamlit as st

from vlmc_app.state.declaring.kinds import Number, Selection
from vlmc_app.state.settings import learn as settings
from vlmc_app.widgets import kept
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.escape import for_html
from vlmc_core.lessons.questions import Question


def open_lesson(question: str, *paragraphs: str, try_this: str) -> tuple[Any, Any]:
    """Gives the container for the controls, and the one for the picture. The paragraphs are Markdown."""
    words, stage = st.columns([35, 65], gap="medium")
    with words, st.container(key="vlmc-words", gap="xsmall"):
        st.html(f'<h1 class="vlmc-finding">{for_html(question)}</h1>')
        st.markdown("\n\n".join([*paragraphs, f":primary[**Try it.**] {try_this}"]))
        controls = st.container(key="vlmc-controls", gap="xsmall")
    return controls, stage.container(key="vlmc-stage", gap="xsmall")


def predicted(
    part: str, question: Question, controls: Any, stage: Any, then: Callable[[], None] = lambda: None
) -> bool:
    """Whether the picture may be shown. Until then the stage holds the question. `then` follows a prediction.

    `part` is the lesson's name and its part's number. A prediction is checked only while its question is unchanged.
    """
    setting, identity = settings.GUESS.of(part), " ".join([question.text, question.answer, question.reason])

    def choose(guess: str) -> None:
        kept.keep(setting, [identity, guess])
        if guess:
            then()

    stored = kept.value(setting)
    if stored is None and kept.value(settings.SHOWN) != part:
        with stage, st.container(key="vlmc-ask"):
            st.html(f"<h2>Predict first</h2><p>{for_html(question.text)}</p>")
            with st.container(horizontal=True, vertical_alignment="center"):
                for choice in question.choices:
                    st.button(choice, type="primary", on_click=choose, args=(choice,))
                st.button("Skip the question", type="tertiary", on_click=choose, args=("",))
        return False
    if kept.value(settings.SHOWN) != part:
        kept.keep(settings.SHOWN, part)
    with controls, st.container(horizontal=True, vertical_alignment="center", wrap=False):
        if stored is not None and stored[0] == identity and (guess := stored[1]):
            kind = "correct" if guess == question.answer else "mistaken"
            st.html(f'<p class="vlmc-feedback {kind}" role="status">{for_html(question.feedback(guess))}</p>')
        explained = "Hide the picture, and ask the question for the present settings."
        st.button("Ask again", type="tertiary", help=explained, on_click=kept.forget, args=(setting, settings.SHOWN))
    return True


def answer(text: str) -> None:
    st.html(f'<p class="vlmc-answer" role="status">{for_html(text)}</p>')


def formula(latex: str, legend: str) -> None:
    with st.container(key="vlmc-formula", gap="xxsmall"):
        st.latex(latex)
        st.html(f'<p class="vlmc-legend">{for_html(legend)}</p>')


def lesson_tree(diagram: TreeDiagram, setting: Selection, height: int) -> None:
    tree_view(diagram, setting, height=height, downloads=False)


def pick_seed(setting: Number[int], label: str = "New sample") -> int:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        explained = "The seed fixes the random numbers: with the same seed, everyone sees the same thing."
        seed = kept.number("Seed", setting, help=explained, width=130)
        st.button(label, icon=":material/casino:", on_click=kept.keep, args=(setting, seed % setting.high + 1))
    return seed


def pick_step(label: str, setting: Number[int], last: int) -> int:
    """A slider between a button for each direction."""
    with st.container(horizontal=True, vertical_alignment="bottom", wrap=False):
        step = kept.slider(label, setting, high=last)
        st.button("Back", disabled=step == setting.low, on_click=kept.keep, args=(setting, step - 1))
        st.button("Next step", type="primary", disabled=step == last, on_click=kept.keep, args=(setting, step + 1))
    return step


def pick_length(setting: Number[int], stops: list[int], label: str = "Symbols in the sample") -> int:
    return kept.steps(label, setting, stops, format_func="{:,}".format)


def tex(context: Context) -> str:
    return rf"\mathtt{{{''.join(context)}}}" if context else r"\text{root}"


def relation(left: float, right: float, digits: int = 1) -> str:
    """Between two numbers that are shown to so many decimals, and so may look equal."""
    if f"{left:.{digits}f}" == f"{right:.{digits}f}":
        return r"\gtrsim" if left > right else r"\lesssim"
    return ">" if left > right else "<"
