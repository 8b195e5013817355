"""A trend in words."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.checks.study import FEW_UNITS, UNIT_FOUND, UNIT_SUGGESTED
from vlmc_core.comparison.advice import CONFOUNDED
from vlmc_core.comparison.permutation import LEVEL
from vlmc_core.comparison.verdict import p_text
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.occurrences import hits_of
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.timeline.axis import MAX_FOLLOWED, ORDER, Dated
from vlmc_core.timeline.patterns import Pattern, size_of
from vlmc_core.timeline.steps import FEWEST_TIMES, FEWEST_UNITS, MAX_STEPS, SURE_ODDS, Step, can_date
from vlmc_core.wording import capital, listing, percents, plural

if TYPE_CHECKING:
    from vlmc_core.timeline.result import Trend

_ONLY_FREQUENCIES = "Small changes in how often each symbol is used could explain them, so none is singled out."
NO_FORECAST = "A rise or fall describes this period only, and need not go on."


def headline(trend: Trend) -> str:
    dated, name = trend.dated, trend.dated.corpus.name
    period = f"from {dated.text(dated.times[0])} to {dated.text(dated.times[-1])}"
    if dated.by == ORDER:
        period = "from the first document to the last"
    elif not dated.is_time:
        period = f"as the {dated.label} goes {period}"
    if not trend.test.can_tell:
        return f"These data cannot tell whether anything changes in {name} {period}."
    if trend.test.may_wander:
        return f"No lasting change is shown in {name} {period}: the values may merely wander."
    if not trend.test.changed:
        return f"No clear change in {name} {period}."
    if (field := trend.suggested_strata or trend.suggested_unit) is not None:
        return f"There is change in {name} {period}, but “{field.rpartition('/')[2]}” could explain it."
    if trend.steps:
        hedge = "probable " if min(step.odds for step in trend.steps) < SURE_ODDS else ""
        steps = f"a {hedge}step" if len(trend.steps) == 1 else f"{hedge}steps"
        return f"Clear change in {name} {period}, with {steps} at {listing([dated.text(s.at) for s in trend.steps])}."
    if can_date(trend.series):
        return f"Clear change in {name} {period}: a drift, with no step that stands out."
    return f"Clear change in {name} {period}, but the data cannot tell a drift from a step."


def grounds(trend: Trend) -> str:
    series, test = trend.series, trend.test
    units = " ".join(filter(None, [plural(len(series.times), series.noun), series.within]))
    if not len(series.transitions):
        return "No pattern occurs often enough, and varies, to be followed. Add longer documents."
    if not test.can_tell:
        few = 1 / (test.permutations + 1) > LEVEL
        cause = f"{plural(test.permutations, 'shuffle')} cannot" if few else f"No order of {units} can"
        return f"{cause} rule out chance. {'Ask for more.' if few else 'Add more, from other times.'}"
    tested = f"Shuffling {units} gives " + _p(test.shuffled_p)
    if test.may_wander:
        return (
            f"{tested}, but neighbours in time seem alike. Values that go up and down with no direction could give as "
            f"much ({_p(trend.p_value)})."
        )
    if not test.changed:
        return f"{tested}. A change too slight for these data remains possible."
    count = int(test.changing.sum())
    if not count:
        return f"{tested}. The change is spread thinly, and no single pattern is sure."
    changing = f"{count:,} of {plural(len(series.transitions), 'pattern')} change{'s' * (count == 1)}"
    said = [f"{tested}, and {changing}.", *(step_sentence(trend.dated, step) for step in trend.steps)]
    return " ".join(said if trend.leading else [*said, _ONLY_FREQUENCIES])


def _p(p_value: float) -> str:
    return p_text(p_value).replace(" ", "\xa0")


def step_sentence(dated: Dated, step: Step) -> str:
    early, late = map(dated.text, step.interval)
    odds = "over 1,000" if step.odds > 1000 else f"{step.odds:.0f}"
    return (
        f"The step at {dated.text(step.at)} falls between {early} and {late}, and fits {odds} times better than "
        "gradual change."
    )


def pattern_finding(trend: Trend, pattern: Pattern) -> Finding:
    """With a passage from each end, the earlier first."""
    more = int(pattern.last > pattern.first)
    turns = "then" in pattern.course or not pattern.changes  # so the gap between the ends says little
    found = trend.describer.finding(pattern.context, pattern.next, _course(trend, pattern), more=more, less=1 - more)
    found = replace(found, phrases=(), wording="") if turns else found
    found = replace(found, examples=tuple(sorted(found.examples, key=lambda example: example.place)))
    if not pattern.changes:
        return found
    size = size_of(pattern, trend.test)
    return replace(found, size=size, note=f"{_plain_counts(trend.describer, pattern)} {size.sentence('change')}")


def _plain_counts(describer: PatternDescriber, pattern: Pattern) -> str:
    """In the whole of the earliest and of the latest documents, as a reader would count them."""
    counted = (
        [len(hits_of(period, pattern.context, symbol, skipped=0)) for symbol in (pattern.next, None)]
        for period in describer.corpora
    )
    said = (
        f"{hits:,} of {tries:,} ({percents(hits / tries)[0]}) in {name}" if tries else f"no cases in {name}"
        for (hits, tries), name in zip(counted, describer.names, strict=True)
    )
    return f"These rates are read from the curve. A plain count gives {' and '.join(said)}."


def _course(trend: Trend, pattern: Pattern) -> str:
    dated, curve = trend.dated, pattern.curve.middle
    if not pattern.changes:
        return f"about {percents(float(curve.mean()))[0]} of the time, with no clear change."
    if "then" in pattern.course:
        rises, curve = pattern.course.startswith("rises"), np.interp(dated.distinct, pattern.times, curve)
        turn = int(curve.argmax() if rises else curve.argmin())
        first, middle, last = percents(pattern.first, float(curve[turn]), pattern.last)
        when = dated.text(dated.distinct[turn])
        way = "more often and then less" if rises else "less often and then more"
        return f"{way}: {first} of the time at first, {middle} around {when}, and {last} at the end."
    first, last = percents(pattern.first, pattern.last)
    way = "more" if pattern.course == "rises" else "less"
    later = dated.is_time or dated.by.lower() in (ORDER, "piece", "chapter", "age") or dated.scale.kind == "age"
    return f"{way} often {'later on' if later else 'at higher values'}: from {first} of the time to {last}."


def notices(trend: Trend) -> Iterator[Notice]:
    series, dated = trend.series, trend.dated
    if dated.undated:
        yield Notice(
            "missing_values",
            f"{capital(plural(len(dated.undated), 'document'))} without a value of {dated.by!r} "
            f"{'was' if len(dated.undated) == 1 else 'were'} left out: {listing(dated.undated, 3)}.",
        )
    if (unit := trend.suggested_unit) is not None:
        said = f"Texts with the same {unit.rpartition('/')[2]!r} may not be independent. Kept together, they show no"
        yield Notice(
            UNIT_SUGGESTED, f"{said} clear change. If they belong together, make {unit!r} the unit.", "serious"
        )
    if (strata := trend.suggested_strata) is not None:
        said = (
            f"Among texts with the same {strata!r}, there is no clear change. So the change may come from that field."
        )
        yield Notice(CONFOUNDED, f"{said} To set it aside, look within each value: use strata {strata!r}.", "serious")
    if series.design.lenient and series.design.unit is not None:
        how = "compared only with one another" if series.followed else "kept together"
        said = f"Documents with the same {series.unit!r} may not be independent, so they were {how}."
        yield Notice(UNIT_FOUND, f"{said} Choose another unit if that is wrong.", "info")
    if not trend.test.changed and len(series.times) < FEWEST_UNITS <= len(dated.times):
        yield Notice(
            FEW_UNITS,
            f"The {len(dated.times):,} documents count as only {plural(len(series.times), series.noun)}, so only a "
            f"steady change could show. Add {series.noun}s. Only if each document has a writer or speaker of its own, "
            "make the document the unit.",
        )
    if series.lasting and not series.followed:
        yield Notice(
            "not_followed",
            f"Each {series.noun} stands at its mean time, which blurs the course, as at most {MAX_FOLLOWED} can be "
            "followed through time. Take a sample of them.",
        )
    elif trend.test.changed and not can_date(series):
        yield Notice(
            "no_dating",
            f"Dating a step needs {FEWEST_UNITS} {series.noun}s, at {FEWEST_TIMES} different times or more.",
            "info",
        )
    if len(trend.steps) == MAX_STEPS:
        yield Notice(
            "step_limit", f"At most {MAX_STEPS} steps are dated, and there may be more. Look at a shorter period."
        )
