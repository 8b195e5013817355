"""A trend under the designs that used to mislead it."""

from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.stats import spearmanr

import vlmc_core as vlmc
from tests.core.helpers import codes
from tests.core.timeline.test_trend import history, pattern, with_field
from vlmc_core.timeline import shuffling
from vlmc_core.timeline.axis import count_series, design_in_time, in_order
from vlmc_core.timeline.simulated import LAWS, simulated_history, wandering, years_of
from vlmc_core.timeline.wandering import inflation

STUDIES = Path(__file__).parents[4] / "shared" / "data" / "studies"
real_text = pytest.mark.skipif(not STUDIES.is_dir(), reason="The studies' texts are not shipped.")


def with_only(corpus, **fields):
    bare = replace(corpus, documents=tuple(replace(each, metadata={}) for each in corpus.documents))
    for field, values in fields.items():
        bare = with_field(bare, field, values)
    return bare


def series_of(corpus, by, unit=None):
    dated = in_order(corpus, by)
    return count_series(dated, design_in_time(dated, unit, None), 1, "drop")


@pytest.fixture(scope="module")
def in_turn():
    """Twelve authors who differ follow one another, and nothing changes."""
    years, author = years_of(12, 6), np.arange(72) // 6
    return simulated_history(
        years, author, {"a": np.random.default_rng(1).normal(0, 0.08, 12)[author]}, np.random.default_rng(0)
    )


@pytest.mark.parametrize("field", ["author", "hand"])
def test_the_source_or_a_field_of_alike_documents_is_the_unit(in_turn, field):
    found = vlmc.trend(with_only(in_turn, year=range(72), **{field: np.arange(72) // 6}), "year", depth=1)
    assert (found.series.unit, len(found.series.times), found.shape) == (field, 12, "none")
    assert "unit_found" in codes(found)


@pytest.mark.parametrize("by", ["age", "date", "year", "t"])
def test_documents_that_share_a_time_are_one_occasion(in_turn, by):
    assert len(series_of(with_only(in_turn, **{by: 1900 + np.arange(72) // 6}), by).times) == 12


def test_a_few_shared_years_are_offered_as_the_unit():
    year = np.arange(40) // 10
    found = vlmc.trend(with_only(history(lambda _: 0.05 * year, 40, 1), year=year), "year", depth=1)
    assert (found.test.changed, found.suggested_unit, codes(found)[0]) == (True, "year", "unit_suggested")
    assert not found.summary().startswith("Clear")


def test_a_field_that_could_explain_the_change_is_offered_as_strata():
    verse = np.random.default_rng(0).random(80) < np.linspace(0, 1, 80)
    found = vlmc.trend(with_field(history(lambda _: 0.2 * verse, 80, 1), "genre", verse), "year", depth=1)
    assert (found.suggested_unit, found.suggested_strata, codes(found)[0]) == (None, "genre", "confounded")
    drifting = with_field(history(lambda t: 0.2 * t, 80, 1), "genre", verse)
    assert codes(vlmc.trend(drifting, "year", depth=1)) == []


@pytest.mark.parametrize("unit", [None, ["child", "session"], "child/session", ["school", "child", "session"]])
def test_a_nested_session_moves_whole_within_its_child(unit):
    """Each child has sessions 0 to 5, and each session has its own four times."""
    number = np.arange(96)
    fields = {"child": number // 24, "session": number % 24 // 4, "t": number % 24, "school": number // 48}
    series = series_of(with_only(history(np.zeros_like, 96, 1, lengths=50), **fields), "t", unit)
    assert np.bincount(series.stratum).tolist() == [6] * 4
    assert np.bincount(series.transitions.units.of_document).tolist() == [4] * 24


@settings(max_examples=10, derandomize=True, deadline=None)
@given(st.lists(st.integers(0, 11), min_size=1, max_size=12))
def test_later_copies_change_nothing_but_the_notice(copied):
    corpus = history(lambda t: 0.2 * t, 12, 1, lengths=400)
    repeated = with_only(corpus.select([*range(12), *copied]), year=range(12 + len(copied)))
    once, again = (
        vlmc.trend(each, "year", depth=1, permutations=99) for each in (repeated.select(range(12)), repeated)
    )
    assert (again.summary(), codes(again)) == (once.summary(), [*codes(once), "duplicates"])


def test_documents_keep_their_place_in_the_order_when_copies_go():
    corpus = with_only(history(np.zeros_like, 5, 1).select([0, 0, 1, 2, 2, 3, 4]))
    assert vlmc.trend(corpus, "order", depth=1).dated.times.tolist() == [1, 3, 4, 6, 7]


def test_short_documents_are_padded_so_that_rates_are_plain_counts():
    ages = np.repeat(range(20), 40)
    rng = np.random.default_rng(0)
    texts = ["".join(rng.choice(["a", "b"], 3 + age // 3)) + "." for age in ages]
    corpus = vlmc.Corpus.from_sequences(texts, metadata=[{"age": str(age)} for age in ages])
    found = vlmc.trend(corpus, "age", depth=2)
    stops = pattern(found, "", ".")
    assert "starts_padded" in codes(found)
    assert (stops.first, stops.last) == pytest.approx((1 / 4, 1 / 10), abs=0.02)
    assert f"160 of {sum(map(len, texts[:160]))} " in next(each.note for each in found.findings if each.next == ".")
    assert vlmc.trend(corpus, "age", depth=2, start="drop").series.transitions.start == "drop"


def test_the_inflation_of_a_line_is_that_of_the_true_process():
    rng, size, memory = np.random.default_rng(0), 120, 0.6
    places = (np.arange(size) + 0.5) / size
    terms, stratum = shuffling._polynomials(places, np.zeros(size, int)), np.zeros(size, int)
    truth = terms[0] @ memory ** np.abs(np.subtract.outer(range(size), range(size))) @ terms[0]
    for own, expected in ((memory, truth), (0, 1)):
        scores = np.column_stack([wandering(size, own, rng) + 5 * places for _ in range(60)])
        found = inflation(scores, np.ones(60), places, stratum, terms, np.zeros((size, 0)))
        assert np.median(found.typical[0]) == pytest.approx(expected, rel=0.25)


def test_values_that_wander_are_no_trend_and_a_drift_among_them_is():
    def run(seed, drift):
        rng = np.random.default_rng(seed)
        shifts = {past: 0.04 * wandering(60, 0.6, rng) for past in LAWS}
        shifts["a"] += drift * np.linspace(-0.5, 0.5, 60)
        corpus = simulated_history(years_of(60, 1), np.arange(60), shifts, rng, spread=0.005)
        return vlmc.trend(corpus, "year", depth=1, permutations=99)

    level = [run(seed, 0) for seed in range(30)]
    assert sum(each.test.shuffled_p <= 0.05 for each in level) >= 15
    assert sum(each.p_value <= 0.05 for each in level) <= 4  # at a rate of 5%, more has a chance of 2%
    assert all(each.shape == "none" and not each.findings for each in level if each.test.may_wander)
    assert sum(run(seed, 0.35).test.changed for seed in range(10)) >= 8


def test_a_few_long_texts_at_one_end_are_no_change():
    def p_value(seed):
        rng, zipf = np.random.default_rng(seed), 1 / np.arange(1, 61)
        texts = [rng.choice(60, size, p=zipf / zipf.sum()).astype(str) for size in [60] * 30 + [3_000] * 5]
        return vlmc.trend(vlmc.Corpus.from_sequences(texts), "order", depth=1, permutations=99).test.shuffled_p

    assert sum(p_value(seed) <= 0.05 for seed in range(40)) <= 5  # at a rate of 5%, more has a chance of 1%


def test_a_few_odd_authors_at_one_end_are_no_step():
    assert vlmc.trend(history(lambda t: 0.2 * (np.arange(60) < 4), 60, 1), "year", depth=1).steps == ()


def test_a_step_is_dated_no_more_finely_than_its_authors():
    (step,) = vlmc.trend(history(lambda t: 0.25 * (t > 0.5), 20, 5), "year", depth=1).steps
    assert step.interval[0] < 1849 < step.at == 1850 < step.interval[1]


@pytest.mark.parametrize(("jumping", "dated"), [(6, True), (2, False)])
def test_a_step_in_followed_children_needs_most_of_them(jumping, dated):
    """Each child is recorded every six months, and no two in the same month."""
    age = np.arange(96)
    corpus = history(lambda _: 0.25 * ((age >= 48) & (age % 6 < jumping)), 96, 1)
    steps = vlmc.trend(with_only(corpus, child=age % 6, age=age), "age", depth=1).steps
    assert [step.interval[0] <= 45 and step.interval[1] >= 50 for step in steps] == [True] * dated


def test_a_context_that_only_repeats_a_frequency_is_no_finding():
    odds = np.geomspace(1, 1.6, 40)
    shifts = {past: law[0] * odds / (law[0] * odds + 1 - law[0]) - law[0] for past, law in LAWS.items()}
    corpora = (
        simulated_history(years_of(40, 1), np.arange(40), shifts, np.random.default_rng(seed), in_proportion=True)
        for seed in range(10)
    )
    runs = [vlmc.trend(corpus, "year", depth=1, permutations=99) for corpus in corpora]
    assert all(any(each.changes and each.context for each in found.trends) for found in runs)
    assert sum([each.context for each in found.leading] == [()] for found in runs) >= 8


def test_a_findings_size_is_shrunk_and_its_interval_holds_the_truth():
    corpora = (history(lambda t: 0.08 * t, 40, 1, seed) for seed in range(20))
    runs = [vlmc.trend(corpus, "year", depth=1, permutations=99) for corpus in corpora]
    tops = [(each.leading[0], each.findings[0].size) for each in runs if each.leading]
    planted = [(top, size) for top, size in tops if (top.context, top.next) == (("a",), "a")]
    assert len(planted) >= 8
    assert np.mean([size.interval[0] < 8 < size.interval[1] for _, size in planted]) >= 0.85
    assert sum(size.points for _, size in planted) < sum(100 * (top.last - top.first) for top, _ in planted)


def test_the_statistic_of_a_frequency_is_spearmans():
    texts = ["".join(np.random.default_rng(seed).choice(list("abc"), 200)) for seed in range(15)]
    series = series_of(vlmc.Corpus.from_sequences(texts), "order")
    terms = shuffling._polynomials(series.times, series.stratum)
    correlations = [spearmanr(range(15), [text[1:].count(each) for text in texts])[0] for each in "abc"]
    expected = -13.5 * np.log1p(-np.square(correlations))
    assert shuffling._Table(series, terms).by_rank(terms[None])[0] == pytest.approx(expected)


@real_text
@pytest.mark.slow
def test_common_words_are_confirmed_in_english_novels_and_four_novels_make_no_step():
    corpus = vlmc.read(STUDIES / "eltec-english.csv", encoder={"as": "words", "top": 200}, quiet=True)
    found = vlmc.trend(corpus, "year")
    assert {each.next for each in found.trends if each.changes} >= {"there", "miss", "something", "poor", "mr"}
    assert (found.series.unit, found.shape) == ("author", "drift")


@real_text
@pytest.mark.slow
def test_childrens_utterances_keep_their_starts_and_two_recordings_make_no_step():
    corpus = vlmc.read(STUDIES / "childes-utterances.csv", layout="sequences", column="tags", quiet=True)
    found = vlmc.trend(corpus, "age")
    assert (found.series.unit, len(found.series.times), found.shape) == ("child", 180, "drift")
    assert (found.leading[0].first, found.leading[0].last) == pytest.approx((0.26, 0.13), abs=0.02)


@real_text
@pytest.mark.slow
def test_a_change_that_is_spread_thinly_is_not_taken_for_wandering():
    corpus = vlmc.read(STUDIES / "eltec-english.csv", encoder={"as": "words", "top": 20}, quiet=True)
    assert vlmc.trend(corpus, "year").shape == "drift"
