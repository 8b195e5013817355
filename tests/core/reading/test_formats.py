"""Treebanks, transcripts, tiers and marked-up documents."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.corpus import made_files as made
from tests.core.corpus.made_files import codes, documents_of, notice, read_one, runs
from vlmc_core.errors import InputError


def pieces(document, track):
    return [document.text[start:end] for start, end in document.tracks[track].spans]


def test_conllu_keeps_the_surface_and_tags_each_word():
    first, second = documents_of("a.txt", made.CONLLU)
    assert (first.name, first.metadata["genre"], first.text) == ("first", "news", "Das casas.\n\nSim")
    assert first.tracks["upos"].items() == ["ADP", "DET", "NOUN", "PUNCT", "INTJ"]
    assert pieces(first, "upos") == ["Das", "Das", "casas", ".", "Sim"]
    assert pieces(first, "sentence") == ["Das casas.", "Sim"]
    assert (second.text, "xpos" in first.tracks) == ("#", False)
    assert runs(read_one("a.conllu", made.CONLLU, tier="lemma", split="sentence")) == ["de o casa .", "sim", "#"]


def test_conllu_with_an_empty_node_and_a_range_of_one():
    words = [("1-2", "das", "_"), ("1", "de", "ADP"), ("2", "as", "DET"), ("2.1", "x", "X"), ("3-3", "casas", "_")]
    text = "".join(f"{id}\t{form}\t_\t{tag}" + "\t_" * 6 + "\n" for id, form, tag in [*words, ("3", "casas", "NOUN")])
    corpus = read_one("a.conllu", text)
    assert (runs(corpus), corpus.documents[0].text) == (["ADP DET NOUN"], "das casas")
    assert "a.conllu, line 5" in notice(corpus, "bad_word_range")
    assert runs(read_one("a.conllu", text, encoder="rhythm", language="pt")) == ["2 1 0 4"]
    with pytest.raises(InputError, match="line 7: '4"):
        read_one("a.conllu", text + "4\tcut")


def test_chat_drops_retracings_and_keeps_words_whose_tags_do_not_match():
    corpus = read_one("a.cha", made.CHAT)
    assert (corpus.documents[0].text, runs(corpus)) == ("it's mine !\n\nno way .", ["pro cop n PUNCT"])
    assert "1 utterance" in notice(corpus, "tags_misaligned")
    child, mother = documents_of("a.cha", made.CHAT, split="speaker")
    assert (child.metadata["role"], mother.metadata["speaker"], mother.text) == ("Target_Child", "MOT", "no way .")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
def test_a_textgrid_in_any_encoding(encoding):
    assert runs(read_one("a.TextGrid", made.TEXTGRID.encode(encoding))) == ["s əʊ", "g əʊ"]


LABELS = st.sampled_from(['say "hi"\nnow', '""', "! 3", "xmin = 2", "[1]", "<exists>", "ə"])


@given(st.lists(LABELS, min_size=1, max_size=5), st.booleans())
def test_textgrid_labels_come_back_whole_though_intervals_overlap(labels, long):
    intervals = [(index, index + 1.0000001, label) for index, label in enumerate(labels)]
    track = documents_of("a", made.textgrid({"tier 1": intervals, "empty": []}, long=long))[0].tracks["tier 1"]
    assert track.items() == labels
    assert track.durations == pytest.approx([1] * len(labels), abs=1e-6)


def test_the_user_picks_a_tier():
    assert "words" in notice(read_one("a.TextGrid", made.TEXTGRID), "tier_chosen")
    assert "1 gap" in notice(read_one("a.TextGrid", made.TEXTGRID), "gaps")
    assert runs(read_one("a.TextGrid", made.TEXTGRID, tier="words", gaps="join")) == ["so go"]
    assert runs(read_one("a.TextGrid", made.TEXTGRID, encoder="durations", edges=[250])) == ["1 2", "1 2"]
    assert runs(read_one("a.TextGrid", made.TEXTGRID, encoder="letters", spaces=False)) == ["s o g o"]
    with pytest.raises(InputError, match=r"'tones'\. Choose among phones and words"):
        read_one("a.TextGrid", made.TEXTGRID, tier="tones")


def test_a_textgrid_that_was_cut_or_added_to_is_refused():
    for text in (made.TEXTGRID[:-20], made.TEXTGRID + '2\n3\n"more"'):
        with pytest.raises(InputError, match=r"a\.TextGrid, line \d+: .* was expected here"):
            read_one("a.TextGrid", text)


def test_elan_tiers_follow_time_and_their_parents():
    tracks = documents_of("a.xml", made.ELAN)[0].tracks
    assert (tracks["said"].items(), tracks["said"].breaks) == (["so late", "yes", "go home"], ())
    assert tracks["said"].durations == pytest.approx([0.5, 0.2, 1.1], abs=1e-9)
    assert (tracks["parts"].items(), tracks["parts"].breaks) == (["so", "late", "go"], (2,))


def test_tei_gives_the_body_alone():
    (whole,) = documents_of("a.xml", made.TEI)
    assert whole.text == "I\n\nO João comeu o doce e o café.\n\nUm verso\ne outro."
    assert (whole.metadata["author"], whole.metadata["language"]) == ("Ana", "pt")
    assert "\n\n".join(each.text for each in documents_of("a.xml", made.TEI, split="chapter")) == whole.text
    assert len(documents_of("a.xml", made.TEI, split="chapter")) == 2


def test_other_xml_is_read_whole_in_its_declared_encoding():
    xml = '<?xml version="1.0" encoding="ISO-8859-7"?><a><b>Το <i>παι</i>δί</b><b>έφαγε.</b></a>'
    corpus = read_one("a.xml", xml.encode("iso-8859-7"))
    assert corpus.documents[0].text == "Το παιδί\n\nέφαγε."
    assert "not_tei" in codes(corpus)
    with pytest.raises(InputError, match="line 2: this is not valid XML"):
        read_one("a.xml", "\n<a><b></a>")


def test_html_gives_what_a_reader_sees():
    (page,) = documents_of("page", made.HTML)
    assert (page.text, page.metadata["title"]) == ("One\n\nIt’s very\nlate.\n\nGo home.\n\nAfter.", "Tale")
    assert documents_of("a.html", "<p>" + "<font>a " * 3000 + "end")[0].text.split() == ["a"] * 3000 + ["end"]


def test_docx_accepts_tracked_changes():
    body = (
        "<w:p><w:r><w:t>It w</w:t></w:r><w:r><w:t>as</w:t><w:tab/></w:r><w:del><w:r><w:t>early</w:t></w:r></w:del>"
        "<w:ins><w:r><w:t>late.</w:t></w:r></w:ins><w:r><w:instrText>PAGE</w:instrText></w:r></w:p>\n"
        "<w:tbl><w:tr><w:tc><w:p><w:r><w:t>Go</w:t><w:noBreakHyphen/><w:t>kart</w:t></w:r></w:p></w:tc></w:tr></w:tbl>"
    )
    assert documents_of("a.docx", made.docx(body))[0].text == "It was late.\n\nGo-kart"


def test_pdf_loses_its_margins_and_line_end_hyphens():
    bodies = [["O me-", "nino disse dá-me,"], ["e outra vez dá-", "me o"], ["doce."]]
    pages = [["Um conto", *lines, str(number)] for number, lines in enumerate(bodies, 1)]
    text = documents_of("a.pdf", made.pdf(pages))[0].text
    assert text.split() == ["O", "menino", "disse", "dá-me,", "e", "outra", "vez", "dá-me", "o", "doce."]
    with pytest.raises(InputError, match="no text layer"):
        read_one("a.pdf", made.pdf([[]]))


def test_fasta_names_its_sequences():
    (record,) = documents_of("a.fa", ">x1 an orchid\nACGT\n")
    assert (record.name, record.metadata["description"]) == ("x1", "an orchid")
    with pytest.raises(InputError, match="line 5: '7'"):
        read_one("a.fasta", ">x\nAC\n>y\nGT\nA7\n")


@pytest.mark.parametrize("split", ["document", "sentence", "file"])
def test_a_long_conllu_file_is_read_a_part_at_a_time(monkeypatch, split):
    def contents():
        documents = documents_of("a.conllu", ("\ufeff" + made.CONLLU + "\n").replace("\n", "\r\n") * 3, split=split)
        tracks = [{n: (t.items(), t.spans.tolist(), t.breaks) for n, t in each.tracks.items()} for each in documents]
        return [(each.name, each.metadata, each.text, each.intake) for each in documents], tracks

    whole = contents()
    monkeypatch.setattr("vlmc_core.reading.file._PART_BYTES", 60)
    monkeypatch.setattr("vlmc_core.reading.readers.tokens._AT_ONCE", 2)
    monkeypatch.setattr("vlmc_core.reading.file.decode", None)
    assert contents() == whole
