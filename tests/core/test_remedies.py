"""A refusal at a limit names a remedy, and following it works."""

import re

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.counting import growth
from vlmc_core.similarity import leaves
from vlmc_core.timeline.changes import result as changes

ABOUT = [{"side": "abc"[number % 3]} for number in range(6)]
TEXTS = vlmc.Corpus.from_sequences(list(np.random.default_rng(0).integers(0, 3, (6, 100))), metadata=ABOUT)


@pytest.mark.parametrize(
    ("module", "limit", "analyse"),
    [
        (growth, {"MAX_NODES": 30}, lambda depth: vlmc.fit_tree(TEXTS, "kt", depth)),
        (growth, {"MAX_ENTRIES": 100}, lambda depth: vlmc.fit_joint([TEXTS, TEXTS], depth, 0.001)),
        (changes, {"MAX_VISITS": 280}, lambda depth: vlmc.change_points(TEXTS.select([0]), depth=depth)),
        (leaves, {}, lambda depth: vlmc.transition_counts(TEXTS, depth)),
    ],
)
def test_the_depth_that_a_refusal_names_is_accepted(monkeypatch, module, limit, analyse):
    for name, value in limit.items():
        monkeypatch.setattr(module, name, value)
    with pytest.raises(vlmc.InputError, match=r"Lower (it|the depth) to") as refusal:
        analyse(40)
    assert analyse(int(re.findall(r"Lower .*?(\d+)", str(refusal.value))[0])) is not None


def test_no_lower_depth_is_advised_where_none_would_do(monkeypatch):
    monkeypatch.setattr(growth, "MAX_ENTRIES", 2)
    with pytest.raises(vlmc.InputError, match="Use fewer documents, or pool"):
        vlmc.fit_tree(TEXTS, "kt", 2)


def test_too_many_documents_can_be_clustered_by_a_field(monkeypatch):
    monkeypatch.setattr(leaves, "MAX_LEAVES", 4)
    with pytest.raises(vlmc.InputError, match="a field that has fewer"):
        vlmc.cluster(TEXTS)
    assert vlmc.cluster(TEXTS, by="side").names == ("a", "b", "c")


def test_a_command_without_memory_blames_no_setting(cli, tmp_path, monkeypatch):
    def exhausted(*arguments, **options):
        raise MemoryError

    monkeypatch.setattr("vlmc_app.cli.cluster.read_with_many_words", exhausted)
    status, _, errors = cli("cluster", tmp_path)
    assert (status, "fewer or shorter documents" in errors, "depth" in errors) == (2, True, False)
