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
from vlmc_core.design.design import NAME_START, noun_for
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.naming import measured_in, symbol_noun
from vlmc_core.passages.occurrences import sampled_hits
from vlmc_core.timeline.axis import ADD_DATES, MAX_FOLLOWED, ORDER, Dated, has_dates
from vlmc_core.timeline.patterns import Pattern, size_of
from vlmc_core.timeline.steps import FEWEST_TIMES, FEWEST_UNITS, MAX_STEPS, SURE_ODDS, Step, can_date
from vlmc_core.wording import capital, listing, percents, plural, plural_of

if TYPE_CHECKING:
    import pandas as pd

    from vlmc_core.timeline.result import Trend

_ONLY_FREQUENCIES = "No pattern is singled out, as small changes in how often each {} is used could explain them all."
NO_FORECAST = "A rise or fall describes this period only, and may not continue."


def headline(trend: Trend) -> str:
    dated, what = trend.dated, measured_in(trend.dated.corpus)
    period = f"from {dated.text(dated.times[0])} to {dated.text(dated.times[-1])}"
    if dated.by == ORDER:
        period = "from the first document to the last"
    elif not dated.is_time:
        period = f"as the {dated.label} goes {period}"
    if not trend.test.can_tell:
        return f"These data cannot tell whether anything changes in {what} {period}."
    if trend.test.may_wander:
        return f"No lasting change is shown in {what} {period}: it may only go up and down."
    if not trend.test.changed:
        return f"No clear change in {what} {period}."
    if (field := trend.suggested_strata or trend.suggested_unit) is not None:
        return f"There is change in {what} {period}, but “{field.rpartition('/')[2]}” could explain it."
    if trend.steps:
        hedge = "probably " if min(step.odds for step in trend.steps) < SURE_ODDS else ""
        steps = "a sudden step" if len(trend.steps) == 1 else "sudden steps"
        return f"Clear change in {what} {period}, {hedge}with {steps} {listing([dated.at(s.at) for s in trend.steps])}."
    if can_date(trend.series):
        return f"Clear change in {what} {period}, with no sign of a sudden step."
    return f"Clear change in {what} {period}. It could be gradual or sudden."


def grounds(trend: Trend) -> str:
    series, test = trend.series, trend.test
    units = " ".join(filter(None, [plural(len(series.times), series.noun), series.within]))
    if not len(series.transitions):
        return "Every pattern is too rare to be tested, or never varies. Add longer documents."
    if not test.can_tell:
        if 1 / (test.permutations + 1) > LEVEL:
            return f"With only {plural(test.permutations, 'shuffle')}, the test cannot rule out chance. Ask for more."
        return f"With only {units}, the test cannot rule out chance. Add more, from other times."
    tested = f"A permutation test of {units} gives " + _p(test.shuffled_p)
    if test.may_wander:
        return (
            f"{tested}, but texts that are close in time seem alike. Allowing for that, random ups and downs could "
            f"explain the result ({_p(trend.p_value)})."
        )
    if not test.changed:
        return f"{tested}. There could still be a change that is too small to see in these data."
    count = int(test.changing.sum())
    if not count:
        return f"{tested}. The evidence comes from many small changes together, and not from any single pattern."
    changing = f"{count:,} of {plural(len(series.transitions), 'pattern')} clearly change{'s' * (count == 1)}"
    said = [f"{tested}, and {changing}.", *(step_sentence(trend.dated, step) for step in trend.steps)]
    return " ".join(said if trend.leading else [*said, _ONLY_FREQUENCIES.format(symbol_noun([trend.dated.corpus]))])


def changing_patterns(trend: Trend) -> tuple[str, pd.DataFrame]:
    """The table for a reader, with its caption. Rows without evidence of change would say nothing."""
    rows = trend.to_frame().iloc[[row for row, pattern in enumerate(trend.trends) if pattern.changes]]
    if not len(rows):
        return "No single pattern changes clearly.", rows
    return (
        f"These patterns change clearly. “At first” and “at last” are the probability of the next "
        f"{symbol_noun([trend.dated.corpus])} after the context, at the two ends of the curve."
    ), rows


def _p(p_value: float) -> str:
    return p_text(p_value).replace(" ", "\xa0")


def step_sentence(dated: Dated, step: Step) -> str:
    early, late = map(dated.text, step.interval)
    odds = "over 1,000" if step.odds > 1000 else f"{step.odds:.0f}"
    return (
        f"The step {dated.at(step.at)} lies between {early} and {late}, and fits {odds} times better than a gradual "
        "change."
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
    return replace(found, size=size, note=f"{_plain_counts(trend, pattern)} {size.sentence('change')}")


def _plain_counts(trend: Trend, pattern: Pattern) -> str:
    """In the whole of the earliest and of the latest documents, as a reader would count them."""
    dated, describer = trend.dated, trend.describer
    field = "in documents" if dated.by == ORDER else "in" if dated.is_time else f"where the {dated.label} is"
    counted = (
        [sampled_hits(period, pattern.context, symbol, 0, 0).total for symbol in (pattern.next, None)]
        for period in describer.corpora
    )
    said = (
        f"{hits:,} of {tries:,} ({percents(hits / tries)[0]}) {field} {name}" if tries else f"no cases {field} {name}"
        for (hits, tries), name in zip(counted, describer.names, strict=True)
    )
    return f"These percentages are read from the curve. Counting the cases gives {' and '.join(said)}."


def _course(trend: Trend, pattern: Pattern) -> str:
    dated, curve = trend.dated, pattern.curve.middle
    if not pattern.changes:
        return f"about {percents(float(curve.mean()))[0]} of the time, with no clear change."
    if "then" in pattern.course:
        rises, curve = pattern.course.startswith("rises"), np.interp(dated.distinct, pattern.times, curve)
        turn = int(curve.argmax() if rises else curve.argmin())
        first, middle, last = percents(pattern.first, float(curve[turn]), pattern.last)
        when = dated.text(dated.distinct[turn])
        when = when if dated.is_time else dated.at(dated.distinct[turn]).removeprefix("at ")
        way = "more often and then less often" if rises else "less often and then more often"
        return f"{way}: {first} of the time at first, {middle} around {when}, and {last} at the end."
    first, last = percents(pattern.first, pattern.last)
    way = "more" if pattern.course == "rises" else "less"
    if dated.runs_forward:
        start, end = dated.text(dated.distinct[0]), dated.text(dated.distinct[-1])
        ends = (f"around {start}", f"around {end}") if dated.is_time else ("at first", "at the end")
        return f"{way} often in later texts: {first} of the time {ends[0]}, and {last} {ends[1]}."
    return f"{way} often where the {dated.label} is higher: it goes from {first} of the time to {last}."


def notices(trend: Trend) -> Iterator[Notice]:
    series, dated = trend.series, trend.dated
    if dated.by in (ORDER, NAME_START) and not has_dates(dated.corpus):
        yield Notice("no_dates", f"No dates were found, so the {dated.label} stands for time. {ADD_DATES}")
    if dated.undated:
        yield Notice(
            "missing_values",
            f"{capital(plural(len(dated.undated), 'document'))} without a value of {dated.by!r} "
            f"{'was' if len(dated.undated) == 1 else 'were'} left out: {listing(dated.undated, 3)}.",
        )
    if (unit := trend.suggested_unit) is not None:
        noun = noun_for(unit.rpartition("/")[2])
        yield Notice(
            UNIT_SUGGESTED,
            f"Texts with the same {unit.rpartition('/')[2]!r} may not be independent. If each {noun} counts once, "
            f"there is no clear change. If those texts belong together, count each {noun} once (unit {unit!r}).",
            "serious",
        )
    if (strata := trend.suggested_strata) is not None:
        yield Notice(
            CONFOUNDED,
            f"Among texts with the same {strata!r}, there is no clear change, so the change may come from that field. "
            f"To allow for it, look within each {strata!r} (strata {strata!r}).",
            "serious",
        )
    if series.design.lenient and series.design.unit is not None:
        how = "compared only with one another" if series.followed else "counted together, as one"
        said = f"Documents with the same {series.unit!r} may not be independent, so they were {how}."
        yield Notice(UNIT_FOUND, f"{said} If that is wrong, choose another field as the sampling unit.", "info")
    if not trend.test.changed and len(series.times) < FEWEST_UNITS <= len(dated.times):
        yield Notice(
            FEW_UNITS,
            f"The {len(dated.times):,} documents count as only {plural(len(series.times), series.noun)}, so only a "
            f"steady change could show. Add {plural_of(series.noun)}. Count each document separately only if each has "
            "a different writer or speaker.",
        )
    if series.lasting and not series.followed:
        yield Notice(
            "not_followed",
            f"At most {plural(MAX_FOLLOWED, series.noun)} can be followed through time. Here there are more, so each "
            f"was placed at its average {dated.label}, which can hide a change. Take a sample of them.",
        )
    elif trend.test.changed and not can_date(series):
        yield Notice(
            "no_dating",
            f"To tell a sudden change from a gradual one, the test needs {plural(FEWEST_UNITS, series.noun)}, from "
            f"{FEWEST_TIMES} different times or more.",
            "info",
        )
    if len(trend.steps) == MAX_STEPS:
        yield Notice(
            "step_limit",
            f"At most {MAX_STEPS} sudden steps can be found, and there may be more. Look at a shorter period.",
        )
