"""A corpus at any level, with the user's options. Each is checked against encoding the text directly."""

import pytest

import vlmc_core as vlmc
from vlmc_app.state import editing, levels
from vlmc_app.state.declaring.shared import EACH_ITS_OWN, LEVEL, PIECES
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.reading.matching import with_values
from vlmc_core.storage.project import pack, unpack

PORTUGUESE, ENGLISH = "O menino já comeu o doce de leite.", "The record of the day is in the house."


def text(name, words=PORTUGUESE, **settings):
    return encode([Document(name, text=words)], settings or {"as": "rhythm"}, name=name)


def holding(*corpora):
    work = Workspace()
    for corpus in corpora:
        work.add(corpus)
    return work


def shown(work, names="a", level=EACH_ITS_OWN):
    corpora = levels.made_now(levels.recipes(work, list(names), level)).corpora
    return corpora[0] if len(corpora) == 1 else corpora


def change(work, key, value, names="a", level=EACH_ITS_OWN):
    levels.set_option(work, list(names), levels.level_of(work, names[0], level), key, value)


def saved_and_opened(work):
    restore(again := Workspace(), unpack(pack(project_of(levels.at_usual_levels(work))), place="p"))
    return again


@pytest.mark.parametrize("level", ["letters", "words", "word-lengths", "punctuation"])
def test_any_level_equals_encoding_the_text_and_leaves_the_stored_corpus_alone(level):
    work = holding(stored := text("a"))
    assert shown(work, level=level).digest == text("a", **{"as": level}).digest
    assert work.corpora["a"] is stored


@pytest.mark.parametrize(
    ("key", "away"), [("language", "es"), ("line_ends", True), ("join_vowels", True), ("classes", {"2": "0"})]
)
def test_changing_an_option_back_gives_the_stored_symbols_even_of_an_older_encoder(key, away):
    today = text("a")
    older = type(today)(**{**vars(today), "symbols": today.symbols[::-1].copy()})
    work = holding(older)
    change(work, key, away)
    assert shown(work).sequence(0) == text("a", **{"as": "rhythm", key: away}).sequence(0)
    change(work, key, today.encoder.get(key, False))
    assert (shown(work).digest, dict(work.settings)) == (older.digest, {})


@pytest.mark.parametrize("away", ["letters", "es"])
def test_each_level_and_language_keeps_its_corrections_through_a_rename_and_a_saved_project(away):
    work = holding(text("a"))
    change(work, "corrections", {"menino": "ME-ni-no"})
    change(work, "function_words", ["já", "o"])
    levels.name_symbols(work, "a", shown(work), {"3": "strong"})
    before = shown(work)
    assert before.sequence(0) != text("a").sequence(0)
    work.set_about("a", LEVEL, away) if away == "letters" else change(work, "language", away)
    assert not shown(work).encoder.get("corrections")
    work.rename("a", "z")
    again = saved_and_opened(work)
    assert again.corpora["z"].sequence(0) == shown(work, "z").sequence(0)  # which is what a script gets
    again.set_about("z", LEVEL, "rhythm") if away == "letters" else change(again, "language", "pt", "z")
    new = shown(again, "z")
    assert (new.encoder, new.symbol_names, new.sequence(0)) == (before.encoder, before.symbol_names, before.sequence(0))


def test_names_of_symbols_hold_only_while_the_symbols_mean_the_same():
    work = holding(text("a"))
    levels.name_symbols(work, "a", shown(work), {"0": "weak"})
    change(work, "classes", {"2": "0"})
    assert shown(work).symbol_names.get("0") != "weak"
    change(work, "classes", {})
    assert shown(work).symbol_names["0"] == "weak"


def test_corpora_that_are_shown_together_share_options_but_never_a_language():
    work = holding(text("e", ENGLISH, **{"as": "letters"}), text("p", **{"as": "letters"}))
    change(work, "line_ends", True, "ep", "rhythm")
    change(work, "corrections", {"record": "re-CORD"}, "ep", "rhythm")
    seen = [
        (each.encoder["language"], each.encoder["line_ends"], each.encoder["corrections"])
        for each in shown(work, "ep", "rhythm")
    ]
    assert seen == [("en", True, {"record": "re-CORD"}), ("pt", True, {})]


def test_corpora_that_are_shown_together_share_one_list_of_words():
    work = holding(text("a", "x x x y y z", **{"as": "letters"}), text("b", "z z z z y", **{"as": "letters"}))
    change(work, "top", 1, "ab", "words")
    assert [corpus.sequence(0).count("z") for corpus in shown(work, "ab", "words")] == [1, 4]
    assert shown(work, "a", "words").sequence(0).count("z") == 0


def test_editing_a_field_reaches_every_level_without_encoding_again():
    work = holding(text("a"))
    asked = levels.to_encode(levels.recipes(work, ["a"], "letters"))
    editing.edit(work, "a", "Edit", lambda corpus: with_values(corpus, {0: {"genre": "tale"}}))
    assert shown(work, level="letters").documents[0].metadata == {"genre": "tale"}
    assert levels.to_encode(levels.recipes(work, ["a"], "letters"))[0][0].digest == asked[0][0].digest


def test_pieces_follow_the_level_and_can_be_joined_again():
    work = holding(text("a"))
    work.set_about("a", PIECES, "4 words")
    pieces = shown(work, level="word-lengths")
    assert ["".join(pieces.sequence(index)) for index in range(2)] == ["1625", "1425"]
    work.history.undo()
    assert shown(work).digest == work.corpora["a"].digest


def test_a_stale_tab_adds_to_the_corrections_of_another():
    work = holding(text("a"))
    stale = levels.level_of(work, "a", "rhythm")
    change(work, "corrections", {"menino": "ME-ni-no"})
    levels.set_option(work, ["a"], stale, "corrections", {"doce": "do-CE"})
    assert set(shown(work).encoder["corrections"]) == {"menino", "doce"}
    assert work.history.done[-1].name == "Correct “doce” in “a”"


def test_an_option_that_cannot_hold_is_refused_and_leaves_nothing():
    work = holding(text("a", ENGLISH))
    with pytest.raises(vlmc.InputError, match="only in Spanish and Portuguese"):
        change(work, "join_vowels", True)
    assert dict(work.settings) == {}


@pytest.mark.parametrize("key", ["corpus.options@0", "corpus.symbols@0", "corpus.level@0"])
@pytest.mark.parametrize("record", [3, "nothing", {"rhythm": 3}, [[[], {"0": 1}]]])
def test_a_damaged_record_is_passed_over(key, record):
    work = Workspace({"a": text("a")}, settings={key: record})
    assert shown(work).digest == work.corpora["a"].digest
