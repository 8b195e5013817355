"""The Compare page, from uploads to the verdict, the passages and the report."""

import html
import re

from playwright.sync_api import expect

from tests.browser.driving import (
    choose,
    click,
    drawn_table,
    exported,
    finding,
    go_to,
    node,
    open_tab,
    report,
    settle,
    upload,
    visit,
)
from vlmc_core.joint.paper.trials import simulated_pair


def open_pair(page, **sizes):
    """Uploads, so that the report has no file to point at."""
    files = []
    for name, corpus in zip("xy", simulated_pair(**sizes), strict=True):
        text = ">".join("".join(corpus.sequence(index)) for index in range(len(corpus.documents)))
        files.append({"name": f"{name}.txt", "mimeType": "text/plain", "buffer": text.encode()})
    visit(page, "/corpora")
    upload(page, files)
    expect(finding(page)).to_contain_text("symbols")
    settle(page)
    go_to(page, "Compare")


def test_the_verdict_leads_and_every_part_follows(page, capsys):
    open_pair(page)
    verdict = "Clear evidence that x and y differ (p = 0.001, 40 documents)."
    expect(finding(page)).to_contain_text(verdict)
    expect(page.locator(".vlmc-found").first).to_contain_text(re.compile(r"After “1”.* more often in .*% against"))
    expect(node(page, "1").locator("..")).to_contain_text("≠")

    differences = page.get_by_role("tabpanel", name="Differences")
    first_row = differences.get_by_role("heading").inner_text()
    drawn_table(differences).click(position={"x": 16, "y": 110})  # the row's check box
    expect(differences.get_by_role("heading")).not_to_have_text(first_row)
    expect(differences).to_contain_text("passages")
    expect(finding(page)).to_contain_text("the order of the symbols")
    assert exported(page, "Differences", "PDF").startswith(b"%PDF")

    page.get_by_text("Stability", exact=True).click()
    expect(node(page, "1").locator("..")).to_contain_text(re.compile(r"\d+%"))
    node(page, "12").click()
    expect(page.get_by_role("heading", name="Passages with 12")).to_be_visible()

    open_tab(page, "Penalty path").get_by_text("Choose the penalty by the slope heuristic").click()
    expect(page.get_by_text("Distributions in the joint tree")).to_be_visible()
    expect(open_tab(page, "Distances and map")).to_contain_text("percentage points")
    expect(open_tab(page, "Penalty path")).to_contain_text("the first to become specific")
    expect(open_tab(page, "Sanity check")).to_contain_text("half A and half B differ")
    script = re.search(r"<code[^>]*>(.*)</code>", report(page), re.DOTALL)[1]
    exec(html.unescape(script), {"__name__": "__main__"})
    assert capsys.readouterr().out.startswith(verdict)


def test_a_finding_has_marked_passages_and_opens_to_its_details(page):
    visit(page, "/compare?example=reagan-obama")
    expect(finding(page)).to_contain_text("the words they choose")
    cards = page.locator(".vlmc-found")
    expect(cards).to_have_count(3)
    expect(cards.first.locator("mark.next").nth(1)).to_be_visible()
    expect(cards.first.get_by_text("In the table")).to_be_hidden()
    cards.first.get_by_text("More about this").click()
    expect(cards.first.get_by_text("In the table")).to_be_visible()


def test_single_documents_are_offered_blocks(page):
    open_pair(page, documents=1, length=4000)
    expect(finding(page)).to_contain_text("Too few documents")
    expect(page.locator(".vlmc-found")).to_have_count(0)
    click(page, "Test blocks of text instead")
    expect(finding(page)).to_contain_text("Clear evidence that these texts of x and y differ")


def test_the_parties_are_compared_by_president_until_the_user_says_otherwise(page):
    visit(page, "/compare?example=parties&depth=2&permutations=199")
    expect(finding(page)).to_contain_text(re.compile("No evidence.*21 presidents.*125 documents were grouped"))
    choose(page, "Counting", "125 documents")
    expect(finding(page)).to_contain_text("these texts of Democratic and Republican differ")
    click(page, "Count each president once")
    expect(finding(page)).to_contain_text("No evidence")
