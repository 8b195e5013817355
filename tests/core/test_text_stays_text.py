import csv
import io
from xml.etree import ElementTree

import openpyxl
import pandas as pd
import pytest

import vlmc_core as vlmc
from vlmc_core import tables

AWKWARD = ["<b>", '"', "\\N", "a]", "&amp;", "$x$", "=1+1", "50%"]


@pytest.fixture(scope="module")
def joint():
    pair = [
        vlmc.Corpus.from_sequences([order * 50], name=name, symbol_names={'"': "<i>quote</i>"})
        for name, order in (('<x> "one"', AWKWARD), ("two \\G", AWKWARD[::-1]))
    ]
    return vlmc.fit_joint(pair, depth=1)


def test_a_drawn_tree_shows_symbols_and_names_as_written(joint):
    shown = " ".join(ElementTree.fromstring(joint.draw("svg")).itertext())
    assert [text for text in (*AWKWARD, *joint.corpora, "<i>quote</i>") if text not in shown] == []
    assert (joint.draw("pdf")[:4], joint.draw("png")[1:4]) == (b"%PDF", b"PNG")


def test_spreadsheets_hold_no_formula():
    frame = pd.DataFrame({"=name": AWKWARD, "count": range(-1, 7)})
    sheet = openpyxl.load_workbook(io.BytesIO(tables.to_xlsx(frame))).active
    assert [(cell.value, cell.data_type) for cell in sheet["A"]] == [(text, "s") for text in ("=name", *AWKWARD)]
    rows = list(csv.reader(io.StringIO(tables.to_csv(frame).decode("utf-8-sig"))))
    assert [row[0] for row in rows] == ["'=name", *AWKWARD[:6], "'=1+1", "50%"]
    assert rows[1][1] == "-1"


def test_latex_escapes_what_it_would_run():
    latex = tables.to_latex(pd.DataFrame({"a_b": ["50% & $x$ \\N"]})).decode()
    assert r"a\_b \\" in latex
    assert r"50\% \& \$x\$ \textbackslash{}N \\" in latex


def test_symbols_never_clash_with_the_columns_of_a_table():
    corpus = vlmc.Corpus.from_sequences([line.split() for line in ("n p n p n", "p n", "count n p")])
    frame = vlmc.fit_tree(corpus, depth=1, penalty=0).to_frame()
    assert frame.columns.tolist() == ["context", "count", "P(count)", "P(n)", "P(p)"]
    assert dict(zip(frame["context"], frame["count"], strict=True)) == {"count": 1, "n": 3, "p": 3}
