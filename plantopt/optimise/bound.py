"""A lower bound on the cost of every plan, by Lagrangian relaxation.

The rows that tie jobs to stops, and stops to each other's knock-on, are replaced by prices. What is
left falls apart into one shortest path for each task and one choice of length for each unit and
period. Any prices give a bound; the volume algorithm (Barahona and Anbil 2000) finds good ones.
"""

from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.clock import Clock
from plantopt.optimise.arcs import Arcs, Paths

_PATIENCE = 20
_SMALLEST_STEP = 1e-4


@dataclass(frozen=True)
class Relaxed:
    """The relaxed problem's optimum at one set of prices."""

    bound: float
    multipliers: Floats
    """By period and relaxed row."""
    breach: Floats
    """By how much the optimum breaks each relaxed row."""
    visit_price: Floats
    """By period and lane."""
    level_regret: Floats
    """By period and level: how much the bound rises if the stop must reach it."""
    paths: Paths


class Bound:
    def __init__(self, arcs: Arcs, clock: Clock) -> None:
        self._arcs, self._clock = arcs, clock
        lanes, levels = len(arcs.lane_level), len(arcs.level_cost)
        rank = np.arange(lanes) - arcs.first_lane[arcs.lane_task]
        self._later_lanes = [np.flatnonzero(rank == each) for each in range(1, rank.max() + 1)]
        self._ladders = [
            slice(ladder[0].number, ladder[-1].number + 1)
            for ladder in arcs.levels.of.values()
            if ladder
        ]
        # Each relaxed row's coefficients on the stop's levels: one for each lane, then the feeds.
        self._on_levels = np.zeros((lanes + len(arcs.levels.knock_ons), levels))
        self._on_levels[np.arange(lanes), arcs.lane_level] = -1
        for row, (feeder, fed) in enumerate(arcs.levels.knock_ons, start=lanes):
            self._on_levels[row, [feeder, fed]] = 1, -1

        # Start with each level's cost shared equally by the jobs that need it.
        pays = arcs.needs_stop & (rank == 0)
        payers = arcs.implied[arcs.job_level[pays]].sum(axis=0)
        shares = (arcs.implied @ (arcs.level_cost / np.maximum(payers, 1)))[arcs.lane_level]
        self._scale = np.ones(len(self._on_levels))
        self._scale[:lanes] = np.maximum(shares / max(shares.mean(), 1e-300), 1e-3)
        start = np.zeros((arcs.periods, len(self._on_levels)))
        start[:, :lanes] = shares * pays
        self.best = self._relax(start)
        self._mean_breach = self.best.breach
        self._step, self._weight, self._failures, self._steps_taken = 0.1, 0.1, 0, 0

    @property
    def has_stalled(self) -> bool:
        return self._step < _SMALLEST_STEP

    def improve(self, plan_cost: float, enough: float, steps: int) -> None:
        """Take steps towards the cost of the best plan known, until the bound is `enough`."""
        for _ in range(steps):
            if self.best.bound >= enough or self.has_stalled or self._clock.expired:
                return
            self._take_step(plan_cost)

    def _take_step(self, plan_cost: float) -> None:
        best = self.best
        slope = self._mean_breach * ((best.multipliers > 0) | (self._mean_breach > 0))
        direction = slope * self._scale
        length = self._step * (plan_cost - best.bound) / max(float(np.vdot(slope, direction)), 1e-9)
        trial = self._relax(np.maximum(best.multipliers + length * direction, 0))
        self._mean_breach = self._mean_breach + self._weight * (trial.breach - self._mean_breach)
        if trial.bound > best.bound:
            self.best, self._failures = trial, 0
            if np.vdot(trial.breach, slope) >= 0:
                self._step = min(self._step * 1.1, 2.0)
        else:
            self._failures += 1
            if self._failures % _PATIENCE == 0:
                self._step *= 0.66
        self._steps_taken += 1
        if self._steps_taken % 100 == 0:
            self._weight = max(self._weight * 0.6, 0.005)

    def _relax(self, multipliers: Floats) -> Relaxed:
        arcs, lanes = self._arcs, len(self._arcs.lane_level)
        # A lane's row counts the task's visits by that lane and by all its longer ones.
        price = multipliers[:, :lanes].copy()
        for later in self._later_lanes:
            price[:, later] += price[:, later - 1]
        paths = arcs.cheapest(price)
        visits = floats(paths.used)
        for later in reversed(self._later_lanes):
            visits[:, later - 1] += visits[:, later]

        bound = float(paths.task_costs.sum())
        net_cost = arcs.level_cost + multipliers @ self._on_levels
        down, regret = np.zeros_like(net_cost), np.zeros_like(net_cost)
        for ladder in self._ladders:
            up_to = np.cumsum(net_cost[:, ladder], axis=1)
            from_here = np.minimum.accumulate(up_to[:, ::-1], axis=1)[:, ::-1]
            least = np.minimum(from_here[:, :1], 0)
            bound += float(least.sum())
            regret[:, ladder] = from_here - least
            down[:, ladder] = (from_here == least) & (least < 0)
        breach = down @ self._on_levels.T
        breach[:, :lanes] += visits
        return Relaxed(bound, multipliers, breach, price, regret, paths)
