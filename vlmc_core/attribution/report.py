"""The report of an attribution."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

from vlmc_core.attribution.figures import confusion_chart, node_notes, reasons_diagram, rolling_chart, verdicts_chart
from vlmc_core.attribution.rolling import SHORTEST
from vlmc_core.report.page import Figure, Report, Section, Table, Tree, described, encoding_sentences
from vlmc_core.report.script import Script, arguments
from vlmc_core.wording import listing

if TYPE_CHECKING:
    from vlmc_core.attribution.result import Classification

_REFERENCES = (
    "Burrows, J. (2002). ‘Delta’: a measure of stylistic difference and a guide to likely authorship. "
    "Literary and Linguistic Computing 17(3), 267–287.",
    "Smith, P. W. H. and Aldridge, W. (2011). Improving authorship attribution: optimizing Burrows' Delta method. "
    "Journal of Quantitative Linguistics 18(1), 63–88.",
    "Ledoit, O. and Wolf, M. (2004). A well-conditioned estimator for large-dimensional covariance matrices. "
    "Journal of Multivariate Analysis 88(2), 365–411.",
)


def attribution_report(
    result: Classification, document: int | str, window: int | None, color_indices: Sequence[int]
) -> Report:
    color_indices = color_indices or range(len(result.corpora))
    figure, methods = Figure(confusion_chart(result)), Table(result.methods_table())
    sections = [Section("How far to trust it", [result.record(), result.abstaining(), figure, methods])]
    findings, key, places = [], "", list[int]()
    if result.new is None:
        sections.append(Section("Held-out documents", [Table(result.held_out_table())]))
    else:
        sections.insert(
            0, Section("The texts", [Figure(verdicts_chart(result.new, color_indices)), Table(result.new.table())])
        )
    if result.new is not None and result.classifier.informative:
        reasons, name = result.why(document), result.new.names[result.new.index(document)]
        pair = [color_indices[own] for own in reasons.pair]
        findings, key = reasons.findings(), f"“Here” is {name}. {reasons.describer.key}".strip()
        places = [max(color_indices) + 1, *pair]
        tree = Tree(reasons_diagram(reasons, pair), reasons.describer, partial(node_notes, reasons, pair))
        sections.append(Section(f"Why? {name}", [reasons.summary(), tree, Table(reasons.to_frame().head(20), 2)]))
        if len(reasons.query.text) >= 2 * SHORTEST:
            rolling = result.rolling(document, window)
            sections.append(
                Section(f"Along {name}", [rolling.summary(), Figure(rolling_chart(rolling, color_indices))])
            )
    return Report(
        f"Attribution among {listing(result.corpora)}",
        result.record() if result.new is None else result.new.summary(),
        [] if result.new is None else [result.record(), result.on_strangers()],
        findings,
        key,
        result.notices,
        sections,
        _methods(result),
        _REFERENCES,
        _script(result),
        places,
    )


def _methods(result: Classification) -> str:
    known = result.classifier.known
    sentences = [
        f"The candidates were {described(known.corpora)}.",
        *encoding_sentences(known.corpora),
        f"A text's profile was its rate of each common transition, with contexts of up to {result.depth} symbols.",
        "It went to the candidate with the highest cosine to it, under the covariance within candidates, shrunk by "
        "Ledoit and Wolf's rule. Each candidate had the same weight.",
        f"Whole {known.noun}s were held out in {result.folds} folds (seed {result.seed}), and the transitions "
        "and the covariance were chosen within each fold.",
        "A text resembled none of the candidates when it was less like the nearest than 95% of the rightly attributed "
        "held-out texts of its length were like theirs, by the cosine or by the gap between their counts.",
        "Burrows's Delta and cosine Delta used the same folds, each with its best number of features.",
    ]
    return " ".join(sentences)


def _script(result: Classification) -> Script:
    corpora = [*result.classifier.known.corpora, *([] if result.new is None else [result.new.texts])]
    settings = arguments(depth=result.depth, start=result.trees.start, folds=result.folds, seed=result.seed)
    texts = "corpora" if result.new is None else "corpora[:-1], corpora[-1]"
    body = (
        f'result = vlmc.classify({texts}, unit=given["unit"], {settings})\n'
        "print(result.summary(), result.verdicts.table().to_string(), result.methods_table().to_string(), sep='\\n')"
    )
    return Script("attribution.py", corpora, body, {"unit": result.classifier.known.asked})
