"""Lesson 1: what a context is."""

import streamlit as st

from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, lesson_tree, open_lesson, pick_seed, pick_step, tex
from vlmc_core.lessons.contexts import walk
from vlmc_core.lessons.figures.strips import draw_bar, sequence_strip
from vlmc_core.lessons.remarks import spelt
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.wording import plural

_STEPS = settings.CONTEXT_STEP.high


def show() -> None:
    controls, stage = open_lesson(
        "What is a context?",
        "A drummer plays a beat (1) or a rest (0). To choose, she looks back, but only as far as she needs: to her "
        "last beat, and three symbols at most.",
        "That stretch of the past is the **context**. Each context has its own **law**: the chances of the next "
        "symbol. The **context tree** holds them all. Start at its **root**, the box on the right, and read the past "
        "backwards, one symbol a box, until you reach a **leaf**: a box with a law.",
        try_this="Step along. When does she need three symbols, and when is one enough?",
    )
    with controls:
        step = pick_step("Step", settings.CONTEXT_STEP, _STEPS)
        seed = pick_seed(settings.CONTEXT_SEED, "New sequence")
    draw, source = walk(_STEPS, seed)[step - 1], renewal_source()
    chances = {context: f"{law[1]:.0%}" for context, law in zip(source.contexts, source.probabilities, strict=True)}
    with stage:
        answer(
            f"She looks back {plural(len(draw.context), 'symbol')}, and finds the context {spelt(draw.context)}. There "
            f"a beat has a {draw.chance:.0%} chance. This time she plays a {'beat' if draw.symbol == '1' else 'rest'}."
        )
        sequence, chance = st.columns([3, 1.1], vertical_alignment="top")
        sequence.html(sequence_strip(draw))
        chance.html(draw_bar(draw))
        diagram = source.diagram().with_notes(chances, "Number: the chance of a 1").with_path(draw.context)
        lesson_tree(diagram, settings.CONTEXT_SELECTED, 235)
        given = tex(draw.context)
        formula(
            rf"P(1 \mid \dots{tex(draw.past[-8:])}) = P(1 \mid {given}) = {draw.chance:g} \qquad "
            rf"P(0 \mid {given}) = 1 - {draw.chance:g} = {1 - draw.chance:g}",
            "P(1 | past) is the chance of a 1 after that past. The whole past tells no more than its context does.",
        )
