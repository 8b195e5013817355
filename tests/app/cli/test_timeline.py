import json

import vlmc_core as vlmc
from vlmc_core.timeline.simulated import known_changes


def test_trend_reads_a_table_and_agrees_with_the_library(cli, tmp_path):
    corpus, table, report = known_changes(), tmp_path / "texts.csv", tmp_path / "trend.html"
    rows = [
        f"{each.metadata['year']},{each.metadata['author']},{' '.join(corpus.sequence(index))}"
        for index, each in enumerate(corpus.documents)
    ]
    table.write_text("\n".join(["year,author,text", *rows]))
    words = ("trend", table, "--unit", "author", "--depth", 1)
    status, out, _ = cli(*words, "--by", "year", "--json", "--report", report)
    record = json.loads(out)
    assert (status, record["shape"], record["steps"][0]["at"]) == (0, "steps", 1920)
    assert record["p_value"] == vlmc.trend(corpus, "year", unit="author", depth=1).p_value
    assert {"context", "next", "slope", "adjusted_p"} <= set(record["trends"][0])
    assert "with a step at 1920" in report.read_text("utf-8")
    _, out, _ = cli("trend", table, "--by", "year", "--unit", "author/year", "--depth", 1, "--json")
    assert json.loads(out)["test"]["units"] == 40
    status, _, error = cli(*words, "--by", "decade")
    assert (status, "no field 'decade'" in error) == (2, True)


def test_changes_counts_positions_from_one(cli, tmp_path):
    path, report = tmp_path / "song.txt", tmp_path / "changes.html"
    path.write_text("0" * 100 + "12" * 50)
    status, out, _ = cli("changes", path, "--depth", 0, "--most", 2, "--json", "--report", report)
    record = json.loads(out)
    assert (status, record["positions"], len(record["posterior"])) == (0, [101], 3)
    assert "at position 101" in report.read_text("utf-8")
