"""Lesson 5: a tree that many short sequences find together."""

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
    relation,
)
from vlmc_core.lessons.figures.trees import against_truth
from vlmc_core.lessons.groups import TRUE_NODES, pooling
from vlmc_core.lessons.remarks import on_pooling, spelt
from vlmc_core.wording import plural


def show() -> None:
    controls, stage = open_lesson(
        "Can many short sequences find a tree?",
        "Many drummers all look back three symbols, but each has chances of her own. Each one's playing is a "
        "**group**. A short one can seldom tell every branch from noise.",
        "The **group tree** measures how much a branch changes the law in each group, and averages over the groups. "
        "With enough groups, the noise evens out and real branches stand clear. The laws are never pooled.",
        try_this="Go down to one group, and add them back. How many does it take to find the whole tree?",
    )
    with controls:
        n_groups = pick_length(settings.GROUPS_COUNT, [1, 2, 5, 10, 20, 35, 50], "Groups")
        length = pick_length(settings.GROUPS_N, [100, 150, 200, 300, 500, 1_000], "Symbols in each group")
        found = cached(pooling, n_groups, length, pick_seed(settings.GROUPS_SEED))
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
                f"The test of {spelt(weakest.context)}, the faintest true branch seen in every group. The noise is a "
                "bound that shrinks with more data, and the scale is the one that best predicts symbols kept aside.",
            )
