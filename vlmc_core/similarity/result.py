"""`cluster`: which of many corpora are alike, and its result."""

from __future__ import annotations

from collections.abc import Sequence
from concurrent.futures import Executor
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.checks.copies import distinct_corpora
from vlmc_core.checks.study import UNIT_SUGGESTED, check, overturning_field, unit_offer
from vlmc_core.corpus.corpus import Corpus, distinct_names
from vlmc_core.design.design import DOCUMENT, Design, Unit, noun_for
from vlmc_core.design.parts import FEWEST_UNITS, divide_in_parts
from vlmc_core.drawing.chart import Chart
from vlmc_core.encoding.alignment import alike_corpora, without_empty
from vlmc_core.errors import InputError, whole_number
from vlmc_core.notices import Notice, distinct, notice_fields
from vlmc_core.passages.naming import measured
from vlmc_core.reading.streaming import Stream, corpora_of
from vlmc_core.replication import Progress, Seed, generator, stage
from vlmc_core.result import Result
from vlmc_core.similarity.distance import FLOOR, Contrast, PartCounts, measure
from vlmc_core.similarity.figures import dendrogram_chart
from vlmc_core.similarity.hierarchy import FIRM, Hierarchy, distances_of, link, support_of
from vlmc_core.similarity.leaves import MIN_LEAVES, MIXED, by_field, each_document, leaf_fields, require_count
from vlmc_core.wording import listing, plural_of, shorten

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Result):
    """The result of `cluster`.

    Attributes
    ----------
    names : tuple of str
        The documents or groups that were clustered.
    distances : ndarray
        The distance between each two of them.
    nearest : tuple of str
        The nearest neighbour of each.
    linkage : ndarray
        The merges, for `scipy.cluster.hierarchy`.
    support : ndarray
        For each merge, the share of resamples that have its branch.
    newick : str
        The dendrogram, in the Newick format.

    Examples
    --------
    >>> texts = {"a": "ab" * 50, "b": "aab" * 50, "c": "ba" * 50}
    >>> vlmc.cluster(vlmc.Corpus.from_sequences(texts)).distances.shape
    (3, 3)
    """

    names: tuple[str, ...]
    leaves: tuple[Corpus, ...]
    squared: Floats  # (n, n) below 0 where two differ less than noise would make them
    hierarchy: Hierarchy
    by_part: PartCounts
    depth: int
    unit: str | None  # the field whose values were redrawn whole, be it given or noticed
    resamples: int
    seed: int | None  # None if it was no number
    notices: tuple[Notice, ...] = ()
    nouns: str = "texts"  # what the leaves are, such as "documents" or "languages"

    def __post_init__(self) -> None:
        freeze_arrays(self)

    @cached_property
    def distances(self) -> Floats:
        return distances_of(self.squared)

    @property
    def linkage(self) -> Floats:
        """As SciPy's: each row has two nodes, their distance, and how many leaves they hold."""
        return self.hierarchy.linkage

    @property
    def support(self) -> Floats:
        """For each row of `linkage`."""
        return self.hierarchy.support

    @property
    def newick(self) -> str:
        return self.hierarchy.newick(self.names)

    @cached_property
    def nearest(self) -> tuple[str, ...]:
        return tuple(self.names[other] for other in self._to_others.argmin(axis=1))

    @property
    def _to_others(self) -> Floats:
        return np.where(np.eye(len(self.names), dtype=bool), np.inf, self.squared)

    @cached_property
    def fields(self) -> dict[str, list[str]]:
        return leaf_fields(self.leaves)

    @cached_property
    def firm(self) -> list[int]:
        """The nodes of the well-supported branches, from the largest."""
        count = len(self.names)
        found = np.flatnonzero((self.support[:-1] >= FIRM) & (self.linkage[:-1, 2] < self.linkage[-1, 2]))
        return sorted((found + count).tolist(), key=lambda node: -self.linkage[node - count, 3])

    def agreement(self, field: str) -> str:
        """How often nearest neighbours share this field's value."""
        values, others = np.array(self.fields[field]), self._to_others.argmin(axis=1)
        known = ~np.isin(values, ["", MIXED])
        alike = (values[:, None] == values).sum(axis=1) - 1
        return (
            f"For {(values == values[others])[known].sum():,} of {known.sum():,}, the nearest neighbour has the same "
            f"{field}. Chance alone would give about {alike[known].sum() / (len(values) - 1):,.0f}."
        )

    def named(self, leaves: Sequence[int], limit: int = 3) -> str:
        return listing([shorten(self.names[leaf], 30) for leaf in leaves], limit)

    def contrast(self, node: int, *, within: bool = False) -> Contrast:
        """A node's leaves against all the others or, `within` it, its two sides. The root has only its sides."""
        tree = self.hierarchy
        if not len(tree) * within <= node <= tree.root:
            raise InputError(f"There is no such node as {node}. Give one from {len(tree) * within} to {tree.root}.")
        if within or node == tree.root:
            first, second = map(tree.members, tree.children(node))
            return Contrast(self.by_part, self.leaves, (first, second), (self._side(first), self._side(second)))
        own = tree.members(node)
        rest = sorted(set(tree.order) - set(own))
        names = (self._side(own), self._side(rest) if len(rest) < 3 else f"the other {len(rest):,} {self.nouns}")
        return Contrast(self.by_part, self.leaves, (own, rest), names)

    def _side(self, leaves: Sequence[int]) -> str:
        if len(leaves) <= 3:
            return self.named(leaves)
        return f"{self.named(leaves[:1])} and {len(leaves) - 1:,} similar {self.nouns}"

    def summary(self) -> str:
        return f"{self.headline()} {self.grounds()}".strip()

    def headline(self) -> str:
        first, second = np.unravel_index(self._to_others.argmin(), self.distances.shape)
        these, level = f"{len(self.names):,} {self.nouns}", f" in {measured(self.leaves)}".removesuffix(" in ")
        if not self.distances.any():
            return f"These {these} differ{level} no more than samples of one source would."
        pair = self.named([int(first), int(second)])
        if self.resamples and not self.firm:
            return f"These {these} form no well-supported groups{level}. The closest two are {pair}."
        return f"Of these {these}, {pair} are the most alike{level}."

    def grounds(self) -> str:
        """How far the dendrogram can be trusted."""
        if not self.resamples or not self.distances.any():
            return ""
        if not self.firm:
            return "Other samples of their text could give a different dendrogram."
        is_narrow = any(notice.code in (BLOCKS, UNIT_SUGGESTED) for notice in self.notices)
        scope = ", but only for these texts" * is_narrow
        if len(self.names) == MIN_LEAVES:
            return f"Their branch is well supported{scope}."
        verb = "is" if len(self.firm) == 1 else "are"
        return f"{len(self.firm):,} of the {len(self.names) - 2:,} branches {verb} well supported{scope}."

    def to_dict(self) -> dict[str, Any]:
        return {
            "names": list(self.names),
            "distances": self.distances.tolist(),
            "linkage": [[int(a), int(b), height, int(size)] for a, b, height, size in self.linkage.tolist()],
            "support": self.support.tolist() if self.resamples else None,
            "newick": self.newick,
            "nearest": list(self.nearest),
            "depth": self.depth,
            "unit": self.unit,
            "resamples": self.resamples,
            **notice_fields(self.notices),
        }

    def to_frame(self, cut: float | None = None) -> pd.DataFrame:
        """In the dendrogram's order, with each one's group at the cut."""
        import pandas as pd

        columns = {
            "name": self.names,
            "group": self.hierarchy.groups(self.hierarchy.usual_cut if cut is None else cut),
            "nearest": self.nearest,
            "distance": distances_of(self._to_others.min(axis=1)),
            "symbols": [len(leaf) for leaf in self.leaves],
        }
        return pd.DataFrame(columns).iloc[self.hierarchy.order].reset_index(drop=True)

    def distance_table(self) -> pd.DataFrame:
        """In the dendrogram's order."""
        import pandas as pd

        order = self.hierarchy.order
        frame = pd.DataFrame(self.distances[np.ix_(order, order)], columns=[self.names[leaf] for leaf in order])
        frame.insert(0, "name" if "name" not in self.names else " ", list(frame.columns))
        return frame

    def branch_table(self) -> pd.DataFrame:
        """From the last merge to the first, but for the root."""
        import pandas as pd

        tree = self.hierarchy
        rows = [
            (self.named(own := tree.members(node), 8), len(own), tree.heights[k], 100 * tree.support[k])
            for k, node in enumerate(range(len(tree), tree.root))
        ]
        return pd.DataFrame(rows[::-1], columns=["branch", "size", "distance", "support, %"])

    def chart(self) -> Chart:
        return dendrogram_chart(self)

    def to_report(
        self, field: str | None = None, cut: float | None = None, *, node: int | None = None, within: bool = False
    ) -> Report:
        """The leaves are coloured by a field, or else by their groups at the cut.

        The findings are those of `contrast(node, within=within)`, by default at the root.
        """
        from vlmc_core.similarity.report import similarity_report

        contrast = self.contrast(self.hierarchy.root if node is None else node, within=within)
        return similarity_report(self, field, cut, contrast)


DEPTH, MAX_DEPTH = 2, 12
BLOCKS = "blocks"
RESAMPLES, MAX_RESAMPLES = 200, 10_000
_MAX_SEARCHED = 50  # corpora, among which a unit is looked for


def cluster(
    corpora: Corpus | Stream | Sequence[Corpus] | Sequence[Stream],
    *,
    by: str | None = None,
    unit: Unit = None,
    depth: int = DEPTH,
    resamples: int = RESAMPLES,
    seed: Seed = 0,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> Clustering:
    """Measure the distances between documents or groups, and draw their dendrogram.

    The support of each branch comes from resampling whole units. Copies of a document are left out.

    Parameters
    ----------
    corpora : Corpus or Stream, or a list of them
        One corpus, whose documents are clustered, or several corpora.
    by : str, optional
        A field, to cluster its values, or "document".
    unit : str or list of str, optional
        The field whose values count as independent, such as "author". Give nested fields with the outermost first, or
        "document" for none. By default it is found from the fields.
    depth : int, default 2
        The length of the longest context.
    resamples : int, default 200
        How many times to resample.
    seed : int, default 0
        The seed of the random numbers. The same seed gives the same result.
    executor : concurrent.futures.Executor, optional
        Threads, processes or a cluster to share the work. The result is the same without it.
    progress : callable, optional
        Called with the share of the work that is done, from 0 to 1. It may raise `Cancelled`.

    Returns
    -------
    Clustering
        The distances and the dendrogram.

    Examples
    --------
    >>> texts = {"a": "ab" * 50, "b": "aab" * 50, "c": "ba" * 50}
    >>> vlmc.cluster(vlmc.Corpus.from_sequences(texts)).nearest[0]
    'c'
    """
    given, unheard, progress = corpora_of(corpora, executor, progress)
    depth = whole_number("depth", depth, 0, MAX_DEPTH)
    resamples = whole_number("number of resamples", resamples, 0, MAX_RESAMPLES)
    if not given:
        require_count(0, "corpora")
    alike, notices = alike_corpora(given)
    notices = list(distinct([*notices, *unheard]))
    if documents := by == DOCUMENT or (by is None and len(given) == 1):
        leaves = each_document(alike)
    else:
        leaves = [without_empty(corpus) for corpus in (alike if by is None else by_field(alike, by)) if len(corpus)]
        require_count(len(leaves), "corpora" if by is None else f"values of {by!r}")
        if lost := sum(map(len, alike)) - sum(map(len, leaves)):
            said = f"{lost / sum(map(len, alike)):.1%} of the text has no value of {by!r}, and was left out."
            notices.append(Notice("missing_values", said))
    if short := [leaf.name for leaf in leaves if np.diff(leaf.run_offsets).max() <= depth]:
        leaves = [leaf for leaf in leaves if np.diff(leaf.run_offsets).max() > depth]
        notices.append(Notice("too_short", f"Left out as too short for a depth of {depth}: {listing(short)}."))
        if len(leaves) < 3:
            raise InputError(f"Too short for a depth of {depth}: {listing(short)}. Lower the depth, or add text.")
    different, copies = distinct_corpora(leaves)
    if len(different) >= MIN_LEAVES:  # or else the versions of a text are the very subject
        leaves, notices = different, [*notices, *copies]
    searched = not documents and len(leaves) <= _MAX_SEARCHED
    leaves, design, checked = check(leaves, unit, search=searched)
    notices += checked
    field, divisions = design.unit, divide_in_parts(leaves, design)
    by_part = PartCounts.of(leaves, divisions, depth, executor, stage(progress, 0, 2))
    geometry = measure(by_part, stage(progress, 1, 2))
    linkage = link(geometry.squared)
    support = support_of(linkage, geometry.redrawn(resamples, generator(seed)))
    firm = support[:-1] >= FIRM

    def holds(other: Design) -> bool:
        parts = divide_in_parts(leaves, other)
        if any(new.in_blocks > old.in_blocks for new, old in zip(parts, divisions, strict=True)):
            return False
        redrawn = measure(PartCounts.of(leaves, parts, depth, executor)).redrawn(resamples, generator(seed))
        return bool((support_of(linkage, redrawn)[:-1][firm] >= FIRM).any())

    if searched and resamples and firm.any():
        notices += unit_offer(overturning_field(leaves, design, holds, crossed=False))
    linkage[:, 2] = np.round(linkage[:, 2], 8)
    if resamples and (few := [leaf.name for leaf, own in zip(leaves, divisions, strict=True) if own.in_blocks]):
        notices.append(_blocks_notice(few, field, documents=documents))
    if small := [leaf.name for leaf in leaves if len(leaf) < 1 / FLOOR]:
        said = f"Distances are imprecise for texts of fewer than {1 / FLOOR:,.0f} symbols: {listing(small, 4)}."
        notices.append(Notice("short_texts", said))
    number = int(seed) if isinstance(seed, Integral) else None
    names, hierarchy = distinct_names(leaf.name for leaf in leaves), Hierarchy(linkage, support)
    squared = geometry.squared
    nouns = "documents" if documents else "corpora" if by is None else plural_of(noun_for(by))
    return Clustering(
        names, tuple(leaves), squared, hierarchy, by_part, depth, field, resamples, number, tuple(notices), nouns
    )


def _blocks_notice(few: Sequence[str], field: str | None, *, documents: bool) -> Notice:
    nouns = "documents" if field is None else plural_of(noun_for(field))
    cause = f"There are fewer than {FEWEST_UNITS} {nouns} in {listing(few, 3)}"
    cause = "Each text is one document" if documents else cause
    return Notice(
        BLOCKS,
        f"{cause}, so the support of the branches comes from resampling blocks of text. It holds for these very texts, "
        "and not for their authors, genres or languages. To learn about those, group several texts by a field.",
    )
