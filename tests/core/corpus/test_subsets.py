"""Filters, groups and levels of one corpus, against plain list comprehensions."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.checks.fields import field_traits, likely_field
from vlmc_core.corpus.document import Document
from vlmc_core.design.subsets import Texts
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.levels import levels_for, possible_levels

years = st.integers(1800, 1830)
rows = st.lists(st.tuples(years | st.none(), st.sampled_from(["a", "b", "a + b", "c", ""])), min_size=1, max_size=20)


def texts_of(about):
    metadata = [{"year": str(year or ""), "by": by} for year, by in about]
    return Texts((vlmc.Corpus.from_sequences([[index, index] for index in range(len(about))], metadata=metadata),))


def members(groups):
    return [own.tolist() for own in groups.values()]


@given(rows, years, years, st.sets(st.sampled_from(["a", "b", "no by"]), min_size=1))
def test_a_filter_keeps_the_documents_that_meet_every_condition(about, low, high, kept):
    about = [(1800, "c"), *about]
    where = {"year": [low, high], "by": sorted(kept)}
    wanted = [at for at, (year, by) in enumerate(about) if year and low <= year <= high and (by or "no by") in kept]
    assert texts_of(about).meeting(where).tolist() == wanted
    if wanted:
        part = texts_of(about).filtered(where)
        assert [int(part.sequence(at)[0]) for at in range(len(wanted))] == wanted == list(map(int, part.alphabet))
    else:
        with pytest.raises(vlmc.InputError, match="Change the filter"):
            texts_of(about).filtered(where)


@given(rows, st.lists(years, min_size=1, max_size=3))
def test_each_edge_starts_a_range(about, edges):
    rank = [len(edges) + 1 if year is None else sum(edge <= year for edge in edges) for year, _ in about]
    wanted = [[at for at, own in enumerate(rank) if own == each] for each in sorted(set(rank))]
    assert members(texts_of(about).groups("year", {}, edges=list(map(str, edges)))) == wanted


@given(rows, st.lists(st.sampled_from(["a + c", "a + b + c", "b + no by", "x + y"]), unique=True))
def test_combined_groups_never_overlap_and_lose_no_document(about, combined):
    found = members(texts_of(about).groups("by", {}, combined=combined))
    assert sorted(at for own in found for at in own) == list(range(len(about)))


def test_a_value_that_holds_a_plus_is_combined_whole():
    texts = texts_of([(1, by) for by in ("a", "b", "a + b", "c")])
    assert members(texts.groups("by", {}, combined=["a + b + c"])) == [[2, 3], [0], [1]]


def test_a_group_within_one_of_several_corpora_keeps_that_one_s_encoder():
    said = {"en": "The end of the day.", "pt": "O fim do dia."}
    corpora = [
        encode([Document("1", text=text)], {"as": "rhythm", "language": code}, name=code) for code, text in said.items()
    ]
    texts = Texts(tuple(corpora))
    assert [texts.part(own, name) for name, own in texts.groups("corpus", {}).items()] == corpora
    assert texts.names_of(corpora[1]) == ["1 (2)"]


def test_names_and_identifiers_are_not_the_likely_field():
    about = [{"file": f"{k}.txt", "id": f"x{k}", "format": "ab"[k % 2]} for k in range(8)]
    texts = Texts((vlmc.Corpus.from_sequences(["ab"] * 8, metadata=about),))
    assert (list(field_traits(texts)), likely_field(texts)) == (["id", "document"], None)


def test_a_corpus_at_another_level_equals_reading_it_at_that_level(tmp_path):
    (path := tmp_path / "a.csv").write_text(
        "author,text\nAnn,It was the end of the day.\nBob,The house is in the wood.\n"
    )
    texts = vlmc.read(path, column="text", encoder="rhythm")
    for level, options in [("letters", {"spaces": False}), ("words", {"top": 2}), ("word-lengths", {})]:
        direct = vlmc.read(path, column="text", encoder={"as": level, **options})
        assert texts.encode(level, **options).digest == direct.digest
    assert texts.encode("letters").encode("rhythm").sequence(0) == texts.sequence(0)
    assert texts.encode("rhythm") is texts
    with pytest.raises(vlmc.InputError, match="no option 'tpo'"):
        texts.encode("words", tpo=3)
    with pytest.raises(vlmc.InputError, match="syllables"):
        texts.encode("syllables")


def test_only_levels_that_suit_the_corpus_are_offered():
    unknown = encode([Document("a", text="zzq xqz qqx")], {"as": "letters"}, name="a")
    assert set(possible_levels(unknown)) - set(levels_for(unknown)) == {"rhythm", "pos", "relation", "feature"}
    assert levels_for(vlmc.Corpus.from_sequences(["ab"])) == ["symbols"]
