"""Change over a field: against exact shuffles and dense algebra, planted courses, and untidy fields."""

import json
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import pairwise, permutations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import logsumexp

import vlmc_core as vlmc
from tests.core.helpers import codes
from vlmc_core.timeline import steps
from vlmc_core.timeline.figures import diagram_at, laws_in_time
from vlmc_core.timeline.simulated import known_changes, simulated_history, years_of


def history(shift, authors=30, each=2, seed=0, **options):
    years = years_of(authors, each)
    shifts = {"a": shift(np.linspace(0, 1, len(years)))}
    return simulated_history(years, np.arange(len(years)) // each, shifts, np.random.default_rng(seed), **options)


def with_field(corpus, field, values):
    pairs = zip(corpus.documents, values, strict=True)
    return replace(corpus, documents=tuple(replace(d, metadata={**d.metadata, field: str(v)}) for d, v in pairs))


def pattern(found, context, symbol):
    return next(each for each in found.trends if (each.context, each.next) == (tuple(context), symbol))


@pytest.fixture(scope="module")
def known():
    return vlmc.trend(known_changes(), "year", unit="auto")


def test_the_known_drift_and_step_are_found_and_said(known):
    record = json.loads(known.to_json())
    assert (record["shape"], record["test"]["unit"], record["steps"][0]["at"]) == ("steps", "author", 1920)
    assert [(each.context, each.next) for each in known.findings[:2]] == [(("b",), "a"), (("a",), "a")]
    assert [example.corpus for example in known.findings[0].examples] == ["1800–1839", "1960–1999"]
    assert pattern(known, "a", "a").slope == pytest.approx(0.16 / 199, rel=0.2)
    assert [pattern(known, past, "a").jumps_at(known.steps[0]) for past in "abc"] == [False, True, False]
    assert not pattern(known, "c", "a").changes
    assert [len(period.documents) for period in known.periods] == [120, 80]


def test_dots_are_the_documents_own_shares(known):
    text = "".join(known.dated.corpus.sequence(7))[2:]
    following = [late for early, late in pairwise(text) if early == "b"]
    shares, totals = known.by_document(pattern(known, "b", "a"))
    assert (shares[7], totals[7]) == (following.count("a") / len(following), len(following))


def test_the_tree_keeps_its_nodes_and_follows_the_laws(known):
    through = laws_in_time(known)
    first, last = diagram_at(through, 0), diagram_at(through, len(through.times) - 1)
    assert list(first.nodes) == list(last.nodes)
    assert first.nodes["b",].bars[0].probabilities == pytest.approx([0.5, 0.2, 0.3], abs=0.02)
    assert last.nodes["b",].bars[0].probabilities == pytest.approx([0.65, 0.125, 0.225], abs=0.02)
    assert (first.nodes["b",].style.mark, last.nodes["b",].style.mark) == ("▼", "▲")


def test_over_every_order_of_five_documents_p_values_are_uniform():
    corpus = history(np.zeros_like, authors=5, each=1)
    orders = [order for order in permutations(range(5)) if order[0] < order[-1]]  # an order and its reverse tie
    found = [vlmc.trend(with_field(corpus, "t", order), "t", unit="document", depth=1).p_value for order in orders]
    assert np.sort(found) == pytest.approx(np.arange(1, 61) / 60, abs=0.09)


def test_the_evidence_of_a_jump_equals_dense_algebra():
    rng, size = np.random.default_rng(0), 14
    places, values = np.linspace(0, 1, size), rng.normal(size=size)
    jumps = (places[:, None] > [0.3, 0.6]).astype(float)
    contrasts, waves = np.linalg.svd(np.ones((1, size)))[2][1:], np.cos(np.pi * np.outer(places, range(1, 31)))
    rough = [(walk * size * np.minimum.outer(places, places), 1 + walk) for walk in (0, 0, 0, *steps._WALKS)]
    rough += [(curve * waves / np.arange(1, 31) ** 4 @ waves.T, 1) for curve in steps._CURVES]

    def dense(shapes):
        logs = []
        for covariance, scale in rough:
            for line in steps._LINES:
                for jump in steps._JUMPS:
                    whole = (
                        np.eye(size) + covariance + scale * (line * np.outer(places, places) + jump * shapes @ shapes.T)
                    )
                    inner, seen = contrasts @ whole @ contrasts.T, contrasts @ values
                    logs.append(
                        -(np.linalg.slogdet(inner)[1] + (size - 1) * np.log(seen @ np.linalg.solve(inner, seen))) / 2
                    )
        return logsumexp(logs) - np.log(len(logs))

    without, added = steps.Courses(values, np.ones(size), places, np.zeros(size, int), jumps).evidence([0])
    assert (without, added[1]) == pytest.approx((dense(jumps[:, :1]), dense(jumps)), abs=1e-6)


@pytest.mark.parametrize(
    ("shift", "course"),
    [
        (lambda t: 0.2 * t, "rises"),
        (lambda t: -0.2 * t**2, "falls"),
        (lambda t: 0.2 * np.sin(np.pi * t), "rises, then falls"),
    ],
)
def test_a_smooth_course_is_a_drift(shift, course):
    found = vlmc.trend(history(shift), "year", unit="author", depth=1)
    assert (found.shape, pattern(found, "a", "a").course) == ("drift", course)


def test_one_far_off_date_does_not_bend_the_curve():
    corpus = with_field(history(lambda t: 0.16 * t, 41, 1), "year", [*range(1900, 1940), 9999])
    found = pattern(vlmc.trend(corpus, "year", depth=1), "a", "a")
    assert (found.course, found.first, found.last) == (
        "rises",
        pytest.approx(0.3, abs=0.03),
        pytest.approx(0.46, abs=0.05),
    )


def test_two_steps_are_both_dated():
    found = vlmc.trend(history(lambda t: 0.2 * ((t > 0.33) & (t < 0.67))), "year", unit="author", depth=1)
    assert [step.interval[0] < at <= step.interval[1] for step, at in zip(found.steps, (1820, 1840), strict=True)] == [
        True
    ] * 2


def test_strata_keep_a_shifting_mix_from_passing_for_change():
    verse = np.random.default_rng(0).random(80) < np.linspace(0, 1, 80)
    corpus = with_field(history(lambda t: 0.2 * verse, authors=80, each=1), "genre", verse)
    assert vlmc.trend(corpus, "year", depth=1).shape != "none"
    assert vlmc.trend(corpus, "year", depth=1, strata="genre").shape == "none"


def test_children_are_compared_with_themselves():
    """Each is recorded over other ages and differs from the rest, but none changes."""
    child, age = np.repeat(range(3), 20), np.tile(range(20), 3) + np.repeat([0, 5, 10], 20)
    corpus = with_field(history(lambda t: 0.1 * child, authors=60, each=1), "child", child)
    corpus = with_field(corpus, "age", [f"{2 + months // 12};{months % 12:02}" for months in age])
    assert vlmc.trend(corpus, "age", unit="document", depth=1).shape != "none"
    found = vlmc.trend(corpus, "age", unit="child", depth=1)
    assert found.shape == "none"
    assert "from 2;00 to 4;05" in found.summary()


def test_a_period_is_never_taken_for_the_unit():
    corpus = with_field(history(lambda t: 0.2 * t), "decade", np.arange(60) // 10)
    assert vlmc.trend(corpus, "year", unit="auto", depth=1).series.unit != "decade"


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (["01/02/2001", "03/04/2001", "05/06/2001", "07/08/2001"], "01/02/2001"),
        (["1990", "1991", "soon", "1993"], "'soon'"),
        (["1990", "1990", "1991", ""], "2 values .1990 and 1991., and a trend needs 3"),
        (["", "", "", ""], "no values"),
    ],
)
def test_fields_that_give_no_order_are_refused_by_name(values, words):
    with pytest.raises(vlmc.InputError, match=words):
        vlmc.trend(with_field(history(np.zeros_like, 4, 1), "date", values), "date")


def test_typed_dates_are_ordered_and_undated_documents_are_named():
    dates = ["13/02/2001", "3 March 2001", "", "2001-01-05", "01/04/2001"]
    found = vlmc.trend(with_field(history(lambda t: 0.3 * t, 5, 1), "date", dates), "date")
    assert [document.name for document in found.dated.corpus.documents] == ["Text 4", "Text 1", "Text 2", "Text 5"]
    assert (codes(found)[0], found.dated.undated) == ("missing_values", ("Text 3",))
    assert (found.shape, found.summary()[:22]) == ("none", "These data cannot tell")


def test_executors_and_the_order_of_documents_change_nothing(known):
    backwards = known.dated.corpus.select(range(199, -1, -1))
    with ThreadPoolExecutor(2) as pool:
        assert vlmc.trend(backwards, "year", unit="auto", executor=pool).to_dict() == known.to_dict()


def test_the_reports_script_prints_its_verdict(known, capsys):
    report = known.to_report()
    scope = {"__name__": "script"}
    exec(report.script.source(), scope)
    scope["main"]()
    assert known.summary() in capsys.readouterr().out
    assert "with a step at 1920" in report.html()


@settings(max_examples=60, derandomize=True, deadline=None)
@given(
    st.lists(
        st.tuples(st.integers(0, 12), st.integers(0, 5), st.text("ab", max_size=6), st.integers(1, 40)),
        min_size=3,
        max_size=24,
    ),
    st.sampled_from([None, "who", "auto"]),
    st.sampled_from([None, "who"]),
)
def test_any_small_corpus_gets_a_result_or_a_message(rows, unit, strata):
    metadata = [{"t": str(time), "who": f"w{who}"} for time, who, _, _ in rows]
    try:
        corpus = vlmc.Corpus.from_sequences([text * times for _, _, text, times in rows], metadata=metadata)
        found = vlmc.trend(corpus, "t", unit=unit, strata=strata, permutations=99)
    except vlmc.InputError:
        return
    assert 0 < json.loads(found.to_json())["p_value"] <= 1
    assert all(
        ((each.curve.low <= each.curve.middle) & (each.curve.middle <= each.curve.high)).all() for each in found.trends
    )
    if found.trends:
        assert laws_in_time(found).laws.sum(axis=2) == pytest.approx(1)
