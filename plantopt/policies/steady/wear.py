"""Advice for items whose failures show at once: when to replace them, if ever."""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.life.distributions import Life
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.policies.prices import whole_cost
from plantopt.policies.steady.advice import Advice, Option
from plantopt.policies.steady.replacement import (
    AgeReplacement,
    Best,
    BlockReplacement,
    MinimalRepair,
    Part,
)


def part_of(network: Network, item: Equipment, life: Life) -> Part:
    return Part(
        life,
        planned_cost=whole_cost(network, item, item.job),
        failure_cost=whole_cost(network, item, item.repair),
        planned_days=item.job.hours / HOURS_A_DAY,
        failure_days=item.repair.hours / HOURS_A_DAY,
        max_age=item.max_age,
    )


def wear_advice(
    parts: Sequence[Part], discount: float, *, minimal: bool, by_downtime: bool
) -> list[Advice]:
    model = MinimalRepair if minimal else AgeReplacement
    money = model(parts, discount)
    downtime = model([part.by_downtime() for part in parts])
    failures = model([replace(part, planned_cost=0, failure_cost=1) for part in parts])
    bests = (downtime if by_downtime else money).best()
    ages = floats(
        [(best.interval, part.max_age, math.inf) for part, best in zip(parts, bests, strict=True)]
    )
    ages = ages.reshape(-1, 3)
    costs, shares, rates = (each.cost(ages) for each in (money, downtime, failures))
    advice = []
    for row, (part, best) in enumerate(zip(parts, bests, strict=True)):
        if minimal and part.life.ages:
            # Mended for ever it has no steady cost, as its rate of failures never settles.
            costs[row, np.isinf(ages[row])] = math.inf
        chosen, present, never = (
            Option("age replacement" if math.isfinite(age) else "run to failure", age, cost, share)
            for age, cost, share in zip(
                *(each[row].tolist() for each in (ages, costs, shares)), strict=True
            )
        )
        others = [never] if math.isfinite(best.interval) and math.isfinite(never.cost) else []
        if math.isfinite(best.interval) and part.life.ages and not minimal:
            others.append(_block(part, discount, by_downtime))
        advice.append(
            Advice(
                chosen,
                present.cost,
                flat=_flat(best),
                limited_by="max_age" if best.interval == part.max_age < math.inf else None,
                replacement_age=best.interval,
                failure_rate=float(rates[row, 0]),
                others=tuple(others),
            )
        )
    return advice


def lifeless_advice(network: Network, item: Equipment) -> Advice:
    """For an item that has only a `max_age`."""
    days = item.job.hours / HOURS_A_DAY
    cycle = item.max_age + days
    cost = whole_cost(network, item, item.job) / cycle
    option = Option("age replacement", item.max_age, cost, days / cycle)
    return Advice(option, cost, limited_by="max_age", replacement_age=item.max_age)


def _flat(best: Best) -> tuple[float, float] | None:
    return (best.low, best.high) if math.isfinite(best.interval) else None


@lru_cache(maxsize=4096)
def _block(part: Part, discount: float, by_downtime: bool) -> Option:
    model, downtime = BlockReplacement(part.life, part.max_age), part.by_downtime()
    best = model.best(downtime) if by_downtime else model.best(part, discount)
    at: Floats = floats([best.interval])
    cost, share = model.cost(part, at, discount)[0], model.cost(downtime, at)[0]
    return Option("block replacement", best.interval, float(cost), float(share))
