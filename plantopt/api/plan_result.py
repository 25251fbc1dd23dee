"""From the planner's schedule to the public result."""

import math
from collections import defaultdict
from typing import Any

from plantopt import __version__
from plantopt.api.loading import Plant, heading, overdue_items
from plantopt.api.plan_inputs import plan_inputs
from plantopt.base.clock import Clock
from plantopt.base.dates import date_of
from plantopt.base.quantities import DAYS_A_YEAR, finite, first_day_from
from plantopt.network.calendar import Calendar
from plantopt.optimise.ledger import KINDS
from plantopt.optimise.planner import Planned
from plantopt.optimise.schedule import Stop
from plantopt.optimise.staggering import clash_warnings
from plantopt.plant.schema import End
from plantopt.policies.protective.targets import Protected
from plantopt.policies.tasks import Placement, Task, Testing
from plantopt.report.results.plan import (
    CostSplit,
    CrewLoad,
    OnlineJob,
    Plan,
    PlannedProtection,
    PlannedStop,
    StopJob,
    YearCosts,
)


def plan_result(plant: Plant, planned: Planned, end: End, clock: Clock) -> Plan:
    network, costs, calendar = planned.network, planned.costs, planned.grid.calendar
    total = costs.total + planned.move_charge
    stops = [_stop(planned, stop) for stop in planned.schedule.stops]
    return Plan(
        **heading(plant, map(str, clash_warnings(network, planned.schedule))),
        version=__version__,
        inputs=plan_inputs(network, planned.grid.horizon),
        horizon=planned.grid.horizon,
        step=planned.grid.step,
        end=end,
        discount_rate=round(math.expm1(network.plant.discount_rate * DAYS_A_YEAR), 12),
        status="optimal"
        if planned.is_proven
        else "interrupted"
        if clock.interrupted
        else "time_limit",
        expected_cost=costs.expected,
        costs=CostSplit(**{kind: costs.worth(kind) for kind in KINDS}),
        end_charge=costs.end_charge,
        move_charge=planned.move_charge,
        lower_bound=planned.lower_bound,
        gap=(total - planned.lower_bound) / abs(total) if total else 0.0,
        cost_alone=planned.alone.expected,
        end_charge_alone=planned.alone.end_charge,
        saving=planned.alone.total - costs.total,
        overdue=overdue_items(network),
        stops=stops,
        online_jobs=[
            OnlineJob(**_job(calendar, task, day), day=day, date=date_of(plant.as_of, day))
            for day, task in planned.schedule.on_line
        ],
        years=[
            YearCosts(
                year=year,
                **costs.in_year(year),
                stop_work=sum(stop.work for stop in stops if stop.date.year == year),
                budget=finite(calendar.rules.budget(year)),
            )
            for year in range(calendar.year[0], calendar.year[-2] + 1)
        ],
        changes=None,
        expected_failures=costs.expected_failures,
        protections={
            each.safeguard.protection.name: _protection(each) for each in planned.protections
        },
    )


def _protection(protected: Protected) -> PlannedProtection:
    devices = protected.safeguard.devices
    return PlannedProtection(
        fdt=protected.fdt,
        worst_fdt=protected.worst_fdt,
        target_fdt=protected.safeguard.protection.target_fdt,
        window=protected.window,
        from_day=int(protected.from_day),
        test_intervals={name: item.test.longest for name, item in devices.items() if item.test},
    )


def _stop(planned: Planned, stop: Stop) -> PlannedStop:
    calendar, work = planned.grid.calendar, stop.work
    stops, as_of = calendar.stops_on(stop.day), calendar.plant.as_of
    own = stops.own_hours(work, stop.fixed_hours)
    return PlannedStop(
        day=stop.day,
        date=date_of(as_of, stop.day),
        fixed=calendar.fixed_names.get(stop.day, []),
        down_hours=stops.down_hours(own),
        worst_case_hours=stops.worst_case(
            own, [task.item for task in stop.tasks if isinstance(task, Testing)]
        ),
        work=stop.spending(stops),
        setups=stops.setup_cost(work),
        lost_production=stops.cost(own),
        crews=_crews(calendar, stop),
        jobs=[_stop_job(planned, task, stop.day) for task in stop.tasks],
    )


def _crews(calendar: Calendar, stop: Stop) -> dict[str, CrewLoad]:
    by_jobs = stop.job_hours(calendar.stops)
    labour: dict[str, float] = defaultdict(float)
    shortest: dict[str, float] = {}
    for unit, job in stop.work:
        for crew, hours in job.labour:
            labour[crew] += hours
            shortest[crew] = min(shortest.get(crew, math.inf), by_jobs[unit])
    return {
        name: CrewLoad(hours=labour[name], takes_hours=takes, lengthens=takes > shortest[name])
        for name, crew in calendar.plant.crews.items()
        if (takes := round(labour[name] / crew.pace, 9))
    }


def _stop_job(planned: Planned, task: Task, day: int) -> StopJob:
    calendar, (cost, hindrance) = planned.grid.calendar, planned.deferrals[day, task]
    if task.job.pinned and day in planned.grid.pins(task):
        reason = "pinned or frozen"
    elif task.limit.is_overdue and day == planned.grid.deadline(task):
        reason = f"overdue: past its {task.limit}"
    elif math.isinf(cost):
        has_limit = math.isfinite(task.limit.left)
        reason = f"cannot wait: {task.limit}" if has_limit else "cannot be done in the next stop"
    elif cost < 0:
        reason = hindrance or "it could wait: the saving is within the gap"
    else:
        reason = (
            "cheaper than waiting" if task.placement is Placement.STOP else "cheaper than on line"
        )
    return StopJob(
        **_job(calendar, task, day),
        deferral_cost=finite(cost),
        reason=reason,
    )


def _job(calendar: Calendar, task: Task, day: int) -> dict[str, Any]:
    item, job = task.item, task.job
    lead = first_day_from(job.lead_time)
    return {
        "equipment": item.name,
        "action": job.action,
        "unit": item.unit,
        "hours": job.hours,
        "cost": job.cost,
        "labour": dict(job.labour),
        "order_by": date_of(calendar.plant.as_of, day - lead) if lead else None,
    }
