import json
import re

import pytest
from playwright.sync_api import expect

from tests.browser import driving
from tests.browser.driving import choose, drag_slider, exported, finding, node, settle, visit


def test_the_applications_open_on_simulated_examples_and_take_a_log(page):
    visit(page, "/groups")
    page.get_by_role("button", name="Dynamic choice").click()
    expect(finding(page)).to_contain_text("points higher after AA than after BB")
    expect(page.locator(".vlmc-question")).to_contain_text("Simulated")
    choose(page, "Option", "B")
    expect(finding(page)).to_contain_text("points lower")

    choose(page, "View", "Dynamic programming")
    expect(finding(page)).to_contain_text("service after “broken” and “worn worn”")
    page.get_by_text("How sure is this?").click()
    expect(page.get_by_text("Theorem 6 does not cover this fit")).to_be_visible()
    page.get_by_text("How sure is this?").click()
    settle(page)
    drag_slider(page, "Discount", 0)
    expect(finding(page)).to_have_text("The best action is always run.")

    choose(page, "Data", "My log of actions")
    rows = "".join(f"{state},{action}\n" for state, action in ["xu", "yu", "xv", "xu", "yv", "yu"] * 200)
    driving.upload(page, {"name": "log.csv", "mimeType": "text/csv", "buffer": f"state,action\n{rows}".encode()})
    expect(finding(page)).to_contain_text("all the actions are equally good")
    page.reload()
    expect(node(page, "y")).to_be_visible()


def test_the_shared_tree_answers_to_clicks_and_the_slider(page):
    visit(page, "/groups?example=simulated-pair")
    expect(finding(page)).to_contain_text("The 2 groups were fitted with one tree")
    settle(page)
    node(page, "2").click()
    expect(page.get_by_role("heading", name="After 2", exact=True)).to_be_visible()
    expect(page.locator(".vlmc-group-laws tbody tr")).to_have_count(2)
    expect(page.get_by_text("It is in the tree because")).to_be_visible()

    page.get_by_role("tab", name="Does grouping help?").click()
    expect(page.get_by_text("In cross-validation, the group tree predicts")).to_be_visible()
    assert json.loads(exported(page, "Group nodes", "Model (JSON)"))["kind"] == "group"

    page.get_by_role("tab", name="This node in numbers").click()
    said = page.get_by_text("times the sum of their radii").inner_text()
    difference, one, other, ratio = map(float, re.findall(r"\d+(?:\.\d+)?", said)[:4])
    assert difference / (one + other) == pytest.approx(ratio, rel=0.02)

    drag_slider(page, "Scale", 1)
    expect(finding(page)).to_contain_text("the tree has only its root")

    choose(page, "View", "Two trees")
    expect(node(page, "(any past)")).to_have_count(2)
