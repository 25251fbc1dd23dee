"""Warnings about things that a file may say, but probably does not mean."""

import datetime as dt
from collections.abc import Callable, Iterator

from plantopt.base.errors import Place, Problem, listed
from plantopt.base.quantities import HOURS_A_DAY
from plantopt.life.distributions import Normal
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment

STALE_AFTER_DAYS = 60


def _stated_interval(item: Equipment) -> float:
    return item.test.interval if item.test and not item.test.is_auto else 0.0


_ITEM_SLIPS: list[tuple[Callable[[Equipment, Network], object], str, str]] = [
    (
        lambda item, _: (
            item.life
            and item.life.ages
            and not item.condition
            and item.life.survival(item.age) < 1e-3
        ),
        "Fewer than 1 in 1,000 would reach the age of",
        "Check the units of `age` and `life`.",
    ),
    (
        lambda item, _: item.life and item.repair.hours / HOURS_A_DAY > item.life.mean / 4,
        "A repair takes over a quarter of the mean life of",
        "Check the units of `duration` and `life`.",
    ),
    (
        lambda item, _: item.repair.cost < item.job.cost and not item.minimal_repair,
        "A failure costs less than the planned job on",
        "`on_failure.cost` is the whole cost, not the extra.",
    ),
    (
        lambda item, _: isinstance(item.life, Normal) and item.life.sd > item.life.centre / 2,
        "Cutting the normal life off at zero raises the mean of",
        "A Weibull or lognormal life would suit better.",
    ),
    (
        lambda item, _: item.life and _stated_interval(item) > item.life.mean,
        "Tests are further apart than the mean life of",
        "Check the units of `interval` and `life`.",
    ),
    (
        lambda item, network: any(
            date < network.plant.as_of
            for job in (item.job, *([item.test.job] if item.test else []))
            for date in job.pinned
        ),
        "A pinned date has passed, and counts for nothing, on",
        "Remove it if the job was done, or pin it again.",
    ),
    (
        lambda item, network: network.safeguards_of(item) and item.life and not item.test,
        "No `test` is given, so a fault counts as seen at once in the protective devices",
        "If their faults can stay hidden, add `test`: the hazard is understated without it.",
    ),
    (
        lambda item, network: (
            not network.safeguards_of(item)
            and (item.demand_rate is not None or item.backup_failure_chance is not None)
        ),
        "No protection names these, so `demand_rate` and `backup_failure_chance` do nothing",
        "Add them to a protection's `needs`.",
    ),
    (
        lambda item, network: any(
            safeguard.protection.demand_rate * _stated_interval(item) > 1
            for safeguard in network.safeguards_of(item)
        ),
        "Demands come more often than tests, so plans overstate the hazard from",
        "Check `demand_rate` and `interval`.",
    ),
    (
        lambda item, network: (
            item.fouling
            and item.age > item.fouling.carries_until
            and any(
                other.fouling and other.fouling.bank == item.fouling.bank and other.age >= item.age
                for other in network.plant.equipment.values()
                if other is not item
            )
        ),
        "These are past their `bank_limit`, yet must carry the load for a dirtier partner",
        "The first turns will need a cut in rate, which the plan does not price.",
    ),
]


def likely_slips(network: Network) -> Iterator[Problem]:
    plant = network.plant
    yield from plant.warnings
    if (days := (dt.date.today() - plant.as_of).days) > STALE_AFTER_DAYS:
        cause = f"Day 0 is {plant.as_of}, which was {days} days ago."
        remedy = "Bring `as_of` and the ages up to date, or give --date."
        yield Problem(cause, remedy, Place(str(plant.sources[0])))
    for applies, cause, remedy in _ITEM_SLIPS:
        if items := [item for item in plant.equipment.values() if applies(item, network)]:
            names = listed(item.name for item in items)
            yield Problem(f"{cause}: {names}.", remedy, items[0].place)
    equipped = {item.unit for item in plant.equipment.values()}
    for name, unit in plant.units.items():
        if name not in equipped and not unit.buffer_hours:
            cause = "It has no equipment and no feeder, so it never stops."
            yield Problem(cause, "Add `fed_by`, or remove it.", unit.place, f"units.{name}")
    for name, protection in plant.protections.items():
        if protection.demand_rate * protection.hazard_cost == 0:
            cause = "Its demand rate or hazard cost is zero, so its failure costs nothing."
            yield Problem(cause, "Give both.", protection.place, f"protections.{name}")
