import json

import pytest

from vlmc_core.joint.paper.trials import simulated_pair


@pytest.fixture(scope="module")
def paths(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pair")
    for name, corpus in zip("xy", simulated_pair(), strict=True):
        (folder / f"{name}.txt").write_text(">".join("".join(corpus.sequence(index)) for index in range(20)))
    return [folder / "x.txt", folder / "y.txt"]


def test_json_is_a_model_file_with_the_p_value(cli, paths, tmp_path):
    status, output, _ = cli("compare", *paths, "--json", "--permutations", 99, "--seed", 3)
    record = json.loads(output)
    assert (status, record["corpora"], record["p_value"]) == (0, ["x", "y"], 0.01)
    assert record["differences"]["rows"][0]["context"] == ["1"]
    assert cli("compare", *paths, "--json", "--permutations", 99, "--seed", 3, "--workers", 2)[1] == output
    (tmp_path / "joint.json").write_text(output, "utf-8")
    assert len(json.loads(cli("simulate", tmp_path / "joint.json", "--length", 9, "--json")[1])["samples"][0]) == 9


def test_no_permutations_skip_the_test(cli, paths):
    assert "p_value" not in json.loads(cli("compare", *paths, "--json", "--permutations", 0)[1])
    assert cli("compare", *paths, "--permutations", 0)[1].startswith("x and y share 2 contexts")


def test_the_verdict_leads_and_the_report_is_written(cli, paths, tmp_path):
    _, output, _ = cli("compare", *paths, "--report", tmp_path / "report.html")
    verdict = "Clear evidence that x and y differ (p = 0.001, 40 documents)."
    assert output.startswith(verdict)
    assert verdict in (tmp_path / "report.html").read_text("utf-8")


@pytest.mark.parametrize("words", [("--permutations", -5), ("--seed", -1), ("--blocks", 0), ("--report", "no/r.html")])
def test_bad_options_get_one_sentence(cli, paths, words):
    status, output, errors = cli("compare", *paths, *words)
    assert (status, output, errors.count("\n")) == (2, "", 1)


def test_the_slope_heuristic_sets_the_penalty_and_draws_its_plot(cli, paths, tmp_path):
    plot = tmp_path / "slope.svg"
    _, out, err = cli("compare", *paths, "--depth", 9, "--permutations", 0, "--slope-figure", plot)
    chosen = err.split("twice that: ")[1].split(",")[0]
    assert f"penalty {chosen}," in out
    assert "twice the jump" in plot.read_text("utf-8")
    assert "Leave out --penalty" in cli("compare", *paths, "--slope", "--penalty", 1)[2]
