import csv
import io
import re
from pathlib import Path

from playwright.sync_api import expect

from tests.browser.driving import choose, finding, go_to, node, settle, visit


def test_from_a_sentence_to_the_passages_behind_the_first_example(page):
    visit(page)
    page.get_by_role("radio", name="PT").click()
    expect(page.locator(".vlmc-preview")).to_have_text("O|×me×ni/no×já|/co|×meu/o|×do/ce×.‖")
    assert page.get_by_text("Repeat the published studies").bounding_box()["y"] < 700

    page.locator(".st-key-example-reagan-obama button").click()
    expect(finding(page)).to_contain_text("Reagan and Obama")
    node(page, "|×").first.click()
    page.get_by_text("Passages with |×").first.wait_for()
    settle(page)
    passages = page.locator(".vlmc-kwic").first
    choose(page, "Followed by", "/ (stressed)")
    expect(passages.locator("mark.next small")).to_have_text(["/"] * 12)
    hits = [int(n.replace(",", "")) for n in re.findall(r"([\d,]+) passages", passages.inner_text())]
    panel = page.locator(".vlmc-laws").first.inner_text()
    assert len(hits) == 2
    assert all(f"{count:,}" in panel for count in hits)

    first_page = passages.inner_text()
    page.get_by_role("button", name="Next page").first.click()
    expect(passages).not_to_have_text(first_page, use_inner_text=True)

    with page.expect_download() as started:
        page.locator('[class*="lines-csv"] button:visible').first.click()
    rows = list(csv.DictReader(io.StringIO(Path(started.value.path()).read_text("utf-8-sig"))))
    assert len(rows) == sum(hits)
    assert (rows[0]["document"], rows[0]["match"]) == ("Reagan 1982", "dis[tin]")


def test_each_question_leads_to_its_page_and_the_menus_lead_back(page):
    visit(page)
    page.get_by_role("link", name="Which pasts predict alike?").click()
    expect(page).to_have_title("Minimal model · VLMC Explorer")
    go_to(page, "Papers")
    go_to(page, "Start")
    page.locator(".st-key-start-card-tree").get_by_role("button", name="Reagan against Obama").click()
    expect(page).to_have_title("Tree · VLMC Explorer")
    expect(finding(page)).to_contain_text("Reagan")
