"""What follows from a setting's declaration."""

from pathlib import Path

import pytest

import vlmc_core as vlmc
from vlmc_app.state.declaring.kinds import Choice
from vlmc_app.state.declaring.registry import PAGES, VALUES_BY_LABEL, declaration_of, declared
from vlmc_app.state.link_codec import link_query, read_query
from vlmc_app.state.projects import restore
from vlmc_app.state.settings import groups, tree
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project

ROOT = Path(__file__).parents[3]


def test_each_page_has_a_file_of_declarations():
    assert {path.stem for path in (ROOT / "pages").glob("*.py")} == PAGES


@pytest.mark.parametrize("page", sorted(PAGES))
def test_each_setting_is_declared_once_and_soundly(page):
    settings = declared(page)
    assert len({setting.key for setting in settings}) == len(settings) > 0
    for setting in settings:
        assert declaration_of(setting.of(*[7] * 4).key) is setting
        assert setting.default is None or setting.fits(setting.default)
        if isinstance(setting, Choice):
            assert len(set(setting.labels.values())) == len(setting.labels)


def test_all_that_was_released_is_still_declared():
    project = vlmc.load(ROOT / "tests" / "samples" / "project-format-1-every-setting.vlmc")
    restore(work := Workspace(), project)
    assert work.settings == project.settings
    assert [key for key, value in work.settings.items() if not declaration_of(key).fits(value)] == []
    for key, values in VALUES_BY_LABEL.items():
        assert set(values.values()) <= set(declaration_of(key.replace("#", "1")).labels)


def test_a_new_label_breaks_no_old_link_or_project(monkeypatch):
    monkeypatch.setitem(groups.VIEW.labels, "pair", "Another name")
    assert read_query("groups", {"v": "1", "view": "Two trees"}).settings == {"groups.view": "pair"}
    stored = {"groups.view": "Two trees", "papers.2.corpus": "(choose)", "tree.unknown": "Two trees"}
    restore(work := Workspace(), Project({}, stored))
    assert work.settings == {"groups.view": "pair", "papers.2.corpus": "", "tree.unknown": "Two trees"}


def test_an_undeclared_key_never_travels():
    stored = {"tree.secret": 3, "tree.secret.view": "words", "tree.penalty.words": 1.0, "tree.penalty.5": 1.0}
    assert link_query("tree", stored) == {"v": "1", "penalty.5": "1.0"}
    assert read_query("tree", {"secret": "3", "depth": "true"}) == (None, {}, ["secret", "depth"])
    restore(work := Workspace(), Project({}, {**stored, "nowhere.depth": 1}))
    assert work.settings == {"tree.penalty.5": 1.0}


def test_a_rename_reaches_all_that_names_the_corpus_and_nothing_else():
    names = ["tree.corpus", "compare.lines.within", "minimal.use.scored", "tree.assigned", "papers.2.corpus"]
    lists = ["focus", "groups.pair.corpora", "corpora.merge"]
    others = {"tree.concordance.next": "a", "tree.selected": ["a"], "tree.unknown": "a"}
    work = Workspace(settings=dict.fromkeys(names, "a") | {key: ["a", "b"] for key in lists} | others)
    work.rename(work.add(vlmc.Corpus.from_sequences(["ab"], name="a")), "z")
    assert work.settings == dict.fromkeys(names, "z") | {key: ["z", "b"] for key in lists} | others


def test_a_focus_resets_the_pickers_alone():
    work = Workspace(settings={"tree.corpus": "a", "compare.corpora": ["a"], "tree.use.scored": "a"})
    work.focus(["b"])
    assert work.settings == {"tree.use.scored": "a", "focus": ["b"]}


@pytest.mark.parametrize(("stored", "read"), [(7, 7), (0, 5), (101, 5), (True, 5), (7.0, 5), ("7", 5), ([7], 5)])
def test_a_value_that_does_not_fit_gives_way_to_the_default(stored, read):
    assert Workspace(settings={"tree.top": stored}).read(tree.TOP) == read
