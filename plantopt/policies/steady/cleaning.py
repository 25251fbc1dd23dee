"""Advice for items that foul: how often to clean them, alone or in turn."""

import math
from collections.abc import Sequence

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import DAYS_A_YEAR, HOURS_A_DAY
from plantopt.life.optimum import least_one
from plantopt.life.quadrature import tanh_sinh
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.plant.state import age_limit
from plantopt.plant.upkeep import Fouling
from plantopt.policies.prices import whole_cost
from plantopt.policies.steady.advice import Advice, Option
from plantopt.policies.steady.replacement import NEGLIGIBLE_SAVING, discounted

_NEVER = 1000 * DAYS_A_YEAR
_SHARES = np.geomspace(1e-9, 1, 200)


class _Cycle:
    """One item's cost a day, by the time from the start of one cleaning to that of the next."""

    def __init__(self, network: Network, item: Equipment, fouling: Fouling) -> None:
        self._fouling, self._discount = fouling, network.plant.discount_rate
        self.days = item.job.hours / HOURS_A_DAY
        self._cleaning = whole_cost(network, item, item.job)

    def __call__(self, intervals: Floats) -> Floats:
        nodes, weights = tanh_sinh(61)
        rate, running = self._discount, np.maximum(intervals - self.days, 0)
        # Discounted time is the variable, so that a long run is no harder than a short one.
        lasts = discounted(running, rate)
        ages = lasts[..., None] * nodes
        ages = -np.log1p(-rate * ages) / rate if rate else ages
        lost = lasts * (self._fouling.cost_per_day(ages) @ weights)
        cleaning = self._cleaning * np.exp(-rate * running)
        return floats((lost + cleaning) / discounted(running + self.days, rate))

    def at(self, interval: float) -> float:
        if math.isinf(interval) and not self._discount:
            return self._fouling.ultimate_cost
        return float(self(floats([min(interval, _NEVER)]))[0])


def cleaning_advice(network: Network, members: Sequence[tuple[Equipment, Fouling]]) -> list[Advice]:
    """For one item, or for the members of a bank, which share one cycle."""
    cycles = [_Cycle(network, *member) for member in members]
    tightest = age_limit(min((item for item, _ in members), key=lambda item: item.max_age))
    limit = tightest.longest
    longest = min(limit, _NEVER)
    shortest = len(cycles) * max(cycle.days for cycle in cycles)
    shortest = min(max(shortest, len(cycles) * (len(cycles) > 1)), longest)
    grid = np.append(shortest + (longest - shortest) * _SHARES[:-1], longest)
    best, cost, low, high = least_one(lambda days: floats(sum(each(days) for each in cycles)), grid)
    if cost >= (1 - NEGLIGIBLE_SAVING) * sum(cycle.at(limit) for cycle in cycles):
        best = limit
    pays = math.isfinite(best)
    return [
        Advice(
            Option("cleaning" if pays else "no cleaning", best, cycle.at(best), cycle.days / best),
            present_cost=cycle.at(limit),
            flat=(low, high if high < longest else limit) if pays else None,
            limited_by=tightest.key if pays and best == limit else None,
        )
        for cycle in cycles
    ]
