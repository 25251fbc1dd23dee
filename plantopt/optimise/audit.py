"""Checking a schedule against the plant and pricing it, without the solver or its arcs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import TIME_TOLERANCE
from plantopt.network.compiled import Network
from plantopt.network.stops import longest
from plantopt.optimise.grid import Grid
from plantopt.optimise.schedule import Schedule, Stop
from plantopt.policies.end_charge import EndCharge
from plantopt.policies.hidden_faults import FaultHistory, dead_days
from plantopt.policies.tasks import Placement, Renewal, Task, Testing

_Visits = Sequence[tuple[int, Stop | None]]


@dataclass
class Costs:
    work: float = 0.0
    lost_production: float = 0.0
    failures: float = 0.0
    hazard: float = 0.0
    end_charge: float = 0.0
    modelled: float = 0.0
    """The total as the model prices it, with linear shares for hidden faults."""
    expected_failures: dict[str, float] = field(default_factory=dict)

    @property
    def expected(self) -> float:
        return self.work + self.lost_production + self.failures + self.hazard

    @property
    def total(self) -> float:
        return self.expected + self.end_charge


def breaches(
    network: Network, tasks: Sequence[Task], grid: Grid, schedule: Schedule
) -> Iterator[str]:
    """Every way in which the schedule breaks the plant's rules."""
    for stop in schedule.stops:
        if stop.day not in grid.days:
            yield f"no stop is allowed on day {stop.day}"
        needing = (task for task in stop.tasks if task.placement is Placement.STOP)
        down = network.stops.down_hours(
            longest((task.item.unit, task.job.hours) for task in needing)
        )
        if down != network.stops.down_hours(stop.own_hours):
            yield f"an on-line job does not fit the stop on day {stop.day}"
    visits = schedule.visits()
    for task in tasks:
        name, limit, needs_stop = task.item.name, task.limit, task.placement is Placement.STOP
        days = [day for day, _ in visits[task]]
        if needs_stop and any(stop is None for _, stop in visits[task]):
            yield f"{name} is worked on with its unit running"
        if len(set(days)) < len(days) or any(not 0 <= day < grid.horizon for day in days):
            yield f"{name} has a job twice in a day, or outside the horizon"
        gaps = [
            later - earlier for earlier, later in pairwise([-limit.elapsed, *days, grid.horizon])
        ]
        if limit.is_due and days and days[0] == (grid.days[0] if needs_stop else 0):
            del gaps[0]
        if max(gaps) > limit.longest + TIME_TOLERANCE:
            yield f"{name} passes its {limit}"


def price(
    network: Network,
    tasks: Sequence[Task],
    horizon: int,
    schedule: Schedule,
    end_charges: Mapping[Task, EndCharge],
) -> Costs:
    visits = schedule.visits()
    histories = _fault_histories(tasks, visits)
    costs = Costs(
        lost_production=sum(network.stops.cost(stop.own_hours) for stop in schedule.stops)
    )
    costs.modelled = costs.lost_production
    for task in tasks:
        gaps = floats(np.diff([0, *(day for day, _ in visits[task]), horizon]))
        costs.work += task.job.cost * len(visits[task])
        costs.hazard += task.exposure * sum(stop is None for _, stop in visits[task])
        if charge := end_charges.get(task):
            costs.end_charge += float(charge(gaps[-1:], first=len(gaps) == 1)[0])
        costs.modelled += _modelled(network, task, gaps, visits[task])
        if isinstance(task, Renewal) and task.evident_life:
            count = task.failures(gaps[:1], True).sum() + task.failures(gaps[1:], False).sum()
            _add_repairs(costs, task, float(count))
        elif isinstance(task, Testing):
            _add_found_faults(costs, network, task, visits[task], histories[task.item.name])
    for safeguard in network.safeguards:
        costs.hazard += safeguard.cost_per_dead_day * dead_days(safeguard, histories, horizon)
    costs.modelled += costs.end_charge
    return costs


def _fault_histories(
    tasks: Sequence[Task], visits: Mapping[Task, _Visits]
) -> dict[str, FaultHistory]:
    days = {(task.item.name, type(task)): {day for day, _ in visits[task]} for task in tasks}
    return {
        item.name: FaultHistory(
            item.life,
            item.age,
            item.unchecked_for,
            tests=days[item.name, Testing],
            renewals=days.get((item.name, Renewal), ()),
        )
        for item in (task.item for task in tasks if isinstance(task, Testing))
        if item.life
    }


def _add_repairs(costs: Costs, task: Task, count: float, overrun: float | None = None) -> None:
    """Repairs while the plant runs or, given what each adds to it, in a stop."""
    name = task.item.name
    costs.expected_failures[name] = costs.expected_failures.get(name, 0.0) + count
    costs.failures += count * task.item.repair.cost
    costs.failures += count * (task.repair.production_cost if overrun is None else overrun)
    costs.hazard += count * task.repair.hazard_cost if overrun is None else 0.0


def _add_found_faults(
    costs: Costs, network: Network, task: Testing, visits: _Visits, history: FaultHistory
) -> None:
    repair = {task.item.unit: task.item.repair.hours}
    for day, stop in visits:
        overrun = network.stops.extra(stop.own_hours, repair) if stop else None
        _add_repairs(costs, task, history.found[day], overrun)


def _modelled(network: Network, task: Task, gaps: Floats, visits: _Visits) -> float:
    total = task.running_cost(gaps[:1], True).sum() + task.running_cost(gaps[1:], False).sum()
    for index, (_, stop) in enumerate(visits):
        overrun = None
        if stop:
            hours = network.stops.down_hours(stop.own_hours)[task.item.unit]
            overrun = task.overrun(network.stops, hours)
        total += task.closing_cost(gaps[index : index + 1], index == 0, overrun).sum()
    return float(total)
