import re
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

import vlmc_core as vlmc
from vlmc_core.corpus.document import Document, Track
from vlmc_core.drawing.encoding_preview import guessed_words, preview, preview_html
from vlmc_core.encoding import tokens
from vlmc_core.encoding.encode import encode
from vlmc_core.encoding.languages import guess_language
from vlmc_core.encoding.rhythm import espeak
from vlmc_core.errors import Cancelled, InputError
from vlmc_core.reading.speeches import speeches

# Written from the definition: prosodic words with one stress each, in sentences that are never empty.
GRAMMAR = re.compile("(?:(?:(?:20*1|3)0*)+4)*")


def rhythm(text, language, **settings):
    return encode([Document("text", text=text)], {"as": "rhythm", "language": language, **settings}, name="text")


def code(text, language, **settings):
    return "".join(rhythm(text, language, **settings).sequence(0))


def divided(word, language, **settings):
    cells = preview(rhythm(word, language, function_words=[], **settings))[0][:-1]
    return "-".join(cell.text.upper() if cell.stressed else cell.text for cell in cells)


def test_the_studys_sentence():
    corpus = rhythm("O menino já comeu o doce.", "pt")
    assert " ".join(corpus.sequence(0)) == "2 0 1 0 3 2 1 2 1 0 4"
    text = corpus.documents[0].text
    assert "|".join(text[start:end] for start, end in corpus.spans) == "O|me|ni|no|já|co|meu|o|do|ce|."
    assert corpus.symbol_names["4"] == "sentence end"


@pytest.mark.parametrize(
    ("language", "words"),
    [
        ("pt", "ra-I-nha a-IN-da ju-IZ sa-IU BAIR-ro PRAI-a a-QUI Á-gua QUAN-do ir-MÃOS ÓR-gão ma-ÇÃ HO-mens DI-a"),
        ("pt", "co-ME-ram his-TÓ-ria na-ci-o-NAL pa-ÍS re-u-ni-ÃO cons-ti-tu-i-ÇÃO cui-DA-do CA-os fa-cil-MEN-te"),
        ("pt", "MUI-to tam-BÉM PÕEM tra-BA-lho a-BRIL ca-fe-ZI-nho pa-PEL ru-IM CAR-ro"),
        ("es", "pa-ÍS ciu-DAD u-ru-GUAY a-YER le-Í-a QUIE-ro PE-rro CA-lle a-É-re-o ver-GÜEN-za e-XA-men BUEY"),
        ("es", "ro-BOTS fá-cil-MEN-te ins-truc-CIÓN chi-I-ta MUY a-ve-ri-GUÁIS"),
        ("en", "be-FORE LATE-ly NA-tion RHY-thm TA-ble BE-ing com-PU-ter WALKED WAN-ted HO-nour"),
        ("en", "un-GRATE-ful-ness blor-PA-tion GRAKE"),
    ],
)
def test_syllables_and_stress(language, words):
    assert [divided(word.replace("-", "").lower(), language) for word in words.split()] == words.split()


def test_final_ia_can_be_two_syllables():
    assert divided("história", "pt", final_hiatus=True) == "his-TÓ-ri-a"


@pytest.mark.parametrize(
    ("language", "written", "said"),
    [
        ("pt", "O Sr. Silva saiu.", "O senhor Silva saiu."),
        ("pt", "Tem 1.500 anos.", "Tem mil e quinhentos anos."),
        ("pt", "Subiu 2,5% no 1º dia", "Subiu dois vírgula cinco por cento no primeiro dia"),
        ("pt", "Bem... talvez", "Bem talvez"),
        ("pt", "Bem… Talvez", "Bem. Talvez."),
        ("pt", "Pão, leite, etc. O resto fica.", "Pão leite etcétera. O resto fica."),
        ("pt", "— Vens? — disse ela.", "Vens disse ela."),
        ("pt", "pé-de-moleque do século XX", "pé de moleque do século vinte"),
        ("pt", "Título\n\nTexto\nque segue", "Título. Texto que segue."),
        ("pt", "Título\r\rTexto\r\nque segue", "Título. Texto que segue."),
        ("es", "Y la Sra. Díaz pagó 21 €. ¡¿Qué?!", "y la señora Díaz pagó veintiuno euros. Qué."),
        ("en", "In 1984 he paid $1,500.", "In nineteen eighty four he paid one thousand five hundred dollars."),
        ("en", "Mr. J. Smith came 2nd", "Mister Jay Smith came second"),
        ("en", "See www.example.com/a.b or me@example.com now.", "See or now."),
        ("en", "The US helps us all", "The U.S. helps us all"),
        ("en", "we left. they came.", "We left! They came!"),
    ],
)
def test_text_is_read_as_it_is_said(language, written, said):
    assert code(written, language) == code(said, language)


def test_clitics_and_stranded_function_words():
    assert code("Dá-me o pão.", "pt") == "30214"
    assert code("Para que?", "pt") == "2014"
    assert code("Look at.", "en") == "334"
    assert code("Take it.", "en") == "304"
    assert code("It.", "en") == "34"
    assert code("The U.S. Army left the U.S. We stayed.", "en") == "2013032014214"


def test_lines_and_a_files_own_sentences():
    assert code("Sol\nmar", "pt", line_ends=True) == "3434"
    given_sentences = Document("a", text="Sol. Mar\n\nLuz", tracks={"sentence": Track.of(["sentence"] * 2)})
    assert "".join(encode([given_sentences], {"as": "rhythm", "language": "pt"}, name="a").sequence(0)) == "33434"


def test_corrections_and_function_words():
    assert divided("Rubrica", "pt", corrections={"rubrica": "RU-bri-ca"}) == "RU-bri-ca"
    assert code("EUA", "pt", corrections={"EUA": "es-TA-dos u-NI-dos"}) == "2102104"
    assert code("Sol cód. mar", "pt", corrections={"cód.": "100"}) == "330034"
    assert code("já comeu", "pt", function_words=["Já"]) == code("já comeu", "pt", corrections={"já": "já"}) == "2014"
    for bad in ("RU-BRI-ca", "011", "Ru-bri-ca", "-", " "):
        with pytest.raises(InputError, match="ru-BRI-ca"):
            rhythm("sol", "pt", corrections={"rubrica": bad})


def test_guesses_are_counted_marked_and_correctable():
    corpus = rhythm("The blorpation of Blorpation <b> and zxqv.", "en")
    guesses = guessed_words(corpus)
    assert (guesses.words, guesses.guessed) == (7, 3)
    assert guesses.frequent[0] == ("blorpation", 2, "blor-PA-tion")
    assert [word[0].guessed for word in preview(corpus)][:3] == [False, True, False]
    assert corpus.notices[0].code == "guessed_stress"
    assert "<b>" not in preview_html(preview(corpus))
    confirmed = rhythm(corpus.documents[0].text, "en", corrections={word: said for word, _, said in guesses.frequent})
    assert confirmed.sequence(0) == corpus.sequence(0)
    assert guessed_words(confirmed).guessed == 0


def test_spelling_variants_give_the_same_symbols_and_their_own_spans():
    plain, fancy = "d'água cafézinho", unicodedata.normalize("NFD", "d’água ca\u00adfézinho")
    corpus = rhythm(fancy, "pt")
    assert corpus.sequence(0) == rhythm(plain, "pt").sequence(0)
    assert "".join(fancy[start:end] for start, end in corpus.spans) == fancy.replace(" ", "")


PARTS = [
    *["o", "de", "que", "the", "it", "y", "me", "casa", "já", "rhythm", "Sr.", "U.S.", "etc.", "PSDB", "XIV", "İ"],
    *["1.500", "3rd", "007", "1" * 20, "٣", "$", "%", "½", "-", "'", ".", "...", "?", ",", '"', " ", " ", " ", "\n\n"],
]
TEXTS = st.lists(st.sampled_from(PARTS) | st.text(max_size=3), max_size=25).map("".join)


@pytest.mark.parametrize("language", ["pt", "es", "en"])
@given(texts=st.lists(TEXTS, max_size=3))
def test_any_text_gives_well_formed_sentences_with_spans_in_order(language, texts):
    documents = [Document("any", text=text) for text in [*texts, "sol"]]
    corpus = encode(documents, {"as": "rhythm", "language": language}, name="any")
    for index, document in enumerate(documents):
        assert GRAMMAR.fullmatch("".join(corpus.sequence(index)))
        spans = corpus.spans[corpus.offsets[index] : corpus.offsets[index + 1]].tolist()
        assert all(0 <= start <= end <= len(document.text) for start, end in spans)
        assert spans == sorted(spans, key=lambda span: span[0])
        assert sum(map(len, preview(corpus, index, count=10**6))) == len(spans)


def test_blocks_of_a_long_text_join_up(monkeypatch):
    text = speeches(lambda about: about["year"] == "1986")[0].text[:4000]
    whole = rhythm(text, "en")
    monkeypatch.setattr(tokens, "_BLOCK", 7)
    assert rhythm(text, "en").digest == whole.digest
    assert GRAMMAR.fullmatch("".join(whole.sequence(0)))


def test_portuguese_news_looks_like_the_reference_corpora(shared, folha):
    corpus = vlmc.read(shared / "formats" / "portuguese-bosque-test.conllu", encoder="rhythm", quiet=True)
    assert corpus.encoder["language"] == "pt"
    assert GRAMMAR.fullmatch("".join(map(str, corpus.symbols.tolist())))
    assert corpus.frequencies[4] == 1167  # its sentences
    assert corpus.frequencies / len(corpus) == pytest.approx(folha.frequencies / len(folha), abs=0.03)


def test_progress_rises_and_can_cancel():
    documents, seen = [Document("a", text="sol e mar. " * 50)], []
    encode(documents, {"as": "rhythm", "language": "pt"}, name="a", progress=seen.append)
    assert seen == sorted(seen)
    assert seen[0] < seen[-1] == 1

    def cancel(done):
        raise Cancelled

    with pytest.raises(Cancelled):
        encode(documents, {"as": "rhythm", "language": "pt"}, name="a", progress=cancel)


@pytest.mark.parametrize(
    ("language", "text"),
    [
        ("pt", "O menino já comeu o doce."),
        ("es", "El niño ya se comió el dulce de la abuela."),
        ("en", "The boy has eaten the sweet."),
        ("de", "Der Junge hat die Torte mit dem Löffel gegessen."),
        (None, "Poika söi jo makeisen."),
    ],
)
def test_language_guess(language, text):
    assert guess_language([Document("a", text=text)]) == language


def test_languages_by_name_region_and_mistake(monkeypatch):
    assert {rhythm("sol", name).encoder["language"] for name in ("pt-BR", "pt_PT", "Portuguese")} == {"pt"}
    with pytest.raises(InputError, match="language is not clear"):
        rhythm("Poika söi jo makeisen.", None)
    monkeypatch.setattr(espeak, "voices", dict)
    with pytest.raises(InputError, match=r'pip install "\.\[espeak\]"'):
        rhythm("Sonne", "de")


def test_other_languages_through_espeak():
    pytest.importorskip("espeakng_loader")
    assert code("Der Junge hat die Banane gegessen.", "de") == "210200102104"
    assert code("Кошка в городе.", "ru") == "303004"
    with pytest.raises(InputError, match="no language with the code"):
        rhythm("Sonne", "klingonish")
