import random

from playwright.sync_api import expect

from tests.browser.driving import choose, click, finding, visit
from tests.core.reading.readers.samples import with_header

CAST = {"Anna": "FEMALE", "Clara": "FEMALE", "Ben": "MALE", "Dan": "MALE"}
WORDS = {
    "FEMALE": "the harbour and the lantern were forgotten in the morning of a beautiful tomorrow",
    "MALE": "the boat and the lamp were lost in the night of a cold dark day",
}


def write_plays(folder, authors=7):
    """Two plays by each author, in which the women use longer words than the men."""
    folder.mkdir()
    rng = random.Random(0)
    cast = "".join(f'<person xml:id="{who}" sex="{sex}"/>' for who, sex in CAST.items())
    for number in range(2 * authors):
        speeches = "".join(
            f'<sp who="#{who}"><p>{" ".join(rng.choices(WORDS[sex].split(), k=9)).capitalize()}.</p></sp>'
            for who, sex in [*CAST.items()] * 12
        )
        play = with_header(cast, speeches, author=f"Author {number // 2}", title=f"Play {number}")
        (folder / f"play-{number}.xml").write_text(play, "utf-8")
    return folder


def test_from_a_folder_of_plays_to_how_women_and_men_speak(page, tmp_path):
    visit(page, "/corpora")
    click(page, "Folder")
    page.locator(".st-key-corpora-folder input").set_input_files(write_plays(tmp_path / "plays"))
    expect(finding(page)).to_contain_text("in 14 documents")
    page.keyboard.press("Escape")
    choose(page, "Divide the plays", "By speaker")
    expect(finding(page)).to_contain_text("in 56 documents")
    click(page, "Compare by gender")
    expect(finding(page)).to_contain_text("differ")
    expect(page.get_by_test_id("stMain")).to_contain_text("7 authors")
