import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document, Track
from vlmc_core.drawing.encoding_preview import preview
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.settings import same_settings, settings_notices
from vlmc_core.errors import InputError

# Prosodic words with one stress each, in sentences that are never empty.
WELL_FORMED = re.compile("(?:(?:(?:3|20*1)0*)+4)+")


def rhythm(text, language="es", **settings):
    return encode([Document("a", text=text)], {"as": "rhythm", "language": language, **settings}, name="a")


def syllables(text, language="es", **settings):
    corpus = rhythm(text, language, join_vowels=True, **settings)
    said = [span for span, symbol in zip(corpus.spans, corpus.sequence(0), strict=True) if symbol != "4"]
    return "/".join(text[start:end] for start, end in said)


@pytest.mark.parametrize(
    ("language", "text", "divided"),
    [
        ("es", "mi estado", "mi es/ta/do"),
        ("es", "me ha traído", "me ha/tra/í/do"),
        ("es", "vino a ellos", "vi/no a e/llos"),
        ("es", "carne y hueso", "car/ne y/hue/so"),
        ("es", "sangre y oro", "san/gre/y o/ro"),
        ("es", "la hierba ya", "la/hier/ba/ya"),
        ("es", "rey amado", "rey/a/ma/do"),
        ("es", "süave agüero", "sü/a/ve a/güe/ro"),
        ("es", "Vino. Entró", "Vi/no/En/tró"),
        ("pt", "Amor é fogo que arde sem se ver", "A/mor/é/fo/go/que ar/de/sem/se/ver"),
        ("pt", "não é meu amigo", "não/é/meu/a/mi/go"),
        ("pt", "viu a irmã alta", "viu/a ir/mã/al/ta"),
    ],
)
def test_vowels_join(language, text, divided):
    assert syllables(text, language) == divided


def test_in_verse_vowels_join_across_a_stop_but_not_across_lines():
    assert syllables("Vino. Entra\nahora", line_ends=True) == "Vi/no. En/tra/a/ho/ra"
    assert syllables("entra\nahora") == "en/tra\na/ho/ra"
    assert len(rhythm("entra\nahora", join_vowels=True, place_in_line=True)) == 6


@pytest.mark.parametrize("language", ["es", "pt"])
@given(
    st.lists(st.sampled_from(re.findall(r"\S+", "a e o y de que oh ha está alma amó aquí sol otro 8 . ,")), max_size=9)
)
def test_joining_keeps_one_stress_to_a_prosodic_word(language, words):
    corpus = rhythm(" ".join([*words, "alma"]), language, join_vowels=True)
    assert WELL_FORMED.fullmatch("".join(corpus.sequence(0)))
    # The syllables of a number all stand on its digit. All other spans follow one another.
    on_number = np.array(["8" in corpus.documents[0].text[start:end] for start, end in corpus.spans])
    assert (np.diff(corpus.spans[~on_number].ravel()) >= 0).all()
    assert (np.diff(corpus.spans, axis=0) >= 0).all()


def test_joining_is_refused_in_other_languages():
    with pytest.raises(InputError, match="only in Spanish and Portuguese"):
        rhythm("the end", "en", join_vowels=True)


def test_most_sonnet_lines_have_eleven_syllables(shared):
    import pandas as pd

    lines = pd.read_csv(shared / "studies" / "sonnets.csv")["text"]
    symbols = "".join(rhythm("\n".join(lines), join_vowels=True, line_ends=True).sequence(0))
    sizes = list(map(len, symbols.split("4")[:-1]))
    assert len(sizes) == len(lines)
    assert sizes.count(11) > 0.85 * len(lines)


def test_places():
    corpus = rhythm("Sol. La mar\r\nmi estado", place_in_line=True, line_ends=True)
    assert " ".join(corpus.sequence(0)) == "1:3 4 2:2 3:1 4 1:2 2:0 3:1 4:0 4"
    assert (corpus.symbol_names["3:1"], corpus.symbol_names["4"]) == ("stressed, in place 3", "sentence end")
    assert [cell.stressed for cell in preview(corpus)[0]] == [True, False]
    classes = {"0": "-", "2": "-", "1": "+", "3": "+", "4": "", "3:-": "last"}
    assert rhythm("mi estado", place_in_line=True, join_vowels=True, classes=classes).sequence(0) == [
        "1:-",
        "2:+",
        "last",
    ]


def test_places_of_scansions_start_again_after_a_gap():
    document = Document("a", tracks={"symbols": Track.of("-++-+", breaks=(2, 4))})
    corpus = encode([document, document], {"place_in_line": True}, name="a")
    assert corpus.sequence(0) == corpus.sequence(1) == ["1:-", "2:+", "1:+", "2:-", "1:+"]


def test_places_in_prose_are_bounded_and_warned_of():
    corpus = rhythm("sol " * 300, place_in_line=True)
    assert (len(corpus.alphabet), corpus.sequence(0)[-2]) == (101, "100+:3")
    assert corpus.notices[0].code == "long_line"


def test_options_left_alone_are_not_recorded_and_options_that_differ_are_warned_of():
    apart, joined = rhythm("mi estado"), rhythm("mi estado", join_vowels=True)
    assert same_settings(apart.encoder, rhythm("sol", join_vowels=False, place_in_line=False).encoder)
    assert "(join vowels)" in settings_notices([apart, joined])[0].text
    assert "(join vowels)" in settings_notices([joined, apart])[0].text
    assert vlmc.concordance(joined, "2").to_frame()["match"].tolist() == ["mi es[ta]"]
