import pytest

import vlmc_core as vlmc
from vlmc_app.state.declaring.shared import ENCODINGS
from vlmc_app.state.examples import EXAMPLES, example_depth, example_of, open_example
from vlmc_app.state.workspace import Workspace


@pytest.mark.parametrize("name", EXAMPLES)
def test_an_example_opens_once_and_is_recognised(name):
    workspace = Workspace(settings={f"{EXAMPLES[name].page}.depth": 0, "tree.depth": 2})
    for _ in range(2):
        open_example(workspace, name)
    corpora = list(workspace.corpora.values())
    assert {workspace.memory(each).link for each in workspace.corpora} == {name}
    del workspace.settings[ENCODINGS.key]
    assert workspace.settings == {"tree.depth": 2, "focus": list(workspace.corpora), **EXAMPLES[name].settings}
    assert len({corpus.alphabet for corpus in corpora}) == 1
    assert not any(corpus.warnings for corpus in corpora)
    assert example_of(corpora) == name
    assert example_of([*corpora, corpora[0].select([0], name="part")]) is None


def test_the_first_example_has_shared_and_specific_contexts():
    workspace = Workspace()
    open_example(workspace, next(iter(EXAMPLES)))
    assert list(workspace.corpora) == ["Reagan", "Obama"]
    assert not any("[Laughter]" in document.text for document in workspace.corpora["Reagan"].documents)
    corpora = list(workspace.corpora.values())
    result = vlmc.compare(corpora, example_depth(corpora), permutations=99)
    assert result.warnings == ()
    leaves = result.model.to_dict()["contexts"]
    assert {tuple(leaf["corpora"]) for leaf in leaves} == {(0,), (1,), (0, 1)}


def test_an_example_that_was_renamed_or_changed_is_not_added_again():
    workspace = Workspace()
    open_example(workspace, "word-lengths")
    workspace.rename("Washington", "George")
    workspace.name_symbols("Eisenhower", {"1": "tiny"})
    open_example(workspace, "word-lengths")
    assert list(workspace.corpora) == workspace.settings["focus"] == ["George", "Eisenhower"]


def test_a_namesake_in_other_symbols_is_named_by_them():
    workspace = Workspace()
    for name in ("reagan-obama", "who-spoke", "who-spoke"):
        open_example(workspace, name)
    assert [name for name in workspace.corpora if "Reagan" in name] == ["Reagan", "Reagan (words)"]
