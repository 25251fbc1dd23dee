"""The handbook's figures, which span many powers of ten, for a terminal."""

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
