"""In Chromium, the time to open the first example and to change its level: python -m benchmarks.first_example"""

import re
from functools import partial
from statistics import median
from typing import Any

import psutil
from playwright.sync_api import expect

from benchmarks.timing import hardware, seconds
from tests.browser import driving

_IDLE = 5  # per cent of a core
_LEVELS = ("Word lengths", "Rhythm")
_ANSWERED = """(before) => {
    const said = document.querySelector(".vlmc-finding")?.innerText ?? "";
    const isIdle = document.querySelector('[data-test-script-state="notRunning"]');
    return said !== before && said.includes("(p =") && isIdle && !document.querySelector('[data-testid="stProgress"]');
}"""


def open_example(page: Any, name: str) -> None:
    """Until the tested verdict and the tree are both in view."""
    page.locator(f".st-key-example-{name} button:visible").click()
    driving.finding(page).filter(has_text="(p ").wait_for()
    page.get_by_role("button", name=re.compile("^Context ")).first.wait_for()


def wait_until_idle(server: psutil.Process) -> None:
    while server.cpu_percent(1) > _IDLE:
        pass


def worked(server: psutil.Process) -> float:
    return float(sum(server.cpu_times()[:2]))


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


def time_levels(page: Any, server: psutil.Process) -> None:
    driving.visit(page, "/compare?example=reagan-obama")
    expect(driving.finding(page)).to_contain_text("the words they choose")
    print(f"to a level that is new, with all the addresses encoded: {switch_level(page, _LEVELS[0]):.1f} s")
    wait_until_idle(server)
    before, later = worked(server), [switch_level(page, level) for level in (_LEVELS * 6)[1:]]
    print(
        f"to a level that is already encoded: median {median(later):.2f} s, at most {max(later):.2f} s; "
        f"the server works {(worked(server) - before) / len(later):.2f} s"
    )


def time_click(page: Any, server: psutil.Process, label: str, *, waits: bool) -> None:
    driving.visit(page)
    if waits:
        wait_until_idle(server)
    before, spent = worked(server), seconds(partial(open_example, page, "reagan-obama"))
    print(f"the first example, {label}: {spent:.1f} s; the server works {worked(server) - before:.1f} s")
    driving.settle(page)
    page.context.close()


def main() -> None:
    print(hardware())
    with driving.chromium() as browser:
        with driving.serving() as (process, url):
            time_click(driving.new_visitor(browser, url), psutil.Process(process.pid), "at once", waits=False)
        with driving.serving() as (process, url):
            server = psutil.Process(process.pid)
            for label in ("once the server has warmed up", "for the next visitor"):
                time_click(driving.new_visitor(browser, url), server, label, waits=True)
            time_levels(driving.new_visitor(browser, url), server)


if __name__ == "__main__":
    main()
