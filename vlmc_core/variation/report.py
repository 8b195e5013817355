"""An overview's report: the corpus, the design, the grid, and the leading findings."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from vlmc_core._version import __version__
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.report.page import Figure, Part, Report, Section, Table, encoder_text
from vlmc_core.report.script import Script, arguments
from vlmc_core.variation import figures
from vlmc_core.variation.plan import Plan
from vlmc_core.variation.rates import DEPTH, PER_DEPTH
from vlmc_core.variation.wording import about_cell, examples_key, sentences
from vlmc_core.wording import listing, plural, quoted, shorten

if TYPE_CHECKING:
    from vlmc_core.variation.result import Overview

_MAX_FINDINGS = 4
_REFERENCES = (
    "Anderson, M. J. (2001). A new method for non-parametric multivariate analysis of variance. "
    "Austral Ecology 26, 32–46.",
    "Freedman, D. and Lane, D. (1983). A nonstochastic interpretation of reported significance levels. "
    "Journal of Business and Economic Statistics 1, 292–298.",
    "Westfall, P. H. and Young, S. S. (1993). Resampling-Based Multiple Testing. Wiley.",
)
_BODY = """\
result = vlmc.overview(
    corpora[0], levels=dict(zip(given["levels"], corpora[given["first"]:])),
    fields=given["fields"], unit=given["unit"], {settings},
)
show(result)
"""


def overview_report(result: Overview) -> Report:
    headline, *lead = sentences(result)
    leading = result.leading[:_MAX_FINDINGS]
    sections = [Section("The corpus", _corpus(result))]
    if result.plans:
        sections.append(Section("The design", [Table(_design(result))]))
    if result.tested:
        grid: list[Part] = [Figure(figures.grid_chart(result), figures.GRID_KEY)]
        sections.append(Section("The grid", [*grid, *(about_cell(result, cell) for cell in result.leading)]))
    shown = [(cell.level, cell.plan.field.name) for cell in leading] or [(result.columns[0].name, "")]
    maps = [
        Figure(
            figures.map_chart(result, level, field),
            figures.MAP_KEY + f" The colours show {quoted(field)}." * bool(field),
        )
        for level, field in shown
    ]
    findings = list(filter(None, map(result.finding, leading)))
    return Report(
        title=f"Overview of {result.corpus.name}",
        headline=headline,
        lead=[" ".join(lead)],
        findings=findings,
        key=examples_key(result, leading),
        notices=result.notices,
        sections=[*sections, Section(f"Map of the {result.point_noun}s", maps)],
        methods=_methods(result),
        references=_REFERENCES * bool(result.tested),
        script=_script(result),
    )


def _corpus(result: Overview) -> list[Part]:
    rows = []
    for column in result.columns:
        lengths = np.diff(column.corpus.offsets)
        sizes = int(lengths.sum()), int(lengths.min()), int(np.median(lengths)), int(lengths.max())
        rows.append((column.label, len(column.corpus.alphabet), *sizes))
    headings = ["level", "different symbols", "symbols", "shortest document", "median document", "longest document"]
    said = f"{result.corpus.name} has {plural(len(result.corpus.documents), 'document')}."
    return [said, Table(pd.DataFrame(rows, columns=headings))]


def _design(result: Overview) -> pd.DataFrame:
    def values(plan: Plan) -> str:
        labels = [shorten(label, 24) for label in plan.field.labels]
        return f"{labels[0]} to {labels[-1]}" if plan.field.ordered else listing(labels, 3)

    rows = [
        (plan.name, values(plan), plan.why_not.text if plan.why_not else plan.among, ", ".join(plan.allows_for))
        for plan in result.plans
    ]
    return pd.DataFrame(rows, columns=["field", "values", "tested", "allowing for"])


def _methods(result: Overview) -> str:
    said = [
        f"We analysed {result.corpus.name} ({plural(len(result.corpus.documents), 'document')}) with VLMC Explorer "
        f"{__version__}, at {plural(len(result.columns), 'level')}: "
        f"{listing([encoder_text(each.corpus) or each.label for each in result.columns], 20)}.",
        f"At each level, a text was described by its standardised rates of the {PER_DEPTH} commonest sequences of "
        f"each length from 1 to {DEPTH + 1}. The maps show their first two principal components.",
    ]
    if result.tested:
        said += [
            "Each field was tested among the units that the table of the design gives, with the counts of a unit's "
            "documents added up, and with units weighted by the precision that their length gives.",
            "A number entered as a line and a parabola in its ranks when it was tested, and as a spline when it was "
            "allowed for. The share explained is the adjusted partial R².",
            "The statistic was the sum of squares of PERMANOVA (Anderson 2001), less each unit's own noise, and "
            "divided by its standard error.",
            f"P-values came from {plural(result.permutations, 'permutation')} of the residuals within strata "
            f"(Freedman and Lane 1983; seed {result.seed}).",
            "They were corrected for the levels by the step-down maximum statistic (Westfall and Young 1993), and for "
            f"the {plural(len(result.tested), 'tested field')} by Bonferroni's rule, at a level of {LEVEL:.0%}.",
        ]
    return " ".join(said)


def _script(result: Overview) -> Script:
    """The corpus as it was given comes first, since its lengths and its copies shaped the design."""
    corpora = [column.corpus for column in result.columns]
    first = int(corpora[0] is not result.corpus)
    given = {"levels": [each.name for each in result.columns], "first": first, "fields": result.fields}
    body = _BODY.format(settings=arguments(permutations=result.permutations, seed=result.seed))
    return Script("overview.py", [result.corpus] * first + corpora, body, {**given, "unit": result.unit})
