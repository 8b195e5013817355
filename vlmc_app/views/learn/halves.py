"""Lesson 4, second part: two halves of one corpus seem to differ, and the permutation test is not fooled."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, open_lesson, pick_seed, predicted
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.jobs import in_background
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.lessons import questions
from vlmc_core.lessons.figures import alarm_chart, shuffle_chart
from vlmc_core.lessons.halves import (
    DOCUMENTS,
    REPLICATIONS,
    SPREADS,
    alarms,
    false_alarms,
    one_sample,
    permutation_test_of,
)


def show() -> None:
    controls, stage = open_lesson(
        "Is a difference real?",
        f"One drummer plays {DOCUMENTS} pieces, each in a mood that changes her probabilities a little. Shuffle the "
        "pieces into two halves. Any difference found between the halves is a **false alarm**.",
        "Separate trees differ by luck, and the joint tree is fooled by the moods. The **permutation test** shuffles "
        "whole pieces between the halves, again and again, to see what chance alone can do.",
        try_this="Weaken the moods, and watch the false alarms. Then try new pieces a few times.",
    )
    with controls:
        spread = kept.steps(
            "Strength of the moods",
            settings.HALVES_SPREAD,
            SPREADS,
            format_func=lambda spread: f"±{spread:g}" if spread else "none",
            help="How far a piece's chances typically stray from the drummer's usual ones.",
        )
        check = cached(one_sample, spread, pick_seed(settings.HALVES_SEED, "New pieces"))
    if not predicted("joint-2", questions.about_halves(check), controls, stage):
        return
    test, (separate, joint, tested) = permutation_test_of(check), alarms(check)
    with stage:
        answer(
            f"For these pieces, the separate trees {'differ' if separate else 'are the same'}, and the joint tree "
            f"finds {'a' if joint else 'no'} difference. The test gives p\xa0=\xa0{test.p_value:.3f}: "
            + ("a false alarm, as about 1 run in 20 must be." if tested else "nothing that chance cannot explain.")
        )
        left, right = st.columns([11, 9])
        with left:
            st.markdown("**These halves against their shuffles**")
            chart(shuffle_chart(test, 350), "learn.halves.shuffles")
        with right:
            st.markdown(f"**Over {REPLICATIONS} runs** (dotted: {LEVEL:.0%})")
            if (shares := in_background(f"Repeating {REPLICATIONS} times", false_alarms, spread)) is not None:
                chart(alarm_chart(shares, 350), "learn.halves.alarms")
        shuffles = len(test.maxima)
        formula(
            rf"p = \frac{{1 + \text{{shuffles at least as strong}}}}{{1 + \text{{all shuffles}}}} = "
            rf"\frac{{1 + {round(test.p_value * (1 + shuffles)) - 1}}}{{1 + {shuffles}}} = {test.p_value:.3f}",
            f"The p-value. Only at {LEVEL:g} or less does the test call a difference real.",
        )
