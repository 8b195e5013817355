"""The false findings and the power of `compare`: python -m benchmarks.compare_calibration [CORPUS...]

Each corpus that is given is split into random halves too, as are the State of the Union speeches since 1934.
"""

import argparse
import math
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.run import Comparison, compare
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.design.folds import random_halves
from vlmc_core.encoding.encode import encode
from vlmc_core.joint.fit import fit_separately
from vlmc_core.reading.read import read
from vlmc_core.reading.speeches import speeches
from vlmc_core.replication import replicate
from vlmc_core.study.sources import varied_corpus
from vlmc_core.trees.model import TreeModel

DEPTH = 4
PERMUTATIONS = 199  # with any multiple of 20, less 1, the level is exactly 5%
LAWS = {
    "b": (0.5, 0.2, 0.3),
    "c": (0.3, 0.5, 0.2),
    "aa": (0.2, 0.3, 0.5),
    "ba": (0.4, 0.4, 0.2),
    "ca": (0.6, 0.1, 0.3),
}
PLANTED = ("b", "a")

Design = Sequence[tuple[int, int, float]]  # for each corpus: documents, their median length, their spread
Maker = Callable[[np.random.Generator], list[Corpus]]

NULLS: dict[str, Design] = {
    "20 and 20 documents": [(20, 2000, 0.05)] * 2,
    "5 and 5 documents": [(5, 2000, 0.05)] * 2,
    "8 and 60 documents": [(8, 2000, 0.05), (60, 2000, 0.05)],
    "5 corpora of 10 documents": [(10, 2000, 0.05)] * 5,
    "600 and 1,200 short documents, in bundles": [(600, 30, 0.05), (1200, 30, 0.05)],
    "not exchangeable: 15 long and 45 short documents": [(15, 5000, 0.05), (45, 1000, 0.05)],
    "not exchangeable: 15 varied and 45 similar documents": [(15, 2000, 0.08), (45, 2000, 0.03)],
}


def simulated(design: Design, shift: float, rng: np.random.Generator) -> list[Corpus]:
    """In the first corpus, `shift` of probability moves from b to a after the planted context."""
    corpora = []
    for index, (documents, length, spread) in enumerate(design):
        moved = np.add(LAWS["".join(PLANTED)], (shift, -shift, 0) if index == 0 else 0)
        source = TreeModel.from_laws("abc", {**LAWS, "".join(PLANTED): moved})
        lengths = length * rng.lognormal(0, 0.4, documents)
        corpora.append(varied_corpus(source, lengths, rng, spread=spread, name=f"corpus {index + 1}"))
    return corpora


def recent_speeches() -> Corpus:
    recent = speeches(lambda metadata: int(metadata["year"]) >= 1934)
    return encode(recent, {"as": "word-lengths"}, name="State of the Union")


def false_findings(make: Maker, rng: np.random.Generator) -> list[bool]:
    result = compare(make(rng), DEPTH, permutations=PERMUTATIONS, seed=rng, start="drop")
    trees = {tree.contexts for tree in fit_separately(result.corpora, DEPTH)}
    return [len(trees) > 1, bool(result.model.specific), _found(result)]


def true_findings(shift: float, rng: np.random.Generator) -> list[bool]:
    result = compare(simulated(NULLS["20 and 20 documents"], shift, rng), DEPTH, permutations=PERMUTATIONS, seed=rng)
    rows = result.differences.rows
    planted = (row for row in rows if (row.context, row.symbol) == (PLANTED, "a"))
    low, high = next((row.unadjusted_interval for row in planted), None) or (1, 1)
    return [_found(result), _found(result) and rows[0].context == PLANTED, low <= shift <= high]


def _found(result: Comparison) -> bool:
    return result.p_value is not None and result.p_value <= LEVEL


def _print_row(label: str, task: Callable[[np.random.Generator], list[bool]], runs: int, seed: int) -> None:
    shares = np.mean(replicate(task, runs, seed=seed), axis=0)
    print(f"| {label} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", metavar="CORPUS")
    parser.add_argument("--runs", type=int, default=1000)
    arguments = parser.parse_args()
    runs = arguments.runs
    margin = 1.96 * math.sqrt(LEVEL * (1 - LEVEL) / runs)
    print(f"{runs:,} runs a row. A calibrated test's false findings are at most {LEVEL:.0%} + {margin:.1%}.")
    print("The rows that are not exchangeable break the test's assumption, to show what then happens.\n")
    print("| no true difference | separate trees differ | joint BIC tree has a specific context | test at 5% |")
    print("| --- | --- | --- | --- |")
    makers: dict[str, Maker] = {label: partial(simulated, design, 0.0) for label, design in NULLS.items()}
    for corpus in [*map(read, arguments.paths), recent_speeches()]:
        makers[f"halves of {corpus.name} ({len(corpus.documents)} documents)"] = partial(random_halves, corpus)
    for seed, (label, make) in enumerate(makers.items()):
        _print_row(label, partial(false_findings, make), runs, seed)
    print("\n| planted difference | found | found, and named first | listed, with an interval that holds it |")
    print("| --- | --- | --- | --- |")
    for seed, shift in enumerate((0.04, 0.06, 0.08, 0.12), 100):
        _print_row(f"{100 * shift:.0f} points", partial(true_findings, shift), runs, seed)


if __name__ == "__main__":
    main()
