"""Mechanical quantities in a plant file. Each comes out in the first unit of its table."""

import re
from typing import Annotated

from pydantic import PlainValidator, WithJsonSchema

from plantopt.base.errors import BadValueError, quoted
from plantopt.base.quantities import parse_number

FREEZING = 273.15
_POUND, _INCH = 4.4482216152605, 25.4
_LEAST, _MOST = 1e-6, 1e12
# What to add to a reading to count it from absolute zero.
_ZEROS = {"C": FREEZING, "F": 459.67}


def _measure(example: str, units: dict[str, float]) -> PlainValidator:
    spellings = {unit.casefold(): unit for unit in units}

    def parse(value: object) -> float:
        text = str(value).replace("\N{MINUS SIGN}", "-").replace("\N{SUPERSCRIPT TWO}", "2")
        match = re.fullmatch(
            r"\s*(-?)([-+\d.,_'eE ]+?)\s*(?:[°º]|deg)? ?([a-zA-Z]+(?:2?/\w+)?)\s*", text[:100]
        )
        unit = spellings.get(match[3].casefold()) if match else None
        if not match or not unit:
            remedy = f"Write it like '{example}' (units: {', '.join(units)})."
            raise BadValueError(f"{quoted(value)} has no unit that fits here.", remedy)
        number = parse_number(match[2]) * (-1 if match[1] else 1)
        amount = (number + _ZEROS.get(unit, 0)) * units[unit]
        if not _LEAST <= amount <= _MOST:
            remedy = f"Give a real figure, such as '{example}'. Leave out a key that is zero."
            raise BadValueError(f"{quoted(value)} is out of range.", remedy)
        return amount

    return PlainValidator(parse)


def _spelt(kind: str, example: str) -> WithJsonSchema:
    return WithJsonSchema({"$comment": kind, "type": "string", "examples": [example]})


Force = Annotated[
    float,
    _measure("2.5 kN", {"N": 1, "kN": 1000, "kgf": 9.80665, "lb": _POUND, "lbf": _POUND}),
    _spelt("force", "2.5 kN"),
]
Length = Annotated[
    float, _measure("40 mm", {"mm": 1, "cm": 10, "m": 1000, "in": _INCH}), _spelt("length", "40 mm")
]
Speed = Annotated[float, _measure("1500 rpm", {"rpm": 1, "r/min": 1}), _spelt("speed", "1500 rpm")]
Power = Annotated[
    float,
    _measure("75 kW", {"W": 1, "kW": 1e3, "MW": 1e6, "hp": 745.69987}),
    _spelt("power", "75 kW"),
]
Stress = Annotated[
    float, _measure("145 MPa", {"MPa": 1, "psi": _POUND / _INCH**2}), _spelt("stress", "145 MPa")
]
Temperature = Annotated[
    float, _measure("70 C", {"K": 1, "C": 1, "F": 5 / 9}), _spelt("temperature", "70 C")
]
Viscosity = Annotated[
    float, _measure("20 cSt", {"cSt": 1, "mm2/s": 1}), _spelt("viscosity", "20 cSt")
]
