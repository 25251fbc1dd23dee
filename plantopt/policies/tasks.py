"""Tasks: the recurring jobs that a plan dates, and the cost of the gap between two of them.

A gap is in days. The `first` gap runs from day 0, with the item in today's state; every other gap
runs from the previous job.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from statistics import fmean
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Exponential, Life
from plantopt.life.renewal import RenewalFunction, time_failed
from plantopt.network.compiled import Network
from plantopt.network.roles import Role
from plantopt.network.stops import Stops
from plantopt.plant.model import Equipment, Job
from plantopt.plant.state import Limit, age_limit, interval_limit
from plantopt.policies.outage import Monthly, Outage, outage

_Failures = Callable[[ArrayLike, float], Floats]
_MEAN_LIVES_TO_SETTLE = 10
# Minimal repair of a steep life soon gives counts that no plan would bear, nor any solver.
_MOST_FAILURES = 1e6


class Placement(Enum):
    STOP = auto()
    """The unit must be down for it."""
    EITHER = auto()
    """On line, or riding on a stop that is long enough."""
    ON_LINE = auto()
    NEVER = auto()
    """It cannot pay, and no limit asks for it."""


@dataclass(frozen=True, eq=False)
class Task(ABC):
    limit: Limit
    placement: Placement
    planned: Outage
    """What the job costs on line, beside its own price."""
    repair: Outage
    """What a repair costs, beside its own price, while the plant runs."""
    span: float
    """The longest gap that will be asked about."""

    @property
    def item(self) -> Equipment:
        return self.limit.item

    @property
    def job(self) -> Job:
        return self.limit.job

    @property
    def keeps_interval(self) -> bool:
        """Whether it may come early only to ride on a stop."""
        return False

    @property
    def long_run_rate(self) -> float:
        """The cost a day if the job is never done."""
        return math.inf

    @property
    def on_line_costs(self) -> Monthly:
        fixed = self.job.cost + self.planned.access + self.planned.risk
        return tuple(fixed + loss for loss in self.planned.losses)

    @property
    def repair_price(self) -> float:
        return self.item.repair.cost + self.repair.access

    @property
    def repair_costs(self) -> Monthly:
        """The whole cost of a repair while the plant runs."""
        fixed = self.repair_price + self.repair.hazard_cost
        return tuple(fixed + lost for lost in self.repair.production_costs)

    @property
    def repair_cost(self) -> float:
        return self.repair_price + self.repair.production_cost + self.repair.hazard_cost

    @property
    def running_weights(self) -> Monthly:
        """What `running_cost` is multiplied by in each month."""
        return (1.0,)

    def with_job(self, job: Job) -> Self:
        return replace(self, limit=replace(self.limit, job=job))

    @abstractmethod
    def running_cost(self, gap: Floats, first: bool) -> Floats:
        """The expected cost that builds up during the gap, at the year's mean prices."""

    def fault_chance(self, gap: Floats, first: bool) -> Floats:
        """The chance that the job at the gap's end finds a hidden fault."""
        return floats(np.zeros_like(gap))

    def overrun(self, stops: Stops, stop_hours: float) -> float:
        """What the repair of such a fault adds to a stop of the item's unit."""
        return 0.0

    def repair_in_stop(self, stops: Stops, stop_hours: float) -> float:
        return self.repair_price + self.overrun(stops, stop_hours)

    def closing_cost(self, gap: Floats, first: bool) -> Floats:
        """The job at the gap's end and the repair of any fault that it finds, on line unless it
        needs a stop. The stop is left out."""
        if self.placement is Placement.STOP:
            return self.job.cost + self.fault_chance(gap, first) * self.repair_price
        return fmean(self.on_line_costs) + self.fault_chance(gap, first) * self.repair_cost


@dataclass(frozen=True, eq=False)
class Renewal(Task):
    """Making an item as new. Evident failures in between are repaired as they come."""

    @property
    def evident_life(self) -> Life | None:
        # A tested item's faults belong to its `Testing` task.
        return None if self.item.test else self.item.life

    @property
    def long_run_rate(self) -> float:
        if self.item.has_max_age:
            return math.inf
        if (life := self.evident_life) is None:
            return 0.0
        if not self.item.minimal_repair:
            return self.repair_cost / life.mean
        far = _MEAN_LIVES_TO_SETTLE * life.mean
        return self.repair_cost * float(_failures(self.item, life, far)(far, far)) / far

    @property
    def running_weights(self) -> Monthly:
        mean = self.repair_cost
        return tuple(cost / mean for cost in self.repair_costs) if mean else (1.0,)

    def failures(self, gap: Floats, first: bool) -> Floats:
        if self._renewals is None:
            return floats(np.zeros_like(gap))
        return self._renewals(gap, self.item.age if first else 0.0)

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        return self.failures(gap, first) * self.repair_cost

    @cached_property
    def _renewals(self) -> _Failures | None:
        return _failures(self.item, self.evident_life, self.span) if self.evident_life else None


@dataclass(frozen=True, eq=False)
class Testing(Task):
    """A proof test. The device's dead time is priced by its share in each protection's hazard."""

    cost_per_dead_day: float
    first_life: Life
    """Counted from when the item was last known to work."""
    later_life: Life
    """A constant rate, so that a gap's cost depends on its length alone."""

    @property
    def keeps_interval(self) -> bool:
        return self.job.cost == 0 and self.job.hours == 0

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        life, before = self._start(first)
        return self.cost_per_dead_day * (
            time_failed(life, before + gap) - time_failed(life, before)
        )

    def fault_chance(self, gap: Floats, first: bool) -> Floats:
        life, before = self._start(first)
        return life.failure_chance(before + gap)

    def overrun(self, stops: Stops, stop_hours: float) -> float:
        unit, hours = self.item.unit, self.item.repair.hours
        return max(stops.alone(unit, hours) - stops.alone(unit, stop_hours), 0.0)

    def _start(self, first: bool) -> tuple[Life, float]:
        return (self.first_life, self.item.unchecked_for) if first else (self.later_life, 0.0)


def tasks_of(network: Network, horizon: float) -> list[Task]:
    equipment = network.plant.equipment.values()
    return [task for item in equipment for task in _tasks(network, item, horizon)]


def _tasks(network: Network, item: Equipment, horizon: float) -> Iterator[Task]:
    repair = outage(network, item, item.repair)
    is_required = item.has_max_age or item.job.pinned
    if is_required or not item.test:
        planned = outage(network, item, item.job)
        placement = _placement(network, item, planned, planned.must_stop)
        if not is_required and not (item.life and item.life.ages):
            placement = Placement.NEVER
        yield Renewal(age_limit(item), placement, planned, repair, horizon)
    limit, first_life = interval_limit(item), item.life_since_check()
    if limit and item.life and first_life:
        planned = outage(network, item, limit.job)
        off_line = network.roles[item.name] is Role.TESTED_OFF_LINE
        yield Testing(
            limit,
            _placement(network, item, planned, off_line),
            planned,
            repair,
            horizon,
            cost_per_dead_day=sum(
                safeguard.cost_per_dead_day * safeguard.backup_failure_chance(item.name)
                for safeguard in network.safeguards_of(item)
            ),
            first_life=first_life,
            later_life=_steady_life(item, item.life, horizon),
        )


def _placement(network: Network, item: Equipment, planned: Outage, off_line: bool) -> Placement:
    if off_line:
        return Placement.STOP
    # A stop of the item's unit takes away no risk from a protection of another unit.
    if any(each.protection.unit != item.unit for each in network.safeguards_of(item)):
        return Placement.ON_LINE
    if planned.risk > planned.stop_cost:
        return Placement.STOP
    gains_by_a_stop = network.roles[item.name] is not Role.ON_LINE or planned.loss or planned.access
    return Placement.EITHER if gains_by_a_stop else Placement.ON_LINE


def _failures(item: Equipment, life: Life, span: float) -> _Failures:
    """The expected failures within a time, from an age."""
    if not item.minimal_repair:
        return RenewalFunction(life, span)
    return lambda time, age: np.minimum(life.after(age).cumulative_hazard(time), _MOST_FAILURES)


def _steady_life(item: Equipment, life: Life, horizon: float) -> Life:
    """The item's mean rate of faults over the horizon, or between renewals if it has a max_age."""
    if not life.ages:
        return life
    span, age = (item.max_age, 0.0) if item.max_age < item.age + horizon else (horizon, item.age)
    return Exponential(float(_failures(item, life, span)(span, age)) / span)
