"""From arcs to the best plan: search, bound, reduce, and let HiGHS finish."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from plantopt.base.clock import Clock
from plantopt.base.errors import SolverError
from plantopt.optimise import highs
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.bound import Bound
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.reduction import Selection, near, select
from plantopt.optimise.scoping import Candidate
from plantopt.optimise.search import Search
from plantopt.policies.tasks import Task

ROUNDING = 1e-7
# Each round searches harder, then tightens the bound, unless the gap is closed by then.
_SEARCH_EFFORTS = (3, 6, 20)
_BOUND_STEPS = 600
# HiGHS gets this many arcs beside the best plan's, and more each time that is too few for a proof.
_FIRST_MODEL, _GROWTH, _LARGEST_MODEL = 600, 8, 1_500_000
_SCOPE_MODEL, _PROMISING_MODEL = 2_000, 5_000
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
        self._polished: Candidate | None = None
        self._relaxation = Bound(arcs, clock)
        self._model_bound = -float("inf")

    def solve(self) -> Solution:
        self._search.try_even_spacings()
        for effort in _SEARCH_EFFORTS:
            self._report("Searching")
            self._search.anneal(effort)
            self._polish()
            for _ in range(_BOUND_STEPS // 20):
                self._report("Bounding")
                self._relaxation.improve(self._search.best.cost, self._enough, steps=20)
            if self._arcs.space.families and not self._is_proven:
                self._improve()
            if self._is_proven:
                break
        size = _FIRST_MODEL
        while not self._clock.expired and self._solve_model(size) and size < _LARGEST_MODEL:
            size = min(size * _GROWTH, _LARGEST_MODEL)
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

    def _polish(self) -> None:
        """Prices only steer the search round crews and budgets, so HiGHS settles the scope."""
        lead = self._search.lead
        size = min(_SCOPE_MODEL, self._affordable(lead))
        if self._arcs.space.families and lead is not self._polished and size > 0:
            self._report("Scoping")
            options = _FEW_NODES | dict(self._options)
            self._hand_over(near(self._arcs, lead, size), lead, 0.0, options)
            self._polished = self._search.lead

    def _improve(self) -> None:
        """The relaxation's favourite arcs often hold stops that the search has passed over."""
        best = self._search.best
        if (size := min(_PROMISING_MODEL, self._affordable(best))) > 0:
            self._report("Improving")
            selection = select(self._arcs, self._relaxation.prices(), best.paths, best.cost, size)
            self._hand_over(selection, best, self._slack / 10, _FEW_NODES | dict(self._options))
            self._polish()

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

    def _solve_model(self, size: int) -> bool:
        """Solve on the most promising arcs, and say whether more of them would help."""
        arcs, best = self._arcs, self._search.best
        affordable = self._affordable(best)
        if affordable < 1:
            return False
        self._report("Solving")
        # The first model is small, so it looks for any better plan. Later ones seek only the proof.
        is_first = size == _FIRST_MODEL
        cutoff = best.cost if is_first else best.cost - 0.99 * self._slack
        selection = select(
            arcs, self._relaxation.prices(), best.paths, cutoff, min(size, affordable)
        )
        options = _FEW_NODES | dict(self._options) if is_first else self._options
        outcome = self._hand_over(selection, best, 0.0 if is_first else 0.99 * self._slack, options)
        if outcome.bound > best.cost + 10 * ROUNDING * (1 + abs(best.cost)):
            raise SolverError.because("HiGHS has ruled out a plan that is known to be feasible.")
        self._model_bound = max(self._model_bound, min(outcome.bound, selection.floor))
        return not self._is_proven and size <= affordable and (is_first or selection.floor < cutoff)

    def _report(self, phase: str) -> None:
        cost = self._search.best.cost
        gap = min((cost - self._bound) / max(abs(cost), 1e-9), 1)
        self._clock.say(f"{phase}: within {gap:.1%} of the best. Ctrl-C keeps this plan")
