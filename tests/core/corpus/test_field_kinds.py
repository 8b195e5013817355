import datetime

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from vlmc_core.corpus.fields import kind_of, scale_of, why_text
from vlmc_core.errors import InputError

WAYS = ["%Y-%m-%d", "%Y/%m/%d", "%d %B %Y", "%B %d, %Y", "%d-%b-%Y", "%A, %d %B %Y", "%Y-%m-%dT%H:%M:%S"]


@settings(max_examples=40, derandomize=True, deadline=None)
@given(st.lists(st.dates(datetime.date(1000, 1, 1)), min_size=1, max_size=5), st.sampled_from(WAYS))
def test_dates_come_back_as_the_calendar_has_them(dates, way):
    scale = scale_of([date.strftime(way) for date in dates], field="when")
    assert scale.kind == "date"
    assert list(map(scale.text, scale.points)) == [date.isoformat() for date in dates]


@pytest.mark.parametrize(
    ("values", "meant"),
    [
        (["03/04/2001", "25/12/2001"], ["2001-04-03", "2001-12-25"]),
        (["03/04/2001", "12/25/2001"], ["2001-03-04", "2001-12-25"]),
        (["3.4.2001", "31.1.2001"], ["2001-04-03", "2001-01-31"]),
        (["1º de março de 1888", "2 août 1914", "5/5/1900"], ["1888-03-01", "1914-08-02", "1900-05-05"]),
        (["1888", "May 1888", "1888-02"], ["1888-07-02", "1888-05-16", "1888-02-15"]),
        (["1,5", "1.234,5"], ["1.5", "1234.5"]),
        (["1,234,567", "1,500", "−2"], ["1234567", "1500", "-2"]),
        (["2;06.15", "3;"], ["2;06.15", "3;00.00"]),
    ],
)
def test_values_are_read_as_their_field_shows_them_to_be_meant(values, meant):
    scale = scale_of([*values, "", "n.d."], field="f")
    assert list(map(scale.text, scale.points[:-2])) == meant
    assert np.isnan(scale.points[-2:]).all()


@pytest.mark.parametrize(
    ("values", "named"),
    [
        (["03/04/2001", "2001-12-25"], "'03/04/2001' may have the day or the month first"),
        (["25/12/2001", "12/25/2001"], "'25/12/2001' has the day first, and '12/25/2001' the month"),
        (["25/12/01"], "'25/12/01' has no year of four digits"),
        (["2001-02-29"], "'2001-02-29' is not in the calendar"),
        (["1,500", "20"], "'1,500' may mark decimals or thousands"),
        (["1888", "1890", "spring 1900"], "'spring 1900' cannot be read"),
        (["1888", "before 1900"], "'before 1900' gives only a limit"),
        (["1788", "1800s"], "'1800s' may be a decade or a century"),
        (["1857-59", "1901-03"], "'1901-03' may be a range or a month"),
        (["18880230"], "not in the calendar"),
        (["2;14"], "'2;14' is not an age"),
    ],
)
def test_a_doubtful_value_is_refused_by_name(values, named):
    with pytest.raises(InputError, match=f"the field 'f'.*{named}"):
        scale_of(values, field="f")
    assert kind_of(values) == "text"
    assert named in why_text(values, field="f")


def test_plain_text_raises_no_doubt():
    assert why_text(["Austen", "May", "1984"], field="title") == ""


@pytest.mark.parametrize(
    ("year", "ways"),
    [
        (1850, "c. 1850|ca.1850|circa 1850|c1850|um 1850|[1850]|1850?|[1850?]|[ca. 1850]|(1850)|~1850|1850~|©1850"),
        (1850, "1849 [i.e. 1850]|MDCCCL [1850]|[1850].|1849-1851|1849–51|1849/1851|between 1849 and 1851"),
        (1864.5, "1860s|1860's|186-|[186-?]|186?|186X|186u|1860er"),
        (1857.5, "1857/58|1857 or 1858|c. 1857-1858"),
        (1849.5, "18--|18XX|19th century"),
        (-458, "458 BC|c. 458 B.C.|459-457 BCE"),
    ],
)
def test_a_catalogue_date_is_read_and_said(year, ways):
    for value in ways.split("|"):
        scale = scale_of(["1700", value, "[n.d.]"], field="f")
        assert scale.points[:2].tolist() == [1700, year], value
        assert [(each.code, f"{value!r} as {year}" in each.text) for each in scale.notices] == [("dates_read", True)]


@pytest.mark.parametrize(
    ("values", "meant"),
    [
        (["18880513", "19000100", "1890"], ["1888-05-13", "1900-01-16", "1890-07-02"]),
        (["3654", "44197.5", "1888-05-13"], ["1910-01-01", "2021-01-01", "1888-05-13"]),
        (["1888.1", "1888.9", "1888.10"], ["1888-01-16", "1888-09-16", "1888-10-16"]),
        (["1,888.9", "1,888.10"], ["1888-09-16", "1888-10-16"]),
        (["1.888", "1.9E+03"], ["1888", "1900"]),
        (["188805", "188811"], ["1888-05-16", "1888-11-16"]),
        (["[13 May 1888?]", "c. 1890", "2001-03-01/2001-03-05"], ["1888-05-13", "1890-07-02", "2001-03-03"]),
    ],
)
def test_dates_that_look_like_numbers_or_are_in_doubt(values, meant):
    scale = scale_of(values, field="Date of print")
    assert list(map(scale.text, scale.points)) == meant
    assert [each.code for each in scale.notices] == ["dates_read"]


@pytest.mark.parametrize(
    ("values", "named"),
    [(["1888", "3654"], "'3654' like Excel's serial number for 1910"), (["1888.05", "1888.1"], "'1888.1' may be Jan")],
)
def test_a_doubtful_mixture_of_dates_is_refused_by_name(values, named):
    with pytest.raises(InputError, match=named):
        scale_of(values, field="date")


def test_numbers_stay_numbers():
    for values in (["1888", "3654"], ["1888.05", "1888.1"], ["18880513", "12345678"], ["1888.25", "1888.5"]):
        scale = scale_of(values, field="words")
        assert (scale.points.tolist(), scale.notices) == (list(map(float, values)), ())
    assert [each.code for each in scale_of(["1888", "3654"], field="year").notices] == ["doubtful_year"]


@given(st.text("0123456789-–/.,[]?cs xBC", max_size=12), st.sampled_from(["date", "year", "f"]))
def test_any_value_is_read_or_refused(value, field):
    assert (kind_of(["1850", value], field=field) == "text") <= bool(value.strip())
