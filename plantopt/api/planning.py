"""`plan`: the stops and jobs of the coming years."""

from collections.abc import Iterable
from typing import Any, get_args

from plantopt.api.arguments import Arguments, DateLike, FileName, paths
from plantopt.api.loading import (
    Plant,
    Settings,
    heading,
    network_of,
    opened,
    overdue_items,
    refuse_unplanned_keys,
)
from plantopt.base.clock import Clock
from plantopt.base.dates import date_of
from plantopt.base.quantities import parse_days, parse_fraction
from plantopt.network.compiled import Network
from plantopt.optimise.planner import Planned, make_plan
from plantopt.optimise.profiles import load_profile
from plantopt.optimise.schedule import Stop
from plantopt.plant.schema import End
from plantopt.policies.tasks import Task, Testing
from plantopt.report.results.plan import CostSplit, OnlineJob, Plan, PlannedJob, PlannedStop
from plantopt.report.save import check_outputs, save

_SECONDS_A_DAY = 86_400


def plan(
    plant: Plant | FileName,
    *,
    horizon: str | None = None,
    step: str | None = None,
    end: str | None = None,
    gap: float | str | None = None,
    time_limit: str | None = None,
    solver: FileName = "default",
    date: DateLike | None = None,
    set: Settings | None = None,
    out: FileName | Iterable[FileName] | None = None,
) -> Plan:
    """When to stop, for how long and for what, at the least expected cost.

    Times carry their unit, as in `horizon="4 y"`. What is left out comes from the plant file, then
    from the `solver` profile. Raises `InfeasibleError` if no plan keeps the plant's limits.
    """
    clock = Clock()
    plant = opened(plant, date, set)
    network = network_of(plant)
    refuse_unplanned_keys(network)
    with Arguments() as arguments:
        if end is not None:
            arguments.is_one_of("end", end, get_args(End), "choice")
        settings = network.plant.plan_defaults.model_copy(
            update=_given(
                horizon=arguments.read("horizon", horizon, parse_days),
                step=arguments.read("step", step, parse_days),
                end=end,
            )
        )
        effort = _given(
            gap=arguments.read("gap", gap, parse_fraction),
            time_limit=arguments.read("time limit", time_limit, parse_days),
        )
    profile = load_profile(str(solver)).model_copy(update=effort)
    check_outputs(outputs := paths(out), network.plant.sources)
    clock.seconds = profile.time_limit * _SECONDS_A_DAY
    result = _result(plant, make_plan(network, settings, profile, clock), settings.end, clock)
    save(result, outputs)
    return result


def _given(**values: object) -> dict[str, object]:
    return {key: value for key, value in values.items() if value is not None}


def _result(plant: Plant, planned: Planned, end: End, clock: Clock) -> Plan:
    network, costs = network_of(plant), planned.costs
    return Plan(
        **heading(plant),
        horizon=planned.grid.horizon,
        step=planned.grid.step,
        end=end,
        status="optimal"
        if planned.is_proven
        else "interrupted"
        if clock.interrupted
        else "time_limit",
        expected_cost=costs.expected,
        costs=CostSplit(
            work=costs.work,
            lost_production=costs.lost_production,
            failures=costs.failures,
            hazard=costs.hazard,
        ),
        end_charge=costs.end_charge,
        lower_bound=planned.lower_bound,
        gap=(costs.total - planned.lower_bound) / abs(costs.total) if costs.total else 0.0,
        cost_alone=planned.alone.expected,
        end_charge_alone=planned.alone.end_charge,
        saving=planned.alone.total - costs.total,
        overdue=overdue_items(network),
        stops=[_stop(network, stop) for stop in planned.schedule.stops],
        online_jobs=[
            OnlineJob(**_job(task), day=day, date=date_of(plant.as_of, day))
            for day, task in planned.schedule.on_line
        ],
        expected_failures=costs.expected_failures,
    )


def _stop(network: Network, stop: Stop) -> PlannedStop:
    tested = [task.item for task in stop.tasks if isinstance(task, Testing)]
    return PlannedStop(
        day=stop.day,
        date=date_of(network.plant.as_of, stop.day),
        down_hours=network.stops.down_hours(stop.own_hours),
        worst_case_hours=network.stops.worst_case(stop.own_hours, tested),
        work=sum(task.job.cost for task in stop.tasks),
        lost_production=network.stops.cost(stop.own_hours),
        jobs=[PlannedJob(**_job(task)) for task in stop.tasks],
    )


def _job(task: Task) -> dict[str, Any]:
    item, job = task.item, task.job
    return {
        "equipment": item.name,
        "action": job.action,
        "unit": item.unit,
        "hours": job.hours,
        "cost": job.cost,
    }
