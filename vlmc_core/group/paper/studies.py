"""The simulations of Belloni and Oliveira's Appendix C: which nodes the group tree selects."""

import math
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.group.paper.sources import ORDER_THREE, ORDER_THREE_JITTER, order_three_groups, renewal_groups
from vlmc_core.group.path import group_path
from vlmc_core.group.rule import NARROW_SCALE, GroupRule
from vlmc_core.group.samples import SequenceSample
from vlmc_core.study.rows import FEWEST_RUNS, Row, clear_of, count_verdicts, fact_row, mean_row, share_row
from vlmc_core.study.study import Findings, Panel, Run, Study

PAPER = "Belloni and Oliveira, “Approximate group context tree”"
_REPLICATIONS = 100  # the paper does not say; its shares are whole hundredths
DEPTH = 12
_SLACKS = (1.01, 0.5)
RADII = {1.0: "printed radii", NARROW_SCALE: f"radii × {NARROW_SCALE:g}"}
_SETTINGS = [(slack, scale) for slack in _SLACKS for scale in RADII]

# Table 3, by design: the share of trees that hold a run of k 0s, for each k, and the mean number of extra nodes.
_RENEWAL_DESIGNS = [(n, groups) for n in (5_000, 10_000, 50_000) for groups in (1, 10, 100)][:-1]
_RENEWAL_KEPT: dict[float, dict[int, tuple[float, ...]]] = {
    1.01: {
        3: (0.72, 1, 1, 0.99, 1, 1, 1, 1),
        4: (0.02, 0, 0.75, 0.37, 0.92, 1, 1, 1),
        5: (0, 0, 0, 0.01, 0, 0, 0.97, 1),
        6: (0, 0, 0, 0, 0, 0, 0.46, 0.31),
        7: (0, 0, 0, 0, 0, 0, 0.03, 0),
        8: (0, 0, 0, 0, 0, 0, 0.01, 0),
    },
    0.5: {
        3: (1, 1, 1, 1, 1, 1, 1, 1),
        4: (0.78, 1, 1, 0.98, 1, 1, 1, 1),
        5: (0.28, 0.42, 0.23, 0.73, 1, 1, 1, 1),
        6: (0.08, 0, 0, 0.36, 0.53, 0.72, 1, 1),
        7: (0.04, 0, 0, 0.06, 0.02, 0, 0.99, 1),
        8: (0.03, 0, 0, 0.03, 0, 0, 0.77, 1),
    },
}
_RENEWAL_EXTRA = {1.01: (0,) * 8, 0.5: (4.36, 0, 0, 6.5, 0, 0, 3.54, 0)}
_ORDER_THREE_DESIGNS = [(n, groups) for n in (1_000, 2_500, 5_000) for groups in (1, 10, 100)][:-1]

_Tree = frozenset[Context]


class _Trial(NamedTuple):
    """One design under one setting: the tree of each replication."""

    design: int
    where: str
    slack: float
    scale: float
    trees: list[_Tree]

    def label(self, what: str) -> str:
        return f"{self.where}, c = {self.slack:g}, {RADII[self.scale]}: {what}"


def _trees(draw: Callable[..., list[Corpus]], length: int, n_groups: int, rng: np.random.Generator) -> list[_Tree]:
    """One for each of the settings, with the paper's Definition 2, sup metric, F = 1 and r = 2."""
    path = group_path(SequenceSample(tuple(draw(n_groups, length, rng)), DEPTH), GroupRule(slack=1.0))
    return [frozenset(map(path.tree.context, path.kept(slack * scale).tolist())) for slack, scale in _SETTINGS]


def _trials(run: Run, draw: Callable[..., list[Corpus]], designs: list[tuple[int, int]]) -> Iterator[_Trial]:
    for design, (length, n_groups) in enumerate(designs):
        runs = run.replicate(partial(_trees, draw, length, n_groups), design, len(designs))
        for setting, (slack, scale) in enumerate(_SETTINGS):
            yield _Trial(design, f"n = {length:,}, L = {n_groups}", slack, scale, [trees[setting] for trees in runs])


def _table_3(run: Run) -> Findings:
    panels = [Panel(f"Longest run of 0s in the tree, c = {slack:g}", y="Mean length, up to 8") for slack in _SLACKS]
    lengths, rest = [], []
    cells: dict[float, list[Row]] = {scale: [] for scale in RADII}
    for trial in _trials(run, renewal_groups, _RENEWAL_DESIGNS):
        printed = {zeros: shares[trial.design] for zeros, shares in _RENEWAL_KEPT[trial.slack].items()}
        longest = [sum(("0",) * zeros in tree for zeros in range(1, 9)) for tree in trial.trees]
        # Runs of one and two 0s are in all the paper's trees. Its shares then add up to the mean length.
        row = mean_row(trial.label("longest run of 0s"), longest, round(2 + sum(printed.values()), 2), **_AS_PRINTED)
        lengths.append(row.at(panels[_SLACKS.index(trial.slack)].title, trial.where, RADII[trial.scale]))
        for zeros, share in printed.items():
            kept = [length >= zeros for length in longest]
            cells[trial.scale].append(share_row(trial.label(f"keeps {'0' * zeros}"), kept, share, **_AS_PRINTED))
        extra = [sum("1" in node[1:] for node in tree) for tree in trial.trees]
        rest.append(
            mean_row(trial.label("extra nodes"), extra, _RENEWAL_EXTRA[trial.slack][trial.design], **_AS_PRINTED)
        )
    gaps = {scale: float(np.mean([abs(row.ours - (row.paper or 0)) for row in rows])) for scale, rows in cells.items()}
    overall = [Row(f"Mean gap from the paper's shares, {RADII[scale]}", None, gap) for scale, gap in gaps.items()]
    return Findings(
        [*overall, *lengths, *cells[1.0], *cells[NARROW_SCALE], *rest],
        panels,
        notes=[
            f"Of the table's {len(cells[1.0])} shares for runs of three to eight 0s, {count_verdicts(cells[1.0])} "
            f"with the radii as printed. With radii {NARROW_SCALE:g} times as wide, "
            f"{count_verdicts(cells[NARROW_SCALE])}.",
            f"The factor {NARROW_SCALE:g} is not in the paper. It was chosen after seeing this table, so its fit "
            "suggests that narrower radii were used, and is no independent check.",
            "The paper gives no number of replications. We take 100, as its shares are whole hundredths. "
            f"It has no depth bound, and ours is {DEPTH}.",
        ],
        headline=f"With the printed radii, our shares are {gaps[1.0]:.2f} from Table 3's on average. "
        f"With radii {NARROW_SCALE:g} times as wide, they are {gaps[NARROW_SCALE]:.2f} from them.",
    )


def _table_2(run: Run) -> Findings:
    panels = [Panel(f"True nodes found, c = {slack:g}", y="Mean number, of 15") for slack in _SLACKS]
    rows: list[Row] = []
    inside: dict[float, list[bool]] = {scale: [] for scale in RADII}
    nodes: dict[tuple[float, str], Row] = {}
    exact_trees: dict[tuple[float, str], Row] = {}
    for trial in _trials(run, order_three_groups, _ORDER_THREE_DESIGNS):
        found = [sum(len(node) <= 3 for node in tree) for tree in trial.trees]
        extra = [len(tree) - true for tree, true in zip(trial.trees, found, strict=True)]
        exact = [true == 15 and not more for true, more in zip(found, extra, strict=True)]
        panel = panels[_SLACKS.index(trial.slack)]
        rows += [
            mean_row(trial.label("true nodes"), found).at(panel.title, trial.where, RADII[trial.scale]),
            mean_row(trial.label("extra nodes"), extra),
            share_row(trial.label("exactly the true tree"), exact),
        ]
        if trial.slack > 1:
            inside[trial.scale] += [not more for more in extra]
            nodes[trial.scale, trial.where] = rows[-3]
            exact_trees[trial.scale, trial.where] = rows[-1]
    claims = []
    for scale, name in RADII.items():
        case, always = f"c = 1.01, {name}", all(inside[scale])
        claims += [
            fact_row(f"{case}: every tree lies inside the true one", always, True, settled=run.full or not always),
            _more_with_many(f"{case}: 100 groups of 2,500 find more true nodes than one", nodes, scale, run),
            _more_with_many(
                f"{case}: 100 groups of 2,500 find the true tree more often than one", exact_trees, scale, run
            ),
        ]
    chances = ", ".join(f"{one:g} after {past}" for past, one in ORDER_THREE.items())
    return Findings(
        [*claims, *rows],
        panels,
        notes=[
            "The transition probabilities are ours, as the paper's are given only in a figure. So its shares "
            "cannot be set against ours, and only its claims are judged.",
            f"The chance of a 1 is {chances}. Each group shifts each of these by up to {ORDER_THREE_JITTER:g}.",
            f"The paper gives no number of replications, and we take 100. Our depth bound is {DEPTH}.",
        ],
        headline=f"With our own probabilities and the printed radii, {np.mean(inside[1.0]):.0%} of the trees lie "
        f"inside the true one. At n = 2,500, one group finds {nodes[1.0, _ONE].ours:.1f} of its 15 nodes, and 100 find "
        f"{nodes[1.0, _MANY].ours:.1f}.",
    )


def _more_with_many(label: str, rows: dict[tuple[float, str], Row], scale: float, run: Run) -> Row:
    many, one = rows[scale, _MANY], rows[scale, _ONE]
    lead = Row(label, None, many.ours - one.ours, math.hypot(many.error or 0, one.error or 0))
    settled = run.full or (run.replications >= FEWEST_RUNS and clear_of(lead, 0))
    return fact_row(label, lead.ours > 0, True, settled=settled)


_AS_PRINTED: dict[str, Any] = {"paper_replications": _REPLICATIONS, "rounding": 0.005}
_ONE, _MANY = "n = 2,500, L = 1", "n = 2,500, L = 100"

TABLE_2 = Study(
    title="Table 2's design, with probabilities of our own",
    question="Do more groups find more of the true tree, and never more than it?",
    citation=f"{PAPER}, Appendix C, Table 2.",
    design="L binary sequences of length n come from full chains of order 3, with probabilities of our own that vary "
    "by group. We count the true and the extra nodes of the group tree, at two slacks c and two widths of the radii.",
    replications=_REPLICATIONS,
    quick_replications=10,
    run=_table_2,
)
TABLE_3 = Study(
    title="Table 3: a renewal process",
    question="How far does the group tree follow an infinite memory?",
    citation=f"{PAPER}, Appendix C, Table 3.",
    design="L binary sequences of length n come from a renewal process, in which the whole run of 0s since the last 1 "
    "matters. We record how long a run the group tree keeps, at two slacks c and two widths of the radii.",
    replications=_REPLICATIONS,
    quick_replications=5,
    run=_table_3,
)
