"""The strongest differences as sentences to quote: the pattern, who has it more, both rates, and examples."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from vlmc_core.checks.differences import matched_rates
from vlmc_core.checks.transitions import Transitions
from vlmc_core.comparison.differences import Difference, Differences, frequency_rows
from vlmc_core.comparison.effect import adds_to_frequency
from vlmc_core.comparison.permutation import LEVEL, PermutationTest
from vlmc_core.comparison.verdict import BORDERLINE, p_text, strata_text
from vlmc_core.corpus.corpus import Corpus
from vlmc_core.passages.findings import Finding, Size
from vlmc_core.passages.patterns import PatternDescriber
from vlmc_core.wording import listing, percents, shorten

# Rows of the table of differences that tell one story.

_MAIN_OUTCOMES = 0.4  # of what follows a context: then one symbol's gain is the other's loss
_SHARPER = 3  # times the log odds ratio: a longer past that differs so much more has a story of its own


def fold_rows(rows: Sequence[Difference]) -> list[list[Difference]]:
    """Each row joins the nearest story that it repeats, or opens one. Give the strongest first: it leads its story."""
    stories: list[list[Difference]] = []
    for row in rows:
        near = [
            (abs(len(row.context) - len(other.context)), number)
            for number, story in enumerate(stories)
            for other in story
            if (other is story[0] and _mirrors(row, other)) or _repeats(row, other)
        ]
        if near:
            stories[min(near)[1]].append(row)
        else:
            stories.append([row])
    return stories


def _mirrors(row: Difference, other: Difference) -> bool:
    """After one context, one symbol is rarer because another is more common."""
    both = (sum(row.counts) + sum(other.counts)) / sum(row.totals)
    opposed = row.corpus == other.corpus and 0 < -row.effect / other.effect <= 2
    return row.context == other.context and opposed and both >= _MAIN_OUTCOMES


def _repeats(row: Difference, other: Difference) -> bool:
    """The same symbol leans the same way, after a longer or a shorter part of the same past."""
    if row.symbol != other.symbol or row.corpus != other.corpus or row.effect * other.effect <= 0:
        return False
    short, long = sorted((row.context, other.context), key=len)
    sharper = long is row.context and _log_odds(row) > _SHARPER * _log_odds(other)
    return long[len(long) - len(short) :] == short and not sharper


def _log_odds(row: Difference) -> float:
    own, seen = row.counts[row.corpus], row.totals[row.corpus]
    rest, elsewhere = sum(row.counts) - own, sum(row.totals) - seen
    return abs(math.log((own + 0.5) / (seen - own + 0.5) * (elsewhere - rest + 0.5) / (rest + 0.5)))


MAX_FINDINGS = 3
_MAX_READ = 8  # stories whose phrases are looked up
_FORMULA = 0.5  # of a gap: a phrase that accounts for more is the story
_LONGEST_NAME = 40


def headline_rows(corpora: Sequence[Corpus], test: PermutationTest, table: Differences, seed: int) -> list[Difference]:
    """Those that pass the test or, failing those, one borderline row. A context must add to its symbol's frequency."""
    rows = [row for row in table.rows if row.effect]
    passed = [row for row in rows if row.p_value <= LEVEL] or [r for r in rows[:1] if r.p_value <= BORDERLINE[1]]
    if wanted := [row.transition for row in passed if row.context]:
        adding = set(compress(wanted, adds_to_frequency(corpora, test.transitions, np.array(wanted), seed)))
        passed = [row for row in passed if not row.context or row.transition in adding]
    listed = {row.transition for row in passed}
    both = [*passed, *(row for row in frequency_rows(test, seed=seed) if row.effect and row.transition not in listed)]
    return sorted(both, key=lambda row: row.p_value > LEVEL)


def findings_of(
    corpora: Sequence[Corpus], table: Differences, passed: Sequence[Difference], *, tested: bool = True
) -> tuple[Finding, ...]:
    """From the rows of `headline_rows`. Unless `tested`, no p-value or interval is given."""
    transitions = table.transitions
    describer = PatternDescriber.of(corpora, depth=transitions.depth, start=transitions.start)
    told: list[tuple[Finding, list[Difference]]] = []
    for story in _counted_in_full(corpora, transitions, fold_rows(passed)[:_MAX_READ]):
        finding = _finding(describer, transitions, story[0])
        if (same := next((own for other, own in told if _one_formula(finding, other)), None)) is not None:
            same += story
        else:
            told.append((finding, story))
        if len(told) == MAX_FINDINGS:
            break
    return tuple(
        replace(finding, note=_note(table, story, tested=tested), size=_size(story[0]) if tested else None)
        for finding, story in told
    )


def _counted_in_full(
    corpora: Sequence[Corpus], transitions: Transitions, stories: Sequence[list[Difference]]
) -> Iterator[list[Difference]]:
    """A sentence quotes what a reader would count. A difference that the texts' first symbols reverse is left out."""
    whole = transitions.in_whole_texts(corpora, np.array([story[0].transition for story in stories]))
    for (lead, *others), hits, tries in zip(stories, whole.counts.T.tolist(), whole.totals.T.tolist(), strict=True):
        shares = tuple(x / n if n else None for x, n in zip(hits, tries, strict=True))
        lead = replace(lead, counts=tuple(hits), totals=tuple(tries), probabilities=shares)
        own, rest = _rates(transitions, lead, matched=transitions.units.stratified)
        if (own - rest) * lead.effect > 0:
            yield [lead, *others]


def _size(row: Difference) -> Size | None:
    if row.interval is None:
        return None
    low, high = sorted(math.copysign(100, row.effect) * end for end in row.interval)
    return Size(100 * abs(row.adjusted_effect), (low, high))


def _rates(transitions: Transitions, row: Difference, *, matched: bool) -> tuple[float, float]:
    """In the row's own corpus, and in the others together."""
    if matched:
        units, column = transitions.units, [row.transition]
        own = units.corpus[:, None] == row.corpus
        first, second = matched_rates(units, transitions.counts[:, column], transitions.totals[:, column], own, ~own)
        return float(first[0]), float(second[0])
    count, total = row.counts[row.corpus], row.totals[row.corpus]
    return count / total, (sum(row.counts) - count) / (sum(row.totals) - total)


def _finding(describer: PatternDescriber, transitions: Transitions, row: Difference) -> Finding:
    names, matched = _short(transitions.units.corpora), transitions.units.stratified
    rates, ahead = _rates(transitions, row, matched=matched), row.effect > 0
    like = ", like for like" * matched
    doubt = ", though that may be chance" * (row.p_value > LEVEL)
    if len(names) == 2:
        more, less = (0, 1) if ahead else (1, 0)
        high, low = percents(*sorted(rates, reverse=True))
        ending = f"more often in {names[more]} than in {names[less]}{like}: {high} against {low}{doubt}."
        return describer.finding(row.context, row.symbol, ending, more=more, less=less)
    own, rest = percents(*rates)
    ending = f"{'more' if ahead else 'less'} often in {names[row.corpus]} than in the others{like}: "
    known = {index: rate for index, rate in enumerate(row.probabilities) if rate is not None and index != row.corpus}
    farthest, *nearer = sorted(known, key=known.__getitem__, reverse=not ahead)
    more, less = (row.corpus, farthest) if ahead else (farthest, row.corpus)
    finding = describer.finding(row.context, row.symbol, f"{ending}{own} against {rest}{doubt}.", more=more, less=less)
    third = [describer.example(index, row.context, row.symbol) for index in nearer[-1:]]
    wording = finding.wording and f"{names[more]} against {names[less]}: {finding.wording}"
    return replace(finding, examples=(*finding.examples, *filter(None, third)), wording=wording)


def _short(names: Sequence[str]) -> list[str]:
    """Whole, if cutting them would make two alike."""
    cut = [shorten(name, _LONGEST_NAME) for name in names]
    return cut if len(set(cut)) == len(cut) else list(names)


def _one_formula(finding: Finding, other: Finding) -> bool:
    """As with the letters of one word, each of which has a row."""
    if not (finding.phrases and other.phrases) or min(finding.phrases[0].share, other.phrases[0].share) <= _FORMULA:
        return False
    short, long = sorted((f" {each.phrases[0].text.lower()} " for each in (finding, other)), key=len)
    return short in long and finding.examples[0].place == other.examples[0].place


def _note(table: Differences, story: Sequence[Difference], *, tested: bool) -> str:
    lead, *others = story
    units = table.transitions.units
    if any((row.transition, row.p_value) == (lead.transition, lead.p_value) for row in table.rows):
        said = f"In the table: {table.label(lead)}" + f" (adjusted {p_text(lead.p_value)})" * tested
    else:
        said = "This was tested among the single symbols alone" + f" (adjusted {p_text(lead.p_value)})" * tested
    said += f", with {listing([table.label(row) for row in others], 3)}." if others else "."
    said += f" {table.fair_size(lead)}".rstrip() * tested
    if units.stratified:
        within = f"each {units.noun.removesuffix(' sample')}"
        within = within if units.design.strata is None else strata_text(units.design.strata)
        rates = _rates(table.transitions, lead, matched=False)
        first, second = percents(*(rates[::-1] if len(units.corpora) == 2 and lead.effect < 0 else rates))
        said += f" The rates are taken within {within}. Over all the texts, they are {first} against {second}."
    return said
