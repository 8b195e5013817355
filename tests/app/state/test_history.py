import threading

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_app.state import history
from vlmc_app.state.levels import name_symbols
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import Project, pack

MODEL = vlmc.TreeModel.from_laws("ab", {"": [0.5, 0.5]})


def corpus(name, symbols="abba"):
    return vlmc.Corpus.from_sequences([symbols], name=name)


ACTIONS = [
    lambda work, name: work.add(corpus(name), example=name),
    lambda work, name: work.remove(name),
    lambda work, name: name.upper() in work.corpora or work.rename(name, name.upper()),
    lambda work, name: name in work.corpora and name_symbols(work, name, work.corpora[name], {"a": name}),
    lambda work, name: work.models.update({name: MODEL}),
    lambda work, name: work.models.pop(name, None),
    lambda work, name: work.settings.update({"perfect.own.alphabet": name}),
    lambda work, name: work.settings.update({"tree.draft": [[name], []]}),
    lambda work, name: restore(work, Project({name: corpus(name)}, slots={name: 0})),
]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.tuples(st.sampled_from(ACTIONS), st.sampled_from("xy")), max_size=12))
def test_undo_and_redo_pass_through_every_state(actions):
    work = Workspace()
    states = [pack(project_of(work))]
    for action, name in actions:
        action(work, name)
        assert len(work.history.done) - len(states) in (-1, 0)
        if len(work.history.done) == len(states):
            states.append(pack(project_of(work)))
        assert pack(project_of(work)) == states[-1]
    for move, expected in ((work.history.undo, states[-2::-1]), (work.history.redo, states[1:])):
        assert [move().name and pack(project_of(work)) for _ in expected] == expected


def test_any_write_is_a_named_step_but_a_view_is_none_and_outlasts_undo():
    work = Workspace()
    work.add(corpus("x"))
    work.corpora["x"] = corpus("x", "ab")
    work.models["m"] = MODEL
    work.settings["tree.depth"] = 3
    assert [work.history.undo().name for _ in range(3)] == ["Add the model “m”", "Change “x”", "Add “x”"]
    work.settings["tree.depth"] = 4
    work.history.redo()
    assert (list(work.corpora), work.settings) == (["x"], {"tree.depth": 4})
    work.add(corpus("y"))
    assert not work.history.undone


def test_a_change_that_fails_leaves_nothing():
    work = Workspace({"x": corpus("x"), "y": corpus("y")})
    before = work.snapshot()

    def fail():
        with work.change():
            work.add(corpus("z"))
            work.rename("x", "y")

    with pytest.raises(vlmc.InputError):
        fail()
    assert (work.snapshot(), work.history.done) == (before, ())


def test_a_tab_never_undoes_a_step_that_it_was_not_offered():
    work = Workspace()
    work.add(corpus("x"))
    offered = work.history.done[-1].number
    work.add(corpus("y"))
    with pytest.raises(vlmc.InputError, match="Press again to undo: Add “y”"):
        work.history.undo(offered)
    assert list(work.corpora) == ["x", "y"]


def test_another_thread_never_sees_half_a_change():
    work, seen = Workspace(), []
    with work.change():
        work.add(corpus("x"))
        reader = threading.Thread(target=lambda: seen.append((list(work.corpora), list(work.snapshot().slots))))
        reader.start()
        reader.join()
    assert (seen, list(work.corpora)) == ([([], [])], ["x"])


def test_steps_are_bounded_by_number_and_by_what_only_they_hold(monkeypatch):
    monkeypatch.setattr(history, "MAX_BYTES", 250_000)
    work = Workspace({"x": corpus("x", np.arange(100_000) % 2)})
    for number in range(history.MAX_STEPS + 5):
        work.corpora["x"] = work.corpora["x"].with_symbol_names({"0": str(number)})
    assert len(work.history.done) > 20
    for _ in range(5):
        work.corpora["x"] = corpus("x", np.arange(100_000) % 3)
    assert len(work.history.done) == 2
    for number in range(history.MAX_STEPS + 5):
        work.settings["perfect.own.alphabet"] = str(number)
    assert len(work.history.done) == history.MAX_STEPS
