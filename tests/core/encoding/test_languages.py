"""Scripts without spaces, capitals, sentence ends, and languages that resemble others."""

import unicodedata
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document, Track
from vlmc_core.encoding import segmenting
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.languages import guess_language, misfit
from vlmc_core.encoding.rhythm import espeak
from vlmc_core.errors import InputError

CASES = Path(__file__).with_name("languages")
ENGLISH = "It was the end of the day, and we went down to the river with the dog. " * 3

needs_segmenter = pytest.mark.skipif(not segmenting.has_segmenter(), reason="needs the segmenter extra")
needs_espeak = pytest.mark.skipif(not espeak.voices(), reason="needs the espeak extra")


def encoded(*texts, **settings):
    documents = [Document("a", text=text) if isinstance(text, str) else text for text in texts]
    return encode(documents, {"as": "words", "top": 999} | settings if "as" not in settings else settings, name="a")


def words(text, **settings):
    return " ".join(encoded(text, **settings).sequence(0))


@needs_segmenter
def test_chinese_is_divided_into_words():
    corpus = vlmc.read(CASES / "chinese.txt", encoder="word-lengths", quiet=True)
    assert corpus.alphabet == ("1", "2")
    assert corpus.frequencies @ [1, 2] == 33  # every character
    assert corpus.encoder["found_segmenter"].startswith("ICU")
    assert encode(corpus.documents, corpus.encoder, name="again").sequence(0) == corpus.sequence(0)


@needs_segmenter
@pytest.mark.parametrize(
    "divided", ["我们 没有 出门", "私 は 毎朝 コーヒー を 飲む", "ฉัน ชอบ กิน ข้าว มาก", "我们 喜欢 python 语言"]
)
def test_each_script_is_divided(divided):
    assert words(divided.replace(" ", "")) == divided


@needs_segmenter
@given(st.lists(st.text("我们没有𠮷の飲むกินa7 。\n", max_size=25), max_size=3))
def test_divided_words_keep_their_places_and_lose_nothing(texts):
    texts = [*texts, "a"]
    corpus = encoded(*texts)
    for index, text in enumerate(texts):
        spans = corpus.spans[corpus.offsets[index] : corpus.offsets[index + 1]]
        assert [text[start:end] for start, end in spans] == corpus.sequence(index)
        assert list(filter(str.isalnum, "".join(corpus.sequence(index)))) == list(filter(str.isalnum, text))


def test_without_a_segmenter_the_user_is_told_how(monkeypatch):
    monkeypatch.setattr(segmenting, "has_segmenter", lambda: False)
    with pytest.raises(InputError, match=r'without spaces.*pip install "\.\[segmenter\]"'):
        vlmc.read(CASES / "chinese.txt", encoder="word-lengths")
    assert len(vlmc.read(CASES / "chinese.txt", encoder="letters", spaces=False, quiet=True)) == 33
    assert encoded(ENGLISH + "我们没有出门").notices[0].code == "unspaced_script"


def test_a_division_that_someone_made_is_kept():
    assert words("孩子们 去 公园玩 了") == "孩子们 去 公园玩 了"
    assert words("ฉัน ชอบกิน ข้าว") == "ฉัน ชอบกิน ข้าว"
    own = Track.of(["孩子们", "去公园"], spans=np.array([[0, 3], [3, 6]]))
    assert words(Document("a", text="孩子们去公园", tracks={"form": own})) == "孩子们 去公园"


def test_turkish_capitals():
    corpus = vlmc.read(CASES / "turkish.txt", encoder="words", quiet=True)
    assert set(corpus.alphabet) == {"iki", "kedi", "geldi", "sonra", "köpek", "ışık", "yandı", "söndü"}
    assert all(len(letter) == 1 for letter in vlmc.read(CASES / "turkish.txt", encoder="letters", quiet=True).alphabet)
    assert words(unicodedata.normalize("NFD", "İki Işık yandı")) == "iki ışık yandı"
    assert words("Işık yandı ışık", vocabulary=["IŞIK"]) == "ışık ⟨other⟩ ışık"


def test_casing_follows_each_text_unless_it_is_given():
    corpus = encoded("Işık yandı. " * 60, "I think it is in İzmir. " * 30, "Irmak")
    assert [corpus.sequence(index)[0] for index in range(3)] == ["ışık", "i", "ırmak"]
    assert corpus.sequence(1)[5] == "izmir"
    assert (words("IRMAK", casing="turkish"), words("Işık yandı", casing="usual")) == ("ırmak", "işık yandı")


def test_a_given_language_sets_the_casing(tmp_path):
    (path := tmp_path / "a.txt").write_text("IRMAK AKAR", "utf-8")
    assert vlmc.read(path, encoder="words", language="tr", quiet=True).sequence(0) == ["ırmak", "akar"]


def test_a_greek_capital_sigma_ends_a_word_as_a_small_one_does():
    assert encoded("ΣΟΦΟΣ", **{"as": "letters"}).sequence(0) == list("σοφος")


@needs_espeak
def test_the_double_danda_ends_a_sentence():
    assert vlmc.read(CASES / "hindi.txt", encoder="rhythm", language="hi", quiet=True).sequence(0).count("4") == 3


@needs_espeak
@pytest.mark.parametrize(
    ("language", "text"), [("el", "Πού είσαι; Εδώ."), ("hi", "राम गया| सीता आई|"), ("am", "ሰላም ነው፧ አዎ።")]
)
def test_other_scripts_end_their_sentences(language, text):
    assert encoded(text, **{"as": "rhythm", "language": language}).sequence(0).count("4") == 2


def test_catalan_gets_letters():
    corpus = vlmc.read(CASES / "catalan.txt", quiet=True)
    assert (corpus.encoder["as"], guess_language(corpus.documents)) == ("letters", "ca")


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("gl", "A casa do vello non era moi grande, e tiña unha horta na que os nenos xa xogaban coa auga."),
        ("bg", "Той каза, че това е къщата на брат му и че ще се върне в града за празника."),
        (None, "A fiú a kertből a házba ment, és a szőlő a tűző napon érett."),
        ("es", "El viejo caminaba hacia el río con la hija de Joan i Pons, que vivía en la plaça."),
        ("en", "The café of the naïve señor is in São Paulo, at the end of the road."),
    ],
)
def test_a_neighbour_is_told_from_the_language_that_it_resembles(language, text):
    assert guess_language([Document("a", text=text)]) == language


def test_misfit():
    english, catalan = Document("a", text=ENGLISH), Document("b", text=(CASES / "catalan.txt").read_text("utf-8"))
    assert (misfit([english], "en"), misfit([Document("c", text="The end")], "pt")) == (None, None)
    assert (misfit([english], "pt"), misfit([catalan], "es")) == ("it looks like English", "it looks like Catalan")
    assert "only 0%" in misfit([Document("d", text="poika osti makeisen " * 20)], "en")
