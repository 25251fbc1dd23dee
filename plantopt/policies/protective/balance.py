"""The test intervals at which the cost of testing balances a price on a protection's dead time.

The dead time here is a quick, smooth stand-in for the exact one: each device has a constant rate of
faults, and all are at the same point of their intervals, which is the worst case for redundancy.
"""

from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.distributions import Life
from plantopt.life.quadrature import gauss
from plantopt.life.renewal import RenewalFunction
from plantopt.network.safeguard import Safeguard
from plantopt.plant.model import Equipment
from plantopt.policies.protective.history import Device

_STEP = 0.01
_MOST_ROUNDS = 16
_SETTLED = 5e-4


class Choice(NamedTuple):
    """What may be chosen for one tested device, and at what cost."""

    shortest: float
    longest: float
    test_cost: float
    repair_cost: float


class Slopes(NamedTuple):
    """By kind of device: what a step in the logarithm of its interval adds and takes away."""

    dead: Floats
    """The dead time that hidden faults add."""
    outage: Floats
    """The dead time of the tests themselves, which it takes away."""
    spend: Floats
    """The money a day that it takes away."""


class Balance:
    """Devices that are alike, and stand in the same groups, are one kind and share an interval."""

    def __init__(
        self, safeguard: Safeguard, devices: Mapping[str, Device], choices: Mapping[str, Choice]
    ) -> None:
        self._structure = safeguard.structure
        groups = list(safeguard.protection.needs.groups())
        kinds: dict[object, list[str]] = {}
        for name, item in safeguard.devices.items():
            homes = tuple(index for index, group in enumerate(groups) if name in group.members)
            key = (devices[name], choices.get(name), homes, _fault_rate(item))
            kinds.setdefault(key, []).append(name)
        self.kinds = list(kinds.values())
        self._tested = [names[0] in choices for names in self.kinds]
        untested = Choice(1.0, 1.0, 0.0, 0.0)
        table = floats([choices.get(names[0], untested) for names in self.kinds]).T
        self.shortest, self.longest, self._test_cost, self._repair_cost = table
        self._count = floats([len(names) for names in self.kinds])
        alike = [devices[names[0]] for names in self.kinds]
        rates = floats([_fault_rate(safeguard.devices[names[0]]) for names in self.kinds])
        hidden = rates * floats([1 - each.diagnosed for each in alike])
        self._rate = hidden * floats([each.coverage for each in alike])
        self._test_days = floats([each.test_days for each in alike])
        # The columns: each kind's interval stepped up and down at each point of the gap; then, at
        # the end of the gap, one device of each kind out, and none.
        nodes, count = gauss(3).nodes, len(self.kinds)
        steps = np.hstack([np.eye(count), -np.eye(count)]).repeat(len(nodes), axis=1)
        points = np.concatenate([np.tile(nodes, 2 * count), np.ones(count + 1)])
        self._reach = points * np.exp(_STEP * np.hstack([steps, np.zeros((count, count + 1))]))
        overhauls = floats([each.max_age if each.coverage < 1 else 0.0 for each in alike])
        always = floats([each.error_chance for each in alike])
        always += rates * floats([each.repair_days for each in alike])
        self._floor = always[:, None] + ((hidden - self._rate) * overhauls)[:, None] * points

    def by_name(self, intervals: Floats) -> dict[str, float]:
        return {
            name: float(interval)
            for names, interval, is_tested in zip(self.kinds, intervals, self._tested, strict=True)
            for name in names * is_tested
        }

    def intervals(self, price: float, start: Floats | None = None) -> Floats:
        """`price` is that of a day dead. Each round moves every interval towards its balance."""
        if start is None:
            start = np.clip(0.02 / (self._rate + 1e-300), self.shortest, self.longest)
        intervals, pace = start, np.full(len(start), 0.4)
        last = np.zeros(len(start))
        for _ in range(_MOST_ROUNDS):
            slopes = self.slopes(intervals)
            saved, added = slopes.spend + price * slopes.outage, price * slopes.dead
            lean = np.log((saved + 1e-100) / (np.maximum(added, 0) + 1e-150)).clip(-4, 4)
            pace[lean * last < 0] *= 0.6
            moved = np.clip(intervals * np.exp(pace * lean), self.shortest, self.longest)
            is_settled = np.abs(moved / intervals - 1).max() < _SETTLED
            intervals, last = moved, lean
            if is_settled:
                break
        return floats(intervals)

    def slopes(self, intervals: Floats) -> Slopes:
        count, exposure = len(self.kinds), self._rate * intervals
        table = -np.expm1(-self._floor - exposure[:, None] * self._reach)
        chances = {name: table[kind] for kind, names in enumerate(self.kinds) for name in names}
        for kind, (first, *_) in enumerate(self.kinds):
            chances[first] = chances[first].copy()
            chances[first][kind - count - 1] = 1.0
        dead = self._structure.dead_chance(chances)
        up, down = dead[: -count - 1].reshape(2, count, -1) @ gauss(3).weights
        out = np.maximum(dead[-count - 1 : -1] - dead[-1], 0)
        # A device that waits for its test cannot fail again, so a longer wait saves repairs too.
        spared = -np.expm1(-exposure) - exposure * np.exp(-exposure)
        tests = self._count / intervals
        spend = tests * (self._test_cost + self._repair_cost * spared)
        return Slopes((up - down) / (2 * _STEP), tests * self._test_days * out, spend)


def _fault_rate(item: Equipment) -> float:
    life = item.life
    if life is None:
        return 0.0
    return _renewed_rate(life, item.max_age) if life.ages and item.has_max_age else 1 / life.mean


@lru_cache(maxsize=256)
def _renewed_rate(life: Life, max_age: float) -> float:
    return float(RenewalFunction(life, max_age)(max_age)) / max_age
