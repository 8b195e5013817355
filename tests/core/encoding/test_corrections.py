import pytest

from vlmc_core.corpus.document import Document
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.rhythm.corrections import typed_correction
from vlmc_core.errors import InputError

FORMS = ["Good-humoured", "goodhumoured", "Woodhouse", "o’clock", "well", "we'll", "re-cord-er"]


def rhythm(text, corrections):
    return encode([Document("a", text=text)], {"as": "rhythm", "language": "en", "corrections": corrections}, name="a")


@pytest.mark.parametrize(
    ("typed", "words"),
    [
        ("good-hu-MOURED", ["good-humoured", "goodhumoured"]),
        ("GOOD HU-moured", ["good-humoured", "goodhumoured"]),
        ("WOOD.house", ["woodhouse"]),
        ("o’-CLOCK", ["o'clock"]),
        ("WELL", ["well"]),
        ("RE-cord", ["record"]),
        ("Woodhouse = 00", ["woodhouse"]),
    ],
)
def test_a_typed_correction_finds_its_word(typed, words):
    assert list(typed_correction(typed, FORMS)) == words


def test_a_hyphenated_word_is_corrected_syllable_by_syllable():
    corpus = rhythm(text := "Good-humoured", typed_correction("good-hu-MOURED", [text]))
    assert "".join(corpus.sequence(0)) == "2014"
    assert [text[start:end] for start, end in corpus.spans[:3]] == ["Good", "hu", "moured"]


@pytest.mark.parametrize(
    ("typed", "message"),
    [
        ("woodhouse", "shows no stress.*function words.*woodhouse = 00"),
        ("wood-house", "shows no stress"),
        ("woodhouse = wood-house", "shows no stress"),
        ("WOODHOUSE", "one syllable"),
        ("Woodhouse", "one stress"),
        ("010", "not a correction"),
        ("woodhouse =", "not a correction"),
    ],
)
def test_a_slip_is_refused(typed, message):
    with pytest.raises(InputError, match=message):
        typed_correction(typed, FORMS)


def test_stored_corrections_keep_their_symbols_and_are_warned_of():
    unmarked = rhythm("Woodhouse came", {"woodhouse": "woodhouse"})
    deliberate = rhythm("Woodhouse came", {"woodhouse": "0"})
    assert unmarked.sequence(0) == deliberate.sequence(0) == ["2", "1", "4"]
    assert unmarked.notices[0].code == "correction_without_stress"
    assert not deliberate.notices
    missed = rhythm("a good-natured man", {"goodnatured": "good-na-TURED"})
    assert missed.sequence(0) == rhythm("a good-natured man", {}).sequence(0)
    assert missed.notices[0].code == "uncorrected_spelling"
    assert "'good-natured'" in missed.notices[0].text
