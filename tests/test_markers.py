"""A slow test that is renamed or moved must not slip back among the quick ones."""

import re
from pathlib import Path

from tests.conftest import SLOW

ROOT = Path(__file__).parents[1]


def test_the_list_of_slow_tests_names_tests_that_exist():
    known = set()
    for file in ROOT.glob("tests/**/test_*.py"):
        known |= {file.relative_to(ROOT).as_posix(), *re.findall(r"(?m)^def (test_\w+)", file.read_text("utf-8"))}
    assert SLOW - known == set()
