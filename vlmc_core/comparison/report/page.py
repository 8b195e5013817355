"""One self-contained HTML page: no script runs in it, and it loads nothing."""

from __future__ import annotations

from concurrent.futures import Executor
from typing import TYPE_CHECKING

from vlmc_core.comparison.figures import captions
from vlmc_core.comparison.figures.differences import draw_dots
from vlmc_core.comparison.report.methods import REFERENCES, methods_paragraph
from vlmc_core.comparison.report.script import decimals_of, report_script
from vlmc_core.comparison.report.template import render
from vlmc_core.comparison.verdict import explanation, strength
from vlmc_core.errors import InputError
from vlmc_core.replication import Progress, stage
from vlmc_core.wording import listing

if TYPE_CHECKING:
    from vlmc_core.comparison.run import Comparison

MOST_SYMBOLS = 50_000_000  # the script carries them all


def report_page(comparison: Comparison, *, executor: Executor | None = None, progress: Progress | None = None) -> str:
    model = comparison.model
    if sum(model.lengths) > MOST_SYMBOLS:
        raise InputError(
            f"A report holds its corpora's symbols, and {sum(model.lengths):,} are past the limit of {MOST_SYMBOLS:,}. "
            "Save the figures and tables one by one."
        )
    stability, why_no_stability = None, ""
    try:
        stability = comparison.stability(executor=executor, progress=stage(progress, 0, 2))
    except InputError as error:
        why_no_stability = str(error)
    test = None if comparison.evidence is None else comparison.evidence.decisive
    return render(
        "page.html.jinja",
        comparison=comparison,
        title=f"Comparison of {listing(model.corpora, 4)}",
        explanation="" if test is None or strength(test) == "untestable" else explanation(test),
        diagram=comparison.diagram() if stability is None else stability.layer(comparison.diagram()),
        dots=_first_dots(comparison),
        distances=comparison.distances(),
        atlas=comparison.document_map(),
        path=comparison.penalty_path(progress=stage(progress, 1, 2)),
        stability=stability,
        why_no_stability=why_no_stability,
        methods=methods_paragraph(comparison, stability_resamples=0 if stability is None else stability.resamples),
        references=REFERENCES,
        script=report_script(comparison, with_stability=stability is not None),
        captions=captions,
        decimals=decimals_of(comparison),
    )


def _first_dots(comparison: Comparison) -> bytes | None:
    if comparison.evidence is None or len(table := comparison.differences) == 0:
        return None
    return draw_dots(table, table[0], comparison.slots, "svg")
