"""What stands by the verdict, and what a design must not outlast."""

from dataclasses import replace

from streamlit.testing.v1 import AppTest

from tests.app.views.compare.test_slider import PAGE
from vlmc_app.state import visitors
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs
from vlmc_core.joint.paper.trials import simulated_pair


def test_blocks_stay_with_their_corpora_and_a_caution_stands_by_the_verdict(monkeypatch):
    start = Workspace(settings={"compare.depth": 2, "compare.permutations": 199, "compare.blocks": True})
    first, second = simulated_pair(documents=6, length=300)
    names = [
        start.add(each) for each in (replace(first, name="z", warnings=("Possibly misread: digits.",)), first, second)
    ]
    start.focus(names[1:])
    monkeypatch.setattr(visitors, "FIRST_VIEW", start)
    monkeypatch.setattr(jobs, "_PATIENCE", 120)
    app = AppTest.from_file(PAGE, default_timeout=120).run()
    assert "The result is about these very texts" in app.get("html")[0].proto.body

    app.multiselect[0].set_value([names[0], names[2]]).run()
    assert not app.exception
    assert "12 documents" in app.get("html")[0].proto.body
    assert "under the tree" not in app.get("html")[0].proto.body
    assert "misread" in app.warning[0].value
