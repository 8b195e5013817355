"""Where corpora differ, by how much, and whether it is real."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

from vlmc_core.checks.copies import without_copies
from vlmc_core.checks.study import USUAL_START, design_for, start_for
from vlmc_core.checks.transitions import Transitions, count_transitions
from vlmc_core.comparison.advice import corpus_notices
from vlmc_core.comparison.differences import Differences
from vlmc_core.comparison.distances import Distances, DocumentMap, corpus_distances, map_documents
from vlmc_core.comparison.effect import Effect, Order, measure_order
from vlmc_core.comparison.evidence import Evidence, gather_evidence
from vlmc_core.comparison.figures import tallies_of, verdict_diagram
from vlmc_core.comparison.permutation import PERMUTATIONS, PermutationTest
from vlmc_core.comparison.stability import RESAMPLES, Stability, count_by_unit, joint_stability
from vlmc_core.comparison.verdict import confirmation, scope, size, strength, subject, verdict
from vlmc_core.corpus.corpus import Corpus, as_corpora
from vlmc_core.counting.count import default_depth
from vlmc_core.counting.tree import CountTree
from vlmc_core.design.design import AUTO, Design, Unit
from vlmc_core.design.groups import groups_by
from vlmc_core.design.units import MAX_UNITS
from vlmc_core.disk import PathLike, write_bytes
from vlmc_core.drawing.diagram import TreeDiagram
from vlmc_core.errors import InputError, one_of, whole_number
from vlmc_core.joint.fit import count_joint, fit_joint, select_joint
from vlmc_core.joint.model import JointModel
from vlmc_core.joint.penalty_path import PenaltyPath, lowest_penalty, penalty_path
from vlmc_core.limits import MAX_DEPTH, MAX_REPLICATIONS
from vlmc_core.notices import Notice, distinct, notice_fields
from vlmc_core.passages.findings import Finding
from vlmc_core.reading.streaming import Stream, as_streams, spool
from vlmc_core.replication import Progress, Seed, generator, stage
from vlmc_core.result import Result

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report

_MAX_STEPS = 10**8
_LONGEST_REPEAT = 45  # characters of names that a second sentence says again


def compare(
    corpora: Corpus | Iterable[Corpus] | Iterable[Stream],
    depth: int | None = None,
    penalty: float | None = None,
    *,
    permutations: int = PERMUTATIONS,
    seed: Seed = 0,
    start: str = USUAL_START,
    blocks: int | None = None,
    by: str | None = None,
    unit: Unit | Design = None,
    strata: str | None = None,
    method: str = "bic",
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Comparison:
    """Fit the joint tree of two to ten corpora, and test their differences by permuting whole documents.

    The penalty shapes the tree, and has no effect on the test. `permutations=0` skips the test.
    Nor has the tree's `method`: "bic", or "sparse" for letters, tags and words.
    `blocks` cuts each corpus into about that many pieces, which stand in for too few documents.
    Streams give the same numbers as the corpora would, and their examples come from a sample of the text.

    With `by`, the values of that field are compared. Copies of a document are left out.
    Each document's first symbols are dropped, or padded if that would lose over 3%. Give `start` to decide.

    `unit` names a field, such as "author", whose documents are shuffled and resampled together, or nested fields with
    the outermost first. Without it, the verdict follows a field that names the texts' source, or whose documents are
    alike. "auto" uses that field for the table too, and "document" uses none.
    `strata` names a field, such as "genre", within whose values the corpora are compared; "year:5" gives five ranges.

    >>> pair = [Corpus.from_sequences([text * n for n in range(20, 26)], name=text) for text in ("aab", "abb")]
    >>> result = compare(pair, depth=1)
    >>> result.model.specific, result.p_value < 0.01
    ((('a',), ('b',)), True)
    """
    given: list[Any] = list(corpora) if isinstance(corpora, Iterable) else [corpora]
    if streamed := any(isinstance(each, Stream) for each in given):
        given = spool(as_streams(given), executor=executor, progress=stage(progress, 0, 2))
        progress = stage(progress, 1, 2)
    corpora, grouping = groups_by(as_corpora(given), by)
    if len(corpora) < 2:
        raise InputError("A comparison needs at least two corpora. Give a second one, or name a field in `by`.")
    permutations = whole_number("number of permutations", permutations, 0, MAX_REPLICATIONS)
    blocks = None if blocks is None else whole_number("number of blocks", blocks, 2, MAX_UNITS)
    # A report must be able to name its seed, so a generator or None gives way to a number.
    drawn = int(generator(seed).integers(2**31))
    number = int(seed) if isinstance(seed, Integral) else drawn
    one_of("start", start, ("drop", "pad"))
    unheard = [notice for corpus in corpora for notice in corpus.notices] * streamed
    corpora, copies = without_copies(corpora)
    design = Design(None, strata) if blocks and unit in (None, AUTO) else design_for(corpora, unit, strata)
    depth, start, chosen = _depth_and_start(corpora, depth, start)
    model = fit_joint(corpora, depth, penalty, start=start, method=method, executor=executor)
    model = replace(model, notices=(*model.notices, *chosen))
    evidence = None
    if permutations:
        evidence = gather_evidence(
            corpora,
            model.depth,
            design,
            by_document_too=unit is None,
            permutations=permutations,
            seed=number,
            start=start,
            blocks=blocks,
            executor=executor,
            progress=progress,
        )
        design = evidence.decisive.transitions.units.design
    else:
        design.unit_values(corpora)  # a wrong field is refused even without a test
    notices = (*grouping, *corpus_notices(corpora), *copies, *unheard)
    return Comparison(tuple(corpora), model, evidence, number, blocks, notices, design=design, unit=unit)


def _depth_and_start(corpora: Sequence[Corpus], depth: int | None, start: str) -> tuple[int | None, str, list[Notice]]:
    """The depth stays None where the usual default will do, so that the fit also looks past it."""
    reach = comparison_depth(corpora, start="pad") if depth is None else whole_number("depth", depth, 0, MAX_DEPTH)
    start, notices = start_for(corpora, reach, start)
    if depth is None and (lower := comparison_depth(corpora, start=start)) < default_depth(corpora, start=start):
        said = f"The depth was lowered to {lower} to save time. Give a depth to look further."
        return lower, start, [*notices, Notice("depth_lowered", said, "info")]
    return depth, start, notices


def at_penalty(
    comparison: Comparison, counts: CountTree, penalty: float, color_indices: Sequence[int] = (), method: str = "bic"
) -> Comparison:
    """What `compare` gives at another penalty, without a pass over the data. `counts` come from `count_joint`."""
    return replace(
        comparison, model=select_joint(counts, penalty=penalty, method=method), color_indices=tuple(color_indices)
    )


def order_of(evidence: Evidence, seed: int, *, progress: Progress | None = None) -> Order | None:
    """Only a difference that was found is taken apart."""
    effect = evidence.effect
    if effect is None or effect.interval is None or not evidence.found or evidence.chosen_by:
        return None
    return measure_order(evidence.corpora, evidence.decisive.transitions, effect, seed=seed, progress=progress)


def comparison_depth(corpora: Sequence[Corpus], *, start: str = "drop") -> int:
    """The usual default, lowered for many corpora: K of them cost the joint tree 3^K steps at each context."""
    depth, n_symbols = default_depth(corpora, start=start), len(set().union(*(corpus.alphabet for corpus in corpora)))
    frequent = sum(map(len, corpora)) // 20  # about as many contexts as can be worth counting
    while depth > 1 and min(n_symbols**depth, frequent) * 3 ** len(corpora) > _MAX_STEPS:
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
    corpus_notices: tuple[Notice, ...] = ()
    color_indices: tuple[int, ...] = ()  # each corpus's place in the palette; by default, its index
    design: Design = field(default_factory=Design)  # that the verdict follows
    unit: Unit | Design = None  # as it was given

    @property
    def test(self) -> PermutationTest | None:
        return None if self.evidence is None else self.evidence.test

    @property
    def p_value(self) -> float | None:
        """The least adjusted p-value of a single difference. None if the test was skipped."""
        return None if self.evidence is None else self.evidence.test.p_value

    @property
    def overall_p_value(self) -> float | None:
        """What the verdict follows: the strongest difference and many small ones, by the unit that it names."""
        return None if self.evidence is None else self.evidence.decisive.overall_p_value

    @property
    def effect(self) -> Effect | None:
        """The distance between the corpora beyond chance, in `points`, with its 95% `interval`."""
        return None if self.evidence is None else self.evidence.effect

    @property
    def permutations(self) -> int:
        return 0 if self.evidence is None else self.evidence.test.permutations

    @property
    def verdict(self) -> str:
        if self.evidence is None:
            return "Not tested: the differences in this tree may be chance."
        decisive = self.evidence.decisive
        overruled = self.evidence.suggested_unit not in (None, decisive.transitions.units.field)
        return verdict(decisive, only_these_texts=overruled, chosen=bool(self.evidence.chosen_by))

    @property
    def findings(self) -> tuple[Finding, ...]:
        """At most three differences, each with a `sentence`, `examples` and `phrases`. None without evidence."""
        return () if self.evidence is None else self.evidence.findings

    @property
    def scope(self) -> str:
        """What was compared, and so what the verdict is about."""
        return "" if self.evidence is None else scope(self.evidence.decisive.transitions.units)

    @property
    def size(self) -> str:
        """The effect in a sentence or, without evidence of one, what the data could still hide."""
        if self.evidence is None:
            return ""
        return size(self.evidence.decisive, self.effect, chosen=bool(self.evidence.chosen_by))

    @cached_property
    def order(self) -> Order | None:
        """What is left of the difference beyond symbol frequencies, and beyond word choice. None if none was found."""
        return None if self.evidence is None else order_of(self.evidence, self.seed)

    @property
    def differences(self) -> Differences:
        if self.evidence is None:
            raise InputError("The differences are ranked by the test, which was skipped. Ask for some permutations.")
        return self.evidence.differences

    @property
    def notices(self) -> tuple[Notice, ...]:
        tested = () if self.evidence is None else self.evidence.notices
        return distinct((*self.corpus_notices, *tested, *self.model.notices))

    @cached_property
    def _transitions(self) -> Transitions:
        if self.evidence is not None:
            return self.evidence.decisive.transitions
        return count_transitions(
            self.corpora, self.model.depth, start=self.model.start, blocks=self.blocks, design=self.design
        )

    def distances(self) -> Distances:
        """How far apart each two corpora are, and how far chance would put them."""
        return corpus_distances(self._transitions, seed=self.seed)

    def document_map(self) -> DocumentMap:
        """The documents on a plane, where neighbours have similar laws."""
        return map_documents(self._transitions, self.color_indices)

    def penalty_path(self, *, progress: Progress | None = None) -> PenaltyPath:
        """The penalties at which each context is specific."""
        lowest = lowest_penalty(len(self.model.alphabet))
        counts = count_joint(self.corpora, self.model.depth, lowest_penalty=lowest, start=self.model.start)
        return penalty_path(counts, progress=progress)

    def stability(
        self, resamples: int = RESAMPLES, *, executor: Executor | None = None, progress: Progress | None = None
    ) -> Stability:
        """How often each context keeps its fate under a bootstrap over the units."""
        model = self.model
        if model.method != "bic":
            raise InputError("Stability is measured for the BIC tree only. Compare again with that method.")
        counts = count_by_unit(
            self.corpora, model.depth, model.penalty, start=model.start, blocks=self.blocks, design=self.design
        )
        return joint_stability(counts, model, resamples, seed=self.seed, executor=executor, progress=progress)

    def report(
        self,
        *,
        text: bool = True,
        symbols: bool = True,
        executor: Executor | None = None,
        progress: Progress | None = None,
    ) -> str:
        """One self-contained HTML page, with the findings first, and a script that prints its numbers.

        Without `text` it quotes no passage. Without `symbols`, and for large corpora, the script reads your files.
        """
        return self.to_report(executor=executor, progress=progress).html(text=text, symbols=symbols)

    def to_report(self, *, executor: Executor | None = None, progress: Progress | None = None) -> Report:
        from vlmc_core.comparison.report import comparison_report

        return comparison_report(self, executor=executor, progress=progress)

    def save_report(
        self, path: PathLike, *, text: bool = True, symbols: bool = True, executor: Executor | None = None
    ) -> None:
        write_bytes(path, self.report(text=text, symbols=symbols, executor=executor).encode())

    def summary(self) -> str:
        if self.evidence is None:
            return self.model.summary()
        return " ".join(filter(None, [self.verdict, *map(str, self.findings), self.size, self.scope]))

    def tree_summary(self) -> str:
        """The joint tree in a sentence, and how much of it survives the test."""
        survivors = "" if self.evidence is None else confirmation(self.evidence.decisive, self.model.specific)
        names = subject(self.model.corpora)
        who = names if len(names) <= _LONGEST_REPEAT else "the corpora"
        return f"{self.model.said_of(who)} {survivors}".strip()

    def diagram(self, corpus: int | None = None) -> TreeDiagram:
        """The joint tree, or one corpus's part of it, marked where the test confirms a difference."""
        test = None if self.evidence is None else self.evidence.decisive
        return verdict_diagram(self.model, test, self.color_indices, corpus, tallies_of(self.corpora, test))

    def draw(self, format: str = "svg") -> bytes:
        return self.diagram().draw(format)

    def to_frame(self) -> pd.DataFrame:
        """The table of differences or, without a test, the joint tree's contexts."""
        return self.model.to_frame() if self.evidence is None else self.differences.to_frame()

    def to_dict(self) -> dict[str, Any]:
        record = {**self.model.to_dict(), **notice_fields(self.notices)}
        if self.evidence is None:
            return record
        test, decisive = self.evidence.test, self.evidence.decisive
        about = {
            "verdict": self.verdict,
            "strength": "untestable" if self.evidence.chosen_by and self.evidence.found else strength(decisive),
            "scope": self.scope,
            "permutations": self.permutations,
            "seed": self.seed,
            "blocks": self.blocks,
            "units": test.transitions.units.sizes,
            "unit": test.transitions.units.field,
            "verdict_unit": decisive.transitions.units.field,
            "strata": self.design.strata,
            "suggested_unit": self.evidence.suggested_unit,
            "suggested_strata": self.evidence.suggested_strata,
            "chosen_by": self.evidence.chosen_by,
            "enumerated": test.enumerated,
            "least_p_value": decisive.transitions.units.least_p_value,
        }
        return {
            **record,
            "p_value": self.p_value,
            "overall_p_value": self.overall_p_value,
            "effect": None if self.effect is None else self.effect.to_dict(),
            "order": None if self.order is None else self.order.to_dict(),
            "findings": [finding.to_dict() for finding in self.findings],
            "test": about,
            "differences": self.differences.to_dict(),
        }
