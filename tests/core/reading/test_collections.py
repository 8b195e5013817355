"""Folders, ZIP files, bad files, limits, and corpora made from metadata."""

import gzip
import pickle
import struct
import zipfile

import pytest

import vlmc_core as vlmc
from tests.core.corpus import made_files as made
from tests.core.corpus.made_files import PROSE, codes, notice, read_one, runs, zipped
from vlmc_core.encoding.recoding import recode
from vlmc_core.errors import Cancelled, InputError
from vlmc_core.reading import file, grouping
from vlmc_core.reading.read import list_files, read_alike, read_files
from vlmc_core.reading.readers import cells, markup


def write(folder, files):
    for name, content in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(made.as_bytes(content))
    return folder


def test_one_bad_file_among_fifty_is_named_and_skipped(tmp_path):
    files = {f"{number}.txt": bytes(range(256)) if number == 17 else "0110" for number in range(50)}
    with pytest.warns(UserWarning, match=r"Skipped .*17\.txt: this is not a text file"):
        folder = vlmc.read(write(tmp_path, files))
    for corpus in (folder, read_one("all.zip", zipped(files))):
        assert [each.name for each in corpus.documents] == [name for name in files if name != "17.txt"]
        assert codes(corpus) == ["file_skipped"]


def test_folders_are_metadata_and_clutter_is_left_out(tmp_path):
    files = {"bp/1.txt": "01", "ep/1.txt": "10", "ep/2.txt.gz": gzip.compress(b"11"), "ep/2.wav": b"\0\1\2"}
    files |= {"README.md": PROSE, ".git/config": "x", "__MACOSX/bp/._1.txt": b"\0\5"}
    folder = write(tmp_path / "all", files)
    assert [path.name for path in list_files(folder)] == ["1.txt", "1.txt", "2.txt.gz"]
    for corpus in (vlmc.read(folder, quiet=True), read_one("all.zip", zipped(files))):
        assert [each.name for each in corpus.documents] == ["bp/1.txt", "ep/1.txt", "2.txt"]
        parts = grouping.split_corpus(corpus, *grouping.suggested_split(corpus))
        assert {part.name: runs(part) for part in parts} == {"bp": ["0 1"], "ep": ["1 0", "1 1"]}
        assert parts[1].digest == pickle.loads(pickle.dumps(parts[1])).digest
    assert runs(vlmc.read(folder, where={"folder": "bp"}, quiet=True)) == ["0 1"]


def test_the_kind_of_most_files_wins():
    def read(*contents):
        return read_files([(f"{number}.txt", text.encode()) for number, text in enumerate(contents)], name="all")

    texts = read(PROSE, "Sim", PROSE, "0110", PROSE)
    assert [each.text for each in texts.documents] == [PROSE.strip(), "Sim", PROSE.strip(), PROSE.strip()]
    assert "3.txt" in notice(texts, "file_skipped")
    assert "1.txt" in notice(read("01", PROSE, "10"), "file_skipped")
    with pytest.raises(InputError, match=r"None of the 2 files can be read. The first is 0\.txt"):
        read("", "")


@pytest.mark.parametrize(
    ("paths", "options", "message"),
    [
        (["a.txt", "b.txt"], {}, r"b\.txt: there is no such file"),
        (["empty"], {}, "this folder is empty"),
        ([], {}, "nothing to read"),
        (["a.txt"], {"langauge": "pt"}, "no option called 'langauge'"),
        (["a.txt"], {"format": "doc"}, "no format called 'doc'"),
        (["a.txt"], {"encoder": "pos"}, "no part-of-speech tags"),
        (["a.txt"], {"where": {"year": 1990}}, "no field 'year'"),
    ],
)
def test_a_slip_in_the_call_is_explained(tmp_path, paths, options, message):
    (write(tmp_path, {"a.txt": PROSE}) / "empty").mkdir()
    with pytest.raises(InputError, match=message):
        vlmc.read([tmp_path / path for path in paths], **options)


def test_progress_rises_to_one_and_can_cancel():
    done = []
    files = [(f"{number}.conllu", made.CONLLU.encode()) for number in range(3)]
    read_files(files, name="all", progress=done.append)
    assert (done == sorted(done), done[-1], len(done) > 6) == (True, 1, True)

    def cancel(share):
        raise Cancelled

    for name, data in (files[0], ("a.pdf", made.pdf([["It was late."]]))):
        with pytest.raises(Cancelled):
            read_one(name, data, progress=cancel)


def with_stated_size(archive, size):
    data = bytearray(archive)
    struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, size)
    return bytes(data)


LAUGHS = '<!DOCTYPE a [<!ENTITY e0 "ha">' + "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(9)) + "]>"


@pytest.mark.parametrize(
    ("name", "data", "message"),
    [
        ("a.zip", with_stated_size(zipped({"a.txt": "01"}), 501 * 2**20), "more than the limit of 500 MB"),
        ("a.zip", with_stated_size(zipped({"a.txt": "01"}), 201 * 2**20), "limit of 200 MB a file"),
        ("a.zip", with_stated_size(zipped({"a.txt": "0" * 10**6}), 10), "damaged"),
        ("a.zip", zipped({"a.txt": "01"})[:-30], "damaged"),
        ("a.zip", zipped({"b.zip": zipped({"a.txt": "01"})}), "archive inside an archive"),
        ("a.zip", zipped({"a.txt": "01"}, zipfile.ZIP_BZIP2), "unusual compression"),
        ("a.xml", f"{LAUGHS}<a>&e9;</a>", "could expand without limit"),
        ("a.eaf", f"{LAUGHS}<ANNOTATION_DOCUMENT/>".encode("utf-16"), "could expand without limit"),
        ("a.xml", f'<!DOCTYPE a [<!ENTITY e "{"x" * 999}">]><a>&e;</a>', "could expand without limit"),
        ("a.docx", made.docx("<w:t>&e9;</w:t>", LAUGHS), "could expand without limit"),
        ("a.xlsx", zipped({"[Content_Types].xml": "<a/>", "xl/a.xml": LAUGHS}), "could expand without limit"),
        ("a.xml", '<!DOCTYPE a [<!ENTITY e SYSTEM "other.txt">]><a>&e;</a>', "points to another file"),
        ("a.vlmc", zipped({"project.json": "{}"}), "Open a saved project"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 40 else "",
)
def test_input_that_would_expand_or_reach_outside_is_refused(name, data, message):
    with pytest.raises(InputError, match=message):
        read_one(name, data)


def test_the_other_limits(tmp_path, monkeypatch):
    with (tmp_path / "big.txt").open("wb") as big:
        big.truncate(200 * 2**20 + 1)
    with pytest.raises(InputError, match="limit of 200 MB"):
        vlmc.read(tmp_path / "big.txt")
    for module, limit, name, data in (
        (file, "MAX_DOCUMENTS", "a.txt", "01\n10\n110\n1\n"),
        (file, "MAX_EXPANDED_BYTES", "a.gz", gzip.compress(b"0110")),
        (cells, "MAX_CELLS", "a.csv", "a,b\nb,a"),
        (markup, "MAX_ELEMENTS", "a.html", made.HTML),
    ):
        with monkeypatch.context() as patch:
            patch.setattr(module, limit, 3)
            with pytest.raises(InputError, match="limit"):
                read_one(name, data)


def test_corpora_that_are_read_together_share_a_vocabulary_but_not_a_language(tmp_path):
    write(tmp_path, {"x/a.txt": "Cats, cats and dogs.", "y/a.txt": "Dogs, dogs and the rats.", "pt.txt": PROSE})
    first, second = read_alike([tmp_path / "x/a.txt", tmp_path / "y/a.txt"], encoder="words", top=1)
    assert (first.name, second.name) == ("x/a", "y/a")
    assert first.alphabet == second.alphabet == ("dogs", "⟨other⟩")
    both = read_alike([tmp_path / "pt.txt", tmp_path / "y/a.txt"], encoder="rhythm")
    assert [corpus.encoder["language"] for corpus in both] == ["pt", "en"]


@pytest.fixture
def letters():
    files = [("news-ana_1999.txt", b"aab"), ("news-rui_2004.txt", b"abc"), ("verse-ana_2004.txt", b"cd")]
    return read_files(files, name="all")


def test_ready_made_patterns(letters):
    assert [grouping.field_values(letters, "file", pattern)[0] for pattern in grouping.PATTERNS] == [
        *("news-ana_1999.txt", "news", "news", "ana", "1999", "1999", "1999")
    ]
    for pattern, message in (("(", "not a regular expression"), ("(a{999}){999}", "too long")):
        with pytest.raises(InputError, match=message):
            grouping.field_values(letters, "file", pattern)


def test_the_suggested_split_passes_over_a_part_that_nearly_all_share():
    names = [f"{1800 + year}-{'ABCDEFGHIJKLMN'[year // 2]}-{1 + (year == 0)}.txt" for year in range(28)]
    corpus = read_files([(name, b"01") for name in names], name="all")
    assert grouping.field_values(corpus, *grouping.suggested_split(corpus))[:3] == ["A", "A", "B"]


def test_a_pattern_that_never_ends_is_stopped(monkeypatch):
    monkeypatch.setattr(grouping, "_SECONDS", 0.05)
    with pytest.raises(InputError, match="takes too long"):
        grouping.field_values(read_one("a" * 60 + "!", "01"), "file", "(a|aa)+$")


def test_splitting_and_merging(letters):
    news, verse = grouping.split_corpus(letters, "file", "^[a-z]+")
    assert (runs(news), verse.alphabet) == (["a a b", "a b c"], ("c", "d"))
    (named,) = grouping.split_corpus(letters, "file", r"-(\w{3})", names={"ana": "Ana", "rui": ""})
    assert (named.name, runs(named)) == ("Ana", ["a a b", "c d"])
    merged = grouping.as_one_corpus([verse, news])
    assert [runs(part) for part in grouping.split_corpus(merged, grouping.ORIGIN)] == [runs(news), runs(verse)]


def test_pooling_counts_a_document_once_however_many_corpora_hold_it(letters):
    news, verse = grouping.split_corpus(letters, "file", "^[a-z]+")
    pooling = {"as": "symbols", "pool": 2}
    expected = [["a a b", "a b c"], ["c ⟨other⟩"]]
    assert [runs(corpus) for corpus in recode([news, verse, letters], pooling)[:2]] == expected
    merged = grouping.as_one_corpus([news, verse])
    assert [runs(corpus) for corpus in recode([news, verse, merged], pooling)[:2]] == expected


def test_a_corpus_without_files_can_be_given_classes():
    toy = vlmc.Corpus.from_sequences([[0, 1, None, 2], [2]])
    assert runs(recode([toy], {"as": "symbols", "classes": {"2": "1"}})[0]) == ["0 1", "1", "1"]


def test_elements_are_counted_before_parsing_and_as_entities_expand(monkeypatch):
    monkeypatch.setattr(markup, "MAX_ELEMENTS", 3)
    assert read_one("a.xml", '<?xml version="1.0"?><!-- two --><t><p>One.</p><p>Two.</p></t>').documents
    unparsable, expanding = "<t></u><p/><p/><p/>", '<!DOCTYPE t [<!ENTITY e "<p/>">]><t>&e;&e;&e;</t>'
    for xml in (unparsable, expanding):
        with pytest.raises(InputError, match="limit of 3 elements"):
            read_one("a.xml", xml)
