"""A look past the default depth, so that it hides no context silently."""

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.search.deeper import Look, look_deeper
from vlmc_core.single.options import TreeOptions
from vlmc_core.single.steps import count_and_search


def look_past(corpus: Corpus, depth: int, start: str, options: TreeOptions) -> Look:
    """Plain KT keeps noise at great depths, so the Bayesian tree looks for it."""
    noisy = options.method == "kt" and options.frequent is None and options.min_count == 1
    start = "drop" if start == "ragged" else start  # ragged counts reward any depth
    options = TreeOptions("bct") if noisy else options

    def lengths(deeper: int) -> list[int]:
        counts, selection = count_and_search(corpus, deeper, start, options)
        return counts.depth[selection.contexts].tolist()

    stops_early = options.method == "bic" and options.penalty is None
    return look_deeper(
        [corpus], depth, start, lengths, stops_early=stops_early, tree="Bayesian tree" if noisy else "tree"
    )
