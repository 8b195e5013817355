"""A model means the same when it predicts, scores or simulates, and after it is copied or stored."""

import copy
import json
import pickle
from collections import Counter
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.alphabet import START
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.options import OTHER
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.storage.model_files import load_bytes
from vlmc_core.trees.icicle import areas_of
from vlmc_core.trees.model import TreeModel
from vlmc_core.trees.new_text import typed_corpus
from vlmc_core.trees.protocol import one_model

PROSE = "The cat sat in the house of the king. I said that the house of cards fell, and I think the cat ran. " * 30


def corpora(seed):
    """Two corpora from one source, with a rare symbol, a deep branch and two synonyms."""
    laws = {
        "a": [0.5, 0.45, 0.05],
        "ab": [0.1, 0.85, 0.05],
        "bb": [0.8, 0.1, 0.1],
        "cb": [0.5, 0.45, 0.05],
        "c": [0.05, 0.9, 0.05],
    }
    source, rng = TreeModel.from_laws("abc", laws), np.random.default_rng(seed)
    return [vlmc.Corpus.from_sequences([source.simulate(400, rng) for _ in range(4)], name=name) for name in "XY"]


KINDS = {
    "bic": lambda x, y: vlmc.fit_tree(x, depth=3),
    "kt": lambda x, y: vlmc.fit_tree(x, "kt", 3),
    "context": lambda x, y: vlmc.fit_tree(x, "context", 3),
    "bayesian": lambda x, y: vlmc.fit_tree(x, "bct", 3),
    "sparse": lambda x, y: vlmc.fit_tree(x, "sparse", 3),
    "sparse joint": lambda x, y: vlmc.fit_joint([x, y], depth=3, method="sparse"),
    "mixture": lambda x, y: vlmc.fit_mixture(x, 3),
    "complete": lambda x, y: vlmc.fit_tree(x, depth=4, penalty=0.05, complete=True),
    "minimum count": lambda x, y: vlmc.fit_tree(x, depth=3, min_count=150),
    "padded": lambda x, y: vlmc.fit_tree(x, depth=3, start="pad", min_count=150),
    "minimal": lambda x, y: vlmc.fit_minimal(x, 2),
    "minimal, all pasts": lambda x, y: vlmc.fit_minimal(x, 2, states="all"),
    "joint": lambda x, y: vlmc.fit_joint([x, y], depth=3),
    "group": lambda x, y: vlmc.fit_group([x, y], depth=3),
    "written": lambda x, y: TreeModel.from_laws("abc", {"": [0.2, 0.3, 0.5], "ab": [0.6, 0.1, 0.3]}),
}
every_kind = pytest.mark.parametrize("kind", KINDS)
few = settings(max_examples=6, deadline=None, derandomize=True)


def reopened(stored):
    return load_bytes(json.dumps(stored.to_dict()).encode(), place="model.json")


def behaviour(model, text):
    return (
        [model.predict(text[:end]) for end in range(len(text))],
        model.surprisal_bits(vlmc.Corpus.from_sequences([text])).tolist(),
        model.simulate(30, 1),
        model.simulate(30, 1, prefix="b"),
        model.to_frame().to_dict(),
    )


@every_kind
@few
@given(seed=st.integers(0, 99), text=st.text("aabbc?", min_size=1, max_size=8))
def test_predict_agrees_with_score(kind, seed, text):
    """Scoring adds half a count to each symbol, so its law is one mixture of the predicted and the uniform law."""
    model = one_model(KINDS[kind](*corpora(seed)))
    opening = [START] * (kind in ("padded", "mixture"))
    for end in range(len(text) + 1):
        predicted = np.array(list(model.predict([*opening, *text[:end]]).values()))
        continued = vlmc.Corpus.from_sequences([text[:end] + symbol for symbol in "abc"])
        scored = 2 ** -model.surprisal_bits(continued).reshape(3, -1)[:, -1]
        if kind.startswith(
            "sparse"
        ):  # it borrows from the shorter past's law, and keeps at least N / (N + 9) of its own
            assert scored.sum() == pytest.approx(1)
            seen = model.nodes.counts[model.nodes.index[model.context_of(text[:end])]].sum()
            assert (scored >= predicted * seen / (seen + 9) - 1e-9).all()
            continue
        if kind == "mixture":
            assert scored == pytest.approx(predicted, abs=1e-9)
        spread = predicted - 1 / 3
        weight = spread @ (scored - 1 / 3) / max(spread @ spread, 1e-30)
        assert scored == pytest.approx(1 / 3 + weight * spread, abs=1e-9)
        assert 0.399 < weight < 1 + 1e-9 or not spread.any()  # N / (N + 3/2), with N at least 1


@every_kind
@few
@given(seed=st.integers(0, 99), text=st.text("aabbc", min_size=4, max_size=8))
def test_copying_and_storing_change_nothing(kind, seed, text):
    fitted = KINDS[kind](*corpora(seed))
    model = one_model(fitted)
    copies = [reopened(fitted), reopened(reopened(fitted)), reopened(model), reopened(reopened(model))]
    copies += [replace(model), copy.deepcopy(model), pickle.loads(pickle.dumps(model))]
    for other in copies:
        assert behaviour(one_model(other), text) == behaviour(model, text)
    assert copies[1].to_dict() == fitted.to_dict()


def followers(corpus, past, first):
    texts = ["".join(corpus.sequence(number)) for number in range(len(corpus.documents))]
    seen = Counter(text[at] for text in texts for at in range(first, len(text)) if text[:at].endswith(past))
    return np.array([seen[symbol] for symbol in corpus.alphabet])


@pytest.mark.parametrize("kind", ["context", "minimum count"])
def test_a_past_that_is_too_short_takes_the_law_of_all_its_occurrences(kind):
    x, y = corpora(0)
    model = KINDS[kind](x, y)
    inner = [c for c in model.contexts if any(node[1:] == c for node in model.nodes.contexts if node)]
    assert inner
    for context in inner:
        counts = followers(x, "".join(context), 3)
        assert list(model.predict(context).values()) == pytest.approx(counts / counts.sum())
        if context:
            rng = np.random.default_rng(0)
            drawn = Counter(model.simulate(1, rng, prefix=context)[0] for _ in range(1_500))
            assert [drawn[symbol] / 1_500 for symbol in "abc"] == pytest.approx(counts / counts.sum(), abs=0.05)


@pytest.mark.parametrize(("kind", "first"), [("minimal", 2), ("minimal, all pasts", 2), ("joint", 3)])
def test_a_tree_with_shared_laws_counts_each_past_as_often_as_it_occurs(kind, first):
    x, y = corpora(0)
    tree = reopened(KINDS[kind](x, y).model())
    assert (tree.law_totals > tree.counts.sum(axis=1)).any()
    assert tree.counts.tolist() == [followers(x, "".join(context), first).tolist() for context in tree.contexts]
    overall = followers(x, "", first)
    assert list(tree.predict().values()) == pytest.approx(overall / overall.sum())


def test_the_areas_of_a_group_s_tree_count_no_occurrence_twice():
    tree = KINDS["group"](*corpora(0)).model()
    assert len(tree.contexts) > 1
    assert areas_of(tree).weights[0] == 1_600


def fitted_on_prose(encoder):
    return vlmc.fit_tree(encode([Document("prose", text=PROSE)], encoder, name="prose"), "kt", 2)


@pytest.mark.parametrize(
    ("encoder", "typed", "symbols"),
    [
        ({"as": "letters"}, "Th", "th"),
        ({"as": "letters"}, " The, ", " the "),
        ({"as": "letters"}, "The␣", "the "),
        ({"as": "consonants-vowels"}, "The c", "CCV C"),
        ({"as": "consonants-vowels"}, "CVV", "CVV"),
        ({"as": "words", "top": 4}, "said I", [OTHER, "i"]),
        ({"as": "words", "top": 4}, f"The {OTHER}, I", ["the", OTHER, "i"]),
        ({"as": "words", "top": 4, "classes": {"the": "DET"}}, "The cat DET", ["DET", "cat", "DET"]),
        ({"as": "word-lengths"}, "the house", "35"),
        ({"as": "word-lengths"}, "3 5", "35"),
        ({"as": "punctuation"}, "Yes, he said.", ",."),
        ({"as": "rhythm", "language": "pt"}, "O menino já comeu o doce.", "20103212104"),
        ({"as": "rhythm", "language": "pt"}, "O menino", "2010"),
        ({"as": "rhythm", "language": "pt"}, "2010", "2010"),
        ({"as": "rhythm", "language": "pt"}, "2090", "2090"),
    ],
)
def test_typed_text_is_read_with_the_model_s_encoder(encoder, typed, symbols):
    model = reopened(fitted_on_prose(encoder))
    assert model.read(typed) == tuple(symbols)
    assert model.predict(typed) == model.predict(list(symbols))
    if set(symbols) <= set(model.alphabet):
        assert model.simulate(20, 1, prefix=typed) == model.simulate(20, 1, prefix=list(symbols))


@pytest.mark.parametrize(
    ("encoder", "typed"),
    [({"as": "rhythm", "language": "pt"}, "2010"), ({"as": "words", "top": 4}, f"the {OTHER} said I")],
)
def test_score_reads_typed_symbols_as_predict_does(encoder, typed):
    model = fitted_on_prose(encoder)
    corpus = typed_corpus(typed, model.alphabet, encoder_for(model.encoder, model.alphabet))
    assert tuple(corpus.sequence(0)) == model.read(typed)


def test_depth_0_is_no_evidence_about_memory():
    x, y = corpora(0)
    for model in (vlmc.fit_tree(x, depth=0), vlmc.fit_minimal(x, 0), vlmc.fit_joint([x, y], depth=0)):
        assert "no memory" not in model.summary()
        assert "depth 0" in model.summary()


def test_a_corpus_that_pooled_the_model_s_words_is_not_scored_in_silence():
    model = fitted_on_prose({"as": "words", "top": 4})
    other = [Document("other", text="dog dog bird bird fish fish the the the cat")]
    notice = model.score_corpus(encode(other, model.encoder, name="other")).notices[0]
    assert notice.code == "pooled_symbols"
    assert "'cat'" in notice.text
    assert not model.score_corpus(encode(other, encoder_for(model.encoder, model.alphabet), name="other")).warnings


def test_a_minimal_model_calls_no_unlike_laws_synonyms():
    x, _ = corpora(0)
    fitted = vlmc.fit_minimal(x, 2)
    assert "of pasts that predict the next symbol alike" in fitted.summary()
    assert not fitted.pools_unlike_laws
    assert "clearly differ" in fitted.recut(max_classes=2).summary()
