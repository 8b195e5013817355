"""Every command that fits or analyses writes a report, and lists its notices in its JSON."""

import json

import pytest

import vlmc_core as vlmc
from tests.core.report.reading import Page
from tests.core.tree_sources import INCOMPLETE, sample

COMMANDS = [
    "fit a.txt --depth 2",
    "fit a.txt --depth 2 --stream",
    "fit a.txt --depth 2 --method mixture",
    "fit a.txt --depth 1 --covariates place",
    "fit a.txt --depth 2 --champions",
    "fit a.txt --depth 2 --online",
    "fit a.txt --depth 2 --chains",
    "fit a.txt --depth 2 --bootstrap 20",
    "fit a.txt --depth 2 --method bct --trees 3",
    "fit a.txt --depth 2 --method bct --sequential 1000",
    "fit a.txt --depth 1 --method bct --entropy",
    "group a.txt b.txt --depth 2 --held-out",
    "minimal a.txt --depth 2",
    "minimal a.txt --synonyms a b",
    "score model.json b.txt",
    "fill model.json gaps.txt",
    "reproduce minimal-table-1 --replications 2",
]


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    symbols = sample(INCOMPLETE, 3_000).sequence(0)
    for name, part in (("a.txt", symbols[:1_500]), ("b.txt", symbols[1_500:]), ("gaps.txt", "ab*c")):
        (tmp_path / name).write_text(" ".join(part))
    vlmc.fit_tree(vlmc.read("a.txt", quiet=True), depth=2).save("model.json")


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_writes_a_report_with_the_notices_of_its_json(cli, tmp_path, command):
    status, output, _ = cli(*command.split(), "--json", "--report", "report.html", "--without-text")
    assert status == 0
    page = Page((tmp_path / "report.html").read_text("utf-8"))
    assert "VLMC Explorer" in page.text
    assert all(notice["text"] in page.text for notice in json.loads(output)["notices"])


@pytest.mark.parametrize("command", ["fit a.txt", "group a.txt b.txt --depth 2 --held-out", "minimal a.txt"])
def test_the_script_holds_the_symbols_unless_it_is_told_not_to(cli, tmp_path, command):
    for flags, reader in (([], "def unpack"), (["--without-symbols"], "def find")):
        assert cli(*command.split(), "--report", "report.html", *flags)[0] == 0
        assert reader in Page((tmp_path / "report.html").read_text("utf-8")).script


@pytest.mark.parametrize("command", ["fit a.txt --without-text", "reproduce --report report.html"])
def test_a_report_option_that_would_do_nothing_is_refused(cli, command):
    status, output, errors = cli(*command.split())
    assert (status, output) == (2, "")
    assert "--report" in errors
