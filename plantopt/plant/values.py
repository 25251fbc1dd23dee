"""The kinds of value in a plant file: how each is parsed, and how an editor is told of it."""

import datetime as dt
from collections.abc import Callable
from typing import Annotated, Any, Literal

from pydantic import AfterValidator, BeforeValidator, PlainValidator, ValidationInfo, WithJsonSchema

from plantopt.base import quantities
from plantopt.base.dates import parse_date
from plantopt.base.errors import BadValueError, quoted
from plantopt.base.quantities import Usage

_BOOLEANS = {"true": True, "yes": True, "on": True, "false": False, "no": False, "off": False}


def _text(value: object) -> str:
    if not isinstance(value, str):
        raise BadValueError("Plain text is needed here.", "Put it in quotes if it has brackets.")
    return value


def _name(value: object) -> str:
    if not _text(value):
        raise BadValueError("The value is missing.", "Give one, or remove the key.")
    return str(value)


def _flag(value: object) -> bool:
    if str(value).lower() not in _BOOLEANS:
        raise BadValueError(f"{quoted(value)} is neither true nor false.", "Write true or false.")
    return _BOOLEANS[str(value).lower()]


def _count(value: object) -> int:
    number = quantities.parse_number(value)
    if number < 1 or not number.is_integer():
        raise BadValueError(f"{quoted(value)} is not a count.", "Give a whole number from 1 up.")
    return int(number)


def _correlation(value: object) -> float:
    text = str(value)
    return quantities.parse_fraction(text.removeprefix("-")) * (-1 if text.startswith("-") else 1)


def _above_zero(value: float) -> float:
    if value == 0:
        raise BadValueError("Zero cannot be used here.", "Give a value above zero.")
    return value


def _interval(value: object) -> float | str:
    return "auto" if str(value).lower() == "auto" else _above_zero(quantities.parse_days(value))


def between(low: float, high: float) -> AfterValidator:
    def check(value: float) -> float:
        if not low <= value <= high:
            remedy = f"Give a value from {low:g} to {high:g}."
            raise BadValueError(f"{value:g} is out of range.", remedy)
        return value

    return AfterValidator(check)


def one_or_more(kind: Any) -> BeforeValidator:
    """A single value stands for a list of one."""
    return BeforeValidator(
        lambda value: value if isinstance(value, list) else [value],
        json_schema_input_type=kind | list[kind],
    )


def _plain(parse: Callable[[object], Any]) -> PlainValidator:
    def validate(value: object) -> Any:
        return parse(value)

    return PlainValidator(validate)


def _with_usage(parse: Callable[[object, Usage | None], float]) -> PlainValidator:
    """The item's usage rate comes as the context of the validation."""

    def validate(value: object, info: ValidationInfo) -> float:
        return parse(value, info.context)

    return PlainValidator(validate)


def _spelt(kind: str, pattern: str, *examples: str) -> WithJsonSchema:
    schema = {"$comment": kind, "type": "string", "pattern": pattern, "examples": list(examples)}
    return WithJsonSchema(schema)


def _typed(kind: str, *types: str) -> WithJsonSchema:
    return WithJsonSchema({"$comment": kind, "type": list(types)})


_TIME = r"^[+0-9.][-+0-9._eE]*\s*[^-+0-9./\s][^0-9/]*$"
_RATE = r"^[+0-9.].*(/|per)\s*\S+$"

Positive = AfterValidator(_above_zero)
# An editor reads a name such as 101 or NO as a number or a flag, so the schema lets those pass.
Text = Annotated[str, _plain(_text), _typed("text", "string", "number", "boolean")]
Name = Annotated[str, _plain(_name), _typed("name", "string", "number", "boolean")]
Flag = Annotated[bool, _plain(_flag), _typed("true or false", "boolean")]
Count = Annotated[int, _plain(_count), _typed("whole number", "integer")]
Number = Annotated[float, _plain(quantities.parse_number), _typed("number", "number")]
Signed = Annotated[float, _plain(quantities.parse_signed), _typed("number", "number")]
Money = Annotated[float, _plain(quantities.parse_number), _typed("money", "number")]
Chance = Annotated[float, _plain(quantities.parse_fraction), _typed("fraction", "number", "string")]
Correlation = Annotated[float, _plain(_correlation), _typed("number", "number")]
Date = Annotated[dt.date, _plain(parse_date), _spelt("date", r"[0-9]{4}", "2027-01-04")]
Days = Annotated[float, _plain(quantities.parse_days), _spelt("time", _TIME, "30 d", "2 y")]
Interval = Annotated[
    float | Literal["auto"],
    _plain(_interval),
    _spelt("time or `auto`", f"^auto$|{_TIME}", "90 d", "auto"),
]
Hours = Annotated[float, _plain(quantities.parse_hours), _spelt("time", _TIME, "26 h")]
Wear = Annotated[
    float, _with_usage(quantities.parse_days), _spelt("time or usage", _TIME, "30 d", "9000 pages")
]
Rate = Annotated[float, _plain(quantities.parse_per_day), _spelt("rate", _RATE, "3 / y")]
WearRate = Annotated[
    float, _with_usage(quantities.parse_per_day), _spelt("rate", _RATE, "0.29 / y", "1e-6 / cycle")
]
MoneyRate = Annotated[
    float, _plain(quantities.parse_per_hour), _spelt("money per time", _RATE, "500 / h")
]
Power = Annotated[float, _plain(quantities.parse_power), _spelt("heat flow", _TIME[:-1], "5.9 MW")]
EnergyPrice = Annotated[
    float, _plain(quantities.parse_energy_price), _spelt("money per energy", _RATE, "30 / MWh")
]
UsageRate = Annotated[
    Usage, _plain(quantities.parse_usage), _spelt("usage per time", _RATE, "500 pages / d")
]
