"""`cluster`: which of many corpora are alike, and its result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from vlmc_core.arrays import Floats, freeze_arrays
from vlmc_core.checks.copies import distinct_corpora
from vlmc_core.checks.study import UNIT_SUGGESTED, check, overturning_field, unit_offer
from vlmc_core.corpus.corpus import Corpus, as_corpora, distinct_names
from vlmc_core.design.design import DOCUMENT, Design, Unit, noun_for
from vlmc_core.design.parts import FEWEST_UNITS, divide_in_parts
from vlmc_core.drawing.for_print import draw_chart
from vlmc_core.encoding.alignment import alike_corpora, without_empty
from vlmc_core.errors import InputError, whole_number
from vlmc_core.notices import Notice, notice_fields
from vlmc_core.replication import Progress, Seed, generator
from vlmc_core.result import Result
from vlmc_core.similarity.distance import FLOOR, Contrast, PartCounts, measure
from vlmc_core.similarity.figures import dendrogram_chart
from vlmc_core.similarity.hierarchy import FIRM, Hierarchy, distances_of, link, support_of
from vlmc_core.similarity.leaves import MIN_LEAVES, MIXED, by_field, each_document, leaf_fields, require_count
from vlmc_core.wording import listing, plural, shorten

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.report.page import Report


@dataclass(frozen=True, eq=False, repr=False)
class Clustering(Result):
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
        """The nodes of the firm branches, from the largest."""
        count = len(self.names)
        found = np.flatnonzero((self.support[:-1] >= FIRM) & (self.linkage[:-1, 2] < self.linkage[-1, 2]))
        return sorted((found + count).tolist(), key=lambda node: -self.linkage[node - count, 3])

    def agreement(self, field: str) -> str:
        """How often nearest neighbours share this field's value."""
        values, others = np.array(self.fields[field]), self._to_others.argmin(axis=1)
        known = ~np.isin(values, ["", MIXED])
        alike = (values[:, None] == values).sum(axis=1) - 1
        return (
            f"{(values == values[others])[known].sum():,} of {known.sum():,} have a nearest neighbour with the same "
            f"{field}, where chance would give {alike[known].sum() / (len(values) - 1):,.0f}."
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
        names = (self._side(own), self._side(rest) if len(rest) < 3 else f"the other {len(rest):,}")
        return Contrast(self.by_part, self.leaves, (own, rest), names)

    def _side(self, leaves: Sequence[int]) -> str:
        return self.named(leaves, 2 if len(leaves) == 2 else 1)

    def summary(self) -> str:
        first, second = np.unravel_index(self._to_others.argmin(), self.distances.shape)
        if not self.distances.any():
            return f"These {len(self.names):,} differ no more than samples of one source would."
        opening = f"Of these {len(self.names):,}, {self.named([int(first), int(second)])} are the most alike."
        if not self.resamples:
            return opening
        if not self.firm:
            return f"{opening[:-1]}, but no branch is firm: other samples could give another dendrogram."
        branches = plural(len(self.names) - 2, "branch", "branches")
        scope = ", for these very texts only" * any(notice.code in (BLOCKS, UNIT_SUGGESTED) for notice in self.notices)
        return f"{opening} {len(self.firm):,} of {branches} {'is' if len(self.firm) == 1 else 'are'} firm{scope}."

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

    def draw(self, format: str = "svg") -> bytes:
        return draw_chart(dendrogram_chart(self), format)

    def to_report(self, field: str | None = None, cut: float | None = None) -> Report:
        """The leaves are coloured by a field, or else by their groups at the cut."""
        from vlmc_core.similarity.report import similarity_report

        return similarity_report(self, field, cut)


DEPTH, MAX_DEPTH = 2, 12
BLOCKS = "blocks"
RESAMPLES, MAX_RESAMPLES = 200, 10_000
_MAX_SEARCHED = 50  # corpora, among which a unit is looked for


def cluster(
    corpora: Corpus | Sequence[Corpus],
    *,
    by: str | None = None,
    unit: Unit = None,
    depth: int = DEPTH,
    resamples: int = RESAMPLES,
    seed: Seed = 0,
    progress: Progress | None = None,
) -> Clustering:
    """The distances between the corpora, and their dendrogram.

    `by` is "document" to cluster documents, as one corpus alone does, or a field to cluster its values.
    Each branch's support comes from redrawing whole values of the field `unit`. Without one, a field that names the
    texts' source is taken, or one whose documents are alike. Copies of a document are left out.

    >>> texts = {"a": "ab" * 50, "b": "aab" * 50, "c": "ba" * 50}
    >>> cluster(Corpus.from_sequences(texts)).nearest[0]
    'c'
    """
    given = as_corpora(corpora)
    depth = whole_number("depth", depth, 0, MAX_DEPTH)
    resamples = whole_number("number of resamples", resamples, 0, MAX_RESAMPLES)
    if not given:
        require_count(0, "corpora")
    alike, notices = alike_corpora(given)
    if documents := by == DOCUMENT or (by is None and len(given) == 1):
        leaves = each_document(alike)
    else:
        leaves = [without_empty(corpus) for corpus in (alike if by is None else by_field(alike, by)) if len(corpus)]
        require_count(len(leaves), "corpora" if by is None else f"values of {by!r}")
        if lost := sum(map(len, alike)) - sum(map(len, leaves)):
            said = f"Left out, with no value of {by!r}: {lost / sum(map(len, alike)):.1%} of the text."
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
    by_part = PartCounts.of(leaves, divisions, depth)
    geometry = measure(by_part, progress)
    linkage = link(geometry.squared)
    support = support_of(linkage, geometry.redrawn(resamples, generator(seed)))
    firm = support[:-1] >= FIRM

    def holds(other: Design) -> bool:
        parts = divide_in_parts(leaves, other)
        if any(new.in_blocks > old.in_blocks for new, old in zip(parts, divisions, strict=True)):
            return False
        redrawn = measure(PartCounts.of(leaves, parts, depth)).redrawn(resamples, generator(seed))
        return bool((support_of(linkage, redrawn)[:-1][firm] >= FIRM).any())

    if searched and resamples and firm.any():
        notices += unit_offer(overturning_field(leaves, design, holds, crossed=False))
    linkage[:, 2] = np.round(linkage[:, 2], 8)
    if resamples and (few := [leaf.name for leaf, own in zip(leaves, divisions, strict=True) if own.in_blocks]):
        notices.append(_blocks_notice(few, field, documents=documents))
    if small := [leaf.name for leaf in leaves if len(leaf) < 1 / FLOOR]:
        said = f"Under {1 / FLOOR:,.0f} symbols, distances are rough: {listing(small, 4)}."
        notices.append(Notice("short_texts", said))
    number = int(seed) if isinstance(seed, Integral) else None
    names, hierarchy = distinct_names(leaf.name for leaf in leaves), Hierarchy(linkage, support)
    squared = geometry.squared
    return Clustering(
        names, tuple(leaves), squared, hierarchy, by_part, depth, field, resamples, number, tuple(notices)
    )


def _blocks_notice(few: Sequence[str], field: str | None, *, documents: bool) -> Notice:
    nouns = "documents" if field is None else f"{noun_for(field)}s"
    cause = f"There are fewer than {FEWEST_UNITS} {nouns} in {listing(few, 3)}"
    cause = "Each text is one document" if documents else cause
    return Notice(
        BLOCKS,
        f"{cause}, so the support comes from redrawing blocks of text. It is about these very texts, and says nothing "
        "of their authors, genres or languages. For that, group several texts by a field.",
    )
