"""The games in a class: what Groups finds in the files, and what thirty players cost the server.

`node benchmarks/games.js` measures how often a habit is named.
"""

import asyncio
import secrets

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import hardware
from benchmarks.visitors import SocketVisitor, processor_seconds
from tests.browser.driving import chromium, new_visitor, serving, visit
from vlmc_app.state.visitors import COOKIE

STUDENTS, PRESSES, CLASSES = 30, 200, 100
_PRESS = """() => {
  const [key, start] = [Math.random() < 0.5 ? "ArrowLeft" : "ArrowRight", performance.now()];
  document.body.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  return performance.now() - start;
}"""


def student(rng: np.random.Generator, low: float, high: float) -> vlmc.Corpus:
    """One who ends a run of two or more with a chance between `low` and `high`, and otherwise tosses a coin."""
    ends = rng.uniform(low, high)
    laws = {"LL": [1 - ends, ends], "RR": [ends, 1 - ends], "LR": [0.5, 0.5], "RL": [0.5, 0.5]}
    return vlmc.Corpus.from_sequences([vlmc.TreeModel.from_laws("LR", laws).simulate(PRESSES, rng)])


def classes() -> None:
    rng = np.random.default_rng(1)
    for low, high in [(0.5, 0.5), (0.55, 0.75), (0.6, 0.85)]:
        fits = (vlmc.fit_group([student(rng, low, high) for _ in range(STUDENTS)]) for _ in range(CLASSES))
        depths = np.bincount([max(map(len, fit.contexts)) for fit in fits])
        print(f"Ending runs with a chance of {low} to {high}: classes by their tree's depth, from 0: {depths.tolist()}")


async def _arrive(url: str) -> None:
    visitors = [SocketVisitor(f"{COOKIE}={secrets.token_urlsafe(32)}", "learn") for _ in range(STUDENTS)]
    await asyncio.gather(*(visitor.connect(url) for visitor in visitors))
    await asyncio.gather(*(visitor.socket.close() for visitor in visitors))


def server() -> None:
    with serving() as (process, url):
        with chromium() as browser:
            visit(page := new_visitor(browser, url), "/learn")
            page.wait_for_timeout(30_000)  # the server first prepares its examples
            before = processor_seconds(process.pid)
            times = [page.evaluate(_PRESS) for _ in range(PRESSES)]
            playing = processor_seconds(process.pid) - before
        print(f"A press takes {np.median(times):.1f} ms in the browser. A game costs the server {playing:.2f} s.")
        before = processor_seconds(process.pid)
        asyncio.run(_arrive(url))
        print(f"Opening the page for {STUDENTS} players costs it {processor_seconds(process.pid) - before:.2f} s.")


if __name__ == "__main__":
    print(hardware())
    classes()
    server()
