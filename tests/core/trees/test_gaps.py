import json
from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.storage.project import pack

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")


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


FLIP = vlmc.TreeModel.from_laws(["in", "out"], {("in",): [0.1, 0.9], ("out",): [0.9, 0.1]})


@pytest.mark.parametrize(
    ("written", "filled"),
    [
        (
            "id,t1,t2,t3,t4,t5,w\nann,in,,,out,in,2\nbo,NA,in,out,in,,1\ncy,in,out,in,out,in,1\n",
            "id,t1,t2,t3,t4,t5,w,filled\n"
            'ann,in,out,in,out,in,2,"t2, t3"\nbo,out,in,out,in,out,1,"t1, t5"\ncy,in,out,in,out,in,1,\n',
        ),
        (
            "id,t1,t2,t3,t4,t5\nann,in,*,in,%,%\nbo,out,in,*,%,%\ncy,in,out,in,out,in\n",
            "id,t1,t2,t3,t4,t5,filled\nann,in,out,in,,,t2\nbo,out,in,out,,,t3\ncy,in,out,in,out,in,\n",
        ),
        (
            "id,sequence\nann,in-NA-in-out\nbo,out-in-out-in\n",
            "id,sequence,filled\nann,in-out-in-out,2\nbo,out-in-out-in,\n",
        ),
        (
            "id,age,state\nann,1,in\nann,2,\nann,3,in\nbo,1,out\nbo,2,in\n",
            "id,age,state,filled\nann,1,in,\nann,2,out,state\nann,3,in,\nbo,1,out,\nbo,2,in,\n",
        ),
    ],
    ids=["wide", "traminer", "one cell", "long"],
)
def test_a_table_comes_back_filled_also_from_a_saved_project(written, filled, tmp_path, cli):
    (path := tmp_path / "lives.csv").write_text(written)
    (tmp_path / "p.vlmc").write_bytes(pack(vlmc.Project({"lives": vlmc.read(path)})))
    corpus = vlmc.load(tmp_path / "p.vlmc").corpora["lives"]
    assert FLIP.fill_gaps(corpus).to_table().to_csv(index=False, lineterminator="\n") == filled
    FLIP.save(tmp_path / "m.json")
    assert cli("fill", tmp_path / "m.json", path, "--table", tmp_path / "out.csv")[0] == 0
    assert (tmp_path / "out.csv").read_text("utf-8-sig") == filled


def test_rows_that_end_early_are_not_lengthened_unless_that_is_asked_for(tmp_path):
    (path := tmp_path / "lives.csv").write_text("id,t1,t2,t3,t4,t5\na,in,,in,,\nb,out,in,,,\nc,in,out,in,out,in\n")
    usual, whole = (FLIP.fill_gaps(vlmc.read(path), ends=ends) for ends in (None, True))
    assert (len(usual.places), len(whole.places)) == (1, 6)
    assert [notice.code for notice in usual.notices] == ["cells_left_empty"]
    assert usual.to_frame().iloc[0].tolist()[:2] == ["a", "t2"]
    with pytest.raises(vlmc.InputError, match="no record of missing cells"):
        FLIP.fill_gaps(vlmc.Corpus.from_sequences([["in", None, "in"]]))


@pytest.mark.parametrize(
    ("level", "before", "after"),
    [
        ("words", "Well, the ", " sat, did it?"),
        ("letters", "Well, the c", "t sat; no?"),
        ("rhythm", "However, the ", " president spoke. Well, did he?"),
    ],
)
def test_typed_text_is_read_as_a_past_is(level, before, after):
    corpus = vlmc.read_texts(["Well, the cat sat, and the president spoke. However, did he? No, it did."], level=level)
    model = vlmc.fit_tree(corpus, depth=1)
    filled = model.fill_gaps(f"{before}*{after}")
    ((_, place),) = filled.places
    assert (filled.sequences[0][:place], filled.sequences[0][place + 1 :]) == (model.read(before), model.read(after))
    assert filled.notices == ()


def test_a_missing_first_cell_follows_how_the_other_rows_begin(tmp_path):
    rows = "".join(f"p{n},school,school,{'work,' * 7}work\n" for n in range(30))
    (path := tmp_path / "lives.csv").write_text(
        f"id,{','.join(f't{n}' for n in range(10))}\n{rows}x,,{'work,' * 8}work"
    )
    lives = vlmc.read(path)
    assert vlmc.fit_tree(lives, depth=1).fill_gaps(lives).sequences[-1][0] == "school"


@pytest.mark.parametrize("row", ["2, 0, *, 1", "2,0,,1", "2\t0\tNA\t1", "|× × * /"])
def test_a_row_of_symbols_is_not_taken_for_prose(row):
    model = vlmc.fit_tree(vlmc.read_texts(["A happy dog was running away from it."], level="rhythm"), depth=1)
    filled = model.fill_gaps(row)
    assert (filled.places, filled.sequences[0][:2], filled.sequences[0][3:]) == (((0, 2),), ("2", "0"), ("1",))
