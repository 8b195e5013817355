"""A tree is folded until it fits, and loses nothing on the way."""

import re
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vlmc_core import TreeModel
from vlmc_core.drawing.diagram import find_context
from vlmc_core.drawing.node_boxes import box_of
from vlmc_core.drawing.placing import Viewport, plan_within
from vlmc_core.drawing.tree_graph import draw_tree

ALPHABETS = ["01", "01234", "abcdefghijklmnopqrstuvwxyz ", ["the", "of", "united", "states", "internationalisation"]]


def random_diagram(alphabet, splits, seed):
    rng, leaves = np.random.default_rng(seed), [()]
    for _ in range(splits):
        leaf = leaves.pop(rng.integers(len(leaves)))
        leaves += [(older, *leaf) for older in alphabet]
    laws = {leaf: rng.dirichlet(np.ones(len(alphabet))) for leaf in leaves}
    return TreeModel.from_laws(alphabet, laws).diagram(), leaves


@settings(max_examples=25, deadline=None, derandomize=True)
@given(st.sampled_from(ALPHABETS), st.integers(1, 40), st.integers(0, 99), st.sampled_from([440, 620, 820]))
def test_a_plan_fits_its_room_overlaps_nowhere_and_counts_what_it_hides(alphabet, splits, seed, width):
    diagram, leaves = random_diagram(alphabet, splits, seed)
    plan = plan_within(diagram, Viewport(width, 330))
    assert plan.size.width <= width
    assert plan.size.height <= 330
    assert sum(leaf in plan.nodes for leaf in leaves) + sum(plan.folding.hidden.values()) == len(leaves)
    for one, other in combinations(plan.nodes, 2):
        if len(one) == len(other):
            apart = abs(plan.nodes[one].middle - plan.nodes[other].middle)
            assert apart >= (box_of(diagram, one)[1] + box_of(diagram, other)[1]) / 2


def test_a_search_finds_a_folded_context_and_the_plan_shows_it():
    diagram, leaves = random_diagram(ALPHABETS[2], 30, 0)
    hidden = max(set(leaves) - set(plan_within(diagram, Viewport(620, 330)).nodes), key=lambda leaf: (len(leaf), leaf))
    assert find_context(diagram, "".join(hidden)) == hidden
    assert find_context(diagram, "§") is None
    assert hidden in plan_within(diagram, Viewport(620, 330), focus=hidden).nodes


@pytest.mark.parametrize("millimetres", [85, 175])
def test_a_figure_keeps_to_its_column_and_its_page(millimetres):
    diagram, _ = random_diagram(ALPHABETS[2], 30, 0)
    svg = draw_tree(diagram, "svg", plan_within(diagram, Viewport(820, 330)).folding, millimetres=millimetres).decode()
    width, height = (float(size) / 72 * 25.4 for size in re.search(r'width="(.*?)pt" height="(.*?)pt"', svg).groups())
    assert width <= millimetres + 0.5
    assert height < 240
