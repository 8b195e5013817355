import re

from playwright.sync_api import expect

import vlmc_core as vlmc
from tests.browser.driving import (
    choose,
    click,
    drawn_table,
    finding,
    go_to,
    open_tab,
    set_number,
    settle,
    upload,
    visit,
)
from tests.browser.test_corpora_page import file
from tests.core.corpus import made_files as made
from vlmc_core.storage.project import Project, pack


def cell(page, column, row):
    return page.get_by_test_id(f"glide-cell-{column}-{row}")


def test_a_table_gives_fields_that_are_edited_and_go_to_pieces(page):
    visit(page, "/corpora")
    upload(page, [file("tales.zip", made.zipped({"a.txt": made.PROSE, "b.txt": made.PROSE + "Fim."}))])
    expect(finding(page)).to_contain_text("in 2 documents")
    upload(page, [file("list.csv", "file,author\na.txt,Ana\nlost.txt,Eva\n")])
    expect(page.get_by_test_id("stMain")).to_contain_text("lost.txt (row 3)")
    click(page, "Dismiss")
    grid = drawn_table(open_tab(page, "Documents"))
    grid.click(position={"x": 20, "y": 88})
    for key in ("ArrowRight", "Enter"):
        page.wait_for_timeout(200)
        page.keyboard.press(key)
    page.locator("#portal textarea").fill("Rui")
    page.keyboard.press("Enter")
    settle(page)
    click(page, "Cut into pieces")
    set_number(page, "In each piece", 9)
    page.get_by_role("button", name="Cut", exact=True).click()
    expect(finding(page)).to_contain_text("in 4 documents")
    expect(cell(page, 1, 1)).to_have_text("Rui")
    go_to(page, "Compare")
    choose(page, "Compare by", "author")
    expect(finding(page)).to_contain_text(re.compile("Ana and Rui.* 4 documents"))


def test_a_file_does_not_come_back_after_a_project_replaces_it(page):
    stored = pack(Project({"stored": vlmc.Corpus.from_sequences(["0110"], name="stored")}))
    visit(page, "/corpora")
    upload(page, [file("earlier.txt", "0101 0011")])
    expect(finding(page)).to_contain_text("earlier")
    settle(page)
    click(page, re.compile(r"\bOpen$"))
    page.get_by_test_id("stPopoverBody").locator("input[type=file]").set_input_files([file("p.vlmc", stored)])
    click(page, "Replace the open work")
    expect(finding(page)).to_contain_text("stored")
    settle(page)
    upload(page, [file("later.txt", "0111 0001")])
    corpora = page.locator(".st-key-corpora-list")
    expect(corpora).to_contain_text("later")
    expect(corpora).not_to_contain_text("earlier")
