"""The designs for `overview`, and for the keyness table and the gain from context of `compare`.

An overview has a finding if any cell of a field named `x…` passes, at any of three levels.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

import vlmc_core as vlmc
from benchmarks.designs import many_texts
from benchmarks.designs.many_texts import Maker
from benchmarks.designs.texts import Outcome, Pool, Rng, Row, Texts, edited
from vlmc_core.arrays import Integers, offsets_of
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.speeches import speeches

LEVELS = ("100 words", "word lengths", "rhythm")
PERMUTATIONS = 199  # six fields can then reach 3%
Fields = dict[str, object]


class Passage(NamedTuple):
    document: int
    start: float  # as shares of the document
    size: float
    fields: Fields


Shelf = Callable[[], Mapping[str, Corpus]]
Design = Callable[[Corpus, Rng], list[Passage]]


@cache
def addresses() -> dict[str, Corpus]:
    """The first 5,000 characters of those since 1901."""
    documents = [replace(each, text=each.text[:5_000]) for each in speeches(lambda about: about["year"] >= "1901")]
    words = encode(documents, {"as": "words", "top": 100}, name="addresses")
    return dict(zip(LEVELS, (words, words.encode("word-lengths"), words.encode("rhythm")), strict=True))


def table(path: Path) -> dict[str, Corpus]:
    return {level: Pool(path, level).corpus for level in LEVELS}


def _cut(corpus: Corpus, passages: Sequence[Passage], change: Callable[[Passage, Integers], Integers]) -> Corpus:
    parts, documents = [], []
    for number, each in enumerate(passages):
        first, end = corpus.offsets[each.document : each.document + 2]
        start = first + int(each.start * (end - first))
        parts.append(change(each, corpus.symbols[start : start + int(each.size * (end - first))]))
        fields = {name: str(value) for name, value in each.fields.items() if value is not None}
        documents.append(Document(str(number), fields))
    offsets = offsets_of([len(part) for part in parts])
    cut = replace(corpus, symbols=np.concatenate(parts), offsets=offsets, run_offsets=offsets, spans=None)
    return replace(cut, documents=tuple(documents))


def _outcome(levels: Mapping[str, Corpus], rng: Rng, planted: str | None = None) -> Outcome:
    result = vlmc.overview(next(iter(levels.values())), levels=levels, permutations=PERMUTATIONS, seed=rng)
    cells = [cell for cell in result.cells if cell.field.startswith("x")]
    found = [(cell.field, cell.level) for cell in cells if cell.found]
    untested = all(cell.adjusted_p is None for cell in cells)
    return Outcome(bool(found) if planted is None else found == [("x0", planted)], untested)


def run(shelf: Shelf, design: Design, rng: Rng, *, missing: float = 0, planted: float = 0) -> Outcome:
    """`planted` is the share of the word lengths that are redrawn, at random, in the texts where x0 is a."""
    levels = shelf()
    passages = [
        each._replace(fields={name: value for name, value in each.fields.items() if rng.random() >= missing})
        for each in design(levels[LEVELS[0]], rng)
    ]

    def change(level: str, each: Passage, symbols: Integers) -> Integers:
        if planted and level == LEVELS[1] and each.fields.get("x0") == "a":
            redrawn = rng.integers(len(levels[level].alphabet), size=len(symbols)).astype(symbols.dtype)
            return np.where(rng.random(len(symbols)) < planted, redrawn, symbols)
        return edited(symbols, 0.01, rng) if each.fields.get("edition") else symbols

    cut = {level: _cut(corpus, passages, partial(change, level)) for level, corpus in levels.items()}
    return _outcome(cut, rng, LEVELS[1] if planted else None)


def _random(rng: Rng) -> Fields:
    """Two even values, three values, a rare value, and a number."""
    pick = rng.random(2)
    return {
        "x0": "ab"[int(pick[0] < 0.5)],
        "x1": "abc"[rng.integers(3)],
        "x2": "ab"[int(pick[1] < 0.12)],
        "x3": rng.integers(100),
    }


def _known(document: Document) -> Fields:
    about = document.metadata
    return {"president": about["president_full"], "year": about["year"]}


def random_fields(corpus: Corpus, rng: Rng, *, by_author: bool) -> list[Passage]:
    known = [_known(each) for each in corpus.documents]
    drawn = {name: _random(rng) for name in dict.fromkeys(each["president"] for each in known)}
    return [
        Passage(index, 0, 1, each | (drawn[each["president"]] if by_author else _random(rng)))
        for index, each in enumerate(known)
    ]


def follows_year(corpus: Corpus, rng: Rng, *, by_author: bool) -> list[Passage]:
    """A blurred year decides the side. Unless that is done by president, there is no field for him."""
    known, passages = [_known(each) for each in corpus.documents], []
    first = {each["president"]: int(str(each["year"])) + rng.normal(0, 20) for each in reversed(known)}
    for index, each in enumerate(known):
        blurred = first[each["president"]] if by_author else int(str(each["year"])) + rng.normal(0, 20)
        fields = each if by_author else {"year": each["year"]}
        passages.append(Passage(index, 0, 1, fields | {"x0": "ab"[int(blurred > 1960)]}))
    return passages


def follows_author(corpus: Corpus, rng: Rng) -> list[Passage]:
    """Each president leans to one value, in 80% or in 95% of his addresses."""
    known = [_known(each) for each in corpus.documents]
    leaning = {name: rng.integers(2, size=2) for name in dict.fromkeys(each["president"] for each in known)}
    drawn = (leaning[each["president"]] ^ (rng.random(2) < [0.2, 0.05]) for each in known)
    return [
        Passage(index, 0, 1, each | {"x0": "ab"[own[0]], "x1": "ab"[own[1]]})
        for index, (each, own) in enumerate(zip(known, drawn, strict=True))
    ]


def _passage(document: int, size: float, fields: Fields, rng: Rng) -> Passage:
    return Passage(int(document), rng.uniform(0, 1 - size), size, fields)


def unrelated(
    corpus: Corpus, rng: Rng, *, sides: Sequence[tuple[int, float]], copies: int = 0, twice: bool = False
) -> list[Passage]:
    """Each side has so many passages, of such a share of a document."""
    order = iter(rng.permutation(len(corpus.documents)))
    passages = [
        _passage(next(order), size, {"x0": "abcde"[side]}, rng)
        for side, (count, size) in enumerate(sides)
        for _ in range(count)
    ]
    edition = passages[0]._replace(fields=passages[0].fields | {"edition": "second"})
    return (passages + [edition] * copies) * (1 + twice)


def _by(corpus: Corpus, field: str) -> list[list[int]]:
    members: dict[str, list[int]] = {}
    for index, document in enumerate(corpus.documents):
        members.setdefault(document.metadata[field], []).append(index)
    return list(members.values())


def authors(corpus: Corpus, rng: Rng, *, count: int, column: str = "author", dated: bool = False) -> list[Passage]:
    """Six passages of each. Each author is on one side, or has a decade of their own."""
    works, passages = _by(corpus, "author"), []
    for place, author in enumerate(rng.permutation(len(works))[:count]):
        for document in rng.choice(works[author], 6, replace=False):
            value = 1800 + 10 * place + rng.integers(10) if dated else "ab"[place % 2]
            passages.append(_passage(document, 0.2, {column: f"author {author}", "x0": value}, rng))
    return passages


def crossed(corpus: Corpus, rng: Rng, *, sides: str) -> list[Passage]:
    """Every author has a passage for each letter."""
    return [
        _passage(document, 0.2, {"author": f"author {author}", "x0": side}, rng)
        for author, own in enumerate(_by(corpus, "author"))
        for document, side in zip(rng.permutation(own), sides, strict=False)
    ]


def small_and_varied(corpus: Corpus, rng: Rng) -> list[Passage]:
    """Passages of one length cannot vary more, so 8 of the 48 are a quarter as long, and then repeated four times."""
    return unrelated(corpus, rng, sides=[(8, 0.05), (40, 0.2)])


def run_varied(shelf: Shelf, rng: Rng) -> Outcome:
    levels = shelf()
    passages = small_and_varied(levels[LEVELS[0]], rng)

    def repeated(each: Passage, symbols: Integers) -> Integers:
        return np.tile(symbols, 4 if each.fields["x0"] == "a" else 1)

    return _outcome({level: _cut(corpus, passages, repeated) for level, corpus in levels.items()}, rng)


def run_recordings(pool: Pool, rng: Rng) -> Outcome:
    """One child's utterances, with the recordings' ages shuffled and no field for the recording."""
    children = list(pool.by("child").values())
    own = pool.corpus.select(children[rng.integers(len(children))])
    ages = sorted({each.metadata["age"] for each in own.documents})
    shuffled = dict(zip(ages, rng.permutation(ages).tolist(), strict=True))
    documents = tuple(Document(each.name, {"age": shuffled[each.metadata["age"]]}) for each in own.documents)
    cells = vlmc.overview(replace(own, documents=documents), permutations=PERMUTATIONS, seed=rng).cells
    return Outcome(any(cell.found for cell in cells), all(cell.adjusted_p is None for cell in cells))


def run_wandering(rho: float, rng: Rng, *, follower: bool) -> Outcome:
    """Sixty texts whose probabilities wander with no direction. The year is judged, or a field that follows it."""
    state, rows, about = rng.normal(size=5), [], []
    for year in range(60):
        state = rho * state + np.sqrt(1 - rho**2) * rng.normal(size=5)
        rows.append(rng.choice(5, 1_000, p=np.exp(0.2 * state) / np.exp(0.2 * state).sum()))
        side = {"x0": "ab"[int(year + rng.normal(0, 10) > 30)]}
        about.append({"year": 1900 + year, **side} if follower else {"x0": 1900 + year})
    return _outcome({"symbols": Corpus.from_sequences(rows, metadata=about)}, rng)


def run_change(course: Callable[[float], float], rng: Rng) -> Outcome:
    """Sixty texts that vary independently around one course, which moves one symbol."""
    logs = rng.normal(0, 0.2, (60, 5)) + np.outer([course(year / 59) for year in range(60)], np.eye(5)[0])
    rows = [rng.choice(5, 1_000, p=each / each.sum()) for each in np.exp(logs)]
    return _outcome({"symbols": Corpus.from_sequences(rows, metadata=[{"x0": 1900 + y} for y in range(60)])}, rng)


def _drift(place: float) -> float:
    return 0.6 * place


def _step(place: float) -> float:
    return 0.6 * (place > 0.4)


def rows(texts: Texts) -> Iterator[Row]:
    novels = partial(table, texts.folder / "novels.csv")
    with_missing: dict[str, Design] = {
        "four random fields of addresses": partial(random_fields, by_author=False),
        "four random fields of presidents": partial(random_fields, by_author=True),
        "a field of presidents that follows the year": partial(follows_year, by_author=True),
        "a field of addresses that follows the year": partial(follows_year, by_author=False),
        "two fields that follow the president": follows_author,
    }
    for name, design in with_missing.items():
        yield Row("overview", name, partial(run, addresses, design))
        yield Row("overview", f"{name}, 20% of all values missing", partial(run, addresses, design, missing=0.2))
    on_novels: dict[str, Design] = {
        "60 short passages against 6 long ones": partial(unrelated, sides=[(60, 0.06), (6, 0.6)]),
        "3 passages against 40": partial(unrelated, sides=[(3, 0.2), (40, 0.2)]),
        "five groups drawn from one pool": partial(unrelated, sides=[(6, 0.2)] * 5),
        "4 of 16 are edited copies": partial(unrelated, sides=[(6, 0.2)] * 2, copies=4),
        "every document twice": partial(unrelated, sides=[(6, 0.2)] * 2, twice=True),
        "4 novelists, 6 texts each": partial(authors, count=4),
        "9 novelists, in a column named who": partial(authors, count=9, column="who"),
        "9 novelists nested in time": partial(authors, count=9, dated=True),
        "authors with 4 texts on one side and 1 on the other": partial(crossed, sides="aaaab"),
        "authors with a text on each side": partial(crossed, sides="ab"),
    }
    for name, design in on_novels.items():
        yield Row("overview", name, partial(run, novels, design))
    yield Row("overview", "8 varied passages against 40 calm ones", partial(run_varied, novels))
    yield Row(
        "overview", "recordings with shuffled ages", partial(run_recordings, texts.pool("childes-utterances", "tags"))
    )
    yield Row("overview", "a field that follows a wandering year", partial(run_wandering, 0.8, follower=True))
    for rho in (0.3, 0.8):
        yield Row(
            "overview",
            f"the year, with AR(1) of {rho}",
            partial(run_wandering, rho, follower=False),
        )
    for whose, by_author, share in (("addresses", False, 0.1), ("presidents", True, 0.25)):
        planted = partial(run, addresses, partial(random_fields, by_author=by_author), planted=share)
        yield Row(
            "overview", f"one of four fields of {whose}, found there alone", planted, f"{share:.0%} of word lengths"
        )
    for name, course in (("drift", _drift), ("step", _step)):
        yield Row("overview", f"the year, with a {name}", partial(run_change, course), "one symbol changes")
    yield from _rows_of_compare(texts)


def _keyness(make: Maker, rng: Rng) -> Outcome:
    p_values = vlmc.compare(make(rng), 1, permutations=199, seed=rng).keyness().p_values
    return Outcome(bool((p_values <= LEVEL).any()), bool(np.isnan(p_values).all()))


def _gain(make: Maker, rng: Rng) -> Outcome:
    p_values = vlmc.compare(make(rng), 2, permutations=0, seed=rng).context_gain().p_values
    return Outcome(any(p is not None and p <= LEVEL for p in p_values), not p_values)


def _chains(frequency: float, repeat: float, rng: Rng) -> list[Corpus]:
    """Twenty texts a side. The second side has one symbol more often, or repeats the last symbol more often."""

    def text(side: int) -> Integers:
        chances = np.exp(rng.normal(0, 0.05, 4) + side * frequency * np.eye(4)[0])
        drawn = rng.choice(4, 1_000, p=chances / chances.sum())
        return drawn[np.maximum.accumulate(np.where(rng.random(1_000) < side * repeat, 0, np.arange(1_000)))]

    return [Corpus.from_sequences([text(side) for _ in range(20)], name=str(side)) for side in (0, 1)]


def _rows_of_compare(texts: Texts) -> Iterator[Row]:
    pool = texts.pool("novels", "100 words")
    makers: dict[str, Maker] = {
        "20 passages against 20": partial(many_texts.passages, pool, [(20, 1_000)] * 2),
        "60 short passages against 6 long ones": partial(many_texts.passages, pool, [(60, 400), (6, 4_000)]),
        "4 novelists against 5": partial(many_texts.authors, pool, [4, 5], 6, 1_000),
    }
    for name, make in makers.items():
        yield Row("keyness", name, partial(_keyness, make))
    yield Row("context gain", "20 passages against 20", partial(_gain, makers["20 passages against 20"]))
    yield Row("context gain", "only a frequency differs", partial(_gain, partial(_chains, 0.15, 0)))
    yield Row("context gain", "one side repeats itself", partial(_gain, partial(_chains, 0, 0.05)), "5% repeats")
