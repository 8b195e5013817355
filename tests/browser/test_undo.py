import re

from playwright.sync_api import expect

from tests.browser.driving import choose, click, drawn_table, finding, settle, unfold, visit
from tests.browser.test_corpora_page import enter, expect_symbols

PLAIN, CORRECTED = "2 0 1 0 3 2 1 2 1 0 4", "2 1 0 0 3 2 1 2 1 0 4"


def press(page, verb):
    page.locator(f'[class*="st-key-vlmc-{verb}"] button:visible').click()
    settle(page)


def expect_said(page, words):
    expect(page.get_by_test_id("stToast").filter(has_text=words).first).to_be_attached()


def test_a_correction_outlasts_another_level_and_is_undone_from_either_tab(page):
    visit(page, "/corpora")
    click(page, "Paste")
    page.get_by_label("Text or symbols").fill("O menino já comeu o doce.")
    page.get_by_role("button", name="Add", exact=True).click()
    expect_symbols(page, PLAIN)
    other = page.context.new_page()
    visit(other, "/corpora")
    click(page, "Correct the stress", "tab")
    enter(page, "Correct a word", "ME-ni-no")
    expect_symbols(page, CORRECTED)
    choose(page, "Level", "Letters")
    expect(finding(page)).to_contain_text("by letters")
    choose(page, "Level", "Rhythm")
    expect_symbols(page, CORRECTED)

    press(other, "undo")
    expect_said(other, "Press again to undo: Choose the level “Rhythm”")
    for _ in range(3):
        press(other, "undo")
    expect_said(other, "Undone: Correct “menino” in “Pasted text”")
    expect_symbols(other, PLAIN)
    press(other, "redo")
    expect_symbols(other, CORRECTED)

    for width in (800, 1101, 1024):
        other.set_viewport_size({"width": width, "height": 720})
        pages, buttons = (other.locator(part).bounding_box() for part in ("nav.rc-overflow", ".st-key-vlmc-top"))
        assert pages["x"] + pages["width"] <= buttons["x"]
    expect(other.get_by_test_id("stTopNav").get_by_text(re.compile(r"\d+ more")).filter(visible=True)).to_have_count(0)


def type_cell(page, row, column, text):
    grid = drawn_table(page)
    grid.scroll_into_view_if_needed()
    box = grid.bounding_box()
    page.mouse.dblclick(box["x"] + box["width"] * (column + 0.6) / 3, box["y"] + 35 * (row + 1.5))
    cell = page.locator("#portal textarea")
    cell.fill(text)
    expect(cell).to_have_value(text)
    cell.press("Enter")
    settle(page)


def test_a_written_model_loses_nothing_to_a_backspace_or_a_copy(page):
    visit(page, "/tree")
    unfold(page, "Or start from a model")
    click(page, "Save and show")
    expect(finding(page)).to_contain_text("My model has 3 contexts")
    cells = page.get_by_test_id("stDataFrame").last.get_by_role("gridcell", include_hidden=True)
    click(page, "Your models", "tab")
    type_cell(page, 1, 1, "7")
    expect(page.get_by_test_id("stAlert")).to_contain_text("The row for “10” has “7”")
    type_cell(page, 1, 1, "1/3")
    expect(page.get_by_test_id("stAlert")).to_contain_text("add up to 0.933")
    type_cell(page, 1, 2, "0,667")
    expect(page.get_by_role("button", name="Replace the model of this name")).to_be_visible()

    page.get_by_test_id("stMultiSelect").last.get_by_role("combobox").press("Backspace")
    expect(page.get_by_text(re.compile("bring back the column of “1”"))).to_be_visible()
    page.keyboard.press("Escape")
    press(page, "undo")
    expect(cells.filter(has_text="0,667")).to_have_count(1)
    click(page, "Copy the tree above")
    click(page, "Replace my table")
    expect(cells.filter(has_text="0,667")).to_have_count(0)
    press(page, "undo")
    expect(cells.filter(has_text="0,667")).to_have_count(1)
