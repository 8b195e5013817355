"""Every lesson holds at the ends of its controls, and on the odd samples that small sizes bring."""

import pytest
from streamlit.testing.v1 import AppTest

from tests.released.pages import open_page
from vlmc_app.views.learn.course import LESSONS

PARTS = [(name, part) for name, lesson in LESSONS.items() for part in range(1, len(lesson.parts) + 1)]


def press(app, label):
    next(button for button in app.button if button.label == label).click().run()


def words(app):
    return " ".join(element.proto.body for element in app.get("html"))


def lesson(name, part):
    from vlmc_app.views.learn.course import show_lesson

    show_lesson(name, part)


@pytest.mark.parametrize(("name", "part"), [pair for pair in PARTS if pair[0] not in ("games", "joint")])
def test_the_ends_of_the_controls(name, part):
    app = AppTest.from_function(lesson, args=(name, part), default_timeout=120).run()
    assert len(app.latex) == 0
    press(app, "Skip the question")
    for seed, low_steps, low_sizes in ((2, True, True), (3, False, True), (4, False, False)):
        app.number_input[0].set_value(seed)
        for slider in app.select_slider:
            shown = slider.options[0 if low_sizes else -1].split()[0].replace(",", "")
            slider.set_value(type(slider.value)(shown))
        app.run()
        for slider in app.slider:
            slider.set_value(int(slider.min if low_steps else slider.max))
        app.run()
        assert [error.message for error in app.exception] == []
        assert len(app.latex) == 1


def test_a_prediction_is_checked_only_against_the_sample_that_it_was_made_for():
    app = AppTest.from_function(lesson, args=("context", 1), default_timeout=120).run()
    press(app, "1 symbol")
    assert "You predicted “1 symbol”, but here it is “3 symbols”." in words(app)
    assert "She looks back 3 symbols" in words(app)
    app.slider[0].set_value(2).run()
    assert "You predicted" not in words(app)
    press(app, "Ask again")
    assert ("Predict first" in words(app), "She looks back" in words(app)) == (True, False)


@pytest.mark.parametrize(
    ("link", "heading", "asks"),
    [
        ({}, "Can a tree read your mind?", False),
        ({"v": "1"}, "What is a context?", False),
        ({"v": "1", "lesson": "pruning", "pruning.part": "2"}, "Does pruning find the true tree?", False),
        ({"v": "2", "lesson": "length"}, "Why let the length vary?", True),
        ({"v": "2", "lesson": "length", "shown": "context-1"}, "Why let the length vary?", True),
        ({"v": "2", "lesson": "length", "shown": "length-1"}, "Why let the length vary?", False),
    ],
)
def test_a_link_opens_its_lesson_and_asks_unless_its_sender_saw_the_picture(link, heading, asks):
    said = words(open_page("learn", query=link))
    assert (heading in said, "Predict first" in said) == (True, asks)
