"""Results in Jupyter, on Matplotlib axes and in Plotly, and the example notebook."""

import io
from html import unescape
from pathlib import Path

import numpy as np
import pytest
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure

import vlmc_core as vlmc
from tests.core.report.reading import Page

NOTEBOOK = Path(__file__).parents[2] / "docs" / "tutorials" / "notebook.ipynb"
NAMES = {"X": "$\\nothing{$", "Y": "<b>Y</b>"}


@pytest.fixture(scope="module")
def pair():
    return [vlmc.load_example("two-sources", where={"group": key}).select(slice(None), name=NAMES[key]) for key in "XY"]


@pytest.fixture(scope="module")
def comparison(pair):
    return vlmc.compare(pair, 2)


def test_a_comparison_shows_its_verdict_findings_and_picture(comparison):
    html = comparison._repr_html_()
    assert comparison.findings
    assert all(
        text in Page(html).text for text in (comparison.verdict, comparison.size, comparison.findings[0].sentence)
    )
    assert '<img src="data:image/svg+xml' in html
    assert NAMES["Y"] not in html


def test_an_overview_and_a_trend_show_their_findings():
    overview = vlmc.overview(vlmc.load_example("two-sources"))
    assert overview.finding(overview.leading[0]).sentence in Page(overview._repr_html_()).text
    trend = vlmc.trend(vlmc.load_example("known-changes"), "year", depth=1, permutations=99)
    assert trend.findings[0].sentence in Page(trend._repr_html_()).text


def test_an_attribution_shows_the_answer_for_each_text(pair):
    result = vlmc.classify([each.select(slice(2, None)) for each in pair], pair[1].select([0, 1]))
    html = result._repr_html_()
    assert all(f"<td>{answer}</td>" in unescape(html) for answer in result.verdicts.answers)
    assert NAMES["Y"] not in html


def test_a_chart_has_the_same_points_on_the_users_axes_and_in_plotly(comparison):
    atlas, figure = comparison.document_map(), Figure()
    other, axes = figure.subplots(1, 2)
    assert atlas.plot(axes) is axes
    assert not other.has_data()
    drawn = np.concatenate([each.get_offsets() for each in axes.collections if isinstance(each, PathCollection)])
    traces = np.concatenate([np.column_stack([each.x, each.y]) for each in atlas.to_plotly().data])
    assert len(drawn) == 40
    np.testing.assert_allclose(drawn, traces)


def test_a_users_dollar_signs_are_no_mathematics(comparison):
    figure = Figure()
    parts = (comparison.document_map(), comparison.distances(), comparison.differences)
    for part, axes in zip(parts, figure.subplots(3), strict=True):
        part.plot(axes)
    figure.savefig(io.BytesIO())  # as mathematics, the name would raise here
    assert NAMES["X"] in [text.get_text() for text in figure.axes[0].get_legend().get_texts()]


def test_a_tree_is_placed_as_an_image(comparison):
    assert len(comparison.plot(Figure().subplots()).images) == 1
    assert comparison.to_plotly().layout.images[0].source.startswith("data:image/svg+xml")
    with pytest.raises(vlmc.InputError, match="subplots"):
        comparison.plot(Figure())


def test_the_example_notebook_runs(tmp_path):
    import nbclient
    import nbformat

    notebook = nbclient.execute(nbformat.read(NOTEBOOK, as_version=4), cwd=tmp_path)
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr" and "Warning" in output.text] == []
    assert any("vlmc-result" in output.get("data", {}).get("text/html", "") for output in outputs)
    assert (tmp_path / "figure.pdf").read_bytes().startswith(b"%PDF")
    assert vlmc.__version__ in (tmp_path / "report.html").read_text("utf-8")
