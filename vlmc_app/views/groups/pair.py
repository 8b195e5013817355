"""Two group trees side by side."""

from collections.abc import Sequence
from functools import partial

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import groups as settings
from vlmc_app.views.groups import controls
from vlmc_app.views.groups.tree import node_panel
from vlmc_app.widgets import kept
from vlmc_app.widgets.concordance import concordance
from vlmc_app.widgets.details import describer_of
from vlmc_app.widgets.downloads import table
from vlmc_app.widgets.groups import explain_no_groups, pick_field, pick_groups
from vlmc_app.widgets.jobs import in_background
from vlmc_app.widgets.messages import aside, finding
from vlmc_app.widgets.texts import control_row, pick_texts, pick_unit, require_corpus, study_of_groups
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import selection, tree_view
from vlmc_core.corpus.corpus import on_one_alphabet
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.group.figures.trees import contrasted_group_diagrams
from vlmc_core.group.likeness import GroupContrast, group_contrast
from vlmc_core.group.model import GroupModel
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import NARROW_SCALE, GroupRule
from vlmc_core.group.samples import Sample, groups_of, sequence_sample
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.replication import Progress, stage
from vlmc_core.wording import plural

QUESTION = "Divide each of two sides into groups. Do they share the same memory?"
# With no folds to fit, this view can afford the depth of the paper's Section 7, up to this many symbols.
_DEEP, _QUICK_WHEN_DEEP = 12, 500_000


def show_pair(heading: DeltaGenerator) -> None:
    with heading:
        require_corpus(QUESTION, "reagan-obama", "groups")
    headline, row = heading.empty(), control_row()
    view = pick_texts(settings.PAIR_TEXTS, row, headline, QUESTION)
    field = pick_field(view, settings.PAIR_TEXTS, row, "Sides by")
    corpora = pick_groups(view, settings.PAIR_TEXTS, field, row, limit=2)
    with headline:
        finding(QUESTION, "Looking for the two trees…" if len(corpora) == 2 else "Choose two groups as the sides.")
    if len(corpora) != 2:
        explain_no_groups(view)
        return
    scale_box = row.container(key="vlmc-dial")
    with row.popover("Options"), st.container(width=340):
        grouping, depth_box = controls.pick_parts(corpora), st.container()
        controls.scale_presets(settings.PAIR, controls.PRESETS, NARROW_SCALE)
        least, rule = controls.pick_least_length(), controls.pick_rule(settings.RULE)
    with controls.failing(headline, QUESTION):
        sides = [cached(groups_of, [corpus], *grouping, least) for corpus in cached(on_one_alphabet, corpora)]
        groups = [group for side in sides for group in side.corpora]
        with depth_box:
            lengths = list(map(len, groups))
            deep = _DEEP if sum(lengths) <= _QUICK_WHEN_DEEP else 0
            depth = controls.pick_depth(settings.PAIR, lengths, len(groups[0].alphabet), least_default=deep)
            unit = pick_unit(view, study_of_groups, groups, width=300)
        paths = in_background(
            "Fitting the two trees", _paths, [cached(sequence_sample, s, depth, unit) for s in sides], rule
        )
        if paths is None:
            return
        with scale_box:
            scale = controls.pick_scale(settings.PAIR, paths, NARROW_SCALE, controls.PRESETS)
        contrast = cached(group_contrast, [corpus.name for corpus in corpora], paths, scale)
    controls.show_finding(headline, QUESTION, corpora, contrast.summary())
    _trees(contrast, paths, [describer_of([corpus], depth, "ragged") for corpus in corpora])
    aside(
        "A node in one tree only may have just missed the other: see the scales in the table. To test whether a "
        "difference is real, use the Compare page."
    )
    controls.warn_of_fit(notice for model in contrast.models for notice in model.notices)
    nodes, passages = kept.tabs(settings.PAIR_TAB)
    with nodes:
        table("two-group-trees", contrast.to_frame())
    if passages.open:
        with passages:
            context = selection(settings.PAIR_SELECTED)
            concordance(
                corpora, [context] if context else [], depth=depth, start="ragged", section=settings.PAIR_PASSAGES
            )


def _paths(samples: Sequence[Sample], rule: GroupRule, *, progress: Progress) -> list[GroupPath]:
    return [group_path(sample, rule, progress=stage(progress, side, 2)) for side, sample in enumerate(samples)]


def _diagrams(names: Sequence[str], models: Sequence[GroupModel]) -> list[TreeDiagram]:
    titles = [f"{name}, {plural(len(model.groups), 'group')}" for name, model in zip(names, models, strict=True)]
    return contrasted_group_diagrams(models, titles)


def _diagram_at(names: Sequence[str], paths: Sequence[GroupPath], side: int, scale: float) -> TreeDiagram:
    return _diagrams(names, [path.model(scale) for path in paths])[side]


def _trees(contrast: GroupContrast, paths: Sequence[GroupPath], describers: Sequence[PatternDescriber]) -> None:
    named = list(zip(contrast.names, contrast.models, strict=True))
    diagrams = cached(_diagrams, contrast.names, contrast.models)
    stops = controls.scale_stops(paths, controls.PRESETS)
    for side, column in enumerate(st.columns(2)):
        with column:
            frames = Frames(settings.PAIR.scale, stops, partial(_diagram_at, contrast.names, paths, side))
            tree_view(diagrams[side], settings.PAIR_SELECTED, part=str(side + 1), height=375, frames=frames)
    context = selection(settings.PAIR_SELECTED)
    if context is not None and any(context in model.index for model in contrast.models):
        for side, column in enumerate(st.columns(2)):
            with column:
                name, model = named[side]
                node_panel(model, diagrams[side], context, contrast.describe(side, context), name, describers[side])
