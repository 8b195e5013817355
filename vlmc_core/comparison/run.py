"""Where corpora differ, by how much, and whether it is real."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

from vlmc_core.comparison.advice import corpus_warnings
from vlmc_core.comparison.differences import Differences
from vlmc_core.comparison.distances import Distances, corpus_distances
from vlmc_core.comparison.document_map import DocumentMap, map_documents
from vlmc_core.comparison.evidence import Evidence, weigh_evidence
from vlmc_core.comparison.figures.verdict_layer import verdict_diagram
from vlmc_core.comparison.permutation import PERMUTATIONS, PermutationTest
from vlmc_core.comparison.stability import RESAMPLES, Stability, count_by_unit, joint_stability
from vlmc_core.comparison.verdict import confirmation, strength, subject, verdict
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.counting.count import default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.transitions import Transitions, count_transitions
from vlmc_core.design.units import MOST_UNITS
from vlmc_core.disk import PathLike, write_bytes
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.joint.fit import count_joint, fit_joint, select_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.joint.penalty_path import PenaltyPath, lowest_penalty, penalty_path
from vlmc_core.limits import MAX_REPLICATIONS
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.result import Result

if TYPE_CHECKING:
    import pandas as pd

_MOST_STEPS = 10**8
_LONGEST_REPEAT = 45  # characters of names that a second sentence says again


def compare(
    corpora: Iterable[Corpus],
    depth: int | None = None,
    penalty: float | None = None,
    *,
    permutations: int = PERMUTATIONS,
    seed: Seed = 0,
    start: str = "drop",
    blocks: int | None = None,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Fit the joint tree of two to ten corpora, and test their differences by permuting whole documents.

    The penalty shapes the tree, and has no effect on the test. `permutations=0` skips the test.
    `blocks` cuts each corpus into about that many pieces, which stand in for too few documents.

    >>> pair = [Corpus.from_sequences([text * n for n in range(20, 26)], name=text) for text in ("aab", "abb")]
    >>> result = compare(pair, depth=1)
    >>> result.model.specific, result.p_value < 0.01
    ((('a',), ('b',)), True)
    """
    corpora = as_corpora(corpora)
    if len(corpora) < 2:
        raise InputError("A comparison needs at least two corpora. Give a second one, or split this one by a field.")
    permutations = whole_number("number of permutations", permutations, 0, MAX_REPLICATIONS)
    blocks = None if blocks is None else whole_number("number of blocks", blocks, 2, MOST_UNITS)
    # A report must be able to name its seed, so a generator or None gives way to a number.
    drawn = int(generator(seed).integers(2**31))
    number = int(seed) if isinstance(seed, Integral) else drawn
    one_of("start", start, ("drop", "pad"))
    depth = comparison_depth(corpora, start=start) if depth is None else depth
    model = fit_joint(corpora, depth, penalty, start=start, executor=executor)
    evidence = None
    if permutations:
        evidence = weigh_evidence(
            corpora,
            model.depth,
            permutations=permutations,
            seed=number,
            start=start,
            blocks=blocks,
            executor=executor,
            progress=progress,
        )
    return Comparison(tuple(corpora), model, evidence, number, blocks, corpus_warnings(corpora))


def at_penalty(comparison: Comparison, counts: CountTree, penalty: float, slots: Sequence[int] = ()) -> Comparison:
    """What `compare` gives at another penalty, without a pass over the data. `counts` come from `count_joint`."""
    return replace(comparison, model=select_joint(counts, penalty=penalty), slots=tuple(slots))


def comparison_depth(corpora: Sequence[Corpus], *, start: str = "drop") -> int:
    """The usual default, lowered for many corpora: K of them cost the joint tree 3^K steps at each context."""
    depth, n_symbols = default_depth(corpora, start=start), len(set().union(*(corpus.alphabet for corpus in corpora)))
    frequent = sum(map(len, corpora)) // 20  # about as many contexts as can be worth counting
    while depth > 1 and min(n_symbols**depth, frequent) * 3 ** len(corpora) > _MOST_STEPS:
        depth -= 1
    return depth


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Result):
    """A joint tree with its test. Saved, it is a joint model file with the test's results added."""

    corpora: tuple[Corpus, ...]
    model: JointModel
    evidence: Evidence | None  # None if the test was skipped
    seed: int
    blocks: int | None = None
    corpus_warnings: tuple[str, ...] = ()
    slots: tuple[int, ...] = ()  # each corpus's place in the palette; by default, its index

    @property
    def test(self) -> PermutationTest | None:
        return None if self.evidence is None else self.evidence.test

    @property
    def p_value(self) -> float | None:
        """Of the hypothesis that all the documents come from one population. None if the test was skipped."""
        return None if self.evidence is None else self.evidence.test.p_value

    @property
    def permutations(self) -> int:
        return 0 if self.evidence is None else len(self.evidence.test.maxima)

    @property
    def verdict(self) -> str:
        if self.evidence is None:
            return "Not tested: the differences in this tree may be chance."
        return verdict(self.evidence.test)

    @property
    def differences(self) -> Differences:
        if self.evidence is None:
            raise InputError("The differences are ranked by the test, which was skipped. Ask for some permutations.")
        return self.evidence.differences

    @property
    def warnings(self) -> tuple[str, ...]:
        tested = () if self.evidence is None else self.evidence.warnings
        return (*self.corpus_warnings, *tested, *self.model.warnings)

    @cached_property
    def _transitions(self) -> Transitions:
        if self.evidence is not None:
            return self.evidence.test.transitions
        return count_transitions(self.corpora, self.model.depth, start=self.model.start, blocks=self.blocks)

    def distances(self) -> Distances:
        """How far apart each two corpora are, and how far chance would put them."""
        return corpus_distances(self._transitions, seed=self.seed)

    def document_map(self) -> DocumentMap:
        """The documents on a plane, where neighbours have similar laws."""
        return map_documents(self._transitions, self.slots)

    def penalty_path(self, *, progress: Progress | None = None) -> PenaltyPath:
        """The penalties at which each context is specific."""
        lowest = lowest_penalty(len(self.model.alphabet))
        counts = count_joint(self.corpora, self.model.depth, lowest_penalty=lowest, start=self.model.start)
        return penalty_path(counts, progress=progress)

    def stability(
        self, resamples: int = RESAMPLES, *, executor: Executor | None = None, progress: Progress | None = None
    ) -> Stability:
        """How often each context keeps its fate under a bootstrap over documents."""
        model = self.model
        counts = count_by_unit(self.corpora, model.depth, model.penalty, start=model.start, blocks=self.blocks)
        return joint_stability(counts, model, resamples, seed=self.seed, executor=executor, progress=progress)

    def report(self, *, executor: Executor | None = None, progress: Progress | None = None) -> str:
        """One self-contained HTML page, with a script that prints its numbers. The script holds the symbols."""
        from vlmc_core.comparison.report.page import report_page

        return report_page(self, executor=executor, progress=progress)

    def save_report(self, path: PathLike, *, executor: Executor | None = None) -> None:
        write_bytes(path, self.report(executor=executor).encode())

    def summary(self) -> str:
        if self.evidence is None:
            return self.model.summary()
        return f"{self.verdict} In the joint tree, {self.tree_summary()}"

    def tree_summary(self) -> str:
        """The joint tree in a sentence, and how much of it survives the test."""
        survivors = "" if self.evidence is None else confirmation(self.evidence.test, self.model.specific)
        names = subject(self.model.corpora)
        who = names if len(names) <= _LONGEST_REPEAT else "the corpora"
        return f"{self.model.said_of(who)} {survivors}".strip()

    def diagram(self, corpus: int | None = None) -> TreeDiagram:
        """The joint tree, or one corpus's part of it, with the test's verdict on each context."""
        return verdict_diagram(self.model, self.test, self.slots, corpus)

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    def to_frame(self) -> pd.DataFrame:
        """The table of differences or, without a test, the joint tree's contexts."""
        return self.model.to_frame() if self.evidence is None else self.differences.to_frame()

    def to_dict(self) -> dict[str, Any]:
        record = {**self.model.to_dict(), "warnings": list(self.warnings)}
        if self.evidence is None:
            return record
        test = self.evidence.test
        about = {
            "verdict": self.verdict,
            "strength": strength(test),
            "permutations": self.permutations,
            "seed": self.seed,
            "blocks": self.blocks,
            "units": test.transitions.units.sizes,
        }
        return {**record, "p_value": self.p_value, "test": about, "differences": self.differences.to_dict()}
