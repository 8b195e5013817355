"""A project and links that a release wrote, with every page's controls moved, show what they showed then."""

import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import vlmc_core as vlmc
from tests.released.pages import controls, open_page
from vlmc_app.widgets import jobs

SAMPLES = Path(__file__).parents[1] / "samples"
VIEWS = json.loads((SAMPLES / "released-views.json").read_text("utf-8"))
every_view = pytest.mark.parametrize("view", VIEWS, ids=lambda view: str(view["settings"] or view["page"]))


@pytest.fixture(autouse=True)
def wait_for_jobs(monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 120)


@every_view
def test_a_released_project_shows_its_settings(view):
    project = vlmc.load(SAMPLES / "project-format-1-every-setting.vlmc")
    app = open_page(view["page"], replace(project, settings={**project.settings, **view["settings"]}))
    assert set(view["project_shows"]) - controls(app) == set()


@every_view
def test_a_released_link_shows_its_settings(view):
    app = open_page(view["page"], query=dict(parse_qsl(view["link"], keep_blank_values=True)))
    assert set(view["link_shows"]) - controls(app) == set()
    assert [toast.value for toast in app.toast if "link" in toast.value] == []
