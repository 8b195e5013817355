"""Dates as people type them. The order of day and month is never guessed: the field's other values must settle it."""

import calendar
import datetime
import re
from collections.abc import Iterable
from typing import NamedTuple

from vlmc_core.corpus.names import loose_name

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
