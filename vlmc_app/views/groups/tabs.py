"""The tabs under the shared tree."""

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import groups as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.groups.controls import Fit
from vlmc_app.views.shared.findings_tab import findings_tab
from vlmc_app.views.shared.use import use_model
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import gloss_of
from vlmc_app.widgets.downloads import download_menu, figure_and_table, figure_files, model_button, table
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, say
from vlmc_app.widgets.sections import show_open_tab
from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.group.benefit import GroupingBenefit, rival_bits
from vlmc_core.group.figures.benefit import benefit_chart
from vlmc_core.group.figures.heat_map import heat_map_chart
from vlmc_core.group.findings import NO_TEST, group_findings
from vlmc_core.group.likeness import group_likeness
from vlmc_core.group.model import GroupModel
from vlmc_core.group.report import group_report
from vlmc_core.group.samples import SequenceSample


def show_tabs(sample: SequenceSample, fit: Fit, context: Context) -> None:
    sections = {
        "passages": lambda: concordance(
            sample.groups, [context], depth=sample.depth, start="ragged", section=settings.PASSAGES
        ),
        "findings": lambda: _findings(sample, fit.model),
        "node": lambda: _node_numbers(fit, context),
        "likeness": lambda: _likeness(fit.model),
        "benefit": lambda: _benefit(sample, fit),
        "nodes": lambda: _nodes(fit.model),
        "use": lambda: _use(fit.model),
    }
    show_open_tab(settings.TAB, sections)


def _findings(sample: SequenceSample, model: GroupModel) -> None:
    gloss, slots = gloss_of(sample.groups, sample.depth, "ragged"), workspace().slots_of(sample.groups)
    found = cached(group_findings, model, gloss)
    findings_tab("groups", found, f"{NO_TEST} {gloss.key}", lambda: group_report(sample.groups, model), slots)


def _node_numbers(fit: Fit, context: Context) -> None:
    model, tree = fit.model, fit.path.tree
    laws, pair = st.columns([6.6, 3.4]) if context else (st.container(), None)
    with laws:
        table("group-laws", model.laws_frame([context]).drop(columns=["context", "in words"], errors="ignore"))
    if pair is not None:
        node = model.index[context]
        counts = tree.counts([tree.find(past) for past in model.pairs[node]])  # type: ignore[arg-type]
        columns = [
            LawColumn(model.spelling.context(p), laws_of(c), c) for p, c in zip(model.pairs[node], counts, strict=True)
        ]
        with pair:
            say("The pair that keeps it in the tree, with the groups pooled:")
            st.html(law_table(model.alphabet, model.symbol_names, columns))
            aside(
                f"Measured group by group, these are {model.critical[node]:.3g} times as far apart as their printed "
                f"radii added up. That is the critical value. A node stays while it is above slack × scale, here "
                f"{model.slack * model.scale:.3g}."
            )


def _likeness(model: GroupModel) -> None:
    likeness = cached(group_likeness, model)
    say(likeness.summary())
    aside(
        "Rows that look alike are groups that behave alike. Each column is a context, with the next symbol on which "
        "the groups disagree most there; the clearest disagreements come first."
    )
    chart(heat_map_chart(likeness), "groups.likeness")
    figure_and_table("group-heat-map", likeness)


def _benefit(sample: SequenceSample, fit: Fit) -> None:
    rivals = in_background("Fitting the pooled and the separate trees", rival_bits, sample)
    if rivals is None:
        return
    benefit = GroupingBenefit(fit.curve, rivals, fit.model.scale)
    say(benefit.summary())
    numbers, picture = st.columns(2, gap="medium")
    with numbers:
        frame = benefit.to_frame()
        config = {name: st.column_config.NumberColumn(format="%.4f") for name in frame.columns[1:]}
        table("group-held-out", frame, column_config=config)
        aside(
            "Bits measure surprise at symbols that the fit never saw, a fifth of each group at a time: fewer is "
            "better. The pooled tree ignores the groups. Separate trees share nothing. Both are BIC trees. A scale "
            "chosen on these same parts flatters the group tree a little."
        )
    with picture:
        chart(benefit_chart(benefit), "groups.benefit")
        download_menu("Figure", "groups.benefit", figure_files("group-held-out", benefit.draw))


def _nodes(model: GroupModel) -> None:
    aside("A past takes the laws of the longest node that it ends with. Here the groups are pooled.")
    table("group-nodes", model.to_frame(), model=model)


def _use(model: GroupModel) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        own = cached(GroupModel.model, model, kept.select("Group", settings.GROUP, model.groups, width=300))
        model_button("one-group", own, "This group’s model")
    use_model(own, settings.USE)
