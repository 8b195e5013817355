"""Predicting, scoring and simulating, against the definitions."""

import math
from collections import Counter
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.core import slow_trees as slow
from tests.core.tree_sources import COMPLETE, INCOMPLETE, sample
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.encoding.settings import encoder_for
from vlmc_core.trees.document_scores import pieces, surprisal_html
from vlmc_core.trees.icicle import area_chart, areas_of, draw_areas
from vlmc_core.trees.law_rows import model_from_rows, rows_of
from vlmc_core.trees.new_text import typed_corpus, typed_symbols

laws = st.lists(st.integers(1, 9), min_size=3, max_size=3).map(lambda row: [weight / sum(row) for weight in row])
written = st.dictionaries(st.text("abc", max_size=3), laws, min_size=1, max_size=6)


def longest_suffix(past, contexts):
    nodes = {context[cut:] for context in contexts for cut in range(len(context) + 1)}
    return next(past[cut:] for cut in range(len(past) + 1) if past[cut:] in nodes)


@given(written, st.text("abc", max_size=12))
def test_the_automaton_finds_the_longest_suffix_in_any_tree(table, past):
    model = vlmc.TreeModel.from_laws("abc", table)
    expected = longest_suffix(tuple(past), model.contexts)
    assert model.context_of(past) == expected
    assert model.nodes.contexts[model.automaton.node[model.automaton.read(model.encode(past))]] == expected
    if "".join(expected) in table:
        assert list(model.predict(past).values()) == pytest.approx(table["".join(expected)])


def test_an_inner_node_pools_counts_or_else_averages_laws():
    assert COMPLETE.predict("00") == pytest.approx({"0": 0.625, "1": 0.375})
    rows = [(["a", "b"], [3, 0]), (["b"], [0, 2]), (["a"], [1, 2])]
    contexts = [{"context": c, "counts": n, "probabilities": [k / sum(n) for k in n]} for c, n in rows]
    model = vlmc.TreeModel.from_dict({"alphabet": ["a", "b"], "contexts": contexts})
    assert model.predict("") == {"a": 0.5, "b": 0.5}
    assert model.predict("bb") == {"a": 0, "b": 1}
    assert model.predict(["a", "x"]) == model.predict("")


@given(slow.documents(longest=40), slow.documents("abcx"), st.sampled_from(["drop", "pad"]), st.booleans())
def test_unseen_contexts_and_symbols_score_as_documented(texts, new, start, complete):
    texts = [*texts, "abc"]
    model = vlmc.fit_tree(vlmc.Corpus.from_sequences(texts), depth=2, penalty=0.02, start=start, complete=complete)
    counts = slow.counts_of(texts, 2, start)
    seen, expected = [context for context in model.contexts if context in counts], []
    for text in new:
        past = (slow.START,)
        expected.append([])
        for symbol in text:
            law = counts[longest_suffix(past, seen)]
            expected[-1].append(-math.log2((law[symbol] + 0.5) / (law.total() + 1.5)))
            past = () if symbol == "x" else (*past, symbol)
    corpus = vlmc.Corpus.from_sequences(new)
    scores = model.score_corpus(corpus)
    assert model.surprisal_bits(corpus) == pytest.approx([bits for row in expected for bits in row])
    assert scores.by_document == pytest.approx([np.mean(row) for row in expected])
    assert scores.unknown.tolist() == [text.count("x") for text in new]
    assert bool(scores.warnings) == ("x" in "".join(new))


def test_an_impossible_symbol_and_an_empty_document_give_no_nan():
    scores = INCOMPLETE.score_corpus(vlmc.Corpus.from_sequences(["", "aab", "", "?", ""]))
    first = -math.log2(INCOMPLETE.predict("")["a"])
    assert scores.by_document == pytest.approx([0, (first + 1 + 40) / 3, 0, 40, 0])
    assert "gives no chance to 1 symbol" in scores.warnings[1]
    assert "NaN" not in scores.to_json()


def test_a_gap_restarts_the_past():
    broken, apart = (vlmc.Corpus.from_sequences(rows) for rows in ([[1, 0, None, 0, 1]], ["10", "01"]))
    assert COMPLETE.surprisal_bits(broken).tolist() == COMPLETE.surprisal_bits(apart).tolist()


@given(written)
def test_the_stationary_law_is_that_of_the_chain_of_full_order(table):
    model = vlmc.TreeModel.from_laws("abc", table)
    pasts = ["".join(past) for past in product("abc", repeat=3)]
    rows = np.array([list(model.predict(past).values()) for past in pasts])
    matrix = np.zeros((27, 27))
    for (index, past), (code, symbol) in product(enumerate(pasts), enumerate("abc")):
        matrix[index, pasts.index(past[1:] + symbol)] = rows[index, code]
    law = np.linalg.matrix_power(matrix, 1_024)[0]
    assert list(model.stationary_law().values()) == pytest.approx(law @ rows, abs=1e-9)
    assert model.entropy_rate_bits() == pytest.approx(-law @ (rows * np.log2(rows)).sum(axis=1), abs=1e-9)
    assert sum(model.stationary_contexts().values()) == pytest.approx(1)


def test_periodic_and_reducible_chains():
    cycle = vlmc.TreeModel.from_laws("ab", {"a": (0, 1), "b": (1, 0)})
    assert (cycle.stationary_law(), cycle.entropy_rate_bits()) == ({"a": 0.5, "b": 0.5}, 0)
    with pytest.raises(vlmc.InputError, match="2 closed sets"):
        vlmc.TreeModel.from_laws("ab", {"a": (1, 0), "b": (0, 1)}).stationary_law()


def test_a_model_with_thousands_of_states_is_solved_too():
    rng = np.random.default_rng(1)
    model = vlmc.TreeModel.from_laws("01", {past: rng.dirichlet([2, 2]) for past in product("01", repeat=12)})
    assert model.score_corpus(sample(model, 400_000)).bits_per_symbol == pytest.approx(
        model.entropy_rate_bits(), abs=0.005
    )


@pytest.mark.parametrize("size", [3, 40])
def test_simulation_follows_each_context_s_law(size):
    rng, alphabet = np.random.default_rng(size), [str(code) for code in range(size)]
    table = rng.dirichlet(np.ones(size), size) * (np.arange(size) != 1)  # 1 never comes
    model = vlmc.TreeModel.from_laws(alphabet, {(s,): row / row.sum() for s, row in zip(alphabet, table, strict=True)})
    symbols = sample(model, 400_000).symbols.astype(int)
    counts = np.bincount(symbols[:-1] * size + symbols[1:], minlength=size**2).reshape(size, size)
    expected = counts.sum(axis=1, keepdims=True) * model.probabilities
    assert counts[:, 1].sum() == 0
    assert (abs(counts - expected) <= 5 * np.sqrt(expected) + 1).all()


def test_simulation_continues_its_prefix():
    firsts = Counter(INCOMPLETE.simulate(1, seed, prefix="cac")[0] for seed in range(300))
    assert set(firsts) == {"a", "b"}
    assert firsts["b"] == pytest.approx(240, abs=25)
    with pytest.raises(vlmc.InputError, match="'x' is not in the alphabet"):
        INCOMPLETE.simulate(1, prefix="ax")


@pytest.mark.parametrize("alphabet", ["01", " ab", ["1", "2", "12"], ["t͡ʃ", "t", " "], ["in work", "at school"]])
@given(st.data())
def test_a_spelt_context_is_read_back(alphabet, data):
    context = (slow.START,) * data.draw(st.booleans()) + tuple(
        data.draw(st.lists(st.sampled_from(alphabet), max_size=4))
    )
    assert typed_symbols(Spelling(alphabet).context(context), alphabet) == context


def test_typed_letters_keep_their_marks():
    assert typed_symbols("t͡ʃa ta", ["t͡ʃ", "t", "a", " "]) == ("t͡ʃ", "a", " ", "t", "a")
    assert typed_symbols("fe\u0301", "fé") == ("f", "é")


def test_rows_make_a_model_and_name_only_the_gaps_that_matter():
    again = model_from_rows(INCOMPLETE.alphabet, rows_of(INCOMPLETE), name="model")
    assert again.to_dict() == INCOMPLETE.to_dict()
    model = model_from_rows(["b", "a"], [["a", 0.1, 0.9], ["ab", 1, None]], name="mine")
    assert model.predict("a") == {"a": 0.9, "b": 0.1}
    assert "ends in bb." in model.warnings[0]


def test_new_text_keeps_the_model_s_vocabulary_and_its_own_characters():
    fitted = typed_corpus("the cat and the dog and the bird. " * 9, (), {"as": "words", "top": 2})
    model = vlmc.fit_tree(fitted, depth=1)
    text = "Fish, fish <b>and</b> fish: the end"
    corpus = typed_corpus(text, model.alphabet, encoder_for(model.settings["encoder"], model.alphabet))
    assert set(corpus.alphabet) == set(model.alphabet) == {"the", "and", "⟨other⟩"}
    shown = pieces(corpus, model.surprisal_bits(corpus), 0, 100)
    assert "".join(piece.text for piece in shown) == text
    assert sum(piece.bits for piece in shown) == pytest.approx(model.score_corpus(corpus).bits.sum())
    assert "<b>" not in surprisal_html(shown, 4)
    unpooled, pooled = (vlmc.Corpus.from_sequences([["the", word]]) for word in ("fish", "⟨other⟩"))
    assert model.score_corpus(unpooled).to_dict() == model.score_corpus(pooled).to_dict()


def test_areas_are_as_large_as_their_pasts_are_frequent():
    model = vlmc.fit_tree(vlmc.Corpus.from_sequences([text := "<<$<$$<$<<<$" * 30]), depth=2, penalty=0)
    areas, counts = areas_of(model), slow.counts_of([text], 2)
    assert areas.weights.tolist() == [counts[context].total() for context in areas.contexts]
    assert "&lt;&#36;" in area_chart(model, sunburst=False, height=300).data[0].labels
    assert b"&lt;$" in draw_areas(model, "svg", sunburst=True)
