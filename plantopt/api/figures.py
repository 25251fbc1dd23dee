"""Parsers for the counts, chances and shapes that the handbook's commands take."""

from collections.abc import Callable

from plantopt.base.errors import BadValueError, quoted
from plantopt.base.quantities import parse_fraction, parse_number
from plantopt.handbook.requirements import LEAST_SHAPE, MOST_SHAPE

_LEAST_CHANCE = 1e-9


def above_zero(parse: Callable[[object], float]) -> Callable[[object], float]:
    def read(value: object) -> float:
        if (number := parse(value)) == 0:
            raise BadValueError("Zero cannot be used here.", "Give a value above zero.")
        return number

    return read


def whole(least: int, most: int = 10**9) -> Callable[[object], int]:
    def read(value: object) -> int:
        number = parse_number(value)
        if not (number.is_integer() and least <= number <= most):
            remedy = f"Give a whole number from {least} to {most:,}."
            raise BadValueError(f"{quoted(value)} cannot be used here.", remedy)
        return int(number)

    return read


def parse_chance(value: object) -> float:
    if not _LEAST_CHANCE <= (chance := parse_fraction(value)) <= 1 - _LEAST_CHANCE:
        raise BadValueError(
            f"{quoted(value)} asks for certainty, which no test or life can give.",
            "Give a fraction between 0 and 1.",
        )
    return chance


def parse_shape(value: object) -> float:
    if not LEAST_SHAPE <= (shape := parse_number(value)) <= MOST_SHAPE:
        remedy = f"Give a value from {LEAST_SHAPE:g} to {MOST_SHAPE:g}."
        raise BadValueError(f"{shape:g} is out of range.", remedy)
    return shape
