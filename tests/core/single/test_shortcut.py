import numpy as np
import pytest

import vlmc_core as vlmc
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.selection import search
from vlmc_core.single.steps import count_for, model_from, search_tables

OPTIONS = [
    TreeOptions("kt"),
    TreeOptions("bct"),
    TreeOptions("bct", beta=0.5, complete=True),
    TreeOptions("context"),
    TreeOptions("context", significance=0.2, complete=True),
]


@pytest.mark.parametrize("options", OPTIONS, ids=range(len(OPTIONS)))
def test_searching_the_tables_gives_the_tree_of_the_full_counts(options):
    for rng in np.random.default_rng(0).spawn(20):
        pasts = ("a", "c", "ab", "cb", "abb", "bbb", "cbb")
        source = vlmc.TreeModel.from_laws("abc", {past: rng.dirichlet([0.5] * 3) for past in pasts})
        texts = [source.simulate(int(rng.choice([60, 3_000])), rng) for _ in range(2)]
        corpus, depth = vlmc.Corpus.from_sequences(texts, alphabet="abc"), int(rng.integers(1, 6))
        counts = count_for(corpus, depth, "drop", options)
        few, selection = search_tables(corpus, depth, "drop", options)
        quick, slow = model_from(few, options, selection), model_from(counts, options, search(counts, options))
        assert (quick.contexts, quick.counts.tolist()) == (slow.contexts, slow.counts.tolist())
        assert quick.score == pytest.approx(slow.score)
        for name in {"log_evidence", "posterior"} & slow.settings.keys():
            assert quick.settings[name] == pytest.approx(slow.settings[name], abs=1e-8)
