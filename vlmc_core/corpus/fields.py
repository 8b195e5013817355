"""Whether a field holds numbers, dates, ages or text, and its values as points on a line."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np

from vlmc_core.arrays import Floats
from vlmc_core.corpus.dates import (
    Unclear,
    date_text,
    is_serial,
    names_dates,
    read_dates,
    respelt,
    span_of,
    without_number_format,
)
from vlmc_core.errors import InputError
from vlmc_core.notices import Notice
from vlmc_core.wording import listing, shorten

DATES_READ, DOUBTFUL_YEAR = "dates_read", "doubtful_year"  # codes of notices

Kind = Literal["number", "date", "age", "text"]

_NO_VALUE = {
    *("", "na", "n/a", "#n/a", "nan", "null", "none", "?", "-", "–", "—", "unknown"),
    *("n.d.", "n.d", "n. d.", "nd", "s.d.", "s. d.", "s/d", "s.a.", "o.j.", "o. j.", "undated", "no date", "uuuu"),
}
_ID_WORDS = {"id", "identifier", "uid", "uuid"}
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
    notices: tuple[Notice, ...] = ()  # on how dates were taken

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
    given = list(filter(_is_value, dict.fromkeys(values)))
    if not given:
        raise InputError(f"The field {field!r} has no values. Fill it in, or choose another.")
    strays: list[str] = given
    try:
        for kind, points, taken in _readings(given, field):
            if len(points) == len(given):
                notices = tuple(_date_notices(given, taken, field))
                return Scale(kind, np.array([points.get(value, np.nan) for value in values]), notices)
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


def kind_of(values: Sequence[str], *, field: str = "") -> Kind:
    """
    >>> [kind_of(values) for values in (["1888", "NA"], ["May 1888", "1890"], ["1;06", "2;"], ["03/04/2001"])]
    ['number', 'date', 'age', 'text']
    """
    if not _is_ordered(next(filter(_is_value, values), "")):
        return "text"  # which spares reading them all
    try:
        return scale_of(values, field=field).kind
    except InputError:
        return "text"


def is_identifier(values: Sequence[str], *, field: str, names: Sequence[str] = ()) -> bool:
    """Whether a field only tells documents apart, and measures nothing. `names` are the documents' own.

    >>> [is_identifier(["7", "3", "9"], field=field) for field in ("personID", "weight", "year")]
    [True, False, False]
    """
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", field).casefold())
    if not _ID_WORDS.isdisjoint(words):
        return True
    if len(values) < 3 or len(set(values)) < len(values) or names_dates(field, or_years=True) or "age" in words:
        return False
    if not all(value.isascii() and value.isdigit() and len(value) < 20 for value in values):
        return kind_of(values, field=field) == "text"
    counts_up = len(values) >= 10 and min(map(int, values)) <= 1 and max(map(int, values)) <= len(values)
    is_named_so = any(word.startswith("id") or word.endswith("id") for word in words)
    return counts_up or is_named_so or list(values) == list(names)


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


def date_notices(values: Sequence[str], *, field: str) -> tuple[Notice, ...]:
    """How the field's dates were taken, if any is not written plainly."""
    if not any(re.search("[0-9]{3}|[0-9]th", value[:60]) and _is_ordered(value[:60]) for value in values[:20]):
        return ()
    try:
        return scale_of(values[:2_000], field=field).notices
    except InputError:
        return ()


def _is_value(value: str) -> bool:
    return value.strip().strip("[]").casefold() not in _NO_VALUE


def _is_ordered(value: str) -> bool:
    try:
        return any(reading.points for reading in _readings([value], ""))
    except Unclear:
        return True


class _Reading(NamedTuple):
    kind: Kind
    points: dict[str, float]  # of the values that are of this kind
    taken: dict[str, str]  # what each unusual date was taken as


def _readings(values: Sequence[str], field: str) -> Iterator[_Reading]:
    """Whole years are numbers, however a catalogue qualifies them."""
    plain = {value: without_number_format(value) for value in values} if names_dates(field, or_years=True) else {}
    formatted = {value: text for value, text in plain.items() if text != value}
    if formatted and not any(re.fullmatch(r"[0-9]{1,3}(?:[.,][0-9]+)?", text) for text in plain.values()):
        for kind, points, taken in _readings(list(dict.fromkeys(plain.values())), field):
            yield _Reading(
                kind, {value: points[own] for value, own in plain.items() if own in points}, taken | formatted
            )
        return
    spelt = respelt(values, field)
    if not spelt:
        yield _Reading("number", _numbers(values), {})
        yield _Reading("age", _ages(values), {})
    dates = read_dates([spelt.get(value, value) for value in values])
    points = {value: dates.points[own] for value in values if (own := spelt.get(value, value)) in dates.points}
    yield _Reading("number" if dates.are_years else "date", points, spelt | dates.taken)


def _date_notices(values: Sequence[str], taken: dict[str, str], field: str) -> Iterator[Notice]:
    if taken:
        # One example of each way of writing.
        ways = {re.sub("[0-9]", "0", value): value for value in reversed(taken)}
        examples = [f"{shorten(value, 30)!r} as {taken[value]}" for value in reversed(ways.values())]
        text = f"The dates in the field {field!r} were read as follows: {listing(examples[:6])}."
        if any((span := span_of(value)) and span[0] < span[1] for value in taken):
            text += " A range of years counts as its middle."
        if any(map(is_serial, taken)):
            text += " Such numbers were taken for Excel's serial numbers, which count days from 1900."
        yield Notice(DATES_READ, text, "info")
    elif names_dates(field, or_years=True) and (large := next(filter(is_serial, values), None)):
        text = (
            f"In the field {field!r}, {large!r} was read as a year. If it is Excel's serial number for a date, "
            "or a code for a missing value, correct it."
        )
        yield Notice(DOUBTFUL_YEAR, text)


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
