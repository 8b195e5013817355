"""A tree follows its slider's thumb, opens legible, speaks in stress marks, and can be used without sight or mouse."""

from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser.driving import click, finding, node, open_tab, report, settle, visit

AXE = Path(__file__).parents[2] / "node_modules" / "axe-core" / "axe.min.js"
_LEGIBLE = """(view) => {
    const room = view.querySelector(".viewport").getBoundingClientRect();
    const inside = (box) =>
        box.left >= room.left && box.right <= room.right && box.top >= room.top && box.bottom <= room.bottom;
    const size = (text) => parseFloat(getComputedStyle(text).fontSize) * text.getScreenCTM().a;
    return [...view.querySelectorAll(".node")].every((node) => inside(node.getBoundingClientRect()))
        && [...view.querySelectorAll("text")].every((text) => size(text) >= 10.99);
}"""
_SERIOUS = """async () => {
    const hosts = [...document.querySelectorAll("*")].filter((element) => element.shadowRoot);
    const { violations } = await axe.run([...hosts, ...document.querySelectorAll('[data-testid="stHtml"]')]);
    return violations
        .filter(({ impact }) => impact === "serious" || impact === "critical")
        .map(({ id, nodes }) => `${id} (${nodes.length}): ${nodes[0].html.slice(0, 200)} ${nodes[0].failureSummary}`);
}"""


def serious_faults(page):
    """What axe-core finds in our components and our own HTML."""
    page.evaluate(AXE.read_text("utf-8"))
    return page.evaluate(_SERIOUS)


def test_the_tree_follows_the_thumb_before_the_page_does_and_its_findings_can_be_sent(page):
    page.set_viewport_size({"width": 1024, "height": 720})
    visit(page, "/tree?example=reagan-obama")
    view, nodes = page.locator(".tree-view"), page.locator('[aria-label^="Context "]')
    expect(view).not_to_have_attribute("data-frames", "1")
    page.wait_for_function(_LEGIBLE, arg=view.element_handle())
    before = finding(page).inner_text()

    page.get_by_test_id("stSliderThumbValue").locator("..").hover()
    page.mouse.down()
    page.mouse.move(1020, 200, steps=3)
    expect(nodes).to_have_count(1)
    assert finding(page).inner_text() == before
    page.mouse.up()
    expect(finding(page)).to_contain_text("shows no memory")
    page.get_by_role("slider", name="Penalty").press("Home")
    expect(node(page, "(any past)")).to_be_visible()
    expect(finding(page)).to_contain_text("of the time")

    page.get_by_role("searchbox", name="Find a context").fill("4 3")
    page.keyboard.press("Enter")
    expect(page.get_by_role("heading", name="After ‖ |/")).to_be_visible()
    expect(page.get_by_text("That is, when a sentence opens on a stressed syllable")).to_be_visible()
    settle(page)
    page.get_by_role("button", name="Options of the level").click()
    page.get_by_text("Show stress marks").click()
    page.keyboard.press("Escape")
    expect(node(page, "43")).to_be_visible()

    open_tab(page, "Findings")
    said = page.locator(".vlmc-found p").first.inner_text()
    page.set_content(report(page))
    expect(page.get_by_text(said)).to_be_visible()


@pytest.mark.skipif(not AXE.exists(), reason="needs `npm install`")
def test_axe_finds_nothing_serious_in_a_comparison(page):
    visit(page, "/compare?example=simulated-pair")
    expect(page.get_by_role("radio", name="What the test confirms")).to_be_visible()
    expect(page.locator(".tree-view .legend")).to_contain_text("the test confirms a difference")
    click(page, "Joint fit", "radio")
    expect(page.locator(".tree-view .legend")).to_contain_text("specific: the probabilities differ")
    assert serious_faults(page) == []
