"""Tables 1 and 2 of García and González-López: how often the partition of Example 3.1 comes out wrong."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import cache, partial
from itertools import product

import numpy as np

from vlmc_core.corpus.alphabet import Context
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.minimal.fit import fit_minimal
from vlmc_core.minimal.hierarchy import Hierarchy
from vlmc_core.minimal.merging import merge_states
from vlmc_core.minimal.model import MinimalModel
from vlmc_core.replication import Seed, generator
from vlmc_core.study.rows import Row, count_verdicts, share_row
from vlmc_core.study.study import Findings, Panel, Run, Study
from vlmc_core.trees.automaton import simulate_codes
from vlmc_core.trees.model import TreeModel

# Example 3.1 of García and González-López: a chain of order 3 on three symbols, with five classes.

NAME = "Example 3.1 (simulated)"
ALPHABET, ORDER = ("0", "1", "2"), 3
TRUE_CLASSES = {"L1": ("0", "22"), "L2": ("1",), "L3": ("12", "002"), "L4": ("102",), "L5": ("202",)}
"""Each class's contexts, which together are the source's tree (Section 3.3)."""

_LAWS = {
    "L1": (0.2, 0.3, 0.5),
    "L2": (0.4, 0.3, 0.3),
    "L3": (0.4, 0.1, 0.5),
    "L4": (0.1, 0.4, 0.5),
    "L5": (0.3, 0.5, 0.2),
}


@cache
def example_source() -> TreeModel:
    laws = {context: _LAWS[name] for name, contexts in TRUE_CLASSES.items() for context in contexts}
    return TreeModel.from_laws(ALPHABET, laws, name="Example 3.1")


def example_corpus(length: int = 9_000, seed: Seed = 1) -> Corpus:
    """One sequence. For one seed, a longer sample continues a shorter one."""
    codes = simulate_codes(example_source(), length, generator(seed))
    return Corpus.from_sequences([codes], name=NAME, alphabet=ALPHABET)


@cache
def true_classes(context: Context) -> tuple[str, ...]:
    """The true classes of the pasts that end in a context. There are several when it is too short to tell.

    >>> true_classes(("1", "2", "2")), true_classes(("0", "2"))
    (('L1',), ('L3', 'L4', 'L5'))
    """
    past = "".join(context)
    return tuple(
        name for name, ends in TRUE_CLASSES.items() if any(past.endswith(end) or end.endswith(past) for end in ends)
    )


def true_label(contexts: Iterable[Context]) -> str:
    """The one true class of all these contexts, or "mixed"."""
    names = {name for context in contexts for name in true_classes(context)}
    return names.pop() if len(names) == 1 else "mixed"


def is_true_partition(classes: Sequence[Iterable[Context]]) -> bool:
    """Whether these classes of contexts divide the pasts exactly as the source does."""
    return sorted(map(true_label, classes)) == sorted(TRUE_CLASSES)


def recovers_truth(model: MinimalModel) -> bool:
    """Whether the model has the five true classes, and leaves no past of three symbols out of them."""
    if not is_true_partition([group.members for group in model.classes]):
        return False
    return all(model.class_of(past) for past in product(ALPHABET, repeat=ORDER))


PAPER_1 = {4_000: 0.801, 6_000: 0.495, 8_000: 0.252, 10_000: 0.161}
PAPER_2 = {4_000: 0.614, 6_000: 0.206, 8_000: 0.047, 10_000: 0.007}

_WRONG = Panel("Wrong partitions", y="Share of samples", x="Sample size n")
_DEFAULT = "Fitted tree, then greedy (our default)"
_CUT = 1.0  # (|A| - 1) / 2
_CITATION = "J. E. García and V. A. González-López, “Minimal Markov models”, Table {}."
_SOURCE = (
    "Samples are drawn from Example 3.1, a chain of order 3 on three symbols whose 27 pasts fall into five classes. "
    "A partition is wrong unless it is exactly those five."
)
_DEFAULT_NOTE = (
    "Our default is not in the paper. It fits the BIC tree of depth 3 to the same sample, and merges its contexts "
    "greedily (Algorithm 3.2). It is told nothing about the true tree."
)

Trial = Callable[[int, np.random.Generator], Sequence[bool]]


def _from_all_states(length: int, rng: np.random.Generator) -> list[bool]:
    corpus = example_corpus(length, rng)
    settings = (("complete", "all"), ("greedy", "all"), ("greedy", "tree"))
    return [not recovers_truth(fit_minimal(corpus, ORDER, method=method, states=states)) for method, states in settings]


def _from_true_tree(length: int, rng: np.random.Generator) -> list[bool]:
    corpus, contexts = example_corpus(length, rng), example_source().contexts
    counted = count_contexts([corpus], ORDER)
    counts = counted.counts(np.array([counted.find(context) for context in contexts]))
    hierarchy = Hierarchy(contexts, counts, merge_states(counts, length, "relation"), length, "relation")
    made = hierarchy.merges_below(_CUT)
    classes = [[contexts[state] for state in hierarchy.members(node)] for node in hierarchy.classes(made)]
    right = is_true_partition(classes) and hierarchy.broken_triangle(made, _CUT) is None
    return [not right, not recovers_truth(fit_minimal(corpus, ORDER))]


def _rerun(trial: Trial, series: Sequence[str], paper: Mapping[int, float], notes: Sequence[str], run: Run) -> Findings:
    """The first series is the paper's method, and the last is our default."""
    rows: dict[str, list[Row]] = {name: [] for name in series}
    for part, (length, printed) in enumerate(paper.items()):
        wrong = np.array(run.replicate(partial(trial, length), part, len(paper)))
        for name, flags in zip(series, wrong.T, strict=True):
            label = f"n = {length:,}: {name[0].lower()}{name[1:]}"
            row = share_row(label, flags, printed if name == series[0] else None)
            rows[name].append(row.at(_WRONG.title, length, name))
    better = sum(row.ours < printed for row, printed in zip(rows[_DEFAULT], paper.values(), strict=True))
    headline = (
        f"Of the paper's {len(paper)} error rates, {count_verdicts(rows[series[0]])}. "
        f"In these runs our default method errs less than the paper's at {better} of the {len(paper)} sample sizes."
    )
    return Findings([row for name in series for row in rows[name]], [_WRONG], [*notes, _DEFAULT_NOTE], headline)


TABLE_1 = Study(
    title="Table 1: a dendrogram of all 27 pasts",
    question="How often does cutting the dendrogram miss the true classes?",
    citation=_CITATION.format(1),
    design=f"{_SOURCE} All 27 pasts are clustered by complete linkage, and the dendrogram is cut at 1.",
    replications=1_000,
    quick_replications=100,
    run=partial(
        _rerun,
        _from_all_states,
        ("Complete linkage on all pasts", "Greedy merging of all pasts", _DEFAULT),
        PAPER_1,
        ["The paper does not say where it cuts. We cut at the penalty constant that it gives for the example."],
    ),
)

TABLE_2 = Study(
    title="Table 2: starting from the true tree",
    question="How often does the pairwise relation miss the true classes, given the true context tree?",
    citation=_CITATION.format(2),
    design=f"{_SOURCE} Two of the true tree's contexts are related if their distance is below 1 (Definition 3.1).",
    replications=1_000,
    quick_replications=100,
    run=partial(
        _rerun,
        _from_true_tree,
        ("The relation on the true tree", _DEFAULT),
        PAPER_2,
        [
            "A relation that is not transitive gives no partition, and counts as wrong.",
            "At n = 4,000, long runs stay below the paper's rate by about three standard errors: a narrow agreement.",
        ],
    ),
)
