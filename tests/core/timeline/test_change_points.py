"""Change points against an enumeration of every cut and every tree, and against the values of R's BCT."""

import json
import math
from collections import Counter
from functools import cache
from itertools import combinations, pairwise
from pathlib import Path

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import codes
from vlmc_core.timeline.changes.posterior import Stretches
from vlmc_core.timeline.simulated import POSITIONS, known_segments

SEQUENCES = Path(__file__).parents[3].parent / "shared" / "data" / "sequences"


def enumerated(runs, depth, most):
    """Each way to cut, as places among the scored symbols, with its prior times its likelihood."""
    alphabet = sorted(set("".join(runs)))
    beta = 1 - 2.0 ** -max(len(alphabet) - 1, 1)
    events = [(run[at - depth : at], run[at]) for run in runs for at in range(depth, len(run))]

    def trees(context):
        yield (beta if len(context) < depth else 1), [context]
        if len(context) < depth:
            grown = [(1 - beta, [])]
            for symbol in alphabet:
                grown = [(p * q, old + new) for p, old in grown for q, new in trees(symbol + context)]
            yield from grown

    def kt(symbols):
        return math.prod((symbols[:n].count(each) + 0.5) / (n + len(alphabet) / 2) for n, each in enumerate(symbols))

    @cache
    def evidence(first, end):
        own = events[first:end]
        return sum(
            prior * math.prod(kt([symbol for past, symbol in own if past.endswith(leaf)]) for leaf in leaves)
            for prior, leaves in trees("")
        )

    size = len(events)
    return {
        cuts: math.prod(b - a - 1 for a, b in pairwise([0, *cuts, size - 1]))
        / math.comb(size - 2, 2 * number + 1)
        * math.prod(evidence(a, b) for a, b in pairwise([0, *cuts, size]))
        for number in range(most + 1)
        for cuts in combinations(range(1, size - 1), number)
    }


@settings(max_examples=40, derandomize=True, deadline=None)
@given(
    st.sampled_from(["ab", "abc"]).flatmap(
        lambda own: st.lists(st.text(own, min_size=11, max_size=12), min_size=1, max_size=2)
    ),
    st.integers(0, 2),
    st.integers(1, 3),
)
def test_small_cases_equal_an_enumeration(runs, depth, most):
    assume(len(set("".join(runs))) > 1)
    ways = enumerated(runs, depth, most)
    found, total = vlmc.change_points(vlmc.Corpus.from_sequences(runs), depth, most), sum(ways.values())
    by_number, by_place = Counter(), np.zeros(len(found.scored))
    for cuts, weight in ways.items():
        by_number[len(cuts)] += weight
        by_place[list(cuts)] += weight / total
    assert found.found.log_evidence == pytest.approx([math.log(by_number[n]) for n in range(most + 1)], abs=1e-9)
    assert found.found.density == pytest.approx(by_place, abs=1e-9)
    rivals = [weight for cuts, weight in ways.items() if len(cuts) == len(found.positions)]
    assert ways[found.found.places] == pytest.approx(max(rivals), rel=1e-9)


@pytest.mark.parametrize("n_symbols", [2, 400])
def test_long_stretches_have_the_bayesian_evidence_in_both_directions(n_symbols):
    """The odds leave a float's range here: at once in a large alphabet, and then up and down again."""
    rng = np.random.default_rng(0)
    symbols = np.concatenate([rng.integers(n_symbols, size=3_000), np.arange(3_000) % 2, np.arange(9_000) // 2 % 2])
    corpus = vlmc.Corpus.from_sequences([symbols])
    stretches, expected = Stretches(corpus, 3, None), vlmc.fit_bayesian(corpus, 3).log_evidence
    assert stretches.after(0, np.array([len(stretches)]))[0] == pytest.approx(expected, rel=1e-10)
    assert stretches.before(np.array([0]), len(stretches))[0] == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize(
    ("name", "posterior", "positions", "intervals", "logs"),
    [
        (
            "el_nino",
            [0, 0.4184, 0.4239, 0.1174, 0.0314, 0.0089],
            (279, 467),
            ((80, 290), (277, 474)),
            [-276.1906, -263.9984],
        ),
        (
            "three_changes",
            [0, 0, 0, 0.9904, 0.0096, 0.0001],
            (2518, 3500, 3999),
            ((2483, 2529), (3496, 3524), (3993, 4008)),
            [-4617.8011, -4545.5705],
        ),
    ],
)
def test_the_published_sequences(name, posterior, positions, intervals, logs):
    if not SEQUENCES.exists():
        pytest.skip("needs the reference sequences in ../shared")
    found = vlmc.change_points(vlmc.read(SEQUENCES / f"{name}.txt"), depth=5, most=5)
    assert (found.exact, found.positions, found.intervals) == (True, positions, intervals)
    assert found.posterior == pytest.approx(posterior, abs=1e-4)
    assert found.to_dict()["log_evidence"][:2] == pytest.approx(logs, abs=1e-4)


@pytest.fixture(scope="module")
def exact():
    return vlmc.change_points(known_segments(), depth=2)


def test_planted_changes_and_their_trees_are_found(exact):
    assert exact.positions == pytest.approx(POSITIONS, abs=20)
    assert [len(tree.contexts) for tree in exact.trees] == [2, 2, 3, 1]
    assert [tree.counts.sum() for tree in exact.trees[1:]] == np.diff([*exact.positions, 4_001]).tolist()


@pytest.mark.parametrize("step", [7, 40, 130])
def test_a_refined_grid_agrees_with_the_exact_sums(exact, step):
    found = vlmc.change_points(exact.corpus, depth=2, step=step)
    assert (found.exact, found.positions) == (False, exact.positions)
    assert found.posterior == pytest.approx(exact.posterior, abs=0.08)
    assert np.abs(np.subtract(found.intervals, exact.intervals)).max() <= 10


@pytest.mark.parametrize(("most", "step"), [(1, None), (3, 570)])
def test_the_reports_script_prints_its_verdict(exact, most, step, capsys):
    found, scope = vlmc.change_points(exact.corpus, 2, most, step=step), {"__name__": "script"}
    exec(found.to_report().script.source(), scope)
    scope["main"]()
    assert found.summary() in capsys.readouterr().out


def test_too_few_allowed_changes_are_said_to_be(exact):
    found = vlmc.change_points(exact.corpus, depth=2, most=2, step=20)
    assert found.summary().startswith("At least 2 changes")
    assert codes(found)[0] == "change_limit"


def test_one_source_is_left_whole():
    with pytest.raises(vlmc.InputError, match="one symbol"):  # every cut is as likely, so the prior would speak
        vlmc.change_points(vlmc.Corpus.from_sequences(["a" * 300]))
    found = vlmc.change_points(vlmc.Corpus.from_sequences(["ab" * 150]))
    assert (json.loads(found.to_json())["positions"], len(found.to_frame())) == ([], 1)
    assert found.summary().startswith("No change shows")


def test_positions_run_through_documents_and_gaps():
    corpus = vlmc.Corpus.from_sequences(["a" * 40, "", [*"a" * 30, None, *"a" * 10, *"bc" * 30], "cb" * 20])
    found = vlmc.change_points(corpus, depth=0, most=3)
    assert found.positions == (81,)
    assert ["".join(part.sequence(-1)) for part in found.segments] == ["a" * 40, "cb" * 20]
    assert found.passage_at(81).passage[:2] == ("corpus 3", 41)


@pytest.mark.parametrize(
    ("options", "words"),
    [({"depth": 18}, "Lower the depth"), ({"most": 0}, "from 1 to 50"), ({"step": 0}, "step"), ({"beta": 2}, "β|beta")],
)
def test_bad_settings_are_refused(options, words):
    with pytest.raises(vlmc.InputError, match=words):
        vlmc.change_points(vlmc.Corpus.from_sequences(["ab" * 10]), **options)


def test_progress_rises_and_cancels(exact):
    seen = []
    vlmc.change_points(exact.corpus, 2, step=50, progress=seen.append)
    assert seen == sorted(seen)
    assert seen[0] >= 0 and 0.7 < seen[-1] <= 1  # noqa: PT018

    def cancel(done):
        raise vlmc.Cancelled

    for most in (1, 5):
        with pytest.raises(vlmc.Cancelled):
            vlmc.change_points(exact.corpus, 2, most, progress=cancel)
