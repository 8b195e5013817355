"""The fits of the Compare page. Each is counted once for the whole penalty slider, which then only selects nodes."""

import math
from collections.abc import Sequence

from vlmc_app.state.cache import cached
from vlmc_app.state.examples import example_depth
from vlmc_app.state.settings import compare as settings
from vlmc_app.widgets import kept, pickers
from vlmc_app.widgets.frame_slider import followed
from vlmc_app.widgets.pickers import penalty_stops
from vlmc_core.comparison.run import comparison_depth
from vlmc_core.corpus.corpus import Corpus, on_one_alphabet
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.joint.fit import count_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.single.advice import suited_method
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.steps import select_tree
from vlmc_core.trees.model import TreeModel

_MOST_SPARSE_CELLS = 1_000_000  # pasts × subsets of the corpora


def pick_depth(corpora: Sequence[Corpus], start: str) -> int:
    explained = "The longest past that a context may have, in symbols. With many corpora it starts lower."
    default = example_depth(corpora) or cached(comparison_depth, corpora, start=start)
    return kept.number("Depth", settings.DEPTH, default, help=explained)


def pick_method(corpora: Sequence[Corpus], n_symbols: int, depth: int) -> str:
    """Sparse counts cannot stop early, so large corpora start with BIC. So do those whose penalty was set."""
    pasts = min(n_symbols**depth, sum(map(len, corpora)) // 5)
    quick = pasts * 2 ** len(corpora) <= _MOST_SPARSE_CELLS and kept.value(settings.PENALTY.of(n_symbols)) is None
    about = "Sparse suits letters, tags and words. BIC has a penalty to move. The test is the same under both."
    return kept.select(
        "Method of the tree", settings.METHOD, default=suited_method(n_symbols) if quick else "bic", help=about
    )


def pick_penalty(n_symbols: int) -> float:
    with followed(settings.PENALTY.of(n_symbols), penalty_stops(n_symbols)):
        return pickers.pick_penalty(settings.PENALTY, n_symbols)


def joint_counts(corpora: Sequence[Corpus], depth: int, penalty: float, start: str) -> CountTree:
    n_symbols = len(cached(on_one_alphabet, corpora)[0].alphabet)
    return cached(count_joint, corpora, depth, lowest_penalty=min(penalty_stops(n_symbols)[0], penalty), start=start)


def separate_fits(corpora: Sequence[Corpus], joint: JointModel) -> tuple[TreeModel, ...]:
    if joint.method == "sparse":
        parts = cached(on_one_alphabet, corpora)
        return tuple(cached(fit_tree, part, "sparse", joint.depth, start=joint.start) for part in parts)
    trees = cached(_count_separately, corpora, joint.depth, joint.start)
    return tuple(cached(select_tree, tree, penalty=joint.penalty) for tree in trees)


def _count_separately(corpora: Sequence[Corpus], depth: int, start: str) -> list[CountTree]:
    parts = on_one_alphabet(corpora)
    lowest = penalty_stops(len(parts[0].alphabet))[0]
    return [count_contexts([part], depth, start=start, min_gain=lowest * math.log(len(part))) for part in parts]
