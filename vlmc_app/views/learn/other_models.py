"""Lessons 5 to 8: group trees, minimal models, perfect simulation, and change over time."""

from functools import partial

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
    predicted,
    relation,
)
from vlmc_app.views.perfect.player.player import animation
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_core.lessons import questions
from vlmc_core.lessons.change import CUTS, SIZES, STEP_YEAR, cut_at, history, remark
from vlmc_core.lessons.figures import against_truth, cut_chart, merge_chart, merged_diagram
from vlmc_core.lessons.groups import TRUE_NODES, pooling
from vlmc_core.lessons.past import AFTER_EVEN, AFTER_ODD, EPSILONS, WINDOW, drummer_sample, mean_depth
from vlmc_core.lessons.remarks import on_merges, on_pooling, spelt
from vlmc_core.lessons.synonyms import after_merges, example_model, merges_of
from vlmc_core.minimal.paper import TRUE_CLASSES
from vlmc_core.perfect.results import signed
from vlmc_core.wording import plural


def show_groups() -> None:
    controls, stage = open_lesson(
        "Can many short sequences find a tree?",
        "Many drummers all look back three symbols, but each has chances of her own. Each one's playing is a "
        "**group**. A short one can seldom tell every branch from noise.",
        "The **group tree** measures how much a branch changes the probabilities in each group, and averages over "
        "the groups. With enough groups, the noise evens out and real branches stand clear. Each group keeps its "
        "own probabilities.",
        try_this="Go down to one group, and add them back. How many does it take to find the whole tree?",
    )
    with controls:
        n_groups = pick_length(settings.GROUPS_COUNT, [1, 2, 5, 10, 20, 35, 50], "Groups")
        length = pick_length(settings.GROUPS_N, [100, 150, 200, 300, 500, 1_000], "Symbols in each group")
        found = cached(pooling, n_groups, length, pick_seed(settings.GROUPS_SEED))
    if not predicted("groups-1", questions.about_pooling(found), controls, stage):
        return
    with stage:
        answer(on_pooling(found))
        trees = {"A typical group alone": found.typical_alone, f"{plural(n_groups, 'group')} together": found.together}
        for index, (column, title) in enumerate(zip(st.columns(2, gap="xsmall"), trees, strict=True)):
            with column:
                lesson_tree(
                    against_truth(("0", "1"), TRUE_NODES, trees[title]).with_title(title),
                    settings.GROUPS_SELECTED.of(index),
                    330,
                )
        if (weakest := found.weakest) is not None:
            bar = weakest.factor * weakest.radii
            formula(
                rf"\text{{mean change}} = {weakest.distance:.3f} \;{relation(weakest.distance, bar, 3)}\; "
                rf"\text{{scale}} \times \text{{noise}} = {weakest.factor:.3f} \times {weakest.radii:.2f} = {bar:.3f}",
                f"The test of {spelt(weakest.context)}, the weakest true branch seen in every group. The noise is a "
                "bound that shrinks with more data, and the scale is the one that best predicts symbols that were "
                "left out.",
            )


# Lesson 6: contexts on different branches that predict alike.


def show_synonyms() -> None:
    controls, stage = open_lesson(
        "Which pasts predict alike?",
        "Pruning can only merge branches that grow from one node. But contexts far apart in the tree may **predict "
        "alike**: the next symbol has the same probabilities after them.",
        "A **minimal model** puts such pasts in one **class**. It merges the two closest classes, again and again, "
        f"while that saves more penalty than it loses in fit. This source has three symbols, and {len(TRUE_CLASSES)} "
        "true classes.",
        try_this="Step through the merges. When should you stop?",
    )
    with controls:
        stepper = st.container()
        length = pick_length(settings.SYNONYMS_N, [2_000, 4_000, 9_000, 20_000, 50_000])
        best = cached(example_model, length, pick_seed(settings.SYNONYMS_SEED))
        with stepper:
            merges = pick_step("Merges made", settings.SYNONYMS_MERGES, len(best.states) - 1)
    merge_first = partial(kept.keep, settings.SYNONYMS_MERGES, max(merges, 1))
    if not predicted("synonyms-1", questions.about_merging(best), controls, stage, merge_first):
        with stage:
            lesson_tree(merged_diagram(after_merges(best, 0), best), settings.SYNONYMS_SELECTED, 320)
        return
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
            "The fit is the log-likelihood. With three symbols, BIC charges 1 × ln n for each class.",
        )


# Lesson 7: perfect simulation.


def show_past() -> None:
    controls, stage = open_lesson(
        "How do you start, if the past has no end?",
        "This drummer has played forever. Her context is her last beat, **w**, and the **k** rests since. It needs no "
        f"older symbols: their number, **ℓ(k)**, is 0. A beat has a {AFTER_EVEN:.0%} chance if k is even, and "
        f"{AFTER_ODD:.0%} if it is odd.",
        "You want her symbols in a **window** of times. Give each time a random number **U** from 0 to 1. A U below "
        "**ε** makes a **spontaneous** beat, whatever came before. Go back until you meet one, at a time **θ**, and "
        "build forwards. The sample is **perfect**: it has exactly her long-run, or stationary, distribution.",
        try_this="Play the animation. Then lower ε: how far back must you go?",
    )
    with controls:
        epsilon = kept.steps(
            "Chance ε of a spontaneous beat",
            settings.PAST_EPSILON,
            EPSILONS,
            format_func="{:g}".format,
            help=f"Any ε up to her least chance of a beat, {AFTER_EVEN:g}, gives the same drummer.",
        )
        sample = cached(drummer_sample, epsilon, pick_seed(settings.PAST_SEED))
    if not predicted("past-1", questions.about_depth(epsilon, sample.depth), controls, stage):
        return
    with stage:
        wanted = f"the {WINDOW} symbols from time 0 on"
        answer(
            f"Going back {plural(sample.depth, 'step')}, to θ = {signed(sample.theta)}, was enough. "
            f"No earlier past can change {wanted}."
            if sample.depth
            else f"Time 0 is itself a spontaneous beat, so θ = 0. No past at all is needed for {wanted}."
        )
        animation(sample, settings.PAST_FRAME, height=415, blocks=False)
        formula(
            rf"\text{{mean steps back}} = \frac{{1 - \varepsilon}}{{\varepsilon}} = "
            rf"\frac{{{1 - epsilon:g}}}{{{epsilon:g}}} = {mean_depth(epsilon):.1f} "
            rf"\qquad \text{{this time: }} {sample.depth}",
            "Each step back has a chance ε of ending the search, so it always ends.",
        )


# Lesson 8: any cut of a drift looks like a break.


def show_change() -> None:
    controls, stage = open_lesson(
        "Did something happen that year?",
        "There is one text for each year, and a habit that grows slowly: a **drift**. A historian cuts the period at "
        "one year, and tests whether the texts before it differ from those after it.",
        "A sudden change is a **step**. The timeline reports one only if it fits better than a smooth curve.",
        try_this="Move the cut. Is any year special? Then add a real step.",
    )
    with controls:
        year = kept.steps("Year of the cut", settings.CHANGE_CUT, CUTS)
        drift = kept.steps("Drift (percentage points)", settings.CHANGE_DRIFT, SIZES)
        step = kept.steps(f"Real step in {STEP_YEAR} (percentage points)", settings.CHANGE_STEP, SIZES)
        found = cached(history, drift, step, pick_seed(settings.CHANGE_SEED))
    cut = cached(cut_at, found, year)
    if not predicted("change-1", questions.about_cut(cut, drift, step), controls, stage):
        return
    with stage:
        answer(remark(found, cut))
        chart(cut_chart(found, cut, 350), "learn.change.course")
        before, after = round(100 * cut.before, 1), round(100 * cut.after, 1)
        formula(
            rf"\text{{after}} - \text{{before}} = {after:.1f} - {before:.1f} = {after - before:.1f} \qquad "
            rf"\tfrac12 \, \text{{drift}} = {drift / 2:.1f}",
            "In percentage points. A steady drift alone puts half its rise between the two means, wherever you cut.",
        )
