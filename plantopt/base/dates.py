"""Calendar dates as users write them."""

import datetime as dt
import re

from plantopt.base.errors import BadValueError, quoted

YEARS = range(1800, 2501)
_MONTHS = [
    *("january", "february", "march", "april", "may", "june", "july"),
    *("august", "september", "october", "november", "december"),
]
_TIME_OF_DAY = re.compile(r"[t ]\d{1,2}:\d\d.*$")
_ADVICE = "Write it as year-month-day, like 2027-01-04."


def parse_date(value: object) -> dt.date:
    """A date in any spelling that has one reading only. A time of day is dropped."""
    if isinstance(value, dt.date):
        return dt.date(value.year, value.month, value.day)
    text = _TIME_OF_DAY.sub("", str(value).strip().lower()[:100])
    readings = set()
    for year, month, day in _orders(re.split(r"[-/., ]+", text)):
        try:
            readings.add(dt.date(int(year), int(month), int(day)))
        except (ValueError, OverflowError):
            continue
    if len(readings) > 1:
        first, second = sorted(readings)
        raise BadValueError(f"{quoted(value)} could be {first} or {second}.", _ADVICE)
    if not readings or min(readings).year not in YEARS:
        raise BadValueError(f"{quoted(value)} is not a date that can be used.", _ADVICE)
    return readings.pop()


def date_of(start: dt.date, day: int) -> dt.date:
    return start + dt.timedelta(days=day)


def _orders(parts: list[str]) -> list[tuple[str, str, str]]:
    """The ways to take the parts as year, month and day."""
    if len(parts) != 3:
        return []
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return [(first, month_number(second), third)]
    if first.isalpha():
        return [(third, month_number(first), second)]
    if second.isalpha():
        return [(third, month_number(second), first)]
    return [(third, second, first), (third, first, second)]


def month_number(word: str) -> str:
    """The number of a month that is named in English; any other word unchanged."""
    for number, name in enumerate(_MONTHS, start=1):
        if len(word) >= 3 and name.startswith(word):
            return str(number)
    return word
