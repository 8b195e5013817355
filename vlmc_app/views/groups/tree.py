"""The Groups page's first view: the tree that all the groups share, its node panel and its tabs."""

from functools import partial

import numpy as np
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
from vlmc_app.widgets.details import describer_of, first_passages, node_heading, side_by_side
from vlmc_app.widgets.downloads import download_menu, figure_and_table, model_button, table
from vlmc_app.widgets.export import figure_files, offer_report
from vlmc_app.widgets.groups import colours_of
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding, say
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import require_corpus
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
from vlmc_core.group.rule import group_norm
from vlmc_core.group.samples import SequenceSample, groups_of
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.result import with_corpora

# The panel on one node of a group tree.

_HEIGHT, _IN_VIEW = 222, 9  # pixels; rows
_RADIUS = "The radius is a margin of error in percentage points. It grows with the scale that you set above."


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
        if describer is not None:
            first_passages(describer, context, named)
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
    findings_tab(found, f"{PICKED} {describer.key}", color_indices)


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
            say("These two contexts keep the node in the tree. Here all the groups are counted together.")
            st.html(law_table(model.alphabet, model.symbol_names, columns))
            aside(f"{_pair_numbers(fit, context)} {model.explain_pair(context)}")


def _pair_numbers(fit: Fit, context: Context) -> str:
    """The other context may not be in the tree, so its radius can be seen nowhere else."""
    path, node = fit.path, fit.model.index[context]
    rows = np.array([path.tree.find(past) for past in fit.model.pairs[node]])
    radii = 100 * group_norm(path.radii[rows], path.rule.radius_norm)
    one, other = fit.model.scale * radii
    return (
        f"Over the groups, they differ by {fit.model.critical[node] * radii.sum():.3g} percentage points, and their "
        f"radii are {one:.3g} and {other:.3g}."
    )


def _likeness(model: GroupModel) -> None:
    likeness = cached(group_likeness, model)
    say(likeness.summary())
    aside(
        "Rows that look alike are groups that behave alike. Each column is a context, with the next symbol on which "
        "the groups differ most there; the clearest differences come first."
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
            "Each fifth of each group was left out in turn, and predicted from the rest. Fewer bits mean better "
            "predictions. The pooled tree ignores the groups, and the separate trees share nothing. Both are chosen by "
            "BIC. If the scale was chosen on these same parts, the group tree looks slightly better than it is."
        )
    with picture:
        chart(benefit_chart(benefit), "groups.benefit")
        download_menu("Figure", "groups.benefit", figure_files("group-held-out", benefit.draw))


def _nodes(model: GroupModel) -> None:
    aside("Each prediction uses the longest context that fits. Here all the groups are counted together.")
    table("group-nodes", model.to_frame(), model=model)


def _use(model: GroupModel) -> None:
    with st.container(horizontal=True, vertical_alignment="bottom"):
        own = cached(GroupModel.model, model, kept.select("Group", settings.GROUP, model.groups, width=300))
        model_button("one-group", own)
    use_model(own, settings.USE)


QUESTION = "Which contexts matter in all these groups?"


def show_shared_tree(row: DeltaGenerator, heading: DeltaGenerator) -> None:
    headline = heading.empty()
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
    describer = describer_of(sample.groups, sample.depth, "ragged")
    grounds = "" if model.test is None else cached(GroupModel.grounds, model, describer)
    controls.show_finding(headline, QUESTION, corpora, model.outline(), grounds)

    diagram = cached(GroupModel.diagram, model)
    offer_report("groups", with_corpora(model, sample.groups, unit=sample.unit).to_report)
    model_button("group-nodes", model)
    picture, panel = side_by_side()
    with picture:
        frames = Frames(settings.SHARED.scale, fit.stops, partial(_diagram_at, fit.path))
        tree_view(diagram, settings.SELECTED, height=350, frames=frames)
    clicked = selection(settings.SELECTED)
    context = clicked if clicked in model.index else model.most_disputed or ()
    with panel:
        hint = "" if clicked in model.index else " Click any other node to see it here."
        node_panel(model, diagram, context, model.describe(context) + hint, describer=describer)
    controls.warn_of_fit(model.notices)
    controls.explain_scale(model)
    show_tabs(sample, fit, context)


def _diagram_at(path: GroupPath, scale: float) -> TreeDiagram:
    return path.model(scale).diagram()


def offer_examples() -> None:
    """In place of the page, where a view that needs a corpus has none."""
    view = kept.value(settings.VIEW) or "shared"
    if workspace().corpora or view not in ("shared", "pair"):
        return
    heading = st.container()
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Or see an application, on simulated data:", width="content")
        for other in ("choice", "policy"):
            st.button(settings.VIEW.labels[other], on_click=kept.keep, args=(settings.VIEW, other))
    with heading:
        require_corpus(QUESTION, "eras" if view == "shared" else "reagan-obama", "groups")
