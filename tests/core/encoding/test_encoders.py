import json
import re
from collections import Counter

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document, Track
from vlmc_core.drawing.encoding_preview import preview
from vlmc_core.encoding import tokens
from vlmc_core.encoding.encode import encode, encode_alike
from vlmc_core.encoding.options import ENCODERS, OTHER, options_of
from vlmc_core.encoding.settings import applicable, choices_for, same_settings, settings_notices, with_found_edges
from vlmc_core.errors import InputError

TAGGED = Document(
    "tagged",
    text="the cats were fed",
    tracks={
        "upos": Track.of(["DET", "NOUN", "", "VERB"], durations=np.array([0.05, 0.3 - 0.2, np.nan, 0.4])),
        "deprel": Track.of(["det", "nsubj:pass", "aux:pass", "root"]),
        "feats": Track.of(["", "Number=Plur", "Number=Plur|Tense=Past", "Voice=Pass"]),
        "sentence": Track.of(["sentence"]),
    },
)


def encoded(source, encoder, **settings):
    document = Document("text", text=source) if isinstance(source, str) else source
    return encode([document], {"as": encoder, **settings}, name="text")


def symbols(source, encoder, joiner=" ", **settings):
    return joiner.join(encoded(source, encoder, **settings).sequence(0))


@pytest.mark.parametrize("encoder", ["letters", "consonants-vowels", "word-lengths", "words"])
def test_curly_apostrophes_and_decomposed_accents_change_nothing(encoder):
    assert symbols("it's café", encoder) == symbols("it’s cafe\u0301", encoder)


def test_letters():
    assert symbols("taⁿda t͡ʃa", "letters", "|") == "t|a|ⁿ|d|a| |t͡ʃ|a"
    assert symbols(" It’s well-known: 12 Ñus! ", "letters", "") == "its well known ñus"
    assert symbols("É já", "letters", "", keep_case=True, keep_accents=False, spaces=False) == "Eja"
    assert symbols("“It’s 1,5”  a", "letters", "", keep_marks=True) == '"it\'s 1,5" a'
    assert symbols("किताब", "letters", "|", keep_accents=False) == "कि|ता|ब"
    assert symbols("ab" * 2000, "letters", "") == "ab" * 2000


@given(st.lists(st.text("abé .,-\n7", max_size=20), max_size=3))
def test_letters_against_a_regular_expression(texts):
    texts = [*texts, "a"]
    corpus = encode([Document("a", text=text) for text in texts], {"as": "letters"}, name="a")
    assert ["".join(corpus.sequence(i)) for i in range(len(texts))] == [
        " ".join(re.findall("[abé]+", t)) for t in texts
    ]


@pytest.mark.parametrize("encoder", ["letters", "consonants-vowels", "word-lengths", "punctuation", "words"])
@given(text=st.text(max_size=15))
def test_spans_lie_in_the_text_in_order(encoder, text):
    corpus = encoded(text + " a .", encoder)
    edges = corpus.spans.ravel().tolist()
    assert edges == sorted(edges)
    assert edges[-1] <= len(text) + 4
    assert sum(map(len, preview(corpus))) == len(corpus)


def test_consonants_and_vowels():
    assert symbols("Ação мой t͡ʃʰə", "consonants-vowels", "") == "VCVV CVC CV"
    assert symbols("cwm", "consonants-vowels", "", vowels="w") == "CVC"
    with pytest.raises(InputError, match="list of vowels"):
        encoded("שלום " * 10, "consonants-vowels")


def test_word_lengths_and_punctuation():
    text = "“Well,” he said -- it's 1,500 well-known words... Isn't it?"
    assert symbols(text, "word-lengths", longest=5) == "4 2 4 3 5+ 5+ 4 2"
    assert symbols(text, "punctuation") == '" , " — … ?'
    corpus = encoded(text, "punctuation", mark_words=True)
    assert " ".join(corpus.sequence(0)) == '" w , " w — w … w ?'
    assert text[slice(*corpus.spans[4])] == "he said"


def test_frequent_words_keep_the_word_other_apart():
    assert symbols("Other other NA na b c", "words", top=2) == f"other other na na {OTHER} {OTHER}"
    assert symbols("A b a", "words", vocabulary=["B"]) == f"{OTHER} b {OTHER}"


def test_corpora_encoded_alike_share_a_vocabulary_and_a_pool():
    groups = [("x", [Document("x", text="a a a b c")]), ("y", [Document("y", text="b b a d")])]
    for settings in ({"top": 2}, {"pool": 3}):
        first, second = encode_alike(groups, {"as": "words", **settings})
        assert first.alphabet == second.alphabet == ("a", "b", OTHER)
    assert settings_notices([first, second]) == []
    assert settings_notices([first, encoded("a", "letters")])[0].code == "encoded_differently"
    assert "(top and pool)" in settings_notices([first, encoded("a", "words", top=3)])[0].text
    assert "one as words and the other as letters" in settings_notices([first, encoded("a", "letters")])[0].text


def test_annotations():
    tags = encoded(TAGGED, "pos")
    assert (tags.sequence(0), tags.run_offsets.tolist()) == (["DET", "NOUN", "VERB"], [0, 2, 3])
    assert symbols(TAGGED, "relation") == "det nsubj aux root"
    assert symbols(TAGGED, "relation", subtypes=True) == symbols(TAGGED, "tier", tier="deprel")
    assert symbols(TAGGED, "feature") == "⟨none⟩ Plur Plur ⟨none⟩"
    assert symbols(TAGGED, "feature", feature="Tense", skip_unmarked=True) == "Past"
    assert list(choices_for("tier", [TAGGED])) == ["upos", "deprel", "feats"]


def test_durations():
    corpus = encoded(TAGGED, "durations", edges=[100, 250])
    assert (corpus.sequence(0), corpus.run_offsets.tolist()) == (["1", "2", "3"], [0, 2, 3])
    assert corpus.symbol_names == {"1": "under 100 ms", "2": "100 to 250 ms", "3": "250 ms or more"}
    timed = Document("t", tracks={"phone": Track.of("a" * 90, durations=np.random.default_rng(1).random(90))})
    thirds = encoded(timed, "durations", bins=3)
    assert thirds.frequencies.tolist() == [30, 30, 30]
    assert encode([timed], {**thirds.encoder, "bins": 2}, name="t").frequencies.tolist() == [45, 45]

    brief = Document("b", tracks={"phone": Track.of("abc", durations=np.array([0.01, 0.02, 0.03]))})
    apart = encode([brief], thirds.encoder, name="b")
    assert same_settings(apart.encoder, thirds.encoder)
    assert "found edges" in settings_notices([apart, thirds])[0].text
    assert encode([brief], with_found_edges(thirds.encoder), name="b").sequence(0) == ["1"] * 3


def test_classes_rename_and_remove_and_keep_gaps_and_spans():
    corpus = encoded(TAGGED, "pos", classes={"DET": "", "NOUN": "lexical", "VERB": "lexical", "ADJ": "lexical"})
    assert (corpus.sequence(0), corpus.run_offsets.tolist()) == (["lexical"] * 2, [0, 1, 2])
    assert corpus.notices[0].code == "unused_classes"
    assert "'ADJ'" in corpus.notices[0].text
    corpus = encoded("ab c", "letters", classes={"a": "", "␣": "#"})
    assert (corpus.sequence(0), corpus.spans.tolist()) == (["b", "#", "c"], [[1, 2], [2, 3], [3, 4]])
    assert encoded("sol", "rhythm", language="pt", classes={"3": "1"}).symbol_names.keys() == {"0", "2", "4"}


def test_pooling_comes_before_the_limit_on_alphabets():
    many = Document("many", tracks={"symbols": Track.of(["a", "a", *map(str, range(70_000))])})
    assert encoded(many, "symbols", pool=2).alphabet == ("a", OTHER)


@pytest.mark.parametrize("encoder", ENCODERS)
def test_stored_settings_are_complete_and_encode_the_same_again(encoder):
    document = Document("all", text="The cats, of course.", tracks=TAGGED.tracks)
    corpus = encoded(document, encoder)
    always = [option.key for option in options_of(encoder) if not option.only_if_set]
    assert corpus.encoder.keys() - {"found_edges"} == {"as", *always}
    assert None not in corpus.encoder.values()
    assert encode([document], json.loads(json.dumps(corpus.encoder)), name="text").digest == corpus.digest


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"as": "poetry"}, "no encoder called 'poetry'"),
        ({"as": "letters", "top": 3}, "no option 'top'"),
        ({"as": "letters", "spaces": "no"}, "true or false"),
        ({"as": "words", "top": 0}, "whole number"),
        ({"as": "words", "vocabulary": "a b"}, "list of words"),
        ({"as": "letters", "classes": {"a": None}}, "table"),
        ({"as": "durations"}, "no timed intervals. Encode it as one of: rhythm"),
        ({"as": "punctuation"}, "no symbols"),
    ],
)
def test_bad_settings_are_explained(settings, message):
    with pytest.raises(InputError, match=message):
        encode([Document("a", text="some words")], settings, name="a")


def test_what_cannot_be_encoded(monkeypatch):
    assert applicable([Document("bare", tracks={"symbols": Track.of("01")})]) == ["symbols", "tier"]
    with pytest.raises(InputError, match="no tier with labels called 'x'"):
        encoded(TAGGED, "tier", tier="x")
    monkeypatch.setattr(tokens, "MAX_CHARACTERS", 5)
    with pytest.raises(InputError, match="several parts"):
        encoded("six ch", "letters")


@pytest.mark.parametrize(
    ("file", "letters"),
    [
        ("english-austen-emma-opening.txt", 114_780),
        ("english-sterne-sentimental-journey-opening.txt", 113_685),
        ("russian-pushkin-ruslan-windows-1251.txt", 59_922),
    ],
)
def test_letter_counts_of_real_texts(shared, file, letters):
    corpus = vlmc.read(shared / "formats" / file, encoder="letters", spaces=False, quiet=True)
    assert len(corpus) == letters
    plainly = Counter(filter(str.isalpha, corpus.documents[0].text.lower()))
    assert dict(zip(corpus.alphabet, corpus.frequencies, strict=True)) == plainly
