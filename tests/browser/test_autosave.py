"""Work outlasts the server, and goes only when its owner says so."""

import time

from playwright.sync_api import expect

import vlmc_core as vlmc
from tests.browser import driving
from tests.browser.driving import click, go_to, open_tab, set_number, upload, visit
from tests.browser.test_corpora_page import enter, expect_symbols, file
from vlmc_app.state.autosave.store import Store
from vlmc_core.storage.project import Project, pack

CORRECTED = "2 1 0 0 3 2 1 2 1 0 4"


def wait_until_kept(data, key, value):
    deadline = time.monotonic() + 60
    while not any(Store(folder).read().project.settings.get(key) == value for folder in data.glob("work/*")):
        assert time.monotonic() < deadline
        time.sleep(0.1)


def press_menu(page, name):
    page.locator(".st-key-vlmc-top").get_by_test_id("stPopoverButton").filter(has_text=name).click()
    driving.settle(page)
    return page.get_by_test_id("stPopoverBody")


def test_work_outlasts_a_killed_server_until_it_is_forgotten(browser, tmp_path):
    port, data = driving.free_port(), tmp_path / "data"
    vlmc.TreeModel.from_laws("ab", {"a": [0.25, 0.75], "b": [0.5, 0.5]}).save(tmp_path / "coin.json")
    with driving.serving(data=data, port=port) as (_, url):  # which ends with kill -9
        page = driving.new_visitor(browser, url)
        visit(page, "/corpora")
        upload(page, [file("doce.txt", "O menino já comeu o doce.")])
        expect_symbols(page, "2 0 1 0 3 2 1 2 1 0 4")
        click(page, "Correct the stress", "tab")
        enter(page, "Correct a word", "ME-ni-no")
        expect_symbols(page, CORRECTED)
        go_to(page, "Tree")
        open_tab(page, "Your models").locator('input[type="file"]').set_input_files(tmp_path / "coin.json")
        expect(driving.finding(page)).to_contain_text("coin")
        go_to(page, "Perfect simulation")
        set_number(page, "Seed", 77)
        wait_until_kept(data, "perfect.seed", 77)

    with driving.serving(data=data, port=port):
        visit(page, "/perfect")
        expect(page.get_by_role("spinbutton", name="Seed", exact=True)).to_have_value("77")
        go_to(page, "Tree")
        expect(page.get_by_test_id("stMain")).to_contain_text("coin")
        go_to(page, "Corpora")
        expect_symbols(page, CORRECTED)
        with driving.new_visitor(browser, url).context as stranger:
            visit(stranger.pages[0], "/corpora")
            expect(stranger.pages[0].get_by_test_id("stMain")).not_to_contain_text("doce")

        press_menu(page, "Save")
        expect(page.get_by_test_id("stPopoverBody")).to_contain_text(str(data))
        click(page, "Forget my work")
        expect(page.get_by_test_id("stPopoverBody")).to_contain_text("the work that is open: doce and the model coin")
        click(page, "Forget it all")
        expect(page).to_have_title("Start · VLMC Explorer")
        go_to(page, "Corpora")
        expect(page.get_by_test_id("stMain")).not_to_contain_text("doce")
        assert list(data.glob("work/*")) == []
    page.context.close()


def test_a_thesis_outlasts_a_forgotten_lesson_and_is_reopened_with_a_click(page, tmp_path):
    lesson = vlmc.Corpus.from_sequences(["abba" * 20], name="lesson")
    (tmp_path / "lesson.vlmc").write_bytes(pack(Project({"lesson": lesson})))
    name = "thesis -- a->b :smile: www.a.org a@b.org <= :material_home: <-> :streamlit:"  # which Markdown would change
    visit(page, "/corpora")
    upload(page, [file(f"{name}.txt", "0101 0011")])
    expect(driving.finding(page)).to_contain_text("thesis")
    press_menu(page, "Open").locator('input[type="file"]').set_input_files(tmp_path / "lesson.vlmc")
    click(page, "Replace the open work")
    expect(driving.finding(page)).to_contain_text("lesson")

    press_menu(page, "Save")
    click(page, "Forget my work")
    expect(page.get_by_test_id("stPopoverBody")).to_contain_text("the work that is open: lesson,")
    other = page.context.new_page()
    visit(other, "/corpora")
    upload(other, [file("notes.txt", "0110")])
    expect(driving.finding(other)).to_contain_text("notes")
    other.close()
    click(page, "Forget it all")
    expect(page.get_by_test_id("stPopoverBody")).to_contain_text("the work that is open: lesson and notes,")
    click(page, "Forget it all")
    expect(notice := page.get_by_test_id("stAlert")).to_contain_text("Your earlier work")
    assert (name in notice.inner_text(), notice.locator("a, img").count()) == (True, 0)
    expect(press_menu(page, "Open")).not_to_contain_text("lesson")
    click(page, "Reopen")
    expect(driving.finding(page)).to_contain_text("thesis")
