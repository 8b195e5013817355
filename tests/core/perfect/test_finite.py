import itertools
import json
import pickle
from xml.etree import ElementTree

import numpy as np
import pytest

import vlmc_core as vlmc
from tests.core.helpers import PicklingPool
from vlmc_core.perfect.coalescence import NoCoupling
from vlmc_core.perfect.figures.story import story_of
from vlmc_core.perfect.paper.bias import LEVEL, PAST, REDRAWN, WAYS, goodness_of_fit, measure_bias
from vlmc_core.perfect.paper.studies import measure_depths
from vlmc_core.perfect.presets import finite_preset, unbounded_preset
from vlmc_core.perfect.sample import perfect_sample, perfect_samples
from vlmc_core.trees.model import TreeModel

# It is irreducible and aperiodic, and yet no uniforms merge the paths from a and b.
NEVER_MEETS = TreeModel.from_laws(
    "abcd", {"a": [0.5, 0, 0.5, 0], "b": [0, 0.5, 0, 0.5], "c": [0.5, 0, 0, 0.5], "d": [0, 0.5, 0.5, 0]}
)
# Its contexts are not Markov states: after the context b, an a calls for the symbol before that b.
NOT_MARKOV = TreeModel.from_laws("ab", {"b": [0.6, 0.4], "aa": [0, 1], "aba": [0.9, 0.1], "bba": [0.2, 0.8]})


def law_after(model, past):
    context = max((c for c in model.contexts if past[len(past) - len(c) :] == c), key=len)
    return model.probabilities[model.contexts.index(context)]


def exact_law_of_triples(model):
    """By powers of the lazy chain on all triples, with none of the library's state machine."""
    triples = list(itertools.product(model.alphabet, repeat=3))
    moves = np.eye(len(triples)) / 2
    for row, past in enumerate(triples):
        for symbol, chance in zip(model.alphabet, law_after(model, past), strict=True):
            moves[row, triples.index((*past[1:], symbol))] += chance / 2
    return np.linalg.matrix_power(moves, 4096)[0].round(14)


def fit_of_triples(model, **options):
    size = len(model.alphabet)
    words = perfect_samples(model, 3, 60_000, seed=1, **options).codes @ [size**2, size, 1]
    return goodness_of_fit(np.bincount(words, minlength=size**3), exact_law_of_triples(model))


@pytest.mark.parametrize("model", [*map(finite_preset, ("walk", "depth-3", "no-repeat")), NOT_MARKOV], ids=range(4))
def test_samples_fit_the_exact_law(model):
    assert fit_of_triples(model) > LEVEL


@pytest.mark.parametrize("name", ["walk", "no-repeat"])
def test_only_coupling_from_the_past_passes_the_test(name):
    p_values = measure_bias(finite_preset(name), seed=1).p_values
    assert [way for way in WAYS if p_values[way] > LEVEL] == [PAST]


def test_the_shortcuts_have_the_bias_that_theory_gives():
    found = measure_bias(finite_preset("no-repeat"), runs=40_000, burn_in=3, seed=2)
    # An attempt of T steps fails with chance 2^-T. From any start, it ends on a with chance 2/3 + (-1/2)^T / 3,
    # and for an even T that includes the failures.
    redrawn, reached = 0.5, 0.5
    for steps in (2, 4, 8, 16):
        redrawn += reached * (2 / 3 + 0.5**steps / 3 - 0.5**steps)
        reached *= 0.5**steps
    assert (found.counts[:, 0] / 40_000).tolist() == pytest.approx([2 / 3, 5 / 8, 1, redrawn], abs=0.01)
    assert measure_bias(finite_preset("no-repeat"), burn_in=50, seed=2).p_values[WAYS[1]] > LEVEL


def test_pearson_s_test_matches_scipy_and_pools_rare_cells():
    from scipy.stats import chisquare

    law, counts = np.array([0.5, 0.3, 0.197, 0.002, 0.001]), np.array([520, 270, 205, 5, 0])
    assert goodness_of_fit(counts, law) == pytest.approx(chisquare([520, 270, 210], [500, 300, 200]).pvalue)
    assert goodness_of_fit(np.array([9, 1]), np.array([1.0, 0.0])) == 0


@pytest.mark.parametrize("seed", range(25))
def test_theta_is_the_latest_start_from_which_every_past_agrees(seed):
    model, sample = finite_preset("walk"), perfect_sample(finite_preset("walk"), (2, 9), seed)

    def outcomes(start):
        pasts = [(symbol,) for symbol in model.alphabet]
        for time in range(start, 10):
            bounds = [np.cumsum(law_after(model, past)) for past in pasts]
            drawn = [model.alphabet[(row <= sample.source.at(time)).sum()] for row in bounds]
            pasts = [(*past, symbol) for past, symbol in zip(pasts, drawn, strict=True)]
        return {past[-9:] for past in pasts}

    assert [past[1:] for past in outcomes(sample.theta)] == [tuple(sample.symbols)]
    assert len(outcomes(sample.theta + 1)) > 1
    assert perfect_sample(model, (-5, 20), seed).symbols[7:15] == sample.symbols
    starts = [2 - event.time for event in sample.events if event.kind == "start"]
    assert starts == [2**power for power in range((sample.depth - 1).bit_length() + 1)]


@pytest.mark.parametrize(("name", "mean"), [("folha", 9.2), ("publico", 8.8)])
def test_a_fitted_tree_with_zeros(name, mean, request):
    model = vlmc.fit_tree(request.getfixturevalue(name), depth=4)
    assert (model.probabilities == 0).any()
    assert perfect_samples(model, 1, 100_000, seed=1).depths.mean() == pytest.approx(mean, abs=0.1)
    p_values = measure_bias(model, seed=1).p_values
    assert p_values[PAST] > LEVEL > p_values[REDRAWN]


@pytest.mark.parametrize(
    ("model", "message"), [(finite_preset("periodic"), "periodic.* 2 steps"), (NEVER_MEETS, "never merge, whatever")]
)
def test_where_coupling_fails_it_says_why_and_solving_is_exact(model, message):
    with pytest.raises(NoCoupling, match=f"{message}.*solve") as caught:
        perfect_sample(model, 5, seed=1)
    assert str(pickle.loads(pickle.dumps(caught.value))) == str(caught.value)
    with pytest.raises(NoCoupling, match=message):
        perfect_samples(model, 5, 3, seed=1)
    assert fit_of_triples(model, method="solve") > LEVEL


def test_a_slow_chain_is_not_called_hopeless():
    sticky = TreeModel.from_laws("ab", {"a": [1 - 1e-9, 1e-9], "b": [1e-9, 1 - 1e-9]})
    with pytest.raises(NoCoupling, match="had not merged from 1,000,000 steps back"):
        perfect_sample(sticky, 5, seed=1)


@pytest.mark.parametrize("method", ["coupling", "solve"])
def test_a_reducible_tree_has_no_law_to_sample(method):
    with pytest.raises(vlmc.InputError, match="reducible: runs from the pasts a and b stay apart"):
        perfect_sample(TreeModel.from_laws("ab", {"a": [1, 0], "b": [0, 1]}), 5, method=method)


def test_pasts_that_the_chain_leaves_for_good_do_not_matter():
    sample = perfect_sample(TreeModel.from_laws("ab", {"a": [0.999999999, 1e-9], "b": [0, 1]}), 4, seed=1)
    assert (sample.symbols, sample.theta) == (["b"] * 4, 0)


@pytest.mark.parametrize(
    ("model", "method"),
    [(NOT_MARKOV, "coupling"), (NOT_MARKOV, "solve"), (unbounded_preset("squares"), "coupling")],
    ids=["finite", "solved", "unbounded"],
)
def test_a_seed_gives_one_answer_however_it_is_run(model, method):
    alone = perfect_samples(model, 6, 1_200, seed=7, method=method)
    with PicklingPool(2) as pool:
        shared = perfect_samples(model, 6, 1_200, seed=7, method=method, executor=pool)
    assert all(map(np.array_equal, alone, shared))
    single = perfect_sample(model, 6, seed=7, method=method)
    assert (single.codes[-6:].tolist(), single.depth) == (alone.codes[0].tolist(), alone.depths[0])


def test_every_result_lists_and_draws_itself_and_text_stays_text():
    odd = ["<b>", "$x$", "\\\x01"]
    finite = TreeModel.from_laws(odd, {(odd[0],): [0.2, 0.3, 0.5], (): [0.5, 0.5, 0]})
    parts = {"reference": odd[:1], "lookback": {"family": "power"}, "epsilon": 0.5}
    unbounded = vlmc.UnboundedTree.from_rule(odd, [{"probabilities": [0.5, 0.25, 0.25]}], **parts)
    samples = [perfect_sample(finite, 8, 1), perfect_sample(unbounded, 8, 1)]
    labels = dict.fromkeys((*samples, unbounded, measure_bias(finite, runs=500)), "<b>")
    labels[measure_depths(finite, 2, runs=500)] = "Steps before the window"  # this figure names no symbol
    for result, label in labels.items():
        assert json.loads(result.to_json())
        assert len(result.to_frame())
        assert label in "".join(ElementTree.fromstring(result.draw("svg")).itertext())
    assert all(frame["text"] for sample in samples for frame in story_of(sample)["frames"])


def test_a_run_too_long_to_animate_says_so():
    with pytest.raises(vlmc.InputError, match="animation shows up to 2,000"):
        story_of(perfect_sample(finite_preset("walk"), 2_500, 1))
