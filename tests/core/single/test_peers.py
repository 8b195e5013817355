"""Values that other programs give: the R packages BCT 1.2 and VLMC 1.4-4."""

import math

import pytest

import vlmc_core as vlmc


def sequence(shared, name):
    return "".join((shared / "sequences" / f"{name}.txt").read_text("utf-8").split())


def corpus_of(symbols):
    return vlmc.Corpus.from_sequences([symbols])


@pytest.mark.parametrize(
    ("name", "depth", "evidence", "leaves", "posterior", "training", "loss"),
    [
        ("pewee", 10, -367.192783, 11, 0.1243604, 1_194, 0.627209273),
        ("el_nino", 5, -276.190556, 3, 0.2940363, 445, 0.783669748),
        ("gene_s", 10, -5069.744620, 7, 0.4953557, 3_439, 1.341377387),
        ("enterophage", 10, -66098.337184, 37, 0.3118423, 43_651, 1.373674755),
    ],
)
def test_bayesian_trees_match_bct(shared, name, depth, evidence, leaves, posterior, training, loss):
    symbols = sequence(shared, name)
    whole, part = (vlmc.fit_bayesian(corpus_of(own), depth) for own in (symbols, symbols[:training]))
    assert whole.log_evidence == pytest.approx(evidence, abs=1e-6)
    assert len(whole.model(0).contexts) == leaves
    assert whole.posteriors[0] == pytest.approx(posterior, abs=1e-7)
    assert (part.log_evidence - whole.log_evidence) / (len(symbols) - training) == pytest.approx(loss, abs=1e-9)
    assert vlmc.predict_sequentially(corpus_of(symbols), depth, training=training).log_loss == pytest.approx(
        loss, abs=1e-9
    )


@pytest.mark.parametrize(
    ("name", "depth", "mean", "sd"), [("pewee", 10, 0.2574, 0.0227), ("el_nino", 5, 0.5431, 0.0342)]
)
def test_the_entropy_rate_matches_another_sampler(shared, name, depth, mean, sd):
    nats = vlmc.fit_bayesian(corpus_of(sequence(shared, name)), depth).entropy_rate(300).draws * math.log(2)
    assert nats.mean() == pytest.approx(mean, abs=4 * sd / math.sqrt(300))
    assert nats.std() == pytest.approx(sd, rel=0.15)


def test_the_context_algorithm_matches_vlmc(shared):
    corpus = corpus_of(sequence(shared, "bnrf1EB"))

    def fit(cutoff, order):
        return vlmc.fit_tree(corpus, "context", order, cutoff / math.log(len(corpus)), min_count=2, start="pad")

    # R counts the nodes that lack a child for some symbol. We also list those that lack only ⟨start⟩.
    nodes = fit(3.907364, 6).nodes.index
    assert sum(any((symbol, *node) not in nodes for symbol in "acgt") for node in nodes) == 73
    assert set(map("".join, fit(8, 3).nodes.contexts[1:])) == {"a", "ta", "c", "gc", "agc", "t", "ct", "act"}
