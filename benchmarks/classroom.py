"""A class on one server: each visitor has corpora of their own, and lets go of the penalty's slider every few seconds.

    uv run --group bench python -m benchmarks.classroom [--visitors 30]

Each visitor loads their files and opens their page in Chromium. Their moves then go over the WebSocket alone, so the
waits are the server's. A wait lasts until the whole page has come. Each move is to a stop that is new to its visitor.
"""

import argparse
import asyncio
import random
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import psutil

from benchmarks.timing import hardware
from benchmarks.visitors import SocketVisitor, arrive, cookie_of, open_page, processor_seconds, write_pair
from tests.browser.driving import chromium, new_visitor, serving

_MOVES, _THINKING = 8, (2.0, 6.0)  # seconds between one student's moves


async def _moves(visitor: SocketVisitor, first: float) -> list[float]:
    waits = []
    for share in first + 0.09 * np.arange(_MOVES):
        await asyncio.sleep(random.uniform(*_THINKING))
        waits.append(await visitor.move(share))
    return waits


async def _lesson(visitors: list[SocketVisitor], url: str, pid: int, first: float) -> str:
    for visitor in visitors:
        await visitor.connect(url)
    before = processor_seconds(pid)
    waits = np.concatenate(await asyncio.gather(*(_moves(visitor, first) for visitor in visitors))) * 1e3
    spent = (processor_seconds(pid) - before) * 1e3
    for visitor in visitors:
        await visitor.socket.close()
    median, high = np.percentile(waits, [50, 95])
    return (
        f"median {median:,.0f} ms, 95th percentile {high:,.0f} ms, in {len(waits)} moves; "
        f"the server's processor time is {spent / len(waits):,.0f} ms a move"
    )


def measure(size: int) -> None:
    with tempfile.TemporaryDirectory() as folder, serving() as (process, url), chromium() as browser:
        visitors = []
        for number in range(size):
            name = ("tree", "compare")[number % 2]
            page = arrive(browser, url, write_pair(Path(folder), f"student{number:02}", 200_000, number))
            open_page(page, name)
            visitors.append(SocketVisitor(cookie_of(page), name))
            page.context.close()

        def lesson(first: float) -> str:
            with ThreadPoolExecutor(1) as thread:  # Playwright has this thread's event loop
                return thread.submit(asyncio.run, _lesson(visitors, url, process.pid, first)).result()

        print(f"{size} visitors: {lesson(0.25)}", flush=True)
        teacher = new_visitor(browser, url)
        teacher.goto("/papers?v=1&study=joint-section-5.3&size=full")
        teacher.get_by_test_id("stProgress").wait_for()
        print(f"While a paper's study runs in full, whose time is counted too: {lesson(0.295)}")
        if not teacher.get_by_test_id("stProgress").count():
            print("The study ended before the moves did.")
        assert [visitor.names for visitor in visitors] == [{f"student{number:02}"} for number in range(size)]
        held = psutil.Process(process.pid).memory_info().rss // 2**20
        print(f"No errors, and each visitor saw only their own corpora. The server holds {held:,} MB.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--visitors", type=int, default=30)
    print(hardware())
    measure(parser.parse_args().visitors)
