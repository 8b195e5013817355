"""The Attribution and Similarity pages, on small corpora whose truth is known."""

import numpy as np
from playwright.sync_api import expect

from tests.browser.driving import add_chip, chips, click, exported, finding, open_tab, settle, upload, visit
from tests.browser.test_corpora_page import file
from tests.core.corpus.made_files import zipped

WORDS = ["the", "of", "and", "to", "in", "that", "it", "with", "as", "upon", "while", "for"]


def prose(author, seed, sentences=80):
    weights, rng = np.random.default_rng(author).uniform(1, 5, len(WORDS)), np.random.default_rng([author, seed])
    rows = rng.choice(WORDS, (sentences, 9), p=weights / weights.sum())
    return " ".join(f"{''.join(rng.choice(list('bodeka'), 6)).title()} {' '.join(row)}." for row in rows)


def open_shelves(page):
    shelves = {name: [prose(author, seed, 110) for seed in range(8)] for author, name in enumerate(["Ann", "Bob"])}
    shelves["Unknown"] = [f"{prose(0, 20, 200)} Here it turns. {prose(1, 21, 100)}"]
    named = {name: {f"{name}{number}.txt": text for number, text in enumerate(own)} for name, own in shelves.items()}
    visit(page, "/corpora")
    upload(page, [file(f"{name}.zip", zipped(texts)) for name, texts in named.items()])
    expect(finding(page)).to_contain_text("in 17 documents")


def test_the_strip_shows_the_passage_under_the_pointer(page):
    open_shelves(page)
    visit(page, "/attribution?v=2&level=words&words=12")
    expect(finding(page)).to_contain_text("seems to change hands, between Ann and Bob")
    open_tab(page, "Along the text")
    strip, reading = page.get_by_role("slider", name="Position in the text"), page.locator(".strip .reading")
    width = strip.bounding_box()["width"]
    strip.hover(position={"x": 0.2 * width, "y": 15})
    expect(reading).to_contain_text("Ann")
    strip.click(position={"x": 0.9 * width, "y": 15})
    settle(page)
    page.reload()
    expect(reading).to_contain_text("Bob")


def test_reference_authors_let_one_candidate_be_named(page):
    rows = [f"{name}{k},{name},{prose(own, k)}" for own, name in enumerate("ABCDEFGH") for k in range(4)]
    visit(page, "/corpora")
    upload(page, [file("texts.csv", "\n".join(["id,author,text", *rows, f"letter,Unknown,{prose(0, 9)}"]))])
    expect(finding(page)).to_contain_text("The author matters")
    visit(page, "/attribution?v=2&level=words")
    chips(page, "Candidates").get_by_role("button", name="Clear all").click()
    settle(page)
    add_chip(page, "Candidates", "A")
    expect(finding(page)).to_contain_text("or one and some reference authors")
    add_chip(page, "Reference authors", "All the other authors")
    expect(finding(page)).to_contain_text("the evidence points to A as the author of “letter”")
    expect(page.locator(".vlmc-support span").first).to_be_visible()


def test_a_clicked_branch_opens_in_compare_flagged(page):
    open_shelves(page)
    visit(page, "/similarity?v=2&level=words&words=12&by=document")
    expect(finding(page)).to_contain_text("17 documents")
    assert exported(page, "Dendrogram", "Newick").decode().count(",") == 16
    page.get_by_role("button", name="Merge 16,").locator(".dot").click()
    expect(page.get_by_text("the two main branches of the dendrogram")).to_be_visible()
    click(page, "Open in Compare")
    expect(page.get_by_text("chosen by the clustering").first).to_be_visible()
    page.go_back()
    expect(finding(page)).to_contain_text("17 documents")
