"""Lessons 1 to 3: contexts, chains of fixed order, and pruning."""

import math
from functools import partial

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
    predicted,
    relation,
    tex,
)
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_core.lessons import questions
from vlmc_core.lessons.contexts import MAX_ORDER, chains_against_tree, walk
from vlmc_core.lessons.figures import against_truth, contest_chart, draw_bar, sequence_strip, share_bars, trace_diagram
from vlmc_core.lessons.pruning import PENALTIES, TINY_DEPTH, TINY_LENGTH, Trace, pruning_trace, recovery
from vlmc_core.lessons.remarks import on_contest, on_decision, on_deepest_split, on_raising, on_recovery, spelt
from vlmc_core.single.paper.renewal import CHANCES, renewal_contexts, renewal_source
from vlmc_core.wording import plural

_STEPS = settings.CONTEXT_STEP.high


def show_context() -> None:
    controls, stage = open_lesson(
        "What is a context?",
        "A drummer plays a beat (1) or a rest (0). To choose, she looks back, but only as far as she needs: to her "
        "last beat, and three symbols at most.",
        "That stretch of the past is the **context**. Each context has its own **probabilities** for the next "
        "symbol. The **context tree** holds them all. Start at its **root**, the box on the right, and read the "
        "past backwards, one symbol in each box, until you reach a **leaf**: a box with probabilities.",
        try_this="Step along. When does she need three symbols, and when is one enough?",
    )
    with controls:
        step = pick_step("Step", settings.CONTEXT_STEP, _STEPS)
        seed = pick_seed(settings.CONTEXT_SEED, "New sequence")
    draw, source = walk(_STEPS, seed)[step - 1], renewal_source()
    if not predicted("context-1", questions.about_context(draw), controls, stage):
        return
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


# Lesson 2: a tree against chains of fixed order.


def show_length() -> None:
    controls, stage = open_lesson(
        "Why let the length vary?",
        "A **chain of order k** always looks back k symbols, so it has probabilities for each of the 2ᵏ pasts. Now "
        "the drummer needs five symbols only after a long rest. A short chain misses that. A long one spreads the "
        "sample over too many pasts, and learns noise.",
        "The **loss** is the mean surprise at the next symbol. A coin toss costs 1 bit.",
        try_this="Raise the order: where does the loss on new text turn up again? Then shrink the sample.",
    )
    with controls:
        order = kept.slider("Order of the chain", settings.LENGTH_ORDER, high=MAX_ORDER)
        length = pick_length(settings.LENGTH_N, [100, 200, 500, 1_000, 2_000, 5_000, 20_000])
        seed = pick_seed(settings.LENGTH_SEED)
    contest = cached(chains_against_tree, length, seed)
    if not predicted("length-1", questions.about_contest(contest, length), controls, stage):
        return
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


# Lesson 3: the pruning recursion, and then the estimate against a truth that the learner sets.

_LENGTHS = [20, 50, 100, 200, 500, 1_000, 2_000, 5_000, 10_000, 30_000, 100_000]


def show_recursion() -> None:
    controls, stage = open_lesson(
        "How does pruning find the tree?",
        "A past's **score** is how well its own probabilities fit the symbols that followed it (the "
        "log-likelihood), less a fixed **penalty** for having them. Higher is better, so −5 beats −9.",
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
            help="BIC, the Bayesian information criterion, sets c to half the number of free probabilities in a "
            "context.",
        )
        seed = pick_seed(settings.PRUNING_SEED)
        trace = cached(pruning_trace, penalty, seed)
        with stepper:
            step = pick_step("Decisions made", settings.PRUNING_STEP, len(trace.decisions))
    asked = max(step, 1)
    decide = partial(kept.keep, settings.PRUNING_STEP, asked)
    if not predicted("pruning-1", questions.about_decision(trace, asked), controls, stage, decide):
        return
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
        "in the end, and a weaker one takes longer.",
        try_this="Grow the sample until nothing is missed. Then move the chances after 100 and 000 closer together.",
    )
    with controls:
        length = pick_length(settings.GROWTH_N, _LENGTHS)
        seed = pick_seed(settings.GROWTH_SEED)
    with stage:
        said = st.container()
        chances = tuple(
            _pick_chance(column, context, default)
            for column, context, default in zip(st.columns(4), renewal_contexts(4), CHANCES, strict=True)
        )
        found = cached(recovery, chances, length, seed)
        if not predicted("pruning-2", questions.about_recovery(found, length), controls, said):
            return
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
