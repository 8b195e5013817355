from dataclasses import replace

import pytest

import vlmc_core as vlmc
from vlmc_app.state import recodings
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.workspace import Workspace
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.recoding import with_edited_fields
from vlmc_core.storage.project import pack, unpack

PORTUGUESE, ENGLISH = "O menino já comeu o doce de leite.", "The record of the day is in the house."


def text(name, words=PORTUGUESE, **settings):
    return encode([Document(name, text=words)], settings or {"as": "rhythm"}, name=name)


def holding(*corpora):
    work = Workspace()
    for corpus in corpora:
        work.add(corpus)
    return work


def finish(work):
    asked, before = work.pending.recoding, work.snapshot().corpora
    return " ".join(recodings.finish(work, asked, before, recodings.encode_wanted(list(before.values()), asked.wanted)))


def ask(work, name, key, value):
    recodings.set_option(work, name, key, value, shown=recodings.intended(work, work.corpora[name]).settings)


def change(work, name, key, value):
    recodings.set_encoder(work, name, value) if key == "as" else ask(work, name, key, value)
    return finish(work)


def digests(work):
    return {name: corpus.digest for name, corpus in work.corpora.items()}


@pytest.mark.parametrize(("key", "away", "back"), [("as", "letters", "rhythm"), ("language", "es", "pt")])
def test_each_encoder_and_language_remembers_through_a_rename_and_a_saved_project(key, away, back):
    work = holding(text("a"), text("b", "O menino não comeu o doce de coco."))
    assert change(work, "a", "corrections", {"menino": "ME-ni-no"}) == "This also changed “b”."
    change(work, "a", "function_words", ["o", "já"])
    work.name_symbols("a", {"3": "strong"})
    before = dict(work.corpora)
    change(work, "a", key, away)
    assert not work.corpora["a"].encoder.get("corrections")
    work.rename("a", "z")
    restore(again := Workspace(), unpack(pack(project_of(work)), place="p"))
    change(again, "z", key, back)
    for old, new in zip(before.values(), again.corpora.values(), strict=True):
        assert (new.encoder, new.symbol_names, new.sequence(0)) == (old.encoder, old.symbol_names, old.sequence(0))


def test_a_class_costs_only_the_names_of_its_own_symbols_and_gives_them_back():
    work = holding(text("a"))
    work.name_symbols("a", {"3": "strong", "0": "weak"})
    change(work, "a", "classes", {"2": "0"})
    assert work.corpora["a"].symbol_names["3"] == "strong"
    assert work.corpora["a"].symbol_names.get("0") != "weak"
    change(work, "a", "classes", {})
    assert work.corpora["a"].symbol_names["0"] == "weak"


@pytest.mark.parametrize(("shown", "added"), ["sa", "as"])
def test_linking_merges_corrections_and_function_words(shown, added):
    work = holding(text("a"))
    change(work, "a", "corrections", {"menino": "ME-ni-no"})
    change(work, "a", "function_words", [*set(work.corpora["a"].encoder["function_words"]) - {"de"}, "já"])
    typed = work.corpora["a"].encoder
    work.add(text("s", "O menino não comeu o doce de coco."))
    recodings.link(work, shown, [added])
    finish(work)
    assert work.corpora["a"].encoder == work.corpora["s"].encoder == typed


def test_a_clash_between_linked_corpora_is_named():
    a, s = (text(n, **{"as": "rhythm", "corrections": {"doce": said}}) for n, said in (("a", "01"), ("s", "10")))
    work = holding(a, s)
    recodings.link(work, "s", ["a"])
    assert finish(work) == "“a” now follows “s” in “doce”."


def test_a_language_stays_with_its_text():
    work = holding(text("one", ENGLISH), text("two", ENGLISH + " It is."), text("pasted", "It is in the box."))
    before = digests(work)
    assert change(work, "pasted", "language", "pt") == "Left in their own language: “one” and “two”."
    assert [name for name in before if digests(work)[name] != before[name]] == ["pasted"]


def test_corpora_in_two_languages_share_letters_but_never_rules_of_stress():
    work = holding(text("en", ENGLISH, **{"as": "letters"}), text("pt", **{"as": "letters"}))
    change(work, "en", "as", "rhythm")
    assert [corpus.encoder["language"] for corpus in work.corpora.values()] == ["en", "pt"]
    with pytest.raises(vlmc.InputError, match="another language"):
        recodings.link(work, "en", ["pt"])


def test_a_large_corpus_hides_no_warning_of_a_small_one():
    work = holding(text("large", ENGLISH * 300), text("small", "The zorblat of the glimfrup is in a snarvik. " * 30))
    warned = work.corpora["small"].warnings
    change(work, "large", "corrections", {"record": "re-CORD"})
    assert warned
    assert (work.corpora["small"].warnings, work.corpora["large"].warnings) == (warned, ())


def test_an_example_and_its_parts_change_apart_from_one_s_own_text_and_are_added_once():
    work, example = holding(text("mine")), text("example", "O menino não comeu o doce de coco.")
    work.add(example, link="example")
    work.add(example.select([0], name="part"))
    assert change(work, "mine", "corrections", {"menino": "ME-ni-no"}) == ""
    assert work.corpora["example"] is example
    assert change(work, "example", "line_ends", True) == "This also changed “part”."
    assert [work.add(example, link="example") for _ in range(3)] == ["example (2)"] * 3


def test_unlinking_lasts_and_can_be_undone():
    work = holding(text("a"), text("b"), text("c"))
    recodings.link(work, "a", [])
    assert (work.linked("a"), work.linked("b")) == ([], ["c"])
    assert work.history.undo().name == "Encode “a” apart from “b” and “c”"
    assert work.linked("a") == ["b", "c"]


def test_a_stale_tab_adds_to_the_corrections_of_another():
    work = holding(text("a"))
    stale = work.corpora["a"].encoder
    change(work, "a", "corrections", {"menino": "ME-ni-no"})
    recodings.set_option(work, "a", "corrections", {"doce": "do-CE"}, shown=stale)
    finish(work)
    assert set(work.corpora["a"].encoder["corrections"]) == {"menino", "doce"}
    assert work.history.done[-1].name == "Correct “doce” in “a”"


def test_a_second_request_keeps_one_that_is_under_way():
    work = holding(text("a"), text("b", **{"as": "letters"}))
    ask(work, "a", "line_ends", True)
    work.rename("a", "z")
    change(work, "b", "keep_case", True)
    assert (work.corpora["z"].encoder["line_ends"], work.corpora["b"].encoder["keep_case"]) == (True, True)


def test_edited_fields_outlast_another_reading_or_are_named():
    read = text("a")
    edited = replace(read, documents=(replace(read.documents[0], metadata={"genre": "tale"}),))
    assert with_edited_fields(read, edited, read.documents)[0].documents[0].metadata == {"genre": "tale"}
    assert with_edited_fields(text("other"), edited, read.documents)[1] == ["genre"]


@pytest.mark.parametrize("record", [3, {"a": 3}, {"a": {"link": "", "past": [3, [{}, 1]], "names": [[[], {"0": 1}]]}}])
def test_a_damaged_memory_is_passed_over(record):
    work = Workspace({"a": text("a")}, settings={"encodings": record})
    change(work, "a", "as", "letters")
    assert work.corpora["a"].encoder["as"] == "letters"
