"""Numbers with units, as users write them. Times come out in days unless a name says hours."""

import math
import re
from dataclasses import dataclass
from typing import SupportsFloat

from plantopt.base.errors import BadValueError, quoted

HOURS_A_DAY = 24.0
DAYS_A_YEAR = 365.0
LARGEST = 1e15
SMALLEST = 1e-15
# Times that differ by less than this many days are the same time.
TIME_TOLERANCE = 1e-7

_DAYS_IN = {
    spelling: days
    for spellings, days in {
        "s sec secs second seconds": 1 / 86400,
        "min mins minute minutes": 1 / 1440,
        "h hr hrs hour hours": 1 / HOURS_A_DAY,
        "d day days": 1.0,
        "w wk wks week weeks": 7.0,
        "mo month months": DAYS_A_YEAR / 12,
        "y yr yrs year years": DAYS_A_YEAR,
    }.items()
    for spelling in spellings.split()
}
_GJ_IN = {"gj": 1.0, "mj": 1e-3, "mwh": 3.6, "kwh": 3.6e-3, "mmbtu": 1.055056, "btu": 1.055056e-6}
_GJ_A_DAY_IN = {"w": 8.64e-5, "kw": 0.0864, "mw": 86.4}
_TIME_UNITS = "s, min, h, d, weeks, months or y"
_NUMBER = r"[-+]?(?:\d+(?:_\d+)*\.?\d*|\.\d+)(?:e[-+]?\d+)?"
_WORD = r"[^\W\d_]+"
_QUANTITY = re.compile(rf"({_NUMBER}) ?({_WORD})??(?: ?(?:/|\bper\b) ?({_WORD}))?", re.I)
_NOT_FINITE = re.compile(r"[-+]?\.?(inf|infinity|nan)\b", re.I)


@dataclass(frozen=True)
class Usage:
    """How hard an item is used, such as 500 pages a day. It turns a life in usage into days."""

    unit: str
    per_day: float

    def counts(self, word: str) -> bool:
        return word.removesuffix("s") == self.unit.removesuffix("s")


def parse_number(value: object) -> float:
    """A plain number, zero or more."""
    number, unit, per = _split(value, "250")
    if unit or per:
        raise BadValueError(f"{quoted(value)} must be a plain number.", f"Write {number:g}.")
    return number


def parse_signed(value: object) -> float:
    """A plain number, which may be negative."""
    text = value.strip().replace("\N{MINUS SIGN}", "-") if isinstance(value, str) else ""
    return -parse_number(text[1:]) if text.startswith("-") else parse_number(value)


def parse_fraction(value: object) -> float:
    """A number from 0 to 1, or a percentage."""
    text = str(value).strip()
    fraction = parse_number(text[:-1]) / 100 if text.endswith("%") else parse_number(value)
    if fraction > 1:
        raise BadValueError(f"{quoted(value)} is above 1.", "Give a fraction, such as 0.1 or 10%.")
    return fraction


def parse_days(value: object, usage: Usage | None = None) -> float:
    """A time such as '30 d', or with `usage` an amount of use such as '9000 pages'."""
    number, unit, per = _split(value, "30 d")
    if per:
        raise BadValueError(f"{quoted(value)} is a rate, not a time.", "Write it like '30 d'.")
    if not unit:
        raise BadValueError(
            f"{quoted(value)} has no unit.",
            f"Write '{number:g} h' or '{number:g} d' (units: {_TIME_UNITS}).",
        )
    return number * _days_in(unit, usage)


def parse_hours(value: object) -> float:
    # Rounded, so that '26 h' is 26 exactly and equals '1560 min'.
    return round(parse_days(value) * HOURS_A_DAY, 9)


def parse_per_day(value: object, usage: Usage | None = None) -> float:
    """A rate such as '0.29 / y', or with `usage` one such as '1e-6 / cycle'."""
    number, unit, per = _split(value, "0.29 / y")
    if unit or not per:
        fault = "is not a rate" if unit else "has no unit"
        raise BadValueError(
            f"{quoted(value)} {fault}.",
            f"Write '{number:g} / h' or '{number:g} / y' (units: {_TIME_UNITS}).",
        )
    return number / _days_in(per, usage)


def parse_per_hour(value: object) -> float:
    return float(f"{parse_per_day(value) / HOURS_A_DAY:.14g}")


def parse_usage(value: object) -> Usage:
    """A usage rate such as '500 pages / d'."""
    number, unit, per = _split(value, "500 pages / d")
    if not unit or not per or number == 0:
        raise BadValueError(
            f"{quoted(value)} is not a usage rate.", "Write it like '500 pages / d', above zero."
        )
    if unit in _DAYS_IN:
        raise BadValueError(
            f"{quoted(value)} counts usage in a unit of calendar time.",
            "Give running time a word of its own, such as '16 runhours / d', and use it in `life`.",
        )
    return Usage(unit, number / _days_in(per, None))


def parse_power(value: object) -> float:
    """A flow of heat such as '5.9 MW' or '20 MMBtu / h', in GJ a day."""
    number, unit, per = _split(value, "5.9 MW")
    if unit in _GJ_A_DAY_IN and not per:
        return number * _GJ_A_DAY_IN[unit]
    if unit in _GJ_IN and per:
        return number * _GJ_IN[unit] / _days_in(per, None)
    remedy = "Give it in W, kW, MW, GJ / h, Btu / h or MMBtu / h."
    raise BadValueError(f"{quoted(value)} is not a flow of heat.", remedy)


def parse_energy_price(value: object) -> float:
    """A price such as '30 / MWh', for one GJ."""
    number, unit, per = _split(value, "30 / MWh")
    if unit or per not in _GJ_IN:
        remedy = "Write it like '30 / MWh' (units: GJ, MJ, MWh, kWh or MMBtu)."
        raise BadValueError(f"{quoted(value)} is not a price of energy.", remedy)
    return number / _GJ_IN[per]


def whole_days(days: float) -> int:
    """The last whole day on or before `days`."""
    return math.floor(days + TIME_TOLERANCE)


def first_day_from(days: float) -> int:
    """The first whole day on or after `days`."""
    return math.ceil(days - TIME_TOLERANCE)


def finite(number: SupportsFloat | None) -> float | None:
    """For results, where null stands for no limit or no value."""
    return float(number) if number is not None and math.isfinite(number) else None


def show_days(days: float) -> str:
    if 0 < days < 2:
        return f"{days * HOURS_A_DAY:.4g} h"
    return f"{days:,.0f} d" if days >= 1000 else f"{days:.4g} d"


def _split(value: object, example: str) -> tuple[float, str, str]:
    """The number, the word after it and the word after the stroke."""
    advice = f"Write it like '{example}'."
    if isinstance(value, dict | list) or value is None:
        raise BadValueError("A single value is needed here.", advice)
    text = " ".join(str(value).replace("\N{MINUS SIGN}", "-").split())
    if not text:
        raise BadValueError("The value is missing.", advice)
    if _NOT_FINITE.match(text):
        raise BadValueError(f"{quoted(text)} is not a finite number.", advice)
    match = _QUANTITY.fullmatch(text) if len(text) < 100 else None
    if not match:
        if re.search(r"\d[, ']\d", text):
            advice = "Use a point for decimals and nothing between thousands, as in 12500.5."
        raise BadValueError(f"{quoted(text)} cannot be read.", advice)
    number = float(match[1])
    if number < 0:
        raise BadValueError(f"{quoted(text)} is negative.", "Give zero or more.")
    if number > LARGEST or 0 < number < SMALLEST:
        raise BadValueError(
            f"{quoted(text)} is out of range.", f"Give a number from {SMALLEST:g} to {LARGEST:g}."
        )
    return abs(number), (match[2] or "").lower(), (match[3] or "").lower()


def _days_in(unit: str, usage: Usage | None) -> float:
    if unit in _DAYS_IN:
        return _DAYS_IN[unit]
    if usage and usage.counts(unit):
        return 1 / usage.per_day
    remedy = f"Use {_TIME_UNITS}"
    if usage:
        remedy += f", or {usage.unit} as in its `usage`."
    else:
        remedy += ". A life or age in pages, cycles or km needs `usage`, such as '500 km / d'."
    raise BadValueError(f"{quoted(unit)} is not a unit of time.", remedy)
