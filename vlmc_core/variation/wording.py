"""What an overview says, in sentences."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import TYPE_CHECKING

import numpy as np

from vlmc_core.comparison.verdict import BORDERLINE, p_text
from vlmc_core.design.design import noun_for, values
from vlmc_core.notices import Notice
from vlmc_core.passages.findings import Finding
from vlmc_core.passages.patterns import PatternDescriber, rate_finding, varied
from vlmc_core.variation.columns import label_of
from vlmc_core.variation.fields import common_noun
from vlmc_core.variation.plan import TOO_FEW, Plan, same_noun
from vlmc_core.wording import capital, listing, plural, quoted, shorten

if TYPE_CHECKING:
    from vlmc_core.variation.result import Cell, Overview

NO_FIELDS = (
    "To see what makes them differ, add a table with a row for each text, and columns such as author, genre and year."
)
_EXAMPLES_KEY = (
    "Each example is the pattern in which that field explains most. It was picked from hundreds, so its rates "
    "describe these texts, and probably overstate the difference."
)
GRID_CORRECTED = "grid_corrected"
_CLEARLY_MORE = 1.25  # times the next share
_FEW_UNITS, _SMALL_SHARE = 12, 0.05


def sentences(result: Overview) -> Iterator[str]:
    """The fields that matter, then those without evidence, and then those that could not be tested."""
    if not result.plans:
        yield f"These {plural(len(result.corpus.documents), 'document')} have no fields that could be tested."
        yield NO_FIELDS
        return
    if result.pending:
        yield "The p-values follow when every level has been measured."
        return
    rows = {plan: [cell for cell in result.row(plan) if cell.adjusted_p is not None] for plan in result.tested}
    least = {plan: min(cell.adjusted_p or 1 for cell in row) for plan, row in rows.items() if row}
    found = [cell.plan for cell in sorted(result.leading, key=lambda cell: -(cell.share or 0))]
    found.sort(key=lambda plan: plan.field.role != "source" or bool(plan.within))
    for place, plan in enumerate(found):
        rivals = [rows[other] for other in found if other is not plan]
        yield _matters(plan, rows[plan], "most" if _is_largest(rows[plan], rivals) else "also" * (place > 0))
        if (most := max(cell.share or 0 for cell in rows[plan])) < _SMALL_SHARE:
            yield f"Its effect is small: it explains at most {share_text(most)} of the differences."
        if others := [name for name in _rivals(result, plan) if not same_noun(name, plan.name)]:
            yield f"Its effect cannot be told apart from that of {listing(list(map(quoted, others)))}."
    if weak := [plan for plan in least if plan not in found and least[plan] <= BORDERLINE[1]]:
        yield f"There is only weak evidence that {_names(weak, 'and')} matter{'s' * (len(weak) == 1)}."
    untested = list(_untested(result, list(least), named=[name for plan in found for name in _rivals(result, plan)]))
    if not found:  # then what could not be tested is the main result
        yield from untested
    if none := [plan for plan in least if least[plan] > BORDERLINE[1]]:
        beyond = " once the other fields are allowed for" * any(plan.allows_for for plan in none)
        yield f"There is no evidence that {_names(none, 'or')} matters{beyond}."
        if (fewest := min(none, key=lambda plan: plan.count)).count < _FEW_UNITS:
            yield f"With only {plural(fewest.count, fewest.noun)}, even a large effect can go unseen."
    if ordered := [plan for plan in found if plan.field.ordered]:
        yield f"An effect of {_names(ordered, 'or')} need not be a lasting change: a timeline can test that."
    if found:
        yield from untested


def _rivals(result: Overview, plan: Plan) -> list[str]:
    """A field that is fixed for each author cannot explain an effect that was found within each author."""
    if not plan.within:
        return list(plan.stands_for)
    documents = result.corpus.documents
    sources = values(documents, plan.within[-1])
    return [
        name
        for name in plan.stands_for
        if len(set(zip(sources, values(documents, name), strict=True))) > len(set(sources))
    ]


def _untested(result: Overview, least: Sequence[Plan], named: Sequence[str]) -> Iterator[str]:
    few: dict[str, list[Plan]] = {}
    confounded = []
    aliases = [name for plan in result.plans for name in plan.stands_for if same_noun(name, plan.name)]
    for plan in result.plans:
        if plan.why_not is not None and plan.why_not.code == TOO_FEW:
            few.setdefault(plan.noun, []).append(plan)
        elif plan.why_not is not None and plan.name not in (*named, *aliases):
            confounded.append(plan)
    for noun, plans in few.items():
        advice = " A comparison of its groups alone needs fewer." * any(not plan.field.ordered for plan in plans)
        yield f"There are too few {noun}s to tell here whether {_names(plans, 'or')} matters.{advice}"
    if len(confounded) == 1 and confounded[0].why_not is not None:
        yield confounded[0].why_not.text
    elif confounded:
        yield f"{_names(confounded, 'and')} cannot be told apart from other fields, so they have no test of their own."
    if empty := [plan for plan in result.tested if plan not in least]:
        yield f"The texts vary too little to test {_names(empty, 'or')}."


def _name(plan: Plan) -> str:
    return quoted(shorten(plan.name, 60))


def _names(plans: Sequence[Plan], joiner: str) -> str:
    return listing(list(map(_name, plans)), 30).replace("” and “", f"” {joiner} “")


def _is_largest(row: Sequence[Cell], rivals: Sequence[Sequence[Cell]]) -> bool:
    """Shares can only be ranked if they are shares of the same variation."""
    own, best = row[0].plan, max(cell.share or 0 for cell in row)
    cells = [cell for rival in rivals for cell in rival]
    alike = all((cell.plan.unit, cell.plan.within) == (own.unit, own.within) for cell in cells)
    return bool(cells) and alike and best >= _CLEARLY_MORE * max(cell.share or 0 for cell in cells)


def _matters(plan: Plan, row: Sequence[Cell], rank: str) -> str:
    found = sorted((cell for cell in row if cell.found), key=lambda cell: -(cell.share or 0))
    labels = [label_of(cell.level) for cell in found]
    noun = common_noun(plan.field) if plan.name == plan.field.name else None
    subject = f"The {noun}" if noun else f"The field {_name(plan)}"
    within = f" within each {noun_for(plan.within[-1])}" if plan.within else ""
    opening = f"{subject} {'also ' * (rank == 'also')}matters{' most' * (rank == 'most')}{within}"
    if len(row) == 1:
        return f"{opening}."
    comma = "," * (rank == "most" or bool(within))
    if len(found) < len(row):
        return f"{opening}{comma} for {listing(labels, 10)}."
    stands_out = (found[0].share or 0) >= _CLEARLY_MORE * (found[1].share or 0)
    return f"{opening}{comma} at every level{f', and above all for {labels[0]}' * stands_out}."


def share_text(share: float) -> str:
    return f"{share:.{int(0.0005 <= share < 0.0995)}%}"


def about_cell(result: Overview, cell: Cell) -> str:
    """How large, how sure, and by which design."""
    plan, label = cell.plan, label_of(cell.level)
    if plan.why_not is not None:
        return plan.why_not.text
    if cell.share is None:
        return f"The texts have too few {label}, or vary too little in them, to test {_name(plan)}."
    allowing = f", allowing for {listing(list(map(quoted, plan.allows_for)), 4)}" * bool(plan.allows_for)
    said = f"{_name(plan)} explains {share_text(cell.share)} of the variation in {label} {plan.among}{allowing}."
    if cell.adjusted_p is None:
        return said
    verdict = "That is more than chance would give" if cell.found else "That could be chance"
    said = f"{said} {verdict} ({p_text(cell.adjusted_p)}, corrected for the whole grid)."
    return said + " Texts with close values are alike, which need not mean a steady change." * (
        cell.found and plan.field.ordered
    )


def grid_notice(result: Overview, cell: Cell) -> Notice | None:
    """For a closer look at one cell, whose own p-value does not know how many others there were."""
    if cell.adjusted_p is None:
        return None
    tests = plural(sum(each.adjusted_p is not None for each in result.cells), "test")
    said = (
        f"This question was picked from the overview. Corrected for its {tests}, and allowing for the other fields, "
        f"{_name(cell.plan)} has {p_text(cell.adjusted_p)} for {label_of(cell.level)}."
    )
    if cell.found:
        return Notice(GRID_CORRECTED, f"{said} Report that p-value.", "info")
    return Notice(GRID_CORRECTED, f"{said} So a difference that is found here could be chance.", "serious")


def outlier_notices(result: Overview) -> list[Notice]:
    if not (outliers := result.outliers):
        return []
    names = [f"{shorten(result.point_names[point], 40)} ({label_of(own[0][0])})" for point, own in outliers.items()]
    said = (
        f"{capital(plural(len(names), result.point_noun))} {'lies' if len(names) == 1 else 'lie'} far from all the "
        f"others: {listing(names, 4)}. Check for a misread file, or a text in another language."
    )
    return [Notice("outliers", said)]


def examples_key(result: Overview, cells: Sequence[Cell]) -> str:
    keys = (PatternDescriber.of([result.column(cell.level).corpus]).key for cell in cells)
    return " ".join(filter(None, dict.fromkeys([_EXAMPLES_KEY, *keys]))) if cells else ""


def finding(result: Overview, cell: Cell) -> Finding | None:
    """It sets the value with the highest rate against the others, or the ends of a number against each other."""
    model, field, column = cell.plan.model, cell.plan.field, result.column(cell.level)
    if model is None or not cell.leading:
        return None
    spelt = [column.rates.transitions.spelt[index] for index in cell.leading]
    place = varied(spelt, 1)[0]
    used, transition = model.row >= 0, cell.leading[place]
    if field.ordered:
        low, high = np.quantile(field.codes[used], [1 / 3, 2 / 3], method="nearest")
        low, high = (low, high) if low < high else (low, low + 1) if low < field.codes[used].max() else (low - 1, low)
        sides = [used & (field.codes >= high), used & (field.codes <= low)]
        names = [f"{field.name} from {field.labels[high]}", f"{field.name} up to {field.labels[low]}"]
        places = [
            f"where {quoted(field.name)} is at least {field.labels[high]}",
            f"where it is at most {field.labels[low]}",
        ]
    else:
        top = int(column.rates.summed(np.where(used, field.codes, -1))[0][:, transition].argmax())
        top = top if (used & (field.codes == top)).any() else int(field.codes[used][0])
        sides = [used & (field.codes == top), used & (field.codes != top)]
        rest = [field.labels[code] for code in np.unique(field.codes[sides[1]])]
        names = [field.labels[top], rest[0] if len(rest) == 1 else "the others"]
        second = f"where it is {shorten(rest[0], 40)}" if len(rest) == 1 else "in the other texts"
        places = [f"where {quoted(field.name)} is {shorten(names[0], 40)}", second]
    rates = column.rates.summed(np.select(sides, [0, 1], -1))[0][:, transition]
    corpora = [column.corpus.select(np.flatnonzero(side), name=name) for side, name in zip(sides, names, strict=True)]
    return rate_finding(PatternDescriber.of(corpora), spelt[place], rates.tolist(), places)
