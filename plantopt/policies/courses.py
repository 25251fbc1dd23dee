"""Tasks as arrays: what each one costs as its age grows, if nothing is done."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from plantopt.base.arrays import Bools, Floats, floats
from plantopt.base.quantities import DAYS_A_YEAR
from plantopt.life.distributions import Life
from plantopt.network.compiled import Network
from plantopt.policies.outage import outage
from plantopt.policies.task_list import tasks_of
from plantopt.policies.tasks import Cleaning, Inspecting, Placement, Renewal, Task, Testing

_LONG_RUN = 20 * DAYS_A_YEAR
# A course ends where this many failures would have been expected.
_LAST_HAZARD = 12.0
_BEST_INTERVALS = 3
YOUNGEST = 0.003
"""No job is done alone within this share of its course, or a free one would never end."""


def age_grid(top: float | Floats, nodes: int) -> Floats:
    """Ages up to `top`, closer together near zero, where a dear failure puts the best age."""
    return floats(floats(top)[..., None] * np.linspace(0, 1, nodes) ** 2)


def recurring_tasks(network: Network) -> list[Task]:
    """Those that a rule may do early, with the devices' stated demand rates and backups."""
    tasks = tasks_of(network, _LONG_RUN)
    return [_as_stated(network, task) for task in tasks if _is_open(task)]


def has_readings(task: Task) -> bool:
    """Whether its course until it is first done differs from the usual one."""
    return isinstance(task, Renewal) and bool(
        task.own_life or task.limit.first < task.limit.longest
    )


def evident_life(task: Task, first: bool = False) -> Life | None:
    if not isinstance(task, Renewal) or task.evident_life is None:
        return None
    return (task.own_life if first else None) or task.evident_life


@dataclass(frozen=True)
class Courses:
    """Arrays are by task, and then by node of its age grid."""

    tasks: Sequence[Task]
    ages: Floats
    failures: Floats
    """The cumulative hazard of evident failures."""
    running: Floats
    """The other costs that have built up."""
    fault: Floats
    """The chance that the job would find a hidden fault."""
    renews: Bools
    """Whether a failure starts the course again."""
    limits: Floats
    needs_stop: Bools
    job_cost: Floats
    job_stop: Floats
    """The stop and set-ups that the job would need by itself, or its loss and risk on line."""
    repair_cost: Floats
    repair_stop: Floats
    """The same for a repair."""

    @property
    def is_limited(self) -> Bools:
        return self.ages[:, -1] >= self.limits

    @property
    def hazard(self) -> Floats:
        """Of the failures that end a course."""
        return floats(self.failures * self.renews[:, None])


def courses(network: Network, tasks: Sequence[Task], nodes: int, first: bool = False) -> Courses:
    """With `first`, by the items' readings."""
    job_stop, repair_stop = floats([_stop_costs(network, task) for task in tasks]).reshape(-1, 2).T
    limits = floats([min(t.limit.longest, t.limit.first if first else math.inf) for t in tasks])
    costs = zip(tasks, job_stop, repair_stop, strict=True)
    tops = np.minimum(limits, [_reach(task, first, *stops) for task, *stops in costs]).clip(1e-6)
    ages = age_grid(floats(tops), nodes)
    failures, running, fault = np.zeros((3, *ages.shape))
    for row, task in enumerate(tasks):
        if life := evident_life(task, first):
            failures[row] = life.cumulative_hazard(ages[row])
        elif isinstance(task, Cleaning):
            running[row] = task.fouling.cost(ages[row])
        else:
            running[row] = task.running_cost(ages[row], first=False)
            fault[row] = task.fault_chance(ages[row], first=False)
    return Courses(
        tasks=tasks,
        ages=ages,
        failures=failures,
        running=running,
        fault=fault,
        renews=np.array([not task.item.minimal_repair for task in tasks], bool),
        limits=limits,
        needs_stop=np.array([task.placement is Placement.STOP for task in tasks], bool),
        job_cost=floats([task.job.cost for task in tasks]),
        job_stop=job_stop,
        repair_cost=floats([task.repair_price - task.repair.access for task in tasks]),
        repair_stop=repair_stop,
    )


def _as_stated(network: Network, task: Task) -> Task:
    item = task.item
    rate, chance = item.demand_rate, item.backup_failure_chance
    if not isinstance(task, Testing) or (rate is None and chance is None):
        return task
    planned, repair = (
        outage(network, item, job, as_stated=True) for job in (task.job, item.repair)
    )
    cost = sum(
        each.protection.hazard_cost
        * (each.protection.demand_rate if rate is None else rate)
        * (each.backup_failure_chance(item.name) if chance is None else chance)
        for each in network.safeguards_of(item)
    )
    return replace(task, planned=planned, repair=repair, cost_per_dead_day=cost)


def _stop_costs(network: Network, task: Task) -> tuple[float, float]:
    item, stops = task.item, network.stops
    if task.placement is Placement.STOP:
        work = [(item.unit, task.job)]
        planned = stops.alone(item.unit, stops.own_hours(work)[item.unit]) + stops.setup_cost(work)
    else:
        planned = task.planned.risk + task.planned.loss + task.planned.access
    return planned, task.repair.production_cost + task.repair.hazard_cost + task.repair.access


def _is_open(task: Task) -> bool:
    """Inspections and the turns of a bank are settled beforehand."""
    is_settled = isinstance(task, Inspecting) or task.turns is not None
    return not is_settled and (task.placement is not Placement.NEVER or has_readings(task))


def _reach(task: Task, first: bool, job_stop: float, repair_stop: float) -> float:
    """The oldest age that matters, limits aside."""
    life, hazard = evident_life(task, first), _LAST_HAZARD
    if isinstance(task, Cleaning) and math.isfinite(task.best_interval):
        return _BEST_INTERVALS * task.best_interval
    if life is None:
        return task.limit.longest if math.isfinite(task.limit.longest) else task.span
    if task.item.minimal_repair:
        ratio = (task.job.cost + job_stop) / max(task.item.repair.cost + repair_stop, 1e-9)
        hazard *= min(max(ratio, 1.0), 1e3)
    return float(life.time_at_hazard(hazard))
