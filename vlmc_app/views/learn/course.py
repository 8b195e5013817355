"""The lessons in order, and the way from one to the next."""

from importlib import import_module
from pathlib import Path
from typing import Any, NamedTuple

import streamlit as st

from vlmc_app.state.settings import learn as settings
from vlmc_app.widgets import kept


class Lesson(NamedTuple):
    parts: dict[str, str]  # for each part's title, its function in this folder
    page: str  # where the method is used in full
    invitation: str
    example: str | None = None  # that the page opens with


LESSONS = {
    "games": Lesson(
        {"The tree guesses": "games.show_mind", "You guess": "games.show_hidden"},
        "corpora",
        "Load the files of a whole class",
    ),
    "context": Lesson({"": "one_tree.show_context"}, "tree", "See the contexts of a real text", "reagan-obama"),
    "length": Lesson({"": "one_tree.show_length"}, "tree", "Fit a tree to a real text", "reagan-obama"),
    "pruning": Lesson(
        {"Step by step": "one_tree.show_recursion", "Grow the sample": "one_tree.show_growth"},
        "tree",
        "Prune the tree of a real text",
        "reagan-obama",
    ),
    "joint": Lesson(
        {"Sharing": "sharing.show", "Is it real?": "halves.show", "Whose texts?": "parties.show"},
        "compare",
        "Compare two real corpora",
        "reagan-obama",
    ),
    "groups": Lesson({"": "other_models.show_groups"}, "groups", "Fit one tree to real groups", "eras"),
    "synonyms": Lesson(
        {"": "other_models.show_synonyms"}, "minimal", "Explore this source in full", "minimal-example-3-1"
    ),
    "past": Lesson({"": "other_models.show_past"}, "perfect", "Sample from other models"),
    "change": Lesson({"": "other_models.show_change"}, "timeline", "Follow real speeches through time", "addresses"),
}
STYLE = Path(__file__).with_name("learn.css")


def pick_lesson() -> tuple[str, int]:
    """The lesson's name, and the number of its part, from 1. The games come before lesson 1, and have no number."""
    labels = settings.LESSON.labels
    numbered = {name: f"{number}\u2002" * (number > 0) + labels[name] for number, name in enumerate(labels)}
    with st.container(horizontal=True, horizontal_alignment="distribute", key="vlmc-lessons"):
        name = kept.segments("Lesson", settings.LESSON, format_func=numbered.get, label_visibility="collapsed")
        titles = dict(enumerate(LESSONS[name].parts, 1))
        if len(titles) == 1:
            return name, 1
        return name, kept.segments(
            "Part",
            settings.PART.of(name),
            list(titles),
            format_func=lambda part: f"Part {part}: {titles[part]}",
            label_visibility="collapsed",
        )


def show_lesson(name: str, part: int) -> None:
    """Only this lesson's libraries are imported."""
    module, function = list(LESSONS[name].parts.values())[part - 1].split(".")
    getattr(import_module(f"vlmc_app.views.learn.{module}"), function)()


def ways_on(name: str, part: int) -> None:
    lesson, later = LESSONS[name], list(LESSONS)[list(LESSONS).index(name) + 1 :]
    with st.container(horizontal=True, horizontal_alignment="right", vertical_alignment="center"):
        query = {"example": lesson.example} if lesson.example else None
        st.page_link(
            f"pages/{lesson.page}.py", label=lesson.invitation, icon=":material/open_in_new:", query_params=query
        )
        onward: dict[str, Any] = {"icon": ":material/arrow_forward:", "icon_position": "right", "on_click": kept.keep}
        if part < len(lesson.parts):
            st.button(f"Part {part + 1}: {list(lesson.parts)[part]}", args=(settings.PART.of(name), part + 1), **onward)
        elif later:
            st.button(f"Next lesson: {settings.LESSON.labels[later[0]]}", args=(settings.LESSON, later[0]), **onward)
        else:
            st.page_link("pages/papers.py", label="Check the papers", icon=":material/arrow_forward:")
