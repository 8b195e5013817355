"""What a link carries, and what it never does."""

from urllib.parse import parse_qsl, urlencode

import pytest
from hypothesis import given
from hypothesis import strategies as st

from vlmc_app.state.declaring.kinds import Number
from vlmc_app.state.link_codec import MAX_SETTINGS, link_query, read_query, superseded
from vlmc_app.state.settings import learn

texts = dict.fromkeys(("alphabet", "values", "0.law", "11.value", "family"), st.text(max_size=20))
numbers = {"epsilon": st.floats(-1e15, 1e15), "cases": st.integers(-(2**62), 2**62)}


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
        "compare.selected": ["private", "words"],
        "compare.past": "typed text",
        "compare.symbols": {"a": "b"},
        "compare.depth": 3,
        "compare.view": "Side by side",
        "tree.depth": 5,
        "focus": ["patient 7"],
    }
    assert link_query("compare", settings) == {"v": "1", "depth": "3", "view": "Side by side"}
    assert link_query("papers", {"papers.1.corpus": "mine"}) == {"v": "1"}


def test_an_example_s_names_and_symbols_travel_and_no_others():
    settings = {
        "tree.corpus": "Obama",
        "tree.selected": ["2", "0"],
        "tree.past": "20",
        "tree.old.selected": ["private"],
    }
    query = link_query("tree", settings, "reagan-obama", {"Obama", *"01234"})
    assert query == {"v": "1", "example": "reagan-obama", "corpus": "Obama", "selected": '["2", "0"]'}
    assert read_query("tree", query) == ("reagan-obama", {"tree.corpus": "Obama", "tree.selected": ["2", "0"]}, [])


def test_opening_a_link_loses_no_typed_text():
    settings = {"tree.depth": 3, "tree.corpus": "mine", "tree.unknown": "typed text", "compare.depth": 2}
    assert superseded("tree", settings, with_example=False) == ["tree.depth"]
    assert read_query("tree", {"unknown": "other text"}).refused == ["unknown"]


@pytest.mark.parametrize(
    "text", ["NaN", "Infinity", "1e999", "9" * 5000, "null", '{"a": 1}', "[[1]]", "[" * 5000, "x" * 2001, str([0] * 31)]
)
def test_a_damaged_value_is_left_out(text, more_settings):
    assert read_query("learn", {"v": "1", "lesson": text, "seed": "2"}) == (None, {"learn.seed": 2}, ["lesson"])


def test_odd_names_and_too_many_are_left_out(more_settings):
    assert read_query("learn", {"a b": "1", "": "1"}).settings == {}
    assert len(read_query("learn", {f"k{index}": "1" for index in range(500)}).settings) == MAX_SETTINGS
