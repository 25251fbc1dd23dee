"""From arcs to the best plan: search, bound, reduce, and let HiGHS finish."""

from collections.abc import Mapping
from dataclasses import dataclass

from plantopt.base.clock import Clock
from plantopt.base.errors import SolverError
from plantopt.optimise import highs
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.bound import Bound
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.reduction import select
from plantopt.optimise.search import Search

ROUNDING = 1e-7
# Each round searches harder, then tightens the bound, unless the gap is closed by then.
_SEARCH_EFFORTS = (3, 6, 20)
_BOUND_STEPS = 600
# HiGHS gets this many arcs beside the best plan's, and more each time that is too few for a proof.
_FIRST_MODEL, _GROWTH, _LARGEST_MODEL = 600, 8, 1_500_000
_SECONDS_TO_HAND_OVER_AN_ARC = 1e-4


@dataclass(frozen=True)
class Solution:
    paths: Paths
    cost: float
    bound: float
    is_proven: bool


class Solver:
    def __init__(self, arcs: Arcs, gap: float, options: Mapping[str, str], clock: Clock) -> None:
        self._arcs, self._gap, self._options, self._clock = arcs, gap, options, clock
        self._search = Search(arcs, clock)
        self._relaxation = Bound(arcs, clock)
        self._model_bound = -float("inf")

    def solve(self) -> Solution:
        self._search.try_even_spacings()
        for effort in _SEARCH_EFFORTS:
            self._report("Searching")
            self._search.anneal(effort)
            for _ in range(_BOUND_STEPS // 20):
                self._report("Bounding")
                self._relaxation.improve(self._search.best.cost, self._enough, steps=20)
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

    def _solve_model(self, size: int) -> bool:
        """Solve on the most promising arcs, and say whether more of them would help."""
        arcs, best, clock = self._arcs, self._search.best, self._clock
        affordable = clock.remaining / 3 / _SECONDS_TO_HAND_OVER_AN_ARC
        affordable -= len(arcs.tasks) + best.paths.used.sum()
        if affordable < 1:
            return False
        self._report("Solving")
        # The first model is small, so it looks for any better plan. Later ones seek only the proof.
        is_first = size == _FIRST_MODEL
        cutoff = best.cost if is_first else best.cost - 0.99 * self._slack
        selection = select(
            arcs, self._relaxation.best, best.paths, cutoff, int(min(size, affordable))
        )
        model = HorizonModel(arcs, selection)
        model.start_from(best.down)
        options = {"mip_max_nodes": "50", **self._options} if is_first else self._options
        outcome = highs.solve(model.pyomo, clock, 0.0 if is_first else 0.99 * self._slack, options)
        if outcome.bound > best.cost + 10 * ROUNDING * (1 + abs(best.cost)):
            raise SolverError.because("HiGHS has ruled out a plan that is known to be feasible.")
        if outcome.has_solution:
            down, visits = model.solution()
            self._search.offer(self._search.evaluate(down, visits))
            self._search.offer(self._search.evaluate(down))
        self._model_bound = max(self._model_bound, min(outcome.bound, selection.floor))
        return not self._is_proven and size <= affordable and (is_first or selection.floor < cutoff)

    def _report(self, phase: str) -> None:
        cost = self._search.best.cost
        gap = min((cost - self._bound) / max(abs(cost), 1e-9), 1)
        self._clock.say(f"{phase}: within {gap:.1%} of the best. Ctrl-C keeps this plan")
