"""A lower bound on the cost of every plan, by Lagrangian relaxation.

The rows that tie jobs to stops, and stops to their knock-on, their crews and the site's rules, are
replaced by prices. What is left falls apart into one shortest path for each task and one choice of
length for each unit and period. Any prices give a bound; the volume algorithm (Barahona and Anbil
2000) finds good ones.
"""

import copy
from dataclasses import dataclass
from typing import Any

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints, floats
from plantopt.base.clock import Clock
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.ladders import Ladders
from plantopt.optimise.resources import Terms

_PATIENCE = 12
_LOOSENESS = 30
_STEPS_BETWEEN_SCALINGS = 25
_SMALLEST_STEP = 1e-4


@dataclass(frozen=True)
class Prices:
    """What the relaxed problem says that a plan must cost at least."""

    bound: float
    visit_price: Floats
    """By period and lane."""
    level_regret: Floats
    """By period and level: how much the bound rises if the stop must reach it."""
    paths: Paths


@dataclass(frozen=True)
class Relaxed:
    """The relaxed problem's optimum at one set of multipliers."""

    bound: float
    visit_price: Floats
    level_price: Floats
    paths: Paths
    multipliers: Floats
    """By relaxed row: each period's own, then the side rows."""
    breach: Floats
    """By how much the optimum breaks each of them."""


class _SideRows:
    """The site's families of rows as sparse matrices over all periods."""

    def __init__(self, arcs: Arcs) -> None:
        from scipy import sparse

        space = arcs.space
        on_jobs, on_stops, sizes = [], [], []
        for family in space.families:
            over = (
                sparse.eye_array(arcs.periods)
                if family.over is None
                else sparse.csr_array(floats(family.over))
            )
            jobs = _sparse([row.jobs for row in family.rows], len(arcs.tasks))
            stop = _sparse([row.stop for row in family.rows], len(space.resources.upper))
            on_jobs.append(sparse.kron(over, jobs, format="csr"))
            on_stops.append(sparse.kron(over, stop, format="csr"))
            squares = jobs.power(2).sum(axis=1) + stop.power(2) @ space.resources.upper**2
            # A row of amounts is seldom broken by more than a small part of all that it could be.
            squares = np.where(squares > 2, squares / _LOOSENESS, squares)
            sizes.append(np.tile(np.sqrt(np.maximum(squares, 1)), over.shape[0]))
        self.on_jobs, self.on_stops = sparse.vstack(on_jobs, "csr"), sparse.vstack(on_stops, "csr")
        self.limits = np.concatenate([family.limits.ravel() for family in space.families])
        self.sizes = np.concatenate(sizes)
        """By row: a typical breach."""


def _sparse(rows: list[Terms], width: int) -> Any:
    from scipy import sparse

    starts = np.cumsum([0, *map(len, rows)])
    columns = np.array([column for terms in rows for column in terms], dtype=np.int64)
    weights = floats([weight for terms in rows for weight in terms.values()])
    return sparse.csr_array((weights, columns, starts), shape=(len(rows), width))


class Bound:
    def __init__(self, arcs: Arcs, clock: Clock) -> None:
        self._arcs, self._clock = arcs, clock
        self._side = _SideRows(arcs) if arcs.space.families else None
        lanes, levels = len(arcs.lane_level), len(arcs.levels.all)
        rank = np.arange(lanes) - arcs.first_lane[arcs.lane_task]
        self._later_lanes = [np.flatnonzero(rank == each) for each in range(1, rank.max() + 1)]
        self._ladders = Ladders(arcs.space)
        # Each relaxed row's coefficients on the stop's levels: one for each lane, then the feeds.
        self._on_levels = np.zeros((lanes + len(self._ladders.loose), levels))
        self._on_levels[np.arange(lanes), arcs.lane_level] = -1
        for row, (feeder, fed) in enumerate(self._ladders.loose, start=lanes):
            self._on_levels[row, [feeder, fed]] = 1, -1

        # Start with each level's cost shared equally by the jobs that need it.
        pays = arcs.needs_stop & (rank == 0)
        payers = arcs.implied[arcs.job_level[pays]].sum(axis=0)
        shares = ((arcs.space.level_cost / np.maximum(payers, 1)) @ arcs.implied.T)[
            :, arcs.lane_level
        ]
        start = np.zeros((arcs.periods, len(self._on_levels)))
        start[:, :lanes] = shares * pays
        side_sizes = self._side.sizes if self._side else np.empty(0)
        self._sizes = np.append(np.ones(start.size), side_sizes)
        mean_share = max(shares.mean(), 1e-9)
        stakes = np.full_like(start, mean_share)
        stakes[:, :lanes] = np.maximum(shares.mean(axis=0), mean_share / 1000)
        self._least_stakes = np.append(stakes, np.full_like(side_sizes, mean_share)) / 2
        self._closed = np.zeros(arcs.periods, dtype=bool)
        self._start_from(np.append(start, np.zeros_like(side_sizes)))

    def within(self, periods: Bools) -> "Bound":
        """The same for the plans that stop in no other periods."""
        other = copy.copy(self)
        other._closed = ~periods
        other._start_from(self.best.multipliers)
        return other

    def favourites(self) -> Ints:
        """The periods in order of the work that the relaxation puts in them, on average."""
        return np.argsort(-self._mean_visits, kind="stable")

    def _start_from(self, multipliers: Floats) -> None:
        self.best = self._relax(multipliers)
        self._mean_breach, self._mean_visits = self.best.breach, self.best.paths.used.sum(axis=1)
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
        if self._steps_taken % _STEPS_BETWEEN_SCALINGS == 0:
            # Each multiplier moves in proportion to the money that rides on its row.
            self._scale = (self._least_stakes + best.multipliers * self._sizes) / self._sizes**2
        slope = self._mean_breach * ((best.multipliers > 0) | (self._mean_breach > 0))
        direction = slope * self._scale
        length = (
            self._step * (plan_cost - best.bound) / max(float(np.vdot(slope, direction)), 1e-18)
        )
        trial = self._relax(np.maximum(best.multipliers + length * direction, 0))
        self._mean_breach = self._mean_breach + self._weight * (trial.breach - self._mean_breach)
        visits = trial.paths.used.sum(axis=1)
        self._mean_visits = self._mean_visits + self._weight * (visits - self._mean_visits)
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
        arcs, space, side = self._arcs, self._arcs.space, self._side
        lanes, levels = len(arcs.lane_level), len(arcs.levels.all)
        count = arcs.periods * len(self._on_levels)
        own = multipliers[:count].reshape(arcs.periods, -1)
        # A lane's row counts the task's visits by that lane and by all its longer ones.
        price = own[:, :lanes].copy()
        for later in self._later_lanes:
            price[:, later] += price[:, later - 1]
        net_cost, bound = space.cost.copy(), space.constant
        net_cost[:, :levels] += own @ self._on_levels
        if side:
            price += (multipliers[count:] @ side.on_jobs).reshape(arcs.periods, -1)[
                :, arcs.lane_task
            ]
            net_cost += (multipliers[count:] @ side.on_stops).reshape(net_cost.shape)
            bound -= float(multipliers[count:] @ side.limits)
        price[self._closed] = np.inf
        paths = arcs.cheapest(price)
        visits = floats(paths.used)
        for later in reversed(self._later_lanes):
            visits[:, later - 1] += visits[:, later]

        stops = (net_cost < 0) * space.resources.upper
        stops[:, :levels] = self._ladders.best(net_cost[:, :levels])
        bound += float(paths.task_costs.sum() + np.vdot(stops, net_cost))
        breach = stops[:, :levels] @ self._on_levels.T
        breach[:, :lanes] += visits
        if side:
            done = visits[:, arcs.first_lane[:-1]]
            used = side.on_jobs @ done.ravel() + side.on_stops @ stops.ravel()
            breach = np.concatenate([breach.ravel(), used - side.limits])
        return Relaxed(bound, price, net_cost[:, :levels], paths, multipliers, breach.ravel())

    def prices(self) -> Prices:
        """Those of the best bound."""
        best = self.best
        return Prices(
            best.bound, best.visit_price, self._ladders.regret(best.level_price), best.paths
        )
