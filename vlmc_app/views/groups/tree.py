"""The Groups page's first view: the tree that all the groups share, its node panel and its tabs."""

from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import groups as settings
from vlmc_app.state.visitors import workspace
from vlmc_app.views.groups import controls
from vlmc_app.views.groups.controls import Fit
from vlmc_app.views.shared.analyses import findings_tab
from vlmc_app.views.shared.use import use_model
from vlmc_app.widgets import kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import describer_of, node_heading
from vlmc_app.widgets.downloads import download_menu, figure_and_table, figure_files, model_button, table
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, say
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import control_row, require_corpus
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.arrays import laws_of
from vlmc_core.corpus.alphabet import Context
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.drawing.law_table import LawColumn, law_table
from vlmc_core.group.benefit import GroupingBenefit, rival_bits
from vlmc_core.group.figures.charts import benefit_chart, group_laws_html, heat_map_chart
from vlmc_core.group.findings import PICKED, group_findings
from vlmc_core.group.likeness import group_likeness
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath
from vlmc_core.group.samples import SequenceSample, groups_of
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.result import with_corpora

# The panel on one node of a group tree.

_HEIGHT, _IN_VIEW = 222, 9  # pixels; rows
_RADIUS = "The radius is how far an estimated law may be from the true one, times the scale."


def node_panel(
    model: GroupModel,
    diagram: TreeDiagram,
    context: Context,
    about: str,
    title: str = "",
    describer: PatternDescriber | None = None,
) -> None:
    """Every group's law and radius, if the tree has this node."""
    node_heading(diagram, context, about, describer, title)
    if context in model.index:
        named = next((found.next for found in cached(group_findings, model) if found.context == context), None)
        st.html(group_laws_html(model, context, diagram.symbol_colors, _HEIGHT, named))
        more = f"The list scrolls through all {len(model.groups):,} groups. " if len(model.groups) > _IN_VIEW else ""
        aside(more + _RADIUS)


# The tabs under the shared tree.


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
    describer, color_indices = (
        describer_of(sample.groups, sample.depth, "ragged"),
        colours_of(sample.groups),
    )
    found = cached(group_findings, model, describer)
    findings_tab(
        "groups",
        found,
        f"{PICKED} {describer.key}",
        with_corpora(model, sample.groups, unit=sample.unit).to_report,
        color_indices,
    )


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
        "the groups disagree most there; the largest disagreements come first."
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


QUESTION = "Which memory do all these groups share?"


def show_shared_tree(heading: DeltaGenerator) -> None:
    if not workspace().corpora:
        _offer_examples(heading)
    headline = heading.empty()
    row = control_row()
    view, corpora, by = controls.pick_groups(row, headline, QUESTION)
    with headline:
        finding(QUESTION, "Looking for the shared tree…")
    scale_box, options = row.container(key="vlmc-dial"), row.popover("Options").container(width=340)
    with options:
        depth_box, presets = st.container(), st.container()
        least, rule = controls.pick_least_length(), controls.pick_rule(settings.RULE)
    with controls.failing(headline, QUESTION):
        groups = cached(groups_of, corpora, by, None, least)
        with depth_box:
            sample = controls.pick_sample(settings.SHARED, groups, view)
        fit = controls.fit_with_scale(settings.SHARED, sample, rule, scale_box, presets)
    if fit is None:
        return
    model = fit.model
    controls.show_finding(headline, QUESTION, corpora, *model.sentences)

    diagram = cached(GroupModel.diagram, model)
    picture, panel = st.columns([6.6, 3.4])
    with picture:
        frames = Frames(settings.SHARED.scale, fit.stops, partial(_diagram_at, fit.path))
        tree_view(diagram, settings.SELECTED, height=375, frames=frames)
    clicked = selection(settings.SELECTED)
    context = clicked if clicked in model.index else model.most_disputed or ()
    with panel:
        describer = describer_of(sample.groups, sample.depth, "ragged")
        hint = "" if clicked in model.index else " Click another node to see its laws."
        node_panel(model, diagram, context, model.describe(context) + hint, describer=describer)
    aside(controls.scale_note(model))
    controls.warn_of_fit(model.notices)
    show_tabs(sample, fit, context)


def _diagram_at(path: GroupPath, scale: float) -> TreeDiagram:
    return path.model(scale).diagram()


def _offer_examples(heading: DeltaGenerator) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Or see an application, on simulated data:", width="content")
        for view in ("choice", "policy"):
            st.button(settings.VIEW.labels[view], on_click=kept.keep, args=(settings.VIEW, view))
    with heading:
        require_corpus(QUESTION, "eras", "groups")
