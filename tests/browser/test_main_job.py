"""From two uploaded files to a context that tells them apart."""

import csv
import io
import re

import pytest
from playwright.sync_api import expect

import vlmc_core as vlmc
from tests.browser import driving
from tests.browser.driving import click, drag_slider, exported, go_to, node, set_number, settle, upload, visit


def test_two_dialects_split_at_context_2(page, browser, url, rhythm_files, tmp_path):
    main = compare(page, rhythm_files)
    click(page, "Joint fit", role="radio")
    expect(main).to_contain_text("share all 19 contexts")

    drag_slider(page, "Penalty", 14 / 39)
    finding = "share 25 contexts, and differ at context 2."
    inspect_and_download(page, rhythm_files, finding, seen="21,789")
    save_and_reopen(page, driving.new_visitor(browser, url), rhythm_files, finding, tmp_path)


@pytest.fixture
def simulated_files(tmp_path):
    """Samples of two sources with the same five contexts, whose laws differ after 2 only."""
    common = {"0": [0.1, 0.6, 0.3], "01": [0.7, 0.1, 0.2], "11": [0.2, 0.2, 0.6], "21": [0.1, 0.7, 0.2]}
    files = {tmp_path / "north.txt": [0.6, 0.3, 0.1], tmp_path / "south.txt": [0.3, 0.3, 0.4]}
    for seed, (file, after_2) in enumerate(files.items()):
        source = vlmc.TreeModel.from_laws("012", {**common, "2": after_2})
        file.write_text("".join(source.simulate(20_000, seed=seed)))
    return list(files)


def test_two_simulated_sources_split_where_their_laws_differ(page, browser, url, simulated_files, tmp_path):
    compare(page, simulated_files)
    finding = "share 4 contexts, and differ at context 2."
    # The first four symbols only serve as a past, and nothing follows the last.
    seen = simulated_files[0].read_text()[3:-1].count("2")
    inspect_and_download(page, simulated_files, finding, seen=f"{seen:,}")
    save_and_reopen(page, driving.new_visitor(browser, url), simulated_files, finding, tmp_path)


def compare(page, files):
    main = page.get_by_test_id("stMain")
    visit(page, "/corpora")
    upload(page, files)
    click(page, "Compare them")
    with driving.menu_open(page, "Options"):
        set_number(page, "Depth", 4)
    return main


def inspect_and_download(page, files, finding, seen):
    main = page.get_by_test_id("stMain")
    expect(main).to_contain_text(finding)
    node(page, "2").click()
    laws = page.get_by_role("table").filter(has_text=files[0].stem).filter(has_text=files[1].stem).first
    expect(laws).to_contain_text(seen)

    rows = list(csv.DictReader(io.StringIO(exported(page, "Differences", "CSV").decode("utf-8-sig"))))
    assert rows
    assert b"<svg" in exported(page, "Tree", "SVG")

    page.reload()
    settle(page)
    expect(main).to_contain_text("differ at context 2.")
    expect(laws).to_contain_text(seen)


def save_and_reopen(page, other, files, finding, tmp_path):
    go_to(page, "Corpora")
    with driving.menu_open(page, "Save") as menu, page.expect_download() as saving:
        menu.get_by_role("button", name="Save project").click()
    saving.value.save_as(tmp_path / "study.vlmc")
    (tmp_path / "damaged.vlmc").write_bytes((tmp_path / "study.vlmc").read_bytes()[:-99])
    open_project(page, tmp_path / "damaged.vlmc")
    expect(page.get_by_test_id("stPopoverBody")).to_contain_text("it is damaged")
    expect(page.get_by_test_id("stMain")).to_contain_text(files[1].stem)

    visit(other, "/compare")
    expect(other.get_by_test_id("stMain")).not_to_contain_text(files[0].stem)
    go_to(other, "Start")
    open_project(other, tmp_path / "study.vlmc")
    expect(other).to_have_title(re.compile("Corpora"))
    go_to(other, "Compare")
    expect(other.get_by_test_id("stMain")).to_contain_text(finding)
    other.context.close()


def open_project(page, path):
    page.get_by_test_id("stPopoverButton").filter(has=page.get_by_text("Open", exact=True), visible=True).click()
    page.get_by_test_id("stPopoverBody").locator('input[type="file"]').set_input_files(path)
