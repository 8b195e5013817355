"""CSV, TSV and XLSX, as people really save them."""

import csv
import datetime
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.core.corpus.made_files import codes, documents_of, notice, read_one, runs, xlsx
from vlmc_core.errors import InputError

TEXTS = [
    ["id", "author", "year", "text"],
    ["t1", "João", "1987", "O menino já comeu o doce, e saiu."],
    ["t2", "Inês", "1990", 'Ela disse "NA"; e foi\nembora.'],
    ["t3", "João", "1991", "A irmã não quis nada."],
]
WIDE = [["id", "sex", "t1", "t2", "t3"], ["s1", "f", "rest", "walk", "rest"], ["s2", "m", "walk", "walk", "run"]]
LONG = [["doc", "lect", "time", "symbol"], *([d, d * 2, str(t), s] for d in "xy" for t, s in enumerate("ab" + d))]


def written(rows, **dialect):
    text = io.StringIO()
    csv.writer(text, **dialect).writerows(rows)
    return text.getvalue()


WAYS = {
    "commas": lambda rows: ("a.csv", written(rows)),
    "semicolons": lambda rows: ("a.csv", written(rows, delimiter=";").encode("cp1252")),
    "tabs": lambda rows: ("a.tsv", written(rows, delimiter="\t")),
    "Unicode text": lambda rows: ("a.txt", written(rows, delimiter="\t").encode("utf-16")),
    "sep line": lambda rows: ("a.csv", "\ufeffsep=|\n" + written(rows, delimiter="|", quoting=csv.QUOTE_ALL)),
    "title and note": lambda rows: ("a.csv", written([["My data, 2020"], [], *rows, [], ["Source: a survey"]])),
    "empty row and column": lambda rows: ("a.csv", written([["", *row, ""] for row in [*rows[:2], [], *rows[2:]]])),
    "padded": lambda rows: ("a.csv", written([[f" {cell} " for cell in row] for row in rows])),
    "header again": lambda rows: ("a.csv", written([*rows[:2], rows[0], *rows[2:]])),
    "two headers": lambda rows: ("a.csv", written([["About", "", "Values"], *rows])),
    "units": lambda rows: ("a.csv", written([rows[0], ["", "-", "(years)"], *rows[1:]])),
    "columns reversed": lambda rows: ("a.csv", written([row[::-1] for row in rows])),
    "workbook": lambda rows: (
        "a.xlsx",
        xlsx(Cover=[["Read me"]], Data=[[int(c) if c.isdigit() else c for c in row] for row in rows]),
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_layout_is_found_however_the_table_is_saved(way):
    texts = documents_of(*WAYS[way](TEXTS))
    assert [[each.name, each.metadata["author"], each.metadata["year"], each.text] for each in texts] == TEXTS[1:]
    wide = read_one(*WAYS[way](WIDE))
    assert runs(wide) == ["rest walk rest", "walk walk run"]
    assert [(each.name, each.metadata["sex"]) for each in wide.documents] == [("s1", "f"), ("s2", "m")]
    long = read_one(*WAYS[way](LONG))
    assert runs(long) == ["a b x", "a b y"]
    assert [(each.name, each.metadata["lect"]) for each in long.documents] == [("x", "xx"), ("y", "yy")]


@pytest.mark.parametrize(
    "text", ["a\nb\n\nb\na\n", 'symbol\na\nb\n""\nb\na', "n,state\n1,a\n2,b\n3,\n4,b\n5,a", "a\nb\nNA\nb\na"]
)
def test_an_empty_cell_breaks_the_sequence_and_is_reported(text):
    corpus = read_one("a.csv", text)
    assert (corpus.alphabet, runs(corpus)) == (("a", "b"), ["a b", "b a"])
    assert "1 empty" in notice(corpus, "gaps")
    assert runs(read_one("a.csv", text, gaps="join")) == ["a b b a"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("0,1,1,0\n1,0,0\n", ["0 1 1 0", "1 0 0"]),
        ("0,1,1,0", ["0 1 1 0"]),
        ("n p n p n\np n\ncount n p\n", ["n p n p n", "p n", "count n p"]),
        ("0110\n101\n", ["0 1 1 0", "1 0 1"]),
        ("state\nwalk\nrest\nrun\n", ["walk rest run"]),
        pytest.param("s1" + ",a,b" * 2000 + "\ns2,b,NA,a", [" ".join("ab" * 2000), "b", "a"], id="long rows"),
        ("s1,a,b,a\ns2,b,b,a\n", ["a b a", "b b a"]),
        ("1,2,3,4,5\n1,2,2,1,1\n2,2,1,1,2\n", ["1 2 2 1 1", "2 2 1 1 2"]),
        ("t1,t2,t3\n1,2.0,1\n2,1.0,2\n", ["1 2 1", "2 1 2"]),
        ("id,sequence\n1,A-B-B\n2,B-A\n", ["A B B", "B A"]),
        ("id,sequence\n1,0012\n2,021\n", ["0 0 1 2", "0 2 1"]),
        (
            "who,tags\nAna,DET NOUN VERB DET NOUN\nRui,NOUN VERB DET NOUN\n",
            ["DET NOUN VERB DET NOUN", "NOUN VERB DET NOUN"],
        ),
        ("0120120110\n1201101202\n", ["0 1 2 0 1 2 0 1 1 0", "1 2 0 1 1 0 1 2 0 2"]),
        ("c\na\nb\na\n", ["c a b a"]),
        ("x\n0\n1\n0\n", ["0 1 0"]),
        ("id,state\n1,a\n,b\n,a\n2,b\n,b\n", ["a b a", "b b"]),
        ("word,pos\nThe,DET\ncat,NOUN\nsat,VERB\n\nIt,PRON\nsat,VERB\n", ["DET NOUN VERB", "PRON VERB"]),
        ("bird,song\nb1,x\nb1,y\nb1,x\nb2,y\nb2,y\n", ["x y x", "y y"]),
    ],
)
def test_other_shapes_of_table(text, expected):
    assert runs(read_one("a.csv", text)) == expected


def test_a_single_column_of_prose_keeps_its_commas():
    lines = ["Well, it was late.", "They went home.", "Nobody spoke, and so, they slept.", "It rained, too."]
    for header in (["text"], []):
        assert [each.text for each in documents_of("a.csv", "\n".join(header + lines))] == lines


def test_a_quotation_mark_in_an_unquoted_table_is_text():
    text = 'id\ttext\n1\t"Go home," she said.\n2\t"It is late now.\n3\tThey all went home.'
    assert [each.text for each in documents_of("a.tsv", text)] == [line[2:] for line in text.split("\n")[1:]]


def test_the_user_picks_the_column_layout_and_sheet():
    long = written(LONG)
    assert runs(read_one("a.csv", long, column="TIME")) == ["0 1 2", "0 1 2"]
    assert runs(read_one("a.csv", long, column=4, document_column="")) == ["a b x a b y"]
    assert runs(read_one("a.csv", written(WIDE), column="t2:t3")) == ["walk rest", "walk run"]
    assert runs(read_one("a.csv", "a\nNA\nb", header=False, missing=[])) == ["a NA b"]
    assert [each.name for each in documents_of("a.csv", written(TEXTS), document_column="author")] == ["João", "Inês"]
    book = xlsx(First=WIDE, Second=[["symbol", "day"], [1, datetime.datetime(2020, 3, 1)], [2.0, None], [1, None]])
    assert "only First" in notice(read_one("a.xlsx", book), "sheet_chosen")
    second = read_one("a.xlsx", book, sheet="Second")
    assert (runs(second), second.documents[0].metadata["day"]) == (["1 2 1"], "2020-03-01")


def test_a_duration_column_can_be_binned():
    corpus = read_one("a.csv", "phone;duration\na;0,05\nb;0,3\na;0,06", encoder="durations", edges=[100])
    assert runs(corpus) == ["1 2 1"]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        ("id,text\n1,It was late.\n2,Well, it was.\n3,They went home.", {}, "line 3: this row has 3 cells"),
        ('id,text\n1,"It was, late."\n2,"Well, it was.\n3,They went home.', {}, "line 3: a quotation mark"),
        ("id,text\n", {}, "no data"),
        ("id,n,text\na,1,\nb,2,\n", {}, "the column 'text' is empty"),
        (written(WIDE), {"column": "age"}, "no column 'age'. Choose among id, sex, t1, t2 and t3"),
    ],
)
def test_a_broken_table_is_refused_with_its_place(text, options, message):
    with pytest.raises(InputError, match=message):
        read_one("a.csv", text, **options)


def test_likely_slips_are_reported():
    assert "'Walk' and 'walk'" in notice(read_one("a.csv", "state\nwalk\nrest\nWalk\nwalk"), "similar_symbols")
    assert "line 4" in notice(read_one("a.csv", "time,state\n1,a\n3,b\n2,a"), "rows_out_of_order")


@given(
    st.lists(
        st.lists(st.sampled_from(["a", "b c", 'd"', "e,f", "é", ""]), min_size=4, max_size=4), min_size=1, max_size=5
    )
)
def test_any_wide_table_gives_its_cells_back(rows):
    table = [["id", "t1", "t2", "t3", "t4", "t5"], *([f"s{number}", *row, "a"] for number, row in enumerate(rows))]
    corpus = read_one("a.csv", written(table))
    assert [corpus.sequence(index) for index in range(len(rows))] == [[*filter(None, row), "a"] for row in rows]


def test_a_first_letter_that_never_comes_back_is_named_as_a_possible_header():
    column = "x\n" + "a\nb\nb\n" * 20
    assert "line 1: 'x'" in notice(read_one("a.csv", column), "may_be_header")
    assert read_one("a.csv", column, header=True).alphabet == ("a", "b")
    assert "may_be_header" not in codes(read_one("a.csv", column, header=False))
    assert "may_be_header" not in codes(read_one("a.csv", column + "x\n"))


DRILLS = ["The cat saw the dog.", "The dog saw the cat.", "The cat saw the cat.", "The dog saw the dog."]


def table_of(texts):
    return "id,text\n" + "".join(f"{number},{text}\n" for number, text in enumerate(texts))


@pytest.mark.parametrize("options", [{}, {"column": "text"}, {"column": "text", "encoder": "letters"}])
def test_a_column_of_sentences_with_few_words_is_text(options):
    assert [each.text for each in read_one("a.csv", table_of(DRILLS), **options).documents] == DRILLS


@pytest.mark.parametrize("options", [{}, {"column": "text"}])
def test_a_column_that_may_be_text_says_so_and_is_text_for_an_encoder_of_text(options):
    texts = [text.lower().rstrip(".") for text in DRILLS]
    as_symbols = read_one("a.csv", table_of(texts), **options)
    assert (runs(as_symbols), "may_be_text" in codes(as_symbols)) == (texts, True)
    assert [each.text for each in read_one("a.csv", table_of(texts), encoder="letters", **options).documents] == texts


def test_an_error_in_a_cell_is_no_gap():
    book = xlsx(Sheet=[["state"], ["a"], ["#DIV/0!"], ["a"], ["b"]])
    assert runs(read_one("a.xlsx", book)) == ["a #DIV/0! a b"]
