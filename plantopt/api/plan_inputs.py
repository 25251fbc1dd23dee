"""What a plan records of the plant that it was made for."""

from collections.abc import Iterator
from dataclasses import fields, is_dataclass

import numpy as np

from plantopt.base.dates import date_of
from plantopt.base.quantities import DAYS_A_YEAR, finite, show_days
from plantopt.life.distributions import Exponential, Life
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment, Group, Plant
from plantopt.report.results.inputs import (
    BlackoutRun,
    CrewInputs,
    ItemInputs,
    Needs,
    PlanInputs,
    ProtectionInputs,
    UnitInputs,
)

_PURE_NUMBERS = ("shape", "sigma")


def plan_inputs(network: Network, horizon: int) -> PlanInputs:
    plant, rules = network.plant, network.plant.stop_rules
    return PlanInputs(
        units={
            unit.name: UnitInputs(
                lost_per_hour=unit.lost_per_hour,
                season=list(unit.season),
                startup_cost=unit.startup_cost,
                fed_by=dict(unit.buffer_hours),
                needs=_needs(unit.needs),
            )
            for unit in (plant.units[name] for name in network.stops.order)
        },
        equipment={name: _item(item) for name, item in plant.equipment.items()},
        protections={
            name: ProtectionInputs(
                unit=each.unit,
                demands_per_year=each.demand_rate * DAYS_A_YEAR,
                hazard_cost=each.hazard_cost,
                needs=_needs(each.needs),
            )
            for name, each in plant.protections.items()
        },
        crews={
            name: CrewInputs(heads=crew.heads, hours_a_day=crew.hours_a_day, call_out=crew.call_out)
            for name, crew in plant.crews.items()
        },
        notice=plant.notice,
        min_gap=rules.min_gap,
        longest_hours=finite(rules.longest_hours),
        blackouts=list(_blackouts(plant, horizon)),
    )


def _item(item: Equipment) -> ItemInputs:
    return ItemInputs(
        unit=item.unit,
        description=item.description,
        life=_in_words(item.life) if item.life else "",
        life_source=item.life_source,
        age=item.age,
        max_age=finite(item.max_age),
        test_interval=finite(item.test.longest) if item.test else None,
        action=item.job.action,
        job_cost=item.job.cost,
        job_hours=item.job.hours,
        repair_cost=item.repair.cost,
        repair_hours=item.repair.hours,
    )


def _in_words(life: Life) -> str:
    if isinstance(life, Exponential):
        return f"{life.rate * DAYS_A_YEAR:.3g} failures a year"
    values: dict[str, object] = (
        {each.name: getattr(life, each.name) for each in fields(life)} if is_dataclass(life) else {}
    )
    figures = [
        f"{name} {f'{value:.3g}' if name in _PURE_NUMBERS else show_days(value)}"
        for name, value in values.items()
        if isinstance(value, float | int) and value
    ]
    return ", ".join([type(life).__name__, *(figures or [f"mean {show_days(life.mean)}"])])


def _needs(group: Group) -> Needs:
    members = [each if isinstance(each, str) else _needs(each) for each in group.members]
    return Needs(needed=group.needed, members=members)


def _blackouts(plant: Plant, horizon: int) -> Iterator[BlackoutRun]:
    for blackout in plant.stop_rules.blackouts:
        covered = blackout.period.covers(plant.as_of, horizon)
        edges = np.flatnonzero(np.diff(covered, prepend=False, append=False))
        for first, end in edges.reshape(-1, 2).tolist():
            yield BlackoutRun(
                name=blackout.name,
                units=list(blackout.units),
                first=date_of(plant.as_of, first),
                last=date_of(plant.as_of, end - 1),
            )
