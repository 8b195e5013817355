"""The manual's links lead somewhere, and the README's examples run."""

import re
import shlex
from pathlib import Path

import pytest

from vlmc_app.cli import main

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text("utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_to_pages_and_headings(page):
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", page.read_text("utf-8")):
        target = page.parent / path if path else page
        assert target.is_file(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_examples_run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    for folder, sentence in {"poems": "O sol cai. ", "novels": "A menina comprou uma bicicleta amarela. "}.items():
        Path(folder).mkdir()
        for number in range(8):
            Path(folder, f"{number}.txt").write_text(sentence * (20 + number) + "Ela viu o mar. " * 9, "utf-8")
    readme = PAGES[0].read_text("utf-8")
    exec(re.search(r"```python\n(.*?)```", readme, re.DOTALL)[1], {})
    assert capsys.readouterr().out.startswith("Clear evidence that poems and novels differ")
    main(shlex.split(re.search(r"^vlmc (compare .*)", readme, re.MULTILINE)[1]))
    assert "Clear evidence that poems and novels differ" in Path("report.html").read_text("utf-8")
