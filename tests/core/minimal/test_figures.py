from dataclasses import replace
from xml.etree import ElementTree

import pytest

import vlmc_core as vlmc
from tests.core.minimal.test_merging import INVERSION, hierarchy_of
from vlmc_core.minimal.figures.layout import FIRST_ROWS, class_nodes, lay_out, node_colors
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.minimal.paper import example_corpus


@pytest.fixture(scope="module")
def large():
    return fit_minimal(example_corpus(6_000), 7, states="all")


def texts(svg):
    return [element.text for element in ElementTree.fromstring(svg).iter("{http://www.w3.org/2000/svg}text")]


def test_folding_loses_no_state_and_no_class(large):
    first = lay_out(large)
    opened = lay_out(large, opened=[max(first.rows, key=lambda row: row.size).node])
    assert (len(large.states) > 1_000, len(first.rows), len(opened.rows)) == (True, FIRST_ROWS, FIRST_ROWS + 8)
    for layout in (first, opened):
        assert sum(row.size for row in layout.rows) == len(large.states)
        assert sum(row.seen for row in layout.rows) == 6_000 - 7
        for model in (large, large.recut(0.05), large.recut(max_classes=1)):
            whole = set(class_nodes(layout, model).values()) - {None}
            split = [sum(step >= model.n_merges for step in row.inner) for row in layout.rows]
            assert whole <= {group.node for group in model.classes}
            assert len(whole) + sum(unmade + 1 for unmade in split if unmade) == len(model.classes)


def test_a_few_classes_never_share_a_colour(large):
    colors = node_colors(large.hierarchy)
    for limit in range(1, 10):
        assert len({colors[group.node] for group in large.recut(max_classes=limit).classes}) == limit


def test_an_inversion_is_drawn_at_the_level_of_the_merge_that_it_waits_for():
    model = replace(fit_minimal(example_corpus(40), 0), hierarchy=hierarchy_of(INVERSION, "greedy", 40), depth=1)
    last = lay_out(model).joins[-1]
    assert (last.level, last.distance) == pytest.approx((1.115, 0.979), abs=5e-4)
    assert any("smaller distance than one" in text for text in texts(model.draw()))


def test_the_tree_colours_only_synonyms():
    nodes = fit_minimal(example_corpus(30_000), 3, states="all").diagram().nodes
    coloured = {"".join(context): node for context, node in nodes.items() if node.style.opacity}
    assert set(coloured) == {"0", "22", "12", "002"}
    looks = {name: (node.style.color, node.note) for name, node in coloured.items()}
    assert looks["0"] == looks["22"] != looks["12"] == looks["002"]


def test_symbols_stay_text_in_the_dendrogram():
    symbols = ["<b>", "$x$", "\\", '"', "=1", *"abcdef"]
    model = fit_minimal(vlmc.Corpus.from_sequences([symbols * 30]), 1)
    assert {*symbols, "rest"} <= set(texts(model.draw("svg")))


def test_a_model_of_one_state_still_draws():
    assert fit_minimal(vlmc.Corpus.from_sequences(["a"]), 0).draw("pdf").startswith(b"%PDF")
