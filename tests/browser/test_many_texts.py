"""The Attribution and Similarity pages, on small corpora whose truth is known."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.driving import click, download, finding, open_tab, settle, visit

WORDS = ["the", "of", "and", "to", "in", "that", "it", "with", "as", "upon", "while", "for"]


def prose(author, seed, sentences=80):
    weights, rng = np.random.default_rng(author).uniform(1, 5, len(WORDS)), np.random.default_rng([author, seed])
    rows = rng.choice(WORDS, (sentences, 9), p=weights / weights.sum())
    return " ".join(f"{''.join(rng.choice(list('bodeka'), 6)).title()} {' '.join(row)}." for row in rows)


@pytest.fixture(scope="module")
def url(browser, tmp_path_factory):
    root = tmp_path_factory.mktemp("texts")
    shelves = {name: [prose(author, seed) for seed in range(8)] for author, name in enumerate(["Ann", "Bob"])}
    shelves["Unknown"] = [f"{prose(0, 20, 200)} Here it turns. {prose(1, 21, 100)}"]
    for name, texts in shelves.items():
        (root / name).mkdir()
        for number, text in enumerate(texts):
            (root / name / f"{name}{number}.txt").write_text(text)
    with driving.serving(*(root / name for name in shelves), flags=["--as", "words", "--top", "12"]) as (_, address):
        yield address


def test_the_strip_shows_the_passage_under_the_pointer(page):
    visit(page, "/attribution?v=1&by=encoded")
    expect(page.get_by_role("heading", name="For Ann")).to_be_visible()
    open_tab(page, "Along the text")
    strip, reading = page.get_by_role("slider", name="Position in the text"), page.locator(".strip .reading")
    width = strip.bounding_box()["width"]
    strip.hover(position={"x": 0.2 * width, "y": 15})
    expect(reading).to_contain_text("Ann")
    strip.click(position={"x": 0.9 * width, "y": 15})
    settle(page)
    page.reload()
    expect(reading).to_contain_text("Bob")


def test_a_clicked_branch_opens_in_compare_flagged(page):
    visit(page, "/similarity?v=1&by=document")
    expect(finding(page)).to_contain_text("Of these 17")
    assert download(page, "Dendrogram", "NEWICK").decode().count(",") == 16
    page.get_by_role("button", name="Merge 16,").locator(".dot").click()
    expect(page.get_by_text("the two sides of the whole dendrogram")).to_be_visible()
    click(page, "Open the two sides in Compare")
    expect(page.get_by_text("chosen by the clustering").first).to_be_visible()
    visit(page, "/similarity")
    expect(finding(page)).to_contain_text("Of these 17")
