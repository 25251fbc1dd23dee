"""What it would cost to put one job off to the next stop of its unit, all else unchanged."""

from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from plantopt.network.stops import Hours
from plantopt.network.workload import Workload
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.schedule import Schedule
from plantopt.policies.tasks import Placement, Task


class Deferral(NamedTuple):
    cost: float
    """Infinite where a hard limit or a rule for the job forbids it."""
    hindrance: str = ""
    """A rule for stops that would have to give way."""


class _Visit(NamedTuple):
    period: int
    lane: int


def deferrals(arcs: Arcs, paths: Paths, schedule: Schedule) -> dict[tuple[int, Task], Deferral]:
    """By day and task. From its unit's last stop, a job is put off beyond the horizon."""
    return dict(_Deferrals(arcs, schedule).of(paths))


class _Deferrals:
    def __init__(self, arcs: Arcs, schedule: Schedule) -> None:
        self._arcs, calendar = arcs, arcs.grid.calendar
        self._worth: list[float] = calendar.discount[list(arcs.grid.days)].tolist()
        self._year: list[int] = calendar.year[list(arcs.grid.days)].tolist()
        self._loads: dict[int, Workload] = {}
        self._down: dict[int, Hours] = {}
        self._spent: dict[int, float] = defaultdict(float)
        for stop in schedule.stops:
            period, stops = arcs.grid.days.index(stop.day), calendar.stops_on(stop.day)
            self._loads[period] = Workload(stops, stop.work, stop.fixed_hours)
            self._down[period] = stop.job_hours(stops)
            self._spent[self._year[period]] += stop.spending(stops)

    def of(self, paths: Paths) -> Iterator[tuple[tuple[int, Task], Deferral]]:
        arcs = self._arcs
        for index, task in enumerate(arcs.tasks):
            first, end = arcs.first_lane[index : index + 2].tolist()
            rows, lanes = np.nonzero(paths.used[:, first:end])
            visits = map(_Visit, paths.periods[rows].tolist(), (lanes + first).tolist())
            path = [_Visit(-1, first), *visits, _Visit(arcs.periods, first)]
            for before, this, after in zip(path, path[1:], path[2:], strict=False):
                deferral = self._deferral(task, range(first, end), before, this, after)
                yield (arcs.grid.days[this.period], task), deferral

    def _deferral(
        self, task: Task, lanes: range, before: _Visit, this: _Visit, after: _Visit
    ) -> Deferral:
        unit, period = task.item.unit, this.period
        now = self._arc(before, this) + self._arc(this, after)
        now += self._loads[period].saved_without((unit, task.job)) * self._worth[period]
        left_out = Deferral(self._arc(before, after) - now)
        later = next((t for t, down in self._down.items() if t > period and unit in down), None)
        if later is None or later == after.period:
            return left_out
        hours, levels = self._down[later][unit], self._arcs.levels.all
        fitting = [lane for lane in lanes if levels[self._arcs.lane_level[lane]].hours <= hours]
        needs_stop = task.placement is Placement.STOP
        if not fitting and not needs_stop:
            return left_out
        there = _Visit(later, max(fitting, default=lanes[0]))
        cost = self._arc(before, there) + self._arc(there, after) - now
        cost += self._loads[later].added_by((unit, task.job)) * self._worth[later]
        moved = Deferral(cost, self._hindrance(task, period, later))
        return moved if needs_stop else min(moved, left_out)

    def _hindrance(self, task: Task, period: int, later: int) -> str:
        grid, year, load = self._arcs.grid, self._year[later], self._loads[later]
        if not self._arcs.space.rules:
            return ""
        work = (task.item.unit, task.job)
        if any(hours > grid.room[unit][later] for unit, hours in load.down_with(work).items()):
            return "the next stop has no room for it"
        more = task.job.cost * (year != self._year[period]) + load.setups_added_by(work)
        is_over = self._spent[year] + more > grid.calendar.rules.budget(year)
        return f"the budget of {year} has no room for it" if is_over else ""

    def _arc(self, start: _Visit, end: _Visit) -> float:
        return float(self._arcs.cost_of(end.period, start.period + 1, end.lane))
