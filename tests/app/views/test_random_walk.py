"""A seeded random walk over the app's controls: changing one and changing it back, or Undo, restores the screen.

VLMC_WALKS=50 takes more walks.
"""

import os
import random
from dataclasses import replace

import pytest
from streamlit.runtime.state.common import TESTING_KEY

from tests.browser.test_many_texts import prose
from tests.released.pages import controls, open_page
from vlmc_app.state import editing, levels, visitors
from vlmc_app.state.declaring.shared import PIECES
from vlmc_app.state.workspace import Workspace
from vlmc_app.widgets import jobs
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.matching import with_values

PAGES = ["compare", "attribution", "similarity", "timeline", "tree", "groups", "minimal", "corpora"]
SHARED = ("Corpus", "Level", "Counting", "Compare by", "Group by", "Groups", "Candidates", "Unknown texts", "Filter by")
ACTIONS = [
    lambda work, name: editing.edit(
        work, name, "Edit", lambda own: with_values(own, {0: {"genre": "news", "year": "1999"}})
    ),
    lambda work, name: work.rename(name, f"{name}2"),
    lambda work, name: work.remove(name),
    lambda work, name: work.set_about(name, PIECES, "100 words"),
    lambda work, name: work.focus([work.add(replace(work.corpora[name], name="Copy"))]),
    lambda work, name: levels.set_option(work, [name], levels.level_of(work, name, "rhythm"), "classes", {"2": "0"}),
]


class Label(str):
    """What a browser sends for a choice."""


def shelf(name, authors):
    documents = [
        Document(
            f"{name}{author}-{k}",
            {"author": f"A{author}", "genre": ["tale", "news"][k % 2], "year": str(1800 + 9 * author + 2 * k)},
            prose(author, k, 25),
        )
        for author in authors
        for k in range(4)
    ]
    return encode(documents, {"as": "rhythm", "language": "en"}, name=name)


def screen(app):
    assert not app.exception, app.exception
    texts = [element.proto.body for element in app.get("html")]
    texts += [each.value for each in (*app.markdown, *app.caption, *app.error, *app.warning)]
    return {*texts, *controls(app), *(table.value.to_csv() for table in app.dataframe)}


def widgets(app):
    found = [*app.selectbox, *app.multiselect, *app.toggle, *app.number_input]
    found = [each for each in found if ".draft" not in (each.key or "")]  # those set nothing until a button is pressed
    return {each.label: each for each in found if not each.disabled and each.value is not None}


def shown_value(widget):
    if widget.type == "selectbox":
        return Label(widget.options[widget.index])
    return list(map(Label, widget.values)) if widget.type == "multiselect" else widget.value


def other_value(widget, rng):
    now = shown_value(widget)
    if widget.type == "selectbox":
        return Label(rng.choice([each for each in widget.options if each != now] or [now]))
    if widget.type == "multiselect":
        free = [each for each in widget.options if each not in now] * (len(now) != widget.max_selections or not now)
        return [*now, Label(rng.choice(free))] if free else now[:-1] if len(now) > 2 else now
    return not now if widget.type == "toggle" else now - 1 if now - 1 >= widget.min else min(now + 1, widget.max)


def put(app, label, value):
    widget = widgets(app)[label]
    if widget.type in ("selectbox", "multiselect"):
        describe = widget.format_func
        app.session_state[TESTING_KEY][widget.id] = lambda each: each if isinstance(each, Label) else describe(each)
    widget.set_value(value).run()


@pytest.mark.parametrize("seed", range(int(os.environ.get("VLMC_WALKS", 2))))
def test_changing_back_and_undo_restore_the_screen(seed, monkeypatch):
    monkeypatch.setattr(jobs, "_PATIENCE", 120)
    rng, work = random.Random(seed), Workspace()
    work.focus([work.add(shelf("Second", [4, 5])), work.add(shelf("First", range(4)))][1:])
    monkeypatch.setattr("tests.released.pages.Workspace", lambda: work)
    for page in rng.sample(PAGES, len(PAGES)):
        app = open_page(page)
        assert visitors.WORKSPACES.get(app.session_state["visitor"]) is work
        for _ in range(2):
            before, offered = screen(app), widgets(app)
            label = rng.choice([*offered, *(each for each in SHARED * 3 if each in offered)])
            old, new = shown_value(offered[label]), other_value(offered[label], rng)
            put(app, label, new)
            changed = screen(app)
            if label in widgets(app):
                put(app, label, old)
                assert screen(app) == before, (page, label, new)
                put(app, label, new)  # and the walk goes on from there
                assert screen(app) == changed, (page, label, new)
        before, steps = screen(app), len(work.history.done)
        with work.change():
            rng.choice(ACTIONS)(work, rng.choice(list(work.corpora)))
        assert len(work.history.done) == steps + 1
        screen(app.run())
        undone = work.history.undo()
        assert screen(app.run()) == before, (page, undone.name)
