"""Follows the tutorials in Chromium, and writes docs/images: python -m scripts.screenshots"""

import tempfile
from pathlib import Path
from typing import Any

from playwright.sync_api import expect

from scripts import tutorial_files
from tests.browser import driving

IMAGES = Path(__file__).resolve().parents[1] / "docs" / "images"


def add_folder(page: Any, folder: Path) -> None:
    before = driving.finding(page).inner_text()
    with driving.menu_open(page, "Folder") as menu:
        menu.locator("input[webkitdirectory]").set_input_files(folder)
        expect(driving.finding(page)).not_to_have_text(before, use_inner_text=True)
    driving.settle(page)


def compare(page: Any, studies: Path) -> None:
    page.set_viewport_size({"width": 1280, "height": 820})  # the findings, and the tree under them
    driving.go_to(page, "Start")
    driving.click(page, "Start here")
    page.get_by_text("beyond word choice").first.wait_for(state="attached")


def attribution(page: Any, studies: Path) -> None:
    driving.visit(page, "/attribution?example=who-spoke")
    expect(driving.finding(page)).to_contain_text("of the 6 texts")


def timeline(page: Any, studies: Path) -> None:
    add_folder(page, studies / "centuries")
    driving.go_to(page, "Timeline")
    expect(driving.finding(page)).to_contain_text("drift")


def main() -> None:
    with tempfile.TemporaryDirectory() as studies, driving.serving() as (_, url), driving.chromium() as browser:
        tutorial_files.main(Path(studies))
        for study in (compare, attribution, timeline):
            page = driving.new_visitor(browser, url)
            driving.visit(page, "/corpora")
            study(page, Path(studies))
            driving.settle(page)
            expect(page.get_by_test_id("stToast")).to_have_count(0)
            page.mouse.move(0, 0)
            page.wait_for_timeout(2_000)  # charts are painted after the page has run
            page.screenshot(path=IMAGES / f"{study.__name__}.png")
            page.context.close()


if __name__ == "__main__":
    main()
