"""Perfect simulation: Figure 8, long samples, and the frames a second of the animation in Chromium."""

from functools import partial
from typing import Any

import numpy as np

from benchmarks.timing import best_seconds, hardware
from vlmc_core.perfect.paper.studies import EPSILONS
from vlmc_core.perfect.presets import figure_8_model, finite_preset, unbounded_preset
from vlmc_core.perfect.sample import perfect_sample, perfect_samples

SITES, PLAY_SECONDS, LONG = 200, 5, 10_000_000
CHAINS = {"section-3.2": "Gallo’s tree: ℓ(k) = k", "walk": "Finite: a walk on five steps"}

_FRAME_TIMES = """seconds => new Promise(done => {
  const times = [];
  const tick = now => (times.push(now), now - times[0] < 1000 * seconds ? requestAnimationFrame(tick) : done(times));
  requestAnimationFrame(tick);
})"""


def figure_8() -> None:
    for epsilon in EPSILONS:
        perfect_samples(figure_8_model(epsilon), 1, 10_000, seed=1)


def playback(page: Any, speed: int) -> tuple[float, int]:
    """The browser's frames a second while the story plays, and how many steps it made meanwhile."""
    scrubber = page.get_by_role("slider", name="Frame")
    scrubber.fill("25")
    page.get_by_role("combobox", name="Speed").select_option(str(speed))
    page.get_by_role("button", name="Play").click()
    times = page.evaluate(_FRAME_TIMES, PLAY_SECONDS)
    steps = int(scrubber.input_value()) - 25
    page.get_by_role("button", name="Last frame").click()
    return 1000 / float(np.diff(times).mean()), steps


def main() -> None:
    from tests.browser import driving

    print(hardware(), end="\n\n")
    print("| perfect simulation | measured |", "| --- " * 2 + "|", sep="\n")
    print(f"| Figure 8: 10,000 runs for each of 9 values of ε | {best_seconds(figure_8):.2f} s |")
    for name, model in (
        ("an unbounded tree", unbounded_preset("section-3.2")),
        ("a finite tree", finite_preset("walk")),
    ):
        print(f"| {LONG:,} symbols of {name} | {best_seconds(partial(perfect_sample, model, LONG, 1), 3):.2f} s |")
    with driving.serving() as (_, url), driving.chromium() as browser:
        page = driving.new_visitor(browser, url)
        driving.visit(page, "/perfect")
        driving.set_number(page, "Window", SITES)
        for name, title in CHAINS.items():
            driving.choose(page, "Chain", title)
            for speed in (1, 4, 8, 32):
                rate, steps = playback(page, speed)
                label = f"playback of {name}, {SITES} sites, at {speed}× ({steps} steps in {PLAY_SECONDS} s)"
                print(f"| {label} | {rate:.0f} frames a second |", flush=True)


if __name__ == "__main__":
    main()
