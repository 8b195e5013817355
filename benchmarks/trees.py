"""On-line fitting, simulation, and what the Tree page computes when its penalty moves."""

import math
from functools import partial
from statistics import median

import numpy as np

from benchmarks.samples import sequence
from benchmarks.timing import best_seconds, hardware, seconds
from vlmc_core import Corpus
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.drawing.placing import FrameSet, Viewport, plan_within
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.speeches import speeches
from vlmc_core.single.champions import ChampionPath, champion_path
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.online import OnlineTree
from vlmc_core.single.options import TreeOptions
from vlmc_core.trees.automaton import simulate_codes
from vlmc_core.trees.diagram import frequent_laws

LENGTH = 10_000_000


def read_on_line(corpus: Corpus, method: str) -> None:
    OnlineTree(corpus.alphabet, method, depth=8).feed(corpus)


def repaint(path: ChampionPath, penalty: float) -> None:
    model = path.model_at(penalty)
    diagram = model.diagram()
    FrameSet().add(diagram, plan_within(diagram, Viewport(760, 350)))
    frequent_laws(model, 15_000 // len(model.alphabet))
    assert model.nodes.counts is not None


def time_slider(corpus: Corpus) -> None:
    bic = (len(corpus.alphabet) - 1) / 2
    lowest = min(bic / 20, 0.5)
    counts = count_contexts([corpus], default_depth([corpus]), min_gain=lowest * math.log(len(corpus)))
    path = champion_path(counts, TreeOptions(penalty=lowest))
    repaint(path, bic)
    usual = int(path.sizes[path.index_at(bic)])
    times = [
        seconds(partial(repaint, path, path.round_penalty(index))) for index in path.spread(20, max(4 * usual, 500))
    ]
    at_bic = best_seconds(partial(repaint, path, bic), 3)
    print(
        f"penalty move, {corpus.name}, {len(corpus):,} symbols: {1e3 * at_bic:.0f} ms at BIC's {usual:,} contexts; "
        f"over the slider, median {1e3 * median(times):.0f} ms, most {1e3 * max(times):.0f} ms"
    )


def main() -> None:
    print(hardware())
    corpora = {size: Corpus.from_sequences([sequence(size, LENGTH)], name=f"{size} symbols") for size in (2, 5, 27)}
    for size in (2, 5):
        for method in ("bic", "kt"):
            rate = LENGTH / best_seconds(partial(read_on_line, corpora[size], method), 1) / 1e6
            print(f"on-line {method}, depth 8, {size} symbols: {rate:.1f} million a second")
    for size, corpus in corpora.items():
        model = fit_tree(corpus)
        as_codes = LENGTH / best_seconds(partial(simulate_codes, model, LENGTH, np.random.default_rng(1)), 3) / 1e6
        as_names = LENGTH / best_seconds(partial(model.simulate, LENGTH, 1), 3) / 1e6
        print(f"simulation, {size} symbols: {as_names:.0f} million a second, {as_codes:.0f} as codes")
    time_slider(corpora[5])
    time_slider(encode(speeches(), {"as": "letters"}, name="the speeches' letters"))


if __name__ == "__main__":
    main()
