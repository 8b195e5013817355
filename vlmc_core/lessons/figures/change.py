"""A course through time, with the two levels that a cut makes of it."""

from dataclasses import replace

import numpy as np

from vlmc_core.drawing import palette
from vlmc_core.drawing.chart import Axis, Chart
from vlmc_core.drawing.marks import Line, Rule
from vlmc_core.lessons.change import YEARS, Cut, followed
from vlmc_core.timeline.figures.course import course_chart
from vlmc_core.timeline.result import Trend


def cut_chart(found: Trend, cut: Cut, height: int) -> Chart:
    chart, edge = course_chart(found, followed(found), height), cut.year - 0.5
    marks = [replace(mark, name="Smooth curve") if isinstance(mark, Line) else mark for mark in chart.marks]
    x, y = [YEARS[0], edge, np.nan, edge, YEARS[-1]], [cut.before, cut.before, np.nan, cut.after, cut.after]
    color = palette.corpus_style(3).color
    marks += [
        Line(x, y, width=3, dash="dash", name="Means before and after", color=color),
        Rule("x", edge, color=color),
    ]
    return replace(
        chart, marks=marks, y=Axis("Share of a after a", limits=(0.05, 0.55), numbers="percent"), large_type=True
    )
