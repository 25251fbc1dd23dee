"""Whether any plan keeps the limits. Only the jobs that must be done bear on that."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from plantopt.base.clock import Clock
from plantopt.network.calendar import Calendar
from plantopt.network.stops import Stops
from plantopt.optimise import highs
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.grid import Grid, Kept
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.reduction import every_arc
from plantopt.optimise.search import Search
from plantopt.plant.model import Plant
from plantopt.policies.tasks import Placement, Renewal, Task

_ANY_PLAN = 1e15
_SEARCH_EFFORT = 1


@dataclass(frozen=True)
class Case:
    """What is to be planned."""

    plant: Plant
    stops: Stops
    tasks: Sequence[Task]
    horizon: int
    step: float
    kept: Kept | None

    def grid(self) -> Grid:
        calendar = Calendar(self.plant, self.stops, self.horizon)
        return Grid(calendar, self.step, self.tasks, self.kept)


class Start(NamedTuple):
    visits: dict[Task, list[int]] | None
    """The periods of each task's jobs, or None if no plan was found."""
    is_impossible: bool = False


def stranded(task: Task, grid: Grid) -> int | None:
    """The first day by which the task needs a job and cannot have one."""
    timing, pins = grid.timing(task), grid.pins(task)
    day, latest, due = -1, timing.first_latest, grid.deadline(task)
    while day < latest < grid.horizon:
        day, latest = latest, int(timing.latest[latest])
        due = day + math.floor(min(task.limit.longest, grid.horizon))
    return None if latest == grid.horizon else min([due, *(pin for pin in pins if pin > day)])


def duties(tasks: Sequence[Task], grid: Grid) -> list[Task]:
    """The tasks that need a stop within the horizon."""
    needing = (task for task in tasks if task.placement is Placement.STOP)
    return [task for task in needing if grid.timing(task).first_latest < grid.horizon]


def first_plan(tasks: Sequence[Task], grid: Grid, clock: Clock) -> Start:
    """A plan with the duties alone, each of which is known to have one by itself."""
    bare = {_without_failures(task): task for task in duties(tasks, grid)}
    if not bare:
        return Start({})
    arcs = Arcs(list(bare), grid, {}, Clock.silent())
    search = Search(arcs, clock)
    search.find_any(_SEARCH_EFFORT)
    if search.best.penalty:
        if clock.expired:
            return Start(None)
        model = HorizonModel(arcs, every_arc(arcs))
        outcome = highs.solve(model.pyomo, clock, _ANY_PLAN, {"threads": "1"})
        if not outcome.has_solution:
            return Start(None, is_impossible=outcome.bound == math.inf)
        search.offer(search.scoper.exactly(model.solution()[1]))
    paths = search.best.paths
    return Start(
        {
            bare[task]: paths.periods[np.flatnonzero(used)].tolist()
            for task, used in zip(arcs.tasks, paths.used.T, strict=True)
        }
    )


def _without_failures(task: Task) -> Task:
    limit = replace(task.limit, item=replace(task.item, life=None, test=None))
    return Renewal(limit, Placement.STOP, task.planned, task.repair, task.span)
