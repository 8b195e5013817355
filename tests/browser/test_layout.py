"""Every analysis page shows its answer, its picture and its first passages together, on a projector's screen."""

import re

import pytest
from playwright.sync_api import expect

from tests.browser.driving import finding, go_to, new_visitor, open_tab, settle, upload, visit
from tests.browser.test_corpora_page import file
from tests.browser.test_following_trees import serious_faults

_TREE, _CHART, _PASSAGE = ".tree-view", ".js-plotly-plot", ".st-key-vlmc-panel mark"
# By address: the main picture with its key, and the first thing beside it.
PAGES = {
    "/overview?example=what-matters": (".st-key-overview-grid", f".st-key-vlmc-panel {_CHART}"),
    "/tree?example=reagan-obama": (_TREE, _PASSAGE),
    "/compare?example=reagan-obama": (_TREE, _PASSAGE),
    "/minimal?example=reagan-obama": (".dendrogram", ".st-key-vlmc-panel"),
    "/groups?example=reagan-obama": (_TREE, ".st-key-vlmc-panel"),
    "/attribution?example=who-spoke": (_CHART, _PASSAGE),
    "/similarity?example=presidents": (".dendrogram", _PASSAGE),
    "/timeline?example=addresses": (_CHART, _PASSAGE),
    "/timeline?example=known-segments": (".strip", _PASSAGE),
}
_OVERFLOW = "(main) => main.scrollWidth - main.clientWidth"


@pytest.mark.parametrize("theme", ["light", "dark"])
@pytest.mark.parametrize("address", PAGES)
def test_the_first_screen_is_whole_and_accessible(browser, url, address, theme):
    page = new_visitor(browser, url, theme)
    visit(page, address)
    picture, beside = (page.locator(selector).first for selector in PAGES[address])
    expect(picture).to_be_visible()
    expect(beside).to_be_visible()
    settle(page)
    export = page.get_by_test_id("stPopoverButton").filter(has_text="Export", visible=True)
    for part in (finding(page), picture, export):
        expect(part).to_be_in_viewport(ratio=0.999)
    expect(beside).to_be_in_viewport(ratio=0.01 if PAGES[address][1].endswith("panel") else 0.999)
    assert export.bounding_box()["y"] < finding(page).bounding_box()["y"] < picture.bounding_box()["y"]
    assert page.get_by_test_id("stMain").evaluate(_OVERFLOW) == 0
    assert serious_faults(page) == []
    page.context.close()


def tab_to(page, name):
    """Presses Tab until the control with this name has the focus."""
    for _ in range(80):
        page.keyboard.press("Tab")
        if page.get_by_role("button", name=name).and_(page.locator(":focus")).count():
            return
    pytest.fail(f"The Tab key never reaches {name}.")


def test_a_context_is_chosen_and_the_report_is_saved_by_keyboard_alone(page):
    visit(page, "/compare?example=reagan-obama")
    expect(finding(page)).to_contain_text("the words they choose")
    settle(page)
    tab_to(page, "Export")
    page.keyboard.press("Enter")
    expect(page.get_by_role("button", name="Download the report")).to_be_visible()
    tab_to(page, "Download the report")
    with page.expect_download() as started:
        page.keyboard.press("Enter")
    assert "Reagan and Obama" in started.value.path().read_text("utf-8")
    page.keyboard.press("Escape")
    settle(page)
    tab_to(page, re.compile("^Context "))
    page.keyboard.press("Enter")
    expect(page.locator(".st-key-vlmc-panel").get_by_role("heading", name="After")).to_be_in_viewport()


@pytest.mark.parametrize("leave", [lambda page: open_tab(page, "Documents"), lambda page: go_to(page, "Tree")])
def test_an_upload_survives_a_change_of_tab_or_page(page, leave):
    visit(page, "/corpora")
    upload(page, [file("first.txt", "0101 0011")])
    expect(finding(page)).to_contain_text("first")
    settle(page)
    with page.expect_response("**/upload_file/**"):
        upload(page, [file("second.txt", "The cat sat on the mat, and the dog looked on. " * 20_000)])
    page.wait_for_timeout(300)  # a user's next click comes while the file is being read
    leave(page)
    visit(page, "/corpora")
    expect(page.locator(".st-key-corpora-list")).to_contain_text("second")
