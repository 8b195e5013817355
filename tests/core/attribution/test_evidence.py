"""Likelihood ratios and answers, on sources whose truth is known."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import norm

import vlmc_core as vlmc
from tests.core.attribution.test_classify import author, texts
from tests.core.helpers import codes
from vlmc_core.attribution.calibration import Calibration, Trials, calibrate
from vlmc_core.attribution.evaluation import share_interval
from vlmc_core.attribution.figures import verdicts_chart
from vlmc_core.attribution.prose import read_prose
from vlmc_core.corpus.document import Document
from vlmc_core.counting.chosen import commonest_transitions
from vlmc_core.counting.transitions import document_spans
from vlmc_core.design.units import in_blocks
from vlmc_core.drawing.chart import Points
from vlmc_core.encoding.encode import encode

NAMES = "ABCDEFGH"


def shelf(number, count=6, length=1_000, seed=0, **fields):
    """Texts by one source."""
    name, about = chr(65 + number), [fields] * count
    return texts(
        author(number),
        count,
        length,
        100 * seed + number,
        name=name,
        metadata=about,
        names=[f"{name}{seed}.{k}" for k in range(count)],
    )


def nobody(**fields):
    """A text without any author's habits."""
    return texts(author(0, apart=0), 1, 1_000, metadata=[fields])


def joined(corpora):
    return vlmc.Corpus.merge(list(corpora), name="texts")


@pytest.fixture(scope="module")
def known():
    return [shelf(number, genre="essay", year=str(1900 + number)) for number in range(8)]


@pytest.fixture(scope="module")
def eight(known):
    return vlmc.classify(known, depth=1)


def test_authors_are_named_and_strangers_are_not():
    """The share of strangers who are named depends on which eight authors are known, so it is taken over ten draws."""
    rng, tests, answers = np.random.default_rng(0), [], []

    def written(laws, who):
        symbols, chances = np.zeros((len(who), 1_000), int), rng.random((1_000, len(who), 1))
        for place in range(1, 1_000):
            symbols[:, place] = (laws[who, symbols[:, place - 1]].cumsum(axis=1)[:, :-1] < chances[place]).sum(axis=1)
        return vlmc.Corpus.from_sequences(symbols, metadata=[{"author": f"a{each}"} for each in who])

    for _ in range(10):
        laws, questioned = rng.dirichlet(np.full(8, 16.0), (58, 8)), [*range(8), *range(58)]
        result = vlmc.classify(written(laws, np.repeat(range(8), 6)), written(laws, questioned), by="author", depth=1)
        tests.append(result.evaluate("author"))
        answers.append(np.array(result.new.answers) == "probably someone else")
    assert {(test.total, test.strangers, test.misnamed) for test in tests} == {(16, 50, 0)}
    assert sum(test.strangers_named for test in tests) <= 0.05 * 500
    assert sum(test.named for test in tests) >= 160 / 2
    assert np.mean([test.cllr for test in tests]) < 0.25
    assert np.mean(np.array(answers)[:, :16]) <= 0.05 < 0.25 < np.mean(np.array(answers)[:, 16:])


def test_no_ratio_goes_beyond_the_number_of_works_that_were_tried(eight):
    ratios = eight.assign(shelf(0, 1, 50_000, seed=1)).log10_ratios[0]
    assert ratios[0] == pytest.approx(math.log10(1 + 48 * 7))
    assert -math.log10(1 + 48) <= ratios.min() < -1


def test_authors_who_write_alike_get_ratios_near_one():
    same = [texts(author(0), 6, 600, number, name=NAMES[number]) for number in range(8)]
    result = vlmc.classify(same, texts(author(0), 40, 600, 99), depth=1)
    assert set(result.new.answers) == {"cannot tell"}
    assert np.abs(result.new.log10_ratios).max() < 0.5
    assert result.calibration["cllr"] == pytest.approx(1, abs=0.1)


def test_the_ratios_are_those_of_the_scores_own_distributions():
    """Scores are standard normal, and 2 higher for the true author. So a score s has the ratio exp(2s − 2)."""
    rng, count, size = np.random.default_rng(0), 3_000, 40
    origin, scores = np.arange(count) % size, rng.normal(size=(count, size))
    scores[np.arange(count), origin] += np.where(np.arange(count) < count / 2, 2, np.nan)
    found = calibrate(Trials(scores, np.ones(count), origin, np.arange(count), origin, origin >= 0), size, True)
    others = norm.ppf((np.arange(size - 1) + 0.5) / (size - 1))
    for score in (0, 1, 3):
        exact = np.exp(2 * score - 2) / (0.5 + 0.5 * np.exp(2 * others - 2).mean())
        assert found.log10_ratios(np.array([[score, *others]]))[0, 0] == pytest.approx(np.log10(exact), abs=0.12)


@settings(max_examples=40, deadline=None, derandomize=True)
@given(st.lists(st.floats(-50, 50), min_size=2, max_size=6), st.floats(0, 20), st.booleans())
def test_ratios_follow_the_scores_and_favour_at_most_one_author_strongly(scores, slope, strangers):
    ratios = Calibration(len(scores), strangers, 1.0, slope).log10_ratios(np.array([scores]))[0]
    assert np.isfinite(ratios).all()
    assert ratios[np.argmax(scores)] >= ratios.max() - 1e-6
    assert (ratios > math.log10(2 * len(scores))).sum() <= 1


def test_one_candidate_is_enough_with_reference_texts(known):
    reference = joined([shelf(number, author=NAMES[number]) for number in range(8)])
    result = vlmc.classify(known[0], joined([shelf(0, 1, seed=1), shelf(5, 1, seed=1)]), reference=reference, depth=1)
    assert result.new.answers == ["A", "probably someone else"]
    assert "duplicates" in codes(result)
    record = json.loads(result.to_json())
    assert record["reference"] == list(NAMES[1:])
    assert [list(row["log10_ratios"]) for row in record["documents"]] == [["A"], ["A"]]
    assert "A" in result.report()


def test_reference_texts_without_a_field_are_each_by_another_author(known):
    loose = joined(shelf(number, 1, 3_000) for number in range(1, 12))
    result = vlmc.classify(known[0], shelf(0, 1, seed=1), reference=loose, depth=1)
    assert "reference_authors" in codes(result)
    assert result.calibration["authors"] == 12
    assert result.calibration["authors_named"] > 0.5
    assert vlmc.classify(known[0], reference=[loose], depth=1).calibration["authors"] == 2


def test_a_reference_author_is_never_named(known):
    result = vlmc.classify(known[:2], shelf(5, seed=1), reference=known[2:], depth=1)
    assert set(result.new.answers) == {"probably someone else"}
    assert result.new.similarity.tolist() == vlmc.classify(known[:2], result.new.texts, depth=1).new.similarity.tolist()


def test_with_three_authors_the_candidates_are_only_ranked(known):
    result = vlmc.classify(known[:3], shelf(1, 1, seed=1), depth=1)
    (row,) = result.new.to_list()
    assert (row["resembles"], row["answer"], row["reason"]) == (None, "cannot tell", "few_authors")
    assert row["log10_ratios"]["B"] > 1
    assert result.calibration["strangers_named"] is None
    assert "few_authors" in codes(result)


@pytest.mark.parametrize(
    ("text", "reason", "code"),
    [
        (lambda: shelf(0, 1, 99, seed=1), "too_short", "too_short"),
        (lambda: vlmc.Corpus.from_sequences(["a"]), "too_short", "too_short"),
        (lambda: vlmc.Corpus.from_sequences(["aab" * 300]), "unlike", "unlike_known"),
        (lambda: nobody(genre="play"), "other_genre_or_period", "other_genre"),
        (lambda: nobody(genre="Essay", year="1950"), "other_genre_or_period", "other_period"),
    ],
)
def test_a_text_that_the_trials_cannot_speak_for_gets_no_answer(eight, text, reason, code):
    result = eight.with_unknown(text())
    assert [(row["answer"], row["reason"]) for row in result.new.to_list(bits=False)] == [("cannot tell", reason)]
    assert code in codes(result)


def test_the_headline_and_both_pictures_agree_with_the_answers(eight):
    parts = [author(0).simulate(2_000, 1), author(2).simulate(2_000, 2)]
    mixed = vlmc.Corpus.from_sequences([[symbol for part in parts for symbol in part]], names=["mixed"])
    result = eight.with_unknown(joined([mixed, shelf(3, 1, 4_000, seed=1), nobody()]))
    assert result.new.resembles == [None, "D", None]
    assert result.new.hands == ((0, 2), (), ())
    assert "“mixed” seems to change hands" in result.summary()
    assert [each.candidate for each in result.rolling("mixed").stretches if each.clear] == [0, 2]
    chart = verdicts_chart(result.new, range(8))
    filled = [mark for mark in chart.marks if isinstance(mark, Points) and mark.size == 12 and len(mark.x)]
    assert [(list(mark.y), list(mark.x)) for mark in filled] == [([1], [result.new.log10_ratios[1, 3]])]


def test_the_shading_adds_up_to_the_ratio_and_lies_on_the_author_s_half(eight):
    parts = [author(0).simulate(1_000, 1), author(2).simulate(1_000, 2)]
    result = eight.with_unknown(vlmc.Corpus.from_sequences([[symbol for part in parts for symbol in part]]))
    support = result.support(0, "C")
    assert support.weights.sum() == pytest.approx(result.new.log10_ratios[0, 2])
    assert support.weights[:1_000].sum() < 0 < support.weights[1_000:].sum()
    first, symbols = support.findings()[0], "".join(result.new.texts.sequence(0))
    count = sum(symbols.startswith("".join(first.context) + first.next, at) for at in range(len(symbols)))
    assert f" {count / 2:.1f} times in 1,000 symbols here" in first.sentence


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.lists(st.text("abc", min_size=1, max_size=12), min_size=1, max_size=4), st.integers(0, 3), st.booleans())
def test_sums_along_a_text_take_each_transition_where_it_is_counted(rows, depth, pad):
    corpus = vlmc.Corpus.from_sequences(rows)
    spans = document_spans(corpus)
    chosen = commonest_transitions(corpus, spans, np.ones(len(spans)), depth, per_depth=5, min_count=1, pad=pad)
    values, single = np.arange(1.0, len(chosen) + 1), np.arange(len(corpus))[:, None] + np.arange(2)
    assert chosen.sums_along(corpus, values).tolist() == (chosen.frequencies(corpus, single) @ values).tolist()


def test_folds_come_from_a_field_and_can_be_exported():
    def part(number, works):
        return joined(
            [shelf(number, 2, 300, seed, part=f"f{seed % 2}", work=f"{number}{works[seed]}") for seed in range(4)]
        )

    result = vlmc.classify([part(0, "wxyz"), part(1, "wxyz")], folds="part", unit="work", depth=1)
    table = result.folds_table()
    assert list(table.columns) == ["document", "comes from", "unit", "fold"]
    assert table["fold"].tolist() == [f"f{int(name[1]) % 2}" for name in table["document"]]
    assert "folds_divide_units" not in codes(result)
    assert "folds_divide_units" in codes(vlmc.classify([part(0, "wwyz"), part(1, "wxyz")], folds="part", unit="work"))
    with pytest.raises(vlmc.InputError, match="All of A falls in one fold"):
        vlmc.classify([shelf(0, part="1"), shelf(1, part="2")], folds="part")


@pytest.mark.parametrize("alike", [0.5, 3, 1_000])
def test_the_interval_of_an_accuracy_covers_it_when_a_work_s_texts_go_together(alike):
    rng, work = np.random.default_rng(0), np.repeat(np.arange(20), 5)
    ends = [share_interval(rng.random(100) < rng.beta(0.8 * alike, 0.2 * alike, 20)[work], work) for _ in range(400)]
    assert 0.93 <= np.mean([low <= 0.8 <= high for low, high in ends]) <= 0.995


# Prose, which is read again as words and punctuation.

WORDS = ["the", "of", "and", "to", "in", "that", "it", "with", "as", "upon", "while", "for", ",", ";"]


def essay(number, seed, hero="", **fields):
    weights, rng = np.random.default_rng(number).uniform(1, 4, len(WORDS)), np.random.default_rng([number, seed])
    sentences = (" ".join(words) for words in rng.choice(WORDS, (50, 9), p=weights / weights.sum()))
    return Document(f"<i>{number}.{seed}", fields, " ".join(f"So {words} {hero}." for words in sentences))


def essays(level="words", heroes=("",) * 4):
    documents = [essay(k, seed, hero, author=NAMES[k]) for k, hero in enumerate(heroes) for seed in range(5)]
    return encode(documents, {"as": level, **({"top": 300} if level == "words" else {})}, name="essays")


def test_a_block_of_a_document_is_read_as_its_own_words():
    corpus = encode([Document("a", text="“One, two;” three -- four. Five six!")], {"as": "words"}, name="a")
    prose = read_prose(in_blocks(corpus, 2))
    assert [prose.corpus.sequence(k) for k in (0, 1)] == [
        ["one", ",", "two", ";", "three"],
        ["four", ".", "five", "six"],
    ]
    assert prose.place.tolist() == [0, 2, 4, 5, 7, 8, 9]
    assert prose.without_marks().place.tolist() == list(range(7))


def test_the_deltas_run_on_words_at_every_level():
    by_words, by_letters = (vlmc.classify(essays(level), by="author").methods()[1:3] for level in ("words", "letters"))
    assert [row["features"] for row in by_letters] == ["13 words"] * 2
    assert [row["confusion"] for row in by_letters] == [row["confusion"] for row in by_words]


def test_only_letters_and_long_lists_of_words_are_read_again_as_prose():
    levels = [{"as": "letters"}, {"as": "words", "top": 50}, {"as": "word-lengths"}]
    results = [vlmc.classify(encode(essays().documents, level, name="x"), by="author", depth=1) for level in levels]
    assert [result.weigher.reads_prose for result in results] == [True, False, False]
    assert read_prose(encode([Document("gene", text="acgt" * 200)], {"as": "letters"}, name="x")) is None


def test_pieces_of_one_work_are_noticed_by_a_field_or_by_a_name():
    assert "one_work" not in codes(vlmc.classify(essays(), by="author"))
    assert "one_work" in codes(vlmc.classify(essays(heroes=("Emma", "", "", "")), by="author"))
    assert "one_work" in codes(vlmc.classify([shelf(k, length=200, novel=NAMES[k]) for k in (0, 1)], depth=1))


def test_a_report_on_prose_quotes_safely_and_its_script_gives_the_same_ratios(capsys):
    known = essays()
    letter = encode([replace(essay(1, 9), text="<b>" + essay(1, 9).text)], known.encoder, name="letter")
    result = vlmc.classify(known, letter, by="author")
    assert result.weigher.reads_prose
    quoted = result.support().describer.corpora
    assert all(corpus.spans is not None for corpus in quoted)
    assert quoted[0].documents[0].text == letter.documents[0].text
    report = result.to_report()
    assert "vlmc-support" in report.html()
    assert "<i>1" not in report.html()
    assert "<b>" not in result.support().html()
    assert "vlmc-support" not in report.html(text=False)
    assert "def with_text" not in report.html(text=False)
    scope = {"__name__": "script"}
    exec(report.script.source(), scope)
    scope["main"]()
    assert result.summary() in capsys.readouterr().out
    bare = result.assign(vlmc.Corpus.from_sequences([letter.sequence(0)]))
    assert bare.log10_ratios.argmax() == 1
