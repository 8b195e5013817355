"""What follows from a setting's declaration."""

from pathlib import Path

import pytest

import vlmc_core as vlmc
from vlmc_app.state.declaring.kinds import Choice
from vlmc_app.state.declaring.registry import PAGES, declaration_of, declared
from vlmc_app.state.link_codec import checked, link_query
from vlmc_app.state.migrations.labels import VALUES_BY_LABEL, with_values
from vlmc_app.state.projects import restore
from vlmc_app.state.scopes import plain_key
from vlmc_app.state.settings import groups, tree
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project

ROOT = Path(__file__).parents[3]
SAMPLES = ROOT / "tests" / "samples"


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


def opened(project):
    restore(work := Workspace(), project)
    return work


def test_all_that_was_released_is_still_kept():
    project = vlmc.load(SAMPLES / "project-format-1-every-setting.vlmc")
    kept = [(plain_key(key), value) for key, value in opened(project).settings.items()]
    assert [key for key, value in kept if not declaration_of(key).fits(value)] == []
    moved = {key for key, value in with_values(project.settings).items() if (key, value) not in kept}
    replaced = {"tree.corpus", "tree.corpora", "tree.assigned", "tree.unknown", "groups.by", "perfect.corpus"}
    assert {key for key in moved if not key.startswith("corpora.split.")} <= replaced
    for key, labels in VALUES_BY_LABEL.items():
        if key != "tree.assigned":
            assert set(labels.values()) - set(declaration_of(key.replace("#", "1")).labels) <= {"split", "classify"}


def test_a_new_label_breaks_no_old_project(monkeypatch):
    monkeypatch.setitem(groups.VIEW.labels, "pair", "Another name")
    stored = {"groups.view": "Two trees", "papers.2.corpus": "(choose)", "tree.unknown": "Two trees"}
    expected = {"groups.view": "pair", "papers.2.corpus": "", "attribution.text": "Two trees"}
    assert opened(Project({}, stored, format=1)).settings == expected


@pytest.mark.parametrize("version", [1, 2])
def test_an_undeclared_key_never_travels(version):
    stored = {"tree.secret": 3, "tree.secret.view": "words", "tree.penalty.words": 1.0, "tree.penalty.5": 1.0}
    assert link_query("tree", stored) == {"v": "2", "penalty.5": "1.0"}
    assert checked("tree", {"tree.secret": 3, "tree.depth": True}) == ({}, ["secret", "depth"])
    assert opened(Project({}, {**stored, "nowhere.depth": 1}, format=version)).settings == {"tree.penalty.5": 1.0}


def test_a_rename_reaches_all_that_names_the_corpus_and_nothing_else():
    names = ["minimal.use.scored@0/level/symbols", "papers.2.corpus"]
    lists = ["focus", "several", "groups.pair.corpora", "corpora.merge@0"]
    others = {"tree.concordance.next": "a", "tree.selected": ["a"], "compare.groups@0/field/x": ["a"]}
    settings = dict.fromkeys(names, "a") | {key: ["a", "b"] for key in lists} | others
    work = Workspace({"a": vlmc.Corpus.from_sequences(["ab"], name="a")}, settings=settings)
    work.rename("a", "z")
    assert work.settings == dict.fromkeys(names, "z") | {key: ["z", "b"] for key in lists} | others


def test_a_focus_resets_the_pickers_alone():
    work = Workspace(settings={"tree.corpus": "Model: a", "compare.corpora": ["a"], "tree.use.scored": "a"})
    work.focus(["b"])
    assert work.settings == {"tree.use.scored": "a", "focus": ["b"]}


@pytest.mark.parametrize(("stored", "read"), [(7, 7), (0, 5), (101, 5), (True, 5), (7.0, 5), ("7", 5), ([7], 5)])
def test_a_value_that_does_not_fit_gives_way_to_the_default(stored, read):
    assert Workspace(settings={"tree.top": stored}).read(tree.TOP) == read
