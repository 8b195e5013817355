"""The games: their arithmetic against the library's, and their use by keyboard, mouse and touch."""

import re
from pathlib import Path

import numpy as np
import pytest
from playwright.sync_api import expect

import vlmc_core as vlmc
from tests.browser import driving
from tests.browser.test_following_trees import serious_faults
from vlmc_app.components.scripts import joined
from vlmc_app.views.learn import games

AVOIDS_RUNS = vlmc.TreeModel.from_laws(
    "LR", {"LL": [0.15, 0.85], "RL": [0.5, 0.5], "LR": [0.5, 0.5], "RR": [0.85, 0.15]}
)
_LEARN = """([script, games]) => games.map((moves) => {
    const tree = new Function(`${script}; return new OnlineTree();`)();
    const steps = [...moves].map((side, round) => {
        const past = moves.slice(0, round), step = [tree.chanceOfRight(past), tree.guess(past) ?? ""];
        tree.learn(past, side);
        return step;
    });
    return [steps, tree.best().leaves];
})"""


def presses(length, seed):
    return "".join(AVOIDS_RUNS.simulate(length, seed))


def type_in(page, moves):
    for side in moves:
        page.keyboard.press("ArrowLeft" if side == "L" else "ArrowRight")


def saved(page, folder):
    with page.expect_download() as started:
        page.get_by_role("button", name="Download").click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_the_browser_predicts_and_fits_as_the_library_does(browser):
    rng = np.random.default_rng(0)
    played = [presses(length, length) for length in (10, 60, 200, 1_000)] + ["L" * 1_000, "LLLLRRRRLR" * 100]
    played += ["".join(rng.choice(["L", "R", "LLR", "RLRR"], 40)) for _ in range(20)]
    with browser.new_page() as blank:
        found = blank.evaluate(_LEARN, [joined(Path(games.__file__).with_name("online_tree.js")), played])
    for moves, (steps, leaves) in zip(played, found, strict=True):
        corpus = vlmc.Corpus.from_sequences([moves], alphabet="LR")
        library = vlmc.predict_sequentially(corpus, 4, training=0, start="pad")
        chances = [right if side == "R" else 1 - right for (right, _), side in zip(steps, moves, strict=True)]
        assert chances == pytest.approx(np.exp(-library.nats), abs=1e-9)
        assert all(guess in ("", "LR"[code]) for (_, guess), code in zip(steps, library.guesses, strict=True))
        trees = vlmc.fit_bayesian(corpus, 4, start="pad")
        contexts = {"".join(context) for context in trees.model().contexts if set(context) <= set("LR")}
        assert {leaf["context"] for leaf in leaves} == contexts


def test_a_game_by_keyboard_needs_no_server_names_a_habit_and_becomes_a_corpus(page, tmp_path):
    sent = []
    page.on("websocket", lambda socket: socket.on("framesent", lambda frame: sent.append(frame)))
    driving.visit(page, "/learn")
    expect(page.locator(".game")).to_be_focused()
    moves = presses(200, 1)
    type_in(page, moves[:50])
    page.reload()
    driving.settle(page)
    expect(page.locator(".progress")).to_contain_text("after 50 of 200")
    sent.clear()
    page.on("request", lambda request: sent.append(request.url))
    driving.finding(page).click()  # the keys work wherever the focus is on the page
    type_in(page, moves[50:] + "LLL")
    assert [each for each in sent if not str(each).endswith(".woff2")] == []

    runs, switches = (len(re.findall(pattern, moves)) for pattern in ("(?=LL.|RR.)", "(?=LLR|RRL)"))
    expect(page.locator(".headline")).to_contain_text("After two presses on one side, you switched sides")
    expect(page.locator(".headline")).to_contain_text(f"({switches} of {runs})")
    expect(page.get_by_role("button", name="Part 2: You guess")).to_be_in_viewport(ratio=1)
    assert serious_faults(page) == []
    assert "".join(vlmc.read(saved(page, tmp_path)).sequence(0)) == moves

    page.get_by_role("button", name="Keep playing").press("Enter")
    page.get_by_role("button", name="Left", exact=True).press("Space")
    page.get_by_role("button", name="Right", exact=True).click()
    expect(page.locator(".progress")).to_contain_text("after 202 of 300")
    page.get_by_role("button", name="Stop and see").click()
    page.get_by_role("button", name="Open as a corpus").click()
    expect(page).to_have_title("Tree · VLMC Explorer")
    expect(driving.finding(page)).to_contain_text("My game")
    expect(driving.node(page, "LL")).to_be_visible()


def test_the_hidden_tree_on_a_dark_phone(browser, url, tmp_path):
    phone = {"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True, "color_scheme": "dark"}
    with browser.new_context(base_url=url, **phone) as context:
        driving.visit(page := context.new_page(), "/learn?v=2&games.part=2")
        page.get_by_role("button", name="Medium").tap()
        truth = page.locator("figure", has_text="The hidden tree").get_by_role("img")
        expect(truth).to_have_accessible_name("It stays hidden until the game ends.")
        for part in (".tape", ".pads"):
            expect(page.locator(part)).to_be_in_viewport(ratio=1)
        for side in ["Left", "Left", "Right"] * 5:
            page.get_by_role("button", name=side, exact=True).tap()
        assert serious_faults(page) == []
        page.get_by_role("button", name="Stop and see").tap()
        expect(truth).to_have_accessible_name(re.compile("^After .* 85%"))

        path = saved(page, tmp_path)
        guesses, moves = zip(*(row.split(",") for row in path.read_text().split()[1:]), strict=True)
        assert "".join(guesses) == "LLR" * 5
        correct = sum(guess == move for guess, move in zip(guesses, moves, strict=True))
        expect(page.locator(".headline")).to_contain_text(f"You guessed {correct} of 15 moves")
        with pytest.warns(UserWarning, match="column 'move'"):
            assert tuple(vlmc.read(path).sequence(0)) == moves
        assert serious_faults(page) == []
        assert page.locator(".game").evaluate("(game) => game.scrollWidth <= game.clientWidth")


def test_groups_finds_the_memory_that_a_class_shares(page):
    driving.visit(page, "/corpora")
    texts = {f"presses-{100_000 + 7_919 * seed}.txt": " ".join(presses(200, seed)) + "\n" for seed in range(12)}
    driving.upload(page, [{"name": name, "mimeType": "text/plain", "buffer": texts[name].encode()} for name in texts])
    expect(driving.finding(page)).to_contain_text("12 files")
    driving.go_to(page, "Groups")
    driving.choose(page, "Group by", "document")
    expect(driving.finding(page)).to_contain_text("12 groups")
    for context in ("LL", "RL", "LR", "RR"):
        expect(driving.node(page, context)).to_be_visible()
