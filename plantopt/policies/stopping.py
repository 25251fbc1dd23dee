"""Each task's own optimal stopping problem, when stops come at random.

V(a) is the cost to go from age a, beyond the task's long-run cost a day g, with V(0) = 0:

    -V'(a) = r(a) - g + h(a) (failure - V(a)) + sum_l rate[l] min(price[l](a) - V(a), 0)

and V(a) is at most the price of doing the job alone. h is the hazard, r any other running cost,
and price[l] the job's price in a stop of kind l. Newton's method finds the g for which V(0) = 0.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.policies.courses import YOUNGEST, Courses

VALUE, FAULT, HAZARD, UNAIDED, AT_KNOWN_STOP = range(5)
"""The curves of a solved task. With a stop known to come at age b, waiting for it is worth
UNAIDED(a) + exp(HAZARD(a) - HAZARD(b)) AT_KNOWN_STOP(b)."""
_TINY = 1e-12


class Chances(NamedTuple):
    """The kinds of stop that each task meets. Arrays are by kind and task."""

    rate: Floats
    extra: Floats
    """What the job adds to such a stop."""
    overrun: Floats
    """What the repair of a fault that it finds adds."""


class Policy(NamedTuple):
    """By node and task."""

    value: Floats
    waiting: Floats
    """The value if the job is not done alone before the next node."""
    cost_per_day: Floats
    failure_rate: Floats
    alone_rate: Floats
    taken_rate: Floats
    """By kind of stop and task."""


@dataclass
class Stopping:
    courses: Courses
    job_share: float = 1.0
    """The part that one task bears of a stop that is planned for it, or lengthened."""
    failure_share: float = 1.0
    """The same for the stop that its failure causes."""

    def __post_init__(self) -> None:
        each = self.courses
        self._widths = np.diff(each.ages).T
        self._hazards = np.diff(each.hazard).T
        self._breaks = np.diff(each.failures).T
        self._fault = each.fault.T
        self._failure = each.repair_cost + each.repair_stop * np.where(
            each.needs_stop, self.failure_share, 1.0
        )
        self._spent = np.diff(each.running).T + self._breaks * self._failure
        self._in_stop = each.job_cost + self._fault * each.repair_cost
        lengthens = np.maximum(each.repair_stop - each.job_stop, 0)
        self._alone = self._in_stop + np.where(
            each.needs_stop,
            self.job_share * each.job_stop + self._fault * lengthens,
            each.job_stop + self._fault * each.repair_stop,
        )
        self._earliest = self._alone.copy()
        waits = np.array([task.keeps_interval for task in each.tasks], bool) & ~each.needs_stop
        self._earliest[:, waits] = np.inf
        self._earliest[(each.ages < YOUNGEST * each.ages[:, -1:]).T] = np.inf

    def improve(self, chances: Chances, cost_per_day: Floats) -> Policy:
        """One step of Newton's method, from a guess at each task's cost a day."""
        middle = (self._fault[1:] + self._fault[:-1])[:, None] / 2
        prices = self.courses.job_cost + self.job_share * chances.extra
        prices = prices + middle * (self.courses.repair_cost + chances.overrun)
        expected = chances.rate * self._widths[:, None]
        spent = self._spent - cost_per_day * self._widths
        value = np.empty_like(self._alone)
        waiting = value.copy()
        waiting[-1] = self._last(cost_per_day)
        value[-1] = np.minimum(waiting[-1], self._earliest[-1])
        for node in reversed(range(len(spent))):
            takes = expected[node]
            takes *= prices[node] < value[node + 1]
            ends = self._hazards[node] + takes.sum(0) + _TINY
            goal = (spent[node] + (takes * prices[node]).sum(0)) / ends
            waiting[node] = value[node + 1] + np.expm1(-ends) * (value[node + 1] - goal)
            value[node] = np.minimum(waiting[node], self._earliest[node])
        ends = self._hazards + expected.sum(1) + _TINY
        is_done = value < waiting
        is_done[-1] |= self.courses.is_limited
        arrives = np.cumprod(np.exp(-ends) * ~is_done[:-1], axis=0)
        within = np.vstack([np.ones(len(cost_per_day)), arrives[:-1]]) * ~is_done[:-1]
        within *= -np.expm1(-ends) / ends
        cycle = (within * self._widths).sum(0)
        return Policy(
            value=value,
            waiting=waiting,
            cost_per_day=cost_per_day + value[0] / cycle,
            failure_rate=(within * self._breaks).sum(0) / cycle,
            alone_rate=(arrives * is_done[1:]).sum(0) / cycle,
            taken_rate=(within[:, None] * expected).sum(0) / cycle,
        )

    def solve(self, chances: Chances, cost_per_day: Floats | None = None) -> Policy:
        guess = self.first_guess() if cost_per_day is None else cost_per_day
        # On a coarse grid a few tasks hop between two policies of all but the same cost.
        for _ in range(30 if cost_per_day is None else 4):
            policy = self.improve(chances, guess)
            if np.allclose(policy.cost_per_day, guess, rtol=1e-4, atol=0):
                break
            guess = policy.cost_per_day
        return policy

    def follow(self, chances: Chances, cost_per_day: Floats) -> Policy:
        """For a course that is run once, and then gives way to one with this cost a day."""
        return self.improve(chances, cost_per_day)._replace(cost_per_day=cost_per_day)

    def first_guess(self) -> Floats:
        """The least cost a day with no help from other stops."""
        return floats(self.unaided_rates().min(0))

    def best_ages(self, policy: Policy) -> Floats:
        """When each job is worth doing alone. Infinite if only a limit or a failure prompts it."""
        is_due = (policy.value < policy.waiting - 1e-9 * np.abs(policy.waiting))[:-1]
        first = np.take_along_axis(self.courses.ages, is_due.argmax(0)[:, None], 1)[:, 0]
        return floats(np.where(is_due.any(0), first, np.inf))

    def curves(self, policy: Policy) -> Floats:
        """By task, node and curve."""
        # Past its best age a task's value goes on rising by the cost of each further delay.
        regret = np.cumsum(np.maximum(policy.waiting - policy.value, 0), axis=0)
        worst = np.where(self._hazards[-1] > 0, self._failure, np.inf)
        value = np.maximum(np.minimum(policy.value + regret, worst), policy.value)
        unaided = value.copy()
        ends = self._hazards + _TINY
        goals = (self._spent - policy.cost_per_day * self._widths) / ends
        for node in reversed(range(len(ends))):
            later = unaided[node + 1]
            unaided[node] = later + np.expm1(-ends[node]) * (later - goals[node])
        then = np.minimum(value, self._in_stop) - unaided
        curves = np.stack([value, self._fault, self.courses.hazard.T, unaided, then], axis=-1)
        return np.ascontiguousarray(curves.swapaxes(0, 1))

    def _last(self, cost_per_day: Floats) -> Floats:
        """Without a limit, the hazard is taken to stay as it is at the last node."""
        steady = (self._spent[-1] - cost_per_day * self._widths[-1]) / (self._hazards[-1] + _TINY)
        goes_on = ~self.courses.is_limited & (self._hazards[-1] > 0)
        return floats(np.where(goes_on, steady, self._alone[-1]))

    def unaided_rates(self) -> Floats:
        """The cost a day of doing the job alone at each node but the first."""
        ends = self._hazards + _TINY
        arrives = np.exp(-self.courses.hazard.T)
        within = arrives[:-1] * -np.expm1(-ends) / ends
        cost = np.cumsum(within * self._spent, axis=0) + arrives[1:] * self._alone[1:]
        return floats(cost / np.cumsum(within * self._widths, axis=0))
