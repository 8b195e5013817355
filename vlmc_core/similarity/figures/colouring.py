"""Each leaf's colour and shape: by its group at the cut, or by a field."""

from __future__ import annotations

from collections import Counter
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from vlmc_core.corpus.alphabet import natural_key
from vlmc_core.drawing.palette import OTHER_SYMBOLS, CorpusStyle, corpus_style
from vlmc_core.similarity.leaves import MIXED

if TYPE_CHECKING:
    from vlmc_core.similarity.result import Clustering

_COLOURS, _RANGES = 9, 5
_GREY = CorpusStyle(OTHER_SYMBOLS, "○", "circle")
_OTHERS = "others"


class Colouring(NamedTuple):
    labels: list[str]  # for each leaf
    styles: dict[str, CorpusStyle]  # in the legend's order

    def of(self, leaf: int) -> CorpusStyle:
        return self.styles[self.labels[leaf]]


def colouring(result: Clustering, field: str | None = None, cut: float | None = None) -> Colouring:
    """Many numbers fall into ranges. Of many names, the commonest get colours."""
    if field is None:
        tree = result.hierarchy
        labels = [f"G{group}" for group in tree.groups(tree.usual_cut if cut is None else cut)]
    else:
        labels = _in_ranges(result.fields[field])
    ranked = [label for label, _ in Counter(labels).most_common() if label not in ("", MIXED)]
    styles = {label: corpus_style(slot) for slot, label in enumerate(sorted(ranked[:_COLOURS], key=natural_key))}
    rest = MIXED if set(labels) - set(styles) == {MIXED} else _OTHERS
    labels = [label if label in styles else rest for label in labels]
    return Colouring(labels, {label: styles.get(label, _GREY) for label in (*styles, rest) if label in labels})


def _in_ranges(values: list[str]) -> list[str]:
    distinct = set(values) - {"", MIXED}
    try:
        ordered = sorted(distinct, key=float)
    except ValueError:
        return values
    if len(ordered) <= _COLOURS:
        return values
    ranges = {value: f"{own[0]} to {own[-1]}" for own in np.array_split(ordered, _RANGES) for value in own.tolist()}
    return [ranges.get(value, value) for value in values]
