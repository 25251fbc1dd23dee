"""Every task's schedule as a path through the periods, with the cost of each arc.

A path starts at day 0, visits the stops in which the job is done, and ends at the horizon. It
enters a stop by a lane, which requires the stop to reach a level. A renewal has one lane. A test
has another for each level up to its repair time, since a longer stop hides more of a repair.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.base.clock import Clock
from plantopt.base.errors import InputError, Problem
from plantopt.network.stops import Stops
from plantopt.optimise.gaps import Gaps, Leg
from plantopt.optimise.grid import Grid
from plantopt.optimise.kernels import cheapest_paths
from plantopt.optimise.levels import Level, Levels
from plantopt.optimise.schedule import Schedule, Stop
from plantopt.policies.end_charge import EndCharge
from plantopt.policies.tasks import Placement, Renewal, Task

MOST_ARCS = 400_000_000
_CHUNK = 256


@dataclass(frozen=True)
class Paths:
    """One path for each task, through `periods`."""

    periods: Ints
    used: Bools
    """By period and lane."""
    reach: Floats
    """By period, then the horizon, and lane: the task's least cost up to there, prices included."""
    task_costs: Floats


class Arcs:
    def __init__(
        self,
        tasks: Sequence[Task],
        grid: Grid,
        stops: Stops,
        end_charges: Mapping[Task, EndCharge],
        clock: Clock,
    ) -> None:
        self.grid, self._end_charges = grid, end_charges
        needing = [task for task in tasks if task.placement is Placement.STOP]
        self.levels = Levels(stops, ((task.item.unit, task.job.hours) for task in needing))
        lanes = {task: list(self._lanes(task)) for task in tasks}
        self.tasks = [task for task in tasks if lanes[task]]
        """Those that can be done in a stop. The others are planned here, once and for all."""
        self._lane_levels = [level for task in self.tasks for level in lanes[task]]
        counts = [len(lanes[task]) for task in self.tasks]
        self.first_lane = np.cumsum([0, *counts], dtype=np.int64)
        self.lane_task = np.repeat(np.arange(len(counts)), counts)
        self.lane_level = np.array([level.number for level in self._lane_levels], dtype=np.int64)
        self.level_cost = np.array([level.cost for level in self.levels.all])
        self.periods = len(grid.days)
        self._folded: dict[Task, Gaps] = {}
        self.cost = self._fill(clock)
        """By arc and lane. Arc t (t + 1) / 2 + s enters period t from day 0 if s is 0, and from
        period s - 1 if not. The period after the last is the horizon."""
        self.fixed_costs: dict[Task, float] = {}
        self._fixed_jobs: list[tuple[int, Task]] = []
        for task in tasks:
            if not lanes[task]:
                gaps = Gaps(task, grid, end_charges.get(task))
                leg = gaps.to_horizon()[True]
                self.fixed_costs[task] = float(leg.cost[-1])
                self._fixed_jobs += [
                    (day, task) for day in gaps.on_line_days(leg, True, grid.horizon)
                ]

    @cached_property
    def implied(self) -> Bools:
        """implied[v, w]: a stop that reaches level v reaches level w."""
        implied = np.zeros((len(self.level_cost),) * 2, dtype=bool)
        for level in self.levels.all:
            reached = self.levels.within({level.unit: level.hours})
            implied[level.number, [each.number for each in reached]] = True
        return implied

    @cached_property
    def needs_stop(self) -> Bools:
        """By lane."""
        by_task = np.array([task.placement is Placement.STOP for task in self.tasks], dtype=bool)
        return by_task[self.lane_task]

    @cached_property
    def job_level(self) -> Ints:
        """By lane: the level that the job itself needs."""
        return self.lane_level[self.first_lane[self.lane_task]]

    @cached_property
    def is_limit_only(self) -> Bools:
        """By lane: the task has a hard limit, a job of fixed cost, and nothing else."""
        by_task = [
            isinstance(task, Renewal) and not task.evident_life and task.placement is Placement.STOP
            for task in self.tasks
        ]
        return np.array(by_task, dtype=bool)[self.lane_task]

    def windows(self, lane: int) -> Iterator[range]:
        """The runs of periods that must each hold a job, for the lane's limit to be kept."""
        for origin in np.flatnonzero(np.isinf(self.into(self.periods)[:, lane])).tolist():
            periods = np.arange(origin, self.periods)
            within = np.isfinite(self.cost[periods * (periods + 1) // 2 + origin, lane])
            yield range(origin, origin + int(within.sum()))

    def into(self, period: int) -> Floats:
        """The arcs that enter a period, by origin and lane."""
        row = period * (period + 1) // 2
        return self.cost[row : row + period + 1]

    def cheapest(self, price: Floats, periods: Ints | None = None) -> Paths:
        """Each task's best path when a visit costs price[period, lane] more."""
        periods = np.arange(self.periods) if periods is None else periods
        shape = (len(periods) + 1, len(self.lane_level))
        prices, reach, used = np.zeros(shape), np.empty(shape), np.zeros(shape, dtype=bool)
        prices[:-1] = price
        nodes = np.empty(shape[0], dtype=np.int64)
        nodes[:-1], nodes[-1] = periods, self.periods
        cheapest_paths(self.cost, self.first_lane, nodes, prices, reach, used)
        return Paths(periods, used[:-1], reach, reach[-1, self.first_lane[:-1]])

    def schedule(self, paths: Paths) -> Schedule:
        """The dated jobs that the paths stand for."""
        in_stops: dict[int, list[Task]] = defaultdict(list)
        on_line = list(self._fixed_jobs)
        for index, task in enumerate(self.tasks):
            lanes = slice(*self.first_lane[index : index + 2])
            visits = [
                (self.grid.days[paths.periods[k]], self._lane_levels[lanes.start + lane])
                for k, lane in zip(*np.nonzero(paths.used[:, lanes]), strict=True)
            ]
            for day, _ in visits:
                in_stops[day].append(task)
            if task in self._folded:
                on_line += [(day, task) for day in self._on_line_days(task, visits)]
        stops = tuple(Stop(day, tuple(in_stops[day])) for day in sorted(in_stops))
        return Schedule(stops, tuple(sorted(on_line, key=lambda job: job[0])))

    def _on_line_days(self, task: Task, visits: list[tuple[int, Level]]) -> Iterator[int]:
        gaps, start = self._folded[task], None
        legs = {level: gaps.to_stop(self._overrun(task, level)) for level in dict(visits).values()}
        ends = [(day, legs[level]) for day, level in visits] + [
            (self.grid.horizon, gaps.to_horizon())
        ]
        for day, leg in ends:
            first, origin = start is None, start or 0
            yield from (
                origin + each for each in gaps.on_line_days(leg[first], first, day - origin)
            )
            start = day

    def _lanes(self, task: Task) -> Iterator[Level]:
        if task.placement not in (Placement.STOP, Placement.EITHER):
            return
        level = self.levels.fitting(task.item.unit, task.job.hours)
        while level:
            yield level
            is_last = level.above is None or self._overrun(task, level) == 0
            level = None if is_last else self.levels.all[level.number + 1]

    def _overrun(self, task: Task, level: Level) -> float:
        return task.overrun(self.levels.stops, level.hours)

    def _fill(self, clock: Clock) -> Floats:
        arcs, lanes = (self.periods + 1) * (self.periods + 2) // 2, len(self.lane_level)
        if arcs * lanes > MOST_ARCS:
            cause = (
                f"{len(self.tasks):,} jobs over {self.periods:,} periods make "
                f"{arcs * lanes:,} arcs, and the limit is {MOST_ARCS:,}."
            )
            raise InputError(
                [Problem(cause, "Lengthen it, or shorten the horizon.", subject="step")]
            )
        period, origin = np.tril_indices(self.periods + 1)
        days = np.array([0, *self.grid.days, self.grid.horizon])
        # Where each arc stands in the four legs laid end to end.
        position = days[period + 1] - days[origin]
        position += (self.grid.horizon + 1) * ((origin > 0) + 2 * (period == self.periods))
        cost, columns = np.empty((arcs, lanes)), self._columns()
        for start in range(0, lanes, _CHUNK):
            clock.say(f"Pricing wear: {start / lanes:.0%}")
            block = np.array([next(columns) for _ in range(min(_CHUNK, lanes - start))])
            cost[:, start : start + _CHUNK] = block.T[position]
        return cost

    def _columns(self) -> Iterator[Floats]:
        for index, task in enumerate(self.tasks):
            gaps = Gaps(task, self.grid, self._end_charges.get(task))
            if task.placement is Placement.EITHER:
                self._folded[task] = gaps
            to_horizon = _costs(gaps.to_horizon())
            for level in self._lane_levels[slice(*self.first_lane[index : index + 2])]:
                yield np.concatenate(
                    [*_costs(gaps.to_stop(self._overrun(task, level))), *to_horizon]
                )


def _costs(legs: dict[bool, Leg]) -> tuple[Floats, Floats]:
    return legs[True].cost, legs[False].cost
