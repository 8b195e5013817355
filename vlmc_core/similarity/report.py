"""The report of a clustering."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.report.page import Figure, Report, Section, Table, encoding_sentences
from vlmc_core.report.script import Script, arguments
from vlmc_core.similarity.distance import FLOOR, Contrast
from vlmc_core.similarity.figures import colouring, dendrogram_chart, heat_map, map_chart
from vlmc_core.similarity.hierarchy import FIRM, NEWICK_LENGTHS

if TYPE_CHECKING:
    from vlmc_core.similarity.result import Clustering

CHOSEN_BY_DATA = "These two sides were chosen because they look different, so this is a description and not a test."
_MAX_BRANCHES = 60
_REFERENCES = (
    "Sokal, R. R. and Michener, C. D. (1958). A statistical method for evaluating systematic relationships. "
    "University of Kansas Science Bulletin 38, 1409–1438.",
    "Felsenstein, J. (1985). Confidence limits on phylogenies: an approach using the bootstrap. "
    "Evolution 39(4), 783–791.",
)


def similarity_report(result: Clustering, field: str | None, cut: float | None, contrast: Contrast) -> Report:
    colours = colouring(result, field, cut)
    branches = Table(result.branch_table().head(_MAX_BRANCHES))
    sections = [
        Section("Dendrogram", [Figure(dendrogram_chart(result, colours, cut), NEWICK_LENGTHS), branches]),
        Section("Distances", [Figure(heat_map(result)), Figure(map_chart(result, colours))]),
        Section("Groups and nearest neighbours", [Table(result.to_frame(cut))]),
    ]
    settings = arguments(depth=result.depth, resamples=result.resamples, seed=result.seed)
    body = f'result = vlmc.cluster(corpora, unit=given["unit"], {settings})\nshow(result)\nprint(result.newick)'
    return Report(
        f"Similarity of {len(result.names):,} {result.nouns}",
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
        f"The {len(sizes):,} {result.nouns} had from {min(sizes):,} to {max(sizes):,} symbols.",
        *encoding_sentences(result.leaves)[:3],
        f"The distance was Hellinger's between the rates of all patterns with contexts of up to {result.depth} "
        f"symbols, with {FLOOR:g} added to each rate and the sampling noise subtracted.",
        "They were joined by average linkage.",
    ]
    if result.resamples:
        parts = "documents" if result.unit is None else f"whole values of {result.unit!r}"
        sentences.append(
            f"Support came from {result.resamples:,} linearised bootstrap resamples (seed {result.seed}) of each one's "
            f"{parts}, or of its blocks if it had fewer than three. A branch was called well supported from {FIRM:.0%}."
        )
    return " ".join(sentences)
