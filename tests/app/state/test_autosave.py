"""Work on disk: what is written, what is found again, and what a fault leaves."""

import errno
import itertools
import json
import os
import random
import subprocess
import sys
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pytest

import vlmc_core as vlmc
from vlmc_app.state import visitors
from vlmc_app.state.autosave import folders
from vlmc_app.state.autosave.saver import Autosaver
from vlmc_app.state.autosave.store import LATEST, PREVIOUS, ChangedElsewhere, Store
from vlmc_app.state.projects import restore
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.corpus import moved_to_disk
from vlmc_core.corpus.document import Intake, Omission
from vlmc_core.errors import InputError
from vlmc_core.storage.project import Project

ROOT = Path(__file__).parents[3]
THESIS = "north, south and the model coin"
ANA, BO = "a" * 43, "b" * 43


def corpus(name, text="abba"):
    return vlmc.Corpus.from_sequences([text * 20], name=name)


def server(root):
    """One that saves only when the test says so."""
    saver = Autosaver(is_open=lambda token: True)
    saver.root = root
    return saver


def started(root, token=ANA, first_view=None, folder=None):
    """A new server that the visitor has come to. With a `folder`, it is as after `vlmc open FOLDER`."""
    saver = server(root)
    if folder is not None:
        restore(first_view := Workspace(), Store(folder).read().project)
        saver.given_folder = folder.resolve()
    saver.open(token, first_view or Workspace())
    return saver


def reopened(root, token=ANA, first_view=None, folder=None):
    return started(root, token, first_view, folder).of(token)


def lesson():
    return Workspace({"lesson": corpus("lesson")}, {"lesson": 0}, {"tree.depth": 6})


def earlier(kept):
    return [each.contents for each in kept.earlier()]


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir()}


@pytest.fixture
def saver(tmp_path):
    """It has saved Ana's work twice: at depth 2, and then at depth 3."""
    saver = server(tmp_path)
    work = saver.open(ANA, Workspace())
    work.add(corpus("north"))
    work.add(corpus("south", "aab").with_symbol_names({"a": "weak"}))
    work.models["coin"] = vlmc.TreeModel.from_laws("ab", {"": [0.25, 0.75]})
    for depth in (2, 3):
        work.settings["tree.depth"] = depth
        saver.save_all()
    return saver


def test_a_visitor_finds_their_own_work_and_no_other(saver, tmp_path):
    before, after = saver.of(ANA).work, reopened(tmp_path).work
    assert [own.digest for own in after.corpora.values()] == [own.digest for own in before.corpora.values()]
    assert (dict(after.settings), dict(after.slots)) == ({"tree.depth": 3}, {"north": 0, "south": 1})
    assert after.models["coin"].to_dict() == before.models["coin"].to_dict()
    assert not after.history.done
    assert not saver.open(BO, Workspace()).corpora
    saver.save_all()
    [folder] = tmp_path.iterdir()  # Bo only looked
    assert ANA not in f"{folder}{contents(folder)}"
    assert os.name == "nt" or folder.stat().st_mode & 0o077 == 0


def test_a_setting_writes_the_record_alone_even_after_a_restart(saver, tmp_path):
    kept = reopened(tmp_path)
    before = {file: file.stat().st_ino for file in kept.store.folder.iterdir()}
    kept.work.settings["tree.depth"] = 4
    kept.save()
    written = {file.name for file in kept.store.folder.iterdir() if file.stat().st_ino != before.get(file)}
    assert written <= {LATEST, PREVIOUS}
    assert reopened(tmp_path).work.settings["tree.depth"] == 4


def test_a_page_goes_on_while_a_save_is_under_way(saver, tmp_path, monkeypatch):
    work, fsync = saver.of(ANA).work, os.fsync
    work.settings["tree.depth"] = 4

    def change_meanwhile(file):
        with ThreadPoolExecutor() as page:
            page.submit(work.settings.update, {"tree.depth": 5}).result(timeout=30)
        fsync(file)

    monkeypatch.setattr(os, "fsync", change_meanwhile)
    saver.save_all()
    assert reopened(tmp_path).work.settings["tree.depth"] == 4
    saver.save_all()
    assert reopened(tmp_path).work.settings["tree.depth"] == 5


@pytest.mark.parametrize("writes_left", range(3))
def test_a_full_disk_is_told_and_harms_nothing(saver, tmp_path, monkeypatch, writes_left):
    kept, room = saver.of(ANA), iter(range(writes_left))

    def fsync(file):
        if next(room, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    kept.work.add(corpus("east", "bbb a"))
    with monkeypatch.context() as full:
        full.setattr(os, "fsync", fsync)
        saver.save_all()
    assert "No space left" in kept.problem
    assert (list(reopened(tmp_path).work.corpora), len(contents(kept.store.folder))) == (["north", "south"], 5)
    saver.save_all(at_once=True)
    assert (kept.problem, list(reopened(tmp_path).work.corpora)) == ("", ["north", "south", "east"])


@pytest.mark.parametrize(
    ("limit", "told"), [("MAX_BYTES_EACH", "past the limit"), ("MAX_BYTES_IN_ALL", "all visitors")]
)
def test_a_quota_refuses_more_and_removes_nothing(saver, tmp_path, monkeypatch, limit, told):
    kept = saver.of(ANA)
    monkeypatch.setattr(folders, limit, folders.bytes_in(tmp_path) + 500)
    kept.work.add(corpus("large", "".join(random.Random(1).choices("abcdefgh", k=5_000))))
    saver.save_all()
    assert told in kept.problem
    assert list(reopened(tmp_path).work.corpora) == ["north", "south"]
    kept.work.remove("large")
    saver.save_all(at_once=True)
    assert kept.problem == ""


@pytest.mark.parametrize(
    ("damaged", "corpora", "models", "depth"),
    [(LATEST, 2, 1, 2), ("workspace*.json", 2, 1, None), ("*.vlmc", 0, 1, 3), ("?" * 64 + ".json", 2, 0, 3)],
)
def test_damage_is_told_and_left_as_it_is_and_the_rest_opens(saver, tmp_path, damaged, corpora, models, depth):
    folder = saver.of(ANA).store.folder
    for file in folder.glob(damaged):  # a JSON file stays valid, with another number in it
        data = file.read_bytes()
        file.write_bytes(
            data[:-30] if file.suffix == ".vlmc" else data.replace(b"25", b"26").replace(b'h": ', b'h": 1')
        )
    before, kept = contents(folder), reopened(tmp_path)
    assert "damaged" in kept.notice
    assert (len(kept.work.corpora), len(kept.work.models), kept.work.settings.get("tree.depth")) == (
        corpora,
        models,
        depth,
    )
    kept.save()
    assert (contents(folder), len(folders.workspaces_in(tmp_path))) == (before, 2)
    assert (reopened(tmp_path).notice, len(reopened(tmp_path).work.corpora)) == ("", corpora)


@pytest.mark.parametrize("missing", [[LATEST, PREVIOUS], [LATEST]])
def test_without_its_record_the_work_is_recovered_and_no_file_is_deleted(saver, tmp_path, missing):
    folder, old = saver.of(ANA).store.folder, saver.of(ANA).work
    old.add(corpus("east"))  # which only the last record lists
    saver.save_all()
    for name in missing:
        (folder / name).unlink()
    before, kept = contents(folder), reopened(tmp_path)
    assert "recovered" in kept.notice
    assert {own.digest for own in kept.work.corpora.values()} == {own.digest for own in old.corpora.values()}
    assert [model.to_dict() for model in kept.work.models.values()] == [old.models["coin"].to_dict()]
    for name in list(kept.work.corpora):
        kept.work.remove(name)
        kept.save()
    assert (kept.problem, contents(folder)) == ("", before)


def test_a_failed_save_deletes_no_file_of_work_whose_records_are_gone(saver, monkeypatch):
    kept = saver.of(ANA)
    for name in (LATEST, PREVIOUS):
        (kept.store.folder / name).unlink()
    before = contents(kept.store.folder)
    with pytest.raises(ChangedElsewhere):
        Store(kept.store.folder).write(Project({}))
    kept.work.settings["tree.depth"] = 4
    monkeypatch.setattr(os, "fsync", Mock(side_effect=OSError(errno.ENOSPC, "No space left on device")))
    kept.save()
    assert ("No space" in kept.problem, contents(kept.store.folder)) == (True, before)


def test_a_newer_format_is_left_alone(saver, tmp_path):
    folder = saver.of(ANA).store.folder
    (folder / LATEST).write_text(json.dumps({"format": 3}))
    before, kept = contents(folder), reopened(tmp_path)
    kept.work.add(corpus("east"))
    kept.save()
    assert ("newer release" in kept.notice, kept.problem, contents(folder)) == (True, "", before)


def test_two_servers_never_overwrite_each_other(saver, tmp_path):
    second = reopened(tmp_path)
    saver.of(ANA).work.add(corpus("east"))
    saver.save_all()
    second.work.add(corpus("west"))
    second.save()
    assert "Another copy of the app" in second.notice
    assert {list(Store(folder).read().project.corpora)[-1] for folder in tmp_path.iterdir()} == {"east", "west"}


@pytest.mark.parametrize("held_at", range(3))
def test_two_servers_that_save_at_the_same_instant_lose_nothing(saver, tmp_path, monkeypatch, held_at):
    """The first server stops before one of its three writes. It goes on when the second has finished, or must wait."""
    first, second, fsync, writes = saver.of(ANA), reopened(tmp_path), os.fsync, itertools.count()
    first.work.add(corpus("east"))
    second.work.add(corpus("west"))
    done_or_waiting, sleep = threading.Event(), time.sleep
    other = threading.Thread(target=lambda: (second.save(), done_or_waiting.set()))

    def let_the_other_in(file):
        if threading.current_thread() is not other and next(writes) == held_at:
            other.start()
            assert done_or_waiting.wait(60)
        fsync(file)

    monkeypatch.setattr(time, "sleep", lambda seconds: (done_or_waiting.set(), sleep(seconds)))  # as the lock does
    monkeypatch.setattr(os, "fsync", let_the_other_in)
    first.save()
    other.join()
    found = [Store(folder).read() for folder in folders.workspaces_in(tmp_path)]
    assert sorted((list(each.project.corpora)[-1], each.damage) for each in found) == [("east", ""), ("west", "")]


def test_a_lock_that_is_never_released_is_told(saver, tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "_LONGEST_WAIT", 0)
    saver.of(ANA).work.settings["tree.depth"] = 4
    with folders.locked(tmp_path), ThreadPoolExecutor() as thread:
        thread.submit(saver.save_all).result()
    assert "Another copy of the app" in saver.of(ANA).problem


def test_files_on_the_command_line_join_the_work_once(saver, tmp_path):
    first_view = Workspace()
    first_view.focus([first_view.add(corpus("east"))])
    kept = reopened(tmp_path, first_view=first_view)
    kept.work.corpora["east"] = kept.work.corpora["east"].with_symbol_names({"b": "strong"})
    kept.save()
    work = reopened(tmp_path, first_view=first_view).work
    assert (list(work.corpora), work.settings["focus"]) == (["north", "south", "east"], ["east"])
    assert work.corpora["east"].symbol_names["b"] == "strong"


@pytest.mark.parametrize("is_changed", [False, True])
def test_a_project_on_the_command_line_leaves_the_usual_work_in_its_place(saver, tmp_path, is_changed):
    folder = saver.of(ANA).store.folder
    before, kept = contents(folder), reopened(tmp_path, first_view=lesson())
    assert (list(kept.work.corpora), THESIS in kept.notice, earlier(kept)) == (["lesson"], True, [THESIS])
    if is_changed:
        kept.work.settings["tree.depth"] = 7
    kept.save()
    plain = reopened(tmp_path)
    assert (list(plain.work.corpora), contents(folder)) == (["north", "south"], before)
    assert (earlier(plain), "lesson" in plain.notice) == (["lesson"] * is_changed, is_changed)
    assert reopened(tmp_path, first_view=lesson()).work.settings["tree.depth"] == 6 + is_changed


def test_a_visitor_whose_only_work_began_with_a_project_finds_it_after_a_plain_start(tmp_path):
    kept = reopened(tmp_path, first_view=lesson())
    kept.work.settings["tree.depth"] = 7
    kept.save()
    assert reopened(tmp_path).work.settings["tree.depth"] == 7


@pytest.mark.parametrize("token", [ANA, BO])
def test_a_kept_folder_that_the_command_names_stays_and_opens_after_a_plain_restart(saver, tmp_path, token):
    folder = saver.of(ANA).store.folder
    before = contents(folder)
    for _ in range(2):
        started(tmp_path, token, folder=folder).save_all()
        assert contents(folder) == before
        assert list(reopened(tmp_path, token).work.corpora) == ["north", "south"]
    assert len(folders.workspaces_in(tmp_path)) == (1 if token == ANA else 2)  # another browser gets one copy


def test_forgetting_a_lesson_spares_the_thesis(saver, tmp_path):
    before, classroom = contents(thesis := saver.of(ANA).store.folder), started(tmp_path, first_view=lesson())
    old = classroom.of(ANA).work
    old.settings["tree.depth"] = 7
    classroom.save_all()
    assert classroom.forget(ANA, lesson()).settings["tree.depth"] == 6
    old.add(corpus("late"))
    classroom.save_all()
    assert (list(tmp_path.iterdir()), contents(thesis)) == ([thesis], before)


def test_forgetting_spares_what_another_server_has_added(saver, tmp_path):
    second = started(tmp_path)
    saver.of(ANA).work.add(corpus("east"))
    saver.save_all()
    assert not second.forget(ANA, Workspace()).corpora
    assert earlier(second.of(ANA)) == ["north, south, east and the model coin"]


def test_forgotten_work_does_not_come_back_from_the_command_that_named_it(saver, tmp_path):
    again = started(tmp_path, folder=saver.of(ANA).store.folder)
    assert not again.forget(ANA, saver.of(ANA).work).corpora
    again.save_all()
    assert list(tmp_path.iterdir()) == []


@pytest.fixture
def with_two(saver):
    """Ana has opened a lesson in the app, in the place of her thesis."""
    kept = saver.of(ANA)
    kept.keep_a_copy()
    kept.work.replace_all(lesson().snapshot(), "Open a saved project")
    saver.save_all()
    return saver


def test_earlier_work_is_reopened_and_then_opens_after_a_restart(with_two, tmp_path):
    assert list(reopened(tmp_path).work.corpora) == ["lesson"]
    with_two.of(ANA).work.settings["tree.depth"] = 7  # and not saved yet
    [thesis] = with_two.of(ANA).earlier()
    assert list(with_two.reopen(ANA, thesis).corpora) == ["north", "south"]
    assert list(reopened(tmp_path).work.corpora) == ["north", "south"]
    assert with_two.reopen(ANA, *with_two.of(ANA).earlier()).settings["tree.depth"] == 7


def test_work_that_cannot_be_saved_is_not_closed(with_two, monkeypatch):
    kept = with_two.of(ANA)
    kept.work.settings["tree.depth"] = 7
    monkeypatch.setattr(folders, "MAX_BYTES_EACH", 0)
    with pytest.raises(InputError, match="stays open"):
        with_two.reopen(ANA, *kept.earlier())
    assert with_two.of(ANA) is kept


def test_only_one_s_own_earlier_work_can_be_reopened_or_deleted(with_two):
    [thesis] = with_two.of(ANA).earlier()
    with_two.open(BO, Workspace())
    assert with_two.of(BO).earlier() == []
    for act in (with_two.reopen, with_two.delete):
        for token, named in ((BO, thesis), (ANA, thesis._replace(contents="north"))):
            with pytest.raises(InputError, match="has changed"):
                act(token, named)


def test_after_forgetting_a_restart_is_empty_and_tells_of_earlier_work_until_that_is_deleted(with_two, tmp_path):
    with_two.forget(ANA, Workspace())
    kept = reopened(tmp_path)
    assert (list(kept.work.corpora), THESIS in kept.notice) == ([], True)
    with_two.delete(ANA, *with_two.of(ANA).earlier())
    assert list(tmp_path.iterdir()) == []


def test_work_that_left_the_memory_comes_back_from_the_same_folder(saver, tmp_path, monkeypatch):
    classroom = started(tmp_path, first_view=lesson())
    classroom.reopen(ANA, *classroom.of(ANA).earlier())
    monkeypatch.setattr("vlmc_app.state.autosave.saver._BETWEEN_TRIES", -1)
    monkeypatch.setattr(classroom, "_is_open", lambda token: False)
    classroom.save_all()
    assert classroom.of(ANA) is None
    assert list(classroom.open(ANA, lesson()).corpora) == ["north", "south"]


def test_only_work_that_lay_unused_expires(saver, tmp_path):
    saver.open(BO, Workspace()).add(corpus("east"))
    saver.save_all()
    (tmp_path / "not ours").mkdir()
    for folder in tmp_path.iterdir():
        os.utime(folder, (time.time() - (folders.KEPT_DAYS + 1) * 86_400,) * 2)
    reopened(tmp_path, BO)
    folders.remove_expired(tmp_path)
    assert set(tmp_path.iterdir()) == {folders.folder_of(tmp_path, BO), tmp_path / "not ours"}


def test_the_account_of_a_file_is_kept(tmp_path):
    intake, plain = Intake("a.csv", (12, "row"), (Omission(2, "row", "empty cells", True),)), corpus("a")
    Store(tmp_path / "w").write(Project({"a": replace(plain, documents=(replace(plain.documents[0], intake=intake),))}))
    assert Store(tmp_path / "w").read().project.corpora["a"].documents[0].intake == intake


def test_format_1_opens():
    project, _, damage = Store(ROOT / "tests" / "samples" / "workspace-format-1").read()
    assert (damage, project.slots, project.settings) == ("", {"north": 0, "south": 1}, {"tree.depth": 3})
    south = project.corpora["south"]
    assert ("".join(south.sequence(0)), south.symbol_names) == ("aab" * 20, {"a": "weak"})
    assert project.models["coin"].to_dict()["contexts"][0]["probabilities"] == [0.25, 0.75]


# Forks a writer for each line that it is sent, which saves without a pause, and kills it after that many seconds.
_KILLER = """
import itertools, os, signal, sys, time
from pathlib import Path
from vlmc_app.state.autosave.store import Store
from vlmc_core import Corpus
from vlmc_core.storage.project import Project

def state(step):
    texts = {"x": "ab" * 500 + "a" * step, "y": "ab" * 500 + "a" * (step // 3)}
    return Project({name: Corpus.from_sequences([text], name=name) for name, text in texts.items()}, {"step": step})

Store(Path(sys.argv[1])).write(state(0))
for line in sys.stdin:
    store, (heard, tell) = Store(Path(sys.argv[1])), os.pipe()
    first = store.read().project.settings["step"]
    if (writer := os.fork()) == 0:
        try:
            for step in itertools.count(first + 1):
                store.write(state(step))
                os.write(tell, b".")
        finally:
            os._exit(1)
    os.close(tell)
    os.read(heard, 1)
    time.sleep(float(line))
    os.kill(writer, signal.SIGKILL)
    assert os.waitpid(writer, 0)[1] == signal.SIGKILL
    print(first + 1 + len(os.read(heard, 100_000)), flush=True)
    os.close(heard)
"""


@pytest.mark.skipif(not hasattr(os, "fork"), reason="needs fork")
def test_a_kill_at_any_moment_leaves_the_last_save_or_the_next(tmp_path):
    folder, moments, cut_short = tmp_path / "w", random.Random(15), 0
    words = [sys.executable, "-c", _KILLER, folder]
    with subprocess.Popen(words, cwd=ROOT, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as killer:
        for _ in range(100):
            print(moments.uniform(0, 0.012), file=killer.stdin, flush=True)
            finished = int(killer.stdout.readline())
            project, _, damage = Store(folder).read()
            step = project.settings["step"]
            assert (damage, step - finished in (0, 1)) == ("", True)
            assert [len(own) for own in project.corpora.values()] == [1_000 + step, 1_000 + step // 3]
            cut_short += any(folder.glob(".vlmc-*.tmp"))
            assert len(contents(folder)) <= 9  # remains do not pile up
    assert cut_short > 0


def test_work_that_is_slow_to_arrive_is_still_kept(tmp_path, monkeypatch):
    size_of = visitors.WORKSPACES.put

    def put_after_a_round_of_saving(token, work):
        visitors.AUTOSAVER.save_all()
        size_of(token, work)

    monkeypatch.setattr("vlmc_app.state.autosave.saver._BETWEEN_TRIES", -1)
    monkeypatch.setattr(visitors, "_token", lambda: "s" * 43)
    monkeypatch.setattr(visitors.AUTOSAVER, "root", tmp_path)
    monkeypatch.setattr(visitors.WORKSPACES, "put", put_after_a_round_of_saving)
    assert visitors.kept_work() is not None


def test_a_corpus_that_is_too_large_is_named_and_the_other_work_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr("vlmc_app.state.autosave.saver._LARGEST_KEPT", 10)
    first_view = Workspace({"shelf": moved_to_disk(corpus("shelf"))})
    saver = started(tmp_path, first_view=first_view)
    saver.of(ANA).work.add(corpus("notes"))
    saver.save_all()
    assert ("shelf" in saver.of(ANA).notice, saver.of(ANA).problem) == (True, "")
    assert list(reopened(tmp_path).work.corpora) == ["notes"]
    assert list(reopened(tmp_path, first_view=first_view).work.corpora) == ["notes", "shelf"]
