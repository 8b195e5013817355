from itertools import combinations

import numpy as np
from playwright.sync_api import expect

from tests.browser.driving import (
    choose,
    click,
    drag_slider,
    exported,
    finding,
    go_to,
    node,
    open_tab,
    set_number,
    settle,
    upload,
    visit,
)


def button(page, name):
    return page.get_by_role("button", name=name, exact=True)


def test_the_cut_follows_the_mouse_the_keyboard_and_a_limit(page):
    visit(page, "/minimal")
    expect(finding(page)).to_contain_text("5 classes, which are exactly the true ones")
    handle, classes = page.get_by_role("slider", name="Cut", exact=True), page.locator(".dendrogram .band")
    made = page.locator(".dendrogram .branch.made")
    expect(made).to_have_count(22)

    box = handle.bounding_box()
    last_but_one, last = (page.get_by_role("button", name=f"Merge {k},").bounding_box()["x"] for k in (25, 26))
    page.mouse.move(box["x"] + box["width"] / 2, box["y"] + 10)
    page.mouse.down()
    page.mouse.move((last_but_one + last) / 2 + 6, box["y"] + 10, steps=5)
    expect(classes).to_have_count(2)
    expect(made).to_have_count(25)
    expect(finding(page)).to_contain_text("5 classes")  # the server hears of it on release
    page.mouse.up()
    expect(finding(page)).to_contain_text("into 2 classes")
    expect(page.get_by_text("below that of the BIC cut")).to_be_visible()

    handle.press("ArrowLeft")
    expect(finding(page)).to_contain_text("into 3 classes")
    page.reload()
    expect(classes).to_have_count(3)
    button(page, "Back to the BIC cut").click()
    expect(finding(page)).to_contain_text("exactly the true ones")

    settle(page)
    set_number(page, "At most", 4)
    expect(classes).to_have_count(4)
    choose(page, "Limit on", "parameters")
    expect(classes).to_have_count(2)
    handle.press("Home")
    expect(finding(page)).to_contain_text("into 27 classes")
    expect(page.get_by_role("spinbutton", name="At most")).to_have_value("")


def test_merges_and_classes_open_and_everything_exports(page):
    visit(page, "/minimal")
    page.get_by_role("button", name="Merge 26,").click()
    expect(page.get_by_text("so they stay apart")).to_be_visible()
    node(page, "22").click()
    expect(page.get_by_text("Pasts that end in 0, 22.")).to_be_visible()
    button(page, "Class C5").click()
    expect(page.get_by_role("tab", name="Passages")).to_have_attribute("aria-selected", "true")
    expect(page.get_by_text("Pasts that end in 202.")).to_be_visible()
    settle(page)

    assert b"5 classes, 10 parameters" in exported(page, "Dendrogram", "SVG")
    page.get_by_role("tab", name="Classes").click()
    settle(page)
    rows = exported(page, "Minimal merges", "CSV").decode("utf-8-sig").splitlines()
    assert np.loadtxt(rows[1:], delimiter=",").shape == (26, 4)
    page.get_by_role("tab", name="Chain, tree or minimal model?").click()
    expect(page.get_by_text("In cross-validation, the minimal model needs")).to_be_visible()

    drag_slider(page, "Sample size", 0.1)
    choose(page, "Method", "Sequential merging")
    page.get_by_role("slider", name="Cut", exact=True).press("End")
    expect(finding(page)).to_contain_text("into 1 class")
    button(page, "Back to the BIC cut").click()
    settle(page)
    choose(page, "Method", "Pairwise relation")
    expect(finding(page)).to_contain_text("alike only through a third")


def test_long_symbols_head_their_columns_without_touching(page):
    tags = np.random.default_rng(1).choice(["ADJ", "ADP", "DET", "NOUN", "PROPN", "PUNCT", "VERB", "CCONJ"], 400)
    visit(page, "/corpora")
    upload(page, [{"name": "tags.txt", "mimeType": "text/plain", "buffer": " ".join(np.repeat(tags, 3)).encode()}])
    expect(finding(page)).to_contain_text("8 kinds")
    go_to(page, "Minimal model")
    headings = page.locator(".dendrogram .head text.strong")
    expect(headings).to_have_count(8)
    boxes = headings.evaluate_all("(all) => all.map((text) => text.getBoundingClientRect().toJSON())")
    for first, second in combinations(boxes, 2):
        assert first["right"] < second["left"] or abs(first["top"] - second["top"]) > 12


def test_own_pasts_are_tested_and_kept_apart(page):
    visit(page, "/minimal")
    open_tab(page, "Test your own pasts")
    asked = page.get_by_role("textbox", name="Do these pasts predict alike?")
    asked.fill("0, 01")
    asked.press("Enter")
    expect(page.get_by_text("do not predict alike")).to_be_visible()
    page.get_by_test_id("stPopoverButton").filter(has=page.get_by_text("Options", exact=True)).click()
    apart = page.get_by_role("textbox", name="Keep apart")
    apart.fill("0, 22")
    apart.press("Control+Enter")
    expect(finding(page)).to_contain_text("into 6 classes")
    expect(page.get_by_text("You chose to keep “0” and “22” apart")).to_be_visible()


def test_pasts_are_kept_together_and_apart_from_the_dendrogram(page):
    visit(page, "/minimal")
    page.get_by_role("button", name="Merge 23,").click()
    click(page, "Keep these together")
    expect(finding(page)).to_contain_text("into 4 classes")
    expect(finding(page)).to_contain_text("Your choice of pasts changed the classes")
    click(page, "Drop my choices")
    expect(finding(page)).to_contain_text("exactly the true ones")
    page.get_by_role("button", name="Merge 22,").click()
    click(page, "” apart")
    expect(finding(page)).to_contain_text("into 6 classes")
    page.get_by_role("combobox", name="Keep together with").click()
    page.get_by_role("option").first.click()
    expect(page.get_by_text("together; ")).to_be_visible()
