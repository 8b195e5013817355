import json
from dataclasses import replace

import numpy as np
import pytest
from scipy.stats import chi2_contingency

import vlmc_core as vlmc
from benchmarks.synonyms import Source, draw
from tests.core.helpers import notice_codes
from vlmc_core.corpus.alphabet import NOTATION
from vlmc_core.minimal.choices import read_pasts
from vlmc_core.minimal.paper import example_corpus
from vlmc_core.minimal.synonymy import p_value, synonyms


def test_the_three_verdicts_on_a_source_whose_classes_are_known():
    long, short = example_corpus(60_000, 1), example_corpus(500, 1)
    asked = [(long, ["0", "22"]), (long, ["0", "01"]), (short, ["0", "22"])]
    found = [synonyms(corpus, pasts) for corpus, pasts in asked]
    assert [test.verdict for test in found] == ["alike", "different", "cannot tell"]
    text = "".join(long.sequence(0))
    assert found[0].counts[0].sum() == pytest.approx(text[:-1].count("0"), abs=20)  # a block's edge cuts a past off
    assert notice_codes(found[0])[0] == "few_units"
    assert json.loads(found[1].to_json())["p_value"] < 0.001
    assert (len(found[1].to_frame()), found[1].draw()[:5]) == (2, b"<?xml")


def test_units_that_all_agree_give_the_exact_least_p_value_or_else_pearsons():
    rng = np.random.default_rng(0)
    assert p_value(np.tile([[90, 10], [10, 90]], (7, 1, 1)), rng) == 2 / 2**7
    slight = np.tile([[11, 9], [10, 10]], (10, 1, 1))
    assert p_value(slight, rng) == pytest.approx(chi2_contingency(slight.sum(axis=0), correction=False).pvalue)


def test_simpsons_paradox_is_no_difference():
    counts = np.array([[[810, 90], [90, 10]], [[10, 90], [90, 810]]] * 10)
    assert chi2_contingency(counts.sum(axis=0)).pvalue < 1e-9
    assert p_value(counts, np.random.default_rng(0)) == 1


def test_authors_quirks_raise_false_alarms_only_if_the_unit_is_ignored():
    corpora = [draw(Source(8, 10, 200, quirk=0.3), np.random.default_rng(seed)) for seed in range(60)]
    by_author, by_document = (
        sum(synonyms(corpus, ["a", "b"], unit=unit).verdict == "different" for corpus in corpora)
        for unit in ("author", "document")
    )
    assert by_author <= 7 < 15 <= by_document


def test_too_few_authors_cannot_tell():
    test = synonyms(draw(Source(3, 10, 300, gap=0.3), np.random.default_rng(0)), ["a", "b"], unit="author")
    assert (test.verdict, test.p_value) == ("cannot tell", None)
    assert "3 authors" in test.summary()


def test_pasts_are_read_as_they_are_shown_and_an_unseen_one_is_refused():
    marked = replace(vlmc.Corpus.from_sequences(["0123"]), symbol_names={NOTATION: "marks"})
    assert read_pasts(["|× |×", "01"], replace(marked, encoder={"as": "rhythm"})) == (("2", "2"), ("0", "1"))
    with pytest.raises(vlmc.InputError, match="never followed"):
        synonyms(marked, ["22", "0"])


def test_too_few_authors_that_nobody_named_give_way_to_documents():
    test = synonyms(draw(Source(5, 10, 500, taste=0.15, gap=0.2), np.random.default_rng(0)), ["a", "b"])
    assert (test.verdict, test.noun) == ("different", "document")
    assert notice_codes(test)[-1] == "few_units"
    assert "5 authors" in test.warnings[-1]
