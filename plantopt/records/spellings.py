"""Each way to read one cell as a number or a date. A whole column then settles which is meant."""

import datetime as dt
import math
import re
import unicodedata
from functools import lru_cache

from plantopt.base.dates import YEARS, month_number
from plantopt.records.cells import Cell, text_of

DECIMALS = ("point", "comma")
DATE_ORDERS = ("day-first", "month-first", "year-first")
# The units that a heading may state, by spelling.
UNITS = {
    spelling: unit
    for unit, spellings in {
        "h": "h hr hrs hour hours",
        "d": "d day days",
        "weeks": "week weeks",
        "months": "month months",
        "y": "y yr yrs year years",
        "min": "minutes",
        "cycles": "cycles",
        "km": "km",
        "miles": "miles",
    }.items()
    for spelling in spellings.split()
}
# A reading is NaN for a cell that says "no value", and None for one that cannot be read so.
Readings = tuple[float | None, ...]

_NO_VALUE = {"", "-", "--", "na", "n/a", "nan", "nat", "null", "none"}
_NO_DATE = re.compile(r"0[-0./: ]*")
_NUMBERS = [
    re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}(?:[{group} ']\d{{3}})+)(?:[{mark}]\d*)?|[{mark}]\d+)"
        r"(?:e[-+]?\d+)?",
        re.ASCII,
    )
    for mark, group in (".,", ",.")
]
_PLAIN = (str.maketrans("", "", ", '"), str.maketrans(",", ".", ". '"))
_TIME_OF_DAY = re.compile(
    r"(?:t|,? +)\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)? ?(?:[ap]\.?m\.?)? ?(?:z|utc|[-+][\d:]{2,5})?$"
)
_WEEKDAY = re.compile(r"^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*\.?,? +")
_SERIAL_ZERO = dt.date(1899, 12, 30).toordinal()
_GERMAN_MONTHS = {
    "mär": "3",
    "mrz": "3",
    "märz": "3",
    "mai": "5",
    "juni": "6",
    "juli": "7",
    "okt": "10",
    "oktober": "10",
    "dez": "12",
    "dezember": "12",
}
# Two-digit years below this are of the 2000s, as in POSIX.
_CENTURY_TURN = 69


def number_readings(cell: Cell) -> Readings:
    """The number with a decimal point, and with a decimal comma."""
    if not isinstance(cell, str):
        return (cell, cell) if math.isfinite(cell) else (None, None)
    text = _plain(cell).replace("\N{MINUS SIGN}", "-").strip("$€£¥ ")
    if text in _NO_VALUE:
        return math.nan, math.nan
    if text.endswith("-"):
        text = f"-{text[:-1]}"
    elif text.startswith("(") and text.endswith(")"):
        text = f"-{text[1:-1]}"
    numbers = [
        float(text.translate(plain)) if pattern.fullmatch(text) else math.inf
        for pattern, plain in zip(_NUMBERS, _PLAIN, strict=True)
    ]
    return tuple(number if math.isfinite(number) else None for number in numbers)


def date_readings(cell: Cell) -> Readings:
    """The day's ordinal, in each of `DATE_ORDERS`. A time of day is dropped."""
    return _day_readings(_TIME_OF_DAY.sub("", _plain(text_of(cell))))


def _plain(text: str) -> str:
    return unicodedata.normalize("NFKC", text[:100]).lower()


@lru_cache(maxsize=2**15)
def _day_readings(text: str) -> Readings:
    if text in _NO_VALUE or _NO_DATE.fullmatch(text):
        return (math.nan,) * 3
    if serial := re.fullmatch(r"([1-7]\d{4})(?:[.,]\d+)?", text):
        return (_SERIAL_ZERO + int(serial[1]),) * 3
    if packed := re.fullmatch(r"(\d{4})(\d\d)(\d\d)(?:t?\d{6})?", text):
        return (_ordinal(*packed.groups()),) * 3
    text = re.sub(r"(?<=\d)(?:st|nd|rd|th)\b", "", _WEEKDAY.sub("", text))
    parts = re.split(r"[-/., 年月]+", text.rstrip(".日"))
    if len(parts) != 3:
        return (None,) * 3
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return (_ordinal(first, second, third),) * 3
    if first.isalpha():
        return (_ordinal(third, first, second),) * 3
    day_first = _ordinal(third, second, first)
    if second.isalpha():
        return (day_first,) * 3
    year_first = _ordinal(first, second, third) if len(third) <= 2 else None
    return day_first, _ordinal(third, first, second), year_first


def _ordinal(year: str, month: str, day: str) -> int | None:
    try:
        full_year = int(year)
        if len(year) == 2:
            full_year += 2000 if full_year < _CENTURY_TURN else 1900
        date = dt.date(full_year, int(_GERMAN_MONTHS.get(month) or month_number(month)), int(day))
    except (ValueError, OverflowError):
        return None
    return date.toordinal() if date.year in YEARS else None
