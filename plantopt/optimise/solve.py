"""From arcs to the best plan: search, bound, reduce, and let HiGHS finish."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Bools
from plantopt.base.clock import Clock
from plantopt.base.errors import SolverError
from plantopt.optimise import highs
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.bound import Bound
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.reduction import Selection, select
from plantopt.optimise.scoping import Candidate
from plantopt.optimise.search import Search
from plantopt.policies.tasks import Task

ROUNDING = 1e-7
# Each round searches harder, then tightens the bound, unless the gap is closed by then.
_SEARCH_EFFORTS = (3, 6, 20)
_BOUND_STEPS = 600
# HiGHS gets this many arcs beside the best plan's, and more each time that is too few for a proof.
_FIRST_MODEL, _GROWTH, _LARGEST_MODEL = 600, 8, 1_500_000
_SCOPE_MODEL, _PROMISING_MODEL = 1_500, 3_000
_FEW_NODES = {"mip_max_nodes": "50"}
_SECONDS_TO_HAND_OVER_AN_ARC = 1e-4


@dataclass(frozen=True)
class Solution:
    paths: Paths
    cost: float
    bound: float
    is_proven: bool


class Solver:
    def __init__(
        self,
        arcs: Arcs,
        gap: float,
        options: Mapping[str, str],
        clock: Clock,
        start: Mapping[Task, list[int]] | None = None,
    ) -> None:
        """`start` gives the periods of each task's jobs in a plan that keeps the site's rules."""
        self._arcs, self._gap, self._options, self._clock = arcs, gap, options, clock
        self._search = Search(arcs, clock)
        if start is not None:
            visits = np.zeros((arcs.periods, len(arcs.lane_level)), dtype=bool)
            for task, lane in zip(arcs.tasks, arcs.first_lane, strict=False):
                visits[start.get(task, []), lane] = True
            self._search.offer(self._search.scoper.exactly(visits))
        self._relaxation = Bound(arcs, clock)
        self._model_bound = -float("inf")

    def solve(self) -> Solution:
        self._search.try_even_spacings()
        for breadth, effort in enumerate(_SEARCH_EFFORTS, start=1):
            self._report("Searching")
            self._search.anneal(effort)
            for _ in range(_BOUND_STEPS // 20):
                self._report("Bounding")
                self._relaxation.improve(self._search.best.cost, self._enough, steps=20)
            if self._arcs.space.families and not self._is_proven:
                self._narrow_down(breadth)
            if breadth == 1:
                self._solve_model(_FIRST_MODEL, seeks_proof=False)
            if self._is_proven:
                break
        size = _FIRST_MODEL
        while not self._is_proven and size < _LARGEST_MODEL:
            size = min(size * _GROWTH, _LARGEST_MODEL)
            if not self._solve_model(size, seeks_proof=True):
                break
        best = self._search.best
        if self._bound > best.cost + 10 * ROUNDING * (1 + abs(best.cost)):
            raise SolverError.because("The bound lies above the cost of a plan.")
        return Solution(best.paths, best.cost, min(self._bound, best.cost), self._is_proven)

    @property
    def _bound(self) -> float:
        return max(self._relaxation.best.bound, self._model_bound)

    @property
    def _slack(self) -> float:
        cost = abs(self._search.best.cost)
        return max(self._gap * cost, ROUNDING * (1 + cost))

    @property
    def _enough(self) -> float:
        return self._search.best.cost - self._slack

    @property
    def _is_proven(self) -> bool:
        return self._bound >= self._enough

    def _narrow_down(self, breadth: int) -> None:
        """Prices only steer the search round crews and budgets, so HiGHS chooses among its stops
        and the relaxation's favourite periods, and then settles the scope of those it chose."""
        search = self._search
        periods = search.best.periods | search.lead.periods
        periods[self._relaxation.favourites()[: breadth * max(int(periods.sum()), 3)]] = True
        self._solve_among(periods, search.best, _PROMISING_MODEL)
        if not self._is_proven:
            self._solve_among(search.best.periods, search.best, _SCOPE_MODEL)

    def _solve_among(self, periods: Bools, start: Candidate, size: int) -> None:
        if (size := min(size, self._affordable(start))) > 0:
            self._report("Scoping")
            relaxation = self._relaxation.within(periods)
            relaxation.improve(start.score, start.score, _BOUND_STEPS // 2)
            selection = select(self._arcs, relaxation.prices(), start.paths, start.score, size)
            self._hand_over(selection, start, self._slack / 5, _FEW_NODES | dict(self._options))

    def _affordable(self, plan: Candidate) -> int:
        """How many arcs there is time for, beside the plan's own."""
        arcs = min(self._clock.remaining / 3 / _SECONDS_TO_HAND_OVER_AN_ARC, 2 * _LARGEST_MODEL)
        return math.floor(arcs) - len(self._arcs.tasks) - int(plan.paths.used.sum())

    def _hand_over(
        self, selection: Selection, start: Candidate, gap: float, options: Mapping[str, str]
    ) -> highs.Outcome:
        model, scoper = HorizonModel(self._arcs, selection), self._search.scoper
        model.start_from(start)
        outcome = highs.solve(model.pyomo, self._clock, gap, options)
        if outcome.has_solution:
            down, visits = model.solution()
            is_whole = self._arcs.space.families
            self._search.offer(scoper.exactly(visits) if is_whole else scoper.scope(down, visits))
            self._search.offer(scoper.scope(down))
        return outcome

    def _solve_model(self, size: int, seeks_proof: bool) -> bool:
        """Solve on the most promising arcs, and say whether more of them would help.

        A small model looks for any better plan. A large one only for what would break the proof.
        """
        arcs, best = self._arcs, self._search.best
        affordable = self._affordable(best)
        if affordable < 1:
            return False
        self._report("Solving")
        slack = 0.99 * self._slack if seeks_proof else 0.0
        cutoff, prices = best.cost - slack, self._relaxation.prices()
        selection = select(arcs, prices, best.paths, cutoff, min(size, affordable))
        options = self._options if seeks_proof else _FEW_NODES | dict(self._options)
        outcome = self._hand_over(selection, best, slack, options)
        if outcome.bound > best.cost + 10 * ROUNDING * (1 + abs(best.cost)):
            raise SolverError.because("HiGHS has ruled out a plan that is known to be feasible.")
        self._model_bound = max(self._model_bound, min(outcome.bound, selection.floor))
        return size <= affordable and selection.floor < cutoff

    def _report(self, phase: str) -> None:
        cost = self._search.best.cost
        gap = min((cost - self._bound) / max(abs(cost), 1e-9), 1)
        self._clock.say(f"{phase}: within {gap:.1%} of the best. Ctrl-C keeps this plan")
