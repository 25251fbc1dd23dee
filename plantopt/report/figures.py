"""Numbers as every form of a report writes them."""

from collections.abc import Mapping
from itertools import groupby

from plantopt.base.quantities import HOURS_A_DAY


def figure(number: float, digits: int = 4) -> str:
    return f"{number:,.0f}" if 10 ** (digits - 1) <= number < 1e12 else f"{number:.{digits}g}"


def in_hours(days: float) -> str:
    return f"{figure(days * HOURS_A_DAY)} h"


def percent(chance: float) -> str:
    """Neither a small chance nor a small doubt is rounded away."""
    if 0.999 < chance < 1:
        return "over 99.9%"
    return "under 0.001%" if 0 < chance < 1e-5 else f"{100 * chance:.3g}%"


def money(amount: float) -> str:
    rounded = round(amount, 0 if abs(amount) >= 100 else 2) + 0.0
    return f"{rounded:,.0f}" if rounded.is_integer() else f"{rounded:.2f}"


def with_currency(amount: float, currency: str) -> str:
    return f"{money(amount)} {currency}".strip()


def hours_by_unit(hours: Mapping[str, float]) -> str:
    """Neighbours that are down equally long share their figure."""
    runs = groupby(hours, key=lambda unit: f"{hours[unit]:.4g} h")
    return ", ".join(f"{' + '.join(units)} {length}" for length, units in runs)


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
