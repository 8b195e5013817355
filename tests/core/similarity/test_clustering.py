"""Distances against their definition and exact laws, and support against a plain bootstrap."""

import json
import math
from collections import Counter

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import squareform

import vlmc_core as vlmc
from tests.core.helpers import codes
from vlmc_app.cli import main
from vlmc_core.design.design import Design
from vlmc_core.design.parts import divide_in_parts
from vlmc_core.passages.figures import examples_html
from vlmc_core.similarity.distance import FLOOR, PartCounts, measure


def law(seed, size=8):
    return np.random.default_rng(seed).dirichlet(np.full(size, 3.0))


def drawn(weights, length, seed, documents=1, **about):
    rows = np.random.default_rng(seed).choice(len(weights), (documents, length), p=weights)
    return vlmc.Corpus.from_sequences(rows, **about)


@pytest.fixture(scope="module")
def families():
    laws = [0.85 * law(k // 3) + 0.15 * law(10 + k) for k in range(6)]
    return [drawn(own, 1_000, k, 5, name=f"{'ab'[k // 3]} {k}") for k, own in enumerate(laws)]


def by_hand(first, second, depth):
    total = 0
    for size in range(1, depth + 2):
        pair = [
            Counter(row[k : k + size] for row in own for k in range(len(row) - size + 1)) for own in (first, second)
        ]
        for gram in pair[0] | pair[1]:
            roots = [math.sqrt(own[gram] / own.total() + FLOOR) for own in pair]
            total += (roots[0] - roots[1]) ** 2
            for own, root in zip(pair, roots, strict=True):
                count, n = own[gram], own.total()
                total -= count and count * (1 - count / n) * (root - math.sqrt((count - 1) / n + FLOOR)) ** 2
    return max(total / 2 / (depth + 1), 0)


@settings(max_examples=25, deadline=None, derandomize=True)
@given(
    st.lists(st.lists(st.text("abc", min_size=4, max_size=30), min_size=1, max_size=4), min_size=3, max_size=4),
    st.integers(0, 3),
)
def test_the_distance_is_its_definition_whatever_else_is_loaded(texts, depth):
    result = vlmc.cluster([vlmc.Corpus.from_sequences(own) for own in texts], depth=depth, resamples=3)
    assert result.distances[0, 1] ** 2 == pytest.approx(by_hand(texts[0], texts[1], depth), abs=1e-12)


@pytest.mark.parametrize("length", [2_000, 50_000])
def test_small_and_large_samples_give_the_distance_of_their_laws(length):
    laws = [law(1, 60), law(2, 60)]
    sums = [((np.sqrt(p + FLOOR) - np.sqrt(q + FLOOR)) ** 2).sum() for p, q in (laws, [np.outer(x, x) for x in laws])]
    result = vlmc.cluster([drawn(laws[k % 2], length, k) for k in range(12)], depth=1, resamples=0)
    assert result.distances[::2, 1::2].mean() == pytest.approx(math.sqrt(sum(sums) / 4), rel=0.05)
    assert result.distances[::2, ::2].mean() < 0.02


def test_the_linearised_bootstrap_spreads_as_a_plain_one_does():
    corpora, rng = [drawn(law(k), 400, k, 20) for k in range(2)], np.random.default_rng(0)

    def geometry(pair):
        return measure(PartCounts.of(pair, divide_in_parts(pair, Design()), 1))

    plain = [geometry([own.select(rng.integers(20, size=20)) for own in corpora]).squared[0, 1] for _ in range(150)]
    linear = [squared[0, 1] for squared in geometry(corpora).redrawn(500, rng)]
    assert np.std(linear) == pytest.approx(np.std(plain), rel=0.2)


def test_families_are_firm_branches_and_one_source_has_none(families):
    result = vlmc.cluster(families)
    assert [
        sorted(result.hierarchy.members(node))
        for node in sorted(result.firm[:2], key=lambda n: min(result.hierarchy.members(n)))
    ] == [[0, 1, 2], [3, 4, 5]]
    expected = linkage(squareform(result.distances), "average")
    assert result.linkage == pytest.approx(expected, abs=1e-7)
    assert (
        len(
            set(
                zip(result.hierarchy.groups(result.hierarchy.usual_cut), fcluster(expected, 2, "maxclust"), strict=True)
            )
        )
        == 2
    )
    assert vlmc.cluster([drawn(law(0), 1_000 * k, k) for k in range(1, 8)]).firm == []


def test_a_branch_is_set_apart_by_what_was_planted():
    base = np.full(8, 1 / 8)
    planted = np.append(0.3, np.full(7, 0.1))
    result = vlmc.cluster([drawn(planted if k < 2 else base, 4_000, k, name=f"t{k}") for k in range(5)], depth=0)
    node = next(node for node in result.firm if sorted(result.hierarchy.members(node)) == [0, 1])
    contrast = result.contrast(node)
    assert (contrast.findings()[0].next, contrast.names[1]) == ("0", "the other 3 corpora")
    assert contrast.rates[:, 0] == pytest.approx([0.3, 1 / 8], abs=0.015)


def test_a_report_s_script_prints_its_tree(families, capsys):
    result, scope = vlmc.cluster(families, seed=3), {"__name__": "script"}
    report = result.to_report()
    exec(report.script.source(), scope)
    scope["main"]()
    assert result.newick in capsys.readouterr().out
    assert result.summary() in report.html()


def test_a_passage_names_its_leaf_though_the_documents_have_one_name():
    texts = {"Czech": "ab" * 60, "Polish": "abb" * 40, "Thai": "cd" * 60, "Lao": "cdd" * 40}
    result = vlmc.cluster([vlmc.Corpus.from_sequences({"news": text}, name=name) for name, text in texts.items()])
    contrast = result.contrast(result.hierarchy.root)
    examples = [example for finding in contrast.findings(6) for example in finding.examples]
    assert examples
    for example in examples:
        line = example.passage
        assert line.before + "".join(piece.text for piece in line.pieces) + line.after in texts[example.part]
        assert f"({example.part}, news)" in examples_html([example])


def test_a_report_describes_the_chosen_branch(families):
    result = vlmc.cluster(families)
    for within in (False, True):
        wanted = result.contrast(result.firm[0], within=within).findings()
        report = result.to_report(node=result.firm[0], within=within)
        assert list(map(str, report.findings)) == list(map(str, wanted))


def test_bad_input_is_named(families):
    texts = vlmc.Corpus.from_sequences({"a": "abab", "b": "aabb", "c": "bbba", "none": "", "tiny": "a"})
    result = vlmc.cluster(texts)
    assert result.names == ("a", "b", "c")
    assert codes(result)[:2] == ["empty_documents", "too_short"]
    assert ("none" in result.warnings[0], "tiny" in result.warnings[1]) == (True, True)
    with pytest.raises(vlmc.InputError, match="at least 3 corpora"):
        vlmc.cluster(families[:2])
    with pytest.raises(vlmc.InputError, match="up to 1,000 documents"):
        vlmc.cluster(vlmc.Corpus.from_sequences(["abc"] * 1_001))


def test_the_command_prints_and_writes_the_tree(tmp_path, capsys):
    for name, text in {"x": "0 1 ", "y": "1 0 ", "z": "0 0 1 "}.items():
        (tmp_path / f"{name}.txt").write_text(text * 600)
    paths = [str(path) for path in sorted(tmp_path.iterdir())]
    assert main(["cluster", *paths, "--json", "--newick", str(tmp_path / "tree.nwk")]) == 0
    found = json.loads(capsys.readouterr().out)
    assert (found["names"], found["linkage"][0][:2], np.shape(found["distances"])) == (["x", "y", "z"], [0, 1], (3, 3))
    assert (tmp_path / "tree.nwk").read_text("utf-8") == found["newick"] + "\n"
