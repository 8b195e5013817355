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
    spelt,
)
from vlmc_core.corpus.alphabet import Context
from vlmc_core.lessons.figures.trees import against_truth
from vlmc_core.lessons.groups import TRUE_NODES, Pooling, pooling
from vlmc_core.wording import plural


def show() -> None:
    controls, stage = open_lesson(
        "Can many short sequences find a tree?",
        "Many drummers all look back three symbols, but each has chances of her own. Each one's playing is a "
        "**group**, too short to tell faint branches from noise.",
        "The **group tree** measures how much a branch changes the law in each group, and averages over the groups. "
        "The noise evens out, and a real branch stands clear. The laws are never pooled.",
        try_this="Go down to one group, and add them back. How many does it take?",
    )
    with controls:
        n_groups = pick_length(settings.GROUPS_COUNT, [1, 2, 5, 10, 20, 35, 50], "Groups")
        length = pick_length(settings.GROUPS_N, [100, 150, 200, 300, 500, 1_000], "Symbols in each group")
        found = cached(pooling, n_groups, length, pick_seed(settings.GROUPS_SEED))
    with stage:
        answer(_said(found))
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
                rf"\text{{mean change}} = {weakest.distance:.3f} \;{relation(weakest.distance, bar)}\; "
                rf"\text{{scale}} \times \text{{noise}} = {weakest.factor:.3f} \times {weakest.radii:.2f} = {bar:.3f}",
                f"The test of the faintest true branch, {spelt(weakest.context)}. The noise is a bound that shrinks "
                "with more data, and the scale is the one that best predicts symbols kept aside.",
            )


def _said(found: Pooling) -> str:
    def score(nodes: frozenset[Context]) -> str:
        extra = len(nodes - TRUE_NODES)
        return f"{len(nodes & TRUE_NODES)} of the {len(TRUE_NODES)} true branches" + (
            f", and {extra} false" if extra else ""
        )

    if len(found.alone) == 1:
        return f"One group has nobody to lean on: it finds {score(found.together)}."
    whole = sum(nodes == TRUE_NODES for nodes in found.alone)
    alone = f"{whole} of them {'finds' if whole == 1 else 'find'}" if whole else "none of them finds"
    return f"Together, {len(found.alone)} groups find {score(found.together)}. Alone, {alone} the true tree."
