"""The grid, whose cells open the page that looks closer."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from vlmc_app.state import levels
from vlmc_app.state.declaring.kinds import Setting
from vlmc_app.state.settings import compare, similarity, timeline
from vlmc_app.state.visitors import workspace
from vlmc_app.views.overview.measuring import Asked, unfinished, words_kept
from vlmc_app.views.shared.picked import remember
from vlmc_app.widgets.texts import View
from vlmc_core.design.design import DOCUMENT
from vlmc_core.design.subsets import Where
from vlmc_core.drawing.palette import SHADES, tint
from vlmc_core.escape import for_html, for_markdown
from vlmc_core.similarity.leaves import MAX_LEAVES
from vlmc_core.variation.columns import label_of
from vlmc_core.variation.figures import cell_label
from vlmc_core.variation.result import Cell, Overview
from vlmc_core.variation.wording import about_cell, grid_notice
from vlmc_core.wording import capital, shorten

_LARGE_SHARE = 0.25  # smaller shares never get the strongest colour
_PAGES = {"compare": "Compare", "trend": "Timeline", "cluster": "Similarity"}


def show_grid(result: Overview, view: View | None, asked: Asked) -> None:
    """Without a view, its cells cannot be opened yet."""
    columns = [*(each.name for each in result.columns), *result.pending]
    largest = max([_LARGE_SHARE, *(cell.share or 0 for cell in result.cells if cell.found)])
    shades = []
    with st.container(key="overview-grid", gap=None):
        for place, level in zip(_row(columns)[1:], columns, strict=True):
            place.html(f'<p class="overview-level">{for_html(capital(shorten(label_of(level), 24)))}</p>')
        for number, plan in enumerate(result.tested):
            name, *places = _row(columns)
            said = f"<b>{for_html(shorten(plan.name, 40))}</b><small>{for_html(plan.among)}</small>"
            name.html(f'<p class="overview-field">{said}</p>')
            for index, (place, cell) in enumerate(zip(places, result.row(plan), strict=False)):
                key, (share, *p) = f"overview-cell-{number}-{index}", cell_label(cell)
                label = "  \n".join([f"**{share}**" if cell.found else share, *(f":small[{each}]" for each in p)])
                about = f"{about_cell(result, cell)} Click to open {_PAGES[cell.follow_up]}." if view else ""
                closed = view is None or cell.share is None
                if place.button(label, key, for_markdown(about) or None, width="stretch", disabled=closed) and view:
                    _open(result, cell, view, asked)
                if cell.found:
                    colour = tint(SHADES[1], 0.22 + 0.5 * (cell.share or 0) / largest)
                    shades.append(f".st-key-{key} button {{ background: {colour}; border-color: transparent; }}")
    st.html(f"<style>{Path(__file__).with_name('overview.css').read_text('utf-8')}{''.join(shades)}</style>")


def _row(columns: Sequence[str]) -> Sequence[DeltaGenerator]:
    return st.columns([2.1, *[1] * len(columns), *[1] * (3 - len(columns))], gap=None, vertical_alignment="center")[
        : len(columns) + 1
    ]


@st.fragment(run_every=0.5)
def show_unfinished(asked: Asked) -> None:
    if (result := unfinished(asked)) is not None and result.tested:
        show_grid(result, None, asked)


def _open(result: Overview, cell: Cell, view: View, asked: Asked) -> None:
    """With the cell's field, level and design."""
    work, plan, recipe = workspace(), cell.plan, asked.recipes[cell.level][0]
    field, level, page = plan.field.name, recipe.level.settings["as"], _PAGES[cell.follow_up].lower()
    section = {"compare": compare, "timeline": timeline, "similarity": similarity}[page].TEXTS
    view = replace(view, level=level, words=words_kept(view.names, level), where=_with_values(view, cell))
    own: list[tuple[Setting[Any], Any]] = [(section.where, dict(view.where) or None)]
    if page == "similarity":
        by = DOCUMENT if plan.unit is None else similarity.FIELD + plan.unit
        leaves = len(view.texts.names) if plan.unit is None else plan.count
        own += [(similarity.BY, by if leaves <= MAX_LEAVES else similarity.FIELD + field)]
        own += [(similarity.COLOUR, similarity.FIELD + field)]
    else:
        own += [(section.unit, plan.within[0] if plan.within else plan.unit)]
    if page == "timeline":
        own += [(timeline.VIEW, "field"), (timeline.BY, field), (timeline.STRATA, plan.held_fixed)]
    if page == "compare":
        own += [(compare.TEXTS.field, field), (compare.TEXTS.groups, plan.tested_values)]
        own += [(compare.STRATA, plan.held_fixed), (compare.BLOCKS, None)]
        own += [(compare.TEXTS.combined, None), (compare.TEXTS.edges, None)]
    with work.change():
        if level != cell.level:  # one tier among several
            shown = levels.level_of(work, view.names[0], level)
            levels.set_option(work, view.names, shown, "tier", recipe.level.tier)
        subject = view.show_on(section)._replace(field=field)
        for setting, value in own:
            work.write(setting, value, subject)
        remember(view, cell.follow_up, field, grid_notice(result, cell))
    st.switch_page(f"pages/{page}.py")


def _with_values(view: View, cell: Cell) -> Where:
    """The filter, less any documents that lack the field that is held fixed, or the unit."""
    where, plan = dict(view.where), cell.plan
    for field in () if cell.follow_up == "cluster" else plan.needs_values:
        if field.name not in where and "" in view.texts.values(field.name):
            where[field.name] = list(field.labels) if field.points is None else field.points[[0, -1]].tolist()
    return where
