"""A project and links that a release wrote, with every page's controls moved, show what they showed then."""

import json
import re
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import pytest

import vlmc_core as vlmc
from tests.released.pages import controls, open_page
from vlmc_app.state.workspace import Workspace

SAMPLES = Path(__file__).parents[1] / "samples"
VIEWS = json.loads((SAMPLES / "released-views.json").read_text("utf-8"))

TODAY = {
    "(Lesson: 6.)Synonyms": [r"\1Similar pasts"],
    "Tab: Documents": ["Tab: Documents and fields"],
    "Tab: Classes and pooling": ["Tab: Combine symbols"],
    "Tab: Report": ["Tab: Methods"],  # the report itself is under Export
    "Corpus to split: (.*)": [r"Group to split: \1"],
    "A group is: Each half of a corpus": ["Group by: half of the corpus"],
    "A group is: Each corpus": ["Within a side, a group is: The whole side"],
    "Two corpora: (.*)": [r"Corpora: \1", "Sides by: corpus"],
    # Nothing is split any more: a field is made in the same way, and any page groups by it.
    "Tab: Split or filter": ["Tab: Documents and fields"],
    "Split by: (.*)": [r"Take it from: \1"],
    "(Which part of .*|Pattern|Name for .*|Only these values): .*": [],  # of a split that was never made
    # Classifying has moved to Attribution.
    "Tab: Classify": ["Author field: corpus"],
    "Corpora to tell apart: (.*)": [r"Corpora: \1"],
}
"""For each control of the release that is renamed or gone, what stands in its place."""


def expected(recorded):
    found = set()
    for control in recorded:
        match = next(filter(None, (re.fullmatch(old, control) for old in TODAY)), None)
        found |= {control} if match is None else set(map(match.expand, TODAY[match.re.pattern]))
    return found


def cases(views):
    return pytest.mark.parametrize("view", views, ids=lambda view: str(view["settings"] or view["page"]))


# The views that differ only in a split that was never made are now one view.
_DISTINCT = [view for view in VIEWS if not any(key.startswith("corpora.split.") for key in view["settings"])]


@cases(_DISTINCT)
def test_a_released_project_shows_its_settings(view):
    project = vlmc.load(SAMPLES / "project-format-1-every-setting.vlmc")
    project = replace(project, settings={**project.settings, **view["settings"]})
    shown = controls(open_page(view["page"], project))
    if view["settings"].get("tree.tab") == "Classify":
        shown |= controls(open_page("attribution", project))
    assert expected(view["project_shows"]) - shown == set()


@cases(_DISTINCT)
def test_a_released_link_shows_its_settings(view):
    work = Workspace()
    app = open_page(view["page"], query=dict(parse_qsl(view["link"], keep_blank_values=True)), work=work)
    shown = controls(app)
    if view["settings"].get("tree.tab") == "Classify":
        assert app.session_state["page"] == "attribution"
        shown |= controls(open_page("tree", work=work))
    assert expected(view["link_shows"]) - shown == set()
    assert [toast.value for toast in app.toast if "link" in toast.value] == []
