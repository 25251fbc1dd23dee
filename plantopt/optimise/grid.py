"""The horizon, the days on which a stop may fall, and defaults for both that suit the plant."""

import statistics
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Bools, Ints, floats
from plantopt.base.errors import InputError, Problem
from plantopt.base.quantities import DAYS_A_YEAR, first_day_from, show_days, whole_days
from plantopt.network.calendar import Calendar
from plantopt.plant.model import Plant
from plantopt.policies.tasks import Placement, Task

MOST_PERIODS = 4_000
MOST_YEARS = 60
_HORIZONS = (364, 728, 1456)
_STEPS = (28, 14, 7, 5, 3, 2, 1)
_FEWEST_PERIODS = 48


@dataclass(frozen=True)
class Kept:
    """The later stops of an earlier plan."""

    units: Mapping[int, Collection[str]] = field(default_factory=dict)
    """Those that had work, by day."""
    move_cost: float = 0.0
    """Charged for each of these stops that the new plan does not have."""


class Timing(NamedTuple):
    """When a task's jobs may fall. A latest day at the horizon means that none is needed."""

    allowed: Bools
    """By day. For a job that needs a stop, only days on which there is room for one."""
    first_latest: int
    latest: Ints
    """By the day of a job: the last day for the next one."""


class Grid:
    def __init__(
        self, calendar: Calendar, step: float, tasks: Sequence[Task], kept: Kept | None = None
    ) -> None:
        self.calendar, self.horizon, self.step = calendar, calendar.horizon, step
        self.kept = kept or Kept()
        pinned = (task for task in tasks if task.placement is Placement.STOP)
        self.anchors = {*calendar.fixed, *(day for task in pinned for day in self.pins(task))}
        """The days of the stops that must take place."""
        notice = first_day_from(calendar.plant.notice)
        free = {day for day in _steps(self.horizon, step) if day >= notice} | {*self.kept.units}
        gap = first_day_from(calendar.rules.min_gap)
        rooms = {
            day: calendar.room(day)
            for day in sorted(free | self.anchors)
            if day in self.anchors
            or (
                calendar.stop_start(day) == day and all(abs(day - at) >= gap for at in self.anchors)
            )
        }
        self.days = tuple(
            day for day, room in rooms.items() if day in self.anchors or max(room.values()) >= 0
        )
        """The days on which a stop may start."""
        self.room = {
            unit: floats([rooms[day][unit] for day in self.days]) for unit in calendar.plant.units
        }
        """By unit and period."""
        self._fits: dict[tuple[str, float], Bools] = {}
        self._timings: dict[object, tuple[Bools, Ints, Ints]] = {}

    def fits(self, unit: str, hours: float) -> Bools:
        """By period: whether the rules leave room for such a stop."""
        if (unit, hours) not in self._fits:
            down = self.calendar.stops.down_hours({unit: hours})
            self._fits[unit, hours] = np.all(
                [self.room[each] >= down[each] for each in down], axis=0
            )
        return self._fits[unit, hours]

    def pins(self, task: Task) -> list[int]:
        return self.calendar.pins(task.job, task.placement is Placement.STOP)

    def timing(self, task: Task) -> Timing:
        if task.turns is not None:
            return self._taking_turns(task.turns)
        job, limit = task.job, task.limit
        where = (task.item.unit, job.hours) if task.placement is Placement.STOP else None
        gap = self._within_horizon(limit.longest)
        if (key := (where, job.lead_time, job.forbidden, job.pinned, gap)) not in self._timings:
            allowed = self.calendar.allowed(job) & self._open_days(where)
            days = np.arange(self.horizon + 1)
            last_allowed = np.maximum.accumulate(np.where(allowed, days, -1))
            pins = np.array([*self.pins(task), self.horizon])
            next_pin = pins[np.searchsorted(pins, days[:-1], side="right")]
            self._timings[key] = (
                allowed,
                last_allowed,
                last_allowed[np.minimum(days[:-1] + gap, next_pin)],
            )
        allowed, last_allowed, latest = self._timings[key]
        return Timing(
            allowed, int(last_allowed[min([self.deadline(task), *self.pins(task)])]), latest
        )

    def deadline(self, task: Task) -> int:
        """The last day for the first job. One that is already due goes to the first chance."""
        job, limit = task.job, task.limit
        if not limit.is_due:
            return self._within_horizon(limit.left)
        where = (task.item.unit, job.hours) if task.placement is Placement.STOP else None
        chances = np.flatnonzero(self._open_days(where)[:-1])
        return int(min(chances[chances >= first_day_from(job.lead_time)], default=0))

    def _taking_turns(self, turns: Sequence[int]) -> Timing:
        days = np.array([*turns, self.horizon])
        following = days[np.searchsorted(days, np.arange(self.horizon), side="right")]
        return Timing(np.isin(np.arange(self.horizon + 1), days), int(days[0]), following)

    def _open_days(self, where: tuple[str, float] | None) -> Bools:
        is_open = np.full(self.horizon + 1, where is None)
        if where:
            is_open[list(self.days)] = self.fits(*where)
            is_open[-1] = True
        return is_open

    def _within_horizon(self, days: float) -> int:
        return whole_days(min(days, self.horizon))


def _steps(horizon: int, step: float) -> list[int]:
    if step < 1:
        remedy = "Give 1 d or more: plans are dated in whole days."
        raise InputError([Problem(f"{show_days(step)} is too short.", remedy, subject="step")])
    periods = first_day_from(horizon / step)
    if periods > MOST_PERIODS:
        cause = f"That makes {periods:,} periods, and the limit is {MOST_PERIODS:,}."
        raise InputError([Problem(cause, "Lengthen it, or shorten the horizon.", subject="step")])
    return [day for period in range(periods) if (day := whole_days(period * step)) < horizon]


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
    dues = [limit.left for limit in limits if not limit.is_due]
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
