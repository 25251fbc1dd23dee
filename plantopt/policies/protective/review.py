"""Advice for tested items: their best intervals, what they cost, and Kabir's models beside them."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import floats
from plantopt.life.distributions import Life
from plantopt.life.optimum import FLAT
from plantopt.network.compiled import Network
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment, ProofTest
from plantopt.policies.prices import money_cost, whole_cost
from plantopt.policies.protective.choosing import Tests, is_free
from plantopt.policies.protective.dead_time import Intervals
from plantopt.policies.protective.history import Device, steady_history
from plantopt.policies.protective.models import (
    Answer,
    RandomDevice,
    held_to_target,
    least_dead_as_it_ages,
)
from plantopt.policies.steady.advice import Advice, Option

_TESTS_AHEAD = 5
_NEAR_LIMIT = 1 - 1e-9


class _Prices(NamedTuple):
    test: float
    repair: float
    renewal: float


class _Running(NamedTuple):
    cost: float
    repairs: float


class Review:
    def __init__(self, network: Network, tests: Tests, best: Intervals) -> None:
        """`network` is as the file gives it. An `auto` test's present interval is its best one."""
        self._network, self._tests, self.best = network, tests, best
        equipment = network.plant.equipment
        self.present = {
            name: best[name] if (test := equipment[name].test) and test.is_auto else interval
            for name, interval in tests.stated.items()
        }
        # By device: what it costs a day as A / T + B T does, in the terms A / T and B T.
        self._terms = {name: np.zeros(2) for name in best}
        for safeguard in network.safeguards:
            self._add_terms(safeguard)

    def advice(self, name: str) -> Advice:
        item = self._network.plant.equipment[name]
        test = item.test
        assert test
        interval = self.best.get(name, test.interval)
        prices = self._prices(item, test)
        best, present = (
            self._running(item, test, prices, each) for each in (self.best, self.present)
        )
        limited_by = None
        if interval >= test.interval * _NEAR_LIMIT and not test.is_auto:
            limited_by = "test interval"
        elif any(
            self._tests.is_at_target(each, self.best) for each in self._network.safeguards_of(item)
        ):
            limited_by = "target_fdt"
        flat = None
        if name in self.best and not is_free(test):
            falling, rising = self._terms[name]
            low, high = _flat_multiples(falling, rising, best.cost)
            longest = interval if limited_by else self._tests.stated[name]
            flat = (low * interval, min(high * interval, longest))
        return Advice(
            Option("proof testing", interval, best.cost),
            present.cost,
            flat=flat,
            limited_by=limited_by,
            replacement_age=item.max_age,
            failure_rate=best.repairs,
        )

    def _prices(self, item: Equipment, test: ProofTest) -> _Prices:
        network = self._network
        if choice := self._tests.choices.get(item.name):
            renewal = money_cost(network, item, item.job) if item.has_max_age else 0.0
            return _Prices(choice.test_cost, choice.repair_cost, renewal)
        repair, renewal = (whole_cost(network, item, job) for job in (item.repair, item.job))
        return _Prices(money_cost(network, item, test.job), repair, renewal)

    def _running(
        self, item: Equipment, test: ProofTest, prices: _Prices, intervals: Intervals
    ) -> _Running:
        """A protection's hazard is split among its devices by their shares in its dead time."""
        network, safeguards = self._network, self._network.safeguards_of(item)
        interval = intervals.get(item.name, test.interval)
        history = steady_history(Device.of(network, item), item, interval)
        repairs = float(history.found.sum() + history.diagnosed) / history.period
        cost = repairs * prices.repair + prices.test / interval + prices.renewal / item.max_age
        for safeguard in safeguards:
            steady = self._tests.steady(safeguard, intervals)
            share = steady.shares[item.name] / (sum(steady.shares.values()) or 1)
            cost += safeguard.cost_per_dead_day * steady.fdt * share
        return _Running(cost, repairs)

    def _add_terms(self, safeguard: Safeguard) -> None:
        balance = self._tests.balance(safeguard, self.best)
        slopes, price = balance.slopes(balance.longest), safeguard.cost_per_dead_day
        for names, dead, outage, spend in zip(balance.kinds, *slopes, strict=True):
            for name in self._terms.keys() & names:
                own = spend * (not self._terms[name].any())
                self._terms[name] += floats([own + price * outage, price * dead]) / len(names)


def _flat_multiples(falling: float, rising: float, cost: float) -> tuple[float, float]:
    """The x at which falling / x + rising x has grown by a small share of the whole cost."""
    level = falling + rising + FLAT * cost
    root = level + math.sqrt(max(level**2 - 4 * falling * rising, 0.0))
    return 2 * falling / root if root else 1.0, root / (2 * rising) if rising > 0 else math.inf


def kabir_models(network: Network, item: Equipment) -> dict[str, list[Answer]]:
    """Those of chapter 5 that apply to the device. A backup thins the demands that reach it."""
    safeguards, test, life = network.safeguards_of(item), item.test, item.life
    if not (safeguards and test and life) or item.diagnostic_coverage == 1:
        return {}
    device = Device.of(network, item)
    exposed = {each: each.backup_failure_chance(item.name) for each in safeguards}
    demands = sum(each.protection.demand_rate * chance for each, chance in exposed.items())
    price = sum(each.cost_per_dead_day * chance for each, chance in exposed.items())
    models = _random_models(
        RandomDevice(
            rate=(1 - device.diagnosed) / life.mean,
            test_days=device.test_days,
            error_chance=device.error_chance,
            demand_rate=demands,
            hazard_cost=price / demands if demands else 0.0,
            test_cost=money_cost(network, item, test.job),
        )
    )
    if not life.ages or device.diagnosed:
        return models
    # As in Kabir's case study, the devices of a protection share its target equally.
    allowed = [
        each.protection.target_fdt / len(each.devices) / chance
        for each, chance in exposed.items()
        if each.protection.target_fdt and chance
    ]
    age = item.age - item.unchecked_for
    return models | _ageing_models(life, age, min(allowed, default=1.0), device.test_days)


@lru_cache(maxsize=1024)
def _random_models(device: RandomDevice) -> dict[str, list[Answer]]:
    models = {}
    if device.test_days:
        models["least dead time"] = device.least_dead_time
        models["Munford and Shahani"] = device.munford_shahani
    if device.test_days and device.demand_rate:
        models["greatest safety, case (a)"] = device.safest_on_schedule
        models["greatest safety, case (b)"] = device.safest_after_demand
    if device.hazard_cost and (device.test_days or device.test_cost):
        models["least cost, by dead time"] = device.cheapest_by_dead_time
        models["least cost, by chance of hazard"] = device.cheapest_by_hazard
    return {name: [model()] for name, model in models.items()}


@lru_cache(maxsize=1024)
def _ageing_models(life: Life, age: float, target: float, days: float) -> dict[str, list[Answer]]:
    models = {}
    if target < 0.5:
        models["ageing, held to the target"] = held_to_target(life, age, target, _TESTS_AHEAD)
    if days:
        models["ageing, least dead time"] = least_dead_as_it_ages(life, age, days, _TESTS_AHEAD)
    return models
