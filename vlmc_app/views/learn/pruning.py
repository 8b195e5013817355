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
    spelt,
    tex,
)
from vlmc_app.widgets import kept
from vlmc_core.corpus.alphabet import context_key
from vlmc_core.lessons.figures.trees import against_truth, trace_diagram
from vlmc_core.lessons.pruning import TINY_DEPTH, TINY_LENGTH, Recovery, Trace, pruning_trace, recovery
from vlmc_core.single.paper.renewal import CHANCES, renewal_contexts
from vlmc_core.wording import listing, plural

_PENALTIES = [0.05, 0.1, 0.25, 0.5, 1.0, 2.0, 4.0]
_LENGTHS = [20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 30_000, 100_000]


def show_recursion() -> None:
    controls, stage = open_lesson(
        "How does pruning find the tree?",
        "A past's **score** is how well its own law fits the symbols that followed it (the log-likelihood), less a "
        "fixed **penalty** for having a law. Higher is better, so −5 beats −9.",
        "Start with the longest pasts, and work towards the root. At each box, or **node**, keep the two branches "
        "only if together they beat the node alone. The usual penalty is called **BIC**.",
        try_this="Step to the root. Then raise the penalty: which split goes first?",
    )
    with controls:
        stepper = st.container()
        penalty = kept.steps(
            "Penalty constant c",
            settings.PRUNING_PENALTY,
            _PENALTIES,
            format_func=lambda value: f"{value:g} (BIC)" if value == 0.5 else f"{value:g}",
            help="BIC, the Bayesian information criterion, sets c to half the number of free probabilities in a law.",
        )
        trace = cached(pruning_trace, penalty, pick_seed(settings.PRUNING_SEED))
        with stepper:
            step = pick_step("Decisions made", settings.PRUNING_STEP, len(trace.decisions))
    with stage:
        answer(_said(trace, step))
        st.html(f'<p class="vlmc-sample">The sample: <b>{trace.sample}</b></p>')
        lesson_tree(trace_diagram(trace, step), settings.PRUNING_SELECTED, 320)
        formula(*_arithmetic(trace, step, penalty))


def _said(trace: Trace, step: int) -> str:
    if step == 0:
        return f"To start, each past of {TINY_DEPTH} symbols is a context, with a score of its own. Nothing is cut yet."
    decision = trace.decisions[step - 1]
    below, alone = (f"{score:.1f}".replace("-", "−") for score in (sum(decision.children), decision.as_leaf))
    branches = "the branches score" if len(decision.children) > 1 else "the one branch scores"
    outcome = "keep the split" if decision.split else "cut"
    said = f"At {spelt(decision.context)}, {branches} {below}, and the node alone {alone}. So {outcome}."
    if step < len(trace.decisions):
        return said
    leaves = sorted(trace.leaves_after(step), key=context_key)
    return f"{said} Done: the best tree has {plural(len(leaves), 'context')} ({listing(list(map(spelt, leaves)), 8)})."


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
            answer(_recovered(found, length))
        lesson_tree(
            against_truth(found.source.alphabet, found.source.contexts, found.fitted.contexts),
            settings.GROWTH_SELECTED,
            260,
        )
        sign = relation(found.gain, found.cost)
        formula(
            rf"\text{{gain from splitting }} {tex(found.hardest)} = {found.gain:.1f} \;{sign}\; "
            rf"\text{{penalty}} = \tfrac12 \ln {length} = {found.cost:.1f}",
            "The rise in log-likelihood from the source's deepest split, against the penalty for one more context."
            if len(found.source.contexts) > 1
            else "This source has no memory, so any gain from a split is noise.",
        )


def _pick_chance(column: DeltaGenerator, context: str, default: float) -> float:
    with column:
        label, setting = f"True chance of 1 after {context}", settings.GROWTH_PERCENT.of(context)
        return kept.slider(label, setting, round(100 * default), step=5, format="%d%%") / 100


def _recovered(found: Recovery, length: int) -> str:
    true = plural(len(found.source.contexts), "true context")
    if not found.missed:
        return f"With {length:,} symbols, the fit is exactly right: it has the {true}, and no other."
    missed, extra = (listing(list(map(spelt, contexts)), 4) for contexts in (found.missed, found.extra))
    lacking = f"{len(found.missed)} of the {true}"
    return f"With {length:,} symbols, the fit misses {lacking}: {missed}. In their place it has {extra}."
