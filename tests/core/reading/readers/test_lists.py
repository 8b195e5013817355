"""Token lists, label files and other tables that are easy to misread."""

import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.corpus import made_files as made
from tests.core.corpus.made_files import codes, documents_of, notice, read_one, runs
from tests.core.reading.readers import samples
from tests.core.reading.readers.samples import account_of, case, read_case
from vlmc_core.errors import InputError

SONG = ["a b b c a b c c a b a c"]


def test_a_lone_quotation_mark_is_a_token():
    assert runs(read_case("quotes.tsv")) == ["PUNCT VERB ADV PUNCT PRON VERB"]
    assert runs(read_one("a.csv", case("quotes.tsv").replace(b"\t", b","))) == ["PUNCT VERB ADV PUNCT PRON VERB"]
    assert runs(read_one("a.csv", 'symbol\n"\na\nb\n"\na')) == ['" a b " a']
    assert runs(read_one("a.csv", 'word,pos\n",",A\n"""",B\nso,A', column="word")) == [', " so']


@given(st.lists(st.sampled_from(['"', '"So', 'late"', "it", ",", "'"]), min_size=2, max_size=12))
def test_no_row_of_a_token_list_is_lost(words):
    text = "word\tlemma\tpos\n" + "".join(f"{word}\t{word}\tT{len(word)}\n" for word in words)
    assert read_one("a.tsv", text, column="word", pool=0).sequence(0) == words


def test_a_column_that_few_tokens_fill_loses_no_row():
    text = 'word\tpos\tnote\n"\tPUNCT\nGo\tVERB\n"\tPUNCT\tchecked\nhe\tPRON\tchecked\nsaid\tVERB\n'
    assert runs(read_one("a.tsv", text, column="pos")) == ["PUNCT VERB PUNCT PRON VERB"]


def test_a_spreadsheet_s_error_in_a_time_is_no_comment():
    with pytest.raises(InputError, match="line 1: '#VALUE!' is not a time"):
        read_one("a.txt", b"#VALUE!" + case("audacity.txt").removeprefix(b"0.000000"))


@pytest.mark.parametrize("options", [{}, {"column": 2}, {"format": "tsv", "column": 2}])
def test_treetagger_has_no_header(options):
    assert runs(read_case("treetagger.txt", **options)) == ["DT JJ NN VBD SENT PP$ NN VBD SENT"]


@pytest.mark.parametrize("options", [{}, {"column": 3}, {"format": "tsv", "column": 3}])
def test_audacity(options):
    assert runs(read_case("audacity.txt", **options)) == SONG


def test_audacity_with_frequencies_decimal_commas_and_two_tracks():
    assert documents_of("a", case("audacity.txt"))[0].tracks["labels"].durations == pytest.approx([0.31] * 12)
    text = "1,0\t1,5\t2\n\\\t100,0\t900,0\n3,0\t3,0\t\n4,0\t4,5\t2\n0,0\t0,5\t1\n"
    assert runs(read_one("a.txt", text)) == ["1 2", "2"]


@pytest.mark.parametrize(
    "resave",
    [
        lambda text: text.replace("\t", ","),
        lambda text: text.replace("\t", ";").replace(".", ","),
        lambda text: re.sub(r"[^\t\n]+", r'"\g<0>"', text),
        lambda text: re.sub(r"\.?0+\t", "\t", text),
        lambda text: "Bird 7\n\n" + text,
    ],
)
def test_labels_that_a_spreadsheet_saved_again(resave):
    for name in ("audacity.txt", "raven.selections.txt"):
        assert runs(read_one("a.txt", resave(case(name).decode()))) == SONG


def test_a_slip_in_a_time_is_named():
    with pytest.raises(InputError, match="line 1: 'n/a' is not a time"):
        read_one("a.txt", case("audacity.txt").replace(b"0.000000", b"n/a"))


def test_two_measures_and_a_class_are_no_times():
    assert documents_of("a.csv", "1.4,5.1,a\n1.3,4.9,b\n1.5,4.7,a\n1.1,5.0,b")[0].metadata["format"] == "csv"


def test_raven_has_each_selection_once():
    table = case("raven.selections.txt")
    header, *rows = table.splitlines()
    for same in (table, b"\n".join([header, *reversed(rows)]), table.replace(b"\t", b",")):
        assert runs(read_one("a.txt", same)) == SONG
    assert runs(read_one("a.txt", table, column=8)) == SONG
    assert account_of("a.txt", table) == ((24, "row"), {"12 row that repeat a selection in another view"})
    with pytest.raises(InputError, match="line 5: 'x' is not a time"):
        read_one("a.txt", table.replace(b"0.5000", b"x"))


@pytest.mark.parametrize(
    "text",
    [
        samples.ELAN_EXPORT,
        "tone\t\t2000\t2500\t500\tL\ntone\t\t1000\t1500\t500\tH\nsaid\t\t1000\t1500\t500\tso late\n",
        "tone\t00:00:02.000\t00:00:02.500\tL\ntone\t00:00:01.000\t00:00:01.500\tH\n"
        "said\t00:00:01.000\t00:00:01.500\tso late",
        "Begin Time - msec\tEnd Time - msec\ttone\tsaid\n1000\t1500\tH\t\n1000\t1500\t\tso late\n2000\t2500\tL\t\n",
    ],
)
def test_elan_exports(text):
    tracks = documents_of("a.txt", text)[0].tracks
    assert {name: (track.items(), track.breaks) for name, track in tracks.items()} == {
        "tone": (["H", "L"], ()),
        "said": (["so late"], ()),
    }
    assert tracks["tone"].durations == pytest.approx([0.5, 0.5])


def test_traminer_marks_are_no_states():
    corpus = read_case("traminer.csv")
    assert runs(corpus) == ["A A B B", "B", "A C C C", "C C A", "A B B C A"]
    assert "traminer_marks" in codes(corpus)
    assert "%" in read_case("traminer.csv", missing=["NA"]).alphabet
    assert "*" in notice(read_one("a.csv", "id,sequence\n1,A-*-B\n2,B-A-A"), "may_be_missing")


def test_names_that_differ_by_case_are_reported():
    assert "'ANA' and 'Ana'" in notice(read_case("speakers.csv"), "similar_values")


def test_a_column_of_scansions():
    table = 'poem,met,text\nI,---+-+,"So, it was late."\nI,+-|-+|-+,They went home.\nII,-+-+-+,Nobody spoke then.'
    corpus = read_one("a.csv", table, column="met", document_column="poem")
    assert (runs(corpus), len(corpus.documents)) == (["- - - + - +", "+ - - + - +", "- + - + - +"], 2)


def test_a_pause_in_a_textgrid_is_a_gap_written_or_not():
    assert runs(read_case("unwritten-pause.TextGrid")) == runs(read_case("written-pause.TextGrid")) == ["a b", "c d"]
    assert runs(read_one("a", made.textgrid({"t": [(1, 2, "a"), (2.0001, 3, "b")]}))) == ["a b"]
    assert runs(read_case("unsorted.TextGrid")) == ["a b c d"]


def test_xls():
    corpus = read_case("states.xls")
    assert (runs(corpus), corpus.documents[1].name) == (["1 2 1", "2 2 1"], "Inês")
    assert corpus.documents[0].metadata["day"] == "2020-03-01"


def test_ods_with_repeated_cells_and_formatted_numbers():
    cells = '<t:table-cell o:value="1" t:number-columns-repeated="3"><x:p>1,00</x:p></t:table-cell>'
    rest = '<t:table-cell t:number-columns-repeated="16000"/>'
    rows = [["t1", "t2", "t3"], ["2", "1", "2"], f'<t:table-row t:number-rows-repeated="2">{cells}{rest}</t:table-row>']
    rows.append(f'<t:table-row t:number-rows-repeated="1048000">{rest}</t:table-row>')
    assert runs(read_one("a", samples.ods(rows))) == ["2 1 2", "1 1 1", "1 1 1"]


@pytest.mark.parametrize("text", [samples.JSONL, "[" + samples.JSONL.replace("\n\n", ",\n") + "]"])
def test_json_records(text):
    first, second = documents_of("a.txt", text)
    assert (first.name, first.metadata["meta.year"], second.text) == ("a", "1990", "João left.")


def test_json_that_is_broken_or_has_another_field():
    with pytest.raises(InputError, match="line 4: this is not valid JSON"):
        read_one("a.jsonl", samples.JSONL + '{"text": ')
    assert runs(read_one("a.jsonl", '{"tags": ["N", "V", "N", "V"]}\n{"tags": ["V", "N", "N", "V"]}')) == [
        "N V N V",
        "V N N V",
    ]


def test_a_table_accounts_for_its_rows():
    assert account_of("a.csv", "My data\n\nn,state\n1,a\n2,NA\n3,b\n4,a") == (
        (5, "row"),
        {"1 row of titles, units, totals or notes", "1 row with no symbol"},
    )
