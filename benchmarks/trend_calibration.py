"""How often `trend` is wrong, on simulated authors whose documents vary.

python -m benchmarks.trend_calibration [RUNS] [WORD IN A ROW'S NAME]
"""

import sys
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.timeline.result import trend
from vlmc_core.timeline.simulated import simulated_history, years_of

EACH = 3  # documents by an author


class Row(NamedTuple):
    course: Callable[[Floats, np.random.Generator], Floats] | None = None  # over places from 0 to 1
    step: float = 0.0
    authors: int = 40
    unit: str | None = "author"
    followed: bool = False  # five authors write all through the period
    irregular: bool = False  # ties, and a long gap


def _walk(size: float) -> Callable[[Floats, np.random.Generator], Floats]:
    def course(places: Floats, rng: np.random.Generator) -> Floats:
        walk = np.cumsum(rng.normal(0, size / np.sqrt(len(places)), len(places)))
        return walk - walk.mean()

    return course


def _line(places: Floats, rng: np.random.Generator) -> Floats:
    return 0.16 * (places - 0.5)


ROWS = {
    "no change": Row(),
    "no change, 12 authors": Row(authors=12),
    "no change, ties and a gap": Row(irregular=True),
    "no change, 5 authors followed": Row(followed=True),
    "no change, unit found": Row(unit="auto"),
    "no change, unit ignored": Row(unit="document"),
    "drift: a line": Row(_line),
    "drift: a line, ties and a gap": Row(_line, irregular=True),
    "drift: a line, 12 authors": Row(_line, authors=12),
    "drift: a rise and fall": Row(lambda places, _: 0.14 * np.sin(np.pi * places) - 0.07),
    "drift: an S-curve": Row(lambda places, _: 0.08 * np.tanh(6 * (places - 0.5))),
    "drift: a steep S-curve": Row(lambda places, _: 0.08 * np.tanh(12 * (places - 0.5))),
    "drift: ever faster": Row(lambda places, _: 0.2 * places**4 - 0.05),
    "random walk, 10 points in all": Row(_walk(0.1)),
    "random walk, 20 points in all": Row(_walk(0.2)),
    "random walk, from author to author": Row(lambda places, rng: _walk(0.25)(places[::EACH], rng).repeat(EACH)),
    "step of 6 points": Row(step=0.06),
    "step of 10 points": Row(step=0.1),
    "step of 15 points": Row(step=0.15),
    "step of 15 points on a line": Row(_line, step=0.15),
    "step of 10 points, 5 authors followed": Row(step=0.1, followed=True),
}


def one_run(row: Row, rng: np.random.Generator) -> tuple[bool, bool, bool, float]:
    """Whether it finds change, dates a step, and covers the planted one; and how much of the curve the band holds."""
    years = years_of(row.authors, EACH)
    author = np.arange(len(years)) % 5 if row.followed else np.arange(len(years)) // EACH
    if row.irregular:
        years = years // 6 * 6 + 60 * (author >= row.authors * 0.7)
    places = (years - years[0]) / np.ptp(years)
    at = years[int(rng.integers(len(years) // 5, 4 * len(years) // 5))]
    shift = (row.course(places, rng) if row.course else 0 * places) + row.step * ((years >= at) - 0.5)
    corpus = simulated_history(years, author, {"a": shift}, rng)
    found = trend(corpus, "year", unit=row.unit, depth=2, permutations=199, seed=rng)
    pattern = next(each for each in found.trends if (each.context, each.next) == (("a",), "a"))
    low, high = (np.interp(years, pattern.times, edge) for edge in (pattern.curve.low, pattern.curve.high))
    covered = any(step.interval[0] < at <= step.interval[1] for step in found.steps)
    return (
        found.shape != "none",
        bool(found.steps),
        covered,
        float(((low <= 0.3 + shift) & (0.3 + shift <= high)).mean()),
    )


def main(runs: int = 400, word: str = "") -> None:
    print(f"| {runs} runs each | change found | step dated | interval covers, of those | band covers |")
    print("| --- | --- | --- | --- | --- |")
    for index, (name, row) in enumerate(ROWS.items()):
        if word in name:
            outcomes = [one_run(row, np.random.default_rng([index, run])) for run in range(runs)]
            changed, dated, covered, band = np.mean(outcomes, axis=0)
            coverage = f"{covered / dated:.1%}" if row.step and dated else ""
            print(f"| {name} | {changed:.1%} | {dated:.1%} | {coverage} | {band:.0%} |", flush=True)


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 400, *sys.argv[2:3])
