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
        (["1888", "1890", "c. 1900"], "'c. 1900' cannot be read"),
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
