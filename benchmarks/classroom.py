"""Waits in real browsers: one visitor with 10^7 symbols, and a class of thirty on one server.

    uv run --group bench python -m benchmarks.classroom [--visitors 30]

The browsers run on the server's own machine, so they compete with it. A wait lasts from letting go of the penalty
slider to the frame that shows the new tree, and to the first frame after the whole page has run.
Each move is to a value that this visitor has not had before.
"""

import argparse
import asyncio
import random
import re
import tempfile
from pathlib import Path

import numpy as np
import psutil
from playwright.async_api import Browser, Page, async_playwright, expect
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg

from benchmarks import samples
from benchmarks.timing import hardware
from tests.browser.driving import PATIENCE, QUIET, find_chromium, serving

_MOVES, _THINKING = 8, (2.0, 6.0)  # seconds between one student's moves
_TIME_NEXT_RUN = """(canvas) => addEventListener("pointerup", (release) => {
    const painted = () => new Promise((done) =>
        requestAnimationFrame(() => setTimeout(() => done(performance.now() - release.timeStamp))));
    let tree = null;
    const drawing = new MutationObserver(() => { tree ??= painted(); });
    drawing.observe(canvas, { childList: true });
    window.waited = async () => {
        const app = document.querySelector('[data-testid="stApp"]');
        do await painted(); while (app.dataset.testScriptState !== "notRunning");
        const page = await painted();
        drawing.disconnect();
        return [await tree, page];
    };
}, { once: true, capture: true })"""
_finished: dict[Page, asyncio.Event] = {}

Wait = tuple[float | None, float]  # milliseconds until the tree, if it changed, and until the whole page


def write_pair(folder: Path, name: str, length: int, seed: int) -> list[Path]:
    """Two files of 40 documents each, which no other seed gives."""
    digits = (samples.sequence(5, length + seed)[seed:] + ord("0")).reshape(2, 40, -1)
    paths = [folder / f"{name}-{half}.txt" for half in "ab"]
    for path, documents in zip(paths, digits, strict=True):
        path.write_bytes(b">".join(document.tobytes() for document in documents))
    return paths


async def open_page(page: Page, name: str) -> None:
    await page.goto(f"/{name}")
    await page.get_by_role("button", name=re.compile("^Context ")).first.wait_for()
    await expect(page.get_by_test_id("stProgress")).to_have_count(0, timeout=PATIENCE)
    await page.locator('[data-test-script-state="notRunning"]').wait_for()


async def arrive(browser: Browser, url: str, files: list[Path], name: str) -> Page:
    context = await browser.new_context(base_url=url, viewport={"width": 1280, "height": 720})
    context.set_default_timeout(PATIENCE)
    page = await context.new_page()
    _finished[page] = asyncio.Event()

    def heard(frame: bytes | str) -> None:
        # A busy browser may never draw the state "running", so the server's own word marks the end of a run.
        if isinstance(frame, bytes) and len(frame) < 500 and ForwardMsg.FromString(frame).HasField("script_finished"):
            _finished[page].set()

    page.on("websocket", lambda socket: socket.on("framereceived", heard))
    await page.goto("/corpora")
    await page.locator('input[type="file"]').first.set_input_files(files)
    await page.get_by_role("link", name="Compare them").wait_for()
    await open_page(page, name)
    return page


async def move_penalty(page: Page, thinking: tuple[float, float], first: float = 0.25) -> list[Wait]:
    slider = page.get_by_test_id("stSlider").filter(has_text="Penalty").first
    waits = []
    for share in first + 0.09 * np.arange(_MOVES):
        await asyncio.sleep(random.uniform(*thinking))
        track = await slider.locator("[data-orientation] > [data-orientation]").first.bounding_box()
        assert track is not None
        before = await slider.get_by_test_id("stSliderThumbValue").inner_text()
        await page.locator(".tree-view .canvas").first.evaluate(_TIME_NEXT_RUN)
        _finished[page].clear()
        await page.mouse.click(track["x"] + share * track["width"], track["y"] + track["height"] / 2)
        if await slider.get_by_test_id("stSliderThumbValue").inner_text() != before:
            await asyncio.wait_for(_finished[page].wait(), PATIENCE / 1000)
            waits.append(await page.evaluate("waited()"))
    assert await page.get_by_test_id("stException").count() == 0
    return waits


def report(label: str, waits: list[Wait]) -> None:
    print(label)
    for part, times in (("new tree", [tree for tree, _ in waits if tree]), ("whole page", [page for _, page in waits])):
        if times:
            median, high = np.percentile(times, [50, 95])
            print(f"  {part}: median {median:,.0f} ms, 95th percentile {high:,.0f} ms, in {len(times)} moves")


async def one_large_corpus(browser: Browser, url: str, folder: Path) -> None:
    page = await arrive(browser, url, write_pair(folder, "large", 2 * 10**7, 0), "tree")
    for name in ("tree", "compare"):
        await open_page(page, name)
        # Starting near the slider's low end, where the tree changes at each stop.
        waits = [wait for first in (0.02, 0.05, 0.08) for wait in await move_penalty(page, (0.7, 0.7), first)]
        report(f"{name.capitalize()}, 10^7 symbols in each corpus (target 200 ms)", waits)
    await page.context.close()


async def a_class(browser: Browser, url: str, folder: Path, visitors: int, pid: int) -> None:
    pages = [
        await arrive(browser, url, write_pair(folder, f"student{k:02}", 200_000, k), ("tree", "compare")[k % 2])
        for k in range(visitors)
    ]

    async def everyone(label: str, first: float) -> None:
        before = psutil.Process(pid).cpu_times().user
        waits = await asyncio.gather(*(move_penalty(page, _THINKING, first) for page in pages))
        report(label, [wait for own in waits for wait in own])
        spent = psutil.Process(pid).cpu_times().user - before
        print(f"  the server's processor time: {spent / sum(map(len, waits)) * 1e3:,.0f} ms a move")

    await everyone(f"{visitors} visitors with corpora of their own, each moving every 2 to 6 s", 0.25)
    teacher = await pages[0].context.new_page()
    await teacher.goto("/papers?v=1&study=joint-section-5.3&size=full")
    await teacher.get_by_test_id("stProgress").wait_for()
    await everyone("The same, while a paper's study runs in full", 0.295)
    for k, page in enumerate(pages):
        assert set(re.findall(r"student(\d\d)", await page.inner_text("body"))) == {f"{k:02}"}
    held = psutil.Process(pid).memory_info().rss // 2**20
    print(f"No errors, and each visitor saw only their own corpora. The server holds {held:,} MB.")


async def measure(visitors: int) -> None:
    with tempfile.TemporaryDirectory() as folder, serving() as (process, url):
        async with async_playwright() as playwright:
            browser = await playwright.chromium.launch(executable_path=find_chromium(), args=QUIET)
            await one_large_corpus(browser, url, Path(folder))
            if visitors:
                await a_class(browser, url, Path(folder), visitors, process.pid)
            await browser.close()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    print(hardware())
    asyncio.run(measure(parser.parse_args().visitors))
