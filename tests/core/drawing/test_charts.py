"""One description gives the same chart on a page and in print."""

import json
import re
from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from matplotlib.figure import Figure

from vlmc_core.drawing.chart import (
    Axis,
    Band,
    Bars,
    Chart,
    HeatMap,
    Label,
    Line,
    Panels,
    Points,
    Rule,
    Stripe,
    columns,
    rows,
)
from vlmc_core.drawing.for_page import to_plotly
from vlmc_core.drawing.for_print import draw_chart, paint_chart

X, Y = [1.0, 2.0, 4.0], [3.0, 5.0, 4.0]
AWKWARD = "_<b>$a^$ %{x} &\x00"


def both(*marks, **options):
    chart, figure = Chart(marks, **options), Figure()
    paint_chart(figure, chart)
    return to_plotly(chart), figure.axes[0]


def pairs(x, y):
    return [list(pair) for pair in zip(x, y, strict=True)]


def test_lines_and_steps():
    page, axes = both(Line(X, Y), Line(Y, X, steps=True))
    for trace, line, points in zip(page.data, axes.lines, (pairs(X, Y), pairs(Y, X)), strict=True):
        assert pairs(trace.x, trace.y) == line.get_xydata().tolist() == points
    assert (page.data[1].line.shape, axes.lines[1].get_drawstyle()) == ("hv", "steps-post")


def test_a_band():
    page, axes = both(Band(X, Y, [6, 7, 8]))
    printed = set(map(tuple, axes.collections[0].get_paths()[0].vertices))
    assert set(zip(page.data[0].x, page.data[0].y, strict=True)) == printed == {*zip(X * 2, [*Y, 6, 7, 8], strict=True)}


@pytest.mark.parametrize("which", "xy")
def test_points_with_intervals_that_may_miss_them(which):
    intervals = [(0, 9), (6, 7), (4, 4.5)]
    page, axes = both(Points(X, Y, ids=np.array([7, 8, 9]).tolist(), **{f"{which}_intervals": intervals}))
    (trace,), (strokes, dots) = page.data, axes.collections
    assert pairs(trace.x, trace.y) == dots.get_offsets().tolist() == pairs(X, Y)
    middles, error = np.array(trace[which]), trace[f"error_{which}"]
    assert list(zip(middles - error.arrayminus, middles + error.array, strict=True)) == intervals
    assert [tuple(stroke[:, "xy".index(which)]) for stroke in strokes.get_segments()] == intervals
    assert json.loads(page.to_json())["data"][0]["customdata"] == [7, 8, 9]


def test_bars():
    page, axes = both(Bars(X, Y, 0.5))
    printed = [[bar.get_center()[0], bar.get_height()] for bar in axes.patches]
    assert pairs(page.data[0].x, page.data[0].y) == printed == pairs(X, Y)
    assert page.data[0].width == axes.patches[0].get_width() == 0.5


def test_a_heat_map_has_its_first_row_on_top():
    values = np.array([X, Y])
    page, axes = both(HeatMap(values, (0, 9), labels=[[*"abc"], [*"def"]]), x=columns([*"uvw"]), y=rows([*"pq"]))
    (trace,), (mesh,) = page.data, axes.collections
    assert trace.z.tolist() == mesh.get_array().tolist() == values.tolist()
    assert (trace.zmin, trace.zmax) == mesh.get_clim() == (0, 9)
    assert page.layout.yaxis.range == axes.get_ylim() == (1.5, -0.5)
    assert trace.text[1][2] == {text.get_position(): text.get_text() for text in axes.texts}[2, 1] == "f"


def test_rules_and_labels_on_a_logarithmic_axis():
    page, axes = both(Rule("x", 100, "rule"), Label(10, 0.5, "label"), x=Axis(log=True, limits=(1, 1000)))
    assert page.layout.shapes[0].x0 == axes.lines[0].get_xdata()[0] == 100
    assert [10**note.x for note in page.layout.annotations] == [text.xy[0] for text in axes.texts] == [100, 10]
    assert tuple(10**end for end in page.layout.xaxis.range) == axes.get_xlim() == (1, 1000)
    assert list(page.layout.xaxis.tickvals) == axes.get_xticks().tolist() == [1, 10, 100, 1000]


@given(st.floats(1e-6, 1e6), st.floats(2, 1e6))
def test_a_logarithmic_axis_has_enough_ticks_and_not_too_many(low, ratio):
    ticks = Chart([Line([0, low, low * ratio], Y)], Axis(log=True)).axis("x").ticks
    assert 2 <= sum(low <= tick <= low * ratio for tick in ticks) <= 10


def test_counts_have_no_tick_between_whole_numbers():
    page, axes = both(Bars(X, [1, 2, 1]), y=Axis(numbers="whole", from_zero=True))
    assert list(page.layout.yaxis.tickvals) == axes.get_yticks().tolist() == [0, 1, 2]


def test_text_stays_text_wherever_it_can_stand():
    used = []

    def text():
        used.append(f"{AWKWARD}{len(used)}.")
        return used[-1]

    hover = [AWKWARD]
    marks = [
        HeatMap(np.ones((1, 1)), (0, 1), labels=[[text()]], hover=[hover], key=text()),
        Stripe("x", 0, 1),
        Line([0], [0], name=text(), hover=hover, group=AWKWARD),
        Band([0], [0], [0], name=text(), hover=hover),
        Points([0], [0], labels=[text()], name=text(), hover=hover),
        Points([], [], name=text()),
        Bars([0], [0], labels=[text()], name=text(), hover=hover),
        Rule("x", 0, text(), name=text()),
        Rule("y", 0, text()),
        Label(0, 0, text()),
    ]
    x, y = (replace(axis([text()], text()), far_labels=[text()]) for axis in (columns, rows))
    chart = Chart(marks, x, y, text(), inches=(12, 12))
    page = repr(to_plotly(chart).update_layout(template=None).to_dict())
    assert not re.search(r"<b>|\$|%\{x|\\x00", page)
    assert all(f"&amp;\ufffd{number}." in page for number in range(len(used)))
    for figure in (lambda: chart, lambda: Panels([chart], 1, (12, 12), text(), text())):
        printed = "".join(ElementTree.fromstring(draw_chart(figure(), "svg")).itertext())
        assert [words for words in used if words.replace("\x00", "\ufffd") not in printed] == []


def test_a_page_chart_leaves_its_text_and_background_to_the_theme():
    layout = both(Line(X, Y, name="line"), large_type=True)[0].layout
    assert layout.paper_bgcolor is layout.plot_bgcolor is layout.font.color is None
