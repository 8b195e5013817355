"""What a saved project holds, and what opens of a damaged one."""

import json
from dataclasses import replace
from pathlib import Path
from urllib.parse import parse_qsl

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import vlmc_core as vlmc
from tests.released.pages import library_calls, open_page, outline
from vlmc_app.state import levels
from vlmc_app.state.autosave.store import Store
from vlmc_app.state.declaring.registry import PAGES, declared
from vlmc_app.state.declaring.shared import LEVEL, OF_NO_PAGE
from vlmc_app.state.projects import project_of, restore
from vlmc_app.state.workspace import Workspace
from vlmc_core.storage.project import pack

SAMPLES = Path(__file__).parents[2] / "samples"
OLD = vlmc.load(SAMPLES / "released-9a09cb8-work" / "corrected-and-remembered.vlmc")
_OLD_KEYS = "encodings attribution.by similarity.judge-by groups.by compare.designed_for tree.assigned tree.unknown"
KEYS = [
    *_OLD_KEYS.split(),
    *(f"{page}.corpus" for page in sorted(PAGES)),
    *(each.of(*[5] * 4).key for each in (*OF_NO_PAGE, *(own for page in sorted(PAGES) for own in declared(page)))),
]


def opened(project):
    restore(work := Workspace(), project)
    return work


def seen(work):
    return [outline(levels.texts_now(work, name, {})) for name in work.corpora]


def test_a_script_finds_the_symbols_that_the_user_saw(tmp_path):
    work = opened(replace(OLD, settings={}))
    levels.set_option(work, ["Arthur"], levels.level_of(work, "Arthur", "rhythm"), "corrections", {"the": "THE"})
    levels.set_option(work, ["Wilson"], levels.level_of(work, "Wilson", "words"), "top", 7)
    work.set_about("Wilson", LEVEL, "words")
    levels.name_symbols(work, "Wilson", levels.texts_now(work, "Wilson", {}), {"the": "article"})
    (tmp_path / "new.vlmc").write_bytes(pack(project_of(levels.at_usual_levels(work))))
    saved = vlmc.load(tmp_path / "new.vlmc")
    assert list(map(outline, saved.corpora.values())) == seen(work) == seen(opened(saved)) != seen(opened(OLD))
    assert (len(saved.corpora["Wilson"].alphabet), saved.corpora["Wilson"].symbol_names) == (8, {"the": "article"})
    rhythm = [outline(levels.texts_now(each, "Wilson", {}, "rhythm")) for each in (work, opened(saved))]
    assert rhythm == [outline(OLD.corpora["Wilson"])] * 2


@pytest.mark.parametrize("page", ["compare", "attribution", "similarity", "timeline"])
def test_format_2_opens(page):
    recorded = json.loads((SAMPLES / "format-2-calls.json").read_text("utf-8"))
    project, kept = vlmc.load(SAMPLES / "project-format-2.vlmc"), Store(SAMPLES / "workspace-format-2").read()
    assert (project.format, kept.project.format, kept.damage) == (2, 2, "")
    link = recorded["links"][page]
    for calls, then in [
        (library_calls(page, project)[1], recorded["project"][page]),
        (library_calls(page, kept.project)[1], recorded["project"][page]),
        (library_calls(page, query=dict(parse_qsl(link["link"])))[1], link["calls"]),
    ]:
        assert [{key: call.get(key) for key in old} for call, old in zip(calls, then, strict=True)] == then


_WORDS = st.sampled_from(["Arthur", "words", "letters", "rhythm/en", "as", "top", "past", "names", "field:year", ""])
_VALUES = st.recursive(
    st.none() | st.booleans() | st.integers(-1, 3) | _WORDS,
    lambda inner: st.lists(inner, max_size=3) | st.dictionaries(_WORDS, inner, max_size=3),
    max_leaves=6,
)


@settings(max_examples=25, deadline=None, derandomize=True)
@example("of another corpus", 1)
@given(_VALUES, st.sampled_from([1, 2]))
def test_a_project_opens_whatever_its_settings_hold(value, version):
    stored = {key + mark: value for key in KEYS for mark in ("", "@0") if key.startswith("corpus.") or not mark}
    work = opened(replace(OLD, settings=stored, format=version))
    assert [outline(work.corpora[name]) for name in OLD.corpora] == list(map(outline, OLD.corpora.values()))


@pytest.mark.parametrize("page", ["corpora", "compare", "attribution"])
def test_damaged_options_give_way_to_the_defaults(page):
    bad = {"top": "many", "classes": [1], "language": 5, "colour": "red", "as": "letters"}
    stored = {
        "corpus.options@0": {"words": bad, "rhythm": bad, "x": {}},
        "corpus.pieces@1": "some",
        "focus": ["Arthur"],
    }
    arthur = OLD.corpora["Arthur"]
    corpora = {**OLD.corpora, "Arthur": replace(arthur, encoder={**arthur.encoder, "pool": "x", "line_ends": []})}
    work = opened(replace(OLD, corpora=corpora, settings=stored, slots=dict.fromkeys(corpora, 0), format=2))
    assert (list(work.slots.values()), dict(work.settings)) == ([0, 1, 2], {"focus": ["Arthur"]})
    assert not open_page(page, work=work).error
