"""The exact lookahead for up to three items, by value iteration on their joint ages.

Between stops all ages grow together, along a ray. After a stop some item is new, so the iteration
needs only the rays that start on the faces of the grid of ages.
"""

import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, Ints, floats
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.network.compiled import Network
from plantopt.network.roles import Role
from plantopt.plant.model import Equipment
from plantopt.policies.courses import YOUNGEST, age_grid

COST_TO_GO, URGENCY = range(2)
_NODES = {1: 256, 2: 96, 3: 28}
_STEPS = {1: 400, 2: 120, 3: 32}
_LAST_HAZARD = 9.0
# No item is worth keeping for more than this many times its best age alone.
_BEST_AGES = 1.8
_MOST_ROUNDS, _SETTLED = 600, 2e-5


class Joint(NamedTuple):
    tops: Floats
    """The oldest age on each item's grid."""
    table: Floats
    """The cost to go, and what a day's wait for a stop would cost, by the three items' nodes."""
    idle_credit: float
    """What an hour down saves in wear."""
    review: float
    """How often to ask whether a stop is due."""

    def at(self, layer: int, ages: Sequence[float]) -> float:
        points = [floats([age]) for age in ages]
        indices, weights = _corners(age_grid(self.tops, self.table.shape[1]), points, 0)
        return float((self.table[layer].ravel()[indices] * weights).sum())


def joint_items(network: Network) -> list[Equipment]:
    """All the items, if there are few and their ages alone say what is best. Otherwise none."""
    plant, rules = network.plant, network.plant.stop_rules
    items = sorted(plant.equipment.values(), key=lambda each: network.stops.order.index(each.unit))
    has_calendar = rules.fixed or rules.blackouts or rules.min_gap or rules.budgets
    if len(items) > max(_NODES) or has_calendar or math.isfinite(rules.longest_hours):
        return []
    is_simple = len(network.stops.months) == 1 and all(
        network.roles[item.name] is Role.STOPS_UNIT
        and not (item.fouling or item.inspection or item.condition)
        and not (item.minimal_repair or item.job.lead_time or item.job.pinned or item.job.forbidden)
        for item in items
    )
    return items if is_simple else []


def solve_jointly(network: Network, items: Sequence[Equipment]) -> Joint:
    count, nodes = len(items), _NODES[len(items)]
    stops = _stop_table(network, items)
    limits = floats([
        min(item.max_age, _BEST_AGES * _best_age(item, *stops[0, [-1, number], 1 << number]))
        for number, item in enumerate(items)
    ])  # fmt: skip
    tops = np.minimum(limits, [_reach(item, floats(0.0)) for item in items])
    grids = age_grid(tops, nodes)
    places = np.indices([nodes] * count).reshape(count, -1)
    ages = np.take_along_axis(grids, places, axis=1)
    on_face = (places == 0).any(axis=0)
    rays = _Rays(items, limits, grids, ages[:, on_face], _STEPS[count], stops)
    value, rate = np.zeros(len(on_face)), 0.0
    for _ in range(_MOST_ROUNDS):
        best, days, _ = rays.best(value, rate)
        change = best - value[on_face]
        is_settled = np.abs(change).max() <= _SETTLED * rate * days[0]
        rate += change[0] / days[0]
        value[on_face] += 0.8 * (change - change[0] / days[0] * days)
        if is_settled:
            break
    # A ray from the very limit has no length, and so no slope.
    ages = np.minimum(ages, 0.998 * tops[:, None])
    inside = _Rays(items, limits, grids, ages, _STEPS[count] // 2, stops)
    best, _, urgency = inside.best(value, rate)
    table = np.stack([np.where(on_face, value, best), urgency])
    return Joint(
        tops=tops,
        table=table.reshape(2, *[nodes] * count, *[1] * (3 - count)),
        idle_credit=rate / HOURS_A_DAY if _is_one_unit(items) else 0.0,
        review=min(max(days[0] / 100, 1 / HOURS_A_DAY), days[0] / 8)
        if urgency.max() > 0
        else math.inf,
    )


def _is_one_unit(items: Sequence[Equipment]) -> bool:
    return len({item.unit for item in items}) == 1


def _reach(item: Equipment, ages: Floats) -> Floats:
    """The time by which an item of these ages has all but surely failed."""
    if item.life is None:
        return np.full_like(ages, np.inf)
    return item.life.time_at_hazard(item.life.cumulative_hazard(ages) + _LAST_HAZARD) - ages


def _best_age(item: Equipment, planned_cost: float, failure_cost: float) -> float:
    """Roughly, and infinite if there is little to gain."""
    if item.life is None:
        return math.inf
    hazards = np.geomspace(1e-7, _LAST_HAZARD, 400)
    ages, lasts = item.life.time_at_hazard(hazards), np.exp(-hazards)
    lived = np.cumsum(np.diff(ages, prepend=0.0) * lasts)
    rates = (failure_cost + lasts * (planned_cost - failure_cost)) / np.maximum(lived, 1e-300)
    best = max(float(ages[rates.argmin()]), YOUNGEST * float(ages[-1]))
    return best if rates.min() < 0.9 * rates[-1] else math.inf


def _stop_table(network: Network, items: Sequence[Equipment]) -> Floats:
    """Cost and days without wear, by the item that failed (or none, last) and the set renewed."""
    table = np.zeros((2, len(items) + 1, 2 ** len(items)))
    for failed, members in np.ndindex(table.shape[1:]):
        work = [
            (item.unit, item.repair if number == failed else item.job)
            for number, item in enumerate(items)
            if members >> number & 1
        ]
        own = network.stops.own_hours(work)
        cost = network.stops.cost(own) + network.stops.setup_cost(work)
        idle = sum(own.values()) / HOURS_A_DAY if _is_one_unit(items) else 0.0
        table[:, failed, members] = cost + sum(job.cost for _, job in work), idle
    return table


def _corners(grids: Floats, ages: Sequence[Floats], renewed: int) -> tuple[Ints, Floats]:
    """Flat indices and weights that interpolate at these ages, with a set of items made new."""
    count, nodes = grids.shape
    sides = []
    for number, (grid, age) in enumerate(zip(grids, ages, strict=True)):
        if not renewed >> number & 1:
            place = np.interp(age, grid, np.arange(nodes))
            cell, stride = np.minimum(place.astype(int), nodes - 2), nodes ** (count - 1 - number)
            sides.append([(cell * stride, cell + 1 - place), ((cell + 1) * stride, place - cell)])
    nothing = np.zeros(ages[0].shape, int)
    corners = list(itertools.product(*sides))
    indices = [sum((index for index, _ in corner), nothing) for corner in corners]
    weights = [
        math.prod((weight for _, weight in corner), start=nothing + 1.0) for corner in corners
    ]
    return np.array(indices), floats(weights)


class _Rays:
    """Arrays are by step along the ray, and then by ray."""

    def __init__(
        self,
        items: Sequence[Equipment],
        limits: Floats,
        grids: Floats,
        starts: Floats,
        steps: int,
        stops: Floats,
    ) -> None:
        pairs = list(zip(items, starts, strict=True))
        to_limit = limits[:, None] - starts
        end = np.minimum(to_limit.min(0), np.min([_reach(*pair) for pair in pairs], axis=0))
        self._times = np.linspace(0, 1, steps + 1)[:, None] ** 1.5 * end
        ages = [start + self._times for start in starts]
        hazards = floats([
            np.diff(item.life.cumulative_hazard(age) if item.life else 0 * age, axis=0)
            for item, age in zip(items, ages, strict=True)
        ])  # fmt: skip
        total = hazards.sum(0) + 1e-12
        self._lasts = np.exp(-np.cumsum(total, axis=0))
        within = self._lasts * np.expm1(total) / total
        self._fails = hazards * within
        self._days = np.cumsum(within * np.diff(self._times, axis=0), axis=0)
        self._sets = range(1, 2 ** len(items))
        self._after = {members: _corners(grids, ages, members) for members in self._sets}
        self._due = ((to_limit <= end).T << np.arange(len(items))).sum(1)
        self._stops = stops

    def best(self, value: Floats, rate: float) -> tuple[Floats, Floats, Floats]:
        """With the best time for a planned stop: the cost to go, the mean time to the next stop,
        and what each day of waiting costs more than stopping now."""
        costs = self._stops[0] - rate * self._stops[1]
        after = {
            members: np.einsum("ctr,ctr->tr", value[indices], weights)
            for members, (indices, weights) in self._after.items()
        }
        waiting = -rate * self._days
        for number, fails in enumerate(self._fails):
            choices = [after[each] + costs[number, each] for each in after if each >> number & 1]
            failed = np.minimum.reduce(choices)
            waiting += np.cumsum(fails * (failed[1:] + failed[:-1]) / 2, axis=0)
        for members in after:
            after[members] += costs[-1, members]
            after[members][-1, self._due & ~members > 0] = np.inf
        stopping = np.minimum.reduce(list(after.values()))
        waiting += self._lasts * stopping[1:]
        step, rays = waiting.argmin(0), np.arange(waiting.shape[1])
        best, days = waiting[step, rays], self._days[step, rays]
        idle = self._stops[1, :-1].max()
        return best, days + idle, (best - stopping[0]) / np.maximum(days, 1e-12)
