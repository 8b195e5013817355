"""Where corpora differ, by how much, and whether it is real."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from concurrent.futures import Executor
from dataclasses import dataclass, field, replace
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

from vlmc_core.checks.copies import without_copies
from vlmc_core.checks.study import USUAL_START, design_for, misspelt_groups, start_for
from vlmc_core.checks.transitions import Transitions, count_transitions
from vlmc_core.comparison.advice import corpus_notices
from vlmc_core.comparison.context_gain import ContextGain, context_gain
from vlmc_core.comparison.differences import Differences
from vlmc_core.comparison.distances import Distances, DocumentMap, corpus_distances, map_documents
from vlmc_core.comparison.effect import Effect, Order, measure_order
from vlmc_core.comparison.evidence import Evidence, gather_evidence
from vlmc_core.comparison.figures import tallies_of, verdict_diagram
from vlmc_core.comparison.keyness import Keyness, keyness_of
from vlmc_core.comparison.permutation import PERMUTATIONS, PermutationTest
from vlmc_core.comparison.stability import RESAMPLES, Stability, count_by_unit, joint_stability
from vlmc_core.comparison.verdict import confirmation, scope, size, strength, subject, verdict
from vlmc_core.corpus.corpus import Corpus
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
from vlmc_core.passages.naming import symbol_noun
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.reading.streaming import Stream, corpora_of
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.result import Brief, Result

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report

_MAX_STEPS = 10**8
_LONGEST_REPEAT = 45  # characters of names that a second sentence says again


def compare(
    corpora: Corpus | Stream | Iterable[Corpus] | Iterable[Stream],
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
    """Test whether two to ten groups of documents differ, and find the contexts where they do.

    The test shuffles whole documents, or whole units such as authors. Copies of a document are left out.

    Parameters
    ----------
    corpora : Corpus or Stream, or a list of them
        One corpus with a field that gives the groups, or a corpus for each group.
    depth : int, optional
        The length of the longest context to consider. By default it is chosen from the size of the data.
    penalty : float, optional
        As in `fit_joint`. It shapes the tree, and has no effect on the test.
    by : str, optional
        The field whose values are compared.
    unit : str or list of str, optional
        The field whose documents are shuffled together, such as "author". Give nested fields with the outermost first,
        or "document" for none. By default it is found from the fields, and the verdict follows it. With "auto", the
        table of differences follows it too.
    strata : str, optional
        A field, such as "genre", within whose values the groups are compared. "year:5" gives five ranges of years.
    permutations : int, default 999
        How many times to shuffle. 0 skips the test.
    blocks : int, optional
        Cuts each group into about this many pieces, which stand in for too few documents.
    method : str, default "bic"
        How the tree is chosen: "bic", or "sparse" for letters, tags and words. It has no effect on the test.
    start : str, default "drop"
        "drop" does not score the first `depth` symbols of each document, and "pad" does. If you leave it out, they are
        dropped unless that would lose over 3% of the text.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    Comparison
        The verdict, the differences and the joint tree.

    Examples
    --------
    >>> result = vlmc.compare(vlmc.load_example("two-sources"), by="group")
    >>> result.overall_p_value < 0.01
    True
    """
    given, unheard, progress = corpora_of(corpora, executor, progress)
    corpora, grouping = groups_by(given, by)
    if len(corpora) < 2:
        raise InputError("A comparison needs at least two corpora. Give a second one, or name a field in `by`.")
    permutations = whole_number("number of permutations", permutations, 0, MAX_REPLICATIONS)
    blocks = None if blocks is None else whole_number("number of blocks", blocks, 2, MAX_UNITS)
    # A report must be able to name its seed, so a generator or None gives way to a number.
    drawn = int(generator(seed).integers(2**31))
    number = int(seed) if isinstance(seed, Integral) else drawn
    one_of("start", start, ("drop", "pad"))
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
    notices = (*grouping, *corpus_notices(corpora), *copies, *misspelt_groups(corpora), *unheard)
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
    """The result of `compare`: a test, and the joint tree of the groups.

    `save` writes a joint model file, with the test's results added.

    Attributes
    ----------
    verdict : str
        Whether the groups differ, in a sentence.
    overall_p_value : float or None
        The p-value that the verdict follows, and the one to report. It is None if the test was skipped. The attribute
        `p_value` is another number, the smallest adjusted p-value in `differences`.
    effect : object or None
        How far apart the groups are beyond chance, in percentage `points`, with its 95% `interval`.
    order : object or None
        What is left of a difference `beyond_frequencies` of the symbols, and `beyond_words` that were chosen.
    findings : tuple
        At most three differences, each with a `sentence`, `examples` and `phrases`.
    differences : Result
        The transitions, ranked by the test. Its figure is a chart of the differences.
    model : JointModel
        The joint tree.

    Examples
    --------
    >>> result = vlmc.compare(vlmc.load_example("two-sources"), by="group")
    >>> low, high = result.effect.interval
    >>> 0 < low < result.effect.points < high
    True
    """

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
        return verdict(decisive, self.corpora, only_these_texts=overruled, chosen=bool(self.evidence.chosen_by))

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
        return size(
            self.evidence.decisive, self.effect, symbol_noun(self.corpora), chosen=bool(self.evidence.chosen_by)
        )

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
        """Measure how far apart each two groups are, and how far apart chance would put them.

        Returns
        -------
        Result
            The distances, which it draws as a chart.
        """
        return corpus_distances(self._transitions, seed=self.seed)

    def document_map(self) -> DocumentMap:
        """Place the documents on a map, where neighbours have similar next-symbol probabilities.

        Returns
        -------
        Result
            The places, which it draws as a chart.
        """
        return map_documents(self._transitions, self.color_indices)

    def keyness(self) -> Keyness:
        """Compare how often the groups use each symbol, without any context.

        Returns
        -------
        Result
            Each symbol's rates, log ratio and dispersion, with a p-value that follows the design.
        """
        return keyness_of(self.corpora, self.evidence)

    def context_gain(self) -> ContextGain:
        """Measure whether longer contexts tell the groups apart better, on texts that were left out.

        Returns
        -------
        Result
            How well they are told apart at each depth.
        """
        return context_gain(self._transitions, seed=self.seed)

    def penalty_path(self, *, progress: Progress | None = None) -> PenaltyPath:
        """Find the penalties at which each context is specific to some of the groups.

        Parameters
        ----------
        progress : callable, optional
            Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

        Returns
        -------
        Result
            Those penalties, for each context.
        """
        lowest = lowest_penalty(len(self.model.alphabet))
        counts = count_joint(self.corpora, self.model.depth, lowest_penalty=lowest, start=self.model.start)
        return penalty_path(counts, progress=progress)

    def stability(
        self, resamples: int = RESAMPLES, *, executor: Executor | None = None, progress: Progress | None = None
    ) -> Stability:
        """Resample the units, and count how often each context stays shared or specific.

        Parameters
        ----------
        resamples : int, default 200
            How many times to resample.
        executor : concurrent.futures.Executor, optional
            Threads, processes or a cluster to share the work. The result is the same without it.
        progress : callable, optional
            Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

        Returns
        -------
        Result
            That share of the resamples, for each context.
        """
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

    def to_report(
        self, *, executor: Executor | None = None, progress: Progress | None = None, joint_fit: bool = False
    ) -> Report:
        """With `joint_fit`, its tree marks where the fit splits, and not what the test confirms."""
        from vlmc_core.comparison.report import comparison_report

        return comparison_report(self, executor=executor, progress=progress, joint_fit=joint_fit)

    def save_report(
        self, path: PathLike, *, text: bool = True, symbols: bool = True, executor: Executor | None = None
    ) -> None:
        write_bytes(path, self.report(text=text, symbols=symbols, executor=executor).encode())

    def summary(self) -> str:
        if self.evidence is None:
            return self.model.summary()
        return " ".join(filter(None, [self.verdict, *map(str, self.findings), self.size, self.scope]))

    def _brief(self) -> Brief:
        if self.evidence is None:
            return Brief([self.verdict, self.model.summary()])
        key = PatternDescriber.of(self.corpora, depth=self.model.depth, start=self.model.start).key
        return Brief([self.verdict, self.size, self.scope], self.findings, key)

    def tree_summary(self) -> str:
        """The joint tree in a sentence, and how much of it survives the test."""
        survivors = "" if self.evidence is None else confirmation(self.evidence.decisive, self.model.specific)
        names = subject(self.model.corpora)
        who = names if len(names) <= _LONGEST_REPEAT else "the groups"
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
