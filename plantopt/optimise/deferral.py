"""What it would cost to put one job off to the next stop of its unit, all else unchanged."""

import math
from collections.abc import Iterator

import numpy as np

from plantopt.network.workload import Workload
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.schedule import Schedule
from plantopt.policies.tasks import Placement, Task


def deferral_costs(arcs: Arcs, paths: Paths, schedule: Schedule) -> dict[tuple[int, Task], float]:
    """By day and task. Infinite where a limit or a rule for the job forbids it.

    After its unit's last stop, the job is put off beyond the horizon. The budget is not applied.
    """
    return dict(_Deferrals(arcs, schedule).of(paths))


class _Deferrals:
    def __init__(self, arcs: Arcs, schedule: Schedule) -> None:
        self._arcs, calendar = arcs, arcs.grid.calendar
        self._loads = {
            arcs.grid.days.index(stop.day): Workload(
                calendar.stops_on(stop.day), stop.work, stop.fixed_hours
            )
            for stop in schedule.stops
        }
        self._down = {
            period: calendar.stops.down_hours(load.job_hours)
            for period, load in self._loads.items()
        }
        self._worth: list[float] = calendar.discount[list(arcs.grid.days)].tolist()

    def of(self, paths: Paths) -> Iterator[tuple[tuple[int, Task], float]]:
        arcs = self._arcs
        for index, task in enumerate(arcs.tasks):
            first, end = arcs.first_lane[index : index + 2].tolist()
            rows, lanes = np.nonzero(paths.used[:, first:end])
            visits = zip(paths.periods[rows].tolist(), (lanes + first).tolist(), strict=True)
            path = [(-1, first), *visits, (arcs.periods, first)]
            for (before, _), this, after in zip(path, path[1:], path[2:], strict=False):
                yield (
                    (arcs.grid.days[this[0]], task),
                    self._cost(task, range(first, end), before, this, after),
                )

    def _cost(
        self, task: Task, lanes: range, before: int, this: tuple[int, int], after: tuple[int, int]
    ) -> float:
        period, work = this[0], (task.item.unit, task.job)
        now = self._arc(before, *this) + self._arc(period, *after)
        now += self._loads[period].saved_without(work) * self._worth[period]
        left_out = self._arc(before, *after)
        later = next(
            (each for each, down in self._down.items() if each > period and work[0] in down), None
        )
        if later is None or later == after[0]:
            return left_out - now
        hours, levels = self._down[later][work[0]], self._arcs.levels.all
        fitting = [lane for lane in lanes if levels[self._arcs.lane_level[lane]].hours <= hours]
        moved = math.inf
        if fitting or task.placement is Placement.STOP:
            moved = self._arc(before, later, max(fitting, default=lanes[0])) + self._arc(
                later, *after
            )
            moved += self._loads[later].added_by(work) * self._worth[later]
        return (moved if task.placement is Placement.STOP else min(moved, left_out)) - now

    def _arc(self, origin: int, period: int, lane: int) -> float:
        return float(self._arcs.cost[period * (period + 1) // 2 + origin + 1, lane])
