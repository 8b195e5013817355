"""Patterns, each with its course and its passages."""

from functools import partial

import streamlit as st

from vlmc_app.state.cache import cached
from vlmc_app.state.settings import timeline as settings
from vlmc_app.widgets import downloads, kept
from vlmc_app.widgets.charts import chart
from vlmc_app.widgets.findings import show_findings
from vlmc_app.widgets.messages import aside
from vlmc_app.widgets.report import report_menu
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.timeline import wording
from vlmc_core.timeline.figures.course import KEY, course_chart
from vlmc_core.timeline.patterns import Pattern
from vlmc_core.timeline.report import trend_report
from vlmc_core.timeline.result import Trend

_HEIGHT = 290


def show_leading(found: Trend) -> None:
    if not found.leading:
        aside("No single pattern changes clearly. This one comes nearest.")
    for place, pattern in enumerate(found.leading or found.trends[:1]):
        show_pattern(found, pattern, f"timeline.course.{place}")
    aside(" ".join([KEY, wording.NO_FORECAST * bool(found.leading), found.gloss.key]))
    with st.container(horizontal=True):
        report_menu("timeline", partial(trend_report, found))
        downloads.download_menu("Figure", "timeline.figure", downloads.figure_files("timeline", found.draw))


def show_pattern(found: Trend, pattern: Pattern, key: str) -> None:
    picture, words = st.columns([6, 4], vertical_alignment="center")
    with picture:
        chart(cached(course_chart, found, pattern, _HEIGHT), key)
    with words:
        show_findings([cached(wording.finding, found, pattern)])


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
