"""Merges, against scores and distances that are worked out afresh from their definitions."""

import math
from collections import Counter
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, is_valid_linkage
from scipy.special import xlogy

import vlmc_core as vlmc
from tests.core.slow_trees import log_likelihood
from vlmc_core.errors import Cancelled
from vlmc_core.minimal.hierarchy import METHODS, Hierarchy
from vlmc_core.minimal.merging import merge_states
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.minimal.paper import example_corpus

INVERSION = [[1, 6, 2], [9, 2, 4], [9, 7, 0]]
LENGTH = 100_000

# Small counts make ties, and large ones pass the end of the table of logarithms.
_rows = st.lists(st.integers(0, 6) | st.integers(0, 9_000), min_size=3, max_size=3).filter(any)
tables = st.lists(_rows, min_size=2, max_size=8)


def hierarchy_of(counts, method, length=LENGTH, cut=1.0, progress=None):
    states = tuple((str(state),) for state in range(len(counts)))
    return Hierarchy.of(states, np.array(counts), length, method, cut, progress)


def fit(counts, members):
    return log_likelihood(+Counter(dict(enumerate(np.array(counts)[list(members)].sum(axis=0).tolist()))))


def bic(counts, partition):
    return sum(fit(counts, members) for members in partition) - len(partition) * math.log(LENGTH)


def distance(counts, one, other):
    return (fit(counts, [one]) + fit(counts, [other]) - fit(counts, [one, other])) / math.log(LENGTH)


def partition(hierarchy, n_merges):
    return {frozenset(hierarchy.members(node).tolist()) for node in hierarchy.classes(n_merges)}


def assert_greedy(counts):
    hierarchy = hierarchy_of(counts, "greedy")
    for step, height in enumerate(hierarchy.distances):
        before, after = partition(hierarchy, step), partition(hierarchy, step + 1)
        rivals = [before - {one, other} | {one | other} for one, other in combinations(before, 2)]
        assert after in rivals
        assert bic(counts, after) == pytest.approx(max(bic(counts, rival) for rival in rivals), abs=1e-7)
        assert bic(counts, after) - bic(counts, before) == pytest.approx((1 - height) * math.log(LENGTH), abs=1e-7)


@given(tables)
def test_each_greedy_merge_gives_the_best_bic(counts):
    assert_greedy(counts)


@pytest.mark.parametrize("seed", range(3))
def test_greedy_merging_stays_right_as_neighbours_are_merged_away(seed):
    rng = np.random.default_rng(seed)
    assert_greedy([rng.multinomial(rng.integers(1, 40), rng.dirichlet([1, 1, 1])).tolist() for _ in range(18)])


def algorithm_3_1(counts, cut):
    classes, i = [[state] for state in range(len(counts))], 0
    while i < len(classes):
        j = i + 1
        while j < len(classes):
            lost = fit(counts, classes[i]) + fit(counts, classes[j]) - fit(counts, classes[i] + classes[j])
            if lost / math.log(LENGTH) < cut:
                classes[i] += classes.pop(j)
            else:
                j += 1
        i += 1
    return set(map(frozenset, classes))


@given(st.lists(_rows, min_size=1, max_size=14), st.sampled_from([0.05, 0.3, 1.0, 20.0]))
def test_sequential_merging_is_the_printed_algorithm(counts, cut):
    hierarchy = hierarchy_of(counts, "sequential", cut=cut)
    assert partition(hierarchy, hierarchy.merges_below(cut)) == algorithm_3_1(counts, cut)


def test_sequential_merging_pools_where_the_relation_chains():
    counts = [[500, 500], [600, 400], [680, 320]]  # each is near the next, and the last is far from the first two
    found = {method: hierarchy_of(counts, method) for method in ("sequential", "relation")}
    sizes = {method: len(each.classes(each.merges_below(1.0))) for method, each in found.items()}
    assert sizes == {"sequential": 2, "relation": 1}


def test_a_sequential_model_is_merged_afresh_at_another_cut_and_survives_its_file():
    corpus = example_corpus(2_000, 3)
    model = vlmc.fit_minimal(corpus, 3, method="sequential", states="all")
    for cut in (0.2, 3.0):
        direct = vlmc.fit_minimal(corpus, 3, method="sequential", states="all", cut=cut).to_dict()
        assert model.recut(cut).to_dict() == direct == MinimalModel.from_dict(direct).to_dict()
        assert len(direct["classes"]) != len(model.classes)
    assert len(model.recut(max_classes=2).classes) == 2


@given(tables, st.sampled_from(["relation", "complete"]))
def test_fixed_distances_merge_by_their_nearest_or_farthest_pair(counts, method):
    hierarchy, extreme = hierarchy_of(counts, method), min if method == "relation" else max
    for step, height in enumerate(hierarchy.distances):
        before = partition(hierarchy, step)
        gaps = {a | b: extreme(distance(counts, i, j) for i in a for j in b) for a, b in combinations(before, 2)}
        (merged,) = partition(hierarchy, step + 1) - before
        assert [gaps[merged], min(gaps.values())] == pytest.approx([height, height], abs=1e-8)
        assert distance(counts, *hierarchy.measured_pair(step)) == pytest.approx(height, abs=1e-8)


@given(tables, st.sampled_from([0.05, 0.3, 1.0, 20.0]))
def test_the_relation_is_called_intransitive_exactly_when_it_is(counts, cut):
    states, hierarchy = range(len(counts)), hierarchy_of(counts, "relation")
    related = {(i, j) for i in states for j in states if distance(counts, i, j) < cut}
    transitive = all((i, k) in related for i, j in related for k in states if (j, k) in related)
    made = hierarchy.merges_below(cut)
    triangle = hierarchy.broken_triangle(made, cut)
    assert (triangle is None) == transitive
    if transitive:
        assert partition(hierarchy, made) == {frozenset(j for j in states if (i, j) in related) for i in states}
    else:
        first, middle, last = triangle
        assert [pair in related for pair in ((first, middle), (middle, last), (first, last))] == [True, True, False]


@pytest.mark.parametrize(("cut", "n_classes"), [(0.9, 3), (1.0, 3), (1.11, 3), (1.12, 1)])
def test_a_cut_stops_at_the_first_merge_above_it_even_if_a_lower_one_follows(cut, n_classes):
    hierarchy = hierarchy_of(INVERSION, "greedy", length=40)
    assert hierarchy.distances == pytest.approx([1.115, 0.979], abs=5e-4)
    assert len(hierarchy.classes(hierarchy.merges_below(cut))) == n_classes


@given(tables, st.sampled_from(list(METHODS)))
def test_scipy_reads_the_linkage(counts, method):
    hierarchy = hierarchy_of(counts, method)
    linkage = hierarchy.linkage.copy()
    assert is_valid_linkage(linkage)
    assert hierarchy.log_likelihoods == pytest.approx(
        [sum(fit(counts, members) for members in partition(hierarchy, made)) for made in range(len(counts))], abs=1e-7
    )
    if method in ("relation", "complete"):  # SciPy cuts an inversion by another rule
        labels = fcluster(linkage, 0.7, "distance")
        theirs = {frozenset(np.flatnonzero(labels == label).tolist()) for label in labels}
        assert partition(hierarchy, hierarchy.merges_below(0.7)) == theirs


def test_equal_laws_tie_at_exactly_zero():
    counts = np.outer([1, 3, 700, 123_457], [2, 0, 5])
    assert merge_states(counts, int(counts.sum()), "greedy")[:, 2].tolist() == [0, 0, 0]


@pytest.mark.parametrize("method", METHODS)
def test_merging_reports_its_progress_and_can_be_cancelled(method):
    def cancel(done):
        raise Cancelled

    seen = []
    hierarchy_of(INVERSION, method, 40, progress=seen.append)
    assert (seen, seen[-1]) == (sorted(seen), 1)
    with pytest.raises(Cancelled):
        hierarchy_of(INVERSION, method, 40, progress=cancel)


@pytest.mark.parametrize("size", [3, 100, 10**6])
def test_skipping_far_pairs_changes_no_merge(size):
    rng = np.random.default_rng(size)
    counts = np.array([rng.multinomial(rng.integers(1, size), law) for law in rng.dirichlet([0.5] * 6, 120)])
    rows = dict(enumerate(counts))
    for step, (one, other, height, _) in enumerate(merge_states(counts, LENGTH, "greedy")):
        table = np.array(list(rows.values()))
        own = row_fits(table)
        losses = own[:, None] + own - row_fits(table[:, None] + table) + np.diag([np.inf] * len(table))
        chosen = losses[list(rows).index(one), list(rows).index(other)]
        assert [chosen, losses.min()] == pytest.approx([height * math.log(LENGTH)] * 2, abs=1e-6)
        rows[len(counts) + step] = rows.pop(one) + rows.pop(other)


def row_fits(table):
    return xlogy(table, table / table.sum(axis=-1, keepdims=True)).sum(axis=-1)
