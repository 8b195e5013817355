import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc


@settings(max_examples=30, deadline=None, derandomize=True)
@given(
    st.integers(0, 999),
    st.sampled_from([{}, {"start": "pad"}, {"min_count": 8}]),
    st.text("abc*x", min_size=1, max_size=6),
)
def test_gaps_are_filled_as_scoring_every_filling_would(seed, options, text):
    symbols = np.random.default_rng(seed).choice(list("abc"), (4, 40), p=[0.5, 0.3, 0.2])
    model = vlmc.fit_tree(vlmc.Corpus.from_sequences(symbols.tolist()), depth=3, penalty=0.1, **options)
    fillings = list(product(*("abc" if symbol == "*" else symbol for symbol in text)))
    chances = 2 ** -model.score_corpus(vlmc.Corpus.from_sequences(map(list, fillings))).bits
    filled = model.fill_gaps(text)
    assert chances[fillings.index(filled.sequences[0])] == pytest.approx(chances.max(), rel=1e-9, abs=0)
    assert len(filled.places) == text.count("*")
    for (_, place), law in zip(filled.places, filled.laws, strict=True):
        expected = [sum(c for c, each in zip(chances, fillings, strict=True) if each[place] == s) for s in "abc"]
        assert law == pytest.approx(np.array(expected) / chances.sum())


def test_lists_tables_and_files_mark_gaps_in_their_own_ways(tmp_path, cli):
    model = vlmc.TreeModel.from_laws(["in", "out"], {("in",): [0.1, 0.9], ("out",): [0.9, 0.1]})
    expected = (("in", "out", "in"),)
    for sequences in (["in", None, "in"], [["in", float("nan"), "in"]], "in ? in", "in,,in\r\n", "in\tNA\tin"):
        assert model.fill_gaps(sequences).sequences == expected
    model.save(tmp_path / "m.json")
    (tmp_path / "s.csv").write_text("in;*;in\n", "utf-8-sig")
    (gap,) = json.loads(cli("fill", tmp_path / "m.json", tmp_path / "s.csv", "--json")[1])["gaps"]
    assert (gap["position"], gap["probabilities"]["out"]) == (2, pytest.approx(0.81 / 0.82))
    assert "no gap" in model.fill_gaps("in out").summary()
