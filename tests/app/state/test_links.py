"""What a link carries, and what it never does."""

from urllib.parse import parse_qsl, urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.link_codec import MAX_SETTINGS, checked, link_query, query_settings, superseded
from vlmc_app.state.settings import learn

texts = dict.fromkeys(("alphabet", "values", "0.law", "11.value", "family"), st.text(max_size=20))
numbers = {"epsilon": st.floats(-1e15, 1e15), "cases": st.integers(-(2**62), 2**62)}


def read_query(page, query):
    return checked(page, query_settings(page, query))


@pytest.fixture
def more_settings(monkeypatch):
    monkeypatch.setattr(learn, "SEED", Number("learn.seed", low=0, high=9), raising=False)
    monkeypatch.setattr(learn, "FAMILY", Number("learn.k#", low=0, high=9), raising=False)


@given(st.fixed_dictionaries({}, optional=texts | numbers))
def test_settings_come_back_as_they_were(values):
    settings = {f"perfect.own.{name}": value for name, value in values.items()} | {"perfect.model": "own"}
    address = urlencode(link_query("perfect", settings))
    link = read_query("perfect", dict(parse_qsl(address, keep_blank_values=True)))
    assert (repr(sorted(link.settings.items())), link.refused) == (repr(sorted(settings.items())), [])


def test_a_user_s_names_and_text_stay_out():
    settings = {
        "compare.corpora": ["patient 7", "patient 8"],
        "compare.field": "diagnosis",
        "compare.groups": ["mild", "severe"],
        "compare.edges": "40 60",
        "compare.where": {"clinic": ["north"]},
        "compare.unit": "patient",
        "compare.selection": {"label": "Two branches", "chosen_by": None, "groups": {"Ann": {"document": ["Ann"]}}},
        "compare.selected": ["private", "words"],
        "compare.past": "typed text",
        "compare.depth": 3,
        "compare.level": "words",
        "tree.depth": 5,
        "focus": ["patient 7"],
    }
    assert link_query("compare", settings) == {"v": "2", "depth": "3", "level": "words"}
    assert link_query("papers", {"papers.1.corpus": "mine"}) == {"v": "2"}


def test_an_example_s_names_and_symbols_travel_and_no_typed_text():
    shared = {"tree.selected": ["2", "0"], "tree.where": {"president": ["Obama"], "year": [2010, 2012.5]}}
    private = {"tree.corpora": ["my name for it"], "tree.use.past": "20", "tree.old.selected": ["private"]}
    assert read_query("tree", link_query("tree", shared | private, "reagan-obama")) == (shared, [])


def test_a_link_resets_only_what_it_could_carry_for_the_corpus_shown():
    chosen = {"tree.depth@0/level/words": 3, "tree.pad": True}
    others = {"tree.depth@1/level/words": 2, "tree.where@0": {"a": ["b"]}, "tree.use.text": "typed", "compare.seed": 2}
    assert superseded("tree", chosen | others, {0}, with_example=False) == list(chosen)
    assert superseded("tree", chosen | others, {0}, with_example=True) == [*chosen, "tree.where@0"]
    assert read_query("tree", {"use.text": "other text", "where": '{"a": 1}'}) == ({}, ["use.text", "where"])


@pytest.mark.parametrize(
    "text",
    ["NaN", "Infinity", "1e999", "9" * 5000, "null", '{"a": 1}', "[[1]]", "[" * 5000, "x" * 2001, str([0] * 501)],
)
def test_a_damaged_value_is_left_out(text, more_settings):
    assert read_query("learn", {"v": "2", "lesson": text, "seed": "2"}) == ({"learn.seed": 2}, ["lesson"])


def test_odd_names_and_too_many_are_left_out(more_settings):
    assert read_query("learn", {"a b": "1", "": "1"}).settings == {}
    assert len(read_query("learn", {f"k{index}": "1" for index in range(500)}).settings) == MAX_SETTINGS
