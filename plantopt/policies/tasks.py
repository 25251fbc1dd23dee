"""Tasks: the recurring jobs that a plan dates, and the cost of the gap between two of them.

A gap is in days. The `first` gap runs from day 0, with the item in today's state; every other gap
runs from the previous job.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cached_property
from statistics import fmean
from typing import Self

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.life.distributions import Life
from plantopt.life.renewal import RenewalFunction, time_failed
from plantopt.life.warning import Warned, Watched
from plantopt.network.stops import Stops
from plantopt.plant.model import Equipment, Job
from plantopt.plant.state import Limit
from plantopt.plant.upkeep import Fouling
from plantopt.policies.outage import Monthly, Outage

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
    def turns(self) -> Sequence[int] | None:
        """Its days, if they are settled before the plan is made."""
        return None

    @property
    def is_limit_only(self) -> bool:
        """Whether it has a job of fixed cost, and no cost that builds up."""
        return False

    @property
    def long_run_rate(self) -> float:
        """The cost a day if the job is never done."""
        return math.inf

    @property
    def usual_gap(self) -> float:
        """How long the item lasts if no limit cuts that short."""
        return self.item.life.mean if self.item.life else 0.0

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
    """Making an item as new. Evident failures in between are repaired as they come.

    A defect that an inspection finds counts as a failure that costs only the planned job.
    """

    @cached_property
    def evident_life(self) -> Life | None:
        # A tested item's faults belong to its `Testing` task.
        return None if self.item.test else watched(self.item, self.item.life)

    @property
    def unwarned(self) -> float:
        """The share of its `failures` that are real ones."""
        return self.evident_life.unwarned if isinstance(self.evident_life, Watched) else 1.0

    @property
    def repair_price(self) -> float:
        found = (1 - self.unwarned) * self.job.cost
        return found + self.unwarned * self.item.repair.cost + self.repair.access

    @property
    def is_limit_only(self) -> bool:
        return self.evident_life is None

    @property
    def long_run_rate(self) -> float:
        if self.item.has_max_age:
            return math.inf
        if (life := self.evident_life) is None:
            return 0.0
        if not self.item.minimal_repair:
            return self.repair_cost / life.mean
        far = _MEAN_LIVES_TO_SETTLE * life.mean
        return self.repair_cost * float(failure_count(self.item, life, far)(far, far)) / far

    @property
    def running_weights(self) -> Monthly:
        mean = self.repair_cost
        return tuple(cost / mean for cost in self.repair_costs) if mean else (1.0,)

    def failures(self, gap: Floats, first: bool) -> Floats:
        if self._renewals is None:
            return floats(np.zeros_like(gap))
        if first and self.own_life and isinstance(self._renewals, RenewalFunction):
            return self._renewals(gap, self.item.age, self.own_life)
        return self._renewals(gap, self.item.age if first else 0.0)

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        return self.failures(gap, first) * self.repair_cost

    @cached_property
    def _renewals(self) -> _Failures | None:
        return failure_count(self.item, self.evident_life, self.span) if self.evident_life else None

    @cached_property
    def own_life(self) -> Life | None:
        """The one that its readings give."""
        item = self.item
        return watched(item, item.present_life) if item.present_life != item.life else None


@dataclass(frozen=True, eq=False)
class Overhaul(Renewal):
    """The renewal of a protective device, which ends the faults that its tests miss."""

    cost_per_dead_day: float
    missed_life: Life

    @property
    def is_limit_only(self) -> bool:
        return False

    @property
    def running_weights(self) -> Monthly:
        return (1.0,)

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        life, age = self.missed_life, self.item.age if first else 0.0
        return self.cost_per_dead_day * (time_failed(life, age + gap) - time_failed(life, age))


@dataclass(frozen=True, eq=False)
class Cleaning(Task):
    """Fouling costs more by the day, from the end of one cleaning to the start of the next."""

    fouling: Fouling
    best_interval: float
    rota: Sequence[int] | None

    @property
    def turns(self) -> Sequence[int] | None:
        return self.rota

    @property
    def is_limit_only(self) -> bool:
        return self.fouling.loss is None

    @property
    def usual_gap(self) -> float:
        return self.best_interval if math.isfinite(self.best_interval) else self.span

    @property
    def long_run_rate(self) -> float:
        return math.inf if self.item.has_max_age else self.fouling.ultimate_cost

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        if first:
            return self.fouling.cost(gap, self.item.age)
        return self.fouling.cost(np.maximum(gap - self.job.hours / HOURS_A_DAY, 0))


@dataclass(frozen=True, eq=False)
class Inspecting(Task):
    """Inspections keep their interval. What they save is in the item's `Renewal`."""

    @property
    def keeps_interval(self) -> bool:
        return True

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        return floats(np.zeros_like(gap))


@dataclass(frozen=True, eq=False)
class Testing(Task):
    """A proof test. The device's dead time is priced by its share in each protection's hazard."""

    cost_per_dead_day: float
    first_life: Life
    """Counted from when the item was last known to work."""
    later_life: Life
    """A constant rate, so that a gap's cost depends on its length alone."""
    diagnosed_rate: float
    """Of the faults that show at once."""

    @property
    def keeps_interval(self) -> bool:
        keeps_step = self.item.test is not None and self.item.test.keeps_step
        return keeps_step or (self.job.cost == 0 and self.job.hours == 0)

    def running_cost(self, gap: Floats, first: bool) -> Floats:
        life, before = self._start(first)
        dead = time_failed(life, before + gap) - time_failed(life, before) + self._error * gap
        return self.cost_per_dead_day * dead + self.diagnosed_rate * self.repair_cost * gap

    def fault_chance(self, gap: Floats, first: bool) -> Floats:
        life, before = self._start(first)
        return self._error + (1 - self._error) * life.failure_chance(before + gap)

    def overrun(self, stops: Stops, stop_hours: float) -> float:
        unit, hours = self.item.unit, self.item.repair.hours
        return max(stops.alone(unit, hours) - stops.alone(unit, stop_hours), 0.0)

    @property
    def _error(self) -> float:
        return self.item.test.error_chance if self.item.test else 0.0

    def _start(self, first: bool) -> tuple[Life, float]:
        return (self.first_life, self.item.unchecked_for) if first else (self.later_life, 0.0)


def watched(item: Equipment, life: Life | None) -> Life | None:
    inspection = item.inspection
    if not (life and inspection and inspection.is_made):
        return life
    return Watched(Warned(life, inspection.warning, inspection.detection), inspection.interval)


def failure_count(item: Equipment, life: Life, span: float) -> _Failures:
    """The expected failures within a time, from an age."""
    if not item.minimal_repair:
        return RenewalFunction(life, span)
    return lambda time, age: np.minimum(life.after(age).cumulative_hazard(time), _MOST_FAILURES)
