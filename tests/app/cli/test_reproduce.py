import json

import pytest

from vlmc_core.papers import STUDIES, reproduce


def test_json_is_the_library_s_answer_on_any_workers(cli):
    status, output, errors = cli(
        "reproduce", "joint-figure-2", "--replications", 6, "--seed", 3, "--workers", 2, "--json"
    )
    assert (status, errors) == (0, "")
    assert json.loads(output) == reproduce("joint-figure-2", replications=6, seed=3).to_dict()
    assert [row["paper"] for row in json.loads(output)["rows"][8:11]] == [0.60, 0.76, 0.39]


@pytest.mark.parametrize(("name", "shown"), [("joint-figure-2", "both trees"), ("bic-kt-recovery", "KT adds a node")])
def test_the_table_and_the_figure(cli, tmp_path, name, shown):
    status, output, _ = cli("reproduce", name, "--replications", 2, "--figure", tmp_path / "study.svg")
    assert status == 0
    assert "standard error" in output
    assert "  verdict\n" in output
    assert "2 replications (a full run has 1,000), seed 1." in output
    assert shown in (tmp_path / "study.svg").read_text("utf-8")


def test_without_a_name_it_lists_the_studies(cli):
    assert [study["name"] for study in json.loads(cli("reproduce", "--json")[1])["studies"]] == list(STUDIES)


@pytest.mark.parametrize(
    ("words", "remedy"),
    [
        (["table-9"], "minimal-table-1"),
        (["joint-figure-1", "--replications", 0], "from 1"),
        (["group-section-7"], "2012"),
    ],
)
def test_bad_input_gets_one_line(cli, words, remedy):
    status, output, errors = cli("reproduce", *words)
    assert (status, output, errors.count("\n")) == (2, "", 1)
    assert remedy in errors
