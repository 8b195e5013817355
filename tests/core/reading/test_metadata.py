import io
import json
import os
import sys
import unicodedata

import pandas as pd
import pytest

import vlmc_core as vlmc
from tests.core.corpus import made_files as made
from tests.core.reading.readers import samples
from vlmc_core.errors import InputError
from vlmc_core.reading import streaming
from vlmc_core.reading.grouping import field_values
from vlmc_core.reading.metadata import read_table
from vlmc_core.reading.read import read_alike, read_files

ROWS = [["file", "author", "year"], ["one.txt", "Ana", 1888], ["two.txt", "Rui", 1901], ["007.txt", "Ana", 1920]]
CSV = "".join(",".join(map(str, row)) + "\n" for row in ROWS)


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(made.as_bytes(content))
    return folder


@pytest.fixture
def texts(tmp_path):
    return write(tmp_path / "texts", dict.fromkeys(["007.txt", "one.txt", "two.txt"], made.PROSE))


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("t.csv", CSV),
        ("t.csv", ("\ufeff" + CSV.replace(",", ";").replace("\n", "\r\n")).encode("utf-16-le")),
        ("t.xlsx", made.xlsx(Sheet=ROWS)),
        ("t.csv", "My texts\n\nauthor,year,text\nAna,1888,ONE\nRui,1901,C:\\corpus\\two.txt\nAna,1920,7\n"),
    ],
    ids=["plain", "excel", "workbook", "loose"],
)
@pytest.mark.parametrize("place", ["given", "among", "both"])
def test_a_table_gives_its_fields_and_is_no_text(texts, name, content, place):
    table = write(texts.parent if place == "given" else texts, {name: content}) / name
    corpus = vlmc.read(texts, metadata=None if place == "among" else table, quiet=True)
    assert field_values(corpus, "author") == ["Ana", "Ana", "Rui"]
    assert field_values(corpus, "year") == ["1920", "1888", "1901"]
    assert not [warning for warning in corpus.warnings if "row" in warning]


def test_a_frame_or_a_table_in_an_archive_serves_too(texts):
    frame = pd.DataFrame(ROWS[1:], columns=ROWS[0])
    for table in (frame, frame.set_index("file")):
        assert len(vlmc.read(texts, metadata=table, where={"year": [1888, 1901]}, quiet=True).documents) == 2
    packed = made.zipped({"c/one.txt": made.PROSE, "c/two.txt": made.PROSE, "c/list.csv": CSV})
    assert field_values(read_files([("c.zip", packed)], name="c"), "author") == ["Ana", "Rui"]


def test_stray_rows_files_without_one_and_rows_that_disagree_are_named(texts):
    table = write(texts.parent, {"t.csv": "file,author\none.txt,Ana\nlost.txt,Eva\ntwo.txt,Rui\ntwo.txt,Ivo\n"})
    corpus = vlmc.read(texts, metadata=table / "t.csv", quiet=True)
    assert field_values(corpus, "author") == ["", "Ana", ""]
    for words in ("lost.txt (row 3)", "no row for 007.txt", "rows 4 and 5 on the author of two.txt"):
        assert words in " ".join(corpus.warnings)


def test_one_table_serves_several_corpora_and_tells_namesakes_by_their_folder(tmp_path):
    write(tmp_path, {"a/x.txt": made.PROSE, "b/x.txt": made.PROSE, "t.csv": "file,author\na/x.txt,Ana\nb/x.txt,Rui\n"})
    corpora = read_alike([tmp_path / "a", tmp_path / "b"], metadata=tmp_path / "t.csv")
    assert [field_values(corpus, "author") for corpus in corpora] == [["Ana"], ["Rui"]]
    assert {notice.code for corpus in corpora for notice in corpus.notices if "t.csv" in notice.text} == {
        "metadata_read"
    }


def test_a_name_that_fits_files_in_two_folders_is_pointed_out(tmp_path):
    write(tmp_path, {"c/a/x.txt": made.PROSE, "c/b/x.txt": made.PROSE, "t.csv": "file,author\nx.txt,Ana\n"})
    corpus = vlmc.read(tmp_path / "c", metadata=tmp_path / "t.csv", quiet=True)
    assert "x.txt (row 2)" in made.notice(corpus, "row_fits_several_files")


def test_tables_of_data_are_not_taken_for_metadata():
    files = [(f"{number}.csv", b"step,state\n1,a\n2,b\n3,a\n") for number in (1, 2, 3)]
    assert len(read_files(files, name="c").documents) == 3


@pytest.mark.parametrize(
    ("content", "message"),
    [("a,b\nc,d\n", "none of its columns names"), ("one.txt\n", "a column of file names"), ("", "empty")],
)
def test_a_useless_table_is_refused(texts, content, message):
    with pytest.raises(InputError, match=message):
        vlmc.read(texts, metadata=write(texts.parent, {"t.csv": content}) / "t.csv")


def test_a_stream_takes_fields_and_pieces_as_reading_does(texts, monkeypatch):
    monkeypatch.setattr(streaming, "BATCH_BYTES", 1)
    write(texts, {"t.csv": CSV + "lost.txt,Eva,1\n"})
    options = {"where": {"author": "Ana"}, "chunk": 8, "encoder": "letters"}
    streamed = vlmc.fit_tree(vlmc.stream(texts, **options), depth=2)
    assert streamed.to_frame().equals(vlmc.fit_tree(vlmc.read(texts, quiet=True, **options), depth=2).to_frame())
    assert "lost.txt" in made.notice(streamed, "rows_without_file")
    assert "files_without_row" not in made.codes(streamed)


def test_the_command_takes_a_table_and_a_size(cli, texts):
    table = write(texts.parent, {"t.csv": CSV}) / "t.csv"
    found = json.loads(cli("encode", texts, "--metadata", table, "--chunk", 9, "--where", "author=Rui", "--json")[1])
    assert [(each["metadata"]["source"], each["metadata"]["year"]) for each in found["documents"]] == [
        ("two.txt", "1901")
    ] * 2


@pytest.mark.parametrize(("saved", "typed"), [("NFD", "NFC"), ("NFC", "NFD")])
def test_an_accent_matches_however_it_is_composed(tmp_path, saved, typed):
    saved, typed = (unicodedata.normalize(form, "crônicas") for form in (saved, typed))
    write(tmp_path, {f"{saved}/a.txt": made.PROSE, "poemas/b.txt": made.PROSE})
    assert field_values(vlmc.read(tmp_path, where={"folder": typed}, quiet=True), "file") == ["a.txt"]
    assert vlmc.read(tmp_path / typed, quiet=True).name == "crônicas"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems refuse such a name")
def test_a_name_in_latin_1_reaches_json(cli, tmp_path):
    write(tmp_path, {os.fsdecode(b"caf\xe9.txt"): made.PROSE})
    assert json.loads(cli("encode", tmp_path, "--json")[1])["documents"][0]["name"] == "café.txt"


def test_wildcards_are_expanded_unless_a_file_has_that_name(texts):
    write(texts, {"[o]ne.md": made.PROSE})
    assert field_values(vlmc.read(texts / "*.txt", quiet=True), "file") == ["007.txt", "one.txt", "two.txt"]
    assert field_values(vlmc.read(texts / "[o]ne.md", quiet=True), "file") == ["[o]ne.md"]
    with pytest.raises(InputError, match="none matches it"):
        vlmc.read(texts / "*.doc")


def test_speakers_who_differ_only_by_case_are_noted_once(shared):
    corpus = vlmc.read(shared.parent / "cases" / "speakers.csv", quiet=True)
    assert "'ANA' and 'Ana'" in made.notice(corpus, "similar_values")


def test_values_of_a_table_that_differ_only_by_an_accent_are_noted(texts):
    table = write(texts.parent, {"t.csv": "file,author\none,José\ntwo,Jose\n007,Rui\n"}) / "t.csv"
    assert "'José' and 'Jose'" in made.notice(vlmc.read(texts, metadata=table, quiet=True), "similar_values")


def test_the_guessed_encoding_of_a_table_is_named():
    table = "file,author\na.txt,José de Alencar\nb.txt,Eça de Queirós\n".encode("cp1252")
    corpus = read_files([("a.txt", b"0110"), ("b.txt", b"1001"), ("metadata.csv", table)], name="texts")
    assert field_values(corpus, "author") == ["José de Alencar", "Eça de Queirós"]
    assert all(part in made.notice(corpus, "character_encoding") for part in ("metadata.csv", "windows-1252"))


def described(names, table, name="t.csv"):
    files = [(each, b"0110") for each in names]
    return read_files(files, name="c", metadata=read_table(name, made.as_bytes(table)))


NUMBERED = ["1.txt", "2.txt", "3.txt", "4.txt"]


@pytest.mark.parametrize(
    "table",
    [
        '"","id","author"\n"1",3,"Orr"\n"2",1,"Vell"\n"3",4,"Orr"\n"4",2,"Vell"\n',
        '"id","author"\n"1",3,"Orr"\n"2",1,"Vell"\n"3",4,"Orr"\n"4",2,"Vell"\n',
        "Unnamed: 0,no,author\n1,3,Orr\n2,1,Vell\n3,4,Orr\n4,2,Vell\n",
        "id,doc_id,author\n1,3,Orr\n2,1,Vell\n3,4,Orr\n4,2,Vell\n",
        "id,x,author\n1,3.txt,Orr\n2,1.txt,Vell\n3,4.txt,Orr\n4,2.txt,Vell\n",
        "reply to,file,author\n1.txt,3.txt,Orr\n2.txt,1.txt,Vell\n3.txt,4.txt,Orr\n4.txt,2.txt,Vell\n",
    ],
    ids=["write.csv", "write.table", "pandas", "two ids", "endings", "two lists of files"],
)
def test_the_key_is_chosen_by_its_name_too_and_both_columns_are_named(table):
    corpus = described(NUMBERED, table)
    assert field_values(corpus, "author") == ["Vell", "Vell", "Orr", "Orr"]
    assert "both fit" in made.notice(corpus, "doubtful_key")
    assert "with 3.txt" in made.notice(corpus, "metadata_read")


def test_the_header_may_stand_below_other_full_rows():
    corpus = described(NUMBERED[:2], "Source:,Library\nMade:,2020\nfile,author\n１,Orr\n2,Orr.\n")
    assert field_values(corpus, "author") == ["Orr", "Orr."]
    assert "'Orr' and 'Orr.'" in made.notice(corpus, "similar_values")


def test_a_typo_does_not_hand_the_key_to_a_column_of_numbers():
    corpus = described(NUMBERED, "rank,file,author\n1,3.txt,Orr\n2,1.txt,Vell\n3,4.txt,Orr\n4,22.txt,Vell\n")
    assert field_values(corpus, "author") == ["Vell", "", "Orr", "Orr"]
    assert "22.txt" in made.notice(corpus, "rows_without_file")
    assert "column 'file'" in made.notice(corpus, "metadata_read")


@pytest.mark.parametrize("table", ["a,b,author\n2,1,x\n1,2,y\n", ",title,author\n1,Emma,x\n2,Ulysses,y\n"])
def test_a_key_that_nothing_settles_is_a_serious_notice(table):
    notices = described(NUMBERED[:2], table).notices
    assert [each.severity for each in notices if each.code == "doubtful_key"] == ["serious"]


@pytest.mark.parametrize(
    ("names", "cells", "found"),
    [
        (["vell.ferry.txt", "vell.txt", "v.1.xml.txt"], ["vell.ferry", "vell.mill", "v.1.xml"], ["0", "", "2"]),
        (["avó.txt", "avô.txt", "avo.txt"], ["AVÔ", "avo", "avó"], ["2", "0", "1"]),
        (["avó.txt", "avô.txt", "pé.txt", "so.txt"], ["avo", "pe", "só"], ["", "", "1", "2"]),
        (["avô.txt", "b.txt"], ["avó", "b.docx"], ["", "1"]),
    ],
)
def test_identifiers_keep_their_dots_and_accents(names, cells, found):
    table = "id,n\n" + "".join(f"{cell},{number}\n" for number, cell in enumerate(cells))
    assert field_values(described(names, table), "n") == found


def test_merged_cells_fill_their_range_but_a_title_stays_one_cell():
    from openpyxl import Workbook

    book, data = Workbook(), io.BytesIO()
    for row in (["My texts"], ["file", "author", "editor"], ["1", "Vell", "Orr"], ["2"], ["3", "Ash"], ["4"]):
        book.active.append(row)
    for cells in ("A1:C1", "B3:B4", "B5:C6"):
        book.active.merge_cells(cells)
    book.save(data)
    spanning = '<t:table-row><t:table-cell><x:p>{}</x:p></t:table-cell><t:table-cell t:number-rows-spanned="2" {}>'
    row = (spanning + "<x:p>{}</x:p></t:table-cell></t:table-row>").format
    ods = samples.ods(
        [["file", "author", "editor"], row(1, "", "Vell"), ["2"], row(3, 't:number-columns-spanned="2"', "Ash"), ["4"]]
    )
    for name, content in (("t.xlsx", data.getvalue()), ("t.ods", ods)):
        corpus = described(NUMBERED, content, name)
        assert field_values(corpus, "author") == ["Vell", "Vell", "Ash", "Ash"]
        assert field_values(corpus, "editor")[1:] == ["", "Ash", "Ash"]


@pytest.mark.parametrize(
    ("names", "years"),
    [
        (["essay_1916.txt", "Essay (1917).txt", "19180513-a.txt", "anon.txt"], ["1916", "1917", "1918", None]),
        (["1984 (1949).txt", "1812 of 1869.txt"], ["1949", None]),
        (["pg1342.txt", "pg2701.txt", "pg1661.txt"], [None] * 3),
    ],
)
def test_a_year_in_a_name_is_a_field(names, years):
    corpus = read_files([(name, b"0110") for name in names], name="c")
    assert [each.metadata.get("year") for each in corpus.documents] == years
    assert ("year_in_name" in made.codes(corpus)) == any(years)


def test_a_table_overrules_the_year_in_a_name_and_says_how_its_dates_were_taken():
    corpus = described(["a_1916.txt", "b_1917.txt"], "file,year\na_1916,c. 1850\nb_1917,1857-1859\n")
    assert field_values(corpus, "year") == ["c. 1850", "1857-1859"]
    assert "'1857-1859' as 1858" in made.notice(corpus, "dates_read")
    assert "year_in_name" not in made.codes(corpus)


def test_a_trend_without_dates_says_how_to_add_them():
    corpus = read_files([(f"{name}.txt", b"0110100" * 9) for name in "abcd"], name="c")
    with pytest.raises(InputError, match=r"no other dates.*essay_1916"):
        vlmc.trend(corpus, "year")
    assert "essay_1916" in made.notice(vlmc.trend(corpus, "order", depth=1, permutations=9), "no_dates")
