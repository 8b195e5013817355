"""`vlmc classify`."""

import json

import numpy as np
import pytest

from vlmc_app.cli import main

WORDS = ["the", "of", "and", "to", "in", "that", "it", "with", "as", "upon", "while", "for"]


def prose(author, seed):
    weights = np.random.default_rng(author).uniform(1, 4, len(WORDS))
    rng = np.random.default_rng([author, seed])
    sentences = rng.choice(WORDS, (60, 9), p=weights / weights.sum())
    return " ".join(f"{''.join(rng.choice(list('bodeka'), 6)).title()} {' '.join(words)}." for words in sentences)


@pytest.fixture
def table(tmp_path):
    rows = [f"{name}{k},{name},{prose(own, k)}" for own, name in enumerate("AB") for k in range(8)]
    (path := tmp_path / "texts.csv").write_text("\n".join(["id,author,text", *rows, f"x,Disputed,{prose(1, 99)}"]))
    return str(path)


def test_unknown_texts_come_from_a_file_or_from_the_table(table, tmp_path, capsys):
    (other := tmp_path / "letter.txt").write_text(prose(0, 98))
    assert main(["classify", table, "--split-by", "author", "--unknown", "Disputed", str(other), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [(row["name"], row["nearest"]) for row in found["documents"]] == [("x", "B"), ("letter.txt", "A")]
    assert [found["held_out"][key] for key in ("right", "total", "balanced_accuracy")] == [16, 16, 1]
    assert found["baselines"][0]["features"] == "100 words"


def test_it_explains_and_rolls(table, capsys):
    words = ["classify", table, "--split-by", "author", "--unknown", "Disputed", "--why", "x", "--rolling", "x"]
    assert main(words) == 0
    printed = capsys.readouterr().out
    assert "For B: " in printed
    assert "A window has 150 symbols" in printed
    assert main(["classify", table]) == 2
    assert "at least two candidates" in capsys.readouterr().err


def test_reference_authors_folds_and_a_test_set(tmp_path, capsys):
    def write(name, authors, seeds):
        rows = [f"{name}{own}.{k},{'ABCDEFGHI'[own]},{k % 2},{prose(own, k)}" for own in authors for k in seeds]
        (path := tmp_path / f"{name}.csv").write_text("\n".join(["id,author,half,text", *rows]))
        return str(path)

    known, others, test = write("k", [0], range(6)), write("r", range(1, 8), range(4)), write("t", [0, 8], [9])
    words = ["classify", known, "--split-by", "author", "--reference", others, "--unknown", test, "--truth", "author"]
    assert main([*words, "--folds", "half", "--folds-csv", str(tmp_path / "folds.csv"), "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert [(row["resembles"], row["log10_ratios"]["A"] > 1) for row in found["documents"]] == [
        ("A", True),
        (None, False),
    ]
    assert {"cllr", "strangers_named", "authors_named"} <= set(found["calibration"])
    assert [found["test"][key] for key in ("total", "named", "strangers", "strangers_named")] == [1, 1, 1, 0]
    assert (tmp_path / "folds.csv").read_text("utf-8-sig").splitlines()[1] == "k0.0,A,0"
