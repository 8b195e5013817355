"""Comparisons under a study's design: python -m benchmarks.compare_design TABLE... [--data FOLDER]

The folder holds novels.csv (author, novel, text), federalist.csv (author, text) and parallel-tags.csv (language,
article, tags). Rows that need them are skipped without it.
"""

import argparse
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from benchmarks.compare_calibration import LAWS, NULLS, Maker, simulated
from vlmc_core.arrays import laws_of
from vlmc_core.checks.transitions import count_transitions
from vlmc_core.comparison.effect import measure_effect, measure_order
from vlmc_core.comparison.evidence import gather_evidence
from vlmc_core.comparison.permutation import LEVEL, PermutationTest, permutation_test
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.counting.count import default_depth
from vlmc_core.design.design import Design
from vlmc_core.encoding.encode import encode, encode_alike
from vlmc_core.encoding.shuffled_words import with_words_shuffled
from vlmc_core.reading.speeches import speeches
from vlmc_core.replication import replicate
from vlmc_core.study.sources import varied_corpus
from vlmc_core.trees.model import TreeModel

Rng = np.random.Generator
Row = tuple[str, Callable[[Rng], Sequence[float]]]
PERMUTATIONS = 99  # the level is exact with any number; more would add a little power
_OPENING = 10_000  # characters of each address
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


def in_strata(sizes: Sequence[tuple[int, int]], rng: Rng) -> list[Corpus]:
    """Each stratum has laws of its own, and so many documents in each corpus."""
    sources = [around(SOURCE, 0.06, rng) for _ in sizes]
    return [
        Corpus.merge([written(sources[i], own[side], rng, genre=str(i)) for i, own in enumerate(sizes)], name=name)
        for side, name in enumerate("ab")
    ]


def parties(corpus: Corpus, field: str, rng: Rng) -> list[Corpus]:
    own = np.array([document.metadata[field] for document in corpus.documents])
    halves = np.array_split(rng.permutation(np.unique(own)), 2)
    return [
        corpus.select(np.flatnonzero(np.isin(own, half)), name=name) for half, name in zip(halves, "ab", strict=True)
    ]


def texts(path: Path) -> list[Document]:
    return [Document("text", row, row.pop("text")) for row in pd.read_csv(path).drop(columns="id").to_dict("records")]


def parallel(tags: pd.Series, rng: Rng, *, swapped: bool = False) -> list[Corpus]:
    """30 articles in Spanish and in Portuguese. Swapping the two at random leaves no difference."""
    articles, names = rng.choice(tags["Spanish"].index, 30, replace=False), ["Spanish", "Portuguese"]
    rows = [[tags[name, each].split() for name in (rng.permutation(names) if swapped else names)] for each in articles]
    about = [{"article": each} for each in articles]
    return [Corpus.from_sequences([row[i] for row in rows], name=names[i], metadata=about) for i in (0, 1)]


def tested(corpora: list[Corpus], depth: int, design: Design, rng: Rng) -> PermutationTest:
    return permutation_test(count_transitions(corpora, depth, design=design), PERMUTATIONS, seed=rng)


def false_findings(make: Maker, depth: int, design: Design, rng: Rng) -> list[float]:
    corpora, seed = make(rng), int(rng.integers(2**31))
    unsaid = gather_evidence(corpora, depth, Design(), permutations=PERMUTATIONS, seed=seed)
    named = unsaid.decisive
    if design != replace(named.transitions.units.design, lenient=False):
        named = tested(corpora, depth, design, rng)
    found = [unsaid.test.p_value, named.p_value, named.overall_p_value, unsaid.decisive.overall_p_value]
    return [*(p <= LEVEL for p in found), bool(unsaid.suggested_unit or unsaid.suggested_strata)]


def null_rows(data: Path | None) -> Iterator[Row]:
    by_author, by_genre = Design("author"), Design(strata="genre")
    varied = partial(simulated, NULLS["not exchangeable: 15 varied and 45 similar documents"], 0.0)
    cases: dict[str, tuple[Maker, int, Design]] = {
        "8 and 8 authors": (partial(authors, 8, 0.05), 2, by_author),
        "8 and 8 authors who hardly differ": (partial(authors, 8, 0.015), 2, by_author),
        "15 pairs": (partial(in_strata, [(1, 1)] * 15), 2, by_genre),
        "genres of 16 and 4, and 4 and 16": (partial(in_strata, [(16, 4), (4, 16)]), 2, by_genre),
        "15 varied and 45 similar documents": (varied, 4, Design()),
    }
    for label, case in cases.items():
        yield label, partial(false_findings, *case)


def real_rows(data: Path | None) -> Iterator[Row]:
    openings = [replace(each, text=each.text[:_OPENING]) for each in speeches()]
    addresses = replace(encode(openings, RHYTHM, name="addresses"), spans=None)
    make = partial(parties, addresses, "president_full")
    yield "random parties of presidents", partial(false_findings, make, 3, Design("president_full"))
    if data is not None:
        novels = replace(encode(texts(data / "novels.csv"), {"as": "word-lengths"}, name="novels"), spans=None)
        make = partial(parties, novels, "author")
        yield "random groups of novelists", partial(false_findings, make, 2, Design("author"))
        swapped = partial(parallel, _tags(data), swapped=True)
        yield "30 parallel articles", partial(false_findings, swapped, 1, Design(strata="article"))


def power_rows(data: Path | None) -> Iterator[Row]:
    def found(make: Maker, depth: int | None, design: Design, rng: Rng) -> list[float]:
        corpora = make(rng)
        test = tested(corpora, depth or default_depth(corpora), design, rng)
        return [p <= LEVEL for p in (test.p_value, test.overall_p_value)]

    def six_each(both: list[Corpus], rng: Rng) -> list[Corpus]:
        return [corpus.select(rng.choice(len(corpus.documents), 6, replace=False)) for corpus in both]

    if data is None:
        return
    papers = texts(data / "federalist.csv")
    groups = [(name, [each for each in papers if each.metadata["author"] == name]) for name in ("Hamilton", "Madison")]
    for settings in ({"as": "word-lengths"}, RHYTHM, {"as": "words", "top": 100}, {"as": "letters"}):
        both = [replace(each, spans=None) for each in encode_alike(groups, settings)]
        make = partial(six_each, both)
        yield f"Hamilton and Madison, {settings['as']}", partial(found, make, None, Design())
    for label, design in (("unpaired", Design()), ("paired", Design(strata="article"))):
        yield f"Spanish and Portuguese, {label}", partial(found, partial(parallel, _tags(data)), 1, design)


def effect_rows(data: Path | None) -> Iterator[Row]:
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


def order_rows(data: Path | None) -> Iterator[Row]:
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


def _tags(data: Path) -> pd.Series:
    return pd.read_csv(data / "parallel-tags.csv").set_index(["language", "article"]).tags


_NULL_COLUMNS = "no true difference | by document | named: p_value | named: overall | not named: overall | noticed"
TABLES = {
    "nulls": (null_rows, _NULL_COLUMNS),
    "real": (real_rows, _NULL_COLUMNS),
    "power": (power_rows, "found | largest | sum | overall"),
    "effect": (effect_rows, "difference | truth | observed | estimate | interval holds the truth"),
    "order": (order_rows, "ingredients differ, order does not | a difference | one of order"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="+", choices=TABLES)
    parser.add_argument("--data", type=Path)
    parser.add_argument("--runs", type=int, default=400)
    arguments = parser.parse_args()
    for rows, columns in map(TABLES.__getitem__, arguments.tables):
        print(f"\n| {columns} |\n|{' --- |' * (columns.count('|') + 1)}")
        for seed, (label, task) in enumerate(rows(arguments.data)):
            shares = np.mean(replicate(task, arguments.runs, seed=seed), axis=0)
            print(f"| {label} | {' | '.join(f'{share:.1%}' for share in shares)} |", flush=True)


if __name__ == "__main__":
    main()
