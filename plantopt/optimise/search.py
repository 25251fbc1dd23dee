"""Finding good plans without the solver: simulated annealing on the stops.

Once the stops are given, each task's best path is a small dynamic programme, so only the stops need
searching. The search is seeded and counts its steps, so the same input gives the same plan.
"""

import math
import random
from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Bools
from plantopt.base.clock import Clock
from plantopt.optimise.arcs import Arcs, Paths

# Charged for each visit, so that a job that gains nothing is left out.
_TIE_BREAK = 1e-7
# The temperature falls between these shares of a stop's mean cost.
_HOT, _COLD = 0.15, 0.003
# Beyond this many arcs and lanes, one trial takes longer than its fixed overhead.
_WORK_OF_A_TRIAL = 100_000


@dataclass(frozen=True)
class Candidate:
    cost: float
    down: Bools
    """By period and level."""
    paths: Paths


class Search:
    def __init__(self, arcs: Arcs, clock: Clock) -> None:
        self._arcs, self._clock = arcs, clock
        self._random = random.Random(0)
        self._forces = (arcs.implied[arcs.job_level] & arcs.needs_stop[:, None]).astype(np.float32)
        self._everything = np.ones((arcs.periods, len(arcs.level_cost)), dtype=bool)
        self.best = self.evaluate(self._everything)

    def evaluate(self, down: Bools, allowed: Bools | None = None) -> Candidate:
        """The best plan within these stops, each then cut to the jobs that it holds."""
        arcs = self._arcs
        while True:
            periods = np.flatnonzero(down.any(axis=1))
            usable = down[periods][:, arcs.lane_level]
            if allowed is not None:
                usable &= allowed[periods]
            paths = arcs.cheapest(np.where(usable, _TIE_BREAK, np.inf), periods)
            needed = paths.used.astype(np.float32) @ self._forces > 0
            cost = float(paths.task_costs.sum())
            down = np.zeros_like(down)
            down[periods] = needed
            # A test may have counted on a length that no job needs.
            if math.isinf(cost) or not (paths.used > needed[:, arcs.lane_level]).any():
                return Candidate(cost + float(needed.sum(axis=0) @ arcs.level_cost), down, paths)
            allowed = None

    def offer(self, candidate: Candidate) -> None:
        if candidate.cost < self.best.cost:
            self.best = candidate

    def try_even_spacings(self) -> None:
        periods = self._arcs.periods
        for spacing in np.unique(np.geomspace(2, periods + 2, 24).astype(int)):
            for offset in {0, spacing // 2, spacing - 1}:
                if self._clock.expired:
                    return
                down = np.zeros_like(self._everything)
                down[offset::spacing] = True
                self.offer(self.evaluate(down))

    def anneal(self, effort: float) -> None:
        """`effort` is the number of trials for each stop and period, less on a large plant."""
        arcs, current = self._arcs, self.best
        stops = max(int(current.down.any(axis=1).sum()), 1)
        slowness = 1 + stops * (stops + 20) * len(arcs.lane_level) / _WORK_OF_A_TRIAL
        trials = int(effort * max(min(stops * arcs.periods, 4000) / slowness, 10 * stops))
        stop_cost = max(current.down.sum(axis=0) @ arcs.level_cost / stops, 1e-9)
        for trial in range(trials if arcs.periods else 0):
            if self._clock.expired:
                return
            temperature = stop_cost * _HOT * (_COLD / _HOT) ** (trial / trials)
            candidate = self.evaluate(self._neighbour(current.down))
            if candidate.cost < current.cost + temperature * self._random.expovariate(1):
                current = candidate
                self.offer(current)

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
