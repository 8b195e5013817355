"""The limits on size and nesting hold for every format that is packed or that repeats itself."""

import pytest

from tests.core.corpus import made_files as made
from tests.core.reading.readers import samples
from vlmc_core.errors import InputError
from vlmc_core.reading import file
from vlmc_core.reading.readers.markup import parse_xml, text_of

LONG = "word " * 20_000
PACKED = {
    "a.odt": samples.opendocument("text", f"<x:p>{LONG}</x:p>"),
    "a.ods": samples.ods([["text"], [LONG]]),
    "a.epub": samples.epub({"a": LONG[:50_000], "b": LONG[:50_000]}),
}


@pytest.mark.parametrize("name", PACKED)
def test_expansion_is_limited_alone_and_inside_a_zip_file(name, monkeypatch):
    assert len(made.read_one("a.zip", made.zipped({name: PACKED[name]}))) >= 20_000
    monkeypatch.setattr(file, "MAX_EXPANDED_BYTES", 90_000)
    for packed in (PACKED[name], made.zipped({name: PACKED[name]})):
        with pytest.raises(InputError, match="expands to more than the limit"):
            made.read_one("a", packed)


@pytest.mark.parametrize(("rows", "columns"), [(10**9, 1), (1, 10**9), (10**5, 10**4)])
def test_repeated_cells_are_limited(rows, columns):
    cell = f'<t:table-cell t:number-columns-repeated="{columns}"><x:p>a</x:p></t:table-cell>'
    with pytest.raises(InputError, match="limit of 20,000,000 cells"):
        made.read_one("a", samples.ods([f'<t:table-row t:number-rows-repeated="{rows}">{cell}</t:table-row>']))


def test_deep_nesting_is_read_or_refused():
    deep = 5_000
    for content in (
        samples.opendocument("text", "<x:span>" * deep + "Go" + "</x:span>" * deep),
        samples.epub({"a": "<span>" * deep + "Go"}),
        samples.tei("<hi>" * deep + "<w>Go</w>" + "</hi>" * deep),
        r"{\rtf1 " + "{" * deep + "Go" + "}" * deep + "}",
    ):
        assert samples.text_in("a", content) == "Go"
    with pytest.raises(InputError, match="nested too deeply"):
        made.read_one("a.jsonl", '{"text": ' + "[" * 10**6)


def test_an_element_cannot_nest_in_its_like_without_end():
    root = parse_xml(file.File("a", b""), "<p>a" * 2_000 + "</p>" * 2_000)
    assert (text_of(root), sum(len(text_of(each)) for each in root.iter()) < 200_000) == ("a" * 2_000, True)


def test_entities_in_a_packed_part_cannot_expand():
    entities = '<!DOCTYPE a [<!ENTITY a "ha"><!ENTITY b "&a;&a;">]><a>&b;</a>'
    for packed in (
        samples.opendocument("text", "", **{"meta.xml": entities}),
        samples.epub({}, **{"book/a.opf": entities}),
    ):
        with pytest.raises(InputError, match="could expand without limit"):
            made.read_one("a", packed)
