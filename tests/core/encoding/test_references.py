"""Real files, against the counts that the field's own parsers give."""

from collections import Counter

import numpy as np
import pytest
import regex

import vlmc_core as vlmc
from vlmc_core.reading.grouping import split_corpus, suggested_split


@pytest.fixture(scope="module")
def read(shared):
    return lambda name, **options: vlmc.read(shared / "formats" / name, quiet=True, **options)


def counts(corpus):
    return dict(zip(corpus.alphabet, corpus.frequencies.tolist(), strict=True))


def sizes(corpus):
    return len(corpus.documents), sum(len(each.tracks["sentence"]) for each in corpus.documents), len(corpus)


def test_rhythm_files(folha, publico):
    assert [(each.name, len(each.documents), each.alphabet, each.warnings) for each in (folha, publico)] == [
        (name, 40, tuple("01234"), ()) for name in ("folha", "publico")
    ]


def test_bosque(read):
    corpus = read("portuguese-bosque-test.conllu")
    assert (sizes(corpus), len(corpus.alphabet), corpus.documents[0].name) == ((242, 1167, 27604), 16, "CF756")
    assert Counter(counts(corpus)).most_common(3) == [("NOUN", 5050), ("DET", 4203), ("ADP", 4115)]
    assert " ".join(corpus.sequence(0)[:8]) == "PROPN PUNCT ADV PRON VERB DET NOUN SCONJ"
    assert corpus.documents[0].text.startswith("Folha -- Como você recebeu a notícia de")
    parts = split_corpus(corpus, *suggested_split(corpus))
    assert {part.name: sizes(part) for part in parts} == {"CF": (118, 521, 10313), "CP": (124, 646, 17291)}


def test_ewt(read):
    corpus = read("english-ewt-five-genres.conllu")
    assert (sizes(corpus), len(corpus.alphabet)) == ((190, 815, 9036), 17)
    assert Counter(counts(corpus)).most_common(3) == [("NOUN", 1529), ("PUNCT", 1143), ("VERB", 929)]
    assert sum(each.tracks["form"].items().count("#") for each in corpus.documents) == 5
    assert {part.name: sizes(part) for part in split_corpus(corpus, *suggested_split(corpus))} == {
        "weblog": (9, 83, 1783),
        "email": (15, 181, 1772),
        "newsgroup": (19, 137, 1821),
        "answers": (40, 183, 1754),
        "reviews": (107, 231, 1906),
    }


@pytest.mark.parametrize(
    ("name", "encoding", "chunks", "words", "letters", "opening"),
    [
        ("portuguese-novel-os-canibais.tei.xml", "utf-8", 13125, 13257, None, "I Disse a crítica pela boca de"),
        ("english-austen-emma-opening.txt", "utf-8", 26850, 27418, 114780, "EMMA BY JANE AUSTEN VOLUME I"),
        ("english-sterne-sentimental-journey-opening.txt", "utf-8", 28975, 28351, 113685, "A SENTIMENTAL JOURNEY"),
        ("russian-pushkin-ruslan-windows-1251.txt", "windows-1251", 12016, 11884, 59922, "Александр Сергеевич"),
        ("russian-chekhov-chameleon-utf8.txt", "utf-8", 943, 911, 4424, "Антон Чехов ХАМЕЛЕОН Через"),
    ],
)
def test_prose(read, name, encoding, chunks, words, letters, opening):
    (document,) = read(name, pool=0, top=5).documents  # no encoder is named, so the format is detected unaided
    found = regex.findall(r"\p{L}+", document.text)
    assert (document.metadata["encoding"], len(document.text.split()), len(found)) == (encoding, chunks, words)
    assert letters in (None, sum(map(len, found)))
    assert " ".join(document.text.split()).startswith(opening)


def test_tei_chapters_and_paragraphs(read):
    name = "portuguese-novel-os-canibais.tei.xml"
    assert len(read(name, encoder="punctuation", split="chapter").documents) == 8
    assert len(read(name, encoder="punctuation", split="paragraph").documents) == 8 + 429


PHONES = {"phone": 104, "word": 45, "mute": 0, "Errors": 3}, {"phone": "sil R AY1 T sil DH", "word": "sp RIGHT sp THEN"}
MARY = {"phone": 14, "word": 4, "pitch": 4}, {"phone": "m ə r i r", "word": "mary rolled the", "pitch": "120 85 97 104"}
FABLES = {"Story": 16, "SectionMarker": 3, "StoryChunk": 28, "StoryChunkLanguage": 28, "StoryChunkType": 22}
TALK = {"(Utterance)": 8, "(Chunk)": 12, "(ChunkLanguage)": 12, "(Language)": 8}


@pytest.mark.parametrize(
    ("name", "labelled", "openings"),
    [
        ("english-phones-long.TextGrid", *PHONES),
        ("english-phones-short.TextGrid", *PHONES),
        ("english-mary-long-utf16.TextGrid", *MARY),
        ("english-mary-short-crlf.TextGrid", *MARY),
        ("english-aesop-fables.eaf", FABLES, {"Story": "This is a libriVox", "SectionMarker": "Meta Title Meta"}),
        (
            "elan-conversation.eaf",
            {"marker": 3, **{f"Person1 {tier}": count for tier, count in TALK.items()}},
            {"Person1 (Language)": "en jp en en", "Person1 (Utterance)": "How do you read this? このリンゴ、"},
        ),
    ],
)
def test_tiers(read, name, labelled, openings):
    assert {tier: len(track) for tier, track in read(name).documents[0].tracks.items()} == labelled
    for tier, opening in openings.items():
        assert " ".join(read(name, tier=tier).sequence(0)).startswith(opening)


def test_chat(read):
    corpus = read("cantonese-hkcancor-radio.cha")
    assert (sizes(corpus), counts(corpus)["PUNCT"]) == ((1, 90, 824), 140)
    assert corpus.sequence(0)[:6] == ["t", "n", "y1", "p", "m", "n"]
    assert read("cantonese-hkcancor-radio.cha", tier="mor").sequence(0)[:2] == ["gam1jat6", "jyu4lok6baan2"]
    speakers = split_corpus(read("cantonese-hkcancor-radio.cha", split="speaker"), "speaker")
    assert {part.name: sizes(part)[1] for part in speakers} == {"XXA": 33, "XXB": 38, "XXC": 19}


def test_fasta(read):
    corpus = read("orchid-dna.fasta")
    lengths = np.diff(corpus.offsets)
    assert (len(lengths), lengths.min(), lengths.max(), lengths[0]) == (94, 572, 789, 740)
    assert counts(corpus) == {"A": 15221, "C": 16228, "G": 18319, "T": 17209, "N": 541}
    assert "".join(corpus.sequence(0)).startswith("CGTAACAAGGTTTCCGTAGG")


def test_wide_tables(read):
    missing = read("states-wide-with-missing.csv")
    assert counts(missing) == {"A": 20, "B": 11, "C": 7, "D": 15}
    assert np.diff(missing.offsets).tolist() == [10, 10, 10, 8, 8, 7, 0]
    assert "38 empty or missing cells" in missing.warnings[0]
    school = read("states-wide-school-to-work.csv")
    assert np.diff(school.offsets).tolist() == [72] * 712
    assert counts(school) == {
        "employment": 22937,
        "FE": 8331,
        "HE": 5980,
        "training": 5272,
        "joblessness": 4399,
        "school": 4345,
    }
    assert school.documents[0].metadata["catholic"] == "no"
