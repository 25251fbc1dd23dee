"""Every task's schedule as a path through the periods, with the cost of each arc.

A path starts at day 0, visits the stops in which the job is done, and ends at the horizon. It
enters a stop by a lane, which requires the stop to reach a level. A renewal has one lane. A test
has another for each level up to its repair time, since a longer stop hides more of a repair.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints, floats
from plantopt.base.clock import Clock
from plantopt.base.errors import InputError, Problem
from plantopt.optimise.gaps import Gaps
from plantopt.optimise.grid import Grid
from plantopt.optimise.kernels import cheapest_paths
from plantopt.optimise.levels import Level, Levels
from plantopt.optimise.schedule import Schedule, Stop
from plantopt.optimise.stop_space import StopSpace
from plantopt.policies.end_charge import EndCharge
from plantopt.policies.tasks import Placement, Task

MOST_ARCS = 400_000_000
_CHUNK = 64


@dataclass(frozen=True)
class Paths:
    """One path for each task, through `periods`."""

    periods: Ints
    used: Bools
    """By period and lane."""
    task_costs: Floats
    reach: Floats
    """By period, then the horizon, and lane: the task's least cost up to there, prices included."""


class Arcs:
    def __init__(
        self,
        tasks: Sequence[Task],
        grid: Grid,
        end_charges: Mapping[Task, EndCharge],
        clock: Clock,
    ) -> None:
        self.grid, self._end_charges = grid, end_charges
        needing = [task for task in tasks if task.placement is Placement.STOP]
        fixed = [length for hours in grid.calendar.fixed.values() for length in hours.items()]
        lengths = [*fixed, *((task.item.unit, task.job.hours) for task in needing)]
        self.levels = Levels(grid.calendar.stops, lengths)
        lanes = {task: list(self._lanes(task)) for task in tasks}
        self.tasks = [task for task in tasks if lanes[task]]
        """Those that can be done in a stop. The others are planned here, once and for all."""
        self._lane_levels = [level for task in self.tasks for level in lanes[task]]
        counts = [len(lanes[task]) for task in self.tasks]
        self.first_lane = np.cumsum([0, *counts], dtype=np.int64)
        self.lane_task = np.repeat(np.arange(len(counts)), counts)
        self.lane_level = np.array([level.number for level in self._lane_levels], dtype=np.int64)
        self.space = StopSpace(grid, self.levels, self.tasks)
        self.periods = len(grid.days)
        self._folded: dict[Task, Gaps] = {}
        self.cost = self._fill(clock)
        """By arc and lane. Arc t (t + 1) / 2 + s enters period t from day 0 if s is 0, and from
        period s - 1 if not. The period after the last is the horizon."""
        self.fixed_costs: dict[Task, float] = {}
        self._fixed_jobs: list[tuple[int, Task]] = []
        for task in tasks:
            if not lanes[task]:
                self.fixed_costs[task], days = Gaps(task, grid, end_charges.get(task)).on_line({})
                self._fixed_jobs += [(day, task) for day in days]

    @cached_property
    def implied(self) -> Bools:
        """implied[v, w]: a stop that reaches level v reaches level w."""
        implied = np.zeros((len(self.levels.all),) * 2, dtype=bool)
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
        by_task = [task.is_limit_only and task.placement is Placement.STOP for task in self.tasks]
        return np.array(by_task, dtype=bool)[self.lane_task]

    def windows(self, lane: int) -> Iterator[list[int]]:
        """The sets of periods that must each hold a job, for the lane's limit to be kept."""
        timing = self.grid.timing(self.tasks[self.lane_task[lane]])
        days = np.array(self.grid.days)
        is_open = timing.allowed[days]
        origins = np.flatnonzero(is_open)
        lasts = {timing.first_latest: -1}
        # Of the windows that end together, the shortest implies the rest.
        lasts |= dict(zip(timing.latest[days[origins]].tolist(), origins.tolist(), strict=True))
        for last, origin in lasts.items():
            if last < self.grid.horizon:
                yield origins[(origins > origin) & (days[origins] <= last)].tolist()

    def cost_of(self, period: Ints | int, origin: Ints | int, lane: Ints | int) -> Floats:
        return floats(self.cost[period * (period + 1) // 2 + origin, lane])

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
        return Paths(periods, used[:-1], reach[-1, self.first_lane[:-1]], reach)

    def done(self, paths: Paths) -> Floats:
        """By period of the paths, and task: 1 for a visit."""
        return floats(np.add.reduceat(paths.used, self.first_lane[:-1], axis=1))

    def through(self, periods: Ints, used: Bools) -> Paths:
        """The paths that make just these visits."""
        period, origin, lane = self.along(periods, used).T
        costs = self.cost_of(period, origin, lane)
        return Paths(periods, used, floats(np.bincount(self.lane_task[lane], costs)), np.empty(0))

    def along(self, periods: Ints, used: Bools) -> Ints:
        """Their arcs, one to a row: the period entered, the origin and the lane."""
        origins = np.zeros(len(self.tasks), dtype=np.int64)
        found = []
        for period, visits in zip(periods, used, strict=True):
            lanes = np.flatnonzero(visits)
            tasks = self.lane_task[lanes]
            found.append(np.stack([np.full_like(lanes, period), origins[tasks], lanes]))
            origins[tasks] = period + 1
        found.append(np.stack([np.full_like(origins, self.periods), origins, self.first_lane[:-1]]))
        return np.concatenate(found, axis=1).T

    def schedule(self, paths: Paths) -> Schedule:
        """The dated jobs that the paths stand for."""
        fixed = self.grid.calendar.fixed
        in_stops: dict[int, list[Task]] = defaultdict(list, {day: [] for day in fixed})
        visits: dict[Task, dict[int, Level]] = defaultdict(dict)
        for period, used in zip(paths.periods, paths.used, strict=True):
            for lane in np.flatnonzero(used).tolist():
                day, task = self.grid.days[period], self.tasks[self.lane_task[lane]]
                in_stops[day].append(task)
                visits[task][day] = self._lane_levels[lane]
        on_line = list(self._fixed_jobs)
        for task, gaps in self._folded.items():
            on_line += [(day, task) for day in gaps.on_line(visits[task])[1]]
        stops = (Stop(day, tuple(in_stops[day]), fixed.get(day, {})) for day in sorted(in_stops))
        return Schedule(tuple(stops), tuple(sorted(on_line, key=lambda job: job[0])))

    def _lanes(self, task: Task) -> Iterator[Level]:
        if task.placement not in (Placement.STOP, Placement.EITHER):
            return
        level = self.levels.fitting(task.item.unit, task.job.hours)
        while level:
            yield level
            is_last = level.above is None or task.overrun(self.levels.stops, level.hours) == 0
            level = None if is_last else self.levels.all[level.number + 1]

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
        cost = np.empty((arcs, lanes))
        for start in range(0, len(self.tasks), _CHUNK):
            clock.say(f"Pricing wear: {start / len(self.tasks):.0%}")
            edges = self.first_lane[start : start + _CHUNK + 1].tolist()
            block = np.full((edges[-1] - edges[0], arcs), np.inf)
            for task, (first, end) in zip(self.tasks[start:], pairwise(edges), strict=False):
                gaps = Gaps(task, self.grid, self._end_charges.get(task))
                gaps.price(self._lane_levels[first:end], block[first - edges[0] : end - edges[0]])
                if task.placement is Placement.EITHER:
                    self._folded[task] = gaps
            cost[:, edges[0] : edges[-1]] = block.T
        return cost
