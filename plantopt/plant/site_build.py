"""From the valid entries for crews, jobs and stops to the plant's own forms."""

import math
from collections.abc import Collection, Mapping
from dataclasses import replace

from plantopt.plant.model import Job
from plantopt.plant.section import Entry
from plantopt.plant.site import ALWAYS, Blackout, Crew, FixedStop, Period, StopRules
from plantopt.plant.site_schema import PeriodSpec, ResourcesSpec, StopsSpec, WorkSpec


def planned_job(action: str, cost: float, hours: float, spec: WorkSpec) -> Job:
    periods = spec.forbidden
    return Job(
        action,
        cost,
        hours,
        labour=_labour(spec),
        access=tuple(dict.fromkeys(spec.access)),
        pinned=tuple(sorted(set(spec.pinned))),
        forbidden=tuple(map(_period, periods))
        if isinstance(periods, list)
        else (ALWAYS,) * periods,
    )


def resourced(repair: Job, spec: ResourcesSpec, job: Job, crews: Mapping[str, Crew]) -> Job:
    """A repair takes the planned job's labour and access unless it gives its own.

    It has the crews to itself, so it lasts until they have done its labour.
    """
    given = spec.model_fields_set
    labour = _labour(spec) if "labour" in given else job.labour
    worked = (round(hours / crews[crew].pace, 9) for crew, hours in labour if crew in crews)
    return replace(
        repair,
        hours=max([repair.hours, *worked]),
        labour=labour,
        access=tuple(dict.fromkeys(spec.access)) if "access" in given else job.access,
    )


def stop_rules(spec: StopsSpec, entry: Entry, units: Collection[str]) -> StopRules:
    amounts = spec.budget if isinstance(spec.budget, dict) else {"other": spec.budget}
    fixed = (
        FixedStop(name, stop.date, stop.down, entry.child("fixed").child(name).place)
        for name, stop in spec.fixed.items()
    )
    return StopRules(
        fixed=tuple(sorted(fixed, key=lambda stop: stop.date)),
        blackouts=tuple(
            Blackout(
                name,
                _period(each),
                tuple(each.units or units),
                entry.child("blackouts").child(name).place,
            )
            for name, each in spec.blackouts.items()
        ),
        min_gap=spec.min_gap,
        longest_hours=spec.longest or math.inf,
        budgets={
            None if year == "other" else int(year): amount
            for year, amount in amounts.items()
            if amount is not None
        },
        places={key: child.place for key, child in entry.children().items()},
    )


def _labour(spec: ResourcesSpec) -> tuple[tuple[str, float], ...]:
    return tuple(sorted((crew, hours) for crew, hours in spec.labour.items() if hours))


def _period(spec: PeriodSpec) -> Period:
    return Period(spec.from_, spec.to, spec.every_year)
