"""Any bytes give a corpus or an InputError. For a longer run, set VLMC_FUZZ to the number of examples."""

import os
from contextlib import suppress
from dataclasses import fields
from io import BytesIO
from zipfile import ZipFile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.core.corpus import made_files as made
from tests.core.reading.readers import samples
from vlmc_core.errors import InputError
from vlmc_core.reading.collection import load
from vlmc_core.reading.file import LAYOUTS, SEPARATORS, SPLITS, ReadOptions
from vlmc_core.reading.formats import FORMATS

EXAMPLES = int(os.environ.get("VLMC_FUZZ", "25"))
TABLE = [["id", "t1", "t2", "duration", "text"], ["1", "a", "NA", "0.5", "It was late."], ["1", "b", "a", "2", "Go."]]
CASES = (
    *("audacity.txt", "raven.selections.txt", "treetagger.txt", "tags-slash.txt", "vertical.vrt", "plus.conllup"),
    *("joined.xml", "subtitles.srt", "ebook.txt", "states.xls"),
    *("alto.xml", "story.flextext", "comments.ass", "nested.vrt"),
)
SAMPLES = {
    "a.txt": made.PROSE,
    "symbols.txt": "0 1,2\n>a b;\n\n10>",
    "a.csv": "\n".join(map(",".join, TABLE)),
    "wide.tsv": 'id\tt1\tt2\ns1\ta\tb\ns2\t"b"\t\n',
    "long.csv": "doc;time;symbol\nx;1;a\nx;2;b\n\ny;1;a-b\n",
    "a.conllu": made.CONLLU,
    "a.cha": made.CHAT,
    "a.TextGrid": made.TEXTGRID,
    "a.eaf": made.ELAN,
    "a.xml": made.TEI,
    "a.html": made.HTML,
    "a.fasta": ">x one\nACGT\nAC\n>y\nNN\n",
    "a.docx": made.docx("<w:p><w:r><w:t>It was late.</w:t></w:r></w:p>"),
    "a.xlsx": made.xlsx(Data=TABLE),
    "a.pdf": made.pdf([["It was late."]]),
    "a.vtt": samples.VTT,
    "a.ttml": '<tt xmlns="http://www.w3.org/ns/ttml"><p end="1s">It was<br/>late.</p></tt>',
    "tokens.csv": '"The","DT",the\ncat,NN,cat\nsat,VBD,sit\n",",",",","\nIt,PRP,it\n.,.,.',
    "a.rtf": samples.RTF,
    "a.jsonl": samples.JSONL,
    "elan.txt": samples.ELAN_EXPORT,
    "metre.xml": samples.tei('<lg met="-+/+-"><l><w pos="V">Go</w> <w>on</w></l><l real="++">Go on</l></lg>'),
    "a.odt": samples.opendocument("text", "<x:p>It was late.</x:p>"),
    "a.ods": samples.ods(TABLE),
    "a.epub": samples.epub({"a": "<p>It was late.</p>"}),
    "play.xml": samples.PLAY,
    "play.epub": samples.PLAY_BOOK,
    "page.xml": samples.PAGE,
    "a.hocr": samples.HOCR,
    **{name: samples.case(name) for name in CASES},
    "a.zip": made.zipped({"a/1.txt": "0110", "b/é.csv": "a,b\nb,a"}),
}
MARKS = [*'\n\t ,;:"<>&#*%@-_.|=09\x00é', "\n\n", "NA", "1e999", "-1", "99999999999", "²", "\ufeff", "\u0301", "\r"]
EDITS = st.tuples(
    st.floats(0, 1),
    st.sampled_from([0, 0, 1, 1, 3, 12, 80, 10**6]),
    st.one_of(st.just(b""), st.sampled_from(MARKS).map(str.encode), st.binary(max_size=3), st.floats(0, 1)),
)
OPTIONS = st.lists(
    st.sampled_from(
        [
            *(("format", name) for name in FORMATS),
            *(("layout", name) for name in LAYOUTS),
            *(("separator", name) for name in SEPARATORS),
            *(("split", name) for name in SPLITS),
            *(("encoder", name) for name in ("symbols", "letters", "durations")),
            *[("header", True), ("header", False), ("column", "2"), ("column", "1:2"), ("document_column", "1")],
            *[("encoding", "utf-16"), ("encoding", "latin-1"), ("gaps", "join")],
        ]
    ),
    max_size=2,
).map(dict)


def check(name, data, options):
    with suppress(InputError):
        corpus = made.read_one(name, data, **options)
        assert len(corpus) > 0
        assert "" not in corpus.alphabet
        for index, document in enumerate(corpus.documents):
            spans = [] if corpus.spans is None else corpus.spans[corpus.offsets[index] : corpus.offsets[index + 1]]
            assert all(0 <= start <= end <= len(document.text) for start, end in spans)


@pytest.mark.parametrize("name", SAMPLES)
@settings(max_examples=EXAMPLES)
@given(edits=st.lists(EDITS, max_size=4), options=OPTIONS)
def test_a_damaged_file(name, edits, options):
    check(name, damaged(made.as_bytes(SAMPLES[name]), edits), options)


@pytest.mark.parametrize("name", ["a.odt", "a.ods", "a.epub", "play.epub"])
@settings(max_examples=EXAMPLES)
@given(edits=st.lists(EDITS, min_size=1, max_size=3), data=st.data())
def test_a_damaged_part_of_a_sound_archive(name, edits, data):
    archive = ZipFile(BytesIO(SAMPLES[name]))
    parts = {part: archive.read(part) for part in archive.namelist()}
    part = data.draw(st.sampled_from(list(parts)))
    check(name, made.zipped(parts | {part: damaged(parts[part], edits)}), {})


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("a.eaf", made.ELAN.replace('ANNOTATION_ID="a2"', 'ANNOTATION_ID=""')),
        ("a.conllu", "1\tGo\tgo\tVERB" + "\t_" * 6 + "\n2\t\tx\tX" + "\t_" * 6 + "\n"),
        ("a.conllu", made.CONLLU.replace("1\t#", "0\t#")),
        ("a.jsonl", '{"": " "}'),
    ],
    ids=["an annotation without an id", "an empty last word", "a word numbered 0", "no column"],
)
def test_what_fuzzing_found(name, content):
    check(name, content, {})


def damaged(data, edits):
    for share, cut, put in edits:
        at = int(share * len(data))
        data = data[:at] + (data[int(put * len(data)) :][:60] if isinstance(put, float) else put) + data[at + cut :]
    return data


@settings(max_examples=4 * EXAMPLES)
@given(
    st.sampled_from(list(SAMPLES)),
    st.one_of(st.binary(), st.text(), st.lists(st.sampled_from([*MARKS, "a", "b", "id", "text"])).map("".join)),
    OPTIONS,
)
def test_anything_at_all(name, data, options):
    check(name, data, options)


@pytest.mark.parametrize("name", [name for name in SAMPLES if name != "a.zip"])
def test_a_format_declares_the_options_that_its_reader_takes(name):
    detected = load([(name, made.as_bytes(SAMPLES[name]))], ReadOptions()).detected
    taken = set(detected) & {option.name for option in fields(ReadOptions)}
    assert taken - {"format"} <= set(FORMATS[detected["format"][0]].options)
