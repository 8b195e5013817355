"""In Chromium, the time to open the first example and to change its level: python -m benchmarks.first_example"""

import re
from functools import partial
from statistics import median
from typing import Any

from playwright.sync_api import expect

from benchmarks.timing import hardware, seconds
from tests.browser import driving

_LEVELS = ("Word lengths", "Rhythm")
_ANSWERED = """(before) => {
    const said = document.querySelector(".vlmc-finding")?.innerText ?? "";
    const isIdle = document.querySelector('[data-test-script-state="notRunning"]');
    return said !== before && said.includes("(p =") && isIdle && !document.querySelector('[data-testid="stProgress"]');
}"""


def open_example(page: Any, name: str) -> None:
    page.locator(f".st-key-example-{name} button:visible").click()
    driving.finding(page).filter(has_text="(p ").wait_for()
    page.get_by_role("button", name=re.compile("^Context ")).first.wait_for()


def switch_level(page: Any, level: str) -> float:
    """Seconds from the click on the level until the page has run, and shows another answer."""
    before = driving.finding(page).inner_text()
    page.get_by_role("combobox", name="Level").click()
    option = page.get_by_role("option", name=level, exact=True)
    option.hover()

    def switch() -> None:
        option.click()
        page.wait_for_function(_ANSWERED, arg=before)

    spent = seconds(switch)
    driving.settle(page)
    return spent


def time_levels(page: Any) -> None:
    driving.visit(page, "/compare?example=reagan-obama")
    expect(driving.finding(page)).to_contain_text("beyond word choice")
    first, *later = (switch_level(page, level) for level in _LEVELS * 6)
    print(f"to a level that is new, with all the addresses encoded: {first:.1f} s")
    print(f"to a level that is already encoded: median {median(later):.2f} s, at most {max(later):.2f} s")


def main() -> None:
    print(hardware())
    with driving.serving() as (_, url), driving.chromium() as browser:
        for name, label in (
            ("simulated-pair", "a simulated pair, which warms the server"),
            ("reagan-obama", "Reagan against Obama, read and encoded on the click"),
            ("reagan-obama", "the same, for the next visitor"),
        ):
            page = driving.new_visitor(browser, url)
            driving.visit(page)
            print(f"{label}: {seconds(partial(open_example, page, name)):.1f} s")
            driving.settle(page)
            page.context.close()
        time_levels(driving.new_visitor(browser, url))


if __name__ == "__main__":
    main()
