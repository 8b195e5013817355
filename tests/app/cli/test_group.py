import json

import pytest


@pytest.fixture
def files(tmp_path):
    texts = {"steady.txt": "ab" * 600, "sticky.txt": "a" * 600 + "b" * 600}
    for name, text in texts.items():
        (tmp_path / name).write_text(text)
    return [tmp_path / name for name in texts]


def test_its_json_is_a_model_that_simulates_and_scores_by_group(cli, files, tmp_path):
    status, output, _ = cli("group", *files, "--scale", 1, "--radius", 1, "--norms", "inf", "inf", "--json")
    nodes = json.loads(output)["nodes"]
    assert (status, [node["context"] for node in nodes]) == (0, [[], ["a"], ["b"]])
    assert nodes[2]["probabilities"] == [[1, 0], [0, 1]]
    (model := tmp_path / "model.json").write_text(output, "utf-8")
    assert cli("simulate", model, "--corpus", "steady", "--prefix", "a", "--length", 4)[1] == "baba\n"
    bits = [json.loads(cli("score", model, files[1], "--corpus", group, "--json")[1])["documents"] for group in (0, 1)]
    assert bits[1][0]["bits_per_symbol"] < 0.1 < 5 < bits[0][0]["bits_per_symbol"]


def test_the_table_says_how_the_scale_was_chosen_and_whether_grouping_helps(cli, files):
    status, output, _ = cli("group", *files, "--held-out", "--workers", 2)
    assert status == 0
    assert "(chosen by cross-validation)" in output
    assert "better than one pooled tree" in output


def test_poor_groups_are_named(cli, files, tmp_path):
    (short := tmp_path / "short.txt").write_text("aaaaaaa")
    (empty := tmp_path / "empty.txt").write_text("")
    status, _, errors = cli("group", *files, short)
    assert status == 0
    assert "short (7 symbols) is much shorter" in errors
    assert "short lacks 'b'" in errors
    status, _, errors = cli("group", *files, empty)
    assert status == 2
    assert "empty.txt" in errors


@pytest.mark.parametrize("words", [("--norms", 0, 1), ("--scale", "nan"), ("--radius", 3), ("--seed", -1)])
def test_bad_options_are_refused_in_one_line(cli, files, words):
    status, output, errors = cli("group", *files, *words)
    assert (status, output, errors.count("\n")) == (2, "", 1)
