import json

import numpy as np
import pytest
from scipy.cluster.hierarchy import is_valid_linkage

import vlmc_core as vlmc
from vlmc_core.minimal.paper import example_corpus


@pytest.fixture
def sample(tmp_path):
    path = tmp_path / "sample.txt"
    path.write_text(" ".join(example_corpus().sequence(0)))
    return path


def test_the_json_is_a_model_that_simulates_and_scores(cli, sample, tmp_path):
    status, out, _ = cli("minimal", sample, "--depth", 3, "--json")
    record, saved = json.loads(out), tmp_path / "model.json"
    assert (status, len(record["classes"])) == (0, 5)
    assert record["classes"][0]["members"] == [["0"], ["2", "2"]]
    assert record["classes"][0]["probabilities"] == pytest.approx([0.2, 0.3, 0.5], abs=0.03)
    saved.write_text(out, "utf-8")
    model = vlmc.load(saved)
    assert model.score == record["score"]
    assert len(json.loads(cli("simulate", saved, "--length", 50, "--json")[1])["samples"][0]) == 50
    (scored,) = json.loads(cli("score", saved, sample, "--json")[1])["documents"]
    assert scored["bits_per_symbol"] == pytest.approx(model.score_corpus(example_corpus()).bits_per_symbol)


def test_the_table_and_its_files(cli, sample, tmp_path):
    merges, classes = tmp_path / "merges.csv", tmp_path / "classes.csv"
    options = ["--depth", 3, "--states", "all", "--method", "complete", "--max-parameters", 6, "--held-out"]
    status, out, _ = cli("minimal", sample, *options, "--merges-csv", merges, "--classes-csv", classes)
    assert status == 0
    assert "27 pasts fall into 3 classes" in out
    assert "Chain of order 3" in out
    linkage = np.loadtxt(merges, delimiter=",", skiprows=1, encoding="utf-8-sig")
    assert (linkage.shape, is_valid_linkage(linkage)) == ((26, 4), True)
    assert classes.read_text("utf-8-sig").splitlines()[1].startswith("000,0,C1,")


def test_too_many_states_are_refused_in_a_sentence(cli, sample):
    status, out, err = cli("minimal", sample, "--depth", 14, "--states", "all")
    assert (status, out, err.count("\n")) == (2, "", 1)
    assert "Start from the tree" in err


def test_own_pasts_are_tested_or_kept(cli, sample):
    assert json.loads(cli("minimal", sample, "--synonyms", "0", "01", "--json")[1])["verdict"] == "different"
    record = json.loads(cli("minimal", sample, "--depth", 3, "--apart", "0", "22", "--json")[1])
    assert not any(["0"] in group["members"] and ["2", "2"] in group["members"] for group in record["classes"])
    assert "Leave one out" in cli("minimal", sample, "--synonyms", "0", "01", "--held-out")[2]
