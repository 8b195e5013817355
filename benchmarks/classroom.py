"""A class on one server: each visitor has a corpus of their own, and lets go of the penalty's slider every few seconds.

    uv run --group bench python -m benchmarks.classroom [--visitors 30]

Half are on Tree and half on Compare. They speak over the WebSocket alone, so the waits are the server's. A wait lasts
until all that changes has come. Each move is to a stop that is new to its visitor. The teacher's study is in Chromium.
"""

import argparse
import asyncio
import random
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import psutil

from benchmarks.timing import hardware
from benchmarks.visitors import SocketVisitor, processor_seconds, returning, write_pair
from tests.browser.driving import chromium, new_visitor, serving

_MOVES, _THINKING = 6, (2.0, 6.0)  # seconds between one student's moves
_PAGES = ("tree", "compare")


async def _moves(visitor: SocketVisitor, first: float) -> list[float]:
    waits = []
    for share in first + 0.12 * np.arange(_MOVES):
        await asyncio.sleep(random.uniform(*_THINKING))
        waits.append(await visitor.move(share))
    return waits


async def _lesson(visitors: list[SocketVisitor], pid: int, first: float) -> str:
    before = processor_seconds(pid)
    waits = np.concatenate(await asyncio.gather(*(_moves(visitor, first) for visitor in visitors))) * 1e3
    spent = (processor_seconds(pid) - before) * 1e3
    median, high = np.percentile(waits, [50, 95])
    return (
        f"median {median:,.0f} ms, 95th percentile {high:,.0f} ms, in {len(waits)} moves; "
        f"the server's processor time is {spent / len(waits):,.0f} ms a move"
    )


async def _cost(visitors: list[SocketVisitor], pid: int) -> float:
    """Milliseconds of the server's processor time for a move, when one visitor moves at a time."""
    before, shares = processor_seconds(pid), 0.33 + 0.12 * np.arange(_MOVES)
    for visitor in visitors:
        for share in shares:
            await visitor.move(share)
    return (processor_seconds(pid) - before) * 1e3 / len(visitors) / len(shares)


@contextmanager
def _study(url: str) -> Iterator[None]:
    with chromium() as browser:
        teacher = new_visitor(browser, url)
        teacher.goto("/papers?v=2&study=joint-section-5.3&size=full")
        teacher.get_by_test_id("stProgress").wait_for()
        yield
        if not teacher.get_by_test_id("stProgress").count():
            print("The study ended before the moves did.")


async def _measure(visitors: list[SocketVisitor], url: str, pid: int) -> None:
    started = time.perf_counter()
    for visitor in visitors:
        await visitor.connect(url)
    print(f"They opened their pages, one after another, in {time.perf_counter() - started:.0f} s.", flush=True)
    print(f"{len(visitors)} visitors: {await _lesson(visitors, pid, 0.25)}", flush=True)
    for page in dict.fromkeys(visitor.page for visitor in visitors):
        cost = await _cost([visitor for visitor in visitors if visitor.page == page], pid)
        print(f"One at a time on {page.capitalize()}: {cost:.0f} ms of processor time a move", flush=True)
    study, loop = _study(url), asyncio.get_running_loop()
    with ThreadPoolExecutor(1) as teacher:  # Playwright needs a thread without an event loop
        await loop.run_in_executor(teacher, study.__enter__)
        try:
            print(f"While a paper's study runs in full: {await _lesson(visitors, pid, 0.29)}")
        finally:
            await loop.run_in_executor(teacher, study.__exit__, None, None, None)
    for visitor in visitors:
        await visitor.socket.close()


def measure(size: int) -> None:
    names = [f"student{number:02}" for number in range(size)]
    with tempfile.TemporaryDirectory() as place:
        folder, visitors = Path(place), []
        for number, name in enumerate(names):
            cookie = returning(folder, write_pair(folder, name, 200_000, number))
            visitors.append(SocketVisitor(cookie, _PAGES[number % 2]))
        with serving(data=folder) as (process, url):
            asyncio.run(_measure(visitors, url, process.pid))
            held = psutil.Process(process.pid).memory_info().rss // 2**20
    assert [visitor.names for visitor in visitors] == [{name} for name in names]
    print(f"No errors, and each visitor saw only their own corpus. The server holds {held:,} MB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    print(hardware())
    measure(parser.parse_args().visitors)
