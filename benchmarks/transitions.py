"""Why some columns of the matrix of documents × transitions are counted by themselves.

python -m benchmarks.transitions
"""

from functools import partial
from unittest.mock import patch

import numpy as np

import vlmc_core as vlmc
from benchmarks.timing import best_seconds, hardware
from vlmc_core.counting import chosen
from vlmc_core.counting.transitions import document_spans

DOCUMENTS, LENGTH = 200, 20_000


def main() -> None:
    print(f"{hardware()}. Seconds for {DOCUMENTS} documents of {LENGTH:,} symbols.")
    print("| symbols | depth | kept | all columns | by walking | by state machine | without totals |")
    for n_symbols, depth in ((5, 6), (27, 4), (300, 2)):
        shares = 1 / np.arange(1, n_symbols + 1)
        rows = np.random.default_rng(0).choice(n_symbols, (DOCUMENTS, LENGTH), p=shares / shares.sum())
        corpus = vlmc.Corpus.from_sequences(list(rows))
        spans, weights = document_spans(corpus), np.ones(DOCUMENTS)
        kept = chosen.commonest_transitions(corpus, spans, weights, depth, per_depth=1_000, min_count=10, pad=False)
        with patch.object(chosen, "_LONG", np.inf):
            walking = best_seconds(partial(kept.count, corpus, spans), 3)
        everything = best_seconds(partial(vlmc.transition_counts, corpus, depth), 3)
        machine, nested = (best_seconds(partial(count, corpus, spans), 3) for count in (kept.count, kept.frequencies))
        times = " | ".join(f"{seconds:.3f}" for seconds in (everything, walking, machine, nested))
        print(f"| {n_symbols} | {depth} | {len(kept):,} | {times} |")


if __name__ == "__main__":
    main()
