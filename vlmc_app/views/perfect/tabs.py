"""What lies under the animation: the sample, the model, and the experiments."""

from collections.abc import Sequence

import streamlit as st

from vlmc_app.state.settings import perfect as settings
from vlmc_app.state.settings.perfect import ABOVE, FITTED, OWN, SAVED
from vlmc_app.views.perfect.choice import Run
from vlmc_app.views.perfect.form import show_condition, show_form
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.downloads import download_menu, model_button, table, table_files
from vlmc_app.widgets.export import figure_files
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, reported, say, warn
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.notices import Notice
from vlmc_core.papers import reproduce
from vlmc_core.perfect import presets
from vlmc_core.perfect.coalescence import NoCoupling
from vlmc_core.perfect.figures.charts import Bars, page_bars, tail_chart
from vlmc_core.perfect.paper.bias import LEVEL, measure_bias
from vlmc_core.perfect.paper.studies import LONG_SAMPLE, measure_depths
from vlmc_core.perfect.results import FiniteSample, PerfectSample
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.result import Result
from vlmc_core.study.chart import figure_key, plots, study_chart
from vlmc_core.trees.model import TreeModel

_WAYS = (  # each with what explains its bias, where one is found
    (
        "Coupling from the past, as in the animation. Each time keeps its random number.",
        "It is exact, so this is chance.",
    ),
    ("One path runs forward from a fixed start.", "It has not yet forgotten where it began."),
    ("All paths run forward until they merge.", "But they merge more easily in some states than in others."),
    (
        "From the past, but with new random numbers at each attempt.",
        "That favours random numbers that make the paths merge quickly.",
    ),
)


def show_tabs(run: Run | None, sample: PerfectSample | None) -> None:
    first = "form" if kept.value(settings.CHAIN) == OWN else "sample"
    described, depths, bias, form = kept.tabs(settings.TAB, default=first)
    seed = run.seed if run else 0
    if described.open and run:
        with described:
            _sample_and_model(run, sample)
    if depths.open:
        with depths:
            with reported():
                if run and sample and not (isinstance(sample, FiniteSample) and sample.solved):
                    _depths(run)
            _figure_8(seed)
    if bias.open:
        with bias, reported():
            _bias(run, seed)
    if form.open:
        with form:
            show_form(run.model if run and run.choice != OWN else None)


def _sample_and_model(run: Run, sample: PerfectSample | None) -> None:
    model, (left, right) = run.model, st.columns([5, 4], gap="large")
    with left if sample is None else right:
        st.subheader("The model", anchor=False)
        say(model.summary())
        if isinstance(model, UnboundedTree):
            show_condition(model)
        table("perfect-model", model.to_frame(), model=model)
    if sample is not None:
        with left:
            st.subheader("The sample", anchor=False)
            st.code(Spelling(model.alphabet).context(sample.symbols), language=None, wrap_lines=True)
            uniform = st.column_config.NumberColumn(format="%.3f")
            st.dataframe(sample.to_frame(), hide_index=True, column_config={"uniform": uniform}, height=280)
            _downloads("perfect-sample", sample)


def _depths(run: Run) -> None:
    st.subheader("In this chain", anchor=False)
    found = in_background("Repeating the run", measure_depths, run.model, run.length, seed=run.seed)
    if found is None:
        return
    say(found.summary())
    _bars("depths", found.panels())
    if found.blocks:
        none = "".join(f" It holds no whole {kind} block." for kind, sizes in found.blocks.items() if not len(sizes))
        aside(
            f"A block runs from one regeneration time to the next, in one sample of {LONG_SAMPLE:,} symbols. Hidden "
            f"times are read from the random numbers, and visible ones from the symbols alone.{none}"
        )
    if found.bound is not None:
        chart(tail_chart(found.depths, found.bound), "perfect.tail")
        aside(found.bound_note())
    _downloads("perfect-depths", found)


def _figure_8(seed: int) -> None:
    st.subheader("As spontaneous symbols become rare: Gallo’s Figure 8", anchor=False)
    study = in_background("Rerunning Figure 8", reproduce, "perfect-figure-8", seed=seed)
    if study is None:
        return
    say(study.summary())
    picture, numbers = st.columns([5, 4], gap="large")
    with picture:
        chart(study_chart(plots(study.panels, study.rows)[0], height=350), "perfect.figure-8")
    with numbers:
        exact = [number for number, row in enumerate(study.rows) if row.exact is not None]
        shown = ("result", "exact", "ours", "standard error")
        columns = study.readable()
        st.dataframe({name: [columns[name][n] for n in exact] for name in shown if name in columns})
    aside(f"{figure_key(study.rows)} {study.study.design} {study.conditions()}")
    _downloads("perfect-figure-8", study)


def _bias(run: Run | None, seed: int) -> None:
    above = run.model if run and run.choice in (FITTED, SAVED) and isinstance(run.model, TreeModel) else None
    choices = [name for name in settings.BIAS_CHAIN.labels if name != ABOVE or above is not None]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        default = run.choice if run and run.choice in choices else None
        name = kept.select("Finite chain", settings.BIAS_CHAIN, choices, default, width=280)
        explained = "How many steps the forward run takes before its state is used. Raise it, and its bias fades."
        burn_in = kept.slider("Burn-in", settings.BURN_IN, help=explained, width=300)
    model = above if name == ABOVE else presets.finite_preset(name)
    try:
        found = in_background("Sampling in four ways", measure_bias, model, burn_in=burn_in, seed=seed)
    except NoCoupling as fault:
        return warn([Notice("no_coalescence", f"{fault.cause} Choose another chain for this experiment.")])
    if found is None:
        return
    say(found.summary())
    captions = [
        f"p < {LEVEL:g}. {way} {why}" if p < LEVEL else f"p = {p:.2g}. {way} No bias shows here."
        for (way, why), p in zip(_WAYS, found.p_values.values(), strict=True)
    ]
    _bars("bias", found.panels(), captions)
    aside(
        "Bars are the sampled shares, and diamonds the exact stationary distribution. p is the chance that an exact "
        f"sampler would stray as far from that distribution (Pearson’s test). Below {LEVEL:g} we call the method "
        "biased."
    )
    _downloads("perfect-bias", found)


def _bars(name: str, panels: Sequence[Bars], captions: Sequence[str] = ()) -> None:
    for index, (column, figure) in enumerate(zip(st.columns(max(len(panels), 2)), page_bars(panels), strict=False)):
        with column:
            chart(figure, f"perfect.{name}.{index}")
            if captions:
                aside(captions[index])


def _downloads(stem: str, result: Result) -> None:
    with st.container(horizontal=True):
        download_menu("Table", f"{stem}.table", table_files(stem, result.to_frame()))
        download_menu("Figure", f"{stem}.figure", figure_files(stem, result.draw))
        model_button(stem, result, "JSON")
