"""A link harms nothing that was typed, and says what it cannot carry."""

from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import pytest

import vlmc_core as vlmc
from tests.released.pages import controls, library_calls, open_page
from vlmc_app.state import editing, examples
from vlmc_app.state.declaring.shared import LEVEL, UNIT
from vlmc_app.state.link_codec import link_query, typed_in
from vlmc_app.state.workspace import Workspace
from vlmc_core.reading.matching import with_values

TYPED = {"perfect.own.epsilon": 0.1, "perfect.own.otherwise": "0.45, 0.55"}
OFFER = "from vlmc_app.shell.sharing import link_to; st.session_state['offered'] = link_to(page)"
_SAMPLE = Path(__file__).parents[2] / "samples" / "released-9a09cb8-work" / "one-corpus.vlmc"


def few_addresses():
    return vlmc.load(_SAMPLE).corpora["Addresses"]


@pytest.fixture(autouse=True)
def _small_example(monkeypatch):
    monkeypatch.setitem(examples.EXAMPLES, "few", examples.Example("Few", "", few_addresses, "compare"))


def visit(work, page, query):
    """Follows the link, without the page's own work."""
    with patch("runpy.run_path"):
        return open_page(page, query=query, work=work)


def offered(work, page):
    return open_page(page, work=work, after=OFFER).session_state["offered"]


@pytest.mark.parametrize("more", [{}, {"own.epsilon": "0.3"}])
def test_a_link_to_another_chain_leaves_the_typed_one(more):
    work = Workspace(settings={**TYPED, "perfect.model": "own", "perfect.length": 30})
    app = visit(work, "perfect", {"v": "1", "model": "renewal", "seed": "3"} | more)
    assert (dict(work.settings), list(app.warning)) == ({**TYPED, "perfect.model": "renewal", "perfect.seed": 3}, [])


@pytest.mark.parametrize("theirs", [{}, {"own.epsilon": "0.3"}])
def test_a_link_with_a_chain_asks_before_it_replaces_the_typed_one(theirs):
    work = Workspace(settings=TYPED)
    app = visit(work, "perfect", {"v": "1", "model": "own"} | theirs)
    assert (typed_in(work.settings), "the one that you typed" in app.warning[0].value) == (TYPED, True)
    with patch("runpy.run_path"):
        app.button[0].click().run()
    assert typed_in(work.settings) == ({"perfect.own.epsilon": 0.3} if theirs else {})
    work.history.undo()
    assert typed_in(work.settings) == TYPED


def test_a_chain_travels_only_while_it_is_on_screen():
    assert link_query("perfect", TYPED | {"perfect.model": "renewal"}) == {"v": "2", "model": "renewal"}
    assert link_query("perfect", TYPED | {"perfect.tab": "form"})["own.epsilon"] == "0.1"


def test_a_fitted_chain_travels_with_the_settings_of_its_fit():
    settings, reader = {"perfect.model": "fitted", "tree.method": "kt"}, Workspace()
    visit(reader, "perfect", link_query("perfect", settings | {"tree.use.text": "typed"}))
    assert reader.settings == settings
    assert "could not be read" in visit(Workspace(), "perfect", {"v": "2", "tree.method": "kt"}).toast[0].value


@pytest.mark.parametrize(
    ("page", "settings", "needs"),
    [
        ("perfect", {"perfect.model": "saved"}, "model"),
        ("perfect", {"perfect.model": "fitted"}, "corpora"),
        ("tree", {"tree.corpus": "Model: coin"}, "model"),
    ],
)
def test_both_ends_are_told_what_a_link_leaves_behind(page, settings, needs):
    work = Workspace(settings=settings, models={"coin": vlmc.TreeModel.from_laws("ab", {"": [0.25, 0.75]})})
    work.add(vlmc.Corpus.from_sequences(["abbab" * 40], name="mine"))
    query, promise = offered(work, page)
    assert {"model": "but not your model", "corpora": "but none of your texts"}[needs] in promise
    assert f"{needs} that it cannot carry" in visit(Workspace(), page, query).warning[0].value


_SIDES = {"1881–1884": {"year": [1881, 1884]}, "Wilson and 1 more": {"president": ["Wilson", "Coolidge"]}}
CHOICES = [
    (
        "compare",
        {"field": "president", "groups": ["Wilson", "Arthur"], "level": "letters", "unit": "venue", "depth": 1},
    ),
    ("compare", {"field": "year", "edges": "1884 1914", "where": {"venue": ["a"]}, "seed": 4, "strata": "party"}),
    ("compare", {"field": "president", "combined": ["Arthur + Wilson"], "groups": ["Arthur + Wilson", "Coolidge"]}),
    ("compare", {"field": "(selection)", "selection": {"label": "Two", "chosen_by": "a search", "groups": _SIDES}}),
    ("attribution", {"field": "party", "words": 40, "unknown": ["document:Wilson_1914"], "folds": 2}),
    ("similarity", {"by": "field:president", "level": "word-lengths", "where": {"year": [1882, 1924]}}),
    ("timeline", {"where": {"party": ["Republican"]}, "unit": "document", "depth": 1}),
    ("groups", {"field": "year", "edges": "1884 1914", "level": "consonants-vowels"}),
    ("groups", {"view": "pair", "pair.field": "venue", "pair.level": "letters", "pair.by": "field:party"}),
    ("tree", {"where": {"president": ["Arthur"]}, "level": "words", "words": 5, "depth": 2}),
    ("minimal", {"where": {"venue": ["b"]}, "depth": 2}),
    ("perfect", {"model": "fitted", "where": {"venue": ["b"]}, "level": "word-lengths", "depth": 1}),
]


def sender(page, chosen):
    examples.open_example(work := Workspace(), "few")
    work.settings.update({f"{page}.{key}": value for key, value in chosen.items()})
    return work


@pytest.mark.parametrize(("page", "chosen"), CHOICES)
def test_a_link_to_an_example_shows_what_its_sender_saw(page, chosen):
    sent, calls = library_calls(page, work=sender(page, chosen), after=OFFER)
    query = sent.session_state["offered"][0]
    assert query.keys() >= {"example", *chosen}

    reader = sender(page, {"where": {"party": ["Democratic"]}, "pad": True})  # who has made other choices
    reader.claim(page, reader.subject(["Addresses"])._replace(level="rhythm"))
    reader.set_about("Addresses", UNIT, "party")
    reader.set_about("Addresses", LEVEL, "letters")
    reader.focus([reader.add(vlmc.Corpus.from_sequences(["abba" * 30], name="mine"))])
    received, own = library_calls(page, query=query, work=reader)
    assert (own, list(received.toast)) == (calls, [])
    assert calls
    assert controls(received) == controls(sent)


@pytest.mark.parametrize(
    ("page", "chosen"),
    [
        ("start", {}),
        ("corpora", {"tab": "documents"}),
        ("learn", {"lesson": "length", "length.order": 3}),
        ("papers", {"seed": 2}),
    ],
)
def test_a_link_to_any_other_page_shows_the_same_controls(page, chosen):
    sent = open_page(page, work=sender(page, chosen), after=OFFER)
    query = sent.session_state["offered"][0]
    assert (query.keys() >= chosen.keys(), "example" in query) == (True, page == "corpora")
    assert controls(open_page(page, query=query)) == controls(sent)


def test_the_corpus_s_unit_and_level_travel():
    work = sender("compare", {"field": "party"})
    work.set_about("Addresses", UNIT, "venue")
    work.set_about("Addresses", LEVEL, "letters")
    query = library_calls("compare", work=work, after=OFFER)[0].session_state["offered"][0]
    assert query == {"v": "2", "example": "few", "field": "party", "level": "letters", "unit": "venue"}


_OWN = {"field": "ward", "groups": ["Xanthe", "Yorick"], "where": {"ward": ["Xanthe", "Yorick"]}, "unit": "ward"}


@pytest.mark.parametrize("page", ["compare", "attribution", "groups"])
@pytest.mark.parametrize("corpus", ["own", "changed example", "example as it was"])
def test_a_user_s_fields_values_and_texts_never_travel(page, corpus):
    work, example = sender(page, _OWN | {"text": "Zebedee wrote this."}), few_addresses()
    wards = {index: {"ward": ["Xanthe", "Yorick"][index % 2]} for index in range(16)}
    if corpus == "own":
        work.focus([work.add(replace(with_values(example, wards), name="Zebedee"))])
    elif corpus == "changed example":
        editing.edit(work, "Addresses", "Edit", lambda own: with_values(own, wards))
    query = library_calls(page, work=work, after=OFFER)[0].session_state["offered"][0]
    assert not any(word in str(query) for word in ("ward", "Xanthe", "Yorick", "Zebedee"))
    pasted = "text" if page == "attribution" else None  # whoever opens the link is told that it is missing
    assert (query.get("example"), query.get("needs")) == (("few", pasted) if "was" in corpus else (None, "corpora"))


def test_a_link_to_an_example_loses_no_pasted_text():
    work = sender("attribution", {"text": "I typed this."})
    work.claim("attribution", work.subject(["Addresses"]))
    visit(work, "attribution", {"v": "2", "example": "few"})
    assert "I typed this." in work.settings.values()


def test_an_example_travels_only_while_it_is_on_screen():
    assert offered(sender("perfect", {"model": "renewal"}), "perfect")[0] == {"v": "2", "model": "renewal"}


@pytest.mark.parametrize(
    ("colours", "slots"),
    [("[4, 2]", [4, 2]), *((text, [1, 2]) for text in ("[0, 3]", "[3, 3]", "[-1, 2]", "[[1], 2]", "red", "[1e9, 2]"))],
)
def test_an_old_link_brings_its_colours_if_they_are_sound_and_free(colours, slots):
    work = Workspace({"Simulated X": vlmc.Corpus.from_sequences(["ab"], name="Simulated X")})
    query = {"v": "1", "example": "simulated-pair", "colours": colours, "corpus": "Simulated X", "depth": "1"}
    for _ in range(2):
        visit(work, "tree", query)
        assert dict(work.slots) == dict(
            zip(["Simulated X", "Simulated X (2)", "Simulated Y"], [0, *slots], strict=True)
        )
        assert work.settings["tree.corpora"] == ["Simulated X (2)"]
        assert work.settings[f"tree.depth@{slots[0]}/level/symbols"] == 1


def test_an_old_link_without_an_example_applies_to_the_visitor_s_corpus():
    work = Workspace({"Addresses": few_addresses()})
    query = {"v": "1", "judge-by": "letters", "by": "document", "depth": "1", "needs": "corpora"}
    [call] = library_calls("similarity", query=query, work=work)[1]
    assert (call["texts"][0][0], call["alphabet"], call["by"], call["depth"]) == ("Addresses", 27, "document", 1)
