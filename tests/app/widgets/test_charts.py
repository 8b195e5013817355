"""A page's chart skips Plotly's checks, and must be what they would have made of it."""

import json

import numpy as np
from plotly.utils import PlotlyJSONEncoder
from streamlit.testing.v1 import AppTest

from vlmc_core.drawing.chart import Axis, Band, Bars, Chart, HeatMap, Label, Line, Points, Rule, Stripe
from vlmc_core.drawing.for_page import to_plotly

X, Y = [1.0, 2.0, 4.0], [3.0, np.nan, 4.0]
MARKS = [
    Line(X, Y, name="line"),
    Band(X, Y, [6, 7, 8]),
    Points(X, Y, ids=[7, 8, 9], y_intervals=[(0, 9), (6, 7), (4, 4.5)]),
    Bars(X, Y, 0.5),
    HeatMap(np.array([X, X]), (0, 9), key="key"),
    Stripe("x", 1, 2),
    Rule("y", 2, label="rule"),
    Label(1, 2, "label"),
]
EVERY_MARK = Chart(MARKS, Axis("x", log=True), Axis("y", ticks=[1, 2], labels=["a", "b"], far_labels=["c", "d"]), "all")


def _page():
    from tests.app.widgets.test_charts import EVERY_MARK
    from vlmc_app.widgets.charts import chart

    chart(EVERY_MARK, "chart")


def test_every_mark_is_sent_as_plotly_writes_it():
    sent = json.loads(AppTest.from_function(_page, default_timeout=60).run().get("plotly_chart")[0].proto.spec)
    checked = to_plotly(EVERY_MARK)
    written = {"data": [trace.to_plotly_json() for trace in checked.data], "layout": checked.layout.to_plotly_json()}
    assert sent == json.loads(json.dumps(written, cls=PlotlyJSONEncoder))
