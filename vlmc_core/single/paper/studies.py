"""Csiszár and Talata prove that BIC and KT find the tree, in linear time. The simulations are ours."""

import math
import time
from functools import partial

import numpy as np

from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts, default_depth
from vlmc_core.replication import generator
from vlmc_core.single.fit import fit_tree
from vlmc_core.single.paper.renewal import renewal_source
from vlmc_core.single.steps import select_tree
from vlmc_core.study.rows import FEWEST_RUNS, Row, clear_of, fact_row, share_row
from vlmc_core.study.sources import corpus_of_codes, sample_corpus
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.trees.nodes import with_suffixes

CITATION = "Csiszár and Talata, “Context tree estimation for not necessarily finite memory processes, via BIC and MDL”"
METHODS = {"bic": "BIC", "kt": "KT"}
RECOVERY_LENGTHS = (100, 300, 1_000, 3_000, 10_000, 30_000, 100_000)
TIMED_LENGTHS = (10_000, 100_000, 1_000_000, 10_000_000)
_SOURCE = "The source is a renewal process with the tree of the paper's Figure 1(a), and probabilities of our own"

_RIGHT = Panel("The tree is exactly right", "Share of runs", "Sample size n", log_x=True)
_WRONG = Panel("How it goes wrong", "Share of runs", "Sample size n", log_x=True)
_SECONDS = Panel("Time to fit", "Milliseconds", "Sample size n", log_x=True, log_y=True)
_STORED = Panel("Nodes stored", "Nodes", "Sample size n", log_x=True)


def _errors(length: int, rng: np.random.Generator) -> list[tuple[bool, bool]]:
    """For each method: whether its tree lacks a true node, and whether it has a false one."""
    corpus = sample_corpus(renewal_source(), length, rng)
    counts, true = count_contexts([corpus], default_depth([corpus])), set(renewal_source().nodes.contexts)
    fitted = (set(with_suffixes(select_tree(counts, method=method).contexts)) for method in METHODS)
    return [(bool(true - nodes), bool(nodes - true)) for nodes in fitted]


def _recovery(run: Run) -> Findings:
    right: dict[str, list[Row]] = {name: [] for name in METHODS.values()}
    wrong = []
    for part, n in enumerate(RECOVERY_LENGTHS):
        done = np.array(run.replicate(partial(_errors, n), part, len(RECOVERY_LENGTHS)))
        for name, errors in zip(METHODS.values(), done.transpose(1, 0, 2), strict=True):
            right[name].append(share_row(f"{name}, n = {n:,}: right", ~errors.any(axis=1)).at(_RIGHT.title, n, name))
            for kind, flags in zip(("misses a node", "adds a node"), errors.T, strict=True):
                wrong.append(share_row(f"{name}, n = {n:,}: {kind}", flags).at(_WRONG.title, n, f"{name} {kind}"))
    longest = f"n = {RECOVERY_LENGTHS[-1]:,}"
    claims = [
        fact_row(
            f"{name} settles on the true tree (right in 9 runs of 10 at {longest})",
            rows[-1].ours >= 0.9,
            True,
            settled=run.full or (run.replications >= FEWEST_RUNS and clear_of(rows[-1], 0.9)),
        )
        for name, rows in right.items()
    ]
    bic, kt = right.values()
    headline = (
        f"From n = {RECOVERY_LENGTHS[0]} to {longest}, the share of right trees goes from {bic[0].ours:.0%} to "
        f"{bic[-1].ours:.0%} with BIC, and from {kt[0].ours:.0%} to {kt[-1].ours:.0%} with KT."
    )
    notes = (
        "The theorems are about the limit, and no simulation can prove or refute them. The yes-or-no rows are our "
        "reading of them at one finite size.",
        "The depth bound is ⌊ln n / ln ln n⌋, which grows more slowly than ln n, as the theorems ask.",
    )
    return Findings([*claims, *bic, *kt, *wrong], [_RIGHT, _WRONG], notes, headline)


def _milliseconds(corpora: list[Corpus], method: str) -> float:
    started = time.perf_counter()
    for corpus in corpora:
        fit_tree(corpus, method)
    return 1000 * (time.perf_counter() - started) / len(corpora)


def _time(run: Run) -> Findings:
    whole = sample_corpus(renewal_source(), TIMED_LENGTHS[-1], generator(run.seed))
    # Ten fits of a million last as long as one of ten million, so a busy machine slows both alike.
    pieces = [
        [corpus_of_codes([part], whole.alphabet, whole.name) for part in whole.symbols.reshape(-1, n)[:10]]
        for n in TIMED_LENGTHS
    ]
    least = np.full((len(METHODS), len(pieces)), math.inf)
    for repeat in range(run.replications + 1):  # the first may compile
        least = np.minimum(least, [[_milliseconds(corpora, method) for corpora in pieces] for method in METHODS])
        if run.progress is not None:
            run.progress((repeat + 1) / (run.replications + 1))
    growth = dict(zip(METHODS.values(), (least[:, -1] / least[:, -2]).tolist(), strict=True))
    rows = [
        fact_row(
            f"{name} takes linear time (at most 15 times as long for 10 times the symbols)",
            factor <= 15,
            True,
            settled=run.full or not 12 < factor < 20,
        )
        for name, factor in growth.items()
    ]
    rows += [Row(f"{name}: times as long for the last tenfold step", None, factor) for name, factor in growth.items()]
    for name, times in zip(METHODS.values(), least.tolist(), strict=True):
        timed = zip(TIMED_LENGTHS, times, strict=True)
        rows += [Row(f"{name}, n = {n:,}: milliseconds", None, ms).at(_SECONDS.title, n, name) for n, ms in timed]
    for corpus, *_ in pieces:
        nodes = len(count_contexts([corpus], default_depth([corpus])))
        rows.append(
            Row(f"n = {len(corpus):,}: nodes stored", None, nodes).at(_STORED.title, len(corpus), "Both methods")
        )
    headline = (
        f"From one million symbols to ten million, BIC takes {growth['BIC']:.1f} times as long, "
        f"and KT {growth['KT']:.1f} times."
    )
    notes = (
        "Times depend on the machine and its load, so this is the one study whose numbers a seed does not fix. "
        "Each is the least of its runs, which are made one at a time, without workers.",
        "A fixed cost hides the linear growth in small samples, so the verdict uses the two largest.",
    )
    return Findings(rows, [_SECONDS, _STORED], notes, headline)


RECOVERY = Study(
    title="Theorems 2.6 and 2.10: recovery",
    question="Do BIC and KT find the true tree as the sample grows?",
    citation=f"{CITATION}, Theorems 2.6 and 2.10.",
    design=(
        f"The paper has no simulation. {_SOURCE}: a 1 follows 1, 10, 100 and 000 with chances 0.1, 0.3, 0.6 and 0.4. "
        "Each run draws a sample of each size, and fits it by both methods."
    ),
    replications=1000,
    quick_replications=100,
    run=_recovery,
)
TIME = Study(
    title="Theorem 2.13: time",
    question="Does the time to fit a tree grow in proportion to the sample?",
    citation=f"{CITATION}, Theorem 2.13.",
    design=f"The paper has no timings. {_SOURCE}. Each run times both methods, from the symbols to the fitted tree.",
    replications=30,
    quick_replications=5,
    run=_time,
)
