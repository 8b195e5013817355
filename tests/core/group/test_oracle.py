from itertools import product

import numpy as np
import pytest

from vlmc_core.group.paper.oracle import approximation_errors, oracle_tree
from vlmc_core.group.paper.sources import order_three_sources
from vlmc_core.group.path import group_path
from vlmc_core.group.rule import GroupRule
from vlmc_core.group.samples import SequenceSample
from vlmc_core.study.sources import sample_corpus


def complete_trees(node=""):
    yield [node]
    if len(node) < 4:
        yield from (a + b for a, b in product(complete_trees("0" + node), complete_trees("1" + node)))


@pytest.mark.parametrize(("length", "scale"), [(300, 1), (1000, 1), (300, 0.3), (3000, 0.3)])
def test_the_oracle_is_the_best_of_all_complete_trees(length, scale):
    drawn = list(order_three_sources(3, length))
    sources, groups = [source for source, _ in drawn], tuple(sample_corpus(s, length, rng) for s, rng in drawn)
    path, texts = group_path(SequenceSample(groups, 4), GroupRule()), ["".join(g.sequence(0)) for g in groups]

    def risk(node):
        errors = []
        for source, text in zip(sources, texts, strict=True):
            law = dict(zip(map("".join, source.contexts), source.probabilities[:, 1], strict=True))
            met = [law[text[i - 3 : i]] for i in range(3, length) if text[i - 3 : i].endswith(node[-3:])]
            errors.append(max(abs(p - np.mean(met)) for past, p in law.items() if past.endswith(node[-3:])))
        row = path.tree.find(tuple(node))
        return np.mean(errors) + (1 if row is None else np.sqrt(np.mean(np.minimum(scale * path.radii[row], 1) ** 2)))

    trees = list(complete_trees())
    risks = {node: risk(node) for node in set().union(*trees)}
    oracle = oracle_tree(approximation_errors(sources, groups, path), path, scale)
    assert oracle.risk == pytest.approx(min(max(map(risks.get, tree)) for tree in trees))
    leaves = ["".join(node) for node in oracle.nodes if ("0", *node) not in oracle.nodes]
    assert max(map(risks.get, leaves)) == pytest.approx(oracle.risk)
