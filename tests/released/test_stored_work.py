"""Projects, kept work and links of 9a09cb8 give the library what they gave it then.

That release made each project as a user would, and `library_calls` then recorded its pages.
"""

import json
import shutil
from dataclasses import replace
from functools import cache
from pathlib import Path
from unittest.mock import patch
from urllib.parse import parse_qsl

import pytest
from streamlit.web import bootstrap

import vlmc_core as vlmc
from tests.released.pages import library_calls, outline
from vlmc_app.state import levels, visitors
from vlmc_app.state.autosave import folders
from vlmc_app.state.autosave.saver import Autosaver
from vlmc_app.state.declaring.shared import FOCUS
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.workspace import Workspace
from vlmc_core.checks.study import MAX_DROPPED
from vlmc_core.storage.project import pack, unpack

WORK = Path(__file__).parents[1] / "samples" / "released-9a09cb8-work"
RECORD = json.loads((WORK / "calls.json").read_text("utf-8"))
VIEWS = [(name, view) for name, views in RECORD["projects"].items() for view in views]


@cache
def project(name):
    return vlmc.load(WORK / f"{name}.vlmc")


def opened(stored):
    restore(work := Workspace(), stored)
    return work


def assert_same_calls(app, calls, recorded, old_names=None):
    assert [each["call"] for each in calls] == [each["call"] for each in recorded], [each.value for each in app.error]
    for call, then in zip(calls, recorded, strict=True):
        call, then = ({**each, "unit": each.get("unit") or "auto"} for each in (call, then))
        call["texts"] = [[(old_names or {}).get(name, name), *rest] for name, *rest in call.get("texts", [])]
        if call["unit"] == "auto" != then["unit"]:  # the library finds that unit by itself, and the page shows it
            call["unit"] = next(box.value for box in app.selectbox if box.label == "Counting")
        if (then.get("start"), call.get("start")) == ("drop", "pad"):  # the safeguard for short documents
            assert any(documents * then["depth"] > MAX_DROPPED * symbols for _, documents, symbols, _ in then["texts"])
            call["start"] = "drop"
        assert {key: call.get(key) for key in then} == then


@pytest.mark.parametrize(("name", "view"), VIEWS, ids=[f"{name}-{view['page']}" for name, view in VIEWS])
def test_each_page_of_a_project_analyses_what_it_did(name, view):
    stored = project(name)
    work = opened(replace(stored, settings={**stored.settings, **view["settings"]}))
    assert [outline(work.corpora[each]) for each in stored.corpora] == list(map(outline, stored.corpora.values()))
    saved_again = unpack(pack(project_of(levels.at_usual_levels(work))), place=name)
    assert opened(saved_again).settings == work.settings
    # “Judge by” took no notice of the remembered classes, so here a page needs corpora of its own.
    copies = {f"{each} ({level})": each for each in stored.corpora for level in ("words", "letters")}
    assert work.corpora.keys() <= {*stored.corpora, *(copies if name == "corrected-and-remembered" else ())}
    assert_same_calls(*library_calls(view["page"], saved_again), view["calls"], copies)


@pytest.mark.parametrize("view", RECORD["links"], ids=lambda view: f"{view['page']}?{view['link']}")
def test_a_link_analyses_what_it_did(view):
    app, calls = library_calls(view["page"], query=dict(parse_qsl(view["link"])))
    assert_same_calls(app, calls, view["calls"], {"State of the Union": "State of the Union addresses"})


@pytest.mark.parametrize("level", ["words", "letters"])
def test_a_level_has_the_options_and_names_that_it_last_had(level):
    work = opened(project("corrected-and-remembered"))
    made = levels.made_now(levels.recipes(work, list(project("corrected-and-remembered").corpora), level))
    assert list(map(outline, made.corpora)) == RECORD["switched"][level]


def own_corpora(work):
    """Without the copies that Attribution gets."""
    return [outline(corpus) for name, corpus in work.corpora.items() if not name.endswith(" (words)")]


@pytest.fixture
def start(cli, tmp_path, monkeypatch):
    """Runs `vlmc open` up to the server, over kept work of the release. Gives what its visitor then finds."""
    monkeypatch.chdir(shutil.copytree(WORK, tmp_path / "given"))

    def run(kept, *paths):
        if not (folder := folders.folder_of(tmp_path / "work", "visitor")).exists():
            shutil.copytree(kept, folder)
        monkeypatch.setattr(visitors, "FIRST_VIEW", Workspace())
        monkeypatch.setattr(visitors, "AUTOSAVER", saver := Autosaver(lambda token: True))
        with patch("streamlit.web.cli.main"), patch("vlmc_app.cli.open.stay_offline"), patch.dict(vars(bootstrap)):
            assert cli("open", *paths)[0] == 0
        saver.root = folder.parent
        saver.open("visitor", visitors.FIRST_VIEW)
        return saver.of("visitor")

    return run


@pytest.mark.parametrize(
    ("kept", "paths"),
    [("kept-from-files", ["north", "south"]), ("kept-from-project", ["corrected-and-remembered.vlmc"])],
)
def test_the_same_command_resumes_the_kept_work(start, tmp_path, kept, paths):
    for seed in (1, 2):  # the second time, the work is of today's format
        found = start(kept, *paths)
        assert found.notice == ""
        assert own_corpora(found.work) == RECORD["kept"][kept]["corpora"]
        assert_same_calls(*library_calls("compare", work=found.work), RECORD["kept"][kept]["calls"])
        found.work.settings["tree.use.seed"] = seed
        found.save()
    assert len(list((tmp_path / "work").iterdir())) == 1


@pytest.mark.parametrize("paths", [[], ["north"], ["one-corpus.vlmc"]])
def test_other_files_join_the_kept_work(start, paths):
    """A project without settings counted as files."""
    found, before = start("kept-from-project", *paths), RECORD["kept"]["kept-from-project"]["corpora"]
    assert (found.notice, len(own_corpora(found.work))) == ("", len(before) + len(paths))
    assert own_corpora(found.work)[: len(before)] == before
    assert not paths or found.work.read(FOCUS) == list(found.work.corpora)[-1:]


def test_another_project_leaves_the_kept_work_unchanged(start, tmp_path):
    found = start("kept-from-files", "split-beside-its-whole.vlmc")
    assert "earlier work" in found.notice
    [aside] = (tmp_path / "work").iterdir()
    assert (aside / "workspace.json").read_bytes() == (WORK / "kept-from-files" / "workspace.json").read_bytes()
