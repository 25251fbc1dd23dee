"""The stops of all periods: what their variables cost, and the rules that tie them together.

y[t] are the variables of `resources.py` for period t, with two more flags: `stop` if there is a
stop at all, and `kept` if it is one that an earlier plan had.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints, floats
from plantopt.base.quantities import first_day_from
from plantopt.optimise.grid import Grid
from plantopt.optimise.levels import Levels
from plantopt.optimise.resources import Resources, Row, Terms
from plantopt.policies.tasks import Task


class Family(NamedTuple):
    """For each row and each m: the sum over periods of over[m, t] row(t) <= limits[m, row]."""

    name: str
    rows: list[Row]
    limits: Floats
    over: Bools | None = None
    """None if each period has rows of its own."""


class StopSpace:
    def __init__(self, grid: Grid, levels: Levels, tasks: Sequence[Task]) -> None:
        self.grid, self.levels, calendar = grid, levels, grid.calendar
        self._days = days = np.array(grid.days, dtype=np.int64)
        self._kept = {
            grid.days.index(day): units
            for day, units in grid.kept.units.items()
            if day in grid.days and grid.kept.move_cost
        }
        flags = ["stop"] * bool(calendar.rules.min_gap) + ["kept"] * bool(self._kept)
        most = max(float(room.max(initial=0)) for room in grid.room.values())
        work = [(task.item.unit, task.job) for task in tasks]
        self.resources = resources = Resources(levels, work, most, flags)
        by_month = floats([resources.costs(month) for month in calendar.stops.months])
        self.cost = by_month[calendar.month[days]] * calendar.discount[days, None]
        """By period and variable."""
        self.forced = np.zeros((len(days), len(levels.all)), dtype=bool)
        """The levels of the fixed stops."""
        for day, hours in calendar.fixed.items():
            self.forced[grid.days.index(day), [each.number for each in levels.within(hours)]] = True
        self.level_cost = self.cost[:, : len(levels.all)]
        self.constant = float(self.level_cost[self.forced].sum())
        """The fixed stops, and moving every kept stop. `cost` has what differs from that."""
        self.level_cost[self.forced] = 0
        for period in self._kept:
            self.cost[period, resources.setups["kept",]] = -grid.kept.move_cost
            self.constant += grid.kept.move_cost
        self.room, self.spacing = self.stop_has_room(), self.stops_are_apart()
        self.budget = self.budget_is_kept()
        self.rules = [each for each in (self.room, self.spacing, self.budget) if each.rows]
        """The families that a choice of jobs can break. The others only say what it costs."""
        linking = [self._each_period(rows) for rows in (*resources.families, self.stop_is_counted)]
        self.families = [each for each in (*linking, self.stop_is_kept()) if each.rows] + self.rules

    def stop_has_room(self) -> Family:
        """hours(u, t) <= the room left by `longest` and the next blackout.

        Levels that have no room have no arcs, so this is needed only where crews can add to them.
        """
        room = {unit: self.grid.room[unit] for unit in self.resources.overtime}
        units = [unit for unit, hours in room.items() if np.isfinite(hours).any()]
        limits = floats(
            [np.clip(room[unit], 0, self.resources.most_hours_needed) for unit in units]
        )
        rows = [Row({}, self.resources.hours(unit)) for unit in units]
        return Family("stop_has_room", rows, limits.T)

    def stop_is_counted(self) -> Iterator[Row]:
        """z[t, u's lowest level] <= stop[t]."""
        if (stop := self.resources.setups.get(("stop",))) is not None:
            for ladder in filter(None, self.levels.of.values()):
                yield Row({}, {ladder[0].number: 1, stop: -1})

    def stops_are_apart(self) -> Family:
        """The sum of stop[t] over any run of days shorter than `min_gap` is at most 1.

        The grid has no days that near a fixed or pinned stop, so those are left out.
        """
        days, gap = self._days, first_day_from(self.grid.calendar.rules.min_gap)
        free = np.array([day not in self.grid.anchors for day in self.grid.days], dtype=bool)
        starts = days[free, None] if gap else days[:0, None]
        windows = (starts <= days) & (days < starts + gap) & free
        windows = windows[windows.sum(axis=1) > 1]
        rows = [Row({}, {self.resources.setups["stop",]: 1})] if len(windows) else []
        return Family("stops_are_apart", rows, np.ones((len(windows), 1)), windows)

    def budget_is_kept(self) -> Family:
        """The sum over a year's periods of the jobs' and the set-ups' costs <= its budget."""
        calendar = self.grid.calendar
        year = calendar.year[self._days]
        years = [each for each in np.unique(year) if math.isfinite(calendar.rules.budget(each))]
        costs = {j: job.cost for j, (_, job) in enumerate(self.resources.work)}
        rows = [Row(costs, self.resources.setup_costs())] if years else []
        limits = floats([[calendar.rules.budget(each)] for each in years])
        return Family("budget_is_kept", rows, limits, year == np.array(years)[:, None])

    def stop_is_kept(self) -> Family:
        """kept[t] <= z[t, u's lowest level], for each unit u that had work in that stop."""
        units = sorted({unit for each in self._kept.values() for unit in each})
        lowest = [{each.number: -1.0 for each in self.levels.of[unit][:1]} for unit in units]
        rows = [Row({}, {self.resources.setups["kept",]: 1, **terms}) for terms in lowest]
        limits = np.ones((len(self._days), len(units)))
        for period, worked in self._kept.items():
            limits[period] = [unit not in worked for unit in units]
        return Family("stop_is_kept", rows, limits)

    def complete(self, periods: Ints, reached: Bools, done: Floats) -> Floats:
        """The cheapest y for stops that reach these levels and hold these tasks."""
        resources, stops = self.resources, self.levels.stops
        y = np.zeros((len(periods), len(resources.upper)))
        y[:, : reached.shape[1]] = reached
        y += done @ self.needs > 0
        if resources.overtime:
            by_levels = dict(zip(stops.order, (y @ self.unit_hours).T, strict=True))
            hours, times = dict(by_levels), done @ self.crew_time
            for unit, crew, there in self.crew_units:
                hours[unit] = np.maximum(hours[unit], times[:, crew] * (done @ there > 0))
            for unit, overtime in resources.overtime.items():
                y[:, overtime] = hours[unit] - by_levels[unit]
                for fed, buffer in stops.buffers(unit).items():
                    hours[fed] = np.maximum(hours[fed], np.round(hours[unit] - buffer, 9))
                if (spill := resources.setups.get(("spill", unit))) is not None:
                    y[:, spill] = (hours[unit] > 0) & ~self._is_down(reached, unit)
        if (stop := resources.setups.get(("stop",))) is not None:
            y[:, stop] = reached.any(axis=1)
        for row, period in enumerate(periods if self._kept else ()):
            if units := self._kept.get(period):
                is_kept = all(self._is_down(reached, unit)[row] for unit in units)
                y[row, resources.setups["kept",]] = is_kept
        return y

    @cached_property
    def needs(self) -> Floats:
        """By task and variable: 1 for the set-ups that the job needs."""
        setups, work = self.resources.setups, self.resources.work
        called = (
            [setups[key] for crew, _ in job.labour if (key := ("crew", crew)) in setups]
            for _, job in work
        )
        rows = (
            dict.fromkeys([*own, *more], 1.0)
            for own, more in zip(self.resources.needs, called, strict=True)
        )
        return dense(list(rows), len(self.resources.upper))

    @cached_property
    def crew_time(self) -> Floats:
        """By task and crew."""
        by_crew = self.resources.crew_time.values()
        rows = [{j: time for jobs in each.values() for j, time in jobs.items()} for each in by_crew]
        return dense(rows, len(self.resources.work)).T

    @cached_property
    def crew_units(self) -> list[tuple[str, int, Floats]]:
        """Each unit and crew that can meet, with the crew's time there by task."""
        return [
            (unit, crew, dense([jobs], len(self.resources.work))[0])
            for crew, by_unit in enumerate(self.resources.crew_time.values())
            for unit, jobs in by_unit.items()
        ]

    @cached_property
    def unit_hours(self) -> Floats:
        rows = [self.resources.hours(unit) for unit in self.levels.stops.order]
        return dense(rows, len(self.resources.upper)).T

    def _is_down(self, reached: Bools, unit: str) -> Bools:
        return np.asarray(
            reached[:, [each.number for each in self.levels.of[unit][:1]]].any(axis=1)
        )

    def _each_period(self, family: Callable[[], Iterator[Row]]) -> Family:
        rows = list(family())
        return Family(
            family.__name__, rows, np.tile([row.limit for row in rows], (len(self._days), 1))
        )


def dense(rows: Sequence[Terms], width: int) -> Floats:
    matrix = np.zeros((len(rows), width))
    for row, terms in zip(matrix, rows, strict=True):
        row[list(terms)] = list(terms.values())
    return matrix
