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
from vlmc_app.views.shared.picked import grid_notices
from vlmc_app.views.timeline.choice import QUESTION
from vlmc_app.widgets import downloads, kept, live, pickers
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.concordance import show_findings
from vlmc_app.widgets.details import side_by_side
from vlmc_app.widgets.export import figure_files, offer_report
from vlmc_app.widgets.frame_slider import frame_slider
from vlmc_app.widgets.jobs import headed_job, in_background
from vlmc_app.widgets.messages import aside, finding, minor, say, serious, warn
from vlmc_app.widgets.page_part import show_open_tab
from vlmc_app.widgets.texts import View, pick_unit, set_unit
from vlmc_app.widgets.tree_frames import Frames
from vlmc_app.widgets.tree_view import tree_view
from vlmc_core.checks.detection import design_fields
from vlmc_core.checks.study import UNIT_FOUND, USUAL_START, Study, start_for
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.fields import scale_of
from vlmc_core.design.design import DOCUMENT, NAME_START, noun_for, values
from vlmc_core.design.subsets import Where
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.encoding.options import OTHER
from vlmc_core.errors import InputError
from vlmc_core.escape import for_markdown
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.timeline import wording
from vlmc_core.timeline.axis import ORDER, counted_once, design_in_time, in_order, ordered_fields, unread_fields
from vlmc_core.timeline.figures import COURSE_KEY, course_chart, diagram_at, laws_in_time
from vlmc_core.timeline.patterns import Pattern
from vlmc_core.timeline.result import Trend, trend, usual_depth
from vlmc_core.timeline.wording import pattern_finding
from vlmc_core.wording import capital, plural, plural_of

# Patterns, each with its course and its passages.

_MAIN_HEIGHT, _HEIGHT = 380, 290


def _plainest_first(found: Trend) -> list[Pattern]:
    """A pattern with pooled symbols says little to a reader."""
    return sorted(found.leading, key=lambda each: OTHER in (*each.context, each.next))


def show_chosen(found: Trend) -> None:
    """The main picture: the course of the leading pattern, or of another that the user chose."""
    spelling = found.series.transitions.spelling
    digits = Spelling(found.dated.corpus.alphabet)  # a stored choice must not depend on the notation
    leading = _plainest_first(found)
    named = {f"{digits.context(each.context)} → {digits.sign(each.next)}": each for each in (*leading, *found.trends)}
    listed = [name for name, each in named.items() if each.changes or name == kept.value(settings.PATTERN)]

    def label(name: str) -> str:
        context, symbol = named[name].context, spelling.sign(named[name].next)
        return f"{symbol} {f'after {spelling.context(context)}' if context else 'anywhere'} ({named[name].course})"

    picture, panel = side_by_side(0.6)
    with panel:
        pattern = named[
            kept.select(
                "Pattern",
                settings.PATTERN,
                listed or list(named)[:1],
                format_func=label,
            )
        ]
        if not found.leading:
            aside("No single pattern stands out. This is the one with the most evidence of change.")
        show_findings([cached(wording.pattern_finding, found, pattern)], brief=True)
        aside(found.describer.key)
    with picture:
        chart(course := cached(course_chart, found, pattern, _MAIN_HEIGHT), "timeline.course.chosen")
        aside(f"{COURSE_KEY} {wording.NO_FORECAST * bool(found.leading)}")
    offer_report("timeline", found.to_report)
    downloads.download_menu("Figure", "timeline.chosen", figure_files("this-pattern", partial(draw_chart, course)))
    downloads.download_menu("Figure", "timeline.figure", figure_files("leading-patterns", found.draw))


def show_leading(found: Trend) -> None:
    if len(found.leading) < 2:
        aside("No other pattern stands out.")
    for place, pattern in enumerate(_plainest_first(found)[1:]):
        picture, words = st.columns([6, 4], vertical_alignment="center")
        with picture:
            chart(cached(course_chart, found, pattern, _HEIGHT), f"timeline.course.{place}")
        with words:
            show_findings([cached(wording.pattern_finding, found, pattern)])


def show_all(found: Trend) -> None:
    """The file has every row."""
    caption, changing = cached(wording.changing_patterns, found)
    aside(caption)
    if len(changing):
        downloads.table("changing-patterns", changing, column_config={"course": "change"})
    downloads.download_menu("Table", "timeline.table", downloads.table_files("patterns", cached(Trend.to_frame, found)))


# Two periods, for the Compare page.

_SEARCH = "the search for steps"
_MAX_STOPS = 400


def show_periods(view: View, found: Trend) -> None:
    dated = found.dated
    for step, sides in zip(found.steps, pairwise(found.periods) if found.steps else (), strict=True):
        if st.button(for_markdown(f"Compare before and after the step {dated.at(step.at)}"), type="primary"):
            _compare(view, found, sides, chosen_by=_SEARCH)
    stops = np.union1d(dated.distinct[:: -(-len(dated.distinct) // _MAX_STOPS)], dated.distinct[-1:]).tolist()
    labelled = {
        dated.text(stop): stop for stop in [*reversed(stops), stops[-1]]
    }  # rounding may give two the same label
    stops = sorted(labelled.values())
    fifth, spans = (len(stops) - 1) // 5, []
    usual = [stops[0], stops[fifth]], [stops[-1 - fifth], stops[-1]]
    for number, (column, label) in enumerate(
        zip(st.columns(2, gap="large"), ("One period", "Another period"), strict=True)
    ):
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
        aside("If the change is gradual, any two periods differ. That does not show a sudden change between them.")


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
            aside(
                "These are the commonest contexts. Each bar shows what comes next at the chosen time, as read from the "
                "smooth curves. Click a context to see how it changes."
            )


_STRATA_HELP = "Choose a field such as genre, so that a different mix of genres is not mistaken for a change."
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
        notices = [*found.notices, *padded, *(() if found.dated.is_time else cached(unread_fields, corpus))]
        notices = [each for each in notices if each.code != UNIT_FOUND]  # the line above names the unit
        warn([*serious(notices), *grid_notices(view, "trend", by)])
        offer_design(view, found)
    if found.trends:
        show_chosen(found)
    warn(minor(notices))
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
    named: dict[str, Any] = {"format_func": lambda field: _NAMES.get(field, field), "width": 140}
    by = kept.select("Order by", settings.BY, cached(ordered_fields, corpus), **named)
    fields, unit_box = cached(design_fields, [corpus]), st.container(width="content")
    with st.popover("Options"), st.container(width=340):
        others = [settings.NONE, *(field for field in fields if field != by)]
        asked = kept.value(settings.STRATA) or ""  # the Overview page may ask for ranges of a number
        others += [asked] * (asked.rpartition(":")[0] in others[1:] and asked not in others)
        strata = kept.select("Look within each", settings.STRATA, others, help=_STRATA_HELP, **named) or None
        start = pickers.pick_start(settings.PAD, [corpus], usual_depth(corpus, "pad"))
        explained = f"The largest number of {plural_of(symbol_noun([corpus]))} that a context may have."
        depth = kept.number("Depth", settings.DEPTH, usual_depth(corpus, start), help=explained)
        seed = kept.number("Seed of the shuffles", settings.SEED)
    unit = None
    with unit_box, suppress(InputError):  # the analysis then says what is wrong
        unit = pick_unit(view, _study, corpus, by, strata)
    return by, {"unit": unit, "strata": strata, "depth": depth, "start": start, "seed": seed}
