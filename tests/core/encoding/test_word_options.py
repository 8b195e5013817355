"""Which words are kept, and where elisions are cut."""

import pytest

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.options import OTHER
from vlmc_core.passages.patterns import PatternDescriber

TEXTS = ["The cat saw Emma, Emma, Emma in 1914 1914", "the cat in 1914", "the dog", ""]


def words(texts, **options):
    return encode([Document(str(k), text=text) for k, text in enumerate(texts)], {"as": "words", **options}, name="x")


@pytest.mark.parametrize(
    ("options", "kept"),
    [
        ({}, {"the", "emma", "1914"}),
        ({"stop_words": ["THE"]}, {"emma", "1914", "cat"}),
        ({"skip_numbers": True}, {"the", "emma", "cat"}),
        ({"min_documents_percent": 66}, {"the", "1914", "cat"}),
        ({"min_documents_percent": 67}, {"the"}),
        ({"vocabulary": ["dog", "the"], "stop_words": ["the"], "min_documents_percent": 100}, {"dog"}),
    ],
)
def test_the_commonest_of_the_allowed_words_are_kept_and_the_rest_keep_their_places(options, kept):
    corpus = words(TEXTS, top=3, **options)
    assert (set(corpus.alphabet), len(corpus)) == ({*kept, OTHER}, 15)


def test_the_options_are_recorded_only_when_they_are_used():
    assert set(words(TEXTS).encoder) == {"as", "top", "keep_case", "vocabulary", "classes", "pool"}
    assert PatternDescriber.of([words(TEXTS, stop_words=["the"])]).noun(OTHER) == "a word outside the list"
    with pytest.raises(vlmc.InputError, match="No word is left"):
        words(["a b", "c d"], min_documents_percent=100)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("L’amour qu'il n'y a, jusqu'à aujourd'hui", "l' amour qu' il n' y a jusqu' à aujourd'hui"),
        ("dell'Italia c'è un'ora, l'11", "dell' italia c' è un' ora l' 11"),
        ("d'això s'ha", "d' això s' ha"),
        ("it's all's o'clock I'm ma'am", "it's all's o'clock i'm ma'am"),
    ],
)
def test_elisions_are_split_on_request(text, expected):
    corpus = words([text], split_elisions=True)
    assert " ".join(corpus.sequence(0)) == expected
    assert len(words([text])) == len(text.split())
    assert len(corpus.encode("word-lengths", split_elisions=True)) == len(corpus) - ("11" in text)


def test_a_stream_keeps_the_same_words_or_is_refused(tmp_path):
    for number, text in enumerate(TEXTS[:3]):
        (tmp_path / f"{number}.txt").write_text(text)
    options = {"encoder": "words", "top": 2, "stop_words": ["emma"], "skip_numbers": True}
    assert set(vlmc.transition_counts(vlmc.stream(tmp_path, **options), 0).alphabet) == {"the", "cat", OTHER}
    with pytest.raises(vlmc.InputError, match="share of documents"):
        vlmc.stream(tmp_path, encoder="words", min_documents_percent=50)
