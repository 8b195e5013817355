"""The designs for `trend`."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

import numpy as np

import vlmc_core as vlmc
from benchmarks.designs.texts import Outcome, Pool, Rng, Row, Text, Texts, edited
from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.timeline.result import Trend
from vlmc_core.timeline.simulated import LAWS, simulated_history, wandering, years_of

Maker = Callable[[Rng], Corpus]  # with the field "year", unless its documents have an "age"
PERMUTATIONS = 199  # the level is exact with any number, and the default of 999 adds a little power


def _year(place: int) -> dict[str, str]:
    return {"year": str(1800 + place)}


def passages(pool: Pool, lengths: Sequence[int], rng: Rng, *, copies: int = 0, twice: bool = False) -> Corpus:
    """One passage a year, each from another document. Any near copies of the last one follow it."""
    order = rng.permutation(len(pool.corpus.documents)).tolist()
    drawn = [pool.text(index, rng, length)[0] for index, length in zip(order, lengths, strict=False)]
    drawn += [edited(drawn[-1], 0.01, rng) for _ in range(copies)]
    drawn = [symbols for symbols in drawn for _ in range(1 + twice)]
    return pool.corpus_of([(symbols, _year(place)) for place, symbols in enumerate(drawn)])


def in_turn(pool: Pool, source: str, count: int, each: int, field: str | None, rng: Rng) -> Corpus:
    """Authors or novels follow one another in a random order. Without a field, only a shared year tells them apart."""
    members, texts = pool.by(source), list[Text]()
    for place, name in enumerate(rng.permutation(list(members))[:count].tolist()):
        for index in rng.choice(members[name], each, replace=False):
            fields = _year(place) if field is None else {**_year(len(texts)), field: name}
            texts.append((pool.text(index, rng, 600)[0], fields))
    return pool.corpus_of(texts)


def shifting_mix(pool: Pool, field: str, rng: Rng) -> Corpus:
    """Two novelists write all through the period, and one of them more and more often."""
    members = {name: own for name, own in pool.by("author").items() if len(own) >= 18}
    drawn = [index for name in rng.permutation(list(members))[:2] for index in rng.permutation(members[name])[:18]]
    order = np.argsort(np.repeat([0, 0.4], 18) + rng.random(36))
    texts = (pool.text(drawn[index], rng, 600) for index in order)
    return pool.corpus_of([(text, {**_year(k), field: own["author"]}) for k, (text, own) in enumerate(texts)])


def recordings(pool: Pool, children: int, fields: Sequence[str], rng: Rng, *, shuffled: bool = True) -> Corpus:
    """Up to 15 recordings of each child, with 30 utterances of each. The ages may be shuffled within each child."""
    documents, sessions = pool.corpus.documents, dict[str, list[list[int]]]()
    for own in pool.by("session").values():
        sessions.setdefault(documents[own[0]].metadata["child"], []).append(own)
    texts: list[Text] = []
    for name in rng.permutation([name for name, own in sessions.items() if len(own) >= 12])[:children]:
        drawn = [sessions[name][index] for index in rng.permutation(len(sessions[name]))[:15]]
        ages = [documents[own[0]].metadata["age"] for own in drawn]
        for own, age in zip(drawn, rng.permutation(ages).tolist() if shuffled else ages, strict=True):
            about = {"age": age, **{field: documents[own[0]].metadata[field] for field in fields}}
            texts += [(pool.text(index)[0], about) for index in rng.choice(own, 30, replace=False)]
    return pool.corpus_of(texts)


def novels(pool: Pool, length: int | None, rng: Rng, *, shuffled: bool) -> Corpus:
    """Sixty authors, with their novels' years. Shuffled, each author moves to the time of another."""
    members, texts = pool.by("author"), list[Text]()
    drawn = [members[name] for name in rng.permutation(list(members))[:60]]
    years = [[int(pool.corpus.documents[index].metadata["year"]) for index in own] for own in drawn]
    for own, written, other in zip(drawn, years, np.roll([each[0] for each in years], int(shuffled)), strict=True):
        for index, year in zip(own, written, strict=True):
            symbols, fields = pool.text(index, rng, length)
            texts.append((symbols, {**fields, "year": str(year - written[0] + other)}))
    return pool.corpus_of(texts)


def blended(pool: Pool, memory: float, rng: Rng) -> Corpus:
    """Each text joins passages by two novelists, in a proportion that wanders."""
    members = {name: own for name, own in pool.by("author").items() if len(own) >= 18}
    stock: list[Integers] = [
        np.concatenate([pool.text(index)[0] for index in members[name]]) for name in rng.permutation(list(members))[:2]
    ]
    # Short runs in a random order, so that no text is a copy and nothing else follows time.
    runs = [rng.permutation(own[: len(own) // 20 * 20].reshape(-1, 20)) for own in stock]
    firsts = np.clip(25 + 12 * wandering(60, memory, rng), 0, 50).astype(int)
    parts = ((runs[0][50 * k : 50 * k + n], runs[1][50 * k + n : 50 * k + 50]) for k, n in enumerate(firsts))
    return pool.corpus_of([(np.concatenate(own).ravel(), _year(k)) for k, own in enumerate(parts)])


def simulated(
    count: int, rng: Rng, *, memory: float = 0, wander: str = "", drift: float = 0, step: float = 0
) -> Corpus:
    """One author a year. The chance of a wanders by 4 points after each symbol in `wander`, and may change after a."""
    shifts: dict[str, Floats] = {past: 0.04 * wandering(count, memory, rng) * (past in wander) for past in LAWS}
    places = np.linspace(-0.5, 0.5, count)
    shifts["a"] += drift * places + step * (places > 0.1)
    return simulated_history(years_of(count, 1), np.arange(count), shifts, rng, spread=0.005 if wander else 0.015)


def one_frequency(rng: Rng) -> Corpus:
    """After every context, the odds of a grow by half over the period."""
    odds = np.geomspace(1, 1.5, 40)
    shifts = {past: law[0] * odds / (law[0] * odds + 1 - law[0]) - law[0] for past, law in LAWS.items()}
    return simulated_history(years_of(40, 1), np.arange(40), shifts, rng, in_proportion=True)


def _trend(corpus: Corpus, rng: Rng) -> Trend:
    by = "age" if "age" in corpus.documents[0].metadata else "year"
    return vlmc.trend(corpus, by, permutations=PERMUTATIONS, seed=rng)


def changed(make: Maker, rng: Rng) -> Outcome:
    """A verdict that is limited to these very texts, with the field that could explain it, claims nothing more."""
    result = _trend(make(rng), rng)
    refused = result.stricter is not None or result.test.may_wander or not result.test.can_tell
    return Outcome(result.test.changed and not refused, refused)


def dated(make: Maker, rng: Rng) -> Outcome:
    return Outcome(bool(_trend(make(rng), rng).steps))


def context_headlined(make: Maker, rng: Rng) -> Outcome:
    return Outcome(any(pattern.context for pattern in _trend(make(rng), rng).leading))


def covered(drift: float, rng: Rng) -> Outcome:
    """Among runs with a finding, whether the first one's interval holds its true change."""
    while not (result := _trend(simulated(40, rng, drift=drift), rng)).findings:
        pass
    pattern, size, ends = result.leading[0], result.findings[0].size, []
    for shift in (-drift / 2, drift / 2):
        laws = np.array(list(LAWS.values())) + np.outer((1, 0, 0), (shift, -shift / 2, -shift / 2))
        law = laws["abc".index(pattern.context[-1])] if pattern.context else np.linalg.matrix_power(laws, 50)[0]
        ends.append(100 * law["abc".index(pattern.next)])
    assert size is not None
    return Outcome(size.interval[0] <= (ends[1] - ends[0]) * np.sign(pattern.last - pattern.first) <= size.interval[1])


def rows(texts: Texts) -> Iterator[Row]:
    rhythm, words, lengths = (texts.pool("novels", level) for level in ("rhythm", "100 words", "word lengths"))
    children, english = texts.pool("childes-utterances", "tags"), texts.pool("eltec-english", "20 words")
    nulls: dict[str, Maker] = {
        "30 passages of 1,000 words": partial(passages, words, [1_000] * 30),
        "60 passages of 400 syllables, then 6 of 4,000": partial(passages, rhythm, [400] * 60 + [4_000] * 6),
        "30 passages of 100 words, then 5 of 3,000": partial(passages, words, [100] * 30 + [3_000] * 5),
        "40 passages that grow from 100 to 3,000 words": partial(
            passages, words, np.geomspace(100, 3_000, 40).astype(int).tolist()
        ),
        "the last 5 of 20 documents are copies, with 1% edited": partial(passages, rhythm, [1_500] * 15, copies=5),
        "every document twice": partial(passages, lengths, [700] * 15, twice=True),
        "9 novelists in turn, with 6 texts each": partial(in_turn, lengths, "author", 9, 6, "author"),
        "the same, with the field called “hand”": partial(in_turn, lengths, "author", 9, 6, "hand"),
        "4 novelists in turn, with the field called “hand”": partial(in_turn, lengths, "author", 4, 8, "hand"),
        "12 novels in pieces, known only by the year": partial(in_turn, lengths, "novel", 12, 4, None),
        "6 novels in pieces, known only by the year": partial(in_turn, lengths, "novel", 6, 6, None),
        "two novelists in a shifting mix": partial(shifting_mix, lengths, "author"),
        "the same, with the field called “genre”": partial(shifting_mix, lengths, "genre"),
        "60 authors’ novels, with the authors’ years shuffled": partial(novels, english, 1_000, shuffled=True),
        "one child’s utterances, with the ages shuffled and no other field": partial(recordings, children, 1, ()),
        "three children’s recordings, with the ages shuffled": partial(recordings, children, 3, ("child", "session")),
        "a blend of two novelists that wanders, AR(1) with ρ = 0.7": partial(blended, lengths, 0.7),
    }
    for count, memory, wander in (
        (60, 0.3, "abc"),
        (60, 0.5, "abc"),
        (60, 0.8, "abc"),
        (60, 0.8, "a"),
        (30, 0.8, "abc"),
        (150, 0.9, "abc"),
    ):
        what = "one context wanders" if wander == "a" else "all contexts wander"
        design = f"{what} over {count} years, AR(1) with ρ = {memory} (simulated)"
        nulls[design] = partial(simulated, count, memory=memory, wander=wander)
    for design, make in nulls.items():
        yield Row("trend", design, partial(changed, make))
    drift = partial(simulated, 40, drift=0.16)
    yield Row("trend", "a step is dated in a steady drift (simulated)", partial(dated, drift))
    yield Row(
        "trend",
        "a context is headlined when only a frequency drifts (simulated)",
        partial(context_headlined, one_frequency),
    )
    powers: dict[str, Maker] = {
        "60 authors’ novels by year, 20 words": partial(novels, english, None, shuffled=False),
        "three children’s recordings by age": partial(recordings, children, 3, ("child", "session"), shuffled=False),
        "a drift of 6 points over 60 authors (simulated)": partial(simulated, 60, drift=0.06),
        "a drift of 16 points over 12 authors (simulated)": partial(simulated, 12, drift=0.16),
        "a drift of 20 points, while all contexts wander with ρ = 0.5 (simulated)": partial(
            simulated, 60, memory=0.5, wander="abc", drift=0.2
        ),
    }
    for design, make in powers.items():
        yield Row("trend", design, partial(changed, make), "power")
    yield Row(
        "trend",
        "a drift of 16 points after one context, which is headlined (simulated)",
        partial(context_headlined, drift),
        "power",
    )
    yield Row(
        "trend",
        "a step of 12 points among 40 authors, which is dated (simulated)",
        partial(dated, partial(simulated, 40, step=0.12)),
        "power",
    )
    yield Row(
        "trend", "the top finding’s interval, with a drift of 5 points (simulated)", partial(covered, 0.05), "coverage"
    )
