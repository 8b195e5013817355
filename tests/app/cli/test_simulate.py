import json

import pytest

from vlmc_core.perfect.presets import finite_preset, unbounded_preset
from vlmc_core.perfect.sample import perfect_sample


@pytest.fixture
def saved(tmp_path):
    def save(model):
        model.save(tmp_path / "model.json")
        return tmp_path / "model.json"

    return save


@pytest.mark.parametrize("model", [finite_preset("depth-3"), unbounded_preset("squares")], ids=["finite", "unbounded"])
def test_perfect_samples_are_the_library_s(cli, saved, model, tmp_path):
    words = ("simulate", saved(model), "--perfect", "--length", 9, "--samples", 3, "--seed", 5)
    status, out, _ = cli(*words, "--json", "--figure", tmp_path / "run.svg")
    record, first = json.loads(out), perfect_sample(model, 9, 5)
    assert (status, record["samples"][0], record["theta"][0]) == (0, first.symbols, first.theta)
    assert first.summary() in (tmp_path / "run.svg").read_text("utf-8")
    assert cli(*words, "--workers", 2)[1].split() == ["".join(sample) for sample in record["samples"]]


def test_a_periodic_tree_is_explained_and_its_remedy_works(cli, saved):
    path = saved(finite_preset("periodic"))
    status, out, error = cli("simulate", path, "--perfect")
    assert (status, out, error.count("\n")) == (2, "", 1)
    assert all(part in error for part in ("model.json", "periodic", "--method solve"))
    out = cli("simulate", path, "--perfect", "--method", "solve", "--length", 4, "--samples", 50, "--seed", 1)[1]
    assert {sample.replace("c", "b") for sample in out.split()} == {"abab", "baba"}


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--perfect", "--prefix", "1"], "cannot continue a prefix"),
        (["--method", "solve"], "Add --perfect"),
        (["--perfect", "--max-back", "2"], "2 steps back"),
        (["--perfect", "--length", "0"], "The length is 0"),
        (["--perfect", "--seed", "-1"], "The seed is -1"),
    ],
)
def test_wrong_options_get_one_sentence(cli, saved, words, message):
    status, _, error = cli("simulate", saved(finite_preset("walk")), *words)
    assert status == 2
    assert message in error


def test_a_forward_run_continues_a_prefix(cli, saved):
    out = cli("simulate", saved(finite_preset("no-repeat")), "--prefix", "b", "--length", 1, "--samples", 20)[1]
    assert out.split() == ["a"] * 20
