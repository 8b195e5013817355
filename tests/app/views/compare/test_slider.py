"""Moving the penalty must never count or shuffle again, whatever is on screen."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

from vlmc_app.state import visitors
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs
from vlmc_core.comparison import evidence
from vlmc_core.counting import count
from vlmc_core.joint.paper.trials import simulated_pair
from vlmc_core.passages import concordance
from vlmc_core.reading.grouping import as_one_corpus

PAGE = Path(__file__).parents[4] / "pages" / "compare.py"


@pytest.mark.parametrize(
    ("tab", "view"),
    [
        ("differences", "overlaid"),
        ("distances", "side-by-side"),
        ("path", "overlaid"),
        ("halves", "separate"),
        ("contexts", "overlaid"),
        ("report", "overlaid"),
    ],
)
def test_the_slider_only_selects_nodes(tab, view, monkeypatch):
    settings = {"tab": tab, "view": view, "depth": 3, "stability": True, "selected": ["1"], "permutations": 199}
    start = Workspace(settings={f"compare.{key}": value for key, value in settings.items()})
    start.add(as_one_corpus(simulated_pair()))
    monkeypatch.setattr(visitors, "FIRST_VIEW", start)
    monkeypatch.setattr(jobs, "_PATIENCE", 120)
    app = AppTest.from_file(PAGE, default_timeout=120).run()
    assert not app.exception

    def forbidden(*_, **__):
        raise AssertionError("the data were read again")

    monkeypatch.setattr(count, "lay_out", forbidden)
    monkeypatch.setattr(evidence, "count_transitions", forbidden)
    monkeypatch.setattr(
        concordance, "Concordance", type("Concordance", (concordance.Concordance,), {"__init__": forbidden})
    )
    app.select_slider(key="compare.penalty.2").set_value(0.1).run()
    assert not app.exception
    assert not app.error
    assert app.session_state["compare.penalty.2"] == 0.1
    assert "Clear evidence" in app.get("html")[0].proto.body
    assert tab != "contexts" or any("differ at contexts 1, 21" in each.value.replace("\\", "") for each in app.markdown)
