"""Planning again: freezing an earlier plan's near term."""

import datetime as dt
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from plantopt.base.dates import date_of
from plantopt.base.quantities import TIME_TOLERANCE
from plantopt.optimise.grid import Kept
from plantopt.plant.site import Period
from plantopt.policies.tasks import Placement, Task


@dataclass(frozen=True)
class Earlier:
    """An earlier plan, with its days counted from today's day 0."""

    jobs: Mapping[tuple[str, str], Collection[int]]
    """The days of the jobs, by item and action."""
    stops: Mapping[int, Collection[str]]
    """The units that had work, by day."""
    freeze: int
    """The first day that may change."""
    move_cost: float

    def kept(self, horizon: int) -> Kept:
        later = {day: units for day, units in self.stops.items() if self.freeze <= day < horizon}
        return Kept({day: units for day, units in later.items() if units}, self.move_cost)


def frozen(tasks: Sequence[Task], earlier: Earlier, as_of: dt.date) -> list[Task]:
    """Each task with its near jobs pinned, and other days forbidden.

    A task whose limit would not hold that way keeps its freedom: safety comes before the freeze.
    """
    return [
        task
        if task.placement is Placement.NEVER or task.turns is not None
        else _frozen(task, earlier, as_of)
        for task in tasks
    ]


def _frozen(task: Task, earlier: Earlier, as_of: dt.date) -> Task:
    job, limit = task.job, task.limit
    days = {
        *earlier.jobs.get((task.item.name, job.action), ()),
        *((date - as_of).days for date in job.pinned),
    }
    near = sorted(day for day in days if 0 <= day < earlier.freeze)
    # The next chance after the freeze may be a later stop, not its first day.
    later_days = (day for day in days if day >= earlier.freeze and task.placement is Placement.STOP)
    chain = [*near, min(later_days, default=earlier.freeze)]
    is_kept = chain[0] <= limit.left + TIME_TOLERANCE and all(
        later - day <= limit.longest + TIME_TOLERANCE for day, later in pairwise(chain)
    )
    between = [
        Period(date_of(as_of, day + 1), date_of(as_of, later - 1))
        for day, later in pairwise([-1, *near, earlier.freeze])
        if later - day > 1
    ]
    pinned = tuple(sorted({*job.pinned, *(date_of(as_of, day) for day in near)}))
    forbidden = (*job.forbidden, *between) if is_kept else job.forbidden
    # The parts for a job in the near term have been ordered.
    lead_time = 0.0 if near else job.lead_time
    return task.with_job(replace(job, pinned=pinned, forbidden=forbidden, lead_time=lead_time))
