"""Today's names give what the former ones give, and neither warns."""

import inspect
import re
from pathlib import Path

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.former_calls import FORMER_NAMES

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture(scope="module")
def corpus():
    return vlmc.load_example("two-sources")


def test_the_depth_may_be_the_second_argument(corpus):
    assert vlmc.fit_tree(corpus, 3).to_dict() == vlmc.fit_tree(corpus, "bic", 3).to_dict()
    assert vlmc.fit_tree(corpus, 3, 0.1).to_dict() == vlmc.fit_tree(corpus, "bic", 3, 0.1).to_dict()
    assert vlmc.fit_tree(corpus, 2, method="kt").to_dict() == vlmc.fit_tree(corpus, "kt", 2).to_dict()
    assert vlmc.OnlineTree("ab", 3, method="kt").depth == 3
    with pytest.raises(vlmc.InputError, match="by name"):
        vlmc.fit_tree(corpus, 3, depth=2)


def call(name, corpus, **options):
    if name == "OnlineTree":
        return vlmc.OnlineTree(corpus.alphabet, 3, **options).feed(corpus).model()
    if name == "bootstrap_tree":
        return vlmc.bootstrap_tree(corpus, vlmc.fit_tree(corpus, 2), **options)
    if name == "fit_covariates":
        return vlmc.fit_covariates(corpus, {"x": np.arange(len(corpus)) % 7}, depth=1, **options)
    if name == "dynamic_effect":
        return vlmc.dynamic_effect(vlmc.fit_group(corpus, 1, by="document", scale=1), "1", "1", "2", **options)
    return getattr(vlmc, name)(corpus.select([0]) if name == "change_points" else corpus, 3, **options)


VALUES = {"criterion": "bic", "min_count_exponent": 0.9, "resamples": 20, "confidence": 0.8, "max_changes": 1}
RENAMED = [(name, *pair) for name, own in FORMER_NAMES.items() for pair in own.items() if pair[1] in VALUES]


@pytest.mark.parametrize(("name", "former", "today"), RENAMED)
def test_both_names_of_an_argument_have_its_effect(corpus, name, former, today):
    found = call(name, corpus, **{today: VALUES[today]}).to_dict()
    assert found == call(name, corpus, **{former: VALUES[today]}).to_dict() != call(name, corpus).to_dict()


def test_the_manual_shows_only_todays_calls():
    former = re.compile(r'\b(choose|frequent|most)=|\bencoder="|(fit_tree|OnlineTree)\(\w+, "|`(choose|frequent|most)`')
    pages = [page for page in (Path(__file__).parents[2] / "docs").rglob("*.md") if page.name != "release-notes.md"]
    assert pages
    assert [(page.name, found[0]) for page in pages for found in former.finditer(page.read_text("utf-8"))] == []


def test_the_type_of_every_result_is_exported():
    for name in vlmc.__all__:
        if inspect.isfunction(function := getattr(vlmc, name)) and name != "load":
            returned = function.__annotations__["return"]
            assert getattr(returned, "__name__", returned) in vlmc.__all__, name
