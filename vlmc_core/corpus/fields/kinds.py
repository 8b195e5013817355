"""Whether a field holds numbers, dates, ages or text, and its values as points on a line."""

import math
import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.fields.dates import Unclear, date_text, in_one_order, in_years, written
from vlmc_core.errors import InputError
from vlmc_core.wording import listing, shorten

Kind = Literal["number", "date", "age", "text"]

_NO_VALUE = {"", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "–", "—", "n.d.", "s.d.", "s/d", "unknown"}
_AGE = re.compile(r"([0-9]{1,3});(?:([0-9]{1,2})(?:\.([0-9]{1,2})?)?)?")  # years;months.days, as in CHAT
_NUMBER = r"[-+]?(?:(?:[0-9]+|[1-9][0-9]{{0,2}}(?:[{group} '][0-9]{{3}})+)(?:[{point}][0-9]*)?|[{point}][0-9]+)"
_NOTATIONS = {
    point: re.compile(_NUMBER.format(point=point, group=group) + r"(?:[eE][-+]?[0-9]{1,3})?")
    for point, group in (".,", ",.")
}
_MONTH_DAYS = 365.25 / 12


@dataclass(frozen=True, eq=False)
class Scale:
    """A field's values in order. Dates are in years, with fractions, and ages in months."""

    kind: Kind
    points: Floats  # (n_values,) NaN where there is no value

    def text(self, point: float) -> str:
        """A point, written as a value of this field would be."""
        if self.kind == "date":
            return date_text(point)
        if self.kind == "age":
            months = math.floor(point + 1e-9)
            return f"{months // 12};{months % 12:02}.{round((point - months) * _MONTH_DAYS):02}"
        return f"{point:.10g}"


def scale_of(values: Sequence[str], *, field: str) -> Scale:
    """Refuses, by name, a value that is not of the others' kind or that can be read in two ways.

    >>> scale_of(["1,5", "", "2"], field="dose").points.tolist(), scale_of(["2;06."], field="age").points.tolist()
    ([1.5, nan, 2.0], [30.0])
    """
    given = [value for value in dict.fromkeys(values) if value.strip().casefold() not in _NO_VALUE]
    if not given:
        raise InputError(f"The field {field!r} has no values. Fill it in, or choose another.")
    strays: list[str] = given
    try:
        for kind, parse in _PARSERS.items():
            points = parse(given)
            if len(points) == len(given):
                return Scale(kind, np.array([points.get(value, np.nan) for value in values]))
            strays = min(strays, [value for value in given if value not in points], key=len)
    except Unclear as error:
        raise InputError(f"In the field {field!r}, {error}") from None
    named = listing([repr(shorten(value, 30)) for value in strays], 3)
    if len(strays) == len(given):
        raise InputError(f"The field {field!r} holds text, such as {named}. Choose one of numbers, dates or ages.")
    raise InputError(
        f"In the field {field!r}, {named} cannot be read as the other values can. "
        "Write all as numbers, as dates (1999-12-31) or as ages (2;06.15), or leave the value empty."
    )


def kind_of(values: Sequence[str]) -> Kind:
    """
    >>> [kind_of(values) for values in (["1888", "NA"], ["May 1888", "1890"], ["1;06", "2;"], ["03/04/2001"])]
    ['number', 'date', 'age', 'text']
    """
    try:
        return scale_of(values, field="").kind
    except InputError:
        return "text"


def why_text(values: Sequence[str], *, field: str) -> str:
    """What keeps a field that is mostly numbers, dates or ages from being known as such. Empty for any other."""
    distinct = list(dict.fromkeys(filter(None, values)))[:200]
    if 2 * sum(map(_is_ordered, distinct)) <= len(distinct):
        return ""
    try:
        scale_of(values, field=field)
    except InputError as error:
        return str(error)
    return ""


def _is_ordered(value: str) -> bool:
    try:
        return any(parse([value]) for parse in _PARSERS.values())
    except Unclear:
        return True


def _numbers(values: Sequence[str]) -> dict[str, float]:
    typed = {value: re.sub(r"\s", " ", value.strip()).replace("−", "-").replace("’", "'") for value in values}
    by_point, by_comma = (
        {
            value: number
            for value, text in typed.items()
            if notation.fullmatch(text) and math.isfinite(number := _number(text, point))
        }
        for point, notation in _NOTATIONS.items()
    )
    if len(by_point) == len(by_comma) == len(values):
        # 1.500 is taken as programs write it. 1,500 is common with either meaning.
        if doubtful := next((value for value in values if "," in value), None):
            raise Unclear(
                f"the comma in {doubtful!r} may mark decimals or thousands. Write it as in 1500, or as in 1.5."
            )
        return by_point
    if len(by_point) == len(values) or len(by_comma) == len(values):
        return max(by_point, by_comma, key=len)
    agreed = {value: number for value, number in (by_point | by_comma).items() if by_point.get(value, number) == number}
    return agreed  # 1.5 beside 2,5 can mean only one thing


def _number(text: str, point: str) -> float:
    return float(re.sub(r"[ ',]" if point == "." else r"[ '.]", "", text).replace(",", "."))


def _ages(values: Sequence[str]) -> dict[str, float]:
    ages = {}
    for value in values:
        if found := _AGE.fullmatch(value.strip()):
            years, months, days = (int(part or 0) for part in found.groups())
            if months > 11 or days > 31:
                raise Unclear(f"{value!r} is not an age. Write years;months.days, as in 2;06.15.")
            ages[value] = 12 * years + months + days / _MONTH_DAYS
    return ages


def _dates(values: Sequence[str]) -> dict[str, float]:
    dates = {value: date for value in values if (date := written(value)) is not None}
    return {value: in_years(value, date) for value, date in in_one_order(dates).items()}


_PARSERS: dict[Kind, Callable[[Sequence[str]], dict[str, float]]] = {"number": _numbers, "age": _ages, "date": _dates}
