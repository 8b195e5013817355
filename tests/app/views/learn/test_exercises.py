"""The worked answers of the teaching guide have the numbers that a student finds on the pages."""

import math
import re
from pathlib import Path

import vlmc_core as vlmc
from tests.released.pages import open_page
from vlmc_app.state.workspace import Workspace

GUIDE = (Path(__file__).parents[4] / "docs" / "how-to" / "teaching.md").read_text("utf-8")
EXERCISES = re.split(r"^### \d\. ", GUIDE, flags=re.MULTILINE)[1:]


def found(pattern, app):
    html = next(element.proto.body for element in app.get("html") if "vlmc-question" in element.proto.body)
    return re.search(pattern, " ".join(re.sub("<[^>]*>", "", html).split()))[0]


def test_the_exercises_on_one_tree():
    app = open_page("tree", query={"example": "reagan-obama"})
    assert found(r"\d+ contexts", app) in EXERCISES[0]
    assert found(r"\d to \d syllables", app) in EXERCISES[0]
    tree = vlmc.fit_tree(vlmc.load_example("reagan-obama", where={"president": "Reagan"}), 5)
    counts = tree.counts[tree.contexts.index(("4", "3"))]
    for count in counts[3:]:
        assert f"{count}/{counts.sum()}" in EXERCISES[1]
        assert f"{-math.log2(count / counts.sum()):.1f} bits" in EXERCISES[1]


def test_the_exercises_that_compare():
    app = open_page("compare", query={"example": "reagan-obama"})
    for pattern in (r"p = [\d.]+", r"[\d.]+ percentage points", r"interval [\d.]+ to [\d.]+"):
        assert found(pattern, app) in EXERCISES[2]
    app = open_page("compare", query={"example": "parties"}, work=(work := Workspace()))
    assert found(r"p = [\d.]+", app) in EXERCISES[3]
    work.put("compare", list(work.corpora), {"compare.unit": "document", "compare.field": "party"})
    app = open_page("compare", work=work)
    assert found(r"p = [\d.]+", app) in EXERCISES[3]
    assert found(r"\d+ documents", app) in EXERCISES[3]
