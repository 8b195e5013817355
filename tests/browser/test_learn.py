"""The lessons, the links and the Papers page, in a browser."""

import json
import re

from playwright.sync_api import expect

from tests.browser import driving
from vlmc_core.papers import find_study

# For each lesson or part: the correct prediction, a slider, where to drag it, the picture, and words of the new answer.
TREE, CHART = ".tree-view .canvas", ".js-plotly-plot .cartesianlayer"
LESSONS = [
    ("3 symbols", "Step", 0.05, TREE, "finds the context “10”"),
    ("Order 3 to 5", "Order of the chain", 1, CHART, "Order 8 estimates 256"),
    ("Cut", "Decisions made", 1, TREE, "3 contexts (“1”, “00” and “10”)"),
    ("Some, but not all", "Symbols in the sample", 1, TREE, "exactly right"),
    ("A small gap, 0.08", "Gap between the sources", 0.4, TREE, "Sharing hurts"),
    ("One", "Strength of the moods", 0, CHART, "finds no difference"),
    ("Only shuffling pieces", "Strength of the habits", 0, CHART, "drummers gives p"),
    ("All", "Groups", 0, TREE, "A single group"),
    ("0 and 22", "Merges made", 1 / 3, TREE, "the source's own classes"),
    ("0 to 4 steps", "Chance ε", 0, ".st-key-vlmc-stage svg:has(text)", "Going back 33 steps"),
    ("Yes", "Real step", 1, CHART, "a step at 1840"),
]


def answer(page):
    return page.locator(".vlmc-answer")


def link_of(page):
    page.get_by_test_id("stPopoverButton").filter(has_text="Link").click()
    link = page.get_by_test_id("stPopoverBody").get_by_test_id("stCode").inner_text().strip()
    page.keyboard.press("Escape")
    return link


def test_each_lesson_asks_and_then_a_control_changes_its_picture_and_all_fits_a_projector(page):
    driving.visit(page, "/learn?v=2&games.part=2")
    for prediction, slider, share, selector, said in LESSONS:
        page.get_by_test_id("stButton").get_by_role("button", name=re.compile("Next lesson|Part [23]")).click()
        expect(page.get_by_test_id("stSlider").filter(has_text=slider)).to_be_visible()
        driving.settle(page)
        expect(page.locator(".st-key-vlmc-ask")).to_be_in_viewport(ratio=1)
        expect(answer(page)).to_have_count(0)
        page.get_by_role("button", name=prediction, exact=True).click()
        expect(page.locator(".vlmc-feedback")).to_contain_text("that is correct")
        expect(page.locator(".vlmc-feedback")).to_be_in_viewport(ratio=1)
        picture = page.locator(selector).first
        expect(page.locator(".st-key-vlmc-formula .katex")).to_be_visible()
        expect(picture).not_to_be_empty() if selector == TREE else expect(picture).to_be_attached()
        before = picture.inner_html()
        driving.drag_slider(page, slider, share)
        expect(answer(page)).to_contain_text(said)
        page.wait_for_function("([node, old]) => node.innerHTML !== old", arg=[picture.element_handle(), before])
        for part in ("vlmc-controls", "vlmc-stage"):
            expect(page.locator(f".st-key-{part}")).to_be_in_viewport(ratio=1)
        assert page.locator(".katex-error").count() == 0

    page.get_by_role("radio", name="Similar pasts").click()
    page.get_by_role("link", name="Explore this source in full").click()
    expect(driving.finding(page)).to_contain_text("5 classes")


def test_a_class_opens_what_the_teacher_sees(page, browser, url):
    driving.visit(page, "/learn?v=1&lesson=pruning")
    page.get_by_role("button", name="New sample").click()
    page.get_by_role("button", name="Next step").click()
    expect(answer(page)).to_contain_text("the node alone")
    expect(page).to_have_url(f"{url}/learn")  # the address no longer shows settings that were changed
    driving.settle(page)
    link = link_of(page)
    assert link == f"{url}/learn?v=2&lesson=pruning&pruning.seed=2&pruning.step=1&shown=pruning-1"

    with driving.new_visitor(browser, url).context as context:
        student = context.pages[0]
        driving.visit(student, "/learn?v=2&lesson=pruning&pruning.penalty=4.0&pruning.step=999&pruning.seed=NaN")
        expect(student.get_by_test_id("stToast")).to_contain_text("pruning.seed")
        expect(student.locator(".st-key-vlmc-ask")).to_contain_text("Is it worth the penalty")
        driving.visit(student, link)  # which also takes back the student's own penalty
        expect(answer(student)).to_have_text(answer(page).inner_text())


def test_a_link_opens_an_example_with_its_settings(page, url):
    driving.visit(page, "/compare?v=2&example=simulated-pair&depth=3")
    expect(driving.finding(page)).to_contain_text("Simulated X")
    with driving.menu_open(page, "Options"):
        expect(page.get_by_role("spinbutton", name="Depth", exact=True)).to_have_value("3")
    assert link_of(page) == f"{url}/compare?v=2&example=simulated-pair&depth=3&level=symbols"


def test_a_study_can_be_cancelled_asks_for_its_corpora_and_downloads(page):
    driving.visit(page, "/papers?v=2&study=joint-section-5.3&size=full&seed=4")
    page.get_by_role("button", name="Cancel", exact=True).click()
    expect(page.get_by_role("button", name="Start again")).to_be_visible()

    page.get_by_role("radio", name="Quick").click()
    expect(driving.finding(page)).to_contain_text("predicts best")
    driving.settle(page)
    driving.choose(page, "Study", find_study("group-section-7").title)
    expect(page.get_by_role("link", name="Load them on the Corpora page")).to_be_visible()

    driving.choose(page, "Study", find_study("joint-figure-2").title)
    expect(driving.finding(page)).to_contain_text("The paper has 86% and 39%")
    with page.expect_download() as started:
        page.get_by_role("button", name="JSON").click()
    saved = json.loads(started.value.path().read_bytes())
    assert (saved["seed"], saved["summary"]) == (4, driving.finding(page).inner_text())
