"""The tree view, on a tree too large to show whole and with symbols that mean something to HTML and Graphviz."""

from itertools import product
from xml.etree import ElementTree

import numpy as np
from playwright.sync_api import expect

import vlmc_core as vlmc
from tests.browser.driving import exported, go_to, node, set_number, settle, upload, visit

SYMBOLS = ['"', "<", "\\", "a", "b", "c", "d"]


def test_a_tree_of_343_leaves_folds_zooms_and_downloads(page, tmp_path):
    rng = np.random.default_rng(0)
    laws = {
        past: 0.02 + 0.86 * np.eye(7)[(sum(map(SYMBOLS.index, past)) + 1) % 7] for past in product(SYMBOLS, repeat=3)
    }
    (tmp_path / "signs.txt").write_text("".join(vlmc.TreeModel.from_laws(SYMBOLS, laws).simulate(200_000, rng)))
    visit(page, "/corpora")
    upload(page, tmp_path / "signs.txt")
    expect(page.locator(".vlmc-finding")).to_contain_text("signs")
    go_to(page, "Tree")
    set_number(page, "Depth", 3)
    expect(page.locator(".vlmc-finding")).to_contain_text("343 contexts")

    nodes = page.locator('[aria-label^="Context "]')
    folded = nodes.count()
    assert 8 <= folded < 100
    node(page, "<").press("Enter")
    expect(page.get_by_role("heading", name="After <", exact=True)).to_be_visible()

    before = node(page, "\\").bounding_box()
    page.get_by_role("button", name="Zoom in").click()
    zoomed = node(page, "\\").bounding_box()
    assert zoomed["width"] > 1.25 * before["width"]
    view = page.locator(".viewport").first.bounding_box()
    page.mouse.move(view["x"] + 20, view["y"] + 100)
    page.mouse.down()
    page.mouse.move(view["x"] + 20, view["y"] + 160, steps=2)
    page.mouse.up()
    assert round(node(page, "\\").bounding_box()["y"] - zoomed["y"]) == 60

    page.get_by_role("button", name="Unfold all").click()
    settle(page)
    assert nodes.count() > 250
    figure = ElementTree.fromstring(exported(page, "Tree", "SVG"))
    assert sum(part.get("id", "").startswith("node-") for part in figure.iter()) == nodes.count()
    assert {'"<', "<\\"} <= {text.strip() for text in figure.itertext()}
