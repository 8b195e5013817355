"""Copies, against Jaccard's similarity of every pair, and in each analysis."""

import json
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core.helpers import codes, corpora_of
from vlmc_core.checks.copies import find_copies, without_copies


def drawn(count, length, seed, symbols=30):
    return list(np.random.default_rng(seed).integers(symbols, size=(count, length)))


def edited(row, share, rng):
    return np.where(rng.random(len(row)) < share, rng.permutation(row), row)


def jaccard(first, second, size):
    one, other = ({tuple(row[at : at + size]) for at in range(len(row) - size + 1)} for row in (first, second))
    return len(one & other) / len(one | other)


@settings(max_examples=25)
@given(st.integers(0, 2**16), st.lists(st.sampled_from([0, 0.005, 0.02, 0.3, 0.6]), min_size=1, max_size=5))
def test_similar_pairs_are_found_and_no_others(seed, shares):
    rng, rows = np.random.default_rng(seed), drawn(6, 400, seed)
    rows += [edited(row, share, rng)[rng.integers(10) :] for row, share in zip(rows, shares, strict=False)]
    sets = [{document for _, document in same} for same in find_copies(corpora_of([rows]))]
    for first, second in combinations(range(len(rows)), 2):
        similarity = jaccard(rows[first].tolist(), rows[second].tolist(), 8)
        if not 0.2 < similarity < 0.6:
            assert any({first, second} <= same for same in sets) == (similarity >= 0.6)


def test_sequences_that_are_alike_by_chance_are_no_copies():
    rng = np.random.default_rng(0)
    utterances = [rng.integers(3, size=rng.integers(1, 7)) for _ in range(500)]
    lives = [np.repeat([0, 1, 2], (school, 24, 200 - school)) for school in rng.integers(60, 70, 100)]
    periodic = ["aab" * 200] * 3
    assert [find_copies(corpora_of([rows])) for rows in (utterances, lives, periodic)] == [[], [], []]


def test_short_documents_are_copies_when_the_whole_corpus_is_repeated():
    rng = np.random.default_rng(0)
    lines = ["".join(rng.choice(list("ab"), 6)) for _ in range(60)]
    (kept,), notices = without_copies(corpora_of([lines * 2]))
    assert ["".join(kept.sequence(index)) for index in range(len(kept.documents))] == lines
    assert [notice.code for notice in notices] == ["duplicates"]


def test_a_text_on_both_sides_stays_there_with_a_serious_notice():
    rows = drawn(7, 200, 0)
    kept, notices = without_copies(corpora_of([rows[:4], rows[3:]]))
    assert [len(corpus.documents) for corpus in kept] == [4, 4]
    assert [(notice.code, notice.severity) for notice in notices] == [("duplicates", "serious")]


@pytest.mark.parametrize(
    ("analysis", "numbers"),
    [
        (lambda corpora: vlmc.compare(corpora, 1, permutations=99), "p_value overall_p_value effect differences"),
        (lambda corpora: vlmc.classify(corpora, depth=1), "accuracy confusion held_out"),
        (lambda corpora: vlmc.cluster(corpora, resamples=20), "distances support"),
        (lambda corpora: vlmc.cluster(corpora, by="document", resamples=20), "names distances support"),
    ],
)
def test_copies_change_no_result(analysis, numbers):
    rng, groups = np.random.default_rng(0), [drawn(4, 300, seed, 8) for seed in range(3)]
    once = analysis(corpora_of(groups))
    twice = analysis(corpora_of([[*rows, *(edited(row, 0.005, rng) for row in rows)] for rows in groups]))
    assert ("duplicates" in codes(once), "duplicates" in codes(twice)) == (False, True)
    assert [once.to_dict()[key] for key in numbers.split()] == [twice.to_dict()[key] for key in numbers.split()]


def test_a_corpus_that_is_given_twice_makes_no_firm_branch():
    groups = [drawn(4, 300, seed, 8) for seed in range(4)]
    result = vlmc.cluster(corpora_of([*groups, groups[0]]))
    assert (len(result.names), result.firm, codes(result)[0]) == (4, [], "duplicates")


def test_the_versions_of_one_text_can_still_be_clustered():
    rng, (text,) = np.random.default_rng(0), drawn(1, 2_000, 0)
    result = vlmc.cluster(corpora_of([[edited(text, 0.01, rng) for _ in range(4)]]), resamples=0)
    assert (len(result.names), "duplicates" in codes(result)) == (4, True)


def test_scans_and_reprints_give_no_verdict(shared, cli):
    def run(command, folder, *options):
        paths = (shared.parent / "cases" / "shelf" / folder / name for name in ("vell", "orr"))
        found = json.loads(cli(command, *paths, *options, "--json")[1])
        assert "duplicates" in [notice["code"] for notice in found["notices"]]
        return found

    held_out = run("classify", "copies")["held_out"]
    assert (held_out["total"], held_out["beats_chance"]) == (12, False)
    test = run("compare", "reprints", "--as", "words")["test"]
    assert (test["units"], test["strength"]) == ([6, 6], "none")
