import datetime as dt

import pytest
from hypothesis import given
from hypothesis import strategies as st

from plantopt.base import quantities as q
from plantopt.base.dates import parse_date
from plantopt.base.errors import BadValueError


@pytest.mark.parametrize(
    ("text", "days"),
    [
        ("26 h", 26 / 24),
        ("30d", 30),
        ("6 weeks", 42),
        ("18 Months", 547.5),
        ("2 y", 730),
        ("90 min", 1 / 16),
        ("1.5e2 days", 150),
        ("1_000 d", 1000),
    ],
)
def test_times(text, days):
    assert q.parse_days(text) == pytest.approx(days)


@pytest.mark.parametrize("text", ["0.73 / y", "0.73/yr", "0.73 per year", "2e-3 / d", "0.002/day"])
def test_rates(text):
    assert q.parse_per_day(text) == pytest.approx(0.002)


@pytest.mark.parametrize(
    ("text", "said"),
    [
        (30, "'30 d'"),
        ("3 m", "not a unit of time"),
        ("-1 d", "negative"),
        (".inf d", "finite"),
        ("nan", "finite"),
        ("1e400 d", "out of range"),
        ("1,5 d", "point for decimals"),
        ("3 / y", "a rate, not a time"),
        ("", "missing"),
    ],
)
def test_bad_times_say_why(text, said):
    with pytest.raises(BadValueError) as caught:
        q.parse_days(text)
    assert said in str(caught.value.problem())


def test_usage_turns_into_days():
    usage = q.parse_usage("3500 pages / week")
    assert q.parse_days("9000 pages", usage) == pytest.approx(18)
    assert q.parse_per_day("0.001 / page", usage) == pytest.approx(0.5)
    with pytest.raises(BadValueError):
        q.parse_days("9000 km", usage)


@given(st.text(max_size=20))
def test_any_text_is_read_or_refused(text):
    try:
        assert q.parse_days(text) >= 0
    except BadValueError as bad:
        assert bad.remedy


@pytest.mark.parametrize(
    "text",
    ["2027-01-25", "2027/1/25", "25.01.2027", "1/25/2027", "25 Jan 2027", "January 25, 2027",
     "2027-01-25 00:00:00", "2027-01-25T08:30"],
)  # fmt: skip
def test_dates_with_one_reading(text):
    assert parse_date(text) == dt.date(2027, 1, 25)


@pytest.mark.parametrize("text", ["04/01/2027", "2027-02-30", "25/01/27", "soon"])
def test_other_dates_are_refused(text):
    with pytest.raises(BadValueError):
        parse_date(text)
