"""Acceptance tests of a fixed length (RADC-TR-85-194 section 6).

A test's length counts units, or in a timed test exposure. A `rate` is the failures expected in
a length of one: for units, the chance that one fails.
"""

import math
from bisect import bisect_left
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple, Protocol

import numpy as np

from plantopt.base.arrays import Floats, floats

MOST_UNITS = 1_000_000
LARGEST_LOT = 100_000
MOST_FAILURES = 100_000
# A risk that equals its limit but for rounding meets it.
_SLACK = 1 + 1e-9


class Demand(NamedTuple):
    """Reject at the `good` rate, and accept at the `bad` one, with at most these chances."""

    good: float
    bad: float
    producer_risk: float
    consumer_risk: float


class Counts(Protocol):
    """How the failures in a test are distributed."""

    def at_most(self, failures: int, length: float, rate: float) -> float: ...

    def expected_length(self, allowed: int, length: float, rate: float) -> float:
        """That of a test which stops as soon as its outcome is certain."""


class Binomial:
    def at_most(self, failures: int, length: float, rate: float) -> float:
        from scipy.special import betaincc

        return float(betaincc(failures + 1, length - failures, rate)) if failures < length else 1.0

    def expected_length(self, allowed: int, length: float, rate: float) -> float:
        rejected = (allowed + 1) * (1 - self.at_most(allowed + 1, length + 1, rate))
        accepted = (length - allowed) * self.at_most(allowed, length + 1, rate)
        return rejected / rate + accepted / (1 - rate)


class Poisson(Binomial):
    """The approximation to the binomial for rare failures."""

    def at_most(self, failures: int, length: float, rate: float) -> float:
        from scipy.special import pdtr

        return float(pdtr(failures, rate * length))

    def expected_length(self, allowed: int, length: float, rate: float) -> float:
        return Binomial().expected_length(allowed, length, rate)


class Timed(Poisson):
    def expected_length(self, allowed: int, length: float, rate: float) -> float:
        rejected = (allowed + 1) * (1 - self.at_most(allowed + 1, length, rate))
        return rejected / rate + length * self.at_most(allowed, length, rate)


@dataclass(frozen=True)
class Hypergeometric:
    lot: int

    def defectives(self, rate: float) -> int:
        """Rounding either way leaves both risks on the safe side."""
        return round(self.lot * rate)

    def at_most(self, failures: int, length: float, rate: float) -> float:
        return _drawn_at_most(failures, self.lot, self.defectives(rate), int(length))

    def expected_length(self, allowed: int, length: float, rate: float) -> float:
        lot, bad, units = self.lot + 1, self.defectives(rate), int(length)
        rejected = (allowed + 1) * (1 - _drawn_at_most(allowed + 1, lot, bad + 1, units + 1))
        accepted = (units - allowed) * _drawn_at_most(allowed, lot, bad, units + 1)
        return lot * (rejected / (bad + 1) + accepted / (lot - bad))


@dataclass(frozen=True)
class FixedPlan:
    counts: Counts
    length: float
    allowed: int

    def accept_at(self, failures: int) -> float:
        if failures > self.allowed:
            return math.inf
        # Units that are left cannot fail the test if there are no more of them than failures spare.
        spare = 0 if isinstance(self.counts, Timed) else self.allowed - failures
        return self.length - spare

    def reject_until(self, failures: int) -> float:
        return math.inf if failures > self.allowed else 0.0

    def curve(self, rates: Floats) -> tuple[Floats, Floats]:
        return (
            floats([self.counts.at_most(self.allowed, self.length, rate) for rate in rates]),
            floats([self.counts.expected_length(self.allowed, self.length, r) for r in rates]),
        )


def shortest_with(counts: Counts, allowed: int, bad: float, risk: float) -> FixedPlan | None:
    """The shortest test that allows so many failures and keeps the consumer's risk."""
    if isinstance(counts, Timed):
        from scipy.special import gammainccinv

        return FixedPlan(counts, float(gammainccinv(allowed + 1, risk)) / bad, allowed)
    most = counts.lot if isinstance(counts, Hypergeometric) else MOST_UNITS
    units = _least(lambda n: counts.at_most(allowed, n, bad) <= risk * _SLACK, allowed + 1, most)
    return FixedPlan(counts, units, allowed) if units <= most else None


def design(counts: Counts, demand: Demand) -> FixedPlan | None:
    """The shortest test that keeps both risks, if there is one within the limits.

    A longer test can miss what a shorter one meets, so the length cannot be bisected. Instead the
    length and the failures allowed are raised in turn, each to the least that the other requires.
    """
    allowed = 0
    while allowed <= MOST_FAILURES:
        plan = shortest_with(counts, allowed, demand.bad, demand.consumer_risk)
        if plan is None or (needed := _least_allowed(plan, demand)) == allowed:
            return plan
        allowed = needed
    return None


def _least_allowed(plan: FixedPlan, demand: Demand) -> int:
    def is_fair(allowed: int) -> bool:
        chance = plan.counts.at_most(allowed, plan.length, demand.good)
        return 1 - chance <= demand.producer_risk * _SLACK

    return _least(is_fair, plan.allowed, MOST_FAILURES)


def _least(holds: Callable[[int], bool], low: int, high: int) -> int:
    """The first number from `low` for which it holds. It is above `high` if there is none."""
    return low + bisect_left(range(low, high + 1), True, key=holds)


def _drawn_at_most(failures: int, lot: int, defectives: int, units: int) -> float:
    """The hypergeometric distribution function, which `scipy.stats` is slow to load for."""
    mean = units * defectives / lot
    reach = 12 * math.sqrt(mean) + 30
    low = max(0, units + defectives - lot, int(mean - reach))
    high = min(units, defectives, int(mean + reach))
    if not low <= failures < high:
        return float(failures >= high)
    k = np.arange(low, high, dtype=float)
    steps = (defectives - k) * (units - k) / ((k + 1) * (lot - defectives - units + k + 1))
    logs = np.concatenate([[0.0], np.cumsum(np.log(steps))])
    masses = np.exp(logs - logs.max())
    return float(masses[: failures - low + 1].sum() / masses.sum())
