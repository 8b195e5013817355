"""The Groups page on awkward corpora, and with settings from a damaged project."""

from pathlib import Path

import pytest
from streamlit.testing.v1 import AppTest

import vlmc_core as vlmc
from vlmc_app.state import visitors
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs

PAGE = str(Path(__file__).parents[4] / "pages" / "groups.py")
SCRIPT = f"import runpy\nfrom vlmc_app.widgets.messages import reported\nwith reported():\n runpy.run_path({PAGE!r})"
TABS = [
    "node",
    "likeness",
    "benefit",
    "nodes",
    "use",
]
VIEWS = [
    {},
    *({"groups.tab": tab} for tab in TABS),
    {"groups.view": "pair"},
    {"groups.view": "choice", "groups.choice.source": "groups"},
    {"groups.view": "policy", "groups.policy.source": "groups"},
]
ODD = ['<b>"$x', "state", "]\\N", "=1"]
CORPORA = {
    "one symbol": [vlmc.Corpus.from_sequences(["a"], name="x"), vlmc.Corpus.from_sequences(["aa"], name="y")],
    "odd names": [vlmc.Corpus.from_sequences([ODD * 40, ODD[::-1] * 40], name=name) for name in ODD[:2]],
}


@pytest.fixture
def run(monkeypatch):
    app = AppTest.from_string(SCRIPT, default_timeout=120)
    app.session_state["visitor"] = token = "g" * 43

    def run(corpora, settings):
        space = Workspace(settings=dict(settings))
        space.focus([space.add(corpus) for corpus in corpora])
        visitors.WORKSPACES.put(token, space)
        app.run()
        assert not app.exception, (settings, app.exception)
        return " ".join([*(element.proto.body for element in app.get("html")), *(error.value for error in app.error)])

    monkeypatch.setattr(jobs, "_PATIENCE", 120)
    return run


@pytest.mark.parametrize("kind", CORPORA)
def test_every_view_ends_in_a_finding_or_a_message(run, kind):
    for view in VIEWS:
        shown = run(CORPORA[kind], view)
        assert "Looking for" not in shown
        assert "<b>&quot;" not in shown


def test_one_corpus_is_grouped_by_its_metadata(run):
    metadata = [{"party": party, "year": str(year)} for year, party in enumerate("xyzxyz")]
    corpus = vlmc.Corpus.from_sequences(["aab" * 50] * 6, metadata=metadata)
    assert "The 3 groups were fitted with one tree" in run([corpus], {})
    assert "The 6 groups were fitted with one tree" in run([corpus], {"groups.field": "document"})


def test_settings_that_do_not_fit_give_way_to_the_defaults(run):
    names = ["level", "where", "field", "groups", "scale", "F", "slack", "depth", "selected"]
    names += ["policy.log", "policy.grouped.payoffs", "choice.past"]
    for view in (VIEWS[0], VIEWS[-1]):
        for junk in ({"a": 1}, [[1, []]]):
            damaged = {**view, **{f"groups.{name}": junk for name in names}}
            assert run(CORPORA["odd names"], damaged) == run(CORPORA["odd names"], view)


def test_edited_payoffs_change_the_best_action(run):
    settings = {"groups.view": "policy", "groups.policy.example.payoffs": [["worn", "run", -20.0]]}
    assert "run after “good”, and service otherwise" in run([], settings)
