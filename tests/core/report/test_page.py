"""The report that every method fills."""

from dataclasses import replace

import pytest

import vlmc_core as vlmc
from tests.core.report.reading import Page, printed_by
from vlmc_core.drawing.law_table import LawColumn
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.report import script
from vlmc_core.report.page import Figure, NodeNotes, Passages, Report, Section, Table, Tree
from vlmc_core.storage.project import Project, pack

NAME = '<script>"""x'
TEXT = "The zebra <img src=x> saw a quagga, and the quagga saw the zebra. "


@pytest.fixture
def corpus(tmp_path):
    for number in (1, 2):
        (tmp_path / f"{number}.txt").write_text(TEXT * 9 * number)
    return vlmc.read(tmp_path, name=NAME, encoder="word-lengths", quiet=True)


def report_of(corpus):
    model, describer = vlmc.fit_tree(corpus, depth=1), PatternDescriber.of([corpus], depth=1)

    def notes(context):
        return NodeNotes(NAME, [LawColumn(NAME, model.nodes.probabilities[model.nodes.index[context]])])

    parts = [NAME, Tree(model.diagram(), describer, notes), Figure(model.draw(), NAME), Table(model.to_frame())]
    return Report(
        NAME,
        NAME,
        findings=[describer.finding(("3",), "5", "often.")],
        sections=[Section(NAME, [*parts, Passages(describer.examples(("5",)))])],
        script=script.Script(
            "a.py",
            [corpus],
            "print(given, replace(vlmc.fit_tree(corpora[0], depth=1), warnings=()).to_json())",
            {"x": NAME},
        ),
    )


def test_it_is_offline_and_escaped_and_each_node_opens_a_panel(corpus):
    page = Page(report_of(corpus).html())
    assert not page.tags & {"script", "img", "link"}
    assert all(link.startswith(("#", "data:")) for link in page.links)
    nodes = [link[1:] for link in page.links if link.startswith("#n0-")]
    assert len(nodes) == len(vlmc.fit_tree(corpus, depth=1).diagram().nodes) > 2
    assert all({node, f"panel-{node}"} <= page.ids for node in nodes)
    assert "zebra" in page.text


def test_without_text_no_word_is_quoted(corpus):
    html = report_of(corpus).html(text=False).lower()
    assert "after a word of three letters, a word of five letters follows often." in html
    assert not any(word in html for word in ("zebra", "quagga"))


def test_the_script_gets_the_same_model_from_symbols_files_or_a_project(corpus, tmp_path, capsys, monkeypatch):
    # A script that holds symbols reads no text, and so does not warn of the text's markup.
    report, wanted = report_of(corpus), replace(vlmc.fit_tree(corpus, depth=1), warnings=()).to_json()
    assert wanted in printed_by(Page(report.html()).script, capsys)
    pointing = Page(report.html(symbols=False)).script
    monkeypatch.setattr(script, "MAX_SYMBOLS", len(corpus) - 1)
    assert Page(report.html()).script == pointing
    assert wanted in printed_by(pointing, capsys)

    (tmp_path / "2.txt").write_text(TEXT)
    with pytest.raises(SystemExit, match="was not found as it was"):
        printed_by(pointing, capsys)
    (tmp_path / "work.vlmc").write_bytes(pack(Project({"all": corpus.select([1, 0], name="all")})))
    assert wanted in printed_by(pointing, capsys, tmp_path / "work.vlmc")
