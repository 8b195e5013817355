"""The oracle tree of Belloni and Oliveira's Appendix A, which knows the sources, beside the group tree."""

from collections.abc import Sequence
from functools import partial
from itertools import product
from typing import NamedTuple

import numpy as np

from vlmc_core.arrays import Floats, Integers
from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.paper.sources import order_three_sources, renewal_source
from vlmc_core.group.paper.studies import DEPTH, PAPER, RADII
from vlmc_core.group.path import GroupPath, group_path
from vlmc_core.group.rule import NARROW_SCALE, GroupRule, group_norm
from vlmc_core.group.samples import SequenceSample
from vlmc_core.study.rows import Row, mean_row, share_row
from vlmc_core.study.sources import sample_corpus
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.trees.model import TreeModel

_TINY = 1e-300  # `group_norm` needs values above zero


class Oracle(NamedTuple):
    risk: float  # the value of problem (A.2)
    nodes: frozenset[Context]


def approximation_errors(
    sources: Sequence[TreeModel], groups: Sequence[Corpus], path: GroupPath
) -> dict[Context, float]:
    """c_w of equation (A.1), in the sup metric, for each w that is shorter than a context. For the others it is 0.

    The sources are complete trees with the same contexts. A symbol whose past is too short for one is left out.
    """
    contexts = sources[0].contexts
    laws = np.array([source.probabilities for source in sources])
    seen = np.array([_occurrences(sources[0], group) for group in groups])
    under: dict[Context, list[int]] = {}
    for index, context in enumerate(contexts):
        for length in range(min(len(context), path.tree.max_depth + 1)):
            under.setdefault(context[len(context) - length :], []).append(index)
    errors = {}
    for node, own in under.items():
        totals = seen[:, own].sum(axis=1, keepdims=True)
        mean: Floats = np.full(laws[:, 0].shape, 1 / laws.shape[2])
        if totals.all():
            mean = np.einsum("gc,gca->ga", seen[:, own] / totals, laws[:, own])
        worst = np.abs(laws[:, own] - mean[:, None]).max(axis=(1, 2))
        errors[node] = float(group_norm(np.maximum(worst, _TINY), path.rule.distance_norm))
    return errors


def _occurrences(source: TreeModel, group: Corpus) -> Integers:
    """Of each context, before a symbol of the group's one sequence."""
    index, counts = {context: i for i, context in enumerate(source.contexts)}, np.zeros(len(source.contexts), np.int64)
    pending: list[tuple[Context, Integers]] = [((), np.arange(len(group)))]
    while pending:
        node, starts = pending.pop()
        if node in index:
            counts[index[node]] = len(starts)
        elif len(starts := starts[starts > 0] - 1):
            older = group.symbols[starts]
            pending += [((symbol, *node), starts[older == code]) for code, symbol in enumerate(group.alphabet)]
    return counts


def oracle_tree(errors: dict[Context, float], path: GroupPath, scale: float) -> Oracle:
    """The complete tree whose worst leaf has the least approximation error plus radius, within the path's depth.

    Each subtree is itself the best, as Remark 2 asks, and a tie goes to the smaller one. Radii are at most 1.
    """

    def best(node: Context) -> Oracle:
        row = path.tree.find(node)
        radius = 1.0 if row is None else group_norm(np.minimum(scale * path.radii[row], 1), path.rule.radius_norm)
        leaf = Oracle(errors.get(node, 0.0) + float(radius), frozenset([node]))
        if node not in errors or len(node) == path.tree.max_depth:
            return leaf
        below = [best((symbol, *node)) for symbol in path.tree.alphabet]
        split = Oracle(max(child.risk for child in below), leaf.nodes.union(*(child.nodes for child in below)))
        return split if split.risk < leaf.risk else leaf

    return best(())


# The group tree beside the oracle tree, in the two designs of Belloni and Oliveira's simulations.

_ORDER_THREE, _RENEWAL = "Order 3", "Renewal"
_LENGTHS = {_ORDER_THREE: (1_000, 5_000), _RENEWAL: (5_000, 50_000)}
_DESIGNS = [(kind, *size) for kind, lengths in _LENGTHS.items() for size in product(lengths, (1, 10))]


def _sizes(kind: str, length: int, n_groups: int, rng: np.random.Generator) -> list[tuple[int, int, bool]]:
    """For each width of the radii: the oracle's nodes, the group tree's, and whether it lies inside the oracle."""
    drawn = [(renewal_source(), rng)] * n_groups if kind == _RENEWAL else list(order_three_sources(n_groups, rng))
    groups = tuple(sample_corpus(source, length, own) for source, own in drawn)
    path = group_path(SequenceSample(groups, DEPTH), GroupRule())
    errors, found = approximation_errors([source for source, _ in drawn], groups, path), []
    for scale in RADII:
        oracle, fitted = oracle_tree(errors, path, scale).nodes, set(map(path.tree.context, path.kept(scale).tolist()))
        found.append((len(oracle), len(fitted), fitted <= oracle))
    return found


def _beside_oracle(run: Run) -> Findings:
    panels = {kind: Panel(f"{kind}: nodes in the tree", y="Mean number") for kind in _LENGTHS}
    rows: list[Row] = []
    outcomes = []
    for part, (kind, length, n_groups) in enumerate(_DESIGNS):
        outcomes.append(np.array(run.replicate(partial(_sizes, kind, length, n_groups), part, len(_DESIGNS))))
        where = f"n = {length:,}, L = {n_groups}"
        for column, radii in enumerate(RADII.values()):
            (oracle, fitted, inside), case = outcomes[-1][:, column].T, f"{kind}, {where}, {radii}"
            for who, sizes in (("oracle", oracle), ("group tree", fitted)):
                rows.append(
                    mean_row(f"{case}: nodes in the {who}", sizes).at(panels[kind].title, where, f"{who}, {radii}")
                )
            rows.append(share_row(f"{case}: the group tree lies inside the oracle", inside > 0))
    printed, narrow = np.concatenate(outcomes).mean(axis=0)
    return Findings(
        rows,
        list(panels.values()),
        notes=[
            "The oracle knows the sources. It takes the complete tree whose worst leaf has the least sum of "
            "approximation error and radius, which is problem (A.2). The paper prints no figures for it.",
            f"The radii are Definition 2's, with c = 1.01, and the depth is at most {DEPTH}. The probabilities of "
            "order 3 are ours.",
        ],
        headline=f"With the printed radii, the group tree has {printed[1]:.1f} nodes on average, against the oracle's "
        f"{printed[0]:.1f}. With radii {NARROW_SCALE:g} times as wide, it has {narrow[1]:.1f} against {narrow[0]:.1f}.",
    )


APPENDIX_A = Study(
    title="Appendix A: the oracle tree",
    question="How near is the group tree to the best tree that the sample allows?",
    citation=f"{PAPER}, supplement, Appendix A.",
    design="L binary sequences of length n come from the sources of Tables 2 and 3. We set the group tree beside the "
    "oracle tree, which balances bias against variance with the true laws in hand.",
    replications=100,
    quick_replications=5,
    run=_beside_oracle,
)
