"""The horizon, the days on which a stop may fall, and defaults for both that suit the plant."""

import statistics
from collections.abc import Sequence
from dataclasses import dataclass

from plantopt.base.errors import InputError, Problem
from plantopt.base.quantities import DAYS_A_YEAR, first_day_from, show_days, whole_days
from plantopt.plant.model import Plant
from plantopt.plant.state import Limit
from plantopt.policies.tasks import Placement, Task

MOST_PERIODS = 4_000
MOST_YEARS = 60
_HORIZONS = (364, 728, 1456)
_STEPS = (28, 14, 7, 5, 3, 2, 1)
_FEWEST_PERIODS = 48


@dataclass(frozen=True)
class Grid:
    horizon: int
    step: float
    notice: float
    days: tuple[int, ...]
    """The days on which a stop may start."""

    def deadline(self, limit: Limit, needs_stop: bool) -> int:
        """The last day for the first job. One that is already due goes to the first chance."""
        if limit.is_due:
            return self.days[0] if needs_stop and self.days else 0
        return self.longest_gap(limit.longest - limit.elapsed)

    def longest_gap(self, days: float) -> int:
        return whole_days(min(days, self.horizon))


def make_grid(horizon: int, step: float, notice: float) -> Grid:
    if step < 1:
        remedy = "Give 1 d or more: plans are dated in whole days."
        raise InputError([Problem(f"{show_days(step)} is too short.", remedy, subject="step")])
    periods = first_day_from(horizon / step)
    if periods > MOST_PERIODS:
        cause = f"That makes {periods:,} periods, and the limit is {MOST_PERIODS:,}."
        raise InputError([Problem(cause, "Lengthen it, or shorten the horizon.", subject="step")])
    days = (whole_days(period * step) for period in range(periods))
    first = first_day_from(notice)
    return Grid(horizon, step, notice, tuple(day for day in days if first <= day < horizon))


def horizon_days(plant: Plant, asked: float | None) -> int:
    """By default, enough for four renewals of a typical item, from one year to four."""
    if asked is not None:
        if not 1 <= asked <= MOST_YEARS * DAYS_A_YEAR:
            cause, remedy = f"{show_days(asked)} is out of range.", f"Give 1 d to {MOST_YEARS} y."
            raise InputError([Problem(cause, remedy, subject="horizon")])
        return first_day_from(asked)
    cycles = [
        min(item.max_age, item.life.mean if item.life else item.max_age)
        for item in plant.equipment.values()
        if item.has_max_age or (item.life and item.life.ages)
    ]
    cycles += [
        item.test.interval for item in plant.equipment.values() if item.test and item.test.offline
    ]
    wanted = 4 * statistics.median(cycles) if cycles else 0
    return next((days for days in _HORIZONS if days >= wanted), _HORIZONS[-1])


def default_step(tasks: Sequence[Task], horizon: int, notice: float) -> int:
    """The longest step that leaves a real choice of dates, and wastes little of any hard limit."""
    limits = [task.limit for task in tasks if task.placement is Placement.STOP]
    gaps = {limit.longest for limit in limits if limit.longest < horizon}
    dues = [limit.longest - limit.elapsed for limit in limits if not limit.is_due]
    soonest = min((due for due in dues if due >= notice), default=horizon)
    is_urgent = notice > 0 and len(dues) < len(limits)
    for step in _STEPS:
        first_stop = step * first_day_from(notice / step)
        if (
            step * _FEWEST_PERIODS <= horizon
            and all(gap % step <= gap / 10 for gap in gaps)
            and first_stop <= (first_day_from(notice) if is_urgent else soonest)
        ):
            return step
    return 1
