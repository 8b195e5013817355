"""Change over a field: the controls, the verdict and the tabs."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from itertools import pairwise
from typing import Any

import numpy as np
import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import timeline as settings
from vlmc_app.views.shared.analyses import open_in_compare
from vlmc_app.views.timeline.choice import QUESTION
from vlmc_app.widgets import downloads, kept, live, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.downloads import report_menu
from vlmc_app.widgets.frame_slider import frame_slider
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import aside, finding, say, warn
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import View, pick_unit, set_unit
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.checks.detection import design_fields
from vlmc_core.checks.study import UNIT_FOUND, USUAL_START, Study, start_for
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import scale_of
from vlmc_core.design.design import DOCUMENT, NAME_START, noun_for, values
from vlmc_core.design.subsets import Where
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown
from vlmc_core.timeline import wording
from vlmc_core.timeline.axis import ORDER, counted_once, design_in_time, in_order, ordered_fields, unread_fields
from vlmc_core.timeline.figures import COURSE_KEY, course_chart, diagram_at, laws_in_time
from vlmc_core.timeline.patterns import Pattern
from vlmc_core.timeline.result import Trend, trend, usual_depth
from vlmc_core.timeline.wording import pattern_finding
from vlmc_core.wording import capital, plural

# Patterns, each with its course and its passages.

_HEIGHT = 290


def show_leading(found: Trend) -> None:
    if not found.leading:
        aside("No single pattern stands out. This one comes nearest.")
    for place, pattern in enumerate(found.leading or found.trends[:1]):
        show_pattern(found, pattern, f"timeline.course.{place}")
    aside(" ".join([COURSE_KEY, wording.NO_FORECAST * bool(found.leading), found.describer.key]))
    with st.container(horizontal=True):
        report_menu("timeline", found.to_report)
        downloads.download_menu("Figure", "timeline.figure", downloads.figure_files("timeline", found.draw))


def show_pattern(found: Trend, pattern: Pattern, key: str) -> None:
    picture, words = st.columns([6, 4], vertical_alignment="center")
    with picture:
        chart(cached(course_chart, found, pattern, _HEIGHT), key)
    with words:
        show_findings([cached(wording.pattern_finding, found, pattern)])


def show_all(found: Trend) -> None:
    spelling = found.series.transitions.spelling
    named = {f"{spelling.context(each.context)} → {spelling.sign(each.next)}": each for each in found.trends}
    name = kept.select(
        "Pattern", settings.PATTERN, list(named), format_func=lambda each: f"{each}: {named[each].course}", width=360
    )
    show_pattern(found, named[name], "timeline.course.chosen")
    draw = partial(draw_chart, cached(course_chart, found, named[name], _HEIGHT))
    downloads.download_menu("Figure", "timeline.chosen", downloads.figure_files("timeline", draw))
    if len(found.trends) < len(found.series.transitions):
        aside(f"The {len(found.trends):,} surest of {len(found.series.transitions):,} patterns are listed.")
    downloads.table("timeline", found.to_frame())


# Two periods, for the Compare page.

_SEARCH = "the search for steps"
_MAX_STOPS = 400


def show_periods(view: View, found: Trend) -> None:
    dated = found.dated
    for step, sides in zip(found.steps, pairwise(found.periods) if found.steps else (), strict=True):
        if st.button(for_markdown(f"Compare the two sides of the step at {dated.text(step.at)}"), type="primary"):
            _compare(view, found, sides, chosen_by=_SEARCH)
    stops = np.union1d(dated.distinct[:: -(-len(dated.distinct) // _MAX_STOPS)], dated.distinct[-1:]).tolist()
    fifth, spans = (len(stops) - 1) // 5, []
    usual = [stops[0], stops[fifth]], [stops[-1 - fifth], stops[-1]]
    for number, (column, label) in enumerate(zip(st.columns(2, gap="large"), ("One period", "Another"), strict=True)):
        with column:
            spans.append(kept.span(label, settings.PERIOD.of(number), stops, usual[number], format_func=dated.text))
            aside(plural(int(((dated.times >= spans[-1][0]) & (dated.times <= spans[-1][1])).sum()), "document"))
    early, late = sorted(spans)
    if overlap := early[1] >= late[0]:
        aside("The two periods overlap. Move them apart.")
    if st.button("Compare these periods", disabled=overlap):
        at_a_step = any(step.interval[0] <= early[1] and late[0] <= step.interval[1] for step in found.steps)
        _compare(view, found, [dated.between(*early), dated.between(*late)], chosen_by=_SEARCH if at_a_step else None)
    if found.test.changed:
        aside("Where a corpus drifts, any two periods differ, though nothing sudden happened between them.")


def _compare(view: View, found: Trend, periods: Sequence[Corpus], *, chosen_by: str | None) -> None:
    """As ranges of the field, so that a corrected date moves its document. Any other order needs their names."""
    by, sides = found.dated.by, dict[str, Where]()
    for period in periods:
        if by in period.documents[0].metadata:
            times = scale_of(view.texts.values(by), field=by).points[
                view.texts.meeting({by: values(period.documents, by)})
            ]
            sides[period.name] = {by: [float(times.min()), float(times.max())]}
        else:
            sides[period.name] = {DOCUMENT: view.texts.names_of(period)}
    open_in_compare(view, "Two periods", sides, chosen_by=chosen_by)


# The tree through time.


def show_tree(found: Trend) -> None:
    through = cached(laws_in_time, found)
    stops = list(range(len(through.times)))
    picture, panel = st.columns([6, 4])
    with panel:
        stop = frame_slider(
            capital(found.dated.label),
            settings.STOP,
            stops,
            0,
            format_func=lambda stop: found.dated.text(through.times[stop]),
            play=True,
        )
    with picture:
        frames = Frames(settings.STOP, stops, partial(diagram_at, through), steady=True)
        selected = tree_view(cached(diagram_at, through, stop), settings.SELECTED, height=330, frames=frames)
    with panel:
        if pattern := next((each for each in found.trends if each.context == selected), None):
            say(cached(pattern_finding, found, pattern).sentence)
            chart(cached(course_chart, found, pattern, 260), "timeline.course.node")
        else:
            aside("The commonest contexts, with their laws read from the smooth curves. Click one to see its course.")


_STRATA_HELP = "Choose a field such as genre, so that a shift in the mix of genres does not pass for change."
_NAMES = {ORDER: "their order", NAME_START: "start of the name"}


def show_trend(view: View, heading: Any, controls: Any) -> None:
    corpus = view.corpus
    with controls:
        by, options = _pick(view)
    found = headed_job(
        heading,
        QUESTION,
        lambda: in_background("Looking for change", trend, corpus, by, **options),
        waiting=f"Looking for change in {corpus.name}…",
        refused=f"{corpus.name} cannot be followed through time with these settings.",
    )
    if found is None:
        return
    with heading:
        finding(QUESTION, wording.headline(found), wording.grounds(found))
        counted = found.series.transitions  # the library is given the toggle's value, and so says nothing of it
        padded = start_for([corpus], counted.depth, USUAL_START)[1] * (counted.start == "pad")
        notices = [each for each in found.notices if each.code != UNIT_FOUND]  # the line above names the unit
        warn([*notices, *padded, *(() if found.dated.is_time else cached(unread_fields, corpus))])
        offer_design(view, found)
    if found.trends:
        shown: dict[str, Callable[[Trend], None]] = {
            "patterns": show_leading,
            "tree": show_tree,
            "all": show_all,
            "periods": partial(show_periods, view),
        }
        show_open_tab(settings.TAB, {name: partial(show, found) for name, show in shown.items()})


def offer_design(view: View, found: Trend) -> None:
    """A button for the field that a notice names."""
    if (unit := found.suggested_unit) is not None and "/" not in unit:
        label = for_markdown(f"Count each {noun_for(unit)} once")
        st.button(label, on_click=live.attempt, args=(set_unit, view.names, unit))
    if (strata := found.suggested_strata) is not None:
        st.button(for_markdown(f"Look within each “{strata}”"), on_click=kept.keep, args=(settings.STRATA, strata))


def _study(corpus: Corpus, by: str, strata: str | None) -> Study:
    dated, _ = counted_once(in_order(corpus, by))
    return Study([dated.corpus], design_in_time(dated, None, strata), [])


def _pick(view: View) -> tuple[str, dict[str, Any]]:
    corpus = view.corpus
    named: dict[str, Any] = {"format_func": lambda field: _NAMES.get(field, field), "width": 170}
    by = kept.select("Order the documents by", settings.BY, cached(ordered_fields, corpus), **named)
    fields, unit_box = cached(design_fields, [corpus]), st.container(width="content")
    with st.popover("Options"), st.container(width=340):
        others = [settings.NONE, *(field for field in fields if field != by)]
        strata = kept.select("Look within each", settings.STRATA, others, help=_STRATA_HELP, **named) or None
        start = pickers.pick_start(settings.PAD, [corpus], usual_depth(corpus, "pad"))
        explained = "The longest past that a pattern may have, in symbols."
        depth = kept.number("Depth", settings.DEPTH, usual_depth(corpus, start), help=explained)
        seed = kept.number("Seed of the shuffles", settings.SEED)
    unit = None
    with unit_box, suppress(InputError):  # the analysis then says what is wrong
        unit = pick_unit(view, _study, corpus, by, strata)
    return by, {"unit": unit, "strata": strata, "depth": depth, "start": start, "seed": seed}
