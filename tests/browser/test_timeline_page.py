import numpy as np
from playwright.sync_api import expect

from tests.browser.driving import (
    choose,
    click,
    drag_slider,
    finding,
    go_to,
    node,
    open_tab,
    set_number,
    settle,
    upload,
    visit,
)
from vlmc_core.timeline.simulated import simulated_history, years_of


def test_a_step_is_followed_from_the_tree_to_compare(page):
    visit(page, "/timeline?example=known-changes")
    expect(finding(page)).to_contain_text("with a step at 1920")
    expect(page.get_by_text("Shuffling 40 authors")).to_be_visible()
    choose(page, "Counting", "200 documents")
    expect(page.get_by_text("Shuffling 200 documents")).to_be_visible()
    choose(page, "Counting", "40 authors")

    open_tab(page, "The tree through time")
    expect(node(page, "b").locator("..")).to_contain_text("▼")
    drag_slider(page, "Year", 1)
    expect(node(page, "b").locator("..")).to_contain_text("▲")

    open_tab(page, "Periods")
    click(page, "Compare the two sides of the step at 1920")
    expect(page.get_by_text("the search for steps").first).to_be_visible()


def test_a_field_that_could_explain_the_change_is_offered(page, tmp_path):
    rng = np.random.default_rng(0)
    verse = rng.random(80) < np.linspace(0, 1, 80)
    corpus = simulated_history(years_of(80, 1), np.arange(80), {"a": 0.2 * verse}, rng)
    rows = [f"{1800 + k},{'verse' if verse[k] else 'prose'},{' '.join(corpus.sequence(k))}" for k in range(80)]
    (table := tmp_path / "texts.csv").write_text("\n".join(["year,genre,text", *rows]))
    visit(page, "/corpora")
    upload(page, table)
    expect(finding(page)).to_contain_text("texts")
    go_to(page, "Timeline")
    expect(finding(page)).to_contain_text("“genre” could explain it")
    click(page, "Look within each “genre”")
    expect(finding(page)).to_contain_text("within each genre")


def test_a_click_on_the_strip_opens_that_boundary(page):
    visit(page, "/timeline?example=known-segments")
    expect(finding(page)).to_contain_text("3 changes")
    expect(page.get_by_text("Segment 1: 1 to")).to_be_visible()
    settle(page)
    strip = page.get_by_role("slider", name="Position in the text")
    strip.click(position={"x": 0.8 * strip.bounding_box()["width"], "y": 60})
    expect(page.get_by_text("Segment 4: ")).to_be_visible()
    set_number(page, "Changes, at most", 1)
    expect(finding(page)).to_contain_text("At least 1 change")
