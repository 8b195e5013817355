"""A default depth gives way to a limit of size, and a given one does not."""

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.joint import fit as search
from vlmc_core.minimal import fit


def wordy(seed):
    """Spelt words, which give a memory of several letters."""
    words = np.random.default_rng(seed).choice(["abca ", "abcb ", "bacc ", "cabab ", "ccab "], 3_000)
    return vlmc.Corpus.from_sequences(["".join(words)], name=str(seed))


@pytest.mark.parametrize("states", ["tree", "all"])
def test_a_minimal_model_takes_the_greatest_depth_that_can_be_merged(monkeypatch, states):
    corpus = wordy(0)
    expected = vlmc.fit_minimal(corpus, 2, states=states)
    monkeypatch.setattr(fit, "max_states", lambda _: len(expected.hierarchy.counts))
    model = vlmc.fit_minimal(corpus, states=states)
    assert (model.depth, model.score) == (2, expected.score)
    assert model.warnings[0].startswith("The depth was lowered from 4 to 2")
    with pytest.raises(vlmc.InputError, match="lower the depth"):
        vlmc.fit_minimal(corpus, 3, states=states)


def test_a_joint_tree_takes_the_greatest_depth_within_its_limit(monkeypatch):
    corpora = [wordy(seed) for seed in range(3)]
    monkeypatch.setattr(search, "MAX_JOINT_CELLS", 8 * 21)  # the nodes of depth 2, at most
    model = vlmc.fit_joint(corpora)
    assert (model.depth, model.score) == (2, vlmc.fit_joint(corpora, 2).score)
    assert model.warnings[0].startswith("The depth was lowered from 4 to 2")
    with pytest.raises(vlmc.InputError, match="Lower the depth"):
        vlmc.fit_joint(corpora, 3)
