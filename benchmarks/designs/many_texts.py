"""The designs for `compare`, `classify` and `cluster`."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np

import vlmc_core as vlmc
from benchmarks.compare_calibration import LAWS, PLANTED, simulated
from benchmarks.designs.texts import LEVELS, NO_EFFECT, Outcome, Pool, Rng, Row, Text, Texts, edited
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import strength
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.speeches import speeches
from vlmc_core.study.sources import varied_corpus

Maker = Callable[[Rng], list[Corpus]]
LIMITING = ("blocks", "few_units", "unit_suggested")  # notices with which a result claims no more than these texts
PERMUTATIONS = 199  # the default of 999 adds a little power
FEW_PERMUTATIONS = 119  # for the rows without an effect: the level is exact with any multiple of 20, less 1


def _corpora(pool: Pool, sides: Sequence[Sequence[Text]]) -> list[Corpus]:
    return [pool.corpus_of(side, f"side {number}") for number, side in enumerate(sides, 1)]


def passages(
    pool: Pool, sizes: Sequence[tuple[int, int]], rng: Rng, *, copies: int = 0, twice: bool = False
) -> list[Corpus]:
    """Each side has so many passages of such a length, each from another document, with no fields."""
    order = iter(rng.permutation(len(pool.corpus.documents)).tolist())
    sides = [[pool.text(next(order), rng, length)[0] for _ in range(count)] for count, length in sizes]
    sides[0] += [edited(sides[0][0], 0.01, rng) for _ in range(copies)]
    return _corpora(pool, [[(symbols, {}) for symbols in side * (1 + twice)] for side in sides])


def authors(pool: Pool, sizes: Sequence[int], each: int, length: int, rng: Rng, field: str = "author") -> list[Corpus]:
    """Authors are put on sides at random. `field` is the name of the column that says who wrote a text."""
    works = pool.by("author")
    order = iter(rng.permutation(list(works)).tolist())
    return _corpora(
        pool,
        [
            [
                (pool.text(index, rng, length)[0], {field: name})
                for name in (next(order) for _ in range(size))
                for index in rng.choice(works[name], each, replace=False)
            ]
            for size in sizes
        ],
    )


def crossed(
    pool: Pool, count: int, counts: tuple[int, int], length: int, rng: Rng, field: str = "author"
) -> list[Corpus]:
    """Every author has so many texts on one side, and so many on the other. The sides take turns to have more."""
    sides: list[list[Text]] = [[], []]
    works = pool.by("author")
    for number, name in enumerate(rng.permutation(list(works))[:count].tolist()):
        own = np.repeat([number % 2, 1 - number % 2], counts)
        for side, index in zip(own, rng.permutation(works[name]), strict=False):
            sides[side].append((pool.text(index, rng, length)[0], {field: name}))
    return _corpora(pool, sides)


def works(pool: Pool, sizes: Sequence[int], length: int, rng: Rng) -> list[Corpus]:
    """Whole novels are put on sides at random, as if each side were an author."""
    novels = pool.by("novel")
    order = iter(rng.permutation(list(novels)).tolist())
    sides = [[next(order) for _ in range(size)] for size in sizes]
    texts = [
        [
            (pool.text(i, rng, length)[0], {"author": f"author {k}", "novel": novel})
            for novel in side
            for i in novels[novel]
        ]
        for k, side in enumerate(sides)
    ]
    return _corpora(pool, texts)


def recordings(pool: Pool, count: int, field: str, rng: Rng) -> list[Corpus]:
    """Utterances of recordings that are put on sides at random. Only one field tells the recordings apart."""
    sessions = [own for own in pool.by("session").values() if len(own) >= 30]
    drawn = [sessions[index][:60] for index in rng.permutation(len(sessions))[: 2 * count]]
    texts = [[(pool.text(i)[0], {field: str(20 + k)}) for i in own] for k, own in enumerate(drawn)]
    return _corpora(pool, [[text for own in texts[side::2] for text in own] for side in (0, 1)])


@cache
def _addresses() -> Corpus:
    openings = [replace(each, text=each.text[:5_000]) for each in speeches()]
    return replace(encode(openings, LEVELS["rhythm"], name="addresses"), spans=None)


def parties(rng: Rng) -> list[Corpus]:
    """Presidents are put on sides at random, with the first 5,000 characters of each State of the Union address."""
    own = np.array([document.metadata["president_full"] for document in _addresses().documents])
    halves = np.array_split(rng.permutation(np.unique(own)), 2)
    return [_addresses().select(np.isin(own, half), name=name) for half, name in zip(halves, "ab", strict=True)]


def genres(pool: Pool, rng: Rng) -> list[Corpus]:
    """Two novelists stand in for two genres. Each has 12 passages on one side, and 4 on the other."""
    prolific = [own for own in pool.by("author").values() if len(own) >= 16]
    sides: list[list[Text]] = [[], []]
    for genre, author in enumerate(rng.permutation(len(prolific))[:2]):
        for side, index in zip([genre] * 12 + [1 - genre] * 4, rng.permutation(prolific[author]), strict=False):
            sides[side].append((pool.text(index, rng, 1_000)[0], {"genre": "xy"[genre]}))
    return _corpora(pool, sides)


def two_authors(
    pool: Pool, names: Sequence[str] | None, count: int, length: int | None, rng: Rng, sides: int = 2
) -> list[Corpus]:
    members = {name: own for name, own in pool.by("author").items() if len(own) >= count}
    drawn = [
        rng.choice(members[name], count, replace=False) for name in names or rng.permutation(list(members))[:sides]
    ]
    return _corpora(pool, [[(pool.text(index, rng, length)[0], {}) for index in own] for own in drawn])


def short_and_long(pool: Pool, rng: Rng) -> list[Corpus]:
    papers, sizes = pool.by("author"), {"Hamilton": (40, 300), "Madison": (6, None)}
    drawn = ((rng.choice(papers[name], count, replace=False), length) for name, (count, length) in sizes.items())
    return _corpora(pool, [[(pool.text(index, rng, length)[0], {}) for index in own] for own, length in drawn])


def compared(make: Maker, rng: Rng, permutations: int = FEW_PERMUTATIONS, **options: Any) -> Outcome:
    """A verdict that is limited to these very texts, or that names a confounder, is no confident finding."""
    result = vlmc.compare(make(rng), permutations=permutations, seed=rng, **options)
    assert result.evidence is not None
    limited = any(notice.code in ("unit_suggested", "confounded") for notice in result.notices)
    refused = limited or strength(result.evidence.decisive) == "untestable"
    return Outcome(not refused and result.evidence.decisive.overall_p_value <= LEVEL, refused)


def by_bigrams(make: Maker, rng: Rng) -> Outcome:
    """The rival permutes the documents' square-root bigram rates, and measures the distance between their means."""
    first, second = make(rng)
    table = vlmc.transition_counts([first, second], 1)
    counts = table.counts[:, table.depths == 1].toarray()
    roots = np.sqrt(counts / counts.sum(axis=1, keepdims=True))
    roots -= roots.mean(axis=0)
    real = np.arange(len(roots)) < len(first.documents)
    sides = np.vstack([real, rng.permuted(np.tile(real, (PERMUTATIONS, 1)), axis=1)])
    distances = (sides @ (roots @ roots.T) * sides).sum(axis=1)
    return Outcome(bool((distances >= distances[0] * (1 - 1e-9)).mean() <= LEVEL))


def context_headlined(rng: Rng) -> Outcome:
    """One symbol has 1.3 times the odds after every context."""
    sources = []
    for odds in (1.3, 1.0):
        tilted = {past: np.multiply(law, (odds, 1, 1)) for past, law in LAWS.items()}
        sources.append(vlmc.TreeModel.from_laws("abc", {past: law / law.sum() for past, law in tilted.items()}))
    pair = [varied_corpus(source, [2_000] * 15, rng, spread=0.02, name=str(k)) for k, source in enumerate(sources)]
    return Outcome(any(each.context for each in vlmc.compare(pair, permutations=PERMUTATIONS, seed=rng).findings))


def planted(shift: float, ask: str, rng: Rng) -> Outcome:
    """Whether a finding names the planted context; or, among runs with a finding, whether the first one's interval
    holds its truth.
    """
    while True:
        pair = simulated([(15, 2_000, 0.02)] * 2, shift, rng)
        result = vlmc.compare(pair, permutations=PERMUTATIONS, seed=rng)
        assert result.evidence is not None
        rows = result.evidence.headlines
        if ask == "context":
            return Outcome(any(row.context[-2:] == PLANTED for row in rows))
        if rows and (interval := rows[0].interval) is not None:
            return Outcome(interval[0] <= _truth(shift, rows[0].context, rows[0].symbol) <= interval[1])


def _truth(shift: float, context: Sequence[str], symbol: str) -> float:
    """From the stationary laws of the two chains, on pasts that are long enough."""
    chances = []
    for moved in (shift, 0):
        laws = {**LAWS, "".join(PLANTED): np.add(LAWS["".join(PLANTED)], (moved, -moved, 0))}
        pasts = ["".join(each) for each in product("abc", repeat=max(len(context), 2))]
        rows = np.array([laws.get(past[-1:], laws.get(past[-2:])) for past in pasts])
        following = np.array([[pasts.index(past[1:] + each) for each in "abc"] for past in pasts])
        shares = np.ones(len(pasts))
        for _ in range(100):
            shares[:] = np.bincount(following.ravel(), (shares[:, None] * rows).ravel(), len(pasts))
        shares *= [past.endswith("".join(context)) for past in pasts]
        chances.append(shares @ rows[:, "abc".index(symbol)] / shares.sum())
    return float(chances[0] - chances[1])


def classified(make: Maker, rng: Rng) -> Outcome:
    """Whether the candidates are said to be told apart."""
    result = vlmc.classify(make(rng), seed=rng)
    refused = any(notice.code in LIMITING for notice in result.notices)
    return Outcome(result.classifier.informative and not refused, refused)


def clustered(make: Maker, rng: Rng) -> Outcome:
    """Whether a branch is called firm, for more than these very texts."""
    result = vlmc.cluster(make(rng), seed=rng)
    limited = any(notice.code in LIMITING for notice in result.notices)
    return Outcome(bool(result.firm) and not limited, limited)


def grouped_rightly(pool: Pool, rng: Rng) -> Outcome:
    """Two sets of texts by each of three authors: whether some author's two make a firm branch."""
    sides = two_authors(pool, None, 12, 1_500, rng, sides=3)
    result = vlmc.cluster([side.select(range(first, first + 6)) for side in sides for first in (0, 6)], seed=rng)
    return Outcome(any(sorted(result.hierarchy.members(node)) in ([0, 1], [2, 3], [4, 5]) for node in result.firm))


def rows(texts: Texts) -> Iterator[Row]:
    rhythm, words, lengths, letters = (
        texts.pool("novels", level) for level in ("rhythm", "100 words", "word lengths", "letters")
    )
    children = texts.pool("childes-utterances", "tags")
    one, both = "compare", "compare classify"
    nulls: dict[str, tuple[Maker, str]] = {
        "12 and 12 passages of 1,000 words": (partial(passages, words, [(12, 1_000)] * 2), both),
        "60 passages of 400 syllables against 6 of 4,000": (partial(passages, rhythm, [(60, 400), (6, 4_000)]), one),
        "80 passages of 100 words against 5 of 4,000": (partial(passages, words, [(80, 100), (5, 4_000)]), both),
        "6 passages of 300 words against 30 of 3,000": (partial(passages, lengths, [(6, 300), (30, 3_000)]), one),
        "10 passages of 500 letters against 10 of 5,000": (partial(passages, letters, [(10, 500), (10, 5_000)]), one),
        "2 and 2 authors, with 6 texts each": (partial(authors, words, [2, 2], 6, 1_000), both),
        "2 and 2 authors, in a field “hand”": (partial(authors, words, [2, 2], 6, 1_000, field="hand"), both),
        "5 and 4 authors, with 6 texts each": (partial(authors, words, [5, 4], 6, 1_000), both),
        "4 and 5 authors of short texts, in a field “hand”": (
            partial(authors, lengths, [4, 5], 4, 500, field="hand"),
            both,
        ),
        "9 authors on both sides, with 4 texts and 1": (partial(crossed, words, 9, (4, 1), 1_000), both),
        "9 authors on both sides, in a field “hand”": (partial(crossed, words, 9, (4, 1), 1_000, field="hand"), one),
        "4 authors on both sides, in a field “hand”": (partial(crossed, words, 4, (5, 1), 1_000, field="hand"), both),
        "4 and 4 novels, in pieces": (partial(works, words, [4, 4], 1_000), "classify"),
        "5 and 7 novels, in pieces": (partial(works, words, [5, 7], 400), one),
        "4 of 12 documents are copies, with 1% edited": (
            partial(passages, words, [(2, 1_500), (6, 1_500)], copies=4),
            both,
        ),
        "5 of 20 are such copies, by rhythm": (partial(passages, rhythm, [(5, 700), (10, 700)], copies=5), one),
        "every document twice": (partial(passages, words, [(6, 700)] * 2, twice=True), both),
        "utterances of 8 and 8 recordings, known only by the age": (partial(recordings, children, 8, "age"), one),
        "15 varied and 45 similar documents (simulated)": (
            partial(simulated, [(15, 1_000, 0.08), (45, 1_000, 0.03)], 0),
            one,
        ),
        "8 slightly more varied and 24 others (simulated)": (
            partial(simulated, [(8, 1_000, 0.055), (24, 1_000, 0.04)], 0),
            one,
        ),
        "6 very varied and 30 similar documents (simulated)": (
            partial(simulated, [(6, 800, 0.15), (30, 800, 0.02)], 0),
            one,
        ),
        "random parties of presidents": (parties, one),
        "two genres, mixed 12 to 4 and 4 to 12": (partial(genres, lengths), one),
        "6 sets of 6 passages": (partial(passages, lengths, [(6, 1_000)] * 6), "compare cluster"),
        "6 sets of 4 passages, each present twice": (
            partial(passages, lengths, [(4, 1_000)] * 6, twice=True),
            "cluster",
        ),
        "8 sets of 3 novels, in pieces": (partial(works, words, [3] * 8, 500), "cluster"),
        "6 sets of passages of 300 to 3,000 words": (
            partial(passages, lengths, [(6, 300), (6, 1_000), (6, 3_000)] * 2),
            "cluster",
        ),
        "8 long documents, each by itself": (partial(passages, lengths, [(8, 5_000)]), "cluster"),
    }
    for analysis, run in (("compare", compared), ("classify", classified), ("cluster", clustered)):
        for design, (make, analyses) in nulls.items():
            if analysis in analyses:
                yield Row(analysis, design, partial(run, make), NO_EFFECT)
    yield Row(
        "compare", "the same genres, given as strata", partial(compared, partial(genres, lengths), strata="genre")
    )
    yield Row("bigram test", "random parties of presidents", partial(by_bigrams, parties))
    yield Row("compare", "a context is headlined when only a frequency differs (simulated)", context_headlined)
    for level in ("word lengths", "rhythm", "20 words"):
        make = partial(two_authors, texts.pool("federalist", level), ["Hamilton", "Madison"], 6, None)
        yield Row(
            "compare",
            f"6 papers by Hamilton and 6 by Madison, {level}",
            partial(compared, make, permutations=PERMUTATIONS),
            "power",
        )
        yield Row("bigram test", f"6 papers by Hamilton and 6 by Madison, {level}", partial(by_bigrams, make), "power")
    make = partial(short_and_long, texts.pool("federalist", "20 words"))
    yield Row(
        "compare", "40 short passages by Hamilton and 6 papers by Madison, 20 words", partial(compared, make), "power"
    )
    make = partial(two_authors, words, None, 6, 1_000)
    yield Row(
        "compare",
        "6 and 6 passages by two novelists, 100 words",
        partial(compared, make, permutations=PERMUTATIONS),
        "power",
    )
    yield Row("bigram test", "6 and 6 passages by two novelists, 100 words", partial(by_bigrams, make), "power")
    yield Row(
        "compare",
        "8 points after one context, which is headlined (simulated)",
        partial(planted, 0.08, "context"),
        "power",
    )
    yield Row(
        "compare",
        "the top finding’s interval, with 3.5 points planted (simulated)",
        partial(planted, 0.035, "interval"),
        "coverage",
    )
    yield Row(
        "classify",
        "12 and 12 passages by two novelists",
        partial(classified, partial(two_authors, words, None, 12, 1_000)),
        "power",
    )
    yield Row("cluster", "two sets of passages by each of three novelists", partial(grouped_rightly, words), "power")
