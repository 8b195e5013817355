import math

import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.counting.count import count_contexts, lay_out, needed_depth
from vlmc_core.single.steps import select_tree


@pytest.mark.parametrize(("n_symbols", "depth"), [(2, 14), (2, 40), (3, 9), (4, 15), (4, 20)])
def test_one_sort_finds_the_depth_of_the_tree_that_full_counts_give(n_symbols, depth):
    for rng in np.random.default_rng(depth).spawn(12):
        tune = np.resize(rng.integers(n_symbols, size=rng.integers(1, 60)), 900)
        noisy = np.where(rng.random(900) < rng.choice([0, 0.02, 0.3]), rng.integers(n_symbols, size=900), tune)
        corpus = vlmc.Corpus.from_sequences(np.split(noisy, [3, 500]), alphabet=range(n_symbols))
        penalty = float(rng.choice([0.05, 0.5, 2]))
        full = select_tree(count_contexts([corpus], depth), penalty=penalty)
        runs = lay_out([corpus], depth, "drop")[0].frozen()
        assert needed_depth(runs, depth, penalty * math.log(900)) == max(map(len, full.contexts))
        assert vlmc.fit_tree(corpus, "bic", depth, penalty).to_dict() == full.to_dict()
