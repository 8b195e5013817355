"""The speed of a comparison: python -m benchmarks.compare [FOLHA PUBLICO]

Without paths, a simulated pair of the same size stands in for the two corpora.
"""

import sys
from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.samples import sequence
from benchmarks.timing import best_seconds, hardware
from vlmc_core.comparison.run import Comparison, compare
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.tree import CountTree
from vlmc_core.drawing.placing import FrameSet, Viewport, plan_within
from vlmc_core.joint.fit import count_joint, select_joint
from vlmc_core.reading.read import read


def simulated(length: int, corpora: int, documents: int) -> list[Corpus]:
    parts = np.array_split(sequence(5, length), corpora)
    return [Corpus.from_sequences(np.array_split(part, documents), name=str(index)) for index, part in enumerate(parts)]


def repaint(result: Comparison, counts: CountTree) -> None:
    """What the page computes between a move of the penalty slider and the new tree."""
    moved = replace(result, model=select_joint(counts, penalty=1.5))
    moved.summary()
    diagram = moved.diagram()
    FrameSet().add(diagram, plan_within(diagram, Viewport(760, 350)))


def main() -> None:
    pair = [read(path) for path in sys.argv[1:]] or simulated(203_076, 2, 40)
    large, ten = simulated(10**7, 2, 100), simulated(10**6, 10, 20)
    small, big = compare(pair, 4), compare(large)
    counts = count_joint(large, big.model.depth, lowest_penalty=0.1)
    works: dict[str, Callable[[], object]] = {
        f"fit and 999 permutations, {' and '.join(small.model.corpora)}": partial(compare, pair, 4),
        "its stability, 200 resamples": small.stability,
        "its report": small.report,
        "fit and 999 permutations, 10 corpora, 10^6 symbols": partial(compare, ten),
        "fit and 999 permutations, 2 corpora, 10^7 symbols": partial(compare, large),
        "from a new penalty to the tree's SVG, 10^7 symbols": partial(repaint, big, counts),
    }
    print(hardware(), "", "| work | seconds |", "| --- | --- |", sep="\n")
    for name, work in works.items():
        print(f"| {name} | {best_seconds(work, 3):.3f} |", flush=True)


if __name__ == "__main__":
    main()
