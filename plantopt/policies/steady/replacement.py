"""Age and block replacement, and replacement with minimal repair (Kabir 1980, section 4.2).

Each cost is that of one cycle over the cycle's length, the jobs' own time included. With a discount
rate both are discounted, which gives the steady payment that has the same present value.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life
from plantopt.life.fleet import Fleet
from plantopt.life.optimum import least, least_one
from plantopt.life.quadrature import gauss
from plantopt.life.renewal import RenewalFunction

NEGLIGIBLE_SAVING = 1e-3
# The logarithms of the cumulative hazards at which a life is tabulated, whatever its time scale.
_TO_FAILURE = np.concatenate([np.arange(-28, -4, 1.5), np.arange(-4, 4.9, 1 / 3)])
_MENDED = np.concatenate([np.arange(-28, -4, 1.5), np.arange(-4, 14.1, 0.5)])
_BLOCK_SHARES = np.append(np.geomspace(1e-5, 0.1, 45)[:-1], np.linspace(0.1, 1, 73))
_BLOCK_MEAN_LIVES = 3


@dataclass(frozen=True)
class Part:
    """An item that is renewed as planned, or when it fails. Durations are in days."""

    life: Life
    planned_cost: float
    failure_cost: float
    planned_days: float = 0.0
    failure_days: float = 0.0
    max_age: float = math.inf

    def by_downtime(self) -> "Part":
        """The same part, whose cost a day is the share of time that it is down."""
        return replace(self, planned_cost=self.planned_days, failure_cost=self.failure_days)


class Best(NamedTuple):
    """An interval with its cost a day. From `low` to `high` the cost is nearly as good."""

    interval: float
    """Infinite if the job is best never done."""
    cost: float
    low: float
    high: float


class AgeReplacement:
    """Renew at failure or at a set age, whichever comes first. All parts are worked at once."""

    _levels = _TO_FAILURE

    def __init__(self, parts: Sequence[Part], discount: float = 0.0) -> None:
        """`discount` is a continuous rate a day."""
        self._fleet, self._discount = Fleet([part.life for part in parts]), discount
        figures = [
            (p.planned_cost, p.failure_cost, p.planned_days, p.failure_days, p.max_age)
            for p in parts
        ]
        columns = floats(figures).reshape(-1, 5).T[:, :, None]
        self._planned, self._failure, self._planned_days, self._failure_days = columns[:4]
        self._max_age = columns[4]
        levels = np.tile(self._levels, (len(parts), 1))
        self._ages = self._fleet.time_at_hazard(np.exp(levels))
        cells = self._integral(self._levels[None, :-1], self._levels[None, 1:])
        self._table = np.hstack([np.zeros((len(parts), 1)), cells.cumsum(axis=1)])

    def cost(self, ages: Floats) -> Floats:
        """The cost a day, with one row of ages for each part. An infinite age is never reached."""
        ages = np.minimum(ages, self._ages[:, -1:])
        hazards = self._fleet.cumulative_hazard(ages)
        levels = np.log(np.maximum(hazards, math.exp(self._levels[0])))
        cells = np.searchsorted(self._levels, levels, side="right").clip(1, None) - 1
        summed = np.take_along_axis(self._table, cells, axis=1)
        return self._rate(ages, hazards, summed + self._integral(self._levels[cells], levels))

    def left_alone(self) -> Floats:
        """The cost a day of each part if it is renewed early only at its `max_age`."""
        return self.cost(self._max_age)[:, 0]

    def best(self) -> list[Best]:
        at_limit = self.left_alone()[:, None]
        allowed = self._ages < self._max_age
        grid = np.where(allowed, self._ages, self._max_age)
        values = np.where(allowed, self._rate(grid, np.exp(self._levels), self._table), at_limit)
        # Where no part fails young, the flat range reaches below the first age in the table.
        young = grid[:, :1] / 2
        grid, values = np.hstack([young, grid]), np.hstack([self.cost(young), values])
        found = least(self.cost, grid, values)
        pays = found.value < (1 - NEGLIGIBLE_SAVING) * at_limit[:, 0]
        limit = self._max_age[:, 0]
        columns = (
            np.where(pays, found.at, limit),
            np.where(pays, found.value, at_limit[:, 0]),
            found.low,
            np.where(found.high < grid[:, -1], found.high, limit),
        )
        return list(map(Best, *(column.tolist() for column in columns)))

    def _integral(self, start: Floats, end: Floats) -> Floats:
        """Of `_integrand` over the cumulative hazard, between two of its logarithms."""
        nodes, weights = gauss(4)
        hazards = np.exp(start[..., None] + (end - start)[..., None] * nodes)
        shape = (self._fleet.size, start.shape[1] * len(nodes))
        times = self._fleet.time_at_hazard(np.broadcast_to(hazards.reshape(len(start), -1), shape))
        values = self._integrand(times.reshape(-1, *hazards.shape[1:]), hazards)
        return floats((end - start) * (values @ weights))

    def _integrand(self, times: Floats, hazards: Floats) -> Floats:
        """Sums to the time lived by those that have failed."""
        return discounted(times, self._discount) * (hazards * np.exp(-hazards))

    def _rate(self, ages: Floats, hazards: Floats, summed: Floats) -> Floats:
        rate, survive = self._discount, np.exp(-hazards)
        lived = discounted(ages, rate)
        planned, failed = survive * (1 - rate * lived), -np.expm1(-hazards) - rate * summed
        return self._per_day(planned, failed, summed + survive * lived)

    def _per_day(self, planned: Floats, failed: Floats, running: Floats) -> Floats:
        down = planned * discounted(self._planned_days, self._discount)
        down += failed * discounted(self._failure_days, self._discount)
        cost = planned * self._planned + failed * self._failure
        return floats(cost / np.maximum(running + down, 1e-200))


class MinimalRepair(AgeReplacement):
    """Renew at a set age. A failure before it is mended, and leaves the part as old as it was."""

    _levels = _MENDED

    def _integrand(self, times: Floats, hazards: Floats) -> Floats:
        """Sums to the failures."""
        return floats(np.exp(-self._discount * times) * hazards)

    def _rate(self, ages: Floats, hazards: Floats, summed: Floats) -> Floats:
        rate = self._discount
        return self._per_day(np.exp(-rate * ages), summed, discounted(ages, rate))


class BlockReplacement:
    """Renew at a set interval whatever the age, and at each failure in between."""

    def __init__(self, life: Life, max_age: float = math.inf) -> None:
        self._reach = min(max_age, _BLOCK_MEAN_LIVES * life.mean)
        self._failures = RenewalFunction(life, self._reach)

    def cost(self, part: Part, intervals: Floats, discount: float = 0.0) -> Floats:
        planned = np.exp(-discount * intervals)
        failed = planned * self._failures(intervals)
        if discount:
            nodes, weights = gauss(16)
            times = intervals[..., None] * nodes
            failed += (
                discount * intervals * (np.exp(-discount * times) * self._failures(times) @ weights)
            )
        length = discounted(intervals + part.planned_days + failed * part.failure_days, discount)
        return floats((planned * part.planned_cost + failed * part.failure_cost) / length)

    def best(self, part: Part, discount: float = 0.0) -> Best:
        grid = self._reach * _BLOCK_SHARES
        return Best(*least_one(lambda intervals: self.cost(part, intervals, discount), grid))


def discounted(days: Floats, rate: float) -> Floats:
    """The present value of one a day for so many days."""
    return floats(-np.expm1(-rate * days) / rate) if rate else days
