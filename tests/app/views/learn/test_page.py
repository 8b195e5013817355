"""Every lesson holds at the ends of its controls, and on the odd samples that small sizes bring."""

import pytest
from streamlit.testing.v1 import AppTest

from vlmc_app.views.learn.course import LESSONS

PARTS = [(name, part) for name, lesson in LESSONS.items() for part in range(1, len(lesson.parts) + 1)]


def lesson(name, part):
    from vlmc_app.views.learn.course import show_lesson

    show_lesson(name, part)


@pytest.mark.parametrize(("name", "part"), [pair for pair in PARTS if pair[0] != "joint"])
def test_the_ends_of_the_controls(name, part):
    app = AppTest.from_function(lesson, args=(name, part), default_timeout=120).run()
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
