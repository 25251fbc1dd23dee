"""Wald's sequential tests, with their exact risks and lengths.

Units are tested one by one (RADC-TR-85-194 section 6.2.5), or time runs on. Kabir's (1980) test for
the Weibull is the timed one, with the sum of (age / scale)^shape as its exposure.
"""

import math
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.handbook.fixed_plans import Demand

# Beyond this the exact curve takes seconds, and nobody would run the test.
MOST_TYPICAL_FAILURES = 400
_UNDECIDED = 1e-9
_TIE = 1e-9


@dataclass(frozen=True)
class SequentialPlan:
    """Accept below the line `accept_intercept + slope * length` of failures, and reject above
    its parallel. A test that is cut short at `longest` goes to the nearer line."""

    demand: Demand
    timed: bool
    longest: float = math.inf

    @cached_property
    def _gains(self) -> tuple[float, float]:
        """What a failure adds to the log likelihood ratio, and what a length of one takes off."""
        good, bad = self.demand.good, self.demand.bad
        if self.timed:
            return math.log(bad / good), bad - good
        per_unit = math.log1p(-good) - math.log1p(-bad)
        return math.log(bad / good) + per_unit, per_unit

    @cached_property
    def slope(self) -> float:
        return self._gains[1] / self._gains[0]

    @cached_property
    def accept_intercept(self) -> float:
        _, _, producer, consumer = self.demand
        return math.log(consumer / (1 - producer)) / self._gains[0]

    @cached_property
    def reject_intercept(self) -> float:
        _, _, producer, consumer = self.demand
        return math.log((1 - consumer) / producer) / self._gains[0]

    @property
    def typical_failures(self) -> float:
        """Wald's estimate of the failures before a decision, at the rate that takes longest."""
        variance = 1 if self.timed else 1 - self.slope
        return -self.accept_intercept * self.reject_intercept / variance

    def accept_at(self, failures: int) -> float:
        if failures > self._most_allowed:
            return math.inf
        length = (failures - self.accept_intercept) / self.slope
        if self.timed:
            return min(length, self.longest)
        # Near the end, the units that are left may be too few to fail the test.
        spare = math.floor(self._most_allowed) - failures if self.longest < math.inf else 0
        return min(math.floor(length + _TIE) + 1, self.longest - spare)

    def reject_until(self, failures: int) -> float:
        if failures > self._most_allowed:
            return math.inf
        length = (failures - self.reject_intercept) / self.slope
        return length if self.timed else math.ceil(length - _TIE) - 1

    def curve(self, rates: Floats) -> tuple[Floats, Floats]:
        """Aroian's direct method: carry the chance of each undecided count of failures forward,
        from one step in either boundary to the next. Wald's identity then gives the length."""
        width = math.ceil(self.reject_intercept - self.accept_intercept) + 2
        step = cache(lambda length: self._step(rates, length, width))
        undecided = np.zeros((len(rates), 1, width))
        undecided[:, 0, 0] = 1
        accepted, failures = np.zeros(len(rates)), np.zeros(len(rates))
        left = np.ones(len(rates))
        now, fewest, rejecting = 0.0, 0, 1
        while self.reject_until(rejecting) <= 0:
            rejecting += 1
        while fewest < rejecting and left.max() > _UNDECIDED:
            accept_at = self.accept_at(fewest)
            end = min(accept_at, self.reject_until(rejecting))
            # Rounded, so that the few lengths that recur share their matrices.
            undecided = undecided @ step(float(f"{end - now:.9g}"))
            undecided[:, 0, rejecting - fewest :] = 0
            rejected = left - (left := undecided.sum(axis=(1, 2)))
            failures += rejecting * rejected
            now = end
            if end < accept_at:
                rejecting += 1
                continue
            passed = undecided[:, 0, 0].copy()
            undecided[:, 0, :-1], undecided[:, 0, -1] = undecided[:, 0, 1:], 0
            accepted, failures, left = accepted + passed, failures + fewest * passed, left - passed
            fewest += 1
        return floats(np.minimum(accepted, 1)), floats(failures / rates)

    @cached_property
    def _most_allowed(self) -> float:
        return (self.accept_intercept + self.reject_intercept) / 2 + self.slope * self.longest

    def _step(self, rates: Floats, length: float, width: int) -> Floats:
        """For each rate, the chance of going from i failures to j within `length`."""
        from scipy.special import binom, gammaln, xlog1py, xlogy

        more, rate = np.arange(width), rates[:, None]
        if self.timed:
            masses = np.exp(xlogy(more, rate * length) - rate * length - gammaln(more + 1))
        else:
            survivors = np.maximum(length - more, 0)
            masses = binom(length, more) * np.exp(xlogy(more, rate) + xlog1py(survivors, -rate))
        return floats(np.triu(masses[:, np.abs(more - more[:, None])]))
