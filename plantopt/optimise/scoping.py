"""The jobs for a given set of stops.

Without crews, set-ups or a budget, each task's cheapest path through the stops is the best. With
them, the paths are found a few times over while prices on those resources close in.
"""

import math
from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.rationing import Bidding, Rationing

# Charged for each visit, so that a job that gains nothing is left out.
_TIE_BREAK = 1e-7
_PASSES = 7


@dataclass(frozen=True)
class Candidate:
    cost: float
    down: Bools
    """By period and level."""
    paths: Paths
    penalty: float = 0.0
    """Above zero if it breaks a rule."""

    @property
    def periods(self) -> Bools:
        """Those that have a stop."""
        return np.asarray(self.down.any(axis=1))

    @property
    def score(self) -> float:
        return self.cost + self.penalty


class Scoper:
    def __init__(self, arcs: Arcs) -> None:
        self._arcs, self._space = arcs, arcs.space
        self._forces = (arcs.implied[arcs.job_level] & arcs.needs_stop[:, None]).astype(np.float32)
        self._rationing = Rationing(arcs.space)

    def scope(
        self, down: Bools, allowed: Bools | None = None, cutoff: float = math.inf
    ) -> Candidate:
        """The best plan found within these stops, each then cut to the jobs that it holds.

        `allowed` limits the visits, by period and lane. A plan that is unlikely to cost less than
        `cutoff` is not refined.
        """
        periods = np.flatnonzero((down | self._space.forced).any(axis=1))
        down = (down | self._space.forced)[periods]
        allowed = None if allowed is None else allowed[periods]
        best = self._paths(periods, down, allowed, 0.0)
        if not self._space.families or math.isinf(best.cost):
            return best
        plain_cost, (best, y) = best.cost, self._with_resources(best)
        if plain_cost + min(self._space.cost[periods].min(initial=0), 0) * len(periods) >= cutoff:
            return best
        last, bidding = best, Bidding(self._rationing, periods)
        for _ in range(_PASSES):
            if (price := bidding.after(self._arcs.done(last.paths), y)) is None:
                break
            last, y = self._with_resources(
                self._paths(periods, down, allowed, price[:, self._arcs.lane_task])
            )
            best = min(best, last, key=lambda each: each.score)
        return best

    def exactly(self, visits: Bools) -> Candidate:
        """The plan with just these visits, by period and lane."""
        periods = np.flatnonzero(visits.any(axis=1) | self._space.forced.any(axis=1))
        paths = self._arcs.through(periods, visits[periods])
        return self._with_resources(self._candidate(paths, self._needed(paths), 0.0))[0]

    def _paths(
        self, periods: Ints, down: Bools, allowed: Bools | None, price: Floats | float
    ) -> Candidate:
        arcs = self._arcs
        while True:
            usable = down[:, arcs.lane_level]
            if allowed is not None:
                usable &= allowed
            paths = arcs.cheapest(np.where(usable, _TIE_BREAK + price, np.inf), periods)
            down = self._needed(paths)
            candidate = self._candidate(paths, down, price)
            # A test may have counted on a length that no job needs.
            if math.isinf(candidate.cost) or not (paths.used > down[:, arcs.lane_level]).any():
                return candidate
            allowed = None

    def _needed(self, paths: Paths) -> Bools:
        return (paths.used.astype(np.float32) @ self._forces > 0) | self._space.forced[
            paths.periods
        ]

    def _candidate(self, paths: Paths, reached: Bools, price: Floats | float) -> Candidate:
        down = np.zeros_like(self._space.forced)
        down[paths.periods] = reached
        cost = paths.task_costs.sum() + np.vdot(reached, self._space.level_cost[paths.periods])
        if isinstance(price, np.ndarray):
            cost -= np.vdot(paths.used, price)
        return Candidate(float(cost) + self._space.constant, down, paths)

    def _with_resources(self, plain: Candidate) -> tuple[Candidate, Floats]:
        periods, levels = plain.paths.periods, plain.down.shape[1]
        done = self._arcs.done(plain.paths)
        y = self._space.complete(periods, plain.down[periods], done)
        cost = plain.cost + float(np.vdot(y[:, levels:], self._space.cost[periods, levels:]))
        penalty = self._rationing.penalty(periods, done, y)
        return Candidate(cost, plain.down, plain.paths, penalty), y
