import re
from pathlib import Path
from xml.etree import ElementTree

from playwright.sync_api import expect

from tests.browser.driving import choose, finding, menu_open, new_visitor, set_number, settle, visit
from tests.browser.test_learn import link_of
from vlmc_app.views.perfect.player.player import offline_page
from vlmc_core.perfect.sample import perfect_sample
from vlmc_core.trees.model import TreeModel


def marks(page, name):
    return sorted(
        page.locator(f".screen [data-{name}]").evaluate_all(f"all => all.map(e => e.getAttribute('data-{name}'))")
    )


def press(page, key, times=1):
    for _ in range(times):
        page.locator(".player").press(key)


def saved(page, button):
    with page.expect_download() as started:
        page.get_by_role("button", name=button).click()
    return Path(started.value.path()).read_text("utf-8")


def test_stepping_through_the_worked_example(page, tmp_path):
    visit(page, "/perfect")
    expect(finding(page)).to_contain_text("was enough")
    player = page.locator(".player").bounding_box()
    assert player["y"] + player["height"] <= 720
    choose(page, "Chain", "Worked example, to follow by hand")
    expect(page.locator(".counter")).to_have_text("19 / 19")

    press(page, "Home")
    assert (marks(page, "unknown"), marks(page, "theta")) == (["0", "1", "2"], [])
    press(page, "ArrowRight", 2)
    assert (marks(page, "symbol"), marks(page, "unknown")) == (["0"], ["1", "2"])
    press(page, "ArrowRight", 3)
    assert (marks(page, "back"), marks(page, "failed-arc"), marks(page, "failures")) == (["0 -1"], ["1 -2"], ["1 2"])
    press(page, "ArrowRight", 4)
    assert (marks(page, "forward"), marks(page, "arc"), marks(page, "lit")) == (["-4 -3"], ["-3 -4"], ["1"])
    press(page, "ArrowRight", 5)
    assert marks(page, "back") == ["-1 -2", "-2 -3", "-3 -4", "-4 -5", "0 -1"]
    assert marks(page, "forward") == ["-2 1", "-4 -3", "-5 -2", "1 2"]
    assert marks(page, "arc") == ["-2 -5", "-3 -4", "1 -2", "2 -3"]
    assert (marks(page, "theta"), len(marks(page, "lit"))) == ([], 5)
    expect(page.locator(".voice")).to_contain_text("context of time 2 is known: 11211")
    page.get_by_role("button", name="Step forward").click()
    assert (marks(page, "theta"), marks(page, "hidden"), marks(page, "unknown")) == (["-5"], [], [])
    assert "θ = −5" in "".join(ElementTree.fromstring(saved(page, "Download this frame as SVG")).itertext())
    page.get_by_role("button", name="Step back").click()
    assert marks(page, "theta") == []
    page.get_by_role("slider", name="Frame").fill("18")
    assert marks(page, "hidden") == ["-5"]
    page.locator('[data-symbol="1"]').click()
    expect(page.locator(".voice")).to_contain_text("context of time 1 is known: 121")

    (tmp_path / "slides.html").write_text(saved(page, "Download the animation"), "utf-8")
    page.context.set_offline(True)
    page.goto((tmp_path / "slides.html").as_uri())
    expect(page.locator(".counter")).to_have_text("1 / 19")
    for key in "+++++ ":
        page.keyboard.press(key)
    expect(page.locator(".counter")).to_have_text("19 / 19")
    assert marks(page, "theta") == ["-5"]


def test_a_link_keeps_the_paused_frame_and_another_run_opens_at_its_end(page, browser, url):
    visit(page, "/perfect?v=2&seed=7&length=5")
    press(page, "Home")
    press(page, "ArrowRight", 3)
    link = link_of(page)
    assert link == f"{url}/perfect?v=2&frame=4&length=5&seed=7"
    for frame in (5, 6, 7):  # each pause reaches the server together with the click on Link
        press(page, "ArrowRight")
        with menu_open(page, "Link") as menu:
            expect(menu).to_contain_text(f"frame={frame}&")
    with new_visitor(browser, url).context as context:
        visit(other := context.pages[0], link)
        expect(other.locator(".counter")).to_have_text(re.compile("^4 / "))
        set_number(other, "Seed", 8)
        expect(other.locator(".counter")).to_have_text(re.compile(r"^(\d+) / \1$"))
        assert "frame" not in link_of(other)


def test_seeds_experiments_and_the_form(page):
    visit(page, "/perfect?v=2&seed=7&length=5")
    expect(finding(page)).to_contain_text("the 5 symbols")
    page.get_by_role("button", name="New seed").click()
    expect(page.get_by_role("spinbutton", name="Seed")).to_have_value("8")
    choose(page, "Chain", "Finite: a periodic chain, where coupling fails")
    expect(page.get_by_test_id("stAlert")).to_contain_text("is periodic")
    page.get_by_role("tab", name="Why from the past?").click()
    expect(page.get_by_text("coupling from the past fits the exact distribution")).to_contain_text("redrawing miss it")

    page.get_by_role("tab", name="Your own model").click()
    settle(page)
    page.get_by_role("button", name="Run this model above").click()
    expect(finding(page)).to_contain_text("the 5 symbols")
    set_number(page, "ε", 0.45)
    expect(page.get_by_test_id("stAlert").first).to_contain_text("a chance of 0.3, below ε = 0.45")
    set_number(page, "ε", 0.25)
    page.reload()
    expect(page.locator(".screen")).to_contain_text("0.5")
    expect(page.get_by_role("spinbutton", name="ε", exact=True)).to_have_value("0.25")


def test_the_form_keeps_its_place_and_a_finite_run_ends_on_theta(page):
    visit(page, "/perfect?v=2&model=own&own.epsilon=0.45")
    box = page.get_by_role("spinbutton", name="ε", exact=True)
    box.scroll_into_view_if_needed()
    before = box.bounding_box()["y"]
    set_number(page, "ε", 0.25)
    expect(finding(page)).to_contain_text("θ =")
    assert abs(box.bounding_box()["y"] - before) < 5

    visit(page, "/perfect?v=2&model=walk&seed=35")
    expect(page.locator(".screen [data-theta]")).to_have_text("θ = −16")


def test_paths_merge_and_odd_symbols_stay_text(page):
    odd = ["</script>", "<img src=x>", '"&$&']
    laws = {(odd[0],): [0.6, 0.4, 0], (odd[1],): [0.4, 0, 0.6], (odd[2],): [0, 0.4, 0.6]}
    sample = perfect_sample(TreeModel.from_laws(odd, laws), 60, seed=3)
    page.set_content(offline_page(sample))
    press(page, "ArrowRight", 3)
    assert (marks(page, "paths"), marks(page, "back"), marks(page, "alive")) == (["-1 3"], ["-1"], ["2"])
    expect(page.locator(".voice")).to_contain_text("2 paths reach the window apart")
    assert page.evaluate("document.getAnimations().length") > 0

    page.emulate_media(reduced_motion="reduce")
    for _ in range(len(sample.events) - 3):
        page.keyboard.press("ArrowRight")
    assert page.evaluate("document.getAnimations().length") == 0
    # The long run has scrolled to its end, at a legible size.
    assert "59" in marks(page, "symbol")
    assert "0" not in marks(page, "symbol")
    assert page.locator('[data-symbol="59"]').bounding_box()["width"] > 25
    assert odd[0] in page.locator(".screen").text_content()
    assert page.locator("img").count() == 0
