"""Kabir's models of the test interval of one device (1980, chapter 5).

Each gives his first-order interval, and the optimum of the same model with no term dropped. An
interval runs from the start of one test to the start of the next.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life
from plantopt.life.optimum import Cost, least_one
from plantopt.life.quadrature import tanh_sinh
from plantopt.life.renewal import time_failed

# Intervals are sought among these multiples of the first-order one.
_NEAR = np.geomspace(1 / 30, 30, 61)
_WIDE = np.geomspace(1e-4, 1e3, 141)


class Answer(NamedTuple):
    first_order: float
    exact: float
    """Infinite if the model is best served by never testing."""


@dataclass(frozen=True)
class RandomDevice:
    """A device with a constant rate of faults. Times are in days."""

    rate: float
    test_days: float
    error_chance: float = 0.0
    """That a test leaves it dead until the next one: Kabir's n e."""
    demand_rate: float = 0.0
    hazard_cost: float = 0.0
    """Of a demand that finds it dead."""
    test_cost: float = 0.0

    def dead_time(self, interval: Floats) -> Floats:
        """The exact form of 5.2.1.1."""
        working = -np.expm1(-self.rate * (interval - self.test_days)) / self.rate
        return floats(1 - (1 - self.error_chance) * working / interval)

    def least_dead_time(self) -> Answer:
        """Section 5.2.1."""
        return self._answer(self.dead_time)

    def munford_shahani(self) -> Answer:
        """Section 5.2.2: the least time lost in tests and to the fault, until a fault is found."""

        def lost(interval: Floats) -> Floats:
            armed = interval - self.test_days
            return floats(interval / -np.expm1(-self.rate * armed) - 1 / self.rate)

        return self._answer(lost)

    def safest_on_schedule(self) -> Answer:
        """Section 5.2.3, case (a): a demand stands in for a test, and the mean cycle is kept."""
        return self._answer(lambda interval: self._danger(interval) / interval)

    def safest_after_demand(self) -> Answer:
        """Case (b): a demand starts a new cycle, so that the mean cycle is 5.2.3.14."""
        demand, either = self.demand_rate, self.demand_rate + self.rate

        def danger(interval: Floats) -> Floats:
            armed = interval - self.test_days
            tripped = -np.expm1(-either * armed) - either * armed * np.exp(-either * armed)
            cycle = armed * np.exp(-demand * armed) + self.test_days + demand * tripped / either**2
            return floats(self._danger(interval) / cycle)

        return self._answer(danger)

    def cheapest_by_dead_time(self) -> Answer:
        """Section 5.3.1: the hazard rate is the demand rate times the dead time."""
        price = self.hazard_cost * self.demand_rate
        return self._answer(
            lambda interval: price * self.dead_time(interval) + self.test_cost / interval,
            self.test_cost / price,
        )

    def cheapest_by_hazard(self) -> Answer:
        """Section 5.3.2: from the chance of a hazard within one interval."""

        def cost(interval: Floats) -> Floats:
            hazard = -np.expm1(-self._danger(interval))
            return floats((self.hazard_cost * hazard + self.test_cost) / interval)

        return self._answer(cost, self.test_cost / (self.hazard_cost * self.demand_rate))

    def _danger(self, interval: Floats) -> Floats:
        """Minus the logarithm of the chance of a safe cycle (5.2.3.6 and 5.2.3.7)."""
        armed = interval - self.test_days
        slow, fast = sorted((self.rate, self.demand_rate))
        between = -np.expm1((slow - fast) * armed) / (fast - slow) if fast > slow else armed
        return floats(self.demand_rate * self.test_days + slow * armed - np.log1p(slow * between))

    def _answer(self, cost: Cost, days_worth: float = 0.0) -> Answer:
        """`days_worth` is the test's cost, as the dead time that would cost as much."""
        first_order = math.sqrt(2 * (self.test_days + days_worth) / self.rate)
        return Answer(first_order, _first_dip(cost, self.test_days + first_order * _NEAR))


def held_to_target(life: Life, age: float, target: float, count: int) -> list[Answer]:
    """Section 5.2.4: the next intervals that each have `target` as their mean chance of a fault."""

    def interval(dead_days: Cost, scale: float) -> float:
        grid = scale * _WIDE
        for _ in range(5):
            passed = dead_days(grid) > target * grid
            if not passed.any():
                return math.inf
            index = max(int(passed.argmax()), 1)
            grid = np.linspace(grid[index - 1], grid[index], 33)
        return float(grid[0])

    return _in_turn(life, age, count, interval)


def least_dead_as_it_ages(life: Life, age: float, test_days: float, count: int) -> list[Answer]:
    """Equations 5.2.4.11 to 5.2.4.14: the next intervals that each have the least dead time."""

    def interval(dead_days: Cost, scale: float) -> float:
        return _first_dip(lambda days: (dead_days(days) + test_days) / days, scale * _WIDE)

    return _in_turn(life, age, count, interval)


def _in_turn(
    life: Life, age: float, count: int, choose: Callable[[Cost, float], float]
) -> list[Answer]:
    """Tests that leave the device as old as it was, from one at `age`."""

    def intervals(dead_days: Callable[[Life, Floats], Floats]) -> list[float]:
        chosen: list[float] = []
        while len(chosen) < count and math.isfinite(reached := age + sum(chosen)):
            left = life.after(reached)
            median = float(left.quantile(0.5))
            chosen.append(choose(partial(dead_days, left), median))
        return chosen

    return list(map(Answer, intervals(_first_order_dead_days), intervals(time_failed)))


def _first_order_dead_days(life: Life, span: Floats) -> Floats:
    """With the cumulative hazard in place of the chance of a fault."""
    nodes, weights = tanh_sinh(61)
    return floats(span * (life.cumulative_hazard(span[..., None] * nodes).clip(0, 1e9) @ weights))


def _first_dip(cost: Cost, grid: Floats) -> float:
    """These models suppose that hazards are rare. Far beyond the first minimum they are not."""
    rises = np.diff(cost(grid)) > 0
    if not rises.any():
        return math.inf
    dip = int(rises.argmax())
    return least_one(cost, grid[max(dip - 1, 0) : dip + 2])[0]
