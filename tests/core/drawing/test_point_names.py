"""Names and legends, measured as Matplotlib draws them."""

from itertools import combinations

import numpy as np
import pytest

from vlmc_core.drawing.chart import Chart, Points
from vlmc_core.drawing.for_print import paint_chart, print_figure
from vlmc_core.drawing.point_names import named_points


def boxes_of(chart, artists):
    figures = []
    print_figure(lambda figure: (paint_chart(figure, chart), figures.append(figure)), "png", inches=chart.inches)
    (figure,) = figures
    figure.draw_without_rendering()
    return figure.bbox, [artist.get_window_extent() for artist in artists(figure)]


@pytest.mark.parametrize("spread", [1, 0.01, 0])
def test_forty_names_cover_no_other_even_in_a_crowd(spread):
    points = np.random.default_rng(0).normal(size=(40, 2)) * spread
    points[0] += spread > 0
    marks = named_points(points, [f"Language {number}" for number in range(40)], (660, 400))
    whole, boxes = boxes_of(Chart(marks, same_scale=True, inches=(7.5, 5.8)), lambda figure: figure.axes[0].texts)
    assert len(boxes) == 40
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))
    assert all(whole.contains(*corner) for box in boxes for corner in box.corners())


def test_a_legend_of_twelve_wide_names_stays_inside_the_figure():
    chart = Chart([Points([number], [0], name=f"WOMEN {number}") for number in range(12)], inches=(7.5, 4))
    whole, (legend,) = boxes_of(chart, lambda figure: figure.legends)
    assert 0 <= legend.x0 < legend.x1 <= whole.x1
