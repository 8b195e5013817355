"""A corpus is loaded once. Its groups, levels and selections are views of it, so they cannot drift apart."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.browser.driving import (
    add_chip,
    chips,
    choose,
    click,
    finding,
    go_to,
    menu_open,
    open_tab,
    settle,
    upload,
    visit,
)
from tests.browser.test_corpora_page import file, make_field
from tests.browser.test_many_texts import prose
from tests.browser.test_undo import press

HABITS = {"low": 0.2, "even": 0.5, "high": 0.8}  # how often a symbol differs from the one before it


def sequence(habit, seed, length=300):
    return "".join("ab"[bit] for bit in np.cumsum(np.random.default_rng(seed).random(length) < HABITS[habit]) % 2)


def texts(start, habit, seeds):
    return [file(f"{start}{seed}.txt", sequence(habit, seed)) for seed in seeds]


def table(name, heading, rows):
    return file(f"{name}.csv", "\n".join([heading, *(",".join(map(str, row)) for row in rows)]))


def history(name, length):
    """A text for each year from 1900, with one sharp step in 1912. An author writes for two years."""
    habits = ["low"] * 12 + ["high"] * 12
    rows = [(1900 + k, f"Author {k // 2}", " ".join(sequence(habits[k], k))) for k in range(length)]
    return table(name, "year,author,text", rows)


def load(page, files, said):
    go_to(page, "Corpora") if page.url.startswith("http") else visit(page, "/corpora")
    upload(page, files)
    expect(page.get_by_test_id("stMain")).to_contain_text(said)
    settle(page)


def load_with_fields(page, files, said):
    """Such a corpus opens on the Overview page."""
    load(page, files, said)
    expect(page).to_have_title("Overview · VLMC Explorer")
    answer(page, "matter")


def corpora(page):
    return page.locator(".st-key-corpora-list").get_by_role("radio")


def answer(page, words):
    expect(finding(page)).to_contain_text(words)
    settle(page)
    return finding(page).inner_text()


def remove_last_chip(page, label):
    chips(page, label).get_by_role("combobox").press("Backspace")
    page.keyboard.press("Escape")
    settle(page)


def test_four_choices_lead_from_the_start_to_any_field_at_any_level(page, tmp_path):
    rows = [(f"{k}.txt", f"Author {k // 2}", "fm"[k // 2 % 2], ("north", "south")[k // 10]) for k in range(20)]
    for number, (name, *_) in enumerate(rows):
        (tmp_path / name).write_text(prose(number // 10, number, 30))
    (tmp_path / "about.csv").write_bytes(table("about", "file,author,sex,region", rows)["buffer"])
    visit(page)
    click(page, "Load your files")
    with menu_open(page, "Folder") as menu:
        menu.locator("input[type=file]").set_input_files(tmp_path)
        expect(finding(page)).to_contain_text("“region” matters")
    expect(page.get_by_role("combobox", name="Author or speaker")).to_have_value("author (10)")
    grid = page.locator(".st-key-overview-grid")
    column = grid.locator(".overview-level").all_inner_texts().index("Common words")
    grid.get_by_test_id("stHorizontalBlock").filter(has_text="region").locator("button:visible").nth(column).click()
    expect(finding(page)).to_contain_text(re.compile("evidence that north and south differ.* words.* 10 authors"))
    expect(page.locator(".vlmc-found").first).to_contain_text(re.compile("“(the|of|and|to|in|that|it|with|as)”"))


def test_two_folders_are_a_field_and_more_files_join_them_later(page):
    load(page, [*texts("north/", "low", range(6)), *texts("south/", "high", range(6, 12))], "in 12 documents")
    go_to(page, "Compare")
    expect(finding(page)).to_contain_text("Clear evidence that north and south differ")

    go_to(page, "Corpora")
    with menu_open(page, "Add to this corpus") as menu:
        menu.locator("input[type=file]").first.set_input_files(texts("west/", "even", range(12, 18)))
        expect(finding(page)).to_contain_text("in 18 documents")
    expect(corpora(page)).to_have_count(1)
    click(page, "Compare them")
    expect(finding(page)).to_contain_text("Clear evidence that north, south and west differ")


def test_a_corrected_table_changes_the_groups(page):
    files = [*texts("text", "low", range(6)), *texts("text", "high", range(6, 12))]
    wrong, right = (
        table("about", "file,sex", zip((each["name"] for each in files), sexes, strict=True))
        for sexes in ("fm" * 6, "f" * 6 + "m" * 6)
    )
    load_with_fields(page, [*files, wrong], "in 12 documents")
    go_to(page, "Compare")
    expect(finding(page)).to_contain_text("No evidence that sex f and sex m differ")
    load(page, [right], "This changed “12 files”")
    go_to(page, "Compare")
    expect(finding(page)).to_contain_text("Clear evidence that sex f and sex m differ")


def test_what_is_sent_to_compare_changes_no_other_page_and_back_returns(page):
    load_with_fields(page, [history("letters", 24)], "in 24 documents")
    go_to(page, "Attribution")
    attributed = answer(page, "24 known")
    go_to(page, "Timeline")
    dated = answer(page, "from 1900 to 1923, with a sudden step in 1912")

    open_tab(page, "Periods")
    click(page, "Compare before and after the step in 1912")
    expect(finding(page)).to_contain_text("they were chosen because they look different")
    page.go_back()
    expect(finding(page)).to_have_text(dated, use_inner_text=True)
    expect(page.get_by_role("tab", name="Periods")).to_have_attribute("aria-selected", "true")

    go_to(page, "Similarity")
    clustered = answer(page, "24 documents")
    click(page, "Open in Compare")
    expect(page.get_by_text("chosen by the clustering").first).to_be_visible()
    page.go_back()
    expect(finding(page)).to_have_text(clustered, use_inner_text=True)
    go_to(page, "Attribution")
    expect(finding(page)).to_have_text(attributed, use_inner_text=True)


def test_timeline_counts_a_corpus_and_its_part_once(page):
    load(page, [history("part", 6)], "in 6 documents")
    load_with_fields(page, [history("whole", 24)], "in 24 documents")
    go_to(page, "Timeline")
    alone = answer(page, "Clear change in whole from 1900 to 1923, with a sudden step in 1912")
    choose(page, "Corpus", "Several corpora")
    expect(finding(page)).to_have_text(alone.replace("whole", "part and whole", 1), use_inner_text=True)


def test_changing_the_unknown_texts_and_changing_them_back_keeps_the_candidates(page):
    known = [
        *texts("Ann/", "low", range(6)),
        *texts("Bob/", "even", range(6, 12)),
        *texts("Cy/", "high", range(12, 18)),
    ]
    load(page, [*known, *texts("unknown/", "high", [18])], "in 19 documents")
    go_to(page, "Attribution")
    before = answer(page, "points to Cy")
    remove_last_chip(page, "Unknown texts")
    add_chip(page, "Unknown texts", "Cy")
    expect(finding(page)).to_contain_text(re.compile("6 texts.* 12 known"))
    expect(chips(page, "Candidates")).not_to_contain_text("unknown")
    remove_last_chip(page, "Unknown texts")
    add_chip(page, "Unknown texts", "unknown")
    expect(finding(page)).to_have_text(before, use_inner_text=True)


def test_the_chosen_unit_outlasts_a_third_group(page):
    rows = [
        (habit, f"{habit} {k % 2}", " ".join(sequence(habit, 6 * number + k)))
        for number, habit in enumerate(["high", "even", "low"])
        for k in range(6)
    ]
    load_with_fields(page, [table("letters", "habit,scribe,text", rows)], "in 18 documents")
    go_to(page, "Corpora")
    click(page, "Compare by habit")
    answer(page, "even, high and low differ")
    remove_last_chip(page, "Groups")
    expect(finding(page)).to_contain_text(re.compile("Clear evidence that .*even and high differ"))
    choose(page, "Counting", "4 scribes")
    before = answer(page, "Too few scribes")
    add_chip(page, "Groups", "low")
    expect(finding(page)).to_contain_text("6 scribes")
    remove_last_chip(page, "Groups")
    expect(finding(page)).to_have_text(before, use_inner_text=True)


def test_one_undo_takes_back_all_the_groups_that_one_action_made(page):
    load(page, [*texts("north_", "low", range(6)), *texts("south_", "high", range(6, 12))], "in 12 documents")
    make_field(page, "region")
    click(page, "Compare by region")
    before = "Clear evidence that north and south differ"
    expect(finding(page)).to_contain_text(before)
    press(page, "undo")
    expect(finding(page)).to_contain_text("Choose at least two groups.")
    press(page, "redo")
    expect(finding(page)).to_contain_text(before)


def test_an_upload_beside_an_example_is_what_gets_compared(page):
    visit(page, "/compare?example=simulated-pair")
    expect(finding(page)).to_contain_text("Simulated X and Simulated Y")
    load(page, [*texts("north/", "low", range(6)), *texts("south/", "high", range(6, 12))], "in 12 documents")
    expect(corpora(page)).to_have_count(2)
    click(page, "Compare them")
    expect(finding(page)).to_contain_text("Clear evidence that north and south differ")


def test_a_change_point_stays_with_its_corpus(page):
    def changing(name, habits):
        return [file(f"{name}.txt", "".join(sequence(habit, seed) for seed, habit in enumerate(habits)))]

    load(page, changing("first", ["low", "high", "low"]), "first has 900 symbols")
    go_to(page, "Timeline")
    answer(page, "2 changes")
    page.get_by_role("button", name="Change at").last.click()
    expect(page.get_by_text("Segment 3: ")).to_be_visible()
    load(page, changing("second", ["high", "low", "high"]), "second has 900 symbols")
    go_to(page, "Timeline")
    expect(page.get_by_text("Segment 1: ")).to_be_visible()
    choose(page, "Corpus", "first")
    expect(page.get_by_text("Segment 3: ")).to_be_visible()
