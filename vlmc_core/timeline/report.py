"""The report of a trend."""

from __future__ import annotations

from typing import TYPE_CHECKING

from vlmc_core.report.page import Figure, Report, Section, Table, boundary_sentence, described, encoding_sentences
from vlmc_core.report.script import Script
from vlmc_core.timeline import wording
from vlmc_core.timeline.figures import COURSE_KEY, course_chart
from vlmc_core.timeline.steps import ODDS
from vlmc_core.wording import capital, plural

if TYPE_CHECKING:
    from vlmc_core.timeline.result import Trend

_BODY = "show(vlmc.trend(corpora[0], **given))"


def trend_report(trend: Trend) -> Report:
    dated, series, describer = trend.dated, trend.series, trend.describer.without_text()
    figures = [
        Figure(course_chart(trend, pattern), f"{capital(describer.clause(pattern.context, pattern.next))}.")
        for pattern in trend.leading or trend.trends[:1]
    ]
    given = {
        "by": dated.by,
        "unit": trend.unit,
        "strata": series.design.strata,
        "depth": series.transitions.depth,
        "start": series.transitions.start,
        "permutations": trend.test.permutations,
        "seed": trend.seed,
    }
    return Report(
        title=f"{capital(dated.corpus.name)}, by {dated.label}",
        headline=wording.headline(trend),
        lead=[wording.grounds(trend), wording.NO_FORECAST * bool(trend.leading)],
        findings=trend.findings,
        key=describer.key,
        notices=trend.notices,
        sections=[Section("Courses", [COURSE_KEY, *figures]), Section("Patterns", [Table(trend.to_frame())])],
        methods=_methods(trend),
        script=Script("trend.py", [dated.corpus], _BODY, given),
    )


def _methods(trend: Trend) -> str:
    series, corpora, transitions = trend.series, [trend.dated.corpus], trend.series.transitions
    units = " ".join(filter(None, [plural(len(series.times), series.noun), series.within]))
    sentences = [
        f"The data were {described(corpora)}.",
        *encoding_sentences(corpora),
        f"We followed {plural(len(transitions), 'transition')}, with contexts of up to "
        f"{plural(transitions.depth, 'symbol')}, chosen from the pooled counts.",
        boundary_sentence(transitions.depth, transitions.start),
        f"Each was tested for a linear or cubic course in the ranks of the {trend.dated.label}, by "
        f"{plural(trend.test.permutations, 'permutation')} of {units} (seed {trend.seed}).",
        "P-values were adjusted by the permutation distribution of the largest statistic and of their sum.",
        "A change also had to pass with each statistic discounted for autocorrelation, which was estimated from the "
        "residuals as an AR(1) process plus noise.",
        "If it did, the symbols' overall frequencies were also tested by Spearman's correlation, adjusted among "
        "themselves. A context was reported only if it changed by more than those frequencies explain.",
        f"A step was dated only with a Bayes factor of {ODDS:g} or more against lines, smooth curves, S-curves and "
        "random walks.",
        "Curves are Bayesian smoothing splines, with pointwise 95% bands.",
    ]
    return " ".join(sentences)
