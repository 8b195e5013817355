"""In Chromium, the time to open the first example and to change its level: python -m benchmarks.first_example"""

import argparse
import os
from functools import partial
from pathlib import Path
from statistics import median
from typing import Any
from unittest.mock import patch

import numpy as np
import psutil
from playwright.sync_api import expect

from benchmarks.timing import add_release_option, environment_of, hardware, seconds
from tests.browser import driving
from vlmc_core.arrays import Floats

_READING = 2_000  # milliseconds on the Start page
_IDLE = 5  # per cent of a core
_LEVELS = ("Word lengths", "Rhythm")
_VERDICT_AND_TREE = """() => document.querySelector(".vlmc-finding")?.textContent.includes("(p") &&
    [...document.querySelectorAll("[data-testid^=stBidi]")].some(
        (each) => (each.shadowRoot ?? each).querySelector('[aria-label^="Context "]'))"""
_ANSWERED = """(before) => {
    const said = document.querySelector(".vlmc-finding")?.innerText ?? "";
    const isIdle = document.querySelector('[data-test-script-state="notRunning"]');
    return said !== before && said.includes("(p =") && isIdle && !document.querySelector('[data-testid="stProgress"]');
}"""


def open_example(page: Any) -> None:
    page.locator(".st-key-example-reagan-obama button:visible").click()
    page.wait_for_function(_VERDICT_AND_TREE, polling=30)


def wait_until_idle(server: psutil.Process) -> None:
    while server.cpu_percent(1) > _IDLE:
        pass


def worked(server: psutil.Process) -> Floats:
    """The processor time of the server, and of the browser. Unlike a wait, it hardly depends on other programs."""
    browser = [each for each in psutil.Process().children(recursive=True) if "chrom" in each.name().lower()]
    return np.array([sum(sum(each.cpu_times()[:2]) for each in own) for own in ([server], browser)])


def work_text(spent: Floats) -> str:
    return f"the server works {spent[0]:.2f} s, and the browser {spent[1]:.2f} s"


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
        f"{work_text((worked(server) - before) / len(later))}"
    )


def time_click(page: Any, server: psutil.Process, label: str, *, waits: bool) -> None:
    driving.visit(page)
    if waits:
        wait_until_idle(server)
        page.wait_for_timeout(_READING)
    before, spent = worked(server), seconds(partial(open_example, page))
    print(f"the first example, {label}: {spent:.1f} s; {work_text(worked(server) - before)}")
    driving.settle(page)
    page.context.close()


def time_release(browser: Any, release: Path | None) -> None:
    name = "this release" if release is None else "the earlier release"
    with patch.dict(os.environ, environment_of(release)):
        with driving.serving() as (process, url):
            time_click(driving.new_visitor(browser, url), psutil.Process(process.pid), f"{name}, at once", waits=False)
        with driving.serving() as (process, url):
            server = psutil.Process(process.pid)
            for label in ("after reading the Start page", "for the next visitor"):
                time_click(driving.new_visitor(browser, url), server, f"{name}, {label}", waits=True)
            if release is None:
                time_levels(driving.new_visitor(browser, url), server)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add_release_option(parser)
    releases = dict.fromkeys([parser.parse_args().release, None])
    print(hardware())
    with driving.chromium() as browser:
        for release in releases:
            time_release(browser, release)


if __name__ == "__main__":
    main()
