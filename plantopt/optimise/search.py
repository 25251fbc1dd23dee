"""Finding good plans without the solver: simulated annealing on the stops.

Once the stops are given, each task's best path is a small dynamic programme, so only the stops need
searching. The search is seeded and counts its steps, so the same input gives the same plan.
"""

import math
import random
from collections.abc import Callable

import numpy as np

from plantopt.base.arrays import Bools
from plantopt.base.clock import Clock
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.scoping import Candidate, Scoper

# The temperature falls between these shares of a stop's mean cost.
_HOT, _COLD = 0.15, 0.003
# Beyond this many arcs and lanes, one trial takes longer than its fixed overhead.
_WORK_OF_A_TRIAL = 100_000


class Search:
    def __init__(self, arcs: Arcs, clock: Clock) -> None:
        self._arcs, self._clock = arcs, clock
        self._random = random.Random(0)
        self.scoper = Scoper(arcs)
        self._everything = np.ones_like(arcs.space.forced)
        self.best = self.scoper.scope(self._everything)
        """The cheapest plan that keeps the rules, or until there is one, the nearest to that."""
        self.lead = self.best
        """The cheapest with its penalty, which may be a plan that breaks a rule slightly."""

    def offer(self, candidate: Candidate) -> None:
        if candidate.score < self.lead.score:
            self.lead = candidate
        if math.isfinite(candidate.cost):
            self.best = min(self.best, candidate, key=lambda each: (each.penalty, each.cost))

    def find_any(self, effort: float) -> None:
        """Search only until a plan keeps the rules."""
        if self.best.penalty:
            self.try_even_spacings()
        self.anneal(effort, until=lambda: not self.best.penalty)

    def try_even_spacings(self) -> None:
        periods = self._arcs.periods
        for spacing in np.unique(np.geomspace(2, periods + 2, 24).astype(int)):
            for offset in {0, spacing // 2, spacing - 1}:
                if self._clock.expired:
                    return
                down = np.zeros_like(self._everything)
                down[offset::spacing] = True
                self.offer(self.scoper.scope(down, cutoff=self.lead.score))

    def anneal(self, effort: float, until: Callable[[], bool] = lambda: False) -> None:
        """`effort` is the number of trials for each stop and period, less on a large plant."""
        arcs, current = self._arcs, self.lead
        stops = max(int(current.down.any(axis=1).sum()), 1)
        slowness = 1 + stops * (stops + 20) * len(arcs.lane_level) / _WORK_OF_A_TRIAL
        trials = int(effort * max(min(stops * arcs.periods, 4000) / slowness, 10 * stops))
        stop_cost = max(float(np.vdot(current.down, arcs.space.level_cost)) / stops, 1e-9)
        for trial in range(trials if arcs.periods else 0):
            if self._clock.expired or until():
                return
            temperature = stop_cost * _HOT * (_COLD / _HOT) ** (trial / trials)
            down = self._neighbour(current.down)
            cutoff = current.score + temperature * self._random.expovariate(1)
            self.offer(candidate := self.scoper.scope(down, cutoff=cutoff))
            if candidate.score < cutoff:
                current = candidate

    def _neighbour(self, down: Bools) -> Bools:
        down, draw = down.copy(), self._random
        stops = np.flatnonzero(down.any(axis=1)).tolist()
        level, move = draw.randrange(down.shape[1]), draw.random()
        if not stops or move < 0.1:
            down[draw.randrange(len(down))] |= self._arcs.implied[level]
            return down
        first = draw.randrange(len(stops))
        run = stops[first : first + 2 + int(draw.expovariate(0.3))]
        if move < 0.35:
            self._move(down, run[:1], [run[0] + draw.choice((-3, -2, -1, -1, 1, 1, 2, 3))])
        elif move < 0.55:
            shift = draw.choice((-1, 1))
            self._move(down, run, [period + shift for period in run])
        elif move < 0.7:
            down[run[0]] ^= self._change_of_length(down[run[0]], level)
        elif move < 0.8:
            down[run[:2]] = down[run[:2][::-1]]
        else:
            self._respace(down, stops, first, len(run))
        return down

    def _change_of_length(self, stop: Bools, level: int) -> Bools:
        """The levels to flip so that the stop just reaches this one, or just falls short of it."""
        implied = self._arcs.implied
        return stop & implied[:, level] if stop[level] else ~stop & implied[level]

    def _respace(self, down: Bools, stops: list[int], first: int, count: int) -> None:
        """Spread a run of stops evenly between its neighbours, with one more or one fewer."""
        run = stops[first : first + count]
        before = stops[first - 1] if first else -1
        after = stops[first + count] if first + count < len(stops) else len(down)
        kept, odd_one = list(run), self._random.randrange(len(run))
        kept[odd_one : odd_one + 1] = [run[odd_one]] * self._random.choice((0, 2))
        rows = down[kept]
        down[run] = False
        for index, row in enumerate(rows, start=1):
            period = round(before + (after - before) * index / (len(rows) + 1))
            down[min(max(period, 0), len(down) - 1)] |= row

    @staticmethod
    def _move(down: Bools, periods: list[int], targets: list[int]) -> None:
        rows = down[periods]
        down[periods] = False
        for target, row in zip(targets, rows, strict=True):
            if target < len(down):
                down[max(target, 0)] |= row
