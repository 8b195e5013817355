"""Lesson 4, third part: the pieces of one player are not independent evidence."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, open_lesson, pick_seed, predicted
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.jobs import in_background
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.lessons import questions
from vlmc_core.lessons.figures import alarm_chart, parties_chart
from vlmc_core.lessons.parties import HABITS, PIECES, PLAYERS, REPLICATIONS, false_alarms, two_parties


def show() -> None:
    controls, stage = open_lesson(
        "Do two parties differ, or only their members?",
        f"{PLAYERS} drummers play {PIECES} pieces each, and each has **habits** of her own. A lottery makes half "
        "of them Owls and half Larks, so any difference between the parties is a **false alarm**.",
        "Shuffling pieces breaks up each drummer's habits, and makes chance look smaller than it is. The cure is to "
        "shuffle whole drummers: each drummer then **counts once**.",
        try_this="Take the habits away, and both tests agree. How weak a habit already fools the first?",
    )
    with controls:
        habits = kept.steps(
            "Strength of the habits",
            settings.PARTIES_HABITS,
            HABITS,
            format_func=lambda size: f"±{size:g}" if size else "none",
            help="How far a drummer's chances typically stray from the common ones.",
        )
        parties = cached(two_parties, habits, pick_seed(settings.PARTIES_SEED, "New drummers"))
        st.page_link(
            "pages/compare.py",
            label="See the same trap in real parties",
            icon=":material/open_in_new:",
            query_params={"example": "parties"},
        )
    if not predicted("joint-3", questions.about_parties(parties), controls, stage):
        return
    with stage:
        answer(parties.remark())
        left, right = st.columns([12, 8])
        with left:
            st.markdown("**The strongest difference, piece by piece**")
            test = parties.by_piece
            chart(parties_chart(test.transitions, int(test.ranking[0]), parties.players, 350), "learn.parties.pieces")
        with right:
            st.markdown(f"**Over {REPLICATIONS} lotteries** (dotted: {LEVEL:.0%})")
            if (shares := in_background(f"Drawing {REPLICATIONS} lotteries", false_alarms, habits)) is not None:
                chart(alarm_chart(shares, 350), "learn.parties.alarms")
        ways = parties.by_player.transitions.units.n_permutations
        formula(
            rf"\text{{ways to divide the drummers}} = \binom{{{PLAYERS}}}{{{PLAYERS // 2}}} = {ways}",
            f"The evidence is {PLAYERS} drummers, and not {PLAYERS * PIECES} pieces. More pieces add no new way to "
            "divide them.",
        )
