"""Character encodings, symbol files, and telling prose from symbols."""

import json
import unicodedata

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.corpus.made_files import PROSE, codes, documents_of, notice, read_one, runs
from vlmc_core.errors import InputError
from vlmc_core.reading.file import decode
from vlmc_core.single.fit import fit_tree

RUSSIAN = "Мальчик уже съел пирог, а сестра ничего не хотела. Потом все вернулись домой и легли спать.\n"
POLISH = "Chłopiec zjadł już ciastko, a siostra poszła się uczyć do środka.\n"


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((PROSE, name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
        *((PROSE, name) for name in ("cp1252", "mac-roman", "cp850")),
        *((RUSSIAN, name) for name in ("utf-16-le", "cp1251", "koi8-r", "cp866")),
        *((POLISH, name) for name in ("cp1250", "iso-8859-2")),
        ("não\n", "cp1252"),
        ("It’s “late” – a café.\n", "cp1252"),
        ("¿Dónde está el niño? Él comió aquí.\n", "cp1252"),
        ("Où est l’élève ? Ça, c’est déjà sûr.\n", "cp1252"),
        ("Příliš mnoho dětí už večer nechtělo jít domů.\n", "cp1250"),
        ("Çocuk tatlıyı yedi, kardeşi değil.\n", "cp1254"),
        ("男の子はもうお菓子を食べました。妹は何も欲しくなかったので、家に帰りました。\n", "shift-jis"),
        ("男孩已经吃了点心。妹妹什么都不想要，所以回家了。\n", "gb18030"),
        ('<meta charset="koi8-u">їжак', "koi8-u"),
        ('<meta charset="iso-8859-1">It’s', "cp1252"),
        pytest.param("a b " * 99_999 + PROSE, "cp1252", id="late accents"),
    ],
)
def test_the_encoding_is_detected(text, encoding):
    assert decode(text.encode(encoding), place="a.txt")[0] == text


@pytest.mark.parametrize(
    "text",
    [
        *(PROSE, RUSSIAN, POLISH, "ʊŋθɔθʃɪ\n", "δβγγβ\n"),
        *("– × ⏑ – – ⏑ ×\n", "˘˘¯¯˘˘¯\n", "↑ ↓ → ↑\n", "↑ ↓ → ↑\n" * 9, "● ○ ○ ●\n"),
        *("0110\n", "+AGE-+AOk- b", "~{abab~}", "one page\fanother", "*CHI:\thi . \x15100_200\x15\n", "GIF89a é"),
        *('<meta charset="iso-8859-1">não', '<meta charset="windows-1251">hi'),
        pytest.param("a b " * 99_999 + "é", id="late accent"),
    ],
)
def test_utf8_is_read_as_utf8(text):
    assert decode(text.encode(), place="a.txt") == (text, "utf-8")


@given(st.text(st.characters(exclude_categories=("C", "Z")), min_size=1))
def test_any_printable_utf8_is_read_as_utf8(text):
    assert decode(text.encode(), place="a.txt") == (unicodedata.normalize("NFC", text), "utf-8")


@pytest.mark.parametrize("text", ["à la", "naïve\n", "× – ×\n"])
def test_a_wrong_guess_is_never_silent_and_can_be_corrected(text):
    data = text.encode("cp1252")
    guessed = read_one("a.txt", data)
    told = notice(guessed, "character_encoding")
    assert guessed.documents[0].metadata["encoding"] in told
    assert "Choose another character encoding" in told
    assert decode(data, place="a.txt", encoding="cp1252") == (text, "cp1252")
    assert "character_encoding" not in codes(read_one("a.txt", data, encoding="cp1252"))


def test_a_guessed_encoding_is_reported_and_can_be_overridden():
    data = RUSSIAN.encode("cp1251")
    assert "windows-1251" in notice(read_one("a.txt", data), "character_encoding")
    assert "character_encoding" not in codes(read_one("a.txt", RUSSIAN))
    assert documents_of("a.txt", data, encoding="koi8-r")[0].text == data.decode("koi8-r").strip()
    with pytest.raises(InputError, match=r"a\.txt, line 1: this is not utf-8"):
        read_one("a.txt", data, encoding="utf-8")
    with pytest.raises(InputError, match="no encoding called 'rot13'"):
        read_one("a.txt", data, encoding="rot13")


def test_a_command_names_the_encoding_and_takes_another(cli, tmp_path):
    path = tmp_path / "a.txt"
    path.write_bytes("Çocuk tatlıyı yedi, kardeşi değil.".encode("cp1254"))
    assert "windows-1254" in cli("encode", path, "--as", "letters")[2]
    assert "ğ" in json.loads(cli("encode", path, "--as", "letters", "--json")[1])["alphabet"]
    assert "ð" in json.loads(cli("encode", path, "--as", "letters", "--encoding", "cp1252", "--json")[1])["alphabet"]


def test_a_stray_byte_in_a_utf8_file_is_reported_and_can_be_found():
    data = PROSE.encode() + "Até já.".encode("cp1252")
    guessed = read_one("a.txt", data)
    assert guessed.documents[0].metadata["encoding"] in notice(guessed, "character_encoding")
    with pytest.raises(InputError, match=r"a\.txt, line 4"):
        read_one("a.txt", data, encoding="utf-8")


@pytest.mark.parametrize(
    "variant",
    [
        PROSE.replace("\n", "\r\n") + "\x1a",
        PROSE.replace("\n", "\r"),
        unicodedata.normalize("NFD", PROSE),
        PROSE.replace("menino", "me\xadni\x00no").replace("\n\n", "\n \t\n\ufeff"),
        f"\x1b[32m{PROSE}\x1b[0m",
        f"```text\n{PROSE}```\n",
    ],
)
def test_what_editors_and_terminals_add_is_removed(variant):
    assert documents_of("a.txt", variant)[0].text == PROSE.strip()


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf \n", "the file is empty"),
        (bytes(range(256)), "not a text file"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0\1\0", "not a text file"),
        (b"\xd0\xcf\x11\xe0\xa1\xb1", "Save it as DOCX or XLSX"),
        (b"{\\rtf1 Hello", "incomplete"),
        (b'{"alphabet": ["0"]}', "this is JSON"),
        (b">>>", "no text or symbols"),
    ],
)
def test_a_file_that_is_no_corpus_is_refused_by_name(data, message):
    with pytest.raises(InputError, match=rf"^a\.txt: .*{message}"):
        read_one("a.txt", data)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0110\n", ["0 1 1 0"]),
        ("01\n10\n110", ["0 1", "1 0", "1 1 0"]),
        ("0\n1\n1\n", ["0 1 1"]),
        ("10, 2, 10\n2, 2", ["10 2 10", "2 2"]),
        ("a,b,,b,a", ["a b", "b a"]),
        ("DET NOUN VERB .\nNOUN NA .", ["DET NOUN VERB .", "NOUN NA ."]),
        ("t a ⁿd a", ["t a ⁿd a"]),
        ("t͡ʃat͡ʃ", ["t͡ʃ a t͡ʃ"]),
        ("01\n10>11\n0\n>", ["0 1 1 0", "1 1 0"]),
        (">abab\nba\n>bba\n", ["a b a b b a", "b b a"]),
        ("0\t1\t1\n1\t0\t0\n1\t1\t0", ["0 1 1", "1 0 0", "1 1 0"]),
        (("01" * 30 + "\n") * 3 + "1\n", [" ".join("01" * 90 + "1")]),
        (">seq1 first\nACG\nta\n\n>seq2\nNN\n", ["A C G T A", "N N"]),
    ],
)
def test_symbol_files(text, expected):
    assert runs(read_one("a.txt", text)) == expected


def test_no_transition_crosses_a_line():
    corpus = read_one("a.txt", "n p n p n\np n\ncount n p\n")
    assert corpus.alphabet == ("count", "n", "p")
    assert sum(sum(row["counts"]) for row in fit_tree(corpus, depth=1).to_dict()["contexts"]) == 7


@given(st.lists(st.text("012", min_size=1, max_size=6), min_size=1, max_size=4), st.sampled_from([1, 600]))
def test_every_separator_gives_the_symbols_back(rows, repeats):
    rows = [row * repeats for row in rows]
    for separator, mark in {"character": "", "space": " ", "comma": ",", "line": "\n"}.items():
        text = ">".join(mark.join(row) for row in rows)
        assert runs(read_one("a.txt", text, separator=separator, split=">")) == [" ".join(row) for row in rows]


@pytest.mark.parametrize(
    "text",
    [
        PROSE,
        "it's café",
        "the cat sat on the mat",
        "Roses, violets, lilies and daisies grew there.",
        "WE HOLD THESE TRUTHS TO BE PLAIN, AND WILL SAY SO.",
        "男の子はもうお菓子を食べました。",
        "लड़के ने मिठाई खा ली है। बहन घर चली गई।",
        "\tIt was late.\n\tThey went home.\n\tNobody spoke.\n",
        "Well, yes\nNo, never\nThen, go home.\n",
        "Two is > one, they said. It was true.",
    ],
)
def test_prose_is_encoded_and_says_how(text):
    corpus = read_one("a.txt", text)
    assert corpus.documents[0].text == text.strip()
    assert corpus.encoder["as"] in notice(corpus, "encoder_chosen")


def test_a_word_list_that_is_read_as_symbols_says_so():
    corpus = read_one("a.txt", "\n".join(PROSE.split()))
    assert "may_be_text" in codes(corpus)


def test_the_encoder_settles_what_a_doubtful_file_holds():
    assert runs(read_one("a.txt", "taⁿda t͡ʃa", encoder="letters", spaces=False))[0].endswith("a t͡ʃ a")
    assert runs(read_one("a.txt", "the cat sat", encoder="symbols")) == ["the cat sat"]
    assert runs(read_one("a.txt", "ab ba ab ba", encoder="letters", spaces=False)) == ["a b b a a b b a"]
    plain, curly = (read_one("a.txt", text, encoder="words") for text in ("it's café", "it’s cafe\u0301"))
    assert runs(plain) == runs(curly) == ["it's café"]


def test_a_text_can_be_divided_into_documents():
    assert [len(each.text.split()) for each in documents_of("a.txt", PROSE, split="paragraph")] == [12, 5]
    with pytest.raises(InputError, match="'speaker' is not a choice of split here"):
        read_one("a.txt", PROSE, split="speaker")


def test_text_that_looks_damaged_is_reported():
    assert "garbled_letters" in codes(read_one("a.txt", PROSE.encode().decode("cp1252")))
    assert "html_tags" in codes(read_one("a.txt", "It was <b>very</b> late, and they went home."))


@pytest.mark.parametrize("line", ["The boy, who was tired, went home.\n", "O menino comeu. A menina leu o livro. "])
def test_a_text_that_was_pasted_many_times_is_still_prose(line):
    assert read_one("a.txt", line * 50).documents[0].text == (line * 50).strip()


def test_abbreviated_tags_are_still_symbols():
    assert read_one("a.txt", "det. adj. noun. det. noun. " * 50).alphabet == ("adj.", "det.", "noun.")
