"""Lesson 3: the pruning recursion, and then the estimate against a truth that the learner sets."""

import math

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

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
    tex,
)
from vlmc_app.widgets import kept
from vlmc_core.lessons.figures.trees import against_truth, trace_diagram
from vlmc_core.lessons.pruning import PENALTIES, TINY_DEPTH, TINY_LENGTH, Trace, pruning_trace, recovery
from vlmc_core.lessons.remarks import on_decision, on_deepest_split, on_raising, on_recovery, spelt
from vlmc_core.single.paper.renewal import CHANCES, renewal_contexts
from vlmc_core.wording import plural

_LENGTHS = [20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 30_000, 100_000]


def show_recursion() -> None:
    controls, stage = open_lesson(
        "How does pruning find the tree?",
        "A past's **score** is how well its own law fits the symbols that followed it (the log-likelihood), less a "
        "fixed **penalty** for having a law. Higher is better, so −5 beats −9.",
        "Start with the longest pasts, and work towards the root. At each box, or **node**, keep the two branches "
        "only if together they beat the node alone. The usual penalty is called **BIC**.",
        try_this="Step to the root. Then move the penalty: which splits stay?",
    )
    with controls:
        stepper = st.container()
        penalty = kept.steps(
            "Penalty constant c",
            settings.PRUNING_PENALTY,
            PENALTIES,
            format_func=lambda value: f"{value:g} (BIC)" if value == 0.5 else f"{value:g}",
            help="BIC, the Bayesian information criterion, sets c to half the number of free probabilities in a law.",
        )
        seed = pick_seed(settings.PRUNING_SEED)
        trace = cached(pruning_trace, penalty, seed)
        with stepper:
            step = pick_step("Decisions made", settings.PRUNING_STEP, len(trace.decisions))
    with stage:
        ahead = f" {cached(on_raising, penalty, seed)}" if step == len(trace.decisions) else ""
        answer(on_decision(trace, step) + ahead)
        st.html(f'<p class="vlmc-sample">The sample: <b>{trace.sample}</b></p>')
        lesson_tree(trace_diagram(trace, step), settings.PRUNING_SELECTED, 320)
        formula(*_arithmetic(trace, step, penalty))


def _arithmetic(trace: Trace, step: int, penalty: float) -> tuple[str, str]:
    """Before any decision, one leaf's score."""
    decision = trace.decisions[step - 1] if step else None
    context = (
        decision.context if decision else max(trace.leaves_after(0), key=lambda leaf: min(trace.counts_after(leaf)))
    )
    counts = trace.counts_after(context)
    fit = " + ".join(rf"{count} \ln \tfrac{{{count}}}{{{sum(counts)}}}" for count in counts if count)
    score = trace.leaf_scores[context]
    alone = rf"{tex(context)}\text{{ alone: }} {fit} - {penalty:g} \ln {TINY_LENGTH} \approx {score:.1f}"
    where = f"After {spelt(context)}" if context else f"After the first {TINY_DEPTH} symbols"
    legend = (
        f"{where} came {plural(counts[0], 'zero')} and {plural(counts[1], 'one')}. "
        f"The penalty is c ln n = {penalty * math.log(TINY_LENGTH):.1f}, for a sample of n = {TINY_LENGTH} symbols."
    )
    if decision is None:
        return alone, legend
    terms = " ".join(f"{score:.1f}" for score in decision.children)
    total = rf" \approx {sum(decision.children):.1f}" if len(decision.children) > 1 else ""
    return rf"{alone} \qquad \text{{branches: }} {terms}{total}", legend


def show_growth() -> None:
    controls, stage = open_lesson(
        "Does pruning find the true tree?",
        "Now you set the truth. The **source** is the drummer of lesson 1, with chances that you choose. The fit "
        "sees only a sample of her playing.",
        "A real split gains in proportion to the sample's length n, but its penalty grows only as ln n. So it wins "
        "in the end, and a fainter one takes longer.",
        try_this="Grow the sample until nothing is missed. Then move the chances after 100 and 000 closer together.",
    )
    with controls:
        length = pick_length(settings.GROWTH_N, _LENGTHS)
        seed = pick_seed(settings.GROWTH_SEED)
    with stage:
        said = st.empty()
        chances = tuple(
            _pick_chance(column, context, default)
            for column, context, default in zip(st.columns(4), renewal_contexts(4), CHANCES, strict=True)
        )
        found = cached(recovery, chances, length, seed)
        with said:
            answer(on_recovery(found, length))
        lesson_tree(
            against_truth(found.source.alphabet, found.source.contexts, found.fitted.contexts),
            settings.GROWTH_SELECTED,
            260,
        )
        sign = relation(found.gain, found.cost)
        formula(
            rf"\text{{gain from splitting }} {tex(found.hardest)} = {found.gain:.1f} \;{sign}\; "
            rf"\text{{penalty}} = \tfrac12 \ln {length} = {found.cost:.1f}",
            on_deepest_split(found),
        )


def _pick_chance(column: DeltaGenerator, context: str, default: float) -> float:
    with column:
        label, setting = f"True chance of 1 after {context}", settings.GROWTH_PERCENT.of(context)
        return kept.slider(label, setting, round(100 * default), step=5, format="%d%%") / 100
