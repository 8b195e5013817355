from playwright.sync_api import expect

from tests.browser.driving import click, visit
from tests.browser.test_corpora_page import enter, expect_symbols


def test_a_slip_is_refused_and_a_hyphenated_word_is_corrected(page):
    visit(page, "/corpora")
    click(page, "Paste")
    page.get_by_label("Text or symbols").fill("The man is good-humoured.")
    page.get_by_role("button", name="Add", exact=True).click()
    click(page, "Correct the stress", "tab")
    enter(page, "Correct a word", "woodhouse")
    expect(page.get_by_test_id("stAlert").filter(has_text="shows no stress")).to_be_visible()
    enter(page, "Correct a word", "good-hu-MOURED")
    expect_symbols(page, "2 1 2 0 0 1 4")
