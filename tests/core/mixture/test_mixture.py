"""The mixture against its definition, written out slowly."""

from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from benchmarks.language import best_kneser_ney
from benchmarks.language_texts import texts
from tests.core.helpers import notice_codes
from tests.core.slow_trees import START, counts_of, documents
from tests.core.tree_sources import COMPLETE
from vlmc_core.mixture import fit
from vlmc_core.mixture.model import MixtureModel
from vlmc_core.mixture.smoothing import count_trie
from vlmc_core.mixture.trial import Trial


def corpus_of(sequences):
    return vlmc.Corpus.from_sequences(sequences, alphabet="abc")


def slow_chance(counts, smoothing, past, symbol):
    def weights(node):
        children = [each for each in counts if each and each[1:] == node]
        if not children:
            return counts[node]
        power = smoothing[len(node) + 1][1]
        return sum((Counter({a: c**power for a, c in weights(child).items()}) for child in children), Counter())

    chance = 1 / 3
    for node in (past[cut:] for cut in range(len(past), -1, -1) if past[cut:] in counts):
        (discount, power, strength), own = smoothing[len(node)], counts[node] if node == past else weights(node)
        given_up = {a: discount * c**power for a, c in own.items()}
        chance = own[symbol] - given_up.get(symbol, 0) + (strength + sum(given_up.values())) * chance
        chance /= own.total() + strength
    return chance


@settings(max_examples=40, deadline=None, derandomize=True)
@given(training=documents(longest=40), text=st.text("abc", min_size=1, max_size=12), seed=st.integers(0, 99))
def test_laws_losses_and_slopes_follow_the_definition(training, text, seed):
    trie, counts = count_trie(corpus_of(training), 3), counts_of(training, 3, "pad")
    smoothing = np.random.default_rng(seed).uniform(0.1, 0.9, (4, 3))
    model = MixtureModel(tuple("abc"), trie, smoothing[: trie.depth + 1].copy())
    chances = [slow_chance(counts, smoothing, (START, *text[:end]), text[end]) for end in range(len(text))]
    assert 2 ** -model.surprisal_bits(corpus_of([text])) == pytest.approx(chances)
    assert model.predict(text[:2]) == pytest.approx(
        {a: slow_chance(counts, smoothing, tuple(text[:2]), a) for a in "abc"}
    )

    trial = Trial(corpus_of(training), corpus_of([text]))
    for _ in smoothing:
        trial.deepen()
    total, slope = trial.loss(smoothing)
    assert np.exp(-trial.losses(smoothing)) == pytest.approx(chances)
    assert (total, trial.size) == (pytest.approx(-np.log(chances).sum()), len(trie.seen))
    steps = 1e-6 * np.eye(12).reshape(12, 4, 3)
    changes = [(trial.loss(smoothing + step)[0] - trial.loss(smoothing - step)[0]) / 2e-6 for step in steps]
    assert slope.ravel() == pytest.approx(changes, abs=1e-6)


@pytest.fixture(scope="module")
def fitted():
    return vlmc.fit_mixture(vlmc.Corpus.from_sequences([COMPLETE.simulate(20_000, 1)]))


def test_it_learns_a_known_source_s_depth_and_rate(fitted):
    fresh = vlmc.Corpus.from_sequences([COMPLETE.simulate(20_000, 2)])
    assert fitted.depth == 3
    assert fitted.surprisal_bits(fresh).mean() == pytest.approx(COMPLETE.surprisal_bits(fresh).mean(), abs=0.002)


def test_it_simulates_the_law_that_it_predicts(fitted):
    heavy = replace(fitted, smoothing=np.tile([0.5, 0.9, 2_000.0], (4, 1)))
    text = "".join(heavy.simulate(150_000, 0))
    for past, law in counts_of([text], 3).items():
        if len(past) == 3:
            assert law["1"] / law.total() == pytest.approx(heavy.predict(past)["1"], abs=2 / law.total() ** 0.5)


def test_reach_is_the_mean_length_of_the_pasts_that_spoke(fitted):
    parts = {len(voice.context): voice.part[1] for voice in fitted.voices("0100")}
    reach = fitted.reach(vlmc.Corpus.from_sequences(["01001"]))[-1]
    assert reach == pytest.approx(np.average(list(parts), weights=list(parts.values())))


def test_noise_shows_no_memory():
    model = vlmc.fit_mixture(vlmc.Corpus.from_sequences([np.random.default_rng(0).integers(30, size=5_000)]))
    assert model.summary().startswith("No past clearly helps")


def test_a_depth_lowered_for_cost_is_named(monkeypatch):
    monkeypatch.setattr(fit, "_MAX_ENTRIES", 10)
    model = vlmc.fit_mixture(vlmc.Corpus.from_sequences([COMPLETE.simulate(2_000, 1)]))
    assert notice_codes(model)[-1] == "depth_not_searched"
    assert "longer than 1 " in model.warnings[-1]


def test_it_beats_kneser_ney_on_letters(shared):
    training, held = (part.select([0, 1]) for part in next(texts(shared))[1:])
    assert vlmc.fit_mixture(training).surprisal_bits(held).mean() < best_kneser_ney(training, held)[0]
