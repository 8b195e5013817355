"""The manual's examples run, its links lead somewhere, and its reference is current."""

import re
import runpy
import shlex
import shutil
from argparse import ArgumentParser
from contextlib import chdir
from importlib import import_module
from pathlib import Path

import pytest

from tests.app.manual_files import write_files
from vlmc_app.cli import COMMANDS

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
TUTORIALS = [page for page in PAGES if page.parent.name == "tutorials"]
BLOCK = re.compile(r"^```(\w*)\n(.*?)^```", re.DOTALL | re.MULTILINE)


def each(pages):
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


def text_of(page):
    return page.read_text("utf-8")


def script(name):
    return runpy.run_path(ROOT / "scripts" / f"{name}.py")


def parser_of(command):
    parser = ArgumentParser(allow_abbrev=False)
    import_module(f"vlmc_app.cli.{command}").add_arguments(parser)
    return parser


def run_commands(block, cli):
    """What the `vlmc` lines print. One that serves, or that follows an install, is only parsed."""
    for line in re.findall(r"^vlmc (.*)", block.replace("\\\n", ""), re.MULTILINE):
        line, _, into = line.partition(" > ")
        command, *words = shlex.split(line, comments=True)
        if command == "open" or "pip install" in block:
            parser_of(command).parse_args(words)
            continue
        status, output, errors = cli(command, *words)
        assert (status, bool(output)) == (0, True), f"vlmc {line}: {errors}"
        if into:
            Path(into.split()[0]).write_text(output, "utf-8")
        yield output


@pytest.fixture(scope="module")
def files(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("manual")):
        write_files()
    return folder


@pytest.fixture(scope="module")
def studies(tmp_path_factory):
    with chdir(folder := tmp_path_factory.mktemp("tutorials")):
        script("tutorial_files")["main"]()
    return folder


@each([page for page in PAGES if page not in TUTORIALS and re.search("```(python|sh)", text_of(page))])
@pytest.mark.filterwarnings("ignore::UserWarning")
def test_examples_run_in_their_order(page, files, tmp_path, monkeypatch, cli, capsys):
    monkeypatch.chdir(shutil.copytree(files, tmp_path / "files"))
    names = {}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "python":
            exec(compile(block, page.name, "exec"), names)
            capsys.readouterr()
        elif language == "sh":
            list(run_commands(block, cli))


@each(TUTORIALS)
def test_a_tutorial_finds_what_it_quotes_and_writes_its_report(page, studies, monkeypatch, cli):
    monkeypatch.chdir(studies)
    text = text_of(page)
    printed = "".join(output for _, block in BLOCK.findall(text) for output in run_commands(block, cli))
    quotes = re.findall(r"^> (.*)", text, re.MULTILINE)
    assert quotes
    assert [quote for quote in quotes if quote not in printed] == []
    assert quotes[0] in Path(re.search(r"--report (\S+)", text)[1]).read_text("utf-8")


def test_commands_and_options_in_running_text_exist():
    flags = {command: set(parser_of(command)._option_string_actions) for command in COMMANDS}
    for page in PAGES:
        for code in re.findall(r"`((?:vlmc [a-z]|--)[^`]*)`", BLOCK.sub("", text_of(page))):
            known = flags[code.split()[1]] if code.startswith("vlmc") else set().union(*flags.values())
            assert set(re.findall(r"--[a-z-]+", code)) <= known, f"{page.name}: {code}"


def test_every_command_is_listed():
    listed = re.findall(r"^\| .*?`vlmc (\w+)", text_of(ROOT / "docs" / "reference" / "commands.md"), re.MULTILINE)
    assert sorted(listed) == sorted(COMMANDS)


def test_the_codes_of_notices_are_listed():
    sources = "".join(text_of(file) for folder in ("vlmc_core", "vlmc_app") for file in (ROOT / folder).rglob("*.py"))
    codes = set(re.findall(r'\b(?:Notice|file\.warn|file\.note)\(\s*"([a-z_]+)"', sources))
    listed = text_of(ROOT / "docs" / "reference" / "commands.md")
    assert "empty_records" in codes
    assert [code for code in sorted(codes) if f"`{code}`" not in listed] == []


def test_the_reference_is_current():
    written = script("write_reference")
    assert text_of(written["PAGE"]) == written["reference"](), "Run python scripts/write_reference.py"
    assert text_of(written["PAGE"].with_name("glossary.md")) == written["glossary"]()


def anchors(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", text_of(page)), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@each(PAGES)
def test_links_lead_to_pages_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", BLOCK.sub("", text_of(page))):
        target = page.parent / path if path else page
        assert target.is_file(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_navigation_of_the_site_has_every_page():
    listed = re.findall(r"\S+\.md$", text_of(ROOT / "mkdocs.yml"), re.MULTILINE)
    assert sorted(listed) == sorted(page.relative_to(ROOT / "docs").as_posix() for page in PAGES[1:])
