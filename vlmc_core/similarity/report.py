"""The report of a clustering."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.report.page import Figure, Report, Section, Table, encoding_sentences
from vlmc_core.report.script import Script, arguments
from vlmc_core.similarity.distance import FLOOR
from vlmc_core.similarity.figures import colouring, dendrogram_chart, heat_map, map_chart
from vlmc_core.similarity.hierarchy import FIRM
from vlmc_core.wording import plural

if TYPE_CHECKING:
    from vlmc_core.similarity.result import Clustering

CHOSEN_BY_DATA = "The data chose these two sides, so this describes them, and proves no difference."
_MAX_BRANCHES = 60
_REFERENCES = (
    "Sokal, R. R. and Michener, C. D. (1958). A statistical method for evaluating systematic relationships. "
    "University of Kansas Science Bulletin 38, 1409–1438.",
    "Felsenstein, J. (1985). Confidence limits on phylogenies: an approach using the bootstrap. "
    "Evolution 39(4), 783–791.",
)


def similarity_report(result: Clustering, field: str | None, cut: float | None) -> Report:
    colours, contrast = colouring(result, field, cut), result.contrast(result.hierarchy.root)
    branches = Table(result.branch_table().head(_MAX_BRANCHES))
    sections = [
        Section("Dendrogram", [Figure(dendrogram_chart(result, colours, cut)), branches]),
        Section("Distances", [Figure(heat_map(result)), Figure(map_chart(result, colours))]),
        Section("Groups and nearest neighbours", [Table(result.to_frame(cut))]),
    ]
    settings = arguments(depth=result.depth, resamples=result.resamples, seed=result.seed)
    body = f'result = vlmc.cluster(corpora, unit=given["unit"], {settings})\nshow(result)\nprint(result.newick)'
    return Report(
        f"Similarity of {plural(len(result.names), 'text')}",
        result.summary(),
        [] if field is None else [result.agreement(field)],
        contrast.findings(),
        f"{CHOSEN_BY_DATA} {contrast.describer.key}".strip(),
        result.notices,
        sections,
        _methods(result),
        _REFERENCES,
        Script("similarity.py", result.leaves, body, {"unit": result.unit}),
    )


def _methods(result: Clustering) -> str:
    sizes = [len(leaf) for leaf in result.leaves]
    sentences = [
        f"The {len(sizes):,} texts had from {min(sizes):,} to {max(sizes):,} symbols.",
        *encoding_sentences(result.leaves)[:3],
        f"The distance was Hellinger's between the rates of all transitions with contexts of up to {result.depth} "
        f"symbols, with {FLOOR:g} added to each rate and the sampling noise subtracted.",
        "They were joined by average linkage.",
    ]
    if result.resamples:
        parts = "documents" if result.unit is None else f"whole values of {result.unit!r}"
        sentences.append(
            f"Support came from {result.resamples:,} linearised bootstrap resamples (seed {result.seed}) of each one's "
            f"{parts}, or of its blocks if it had fewer than three. A branch was called firm from {FIRM:.0%}."
        )
    return " ".join(sentences)
