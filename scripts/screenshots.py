"""Opens the tutorials' examples in Chromium, and writes docs/images: python -m scripts.screenshots"""

from pathlib import Path

from playwright.sync_api import expect

from tests.browser import driving

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"
# For each picture, its button on the Start page, and words that appear when the page is complete.
PICTURES = {
    "overview": ("President, year or party?", "Click a cell"),
    "compare": ("Start here", "arrange"),
    "attribution": ("Whose speech is this?", "of the 6 texts"),
    "timeline": ("Two centuries of speeches", "sudden step"),
}


def main() -> None:
    with driving.serving() as (_, url), driving.chromium() as browser:
        for name, (button, words) in PICTURES.items():
            page = driving.new_visitor(browser, url)
            driving.visit(page)
            driving.click(page, button)
            page.get_by_text(words).first.wait_for(state="attached")
            driving.settle(page)
            expect(page.get_by_test_id("stToast")).to_have_count(0)
            page.mouse.move(0, 0)
            page.wait_for_timeout(2_000)  # charts are painted after the page has run
            page.screenshot(path=IMAGES / f"{name}.png")
            page.context.close()


if __name__ == "__main__":
    main()
