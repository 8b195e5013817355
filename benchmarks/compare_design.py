"""The size of a difference, and order against frequencies: python -m benchmarks.compare_design effect order"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from benchmarks.compare_calibration import LAWS, Maker
from vlmc_core.arrays import laws_of
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.effect import measure_effect, measure_order
from vlmc_core.comparison.permutation import LEVEL, PermutationTest, permutation_test
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.design.design import Design
from vlmc_core.encoding.encode import encode_alike
from vlmc_core.encoding.shuffled_words import with_words_shuffled
from vlmc_core.reading.speeches import speeches
from vlmc_core.replication import replicate
from vlmc_core.study.sources import varied_corpus
from vlmc_core.trees.model import TreeModel

Rng = np.random.Generator
Row = tuple[str, Callable[[Rng], Sequence[float]]]
PERMUTATIONS = 99  # the level is exact with any number; more would add a little power
SOURCE = TreeModel.from_laws("abc", LAWS)
RHYTHM = {"as": "rhythm", "language": "en"}


def around(source: TreeModel, spread: float, rng: Rng) -> TreeModel:
    return replace(source, probabilities=np.array(laws_of(rng.gamma(source.probabilities * (0.25 / spread**2 - 1)))))


def written(source: TreeModel, documents: int, rng: Rng, **fields: str) -> Corpus:
    corpus = varied_corpus(source, 600 * rng.lognormal(0, 0.4, documents), rng, spread=0.03)
    return replace(corpus, documents=(Document("text", fields),) * documents)


def authors(count: int, spread: float, rng: Rng, first: TreeModel = SOURCE) -> list[Corpus]:
    """Each writes 1 to 8 documents."""
    return [
        Corpus.merge(
            [
                written(around(source, spread, rng), int(rng.integers(1, 9)), rng, author=f"{name}{i}")
                for i in range(count)
            ],
            name=name,
        )
        for name, source in (("a", first), ("b", SOURCE))
    ]


def tested(corpora: list[Corpus], depth: int, design: Design, rng: Rng) -> PermutationTest:
    return permutation_test(count_transitions(corpora, depth, design=design), PERMUTATIONS, seed=rng)


def effect_rows() -> Iterator[Row]:
    def covers(count: int, shift: float, moved: Sequence[str], rng: Rng) -> list[float]:
        laws = {past: np.add(law, (shift, -shift, 0) if past in moved else 0) for past, law in LAWS.items()}
        test = tested(authors(count, 0.03, rng, TreeModel.from_laws("abc", laws)), 2, Design("author"), rng)
        main, transitions = test.transitions.main, test.transitions
        contexts, firsts = np.unique(transitions.context[main], return_index=True)
        touched = ["".join(transitions.contexts[index]).endswith(tuple(moved)) for index in contexts]
        truth = shift * np.average(touched, weights=transitions.totals[:, main[firsts]].sum(axis=0))
        effect = measure_effect(transitions, significant=test.overall_p_value <= LEVEL, seed=rng)
        assert effect is not None
        low, high = effect.interval or (0, 100)
        return [truth, effect.observed / 100, effect.points / 100, low <= 100 * truth <= high]

    for count in (5, 12):
        for label, shift, moved in (("none", 0, ""), ("one context", 0.12, "b"), ("all contexts", 0.04, list(LAWS))):
            yield f"{count} and {count} authors, {label}", partial(covers, count, shift, moved)


def order_rows() -> Iterator[Row]:
    def left(make: Maker, depth: int, rng: Rng) -> list[float]:
        corpora = make(rng)
        test = tested(corpora, depth, Design(), rng)
        effect = measure_effect(test.transitions, significant=True)
        assert effect is not None
        order = measure_order(corpora, test.transitions, effect, seed=int(rng.integers(2**31)))
        part = order.beyond_words or order.beyond_frequencies
        return [test.overall_p_value <= LEVEL, part is not None and part.p_value <= LEVEL]

    def independent(rng: Rng) -> list[Corpus]:
        laws = ((0.5, 0.3, 0.2), (0.4, 0.35, 0.25))
        return [Corpus.from_sequences(rng.choice(3, (10, 1000), p=law), name=str(law)) for law in laws]

    yield "independent symbols, other frequencies", partial(left, independent, 2)
    names = ("Reagan", "Obama")
    pair = encode_alike([(n, speeches(lambda about, n=n: about["president"] == n)) for n in names], RHYTHM)  # type: ignore[misc]
    yield "Reagan and Obama, words shuffled", partial(left, lambda rng: with_words_shuffled(pair, rng) or [], 3)


TABLES = {
    "effect": (effect_rows, "difference | truth | observed | estimate | interval holds the truth"),
    "order": (order_rows, "ingredients differ, order does not | a difference | one of order"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=TABLES)
    parser.add_argument("--runs", type=int, default=400)
    arguments = parser.parse_args()
    for rows, columns in map(TABLES.__getitem__, arguments.tables):
        print(f"\n| {columns} |\n|{' --- |' * (columns.count('|') + 1)}")
        for seed, (label, task) in enumerate(rows()):
            shares = np.mean(replicate(task, arguments.runs, seed=seed), axis=0)
            print(f"| {label} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main()
