"""Lesson 2: a tree against chains of fixed order."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import answer, formula, open_lesson, pick_length, pick_seed
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_core.lessons.contexts import MOST_ORDER, chains_against_tree
from vlmc_core.lessons.figures.charts import contest_chart
from vlmc_core.lessons.figures.strips import share_bars
from vlmc_core.lessons.remarks import on_contest


def show() -> None:
    controls, stage = open_lesson(
        "Why let the length vary?",
        "A **chain of order k** always looks back k symbols, so it has a law for each of the 2ᵏ pasts. Now the drummer "
        "needs five symbols only after a long rest. A short chain misses that. A long one spreads the sample over "
        "too many pasts, and learns noise.",
        "The **loss** is the mean surprise at the next symbol. A coin toss costs 1 bit.",
        try_this="Raise the order: where does the loss on new text turn up again? Then shrink the sample.",
    )
    with controls:
        order = kept.slider("Order of the chain", settings.LENGTH_ORDER, high=MOST_ORDER)
        length = pick_length(settings.LENGTH_N, [100, 200, 500, 1_000, 2_000, 5_000, 20_000])
        seed = pick_seed(settings.LENGTH_SEED)
    contest = cached(chains_against_tree, length, seed)
    chain, tree = contest.chains[order], contest.tree
    with stage:
        answer(on_contest(contest, order))
        chart(contest_chart(contest, order, 310), "learn.length.chart")
        st.html(share_bars({f"Order {order}": chain, "Tree": tree}))
        formula(
            rf"\text{{chain: }} (|A|-1)\,|A|^k = 1 \times 2^{order} = {chain.parameters} \qquad "
            rf"\text{{tree: }} (|A|-1)\,|T| = 1 \times {tree.parameters} = {tree.parameters}",
            "The probabilities to estimate. |A| is the number of symbols, k the order, and |T| the number of contexts.",
        )
