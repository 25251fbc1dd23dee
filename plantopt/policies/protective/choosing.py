"""The cheapest test intervals that keep each protection within its target."""

import math
from collections.abc import Iterable, Mapping

import numpy as np

from plantopt.base.arrays import Floats
from plantopt.base.errors import InfeasibleError, Problem
from plantopt.base.quantities import HOURS_A_DAY, show_days
from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment, ProofTest
from plantopt.policies.prices import money_cost
from plantopt.policies.protective.balance import Balance, Choice
from plantopt.policies.protective.dead_time import Intervals, Steady
from plantopt.policies.protective.history import Device

SHORTEST_INTERVAL = 1.0
_CLOSE_ENOUGH = 2e-3
_AT_TARGET = 0.98
_MOST_TRIALS = 14
_ANY_PRICE = 1e60


class Tests:
    """The proof tests of a plant's protections."""

    def __init__(self, network: Network, safeguards: Iterable[Safeguard]) -> None:
        items = {
            name: network.plant.equipment[name] for each in safeguards for name in each.devices
        }
        self.devices = {name: Device.of(network, item) for name, item in items.items()}
        self.choices = {
            name: _choice(network, item, item.test) for name, item in items.items() if item.test
        }
        self.stated = {name: choice.longest for name, choice in self.choices.items()}
        """The longest intervals that the file allows."""
        self._steady: dict[object, Steady] = {}

    def steady(self, safeguard: Safeguard, intervals: Intervals) -> Steady:
        key = (safeguard.protection.name, *map(intervals.get, safeguard.devices))
        if key not in self._steady:
            self._steady[key] = Steady(safeguard, self.devices, intervals)
        return self._steady[key]

    def meets_target(
        self, safeguard: Safeguard, intervals: Intervals, window_as: Intervals | None = None
    ) -> bool:
        if (target := safeguard.protection.target_fdt) is None:
            return True
        steady = self.steady(safeguard, intervals)
        worst = (
            steady.worst(self.steady(safeguard, window_as).window)
            if window_as
            else steady.worst_fdt
        )
        return worst <= target

    def is_at_target(self, safeguard: Safeguard, intervals: Intervals) -> bool:
        target = safeguard.protection.target_fdt
        return bool(target and self.steady(safeguard, intervals).worst_fdt >= _AT_TARGET * target)

    def cheapest(self, safeguards: Iterable[Safeguard]) -> dict[str, float]:
        """With the hazard priced too. Raises `InfeasibleError` for targets that cannot be met."""
        safeguards = list(safeguards)
        homes = {name: 0 for each in safeguards for name in each.devices if name in self.choices}
        for safeguard in safeguards:
            for name in homes.keys() & safeguard.devices:
                homes[name] += 1
        longest = dict(self.stated)
        # Each protection first bears its share of a shared device's tests. The intervals that they
        # ask for then combine as their prices add: 1 / T^2 is the mean.
        asked = {name: 0.0 for name, count in homes.items() if count > 1}
        for safeguard in safeguards:
            if shared := asked.keys() & safeguard.devices:
                wanted = self._solve(safeguard, longest, safeguard.cost_per_dead_day, homes)
                for name in shared:
                    asked[name] += wanted[name] ** -2 / homes[name]
        longest |= {name: min(total**-0.5, longest[name]) for name, total in asked.items()}
        for safeguard in safeguards:
            longest |= self._solve(safeguard, longest, safeguard.cost_per_dead_day)
        return self.within_targets(safeguards, longest)

    def within_targets(self, safeguards: list[Safeguard], longest: Intervals) -> dict[str, float]:
        """These intervals, cut by as little as the targets allow."""
        intervals = dict(longest)
        # Testing a shared device more often for one protection can add to another's dead time.
        for _ in range(3):
            for safeguard in safeguards:
                if not self.meets_target(safeguard, intervals):
                    intervals |= self._solve(safeguard, intervals, 0.0)
        if missed := [each for each in safeguards if not self.meets_target(each, intervals)]:
            raise InfeasibleError(out_of_reach(self.steady(each, intervals)) for each in missed)
        return intervals

    def balance(
        self, safeguard: Safeguard, longest: Intervals, sharers: Mapping[str, int] | None = None
    ) -> Balance:
        choices = {}
        for name in self.choices.keys() & safeguard.devices:
            shortest, _, test_cost, repair_cost = self.choices[name]
            share = 1 / sharers[name] if sharers else 1.0
            limits = min(shortest, longest[name]), longest[name]
            choices[name] = Choice(*limits, test_cost * share, repair_cost * share)
        return Balance(safeguard, self.devices, choices)

    def _solve(
        self,
        safeguard: Safeguard,
        longest: Intervals,
        price: float,
        sharers: Mapping[str, int] | None = None,
    ) -> dict[str, float]:
        """Raise the price of dead time until the exact worst window meets the target.

        If none does, these are the intervals with the least dead time.
        """
        balance, target = self.balance(safeguard, longest, sharers), safeguard.protection.target_fdt
        intervals = balance.intervals(price) if price else balance.longest
        if target is None or self.meets_target(safeguard, balance.by_name(intervals)):
            return balance.by_name(intervals)

        def excess(intervals: Floats) -> float:
            worst = self.steady(safeguard, balance.by_name(intervals)).worst_fdt
            return math.log(max(worst, 1e-300) / target) + _CLOSE_ENOUGH / 2

        safest, slopes = balance.intervals(_ANY_PRICE), balance.slopes(intervals)
        # Dead time falls about as the root of the price, from where the price begins to tell.
        begins = slopes.spend.sum() / max(slopes.dead.sum(), 1e-100)
        level = math.log(max(price, min(begins, slopes.spend.sum() / target), 1e-100))
        level += 2 * excess(intervals) * bool(price)
        over: tuple[float, float] | None = None
        under: tuple[float, float] | None = None
        best, stride = safest, 2.0
        for trial in range(_MOST_TRIALS):
            intervals = balance.intervals(math.exp(min(level, 130)), intervals)
            missed_by = excess(intervals)
            if missed_by <= _CLOSE_ENOUGH / 2:
                best, under, is_repeat = intervals, (level, missed_by), best is not safest
                # As intervals drift in and out of step the worst window jitters, so ask less later.
                if missed_by >= -_CLOSE_ENOUGH / 2 * max(trial - 2, 1):
                    break
                over = over and (over[0], over[1] / (1 + is_repeat))
            elif np.allclose(intervals, safest, rtol=0.01):
                break
            else:
                under, over = under and (under[0], under[1] / 2), (level, missed_by)
            if over and under:
                level = (over[0] * under[1] - under[0] * over[1]) / (under[1] - over[1])
            else:
                level, stride = level + stride * missed_by, stride * 2.5
        return balance.by_name(best)


def out_of_reach(steady: Steady) -> Problem:
    protection, name = steady.safeguard.protection, next(iter(steady.shares))
    item = steady.safeguard.devices[name]
    limit, remedy = _what_limits(item, steady.histories[name].device, steady.intervals.get(name, 0))
    cause = (
        f"Its target_fdt of {protection.target_fdt:g} cannot be met: the least dead time is "
        f"{steady.worst_fdt:.3g}. The limiting device is {name}, {limit}."
    )
    return Problem(cause, remedy, protection.place, f"protections.{protection.name}")


def _what_limits(item: Equipment, device: Device, interval: float) -> tuple[str, str]:
    backup = "or add a backup."
    if item.test is None or item.life is None:
        return "through its repairs", f"Repair it faster, {backup}"
    rate = 1 / item.life.mean
    hidden = rate * (1 - device.diagnosed)
    waiting = ("even with a test every " + show_days(interval), f"Fit a better one, {backup}")
    if is_free(item.test):
        remedy = "Shorten the `interval`, or give the test a `cost` so that it may come early."
        waiting = (f"whose free test keeps its interval of {show_days(interval)}", remedy)
    missed = hidden * (1 - device.coverage) * item.max_age if device.coverage < 1 else 0.0
    causes = {
        waiting: hidden * device.coverage * interval / 2,
        ("which is out of service in each test", f"Test it faster or off line, {backup}"): (
            2 * device.test_days / interval
        ),
        ("through the faults that its test misses", f"Shorten its `max_age`, {backup}"): missed,
        ("through errors in its tests", f"Lower its `error_chance`, {backup}"): device.error_chance,
        ("through its repairs", f"Repair it faster, {backup}"): rate * device.repair_days,
    }
    return max(causes, key=causes.__getitem__)


def is_free(test: ProofTest) -> bool:
    return test.job.cost == 0 and test.job.hours == 0


def _choice(network: Network, item: Equipment, test: ProofTest) -> Choice:
    shortest = max(SHORTEST_INTERVAL, 2 * test.job.hours / HOURS_A_DAY)
    longest = min(test.interval, item.max_age) if test.is_auto else test.interval
    return Choice(
        shortest=longest if is_free(test) else min(shortest, longest),
        longest=longest,
        test_cost=money_cost(network, item, test.job),
        repair_cost=money_cost(network, item, item.repair),
    )
