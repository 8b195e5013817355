"""Lesson 6: contexts on different branches that have one law."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import learn as settings
from vlmc_app.views.learn.frame import (
    answer,
    formula,
    lesson_tree,
    open_lesson,
    pick_length,
    pick_seed,
    pick_step,
    relation,
)
from vlmc_app.widgets.charts import chart
from vlmc_core.lessons.figures.charts import merge_chart
from vlmc_core.lessons.figures.trees import merged_diagram
from vlmc_core.lessons.remarks import on_merges
from vlmc_core.lessons.synonyms import after_merges, example_model, merges_of
from vlmc_core.minimal.paper.source import TRUE_CLASSES


def show() -> None:
    controls, stage = open_lesson(
        "Which pasts are synonyms?",
        "Pruning can only merge branches that grow from one node. But contexts far apart in the tree may be "
        "**synonyms**: the same law follows them.",
        "A **minimal model** puts synonyms in one **class**, with one law. It merges the two closest laws, again and "
        f"again, while that saves more penalty than it loses in fit. This source has three symbols, and "
        f"{len(TRUE_CLASSES)} true classes.",
        try_this="Guess from the bars which two contexts will merge first. Then step on. When should you stop?",
    )
    with controls:
        stepper = st.container()
        length = pick_length(settings.SYNONYMS_N, [2_000, 4_000, 9_000, 20_000, 50_000])
        best = cached(example_model, length, pick_seed(settings.SYNONYMS_SEED))
        with stepper:
            merges = pick_step("Merges made", settings.SYNONYMS_MERGES, len(best.states) - 1)
    model, every = after_merges(best, merges), merges_of(best)
    merge = every[max(merges - 1, 0)]
    with stage:
        answer(on_merges(best, model))
        lesson_tree(merged_diagram(model, best), settings.SYNONYMS_SELECTED, 175)
        chart(merge_chart(every, merges, 160), "learn.synonyms.chart")
        formula(
            rf"\text{{fit lost by {'this' if merges else 'the first'} merge}} = {merge.loss:.1f} "
            rf"\;{relation(merge.loss, merge.saving)}\; "
            rf"\text{{penalty saved}} = {best.penalty:g} \times \ln {length} = {merge.saving:.1f}",
            "The fit is the log-likelihood. With three symbols, BIC charges 1 × ln n for each law.",
        )
