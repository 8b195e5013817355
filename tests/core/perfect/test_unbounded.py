import itertools
import math
from contextlib import suppress
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import kstest

from tests.core.helpers import notice_codes
from vlmc_core import InputError
from vlmc_core.papers import reproduce
from vlmc_core.perfect.catalogue import UNBOUNDED
from vlmc_core.perfect.paper.bias import LEVEL, goodness_of_fit
from vlmc_core.perfect.paper.studies import exact_mean_depth, measure_depths
from vlmc_core.perfect.presets import figure_8_model, unbounded_preset, worked_example
from vlmc_core.perfect.sample import construct, perfect_sample, perfect_samples, update
from vlmc_core.perfect.typed_model import fields_of, model_of
from vlmc_core.perfect.unbounded import UnboundedTree
from vlmc_core.perfect.uniforms import Uniforms, uniforms_from

GALLO = unbounded_preset("section-3.2")


def random_model(rng):
    alphabet = list("abc"[: rng.integers(2, 4)])
    reference = list(rng.choice(alphabet, rng.integers(1, 4)))
    regular = sorted({*reference, *rng.choice(alphabet, rng.integers(0, 3))})
    epsilon = rng.uniform(0.55, 0.95) / len(regular)
    lookback = [
        {
            "family": "power",
            "offset": int(rng.integers(3)),
            "scale": rng.uniform(0, 1),
            "exponent": rng.uniform(0, 1.5),
        },
        {"family": "exponential", "scale": rng.uniform(0, 2), "base": rng.uniform(1, 1.1)},
        {"family": "table", "values": rng.integers(0, 4, rng.integers(1, 5)).tolist()},
    ][rng.integers(3)]

    def case(**condition):
        rest = rng.dirichlet(np.ones(len(alphabet))) * (rng.random(len(alphabet)) < 0.8)
        rest[rng.integers(len(alphabet))] += 0.01
        law = epsilon * np.isin(alphabet, regular) + (1 - epsilon * len(regular)) * rest / rest.sum()
        return {**condition, "probabilities": law}

    parts = {"reference": reference, "lookback": lookback, "epsilon": epsilon, "regular": regular}
    context = UnboundedTree.from_rule(alphabet, [case()], **parts).context([*rng.choice(alphabet, 9), *reference])
    conditions = [{"context": context}, {"distance": 1}, {"distance": 2, "period": 3, "oldest": "a"}, {"oldest": "b"}]
    rule = [case(**condition) for condition in conditions if rng.random() < 0.7]
    return UnboundedTree.from_rule(alphabet, [*rule, case()], **parts)


def random_runs(count, seed):
    rng = np.random.default_rng(seed)
    for _ in range(count):
        first = int(rng.integers(-30, 30))
        yield random_model(rng), (first, first + int(rng.integers(12))), int(rng.integers(2**40))


def test_the_worked_example():
    sample = worked_example()
    assert (sample.theta, "".join(sample.built), sample.symbols, sample.steps) == (-5, "12112111", ["1"] * 3, 13)
    told = [(event.kind, event.time, event.needs) for event in sample.events[3:] if event.kind != "draw"]
    assert told == [
        ("fail", 1, None),
        ("fail", 1, -2),
        ("build", -3, -4),
        ("fail", -2, -5),
        ("build", -2, -5),
        ("build", 1, -2),
        ("build", 2, -3),
        ("done", -5, None),
    ]
    assert [event.time for event in sample.events if event.kind == "draw"] == [0, 1, 2, -1, -2, -3, -4, -5]


def test_the_preset_has_the_laws_of_figure_7():
    laws = {"2": 0.7, "121": 0.3, "221": 0.5, "11211": 0.3, "2112111": 0.5}
    assert {context: GALLO.rule[GALLO.case_of(context)].probabilities[1] for context in laws} == laws


def test_algorithms_1_and_2_agree():
    def outcome(run, method):
        with suppress(InputError):
            sample = perfect_sample(*run, method=method, max_back=120)
            return sample.theta, sample.built

    outcomes = [(outcome(run, "definition"), outcome(run, "coupling")) for run in random_runs(2_500, 0)]
    assert all(one == other for one, other in outcomes)
    assert sum(one is not None for one, _ in outcomes) > 2_000


def test_each_symbol_takes_its_probability_of_the_unit_interval():
    grid, rng = (np.arange(1_000) + 0.5) / 1_000, np.random.default_rng(1)
    for model in (random_model(rng) for _ in range(15)):
        past = [*rng.choice(model.alphabet, 9), *model.reference]
        symbols = [update(model, uniform, past) for uniform in grid]
        shares = [symbols.count(symbol) / len(grid) for symbol in model.alphabet]
        assert shares == pytest.approx(model.rule[model.case_of(past)].probabilities, abs=0.0021)  # two intervals


def test_regeneration_times_and_events_meet_their_definitions():
    n_visible = 0
    for model, window, seed in random_runs(200, 2):
        try:
            sample = perfect_sample(model, window, seed, max_back=40)
        except InputError:
            continue
        built, theta, size = sample.built, sample.theta, len(model.reference)
        times = range(theta, sample.last + 1)
        assert sample.hidden_times == [t for t in times if construct(model, t, sample.last, sample.source.at)]
        marker = list(model.reference) * (math.ceil(max(map(model.lookback, range(size))) / size) + 1)
        visible = [
            theta + k
            for k in range(len(built))
            if built[k : k + len(marker)] == marker
            and all(model.context(built[k:i]) for i in range(k + len(marker), len(built)))
        ]
        assert sample.visible_times == visible
        n_visible += len(visible)
        assert sorted((e.time, e.symbol) for e in sample.events if e.symbol) == list(zip(times, built, strict=True))
    assert n_visible > 100


@given(st.sampled_from(list(UNBOUNDED)), st.integers(0, 2**63 - 1), st.integers(0, 30), st.integers(0, 30))
def test_a_wider_window_keeps_the_symbols(name, seed, before, after):
    narrow = perfect_sample(unbounded_preset(name), (3, 8), seed)
    wide = perfect_sample(unbounded_preset(name), (3 - before, 8 + after), seed)
    assert wide.theta <= narrow.theta
    assert wide.built[narrow.theta - wide.theta :][: len(narrow.built)] == narrow.built


def test_the_uniforms_are_uniform_and_unrelated():
    one, other = (uniforms_from(Uniforms.of(seed), -20_000, 40_000) for seed in (0, 1))
    assert kstest(one, "uniform").pvalue > LEVEL
    assert np.abs([np.corrcoef(one[1:], one[:-1])[0, 1], np.corrcoef(one, other)[0, 1]]).max() < 4 / 200


@pytest.mark.parametrize(
    ("epsilon", "mean"), {0.2: 52.2156, 0.3: 11.7475, 0.5: 2.1577, 0.7: 0.6175, 0.9: 0.1235}.items()
)
def test_the_exact_means_of_figure_8(epsilon, mean):
    assert exact_mean_depth(epsilon) == pytest.approx(mean, abs=5e-5)
    depths = perfect_samples(figure_8_model(epsilon), 1, 40_000, seed=1).depths
    assert depths.mean() == pytest.approx(mean, abs=4 * depths.std() / 200)


def test_the_study_agrees_with_theory():
    rows = reproduce("perfect-figure-8").rows
    assert [row.verdict for row in rows[:10]] == ["agrees"] * 10


@pytest.mark.parametrize("regular", ["2", "12"])
def test_the_renewal_chain_goes_back_as_theory_says(regular):
    model = replace(unbounded_preset("renewal"), regular=tuple(regular))
    found = measure_depths(model, 1, runs=40_000, seed=3)
    assert found.depths.mean() == pytest.approx((1 - 0.2 * len(regular)) / 0.2, abs=4 * found.depths.std() / 200)
    # Every 2 is a visible regeneration, and every spontaneous 2 a hidden one.
    gaps = found.blocks["visible"]
    assert gaps.mean() == pytest.approx(
        1 + 0.8 + 0.8 * 0.7 + 0.8 * 0.7 * 0.55 / 0.6, abs=4 * gaps.std() / len(gaps) ** 0.5
    )


def exact_window_law(model, chance_of_2, longest=45):
    """For three symbols. A state is the context and as much more as a later context can need: two older symbols."""
    reference = "".join(model.reference)

    def state(past):
        return past[max(past.rfind(reference) - 2, 0) :]

    def step(law):
        moved = {}
        for past, weight in law.items():
            for symbol, chance in (("1", 1 - chance_of_2(past)), ("2", chance_of_2(past))):
                moved[past + symbol] = weight * chance
        return moved

    law = {"11" + reference: 1.0}
    for _ in range(longest):
        merged = {}
        for past, weight in step(law).items():
            merged[state(past)] = merged.get(state(past), 0) + weight
        law = {past: weight for past, weight in merged.items() if weight > 1e-12}
    law = step(step(step(law)))
    words = map("".join, itertools.product("12", repeat=3))
    return np.array([sum(weight for past, weight in law.items() if past.endswith(word)) for word in words])


def since(past, word):
    return len(past) - past.rfind(word) - len(word)


BOUNDED = UnboundedTree.from_rule(
    "12",
    [{"oldest": "1", "probabilities": [0.25, 0.75]}, {"probabilities": [0.7, 0.3]}],
    reference="12",
    lookback={"family": "table", "values": [1, 2]},
    epsilon=0.25,
)
LAWS = [
    (unbounded_preset("renewal"), lambda past: (0.2, 0.3, 0.45, 0.6)[min(since(past, "2"), 3)]),
    (unbounded_preset("discontinuous"), lambda past: 0.7 if since(past, "2") % 2 else 0.2),
    (BOUNDED, lambda past: 0.75 if past[past.rfind("12") - (2 if since(past, "12") else 1)] == "1" else 0.3),
]


@pytest.mark.parametrize(("model", "chance_of_2"), LAWS, ids=["renewal", "discontinuous", "two symbols"])
def test_samples_fit_the_exact_law(model, chance_of_2):
    words = perfect_samples(model, 3, 100_000, seed=4).codes @ [4, 2, 1]
    assert goodness_of_fit(np.bincount(words, minlength=8), exact_window_law(model, chance_of_2)) > LEVEL


def test_redrawing_fails_that_test():
    (model, chance_of_2), rng, counts = LAWS[1], np.random.default_rng(4), np.zeros(8, int)
    for _ in range(3_000):
        attempts = (construct(model, -back, 2, lambda _: rng.random()) for back in itertools.count())
        counts[int("".join(next(filter(None, attempts))[-3:]).translate({49: "0", 50: "1"}), 2)] += 1
    assert goodness_of_fit(counts, exact_window_law(model, chance_of_2)) < LEVEL


def changed(**parts):
    return UnboundedTree.from_dict({**GALLO.to_dict(), **parts})


def test_condition_9_turns_at_its_bound():
    def model(base, reference="2"):
        return changed(
            lookback={"family": "exponential", "base": base}, reference=reference, rule=GALLO.to_dict()["rule"][1:]
        )

    assert [model(base).meets_condition for base in (1.249, 1.251)] == [True, False]  # 1 / (1 − ε)
    assert [model(base, "12").meets_condition for base in (1.020, 1.021)] == [True, False]  # (1 − ε²)^(−1/2)
    assert notice_codes(model(2)) == ["may_never_stop"]


@pytest.mark.parametrize(
    ("parts", "message"),
    [
        ({"lookback": {"family": "exponential", "scale": 30, "base": 3}}, r"condition \(9\) fails"),
        ({"lookback": {"family": "table", "values": [200]}}, r"condition \(9\) holds, .* too rare"),
        ({"reference": "12" * 30, "epsilon": 0.49999}, "too rare"),
    ],
)
def test_a_model_that_does_not_regenerate_stops_and_says_why(parts, message):
    model = changed(rule=[{"probabilities": [0.5, 0.5]}], **parts)
    with pytest.raises(InputError, match=f"did not regenerate within 1,000,000 steps back.*{message}"):
        perfect_sample(model, 300_000, seed=1)


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"alphabet": " "}, "alphabet is empty"),
        ({"reference": ""}, "reference string is empty"),
        ({"reference": "3"}, "uses '3', which is not in the alphabet"),
        ({"regular": "1"}, "never regenerates"),
        ({"epsilon": 0.0}, "ε is 0"),
        ({"epsilon": 0.6}, "Lower ε to 0.5"),
        ({"epsilon": 0.4}, "Case 1 .* symbol 1 a chance of 0.3, below ε"),
        ({"0.value": "21"}, "Case 1 .* not a context: with k = 1, a context has length 3"),
        ({"0.value": "11"}, "lacks the reference string"),
        ({"1.value": ""}, "Case 2 .* Fill in"),
        ({"1.when": "distance", "1.value": "-1"}, "Case 2 .* whole number"),
        ({"1.law": "0.5 0.6"}, "Case 2 .* add up to 1.1"),
        ({"1.law": "nan 1"}, "Case 2 .* must be a number"),
        ({"otherwise": "1/0 1"}, "Case 3 .* '1/0'"),
        ({"otherwise": "len('a') 0"}, "Case 3 .* among its chances"),
        ({"family": "table", "values": "k**2"}, "table of ℓ has 'k"),
    ],
)
def test_a_wrong_form_is_told_its_fault(fields, message):
    with pytest.raises(InputError, match=message):
        model_of({**fields_of(GALLO), **fields})


@pytest.mark.parametrize("model", [*map(unbounded_preset, UNBOUNDED), BOUNDED], ids=[*UNBOUNDED, "table"])
def test_the_form_holds_each_preset(model):
    assert model_of(fields_of(model)).to_dict() == {**model.to_dict(), "name": "Your chain"}


def test_the_form_follows_the_alphabet_as_typed():
    fields = {"alphabet": "up down", "reference": "up down", "regular": "", "cases": 0, "otherwise": "2/3; 0,333"}
    with pytest.raises(InputError, match="'2/3;'"):
        model_of({**fields_of(GALLO), **fields})
    model = model_of({**fields_of(GALLO), **fields, "otherwise": "3/4, 0,25"})
    assert (model.alphabet, model.rule[0].probabilities) == (("down", "up"), (0.25, 0.75))


@pytest.mark.parametrize(
    "options",
    [{"window": 0}, {"window": (3, 2)}, {"window": "ab"}, {"uniforms": {0: 1.0}}, {"uniforms": {0: 0, 2: 0}}],
    ids=str,
)
def test_wrong_arguments_are_refused(options):
    with pytest.raises(InputError):
        perfect_sample(GALLO, **{"window": 3, **options})
