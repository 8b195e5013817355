"""From a table of texts to the overview, and from one of its cells to Compare."""

import pandas as pd
from playwright.sync_api import expect

from tests.browser.driving import click, exported, finding, open_tab, report, upload, visit
from tests.core.variation.test_overview import prose_shelf


def test_a_corpus_with_fields_opens_on_the_grid_whose_cells_open_compare(page):
    rows = [{"id": each.name, **each.metadata, "text": each.text} for each in prose_shelf().documents]
    rows.append({**rows[0], "id": "reprint"})
    visit(page, "/corpora")
    upload(
        page, {"name": "shelf.csv", "mimeType": "text/csv", "buffer": pd.DataFrame(rows).to_csv(index=False).encode()}
    )
    expect(finding(page)).to_contain_text("The author matters")
    click(page, "Copy: reprint")
    expect(page.get_by_role("dialog")).to_contain_text("It repeats t0")
    page.keyboard.press("Escape")

    page.locator(".st-key-overview-cell-1-4 button:visible").click()
    expect(finding(page)).to_contain_text("evidence that news and tale differ")
    expect(page.get_by_text("“genre” has p = 0.002 for punctuation")).to_be_visible()
    expect(open_tab(page, "Keyness")).to_contain_text("more frequent in tale")
    assert b"log ratio" in exported(page, "Keyness", "CSV")
    expect(open_tab(page, "What context adds")).to_contain_text("were put in the right group")
    assert "picked from the overview" in report(page)
