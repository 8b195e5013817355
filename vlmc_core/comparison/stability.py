"""How often each context of a joint tree keeps its fate, under a bootstrap over documents."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.corpus.alphabet import Spelling
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.counting.count import count_contexts
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import Design
from vlmc_core.design.units import Units, divide
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError
from vlmc_core.joint.fit import joint_min_gain, node_statuses
from vlmc_core.joint.model import STATUS_NAMES, JointModel
from vlmc_core.replication import Progress, Seed, replicate
from vlmc_core.result import Result
from vlmc_core.wording import plural

if TYPE_CHECKING:
    import pandas as pd

RESAMPLES = 200
STABLE = 0.9
MAX_ENTRIES = 50_000_000  # counts of a symbol after a context in a document


@dataclass(frozen=True, eq=False)
class UnitCounts:
    units: Units
    tree: CountTree  # with a group for each unit


@dataclass(frozen=True, eq=False, repr=False)
class Stability(Result):
    model: JointModel
    kept: Floats  # for each of the model's contexts, the share of resamples in which it is one, with the same fate
    specific: Floats  # and the share in which it is a specific context
    resamples: int

    def __post_init__(self) -> None:
        freeze_arrays(self)

    def summary(self) -> str:
        return (
            f"{int((self.kept >= STABLE).sum()):,} of {plural(len(self.kept), 'context')} come back unchanged in "
            f"{STABLE:.0%} or more of {plural(self.resamples, 'resample')}."
        )

    def layer(self, diagram: TreeDiagram) -> TreeDiagram:
        notes = {context: f"{share:.0%}" for context, share in zip(self.model.contexts, self.kept, strict=True)}
        return diagram.with_notes(
            notes, f"%: how often the context comes back unchanged in {self.resamples:,} resamples"
        )

    def draw(self, format: str = "svg") -> bytes:
        return self.layer(self.model.diagram()).draw(format)

    def to_frame(self) -> pd.DataFrame:
        import pandas as pd

        fates, spelling = self.model.fates, Spelling(self.model.alphabet, self.model.symbol_names)
        named = {"context": list(map(spelling.context, fates)), "fate": [STATUS_NAMES[fate] for fate in fates.values()]}
        return pd.DataFrame({**named, "keeps its fate": self.kept, "is specific": self.specific})

    def to_dict(self) -> dict[str, Any]:
        rows = zip(self.model.contexts, self.kept.tolist(), self.specific.tolist(), strict=True)
        contexts = [{"context": list(context), "kept": kept, "specific": specific} for context, kept, specific in rows]
        return {"resamples": self.resamples, "contexts": contexts}


def count_by_unit(
    corpora: Sequence[Corpus],
    depth: int,
    lowest_penalty: float,
    *,
    start: str = "drop",
    blocks: int | None = None,
    design: Design | None = None,
) -> UnitCounts:
    """Counts that serve `joint_stability` at this penalty and at any higher one."""
    parts, units = divide(corpora, depth, start, blocks, design)
    if min(units.sizes) == 1:
        raise InputError(
            f"Stability comes from redrawing {units.noun}s, and {units.corpora[units.sizes.index(1)]} has only one. "
            f"Add {units.noun}s, or cut the texts into blocks."
        )
    min_gain = joint_min_gain(np.array([len(part) for part in parts]), lowest_penalty)
    tree = count_contexts(parts, depth, start=start, by_document=True, min_gain=min_gain)
    return UnitCounts(units, tree)


def joint_stability(
    counts: UnitCounts,
    model: JointModel,
    resamples: int = RESAMPLES,
    *,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Stability:
    """Redraw each corpus's units with replacement, and fit the joint tree again with the model's penalties."""
    resampler = _Resampler(counts, model)
    nodes = [counts.tree.find(context) for context in model.contexts]
    task = partial(_statuses_in_a_resample, resampler, nodes)
    fates = np.array(replicate(task, resamples, seed=seed, executor=executor, progress=progress))
    own = np.array([_CODES[fate] for fate in model.fates.values()])
    return Stability(model, (fates == own).mean(axis=0), (fates == _CODES["specific"]).mean(axis=0), resamples)


_CODES = {None: 0, "shared": 1, "specific": 2, "only": 3}


class _Resampler:
    """Gives the corpora's count tree under any weights of the units, by one sparse product.

    A node is split only if the data themselves have the entropy to pay for that, so deeper counts change nothing.
    """

    def __init__(self, counts: UnitCounts, model: JointModel) -> None:
        from scipy.sparse import csr_array

        tree, lengths = counts.tree, np.array(model.lengths)
        self.units, self.penalty = counts.units, model.penalty
        opens = -tree.log_likelihood > joint_min_gain(lengths, model.penalty)
        reached = np.concatenate([[True], opens[tree.parent[1:]]])
        sizes = np.diff(tree.entry_start)
        if sizes[reached].sum() > MAX_ENTRIES:
            raise InputError(
                f"Resampling these texts takes more than the limit of {MAX_ENTRIES:,} counts. "
                "Lower the depth, or raise the penalty."
            )
        entries = np.repeat(reached, sizes)
        unit = tree.entry_group[entries]
        node = np.repeat(np.flatnonzero(reached), sizes[reached])
        shape = (len(tree), len(lengths), len(tree.alphabet))
        codes = np.ravel_multi_index((node, counts.units.corpus[unit], tree.entry_symbol[entries]), shape)
        codes, row = np.unique(codes, return_inverse=True)
        self.node, self.corpus, self.symbol = np.unravel_index(codes, shape)
        self.matrix = csr_array((tree.entry_count[entries], (row, unit)), shape=(len(codes), len(counts.units)))
        bare = {name: getattr(tree, name)[:0].copy() for name in ("entry_group", "entry_symbol", "entry_count")}
        entropy = np.where(opens, tree.log_likelihood, np.inf)
        self.frame = replace(tree, groups=model.corpora, lengths=lengths, log_likelihood=entropy, **bare)

    def tree(self, weights: np.ndarray) -> CountTree:
        count = self.matrix @ weights
        seen = count > 0
        return replace(
            self.frame,
            entry_start=np.concatenate([[0], np.bincount(self.node[seen], minlength=len(self.frame)).cumsum()]),
            entry_group=self.corpus[seen].astype(np.int32),
            entry_symbol=self.symbol[seen].astype(np.uint16),
            entry_count=count[seen],
        )


def _statuses_in_a_resample(resampler: _Resampler, nodes: list[int | None], rng: np.random.Generator) -> np.ndarray:
    fates = node_statuses(resampler.tree(resampler.units.resample(rng)), resampler.penalty)
    return np.array([_CODES[None if node is None else fates.get(node)] for node in nodes], np.int8)
