"""The designs for group trees, covariates, and one tree's bootstrap and cross-validation."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache, partial

import numpy as np
from scipy.special import expit

import vlmc_core as vlmc
from benchmarks.compare_calibration import simulated
from benchmarks.designs.many_texts import Maker, authors, crossed, passages, recordings, two_authors, works
from benchmarks.designs.texts import Outcome, Pool, Rng, Row, Texts, edited
from vlmc_core.arrays import Floats, laws_of
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.covariates.effects import clear_effects
from vlmc_core.single.chains import fit_chains

One = Callable[[Rng], Corpus]
WithValues = Callable[[Rng], tuple[Corpus, Floats]]


# Group trees.


def from_sentences(pool: Pool, rng: Rng) -> list[Corpus]:
    """Each of five groups is one text, made of short passages that are drawn from all the novels."""
    drawn = rng.integers(len(pool.corpus.documents), size=(5, 12))
    texts = [np.concatenate([pool.text(index, rng, 100)[0] for index in own]) for own in drawn]
    return [pool.corpus_of([(text, {})], f"author {number}") for number, text in enumerate(texts)]


def grouped(make: Maker, rng: Rng, *, any_claim: bool = False) -> Outcome:
    """Whether a gap is called the clearest. Unless `any_claim`, one that is limited to these texts claims no more."""
    model = vlmc.fit_group(make(rng), seed=int(rng.integers(2**31)))
    assert model.test is not None
    refused = model.test.p_value is None or (bool(model.gaps) and model.test.only == "texts" and not any_claim)
    return Outcome(bool(model.gaps) and not refused, refused)


def group_rows(texts: Texts) -> Iterator[Row]:
    rhythm, lengths, letters = (texts.pool("novels", level) for level in ("rhythm", "word lengths", "letters"))
    nulls: dict[str, Maker] = {
        "40 passages of 100 syllables against 5 of 1,000": partial(passages, rhythm, [(40, 100), (5, 1_000)]),
        "2 and 2 novelists, with 6 texts each": partial(authors, lengths, [2, 2], 6, 300),
        "4 and 5 novelists, with 4 short texts each": partial(authors, lengths, [4, 5], 4, 300),
        "the same, with the field called “scribe”": partial(authors, lengths, [4, 5], 4, 300, field="scribe"),
        "9 authors, with 4 texts on one side and 1 on the other": partial(crossed, lengths, 9, (4, 1), 300),
        "two false authors of 5 and 7 novels, in pieces": partial(works, lengths, [5, 7], 150),
        "4 of 14 documents are copies, with 1% edited": partial(passages, lengths, [(4, 500), (6, 500)], copies=4),
        "every document twice": partial(passages, lengths, [(6, 300)] * 2, twice=True),
        "utterances of 5 and 5 recordings, known only by the age": partial(
            recordings, texts.pool("childes-utterances", "tags"), 5, "age"
        ),
        "8 varied and 24 similar documents (simulated)": partial(simulated, [(8, 300, 0.08), (24, 300, 0.03)], 0),
    }
    make = partial(from_sentences, letters)
    yield Row("group", "five “authors” from one pool of sentences, by letters", partial(grouped, make, any_claim=True))
    for design, null in nulls.items():
        yield Row("group", design, partial(grouped, null))
    real = partial(two_authors, lengths, None, 6, 1_000, sides=3)
    yield Row("group", "6 passages by each of three novelists, word lengths", partial(grouped, real), "power")


# Covariates.


def speakers(
    rng: Rng,
    count: int = 12,
    each: int = 1,
    length: int = 100,
    *,
    effect: float = 0,
    constant: bool = False,
    slopes: float = 0,
    echo: float = 0,
    copies: int = 1,
) -> tuple[Corpus, Floats]:
    """Speakers differ in how often they use 1, and in the covariate's level. `effect` is on the log odds.

    `slopes` is the spread of their own effects. With `echo`, the covariate follows its own symbol, as a duration does.
    """
    habit, level, slope = np.repeat(rng.normal(size=(3, count, 1)), each, axis=1)
    values = level + rng.normal(size=(count * each, length)) * (not constant)
    symbols = rng.random(values.shape) < expit(0.5 * habit + (effect + slopes * slope) * np.roll(values, 1, axis=1))
    fields = [{"speaker": f"s{index // each}"} for index in range(count * each)] if each > 1 else None
    corpus = Corpus.from_sequences(list(symbols.astype(int)) * copies, metadata=fields and fields * copies)
    return corpus, np.tile((values + echo * symbols).ravel(), copies)


def children(pool: Pool, rng: Rng, *, constant: bool = False) -> tuple[Corpus, Floats]:
    """Nouns among the utterances of 12 recordings, with a random covariate whose level varies by recording."""
    sessions = [own for own in pool.by("session").values() if len(own) >= 40]
    drawn = [pool.text(i) for index in rng.permutation(len(sessions))[:12] for i in sessions[index][:40]]
    nouns = [(symbols == pool.corpus.alphabet.index("NOUN")).astype(int) for symbols, _ in drawn]
    corpus = Corpus.from_sequences(nouns, metadata=[{"session": fields["session"]} for _, fields in drawn])
    level = np.repeat(np.repeat(rng.normal(size=12), 40), np.diff(corpus.offsets))
    return corpus, level + rng.normal(size=len(corpus)) * (not constant)


def unequal(rng: Rng) -> tuple[Corpus, Floats]:
    """The covariate tells 30 short documents from 5 long ones."""
    sizes = [30] * 30 + [200] * 5
    texts = [(rng.random(size) < expit(0.3 * rng.normal())).astype(int) for size in sizes]
    return Corpus.from_sequences(texts), np.repeat(sizes, sizes).astype(np.float64)


def covariate_kept(make: WithValues, choose: str | None, rng: Rng, *, by_design: bool = True) -> Outcome:
    """Whether it is kept at any context. Without the design, all is one document, and the effect must be clear."""
    corpus, values = make(rng)
    if not by_design:
        corpus = replace(corpus, offsets=corpus.offsets[[0, -1]], documents=corpus.documents[:1])
    model = vlmc.fit_covariates(corpus, {"x": values}, choose=choose, seed=rng)
    if not by_design:
        return Outcome(bool(clear_effects(model)))
    refused = model.covariates[0].by_document and model.covariates[0].test is None
    return Outcome(not refused and any(effects.p_values for effects in model.effects), refused)


def covariate_rows(texts: Texts) -> Iterator[Row]:
    tags = texts.pool("childes-utterances", "tags")
    nulls: dict[str, WithValues] = {
        "12 speakers with levels of their own, and no field (simulated)": speakers,
        "4 such speakers, with 5 texts each (simulated)": partial(speakers, count=4, each=5, length=60),
        "6 such speakers, each present twice (simulated)": partial(speakers, count=6, copies=2),
        "12 speakers whose own effects average 0 (simulated)": partial(speakers, each=2, length=60, slopes=0.4),
        "the covariate follows its own symbol, in 180 short texts (simulated)": partial(
            speakers, each=15, length=8, echo=1
        ),
        "utterances of 12 recordings, each with its own level": partial(children, tags),
        "utterances of 12 recordings, each with one value": partial(children, tags, constant=True),
        "one value for each of 4 speakers, with 5 texts each (simulated)": partial(
            speakers, count=4, each=5, length=50, constant=True
        ),
        "one value for 30 short documents, and another for 5 long ones (simulated)": unequal,
    }
    for design, make in nulls.items():
        yield Row("covariates", design, partial(covariate_kept, make, None))
    for design in list(nulls)[:2]:
        yield Row("covariates by BIC", design, partial(covariate_kept, nulls[design], "bic"))
    blind = "covariates, design ignored"
    yield Row(blind, next(iter(nulls)), partial(covariate_kept, speakers, None, by_design=False))
    for design, make in {
        "12 speakers, and an effect of 0.4 on the log odds (simulated)": partial(speakers, effect=0.4),
        "one value for each of 24 speakers, and an effect of 0.4 (simulated)": partial(
            speakers, count=24, length=50, effect=0.4, constant=True
        ),
    }.items():
        yield Row("covariates", design, partial(covariate_kept, make, None), "power")
        yield Row(blind, design, partial(covariate_kept, make, None, by_design=False), "power")


# One tree's bootstrap and cross-validation, and what is built on them.


def novelists(pool: Pool, count: int, each: int, rng: Rng, *, field: str = "author", copies: int = 1) -> Corpus:
    """So many passages of 300 symbols from one novel by each. They do not overlap."""
    members, texts = pool.by("author"), []
    for name in rng.permutation(list(members))[:count]:
        symbols = pool.text(members[name][0], rng, 300 * each)[0]
        texts += [(part, {field: name} if field else {}) for part in np.array_split(symbols, each)]
    return pool.corpus_of(texts * copies)


@cache
def _true_laws(pool: Pool) -> Floats:
    """After each symbol, over one novel by every author."""
    size = len(pool.corpus.alphabet)
    pairs = np.zeros(size * size)
    for own in pool.by("author").values():
        symbols = pool.text(own[0])[0].astype(np.int64)
        pairs += np.bincount(symbols[:-1] * size + symbols[1:], minlength=size * size) / len(symbols)
    return laws_of(pairs.reshape(size, size))


def interval_misses(pool: Pool, make: One, rng: Rng) -> Outcome:
    """Whether a 95% interval, picked at random from the tree of depth 1, misses the probability over all authors."""
    corpus = make(rng)
    model = vlmc.fit_tree(corpus, depth=1)
    result = vlmc.bootstrap_tree(corpus, model, seed=rng)
    pick = rng.integers(len(result.row))
    truth = _true_laws(pool)[model.alphabet.index(model.contexts[result.row[pick]][0]), result.symbol[pick]]
    limited = any(notice.code in ("blocks", "few_units") for notice in result.notices)
    return Outcome(not limited and not result.intervals[pick, 0] <= truth <= result.intervals[pick, 1], limited)


def without_memory(pool: Pool, kind: str, rng: Rng) -> Corpus:
    """Real symbols in a random order. Nothing that is learnt from one source predicts another."""
    texts = [rng.choice(pool.corpus.symbols, 200) for _ in range(8)]
    if kind == "copies":
        return pool.corpus_of([(each, {}) for text in texts for each in (text, edited(text, 0.01, rng))])
    # A quarter of each text is a formula of its author's.
    mixed = [(np.r_[rng.choice(pool.corpus.symbols, 150), text[:50]], k) for k, text in enumerate(texts * 3)]
    return pool.corpus_of([(text, {"author": str(k % 8)}) for text, k in mixed])


def memory_found(make: One, method: str, rng: Rng) -> Outcome:
    """Whether the past is said to predict left-out text: by 0.01 bits a symbol, or by the mixture's own rule."""
    if method == "mixture":
        return Outcome(vlmc.fit_mixture(make(rng), seed=rng).depth > 0)
    bits = [row.held_out_bits for row in fit_chains(make(rng), 5, seed=rng).rows]
    return Outcome(bits[0] - min(bits) > 0.01)


def pasts_differ(make: One, pasts: list[str], rng: Rng) -> Outcome:
    test = vlmc.synonyms(make(rng), pasts, seed=rng)
    limited = test.p_value is None or any(notice.code == "few_units" for notice in test.notices)
    return Outcome(test.verdict == "different" and not limited, limited)


def own_habits(rng: Rng, each: int = 4, copies: int = 1) -> Corpus:
    """Each of 8 authors repeats a symbol more or less often than chance, and on average they do neither."""
    changes = rng.random((8, each, 200)) < rng.uniform(0.35, 0.65, (8, 1, 1))
    fields = [{"author": str(index // each)} if each > 1 else {} for index in range(8 * each)]
    return Corpus.from_sequences(list(changes.cumsum(axis=2).reshape(-1, 200) % 2) * copies, metadata=fields * copies)


def tree_rows(texts: Texts) -> Iterator[Row]:
    rhythm, lengths = texts.pool("eltec-english", "rhythm"), texts.pool("novels", "word lengths")
    for design, make in {
        "6 novelists, with 4 passages each": partial(novelists, rhythm, 6, 4),
        "20 novelists’ passages, each present twice, with no field": partial(
            novelists, rhythm, 20, 1, field="", copies=2
        ),
    }.items():
        yield Row("bootstrap", design, partial(interval_misses, rhythm, make), "an interval misses")
    real = partial(novelists, rhythm, 6, 2)
    for analysis in ("cross-validation", "mixture"):
        for design, kind in (("every text twice, with 1% edited", "copies"), ("8 authors with formulas", "formulas")):
            null = partial(without_memory, lengths, kind)
            yield Row(analysis, f"no memory, and {design}", partial(memory_found, null, analysis))
    yield Row("cross-validation", "6 novelists’ rhythm", partial(memory_found, real, "cross-validation"), "power")
    for design, habits in {
        "8 authors whose own habits average 0 (simulated)": partial(own_habits, each=4),
        "8 such texts, each present three times (simulated)": partial(own_habits, each=1, copies=3),
    }.items():
        yield Row("synonyms", design, partial(pasts_differ, habits, ["0", "1"]))
    yield Row("synonyms", "6 novelists’ rhythm, after 0 and 1", partial(pasts_differ, real, ["0", "1"]), "power")


def rows(texts: Texts) -> Iterator[Row]:
    yield from (*group_rows(texts), *covariate_rows(texts), *tree_rows(texts))
