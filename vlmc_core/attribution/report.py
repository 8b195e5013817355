"""The report of an attribution."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING

from vlmc_core.attribution.figures import MAX_CONFUSED, confusion_chart, rolling_chart, verdicts_chart
from vlmc_core.attribution.prose import VOCABULARY
from vlmc_core.attribution.rolling import SHORTEST
from vlmc_core.attribution.support import PAGE
from vlmc_core.report.page import Figure, Part, Report, Section, Shaded, Table, described, encoding_sentences
from vlmc_core.report.script import Script, arguments
from vlmc_core.wording import listing, plural

if TYPE_CHECKING:
    from vlmc_core.attribution.result import Classification

_REFERENCES = (
    "Brümmer, N. and du Preez, J. (2006). Application-independent evaluation of speaker detection. "
    "Computer Speech and Language 20(2–3), 230–275.",
    "Burrows, J. (2002). ‘Delta’: a measure of stylistic difference and a guide to likely authorship. "
    "Literary and Linguistic Computing 17(3), 267–287.",
    "Smith, P. W. H. and Aldridge, W. (2011). Improving authorship attribution: optimizing Burrows' Delta method. "
    "Journal of Quantitative Linguistics 18(1), 63–88.",
    "Ledoit, O. and Wolf, M. (2004). A well-conditioned estimator for large-dimensional covariance matrices. "
    "Journal of Multivariate Analysis 88(2), 365–411.",
)
_NAMING = (
    "A candidate was named if the ratio was above 10, above twice the number of candidates, and above that of 97.5% of "
    "the strangers' pieces, and if the same candidate was also the nearest."
)


def attribution_report(
    result: Classification, document: int | str, window: int | None, color_indices: Sequence[int]
) -> Report:
    color_indices = color_indices or range(len(result.corpora))
    is_listed = len(result.corpora) > MAX_CONFUSED and result.accuracy < 1
    figure = Table(result.confusions_table()) if is_listed else Figure(confusion_chart(result))
    methods = Table(result.methods_table())
    sections = [
        Section(
            "How far to trust it",
            [result.verdicts.calibration().details(), result.naming(), result.record(), figure, methods],
        )
    ]
    findings, key, places = [], "", list[int]()
    if result.new is None:
        sections.append(Section("The known documents, each left out", [Table(result.held_out_table())]))
    else:
        sections.insert(
            0, Section("The texts", [Figure(verdicts_chart(result.new, color_indices)), Table(result.new.table())])
        )
    if result.new is not None and result.new.is_weighed(result.new.index(document)):
        index, support = result.new.index(document), result.support(document)
        name, other = result.new.names[index], max(color_indices) + 1
        findings = support.findings()
        key = f"“Here” is {name}. {support.describer.key}".strip() if findings else ""
        places = [other, color_indices[support.candidate], other + 1]
        opening = f"These are its first {PAGE:,} symbols." * (len(support.text) > PAGE)
        against = [f"Against {support.name}: {each.without_text()}" for each in support.findings(against=True)]
        heaviest = Table(support.to_frame().head(20), 2)
        parts: list[Part] = [support.summary(), *against, Shaded(support.html()), opening, heaviest]
        sections.append(Section(f"For and against {support.name}, in {name}", parts))
        if result.new.lengths[index] >= 2 * SHORTEST and result.classifier.informative:
            rolling = result.rolling(document, window)
            sections.append(
                Section(f"Along {name}", [rolling.summary(), Figure(rolling_chart(rolling, color_indices))])
            )
    return Report(
        f"Attribution among {listing(result.corpora)}",
        result.headline(),
        [result.how_sure()],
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
    known, weigher = result.classifier.known, result.verdicts.weigher
    authors, seed = weigher.authors, f"(seed {result.seed})"
    folds = f"the folds of {result.folds!r} {seed}" if isinstance(result.folds, str) else f"{result.folds} folds {seed}"
    weighed = (
        f"the {VOCABULARY:,} commonest words and punctuation marks, and of their pairs"
        if weigher.reads_prose
        else "transitions"
    )
    sentences = [
        f"The candidates were {described(known.corpora[: authors.n_candidates])}.",
        f"Reference texts came from {plural(len(authors.reference), 'other author')}." * bool(authors.reference),
        *encoding_sentences(known.corpora),
        f"A text's score for a candidate was a linear discriminant on the square roots of the counts of {weighed}, set "
        "against its scores for the other authors.",
        "Logistic regression made that a likelihood ratio. It was fitted to pieces of the known texts of about the "
        f"text's length, with whole {known.noun}s {'and whole authors ' * authors.has_strangers}left out.",
        _NAMING * authors.has_strangers,
        f"The nearest candidate had the highest cosine between the rates of transitions, with contexts of up to "
        f"{result.depth} symbols, under the covariance within candidates, shrunk by Ledoit and Wolf's rule.",
        f"Its accuracy was measured with whole {known.noun}s left out, in {folds}.",
        "Burrows's Delta and cosine Delta used the same folds, each with its best number of features.",
    ]
    return " ".join(filter(None, sentences))


def _script(result: Classification) -> Script:
    known, authors = result.classifier.known, result.weigher.authors
    candidates, unknown = known.corpora[: authors.n_candidates], [] if result.new is None else [result.new.texts]
    corpora, size, end = [*candidates, *authors.reference, *unknown], len(candidates), len(authors)
    settings = arguments(depth=result.depth, start=result.trees.start, seed=result.seed)
    texts = f"corpora[:{size}]" + ", corpora[-1]" * bool(unknown) + f", reference=corpora[{size}:{end}]" * (end > size)
    body = (
        'corpora = [replace(corpus, encoder=encoder) for corpus, encoder in zip(corpora, given["encoders"])]\n'
        f'result = vlmc.classify({texts}, unit=given["unit"], folds=given["folds"], {settings})\n'
        "print(result.summary(), result.verdicts.table().to_string(), result.methods_table().to_string(), sep='\\n')"
    )
    given = {"unit": known.asked, "folds": result.folds, "encoders": [dict(corpus.encoder) for corpus in corpora]}
    return Script("attribution.py", corpora, body, given, reads_text=result.classifier.words is not None)
