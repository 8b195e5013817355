"""Whether a field holds numbers, dates, ages or text, and its values as points on a line.

The order of day and month in a date is never guessed: the field's other values must settle it.
"""

import calendar
import datetime
import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.names import loose_name
from vlmc_core.errors import InputError
from vlmc_core.wording import listing, shorten

_MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
)
_MONTHS = [(name, number) for names in _MONTH_NAMES for number, name in enumerate(names.split(), 1)]
_FILLERS = re.compile(
    r"(?<=\d)(?:st|nd|rd|th|er|o)\b|\b(?:of|del?|the|(?:mon|tues|wednes|thurs|fri|satur|sun)day)\b",
)
_TIME = re.compile(r"[t ,]+(\d\d?):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?([ap]m)? ?(?:z|utc|[-+]\d\d:?\d\d)?$")
_YEAR = re.compile(r"[0-9]{4}")


class Written(NamedTuple):
    """A date's parts. 0 stands for a part that is not given."""

    year: int
    month: int = 0
    day: int = 0
    either_order: bool = False  # `day` and `month` are the first and second numbers, as in 03/04/2001
    time: float = 0.5  # of the day


class Unclear(Exception):
    """Something meant as a date cannot be read for certain. The message says why, and what to do."""


def written(value: str) -> Written | None:
    """None for what is no date at all.

    >>> written("3rd of May, 1888")[:3], written("1888-05")[:3], written("spring")
    ((1888, 5, 3), (1888, 5, 0), None)
    """
    text, time = loose_name(value), 0.5
    if clock := _TIME.search(text):
        hour = int(clock[1]) % 12 + 12 * (clock[4] == "pm") if clock[4] else int(clock[1])
        text, time = text[: clock.start()], (hour * 3600 + int(clock[2]) * 60 + int(clock[3] or 0)) / 86_400
    parts = re.findall(r"[a-z]+|[0-9]+|[^-/.,\s]", _FILLERS.sub(" ", text))
    numbers = [part for part in parts if part.isascii() and part.isdigit()]
    words = [part for part in parts if part not in numbers]
    if not numbers or len(parts) > 3 or len(words) > 1 or any(len(number) in (3, *range(5, 99)) for number in numbers):
        return None
    months = {number for name, number in _MONTHS if words and len(words[0]) > 2 and name.startswith(words[0])}
    if words and len(months) != 1:
        return None
    years = [number for number in numbers if _YEAR.fullmatch(number)]
    small = [int(number) for number in numbers if len(number) < 3]
    if len(years) != 1 or len(years) + len(small) < len(numbers):
        if not years and (words or len(parts) == 3):
            raise Unclear(f"{value!r} has no year of four digits. Write it as in 1999-12-31.")
        return None
    if 0 in small:
        raise Unclear(f"{value!r} is not in the calendar. Leave out a day or a month that is not known.")
    first, second = (*small, 0, 0)[:2]
    if words:
        return Written(int(years[0]), months.pop(), first, time=time)
    if len(small) == 2 and numbers[0] != years[0]:
        return Written(int(years[0]), second, first, True, time)
    return Written(int(years[0]), first, second, time=time)


def in_one_order(dates: dict[str, Written]) -> dict[str, Written]:
    """With day and month in their places, by the order that some value shows, as 25/12/2001 does."""
    open_ones = {value: date for value, date in dates.items() if date.either_order and date.day != date.month}
    day_first = _first(value for value, date in open_ones.items() if date.day > 12 >= date.month)
    month_first = _first(value for value, date in open_ones.items() if date.month > 12 >= date.day)
    if day_first and month_first:
        raise Unclear(
            f"{day_first!r} has the day first, and {month_first!r} the month. Write them all as in 1999-12-31."
        )
    doubtful = _first(value for value, date in open_ones.items() if max(date.day, date.month) <= 12)
    if doubtful and not (day_first or month_first):
        raise Unclear(f"{doubtful!r} may have the day or the month first. Write such dates as in 1999-12-31.")
    swapped = {value: date._replace(day=date.month, month=date.day) for value, date in open_ones.items()}
    return dates | swapped if month_first else dates


def in_years(value: str, date: Written) -> float:
    """The year with its fraction. A day, a month or a year stands at its middle."""
    try:
        first = datetime.date(date.year, date.month or 1, date.day or 1)
    except ValueError:
        raise Unclear(f"{value!r} is not in the calendar. Correct it, writing it as in 1999-12-31.") from None
    days = 365 + calendar.isleap(date.year)
    within = date.time if date.day else calendar.monthrange(date.year, date.month)[1] / 2 if date.month else days / 2
    return date.year + (first.timetuple().tm_yday - 1 + within) / days


def date_text(years: float) -> str:
    """
    >>> date_text(in_years("", Written(2000, 2, 29)))
    '2000-02-29'
    """
    year = min(max(int(years), 1), 9999)
    days = 365 + calendar.isleap(year)
    day = min(max(int((years - year) * days + 1e-6), 0), days - 1)
    return (datetime.date(year, 1, 1) + datetime.timedelta(day)).isoformat()


def _first(values: Iterable[str]) -> str:
    return next(iter(values), "")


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
