"""One task's least cost between any two stops, with its on-line jobs folded in."""

from collections.abc import Mapping, Sequence

import numpy as np

from plantopt.base.arrays import Floats, Ints
from plantopt.optimise.grid import Grid
from plantopt.optimise.kernels import (
    EARLY,
    ENDING,
    FAULT,
    ON_LINE,
    PER_FAULT,
    RUNNING,
    WEIGHT,
    price_arcs,
)
from plantopt.optimise.levels import Level
from plantopt.policies.end_charge import EndCharge
from plantopt.policies.tasks import Placement, Task


class Gaps:
    def __init__(self, task: Task, grid: Grid, end_charge: EndCharge | None) -> None:
        self._task, self._grid = task, grid
        self._timing = timing = grid.timing(task)
        calendar = grid.calendar
        longest = timing.first_latest, int(np.max(timing.latest - np.arange(grid.horizon)))
        self._by_gap = np.zeros((3, 2, max(*longest, 0) + 1))
        for row, most in enumerate(longest):
            days, first = np.arange(max(most, 0) + 1.0), row == 0
            table = self._by_gap[:, row, : len(days)]
            running = task.running_cost(days, first)
            table[RUNNING, 1:] = running[1:] - running[:-1]
            table[FAULT] = task.fault_chance(days, first)
            table[ENDING] = end_charge(days, first) if end_charge else 0.0
        self._by_day = by_day = np.empty((4, grid.horizon + 1))
        by_day[WEIGHT] = calendar.daily(task.running_weights)
        if task.placement is not Placement.STOP:
            on_line = timing.allowed & (task.placement is not Placement.NEVER)
            by_day[ON_LINE] = np.where(on_line, calendar.daily(task.on_line_costs), np.inf)
            by_day[PER_FAULT] = calendar.daily(task.repair_costs)
            by_day[EARLY] = not task.keeps_interval
        by_day[ON_LINE, -1] = calendar.discount[-1]

    def price(self, lanes: Sequence[Level], arcs: Floats) -> None:
        """Fill arcs[lane, arc], which starts out infinite."""
        grid, is_daily = self._grid, self._task.placement is not Placement.STOP
        days = np.array(grid.days, dtype=np.int64)
        in_stop = np.stack([self._in_stop(level, days) for level in lanes], axis=-1)
        for lane, level in enumerate(lanes):
            in_stop[0, ~(self._timing.allowed[days] & grid.fits(level.unit, level.hours)), lane] = (
                np.inf
            )
        nodes = np.arange(grid.horizon) if is_daily else days
        latest = np.append(self._timing.first_latest, self._timing.latest[nodes])
        came_from = np.zeros(grid.horizon + 2 if is_daily else 1, dtype=np.int64)
        price_arcs(
            self._by_gap, self._by_day, np.append(0, nodes), latest, days, in_stop, arcs, came_from
        )

    def on_line(self, visits: Mapping[int, Level]) -> tuple[float, list[int]]:
        """The task's cost and its on-line days, given its jobs in stops by day."""
        horizon, by_day = self._grid.horizon, self._by_day.copy()
        if self._task.placement is Placement.STOP:
            by_day[ON_LINE, :-1] = np.inf
        latest = np.append(self._timing.first_latest, self._timing.latest)
        for day, level in visits.items():
            by_day[[ON_LINE, PER_FAULT], day] = self._in_stop(level, np.array([day]))[:, 0]
            by_day[EARLY, day] = 1
            np.minimum(latest[: day + 1], day, out=latest[: day + 1])
        nodes, cost = np.append(0, np.arange(horizon)), np.full((1, 1), np.inf)
        came_from, no_stops = np.zeros(horizon + 2, dtype=np.int64), np.empty(0, dtype=np.int64)
        price_arcs(
            self._by_gap, by_day, nodes, latest, no_stops, np.empty((2, 0, 1)), cost, came_from
        )
        days, node = [], int(came_from[-1])
        while node:
            days.append(node - 1)
            node = int(came_from[node])
        return float(cost[0, 0]), [day for day in reversed(days) if day not in visits]

    def _in_stop(self, level: Level, days: Ints) -> Floats:
        """By day: the job's cost, and that of a fault which it finds."""
        calendar, task = self._grid.calendar, self._task
        per_fault = [task.repair_in_stop(month, level.hours) for month in calendar.stops.months]
        return np.array([calendar.discount[days] * task.job.cost, calendar.daily(per_fault)[days]])
