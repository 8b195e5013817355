"""Stress marks are shown and read wherever digits are, and nothing that is stored depends on them."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.alphabet import NOTATION, Spelling
from vlmc_core.corpus.document import Document
from vlmc_core.drawing.encoding_preview import preview
from vlmc_core.encoding.encode import encode
from vlmc_core.minimal.choices import read_pasts
from vlmc_core.passages.patterns import in_marks
from vlmc_core.single.online_growth import tree_growth
from vlmc_core.single.options import TreeOptions
from vlmc_core.trees.new_text import read_past

RHYTHM = {"as": "rhythm", "language": "en"}
TEXT = "Good writers listen to the music of words. They never hurry. " * 20


@pytest.fixture(scope="module")
def digits():
    return encode([Document(f"text {number}", text=TEXT) for number in range(12)], RHYTHM, name="prose")


@given(st.text("01234", min_size=1, max_size=8))
def test_a_past_in_marks_reads_as_its_digits(past):
    shown = Spelling("01234", {NOTATION: "marks"}).context(past)
    assert read_past(shown, "01234", RHYTHM) == read_past(shown.replace(" ", ""), "01234", RHYTHM) == tuple(past)


def test_typed_pasts_mean_the_same_in_either_notation(digits):
    for corpus in (digits, in_marks(digits)):
        assert read_pasts(["|× /", "30"], corpus) == (("2", "1"), ("3", "0"))


def test_the_views_of_a_marked_corpus_hold_no_digits(digits):
    marked = in_marks(digits)
    frame = vlmc.bootstrap_tree(marked, vlmc.fit_tree(marked, depth=2), replications=20).to_frame()
    paths = tree_growth(marked, TreeOptions(), 2).frames()[-1]["paths"]
    cells = [cell.symbol for word in preview(marked) for cell in word]
    for labels in (frame["context"], frame["next"], [path[-1] for path in paths], cells):
        assert {"×", "/"} <= set("".join(labels)) <= set("|×/‖ ")


@pytest.mark.parametrize("fit", [vlmc.fit_tree, vlmc.fit_minimal, vlmc.fit_mixture])
def test_a_model_file_holds_no_notation(digits, fit):
    assert fit(in_marks(digits), depth=2).to_dict()["symbol_names"] == dict(digits.symbol_names)


def test_a_verdict_names_the_level(digits):
    assert " in its rhythm: the next syllable depends on the last " in vlmc.fit_tree(digits, depth=2).summary()
    assert vlmc.fit_minimal(digits, depth=2).summary().startswith("In the rhythm of prose, ")
