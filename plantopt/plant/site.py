"""A site's crews, and the calendar of its stops."""

import datetime as dt
import math
from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from plantopt.base.arrays import Bools
from plantopt.base.errors import Place
from plantopt.base.quantities import HOURS_A_DAY


@dataclass(frozen=True)
class Crew:
    heads: int
    hours_a_day: float
    call_out: float

    @property
    def pace(self) -> float:
        """The hours of labour that it does in an hour of a stop, averaged round the clock."""
        return self.heads * self.hours_a_day / HOURS_A_DAY


@dataclass(frozen=True)
class Period:
    first: dt.date
    last: dt.date
    every_year: bool = False

    def covers(self, start: dt.date, days: int) -> Bools:
        """By day, counted from `start`."""
        covered = np.zeros(days, dtype=bool)
        for first, last in self._runs(start.year, start.year + days // 365 + 1):
            covered[max((first - start).days, 0) : max((last - start).days + 1, 0)] = True
        return covered

    def _runs(self, first_year: int, last_year: int) -> list[tuple[dt.date, dt.date]]:
        if not self.every_year:
            return [(self.first, self.last)]
        shifts = range(first_year - self.last.year, last_year - self.first.year + 1)
        return [(_years_on(self.first, each), _years_on(self.last, each)) for each in shifts]


ALWAYS = Period(dt.date.min, dt.date.max)


@dataclass(frozen=True)
class FixedStop:
    name: str
    date: dt.date
    hours: Mapping[str, float]
    """By unit."""
    place: Place


@dataclass(frozen=True)
class Blackout:
    name: str
    period: Period
    units: tuple[str, ...]
    place: Place


@dataclass(frozen=True)
class StopRules:
    fixed: tuple[FixedStop, ...] = ()
    blackouts: tuple[Blackout, ...] = ()
    min_gap: float = 0.0
    longest_hours: float = math.inf
    budgets: Mapping[int | None, float] = field(default_factory=dict)
    """By calendar year, with None for the other years."""
    places: Mapping[str, Place] = field(default_factory=dict)
    """By key in the file."""

    def budget(self, year: int) -> float:
        return self.budgets.get(year, self.budgets.get(None, math.inf))


def _years_on(date: dt.date, years: int) -> dt.date:
    """29 February becomes 1 March where there is none."""
    return dt.date(date.year + years, date.month, 1) + dt.timedelta(days=date.day - 1)
