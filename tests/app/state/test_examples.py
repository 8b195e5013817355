import vlmc_core as vlmc
from vlmc_app.state import levels
from vlmc_app.state.declaring.registry import declaration_of
from vlmc_app.state.examples import EXAMPLES, addresses, corpus_of, example_of, open_example
from vlmc_app.state.workspace import Workspace
from vlmc_core.design.subsets import Texts


def test_the_examples_open_once_share_the_addresses_and_keep_apart_from_the_user():
    work = Workspace()
    mine = work.add(vlmc.Corpus.from_sequences(["ab"], name="mine"))
    for name, example in [*EXAMPLES.items()] * 2:
        open_example(work, name)
        [own] = work.settings["focus"]
        assert (work.beside(own), work.corpora[own].warnings) == ([own], ())
        assert EXAMPLES[example_of(work, [own], example.page)][2:4] == (example.make, example.page)
    assert all(declaration_of(key).fits(value) for key, value in work.settings.items())
    assert len(work.corpora) == 1 + len({example.make for example in EXAMPLES.values()}) == 6
    assert sum(example.make is addresses for example in EXAMPLES.values()) == 8
    assert (work.own_corpora(), example_of(work, [mine], "tree")) == ([mine], None)


def test_the_first_example_has_shared_and_specific_contexts():
    [(name, example), *_] = EXAMPLES.items()
    texts = Texts((corpus_of(name),))
    groups = [texts.filtered({"president": [each]}) for each in example.settings["compare.groups"]]
    assert not any("[Laughter]" in document.text for document in groups[0].documents)
    result = vlmc.compare(groups, example.settings["compare.depth"], permutations=99)
    assert result.warnings == ()
    assert {tuple(leaf["corpora"]) for leaf in result.model.to_dict()["contexts"]} == {(0,), (1,), (0, 1)}


def test_an_example_that_was_renamed_or_changed_is_not_added_again_and_no_link_claims_it():
    work = Workspace()
    open_example(work, "simulated-pair")
    [name] = work.corpora
    levels.name_symbols(work, name, work.corpora[name], {"1": "one"})
    assert example_of(work, [name], "compare") is None
    work.rename(name, "Pair")
    open_example(work, "simulated-pair")
    assert list(work.corpora) == work.settings["focus"] == ["Pair"]
