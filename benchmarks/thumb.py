"""How soon a tree answers a moving thumb, with 10^7 symbols in each group, and what the server pays.

    uv run --group bench python -m benchmarks.thumb [--symbols 10000000] [--pages tree compare groups]

A wait lasts from the pointer's or the key's event to the end of the first frame with the new tree.
"""

import argparse
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
from playwright.sync_api import Page

from benchmarks.timing import hardware
from benchmarks.visitors import SLIDERS, open_page, processor_seconds, returning, write_pair
from tests.browser.driving import chromium, new_visitor, serving, settle
from vlmc_core.arrays import Floats

_STEPS, _KEYS = 40, 10
_WATCH = """(view) => {
    let moved = 0;
    window.waits = [];
    for (const kind of ["pointermove", "keydown"]) addEventListener(kind, (event) => (moved = event.timeStamp), true);
    let shown = view.dataset.stop;
    new MutationObserver(() => {
        if (shown === view.dataset.stop) return;
        shown = view.dataset.stop;
        const since = moved;
        requestAnimationFrame(() => setTimeout(() => waits.push(performance.now() - since)));
    }).observe(view, { attributeFilter: ["data-stop"] });
}"""


@contextmanager
def reported(label: str, page: Page, pid: int) -> Iterator[None]:
    session = page.context.new_cdp_session(page)
    session.send("Performance.enable", {"timeDomain": "threadTicks"})

    def seconds() -> Floats:
        metrics = {metric["name"]: metric["value"] for metric in session.send("Performance.getMetrics")["metrics"]}
        return np.array([metrics["TaskDuration"], processor_seconds(pid)])

    page.evaluate("waits.splice(0)")
    before = seconds()
    yield
    waits = page.evaluate("waits.splice(0)")
    browser, server = (seconds() - before) / len(waits) * 1e3
    session.detach()
    median, high = np.percentile(waits, [50, 95])
    print(
        f"  {label}: median {median:.0f} ms, 95th percentile {high:.0f} ms, in {len(waits)} moves; "
        f"processor time for each: {browser:.0f} ms of the browser's main thread, {server:.0f} ms of the server"
    )


def measure(page: Page, name: str, pid: int) -> None:
    started = time.perf_counter()
    open_page(page, name)
    stops = page.locator(".tree-view").first.get_attribute("data-frames")
    print(f"{name.capitalize()}, {stops} stops, opened in {time.perf_counter() - started:.0f} s")
    page.locator(".tree-view").first.evaluate(_WATCH)
    slider = page.get_by_test_id("stSlider").filter(has_text=SLIDERS[name]).first
    slider.evaluate("(slider) => slider.scrollIntoView({ block: 'center' })")
    track = slider.locator("[data-orientation] > [data-orientation]").first.bounding_box()
    assert track is not None
    middle = track["y"] + track["height"] / 2
    page.mouse.move(track["x"] + 1, middle)
    page.mouse.down()
    page.wait_for_timeout(500)
    with reported("dragged", page, pid):
        for share in (*np.linspace(0, 1, _STEPS), *np.linspace(1, 0, _STEPS)):
            page.mouse.move(track["x"] + share * track["width"], middle)
            page.wait_for_timeout(50)
    page.mouse.up()
    settle(page)
    slider.get_by_role("slider").focus()
    with reported("by keyboard", page, pid):
        for key in ["ArrowRight"] * _KEYS + ["ArrowLeft"] * _KEYS:
            page.keyboard.press(key)
            page.wait_for_timeout(60)
    settle(page)
    with reported("by single keys, after each of which the page runs", page, pid):
        for _ in range(_KEYS):
            page.keyboard.press("ArrowRight")
            page.wait_for_timeout(800)
        settle(page)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--symbols", type=int, default=10**7, help="in each of two groups; a multiple of 40")
    parser.add_argument("--pages", nargs="+", choices=SLIDERS, default=list(SLIDERS))
    arguments = parser.parse_args()
    print(hardware())
    with tempfile.TemporaryDirectory() as folder, serving(data=folder) as (process, url), chromium() as browser:
        cookie, token = returning(Path(folder), write_pair(Path(folder), "large", 2 * arguments.symbols, 0)).split("=")
        page = new_visitor(browser, url)
        page.context.add_cookies([{"name": cookie, "value": token, "url": url}])
        for name in arguments.pages:
            measure(page, name, process.pid)


if __name__ == "__main__":
    main()
