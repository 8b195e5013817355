"""From two uploaded files to a context that tells them apart."""

import csv
import io
import re

from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.driving import download, drag_slider, go_to, node, set_number, settle, upload, visit


def test_two_dialects_split_at_context_2(page, browser, url, rhythm_files, tmp_path):
    main = page.get_by_test_id("stMain")
    visit(page, "/corpora")
    upload(page, rhythm_files)
    expect(main).to_contain_text("publico")
    go_to(page, "Compare")
    set_number(page, "Depth", 4)
    expect(main).to_contain_text("share all 19 contexts")

    drag_slider(page, "Penalty", 14 / 39)
    expect(main).to_contain_text("share 25 contexts, and differ at context 2.")
    node(page, "2").click()
    laws = page.get_by_role("table").filter(has_text="folha").filter(has_text="publico").first
    expect(laws).to_contain_text("21,789")

    rows = list(csv.DictReader(io.StringIO(download(page, "Table", "CSV").decode("utf-8-sig"))))
    assert rows
    assert b"<svg" in download(page, "Figure", "SVG")

    page.reload()
    settle(page)
    expect(main).to_contain_text("differ at context 2.")
    expect(laws).to_contain_text("21,789")

    go_to(page, "Corpora")
    with page.expect_download() as saving:
        page.get_by_role("button", name="Save project").click()
    saving.value.save_as(tmp_path / "study.vlmc")
    (tmp_path / "damaged.vlmc").write_bytes((tmp_path / "study.vlmc").read_bytes()[:-99])
    open_project(page, tmp_path / "damaged.vlmc")
    expect(page.get_by_test_id("stPopoverBody")).to_contain_text("it is damaged")
    expect(main).to_contain_text("publico")

    other = driving.new_visitor(browser, url)
    visit(other, "/compare")
    expect(other.get_by_test_id("stMain")).not_to_contain_text("folha")
    go_to(other, "Start")
    open_project(other, tmp_path / "study.vlmc")
    expect(other).to_have_title(re.compile("Corpora"))
    go_to(other, "Compare")
    expect(other.get_by_test_id("stMain")).to_contain_text("share 25 contexts, and differ at context 2.")
    other.context.close()


def open_project(page, path):
    page.get_by_test_id("stPopoverButton").filter(has_text="Open a saved project", visible=True).click()
    page.get_by_test_id("stPopoverBody").locator('input[type="file"]').set_input_files(path)
