"""One task's least cost between two stops, by the days between, with its on-line jobs folded in."""

from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, Ints
from plantopt.optimise.grid import Grid
from plantopt.optimise.kernels import add_step
from plantopt.policies.end_charge import EndCharge
from plantopt.policies.tasks import Placement, Task

_NONE = -1


class Leg(NamedTuple):
    """By length in days: the least cost, and the day of the last on-line job within it."""

    cost: Floats
    last_on_line: Ints


class Gaps:
    """Each leg starts at day 0 if it is the `first`, and otherwise at a job done in a stop."""

    def __init__(self, task: Task, grid: Grid, end_charge: EndCharge | None) -> None:
        self._task, self._grid, self._end_charge = task, grid, end_charge
        longest = {
            True: grid.deadline(task.limit, task.placement is Placement.STOP),
            False: grid.longest_gap(task.limit.longest),
        }
        self._days = {first: np.arange(days + 1.0) for first, days in longest.items()}
        self._running = {
            first: task.running_cost(days, first) for first, days in self._days.items()
        }
        self._on_line: dict[bool, Leg] = {}
        if task.placement in (Placement.EITHER, Placement.ON_LINE):
            steps = {first: self._on_line_step(first) for first in (True, False)}
            for first in (True, False):
                self._on_line[first] = leg = self._direct(steps[first], first)
                add_step(leg.cost, steps[False], *leg)

    def to_stop(self, overrun: float) -> dict[bool, Leg]:
        """Legs that end with the job in a stop, to which a repair would add `overrun`."""
        return self._legs({
            first: self._running[first] + self._task.closing_cost(days, first, overrun)
            for first, days in self._days.items()
        })  # fmt: skip

    def to_horizon(self) -> dict[bool, Leg]:
        charge = self._end_charge
        return self._legs({
            first: self._running[first] + (charge(days, first) if charge else 0.0)
            for first, days in self._days.items()
        })  # fmt: skip

    def on_line_days(self, leg: Leg, first: bool, length: int) -> list[int]:
        """The days of the on-line jobs within a leg, from its start."""
        days = []
        day = int(leg.last_on_line[length])
        while day != _NONE:
            days.append(day)
            day = int(self._on_line[first].last_on_line[day])
        return days[::-1]

    def _on_line_step(self, first: bool) -> Floats:
        cost = self._running[first] + self._task.closing_cost(self._days[first], first, None)
        if self._task.keeps_interval:
            cost[:-1] = np.inf
        return cost

    def _legs(self, last_steps: dict[bool, Floats]) -> dict[bool, Leg]:
        legs = {first: self._direct(step, first) for first, step in last_steps.items()}
        for first, on_line in self._on_line.items():
            add_step(on_line.cost, last_steps[False], *legs[first])
        return legs

    def _direct(self, step: Floats, first: bool) -> Leg:
        cost = np.full(self._grid.horizon + 1, np.inf)
        cost[: len(step)] = step
        if not first:
            cost[0] = np.inf
        return Leg(cost, np.full(len(cost), _NONE))
