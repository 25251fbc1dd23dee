"""A lower bound on the cost of every plan, by Lagrangian relaxation.

The rows that tie jobs to stops, and stops to their knock-on, their crews and the site's rules, are
replaced by prices. What is left falls apart into one shortest path for each task and one choice of
length for each unit and period. Any prices give a bound; the volume algorithm (Barahona and Anbil
2000) finds good ones.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.clock import Clock
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.resources import Terms

_PATIENCE = 20
_SMALLEST_STEP = 1e-4


@dataclass(frozen=True)
class Prices:
    """The relaxed problem's optimum at one set of prices."""

    bound: float
    visit_price: Floats
    """By period and lane."""
    level_regret: Floats
    """By period and level: how much the bound rises if the stop must reach it."""
    paths: Paths


@dataclass(frozen=True)
class Relaxed(Prices):
    multipliers: Floats
    """By relaxed row: each period's own, then the side rows."""
    breach: Floats
    """By how much the optimum breaks each of them."""


class _SideRows:
    """The site's families of rows as sparse matrices over all periods."""

    def __init__(self, arcs: Arcs) -> None:
        from scipy import sparse

        space = arcs.space
        on_jobs, on_stops, norms = [], [], []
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
            norm = jobs.power(2).sum(axis=1) + stop.power(2) @ space.resources.upper**2
            norms.append(np.tile(norm / TUNE.get(family.name, 1), over.shape[0]))
        self.on_jobs, self.on_stops = sparse.vstack(on_jobs, "csr"), sparse.vstack(on_stops, "csr")
        self.limits = np.concatenate([family.limits.ravel() for family in space.families])
        self.scale = 1 / np.maximum(np.concatenate(norms), 1e-9)


TUNE: dict[str, float] = {}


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
        shares = ((arcs.space.level_cost / np.maximum(payers, 1)) @ arcs.implied.T)[
            :, arcs.lane_level
        ]
        start = np.zeros((arcs.periods, len(self._on_levels)))
        start[:, :lanes] = shares * pays
        scale = np.ones_like(start)
        scale[:, :lanes] = np.maximum(shares.mean(axis=0) / max(shares.mean(), 1e-300), 1e-3)
        self._scale = np.concatenate([scale.ravel(), self._side.scale if self._side else []])
        self.best = self._relax(np.pad(start.ravel(), (0, len(self._scale) - start.size)))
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
        paths = arcs.cheapest(price)
        visits = floats(paths.used)
        for later in reversed(self._later_lanes):
            visits[:, later - 1] += visits[:, later]

        stops, regret = self._best_stops(net_cost)
        bound += float(paths.task_costs.sum() + np.vdot(stops, net_cost))
        breach = stops[:, :levels] @ self._on_levels.T
        breach[:, :lanes] += visits
        if side:
            done = visits[:, arcs.first_lane[:-1]]
            used = side.on_jobs @ done.ravel() + side.on_stops @ stops.ravel()
            breach = np.concatenate([breach.ravel(), used - side.limits])
        return Relaxed(bound, price, regret, paths, multipliers, breach.ravel())

    def _best_stops(self, net_cost: Floats) -> tuple[Floats, Floats]:
        """Each unit's best length in each period, and every other variable at its better bound."""
        space = self._arcs.space
        stops = (net_cost < 0) * space.resources.upper
        regret = np.zeros(space.forced.shape)
        for ladder in self._ladders:
            forced = space.forced[:, ladder]
            up_to = np.cumsum(np.where(forced, 0, net_cost[:, ladder]), axis=1)
            from_here = np.minimum.accumulate(up_to[:, ::-1], axis=1)[:, ::-1]
            least = np.minimum(from_here[:, :1], 0)
            regret[:, ladder] = from_here - least
            stops[:, ladder] = ((from_here == least) & (least < 0)) | forced
        return stops, regret
