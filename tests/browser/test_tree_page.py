import json

from playwright.sync_api import expect

import vlmc_core as vlmc
from tests.browser.driving import (
    choose,
    click,
    drag_slider,
    drawn_table,
    exported,
    finding,
    go_to,
    menu_open,
    node,
    open_tab,
    settle,
    unfold,
    upload,
    visit,
)
from tests.core.tree_sources import COMPLETE
from vlmc_core.joint.paper.trials import simulated_pair


def type_in(page, label, text):
    page.get_by_role("textbox", name=label, exact=True).fill(text)
    page.keyboard.press("Control+Enter" if label == "Text" else "Enter")
    settle(page)


def test_a_corpus_is_fitted_explained_and_played(page):
    corpus = simulated_pair()[0]
    path = vlmc.champion_trees(corpus)
    visit(page, '/tree?example=simulated-pair&where={"loaded from":["Simulated X"]}')
    expect(finding(page)).to_contain_text(vlmc.fit_tree(corpus).summary())

    node(page, "2").click()
    expect(page.get_by_text("Split: with 1 more context under it, the fit")).to_contain_text("1 × 0.5 × ln 5,000 = 4.3")
    expect(page.get_by_role("tab", name="Passages")).to_have_attribute("aria-selected", "true")
    expect(page.get_by_text("Followed by")).to_be_visible()

    drag_slider(page, "Penalty", 1.0)
    expect(finding(page)).to_contain_text("shows no memory")
    expect(page.get_by_test_id("stSliderThumbValue")).to_have_text(f"{path.round_penalty(0):g} · 1 context")
    page.locator(".st-key-tree-champions .points .point").nth(1).click(force=True)
    expect(finding(page)).to_contain_text(path.model(1).summary())

    open_tab(page, "Growth")
    click(page, "Grow the tree")
    status = page.locator(".player .status")
    expect(status).to_contain_text("5,000 symbols")
    page.get_by_role("slider", name="Symbols read").fill("0")
    expect(status).to_contain_text("10 symbols")
    page.get_by_role("button", name="Play").click()
    expect(status).not_to_contain_text("10 symbols")

    with menu_open(page, "Options"):
        choose(page, "View", "Sunburst")
    expect(page.locator(".sunburst .slice")).to_have_count(len(path.model(1).nodes.contexts))


def test_a_model_is_opened_used_edited_and_saved_with_no_corpus(page, tmp_path):
    visit(page, "/tree")
    unfold(page, "Or start from a model")
    (tmp_path / "broken.json").write_text('{"alphabet": ["0"]}')
    upload(page, tmp_path / "broken.json")
    expect(page.get_by_test_id("stAlert")).to_contain_text("has no 'contexts'")
    COMPLETE.save(tmp_path / "mine.json")
    upload(page, tmp_path / "mine.json")
    expect(finding(page)).to_contain_text("mine has 4 contexts")

    open_tab(page, "Predict")
    type_in(page, "Past", "11 10")
    expect(page.get_by_role("heading", name="After 10")).to_be_visible()
    expect(page.locator(".vlmc-laws").last).to_contain_text("0.300")
    expect(page.locator('.edge path[stroke-width="2.4"]')).to_have_count(2)
    click(page, "Score", "radio")
    type_in(page, "Text", "10<")
    expect(page.locator(".vlmc-surprisal span").last).to_have_attribute("title", "<: 40.00 bits")

    open_tab(page, "Your models")
    click(page, "Copy the tree above")
    editor = drawn_table(page)
    for typed, shown in (("0.9", "has probabilities that add up to 1.6"), ("0.3", "Replace the model")):
        editor.scroll_into_view_if_needed()
        editor.dblclick(position={"x": editor.bounding_box()["width"] - 60, "y": 52})
        page.locator("#portal textarea").fill(typed)
        page.keyboard.press("Enter")
        expect(page.get_by_text(shown)).to_be_visible()
    type_in(page, "Name", "second")
    click(page, "Save and show")
    expect(finding(page)).to_contain_text("second has 4 contexts")
    open_tab(page, "Contexts")
    assert json.loads(exported(page, "Tree contexts", "Model (JSON)"))["contexts"] == COMPLETE.to_dict()["contexts"]


def test_models_of_one_corpus_are_named_by_their_method_and_edited_in_stress_marks(page, tmp_path):
    corpus = vlmc.read_texts(["The cat sat on the mat. A happy dog was running away from it."], level="rhythm")
    visit(page, "/tree")
    unfold(page, "Or start from a model")
    vlmc.fit_minimal(corpus, 1, penalty=0).save(tmp_path / "one.json")
    upload(page, tmp_path / "one.json")
    expect(finding(page)).to_contain_text("corpus (minimal model) has")
    open_tab(page, "Your models")
    vlmc.fit_tree(corpus, depth=1, penalty=0).save(tmp_path / "two.json")
    upload(page, tmp_path / "two.json")
    expect(finding(page)).to_contain_text("corpus (BIC) has")
    click(page, "Copy the tree above")
    expect(drawn_table(page).get_by_role("gridcell", name="|×", exact=True, include_hidden=True)).to_be_attached()


def test_a_table_s_missing_cells_are_filled_and_given_back(page):
    rows = "".join(f"p{n},{'in,out,' * 3}in\n" for n in range(20))
    table = f"id,t1,t2,t3,t4,t5,t6,t7\n{rows}ann,in,,,out,in,NA,in\n"
    visit(page, "/corpora")
    upload(page, {"name": "lives.csv", "mimeType": "text/csv", "buffer": table.encode()})
    expect(finding(page)).to_contain_text("lives")
    go_to(page, "Tree")
    open_tab(page, "Predict")
    click(page, "Fill gaps", "radio")
    expect(page.get_by_text("Filled 3 missing cells")).to_be_visible()
    given = exported(page, "Filled table", "CSV").decode("utf-8-sig").splitlines()
    assert (len(given), given[-1]) == (22, 'ann,in,out,in,out,in,out,in,"t2, t3, t6"')
    choose(page, "Fill the gaps of", "Text that I type")
    expect(page.get_by_text("This is an example")).to_be_visible()
