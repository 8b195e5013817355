"""Dates as people, library catalogues and spreadsheets write them.

What can be read in two ways is never guessed: the field's other values must settle it.
"""

import calendar
import datetime
import re
from collections.abc import Iterable, Sequence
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

LAST_YEAR = 2200  # a larger number is no year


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


def _in_one_order(dates: dict[str, Written]) -> dict[str, Written]:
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


# A catalogue's years.

_ABOUT = r"(?:c|ca|cca|circa|cerca de|about|around|approx|um|vers|hacia|ок|около|anno|ad|©|cop|p|~)\.? ?"
_YEARS = re.compile(
    rf"(?:between |entre |zwischen |from |{_ABOUT})?([0-9]{{3,4}})~?"
    rf"(?: ?(?:[-–—/]|\.\.|--|to|and|or|et|ou|e|y|und|bis) ?(?:{_ABOUT})?([0-9]{{1,4}}))?(?: ?(?:ca|ad|ce|a\.d))?"
)
_DECADE = re.compile(rf"(?:{_ABOUT}|the )?([0-9]{{3}})(?:0['’]?s|0er(?: jahre)?|[-–xu_])")
_CENTURY = re.compile(r"([0-9]{2})(?:--|xx|uu|__)|([0-9]{1,2})(?:st|nd|rd|th)[- ]c(?:ent(?:ury)?)?")
_CORRECTED = re.compile(r".*\bi\. ?e\.,? ?(.+)|[mdclxvi. ]+ \[(.+)")  # 1857 [i.e. 1858], and MDCCL [1750]
_BEFORE_CHRIST = re.compile(r" ?(?:b\.? ?c\.?(?:e\.?)?|v\. ?chr\.?)$")
_BOUND = re.compile(r"(?:not )?(?:before|after|ante|post|vor|nach|avant|apres|antes de|depois de) [0-9]{4}|[0-9]{4}-")
_PERIOD = re.compile(r"([0-9]{4}-[0-9]{2}-[0-9]{2})/([0-9]{4}-[0-9]{2}-[0-9]{2})")
_SHORT_RANGE = re.compile(r"[0-9]{4}[-/][0-9]{1,2}")


def _without_doubt(value: str) -> str:
    """Without the brackets and marks by which a catalogue says that a date is inferred or uncertain."""
    text = re.sub(r"(?<![0-9])([0-9]{3})\?", r"\1-", loose_name(value))  # 186? is a decade
    text = re.sub(r"(?<![0-9])([0-9]{2})\?\?", r"\1--", text)
    if corrected := _CORRECTED.fullmatch(text):
        text = corrected[1] or corrected[2]
    return re.sub(r"[\[\]()<>?]", "", text).strip(" .,")


def span_of(value: str) -> tuple[int, int] | None:
    """The first and the last year that a catalogue's date allows. Years before Christ are negative.

    >>> [span_of(value) for value in ("[ca. 1850]", "1860s", "1857–59", "458 BC", "1888-05")]
    [(1850, 1850), (1860, 1869), (1857, 1859), (-458, -458), None]
    """
    text, is_early = _BEFORE_CHRIST.subn("", _without_doubt(value[:60]))
    if century := _CENTURY.fullmatch(text):
        first = 100 * (int(century[1]) if century[1] else int(century[2]) - 1)
        last = first + 99
    elif decade := _DECADE.fullmatch(text):
        first, last = 10 * int(decade[1]), 10 * int(decade[1]) + 9
    elif found := _YEARS.fullmatch(text.zfill(3) if is_early else text):
        end = found[2] or found[1]
        if _SHORT_RANGE.fullmatch(text) and int(end) <= 12:
            return None  # a month
        first, last = int(found[1]), int(found[1][: -len(end)] + end)
    else:
        return None
    if is_early:
        return -max(first, last), -min(first, last)
    return (first, last) if first <= last <= LAST_YEAR else None


def _check_spans(spans: dict[str, tuple[int, int]], values: Sequence[str]) -> None:
    if bound := _first(value for value in values if _BOUND.fullmatch(_without_doubt(value))):
        raise Unclear(f"{bound!r} gives only a limit. Write a year or a range such as 1840-1850, or leave it empty.")
    decades = [value for value in spans if re.search(r"0['’]?s", value)]
    if decades and all(spans[value][0] % 100 == 0 for value in decades):
        raise Unclear(f"{decades[0]!r} may be a decade or a century. Write it as a range, such as 1800-1809.")
    ranges = [value for value in spans if _SHORT_RANGE.fullmatch(value)]
    months = (value for value in values if _SHORT_RANGE.fullmatch(value) and value not in spans)
    if ranges and (doubtful := _first(value for value in months if value[5:] > value[9 - len(value) : 4])):
        raise Unclear(
            f"{ranges[0]!r} is a range of years, so {doubtful!r} may be a range or a month. "
            "Write both years of a range in full, and a month by its name."
        )


class Dates(NamedTuple):
    points: dict[str, float]  # in years, for the values that are dates
    are_years: bool  # none names a month, so a year stands at its own number and not at its middle
    taken: dict[str, str]  # how each value that is no plain date was read


def read_dates(values: Sequence[str]) -> Dates:
    """
    >>> read_dates(["1848", "c. 1850", "1857-1859"]).points
    {'1848': 1848.0, 'c. 1850': 1850.0, '1857-1859': 1858.0}
    """
    spans = {value: span for value in values if (span := span_of(value))}
    periods = {value: found.groups() for value in values if (found := _PERIOD.fullmatch(value))}
    _check_spans(spans, values)
    plain = {value: _plain_date(value) for value in values if value not in spans and value not in periods}
    dates = _in_one_order({value: date for value, text in plain.items() if (date := written(text)) is not None})
    middles = {value: (first + last) / 2 for value, (first, last) in spans.items()}
    taken = {value: f"{middle:g}" for value, middle in middles.items() if not value.strip().isdigit()}
    taken |= {value: plain[value] for value in dates if plain[value] != value}
    points = {value: in_years(value, date) for value, date in dates.items()}
    for value, parts in periods.items():
        ends = (written(part) for part in parts)
        points[value] = sum(in_years(value, end) for end in ends if end) / 2
        taken[value] = date_text(points[value])
    return Dates(points | {value: middle + 0.5 * bool(points) for value, middle in middles.items()}, not points, taken)


def _plain_date(value: str) -> str:
    if found := _COMPACT.fullmatch(value.strip()):
        return "-".join(found.groups()).removesuffix("-00").removesuffix("-00")
    text = re.sub(rf"^{_ABOUT}(?![a-z])", "", _without_doubt(value))
    return value if text == loose_name(value).strip(" .,") else text


# Dates that look like numbers.

_COMPACT = re.compile(r"(1[0-9]{3}|20[0-9]{2})(0[0-9]|1[0-2])([0-2][0-9]|3[01])")
_COMPACT_MONTH = re.compile(r"(1[0-9]{3}|20[0-9]{2})(0[1-9]|1[0-2])")
_DOTTED_MONTH = re.compile(r"(1[0-9]{3}|20[0-9]{2})[.,](0?[1-9]|1[0-2])")
_NAMES_DATES = {"date", "dated", "data", "datum", "fecha", "дата", "published", "printed", "written", "premiere"}
_NAMES_YEARS = {"year", "ano", "anno", "annee", "jahr", "год"}
_LAST_SERIAL = 73_050  # the end of 2099


def names_dates(field: str, *, or_years: bool = False) -> bool:
    words = re.findall(r"[^\W\d_]+", loose_name(re.sub(r"(?<=[a-z])(?=[A-Z])", " ", field)))
    names = _NAMES_DATES | _NAMES_YEARS if or_years else _NAMES_DATES
    return any(word in names or word in ("pubdate", "birthdate") for word in words) and "words" not in words


def is_serial(value: str) -> bool:
    """Whether it is too large for a year, and could be a spreadsheet's count of days."""
    found = re.fullmatch(r"([0-9]{4,5})(?:[.,][0-9]+)?", value.strip())
    return found is not None and LAST_YEAR < int(found[1]) <= _LAST_SERIAL


def without_number_format(value: str) -> str:
    """A spreadsheet may show a year as it shows any number.

    >>> [without_number_format(value) for value in ("1,888", "1.888,10", "1.888E+03", "3.4.1888")]
    ['1888', '1888,10', '1888', '3.4.1888']
    """
    if re.fullmatch(r"[0-9][.,][0-9]+[eE]\+?0?[34]", value):
        return f"{float(value.replace(',', '.')):.10g}"
    found = re.fullmatch(r"([1-9][0-9]?)([\s.,'])([0-9]{3})((?!\2)[.,][0-9]+)?", value)
    return found.expand(r"\1\3\4") if found else value


def respelt(values: Sequence[str], field: str) -> dict[str, str]:
    """The dates that would pass for numbers, each written as a date. Only the field's name can tell some of them.

    >>> respelt(["1888.9", "1888.10"], "date"), respelt(["7306"], "date"), respelt(["7306"], "words")
    ({'1888.9': '1888-09', '1888.10': '1888-10'}, {'7306': '1920-01-01'}, {})
    """
    years = dict.fromkeys(value for value in values if _YEAR.fullmatch(value.strip()) and int(value) <= LAST_YEAR)
    is_named = names_dates(field, or_years=True)
    if names_dates(field) and (serials := [value for value in values if is_serial(value)]):
        days = {value: _serial_date(value) for value in serials}
        if years:
            raise Unclear(
                f"{_first(years)!r} looks like a year, and {serials[0]!r} like Excel's serial number for "
                f"{days[serials[0]]}. Write them all as years, or as in 1999-12-31."
            )
        return days
    others = [value for value in values if value not in years]
    if all(_COMPACT.fullmatch(value.strip()) for value in others):
        return {value: _plain_date(value) for value in others}
    for pattern in (_DOTTED_MONTH, *[_COMPACT_MONTH] * is_named):
        months = {value: found for value in others if (found := pattern.fullmatch(value.strip()))}
        parts = {found[2] for found in months.values()}
        if len(months) == len(others) and any(len(part) == 2 for part in parts) and (is_named or {"1", "10"} <= parts):
            if "1" in parts and "10" not in parts:
                doubtful = _first(value for value, found in months.items() if found[2] == "1")
                raise Unclear(
                    f"{doubtful!r} may be January, or October without its last zero. Write months as in 1999-10."
                )
            return {value: f"{found[1]}-{found[2]:0>2}" for value, found in months.items()}
    return {}


def _serial_date(value: str) -> str:
    """Excel counts a 29 February in 1900, so all later days count from the end of 1899."""
    return (datetime.date(1899, 12, 30) + datetime.timedelta(int(re.split("[.,]", value)[0]))).isoformat()
