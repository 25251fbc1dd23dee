"""A plan, as something to follow on a plant that may have moved on since it was made."""

from pathlib import Path

from plantopt.api.arguments import FileName
from plantopt.api.plan_file import read_plan
from plantopt.base.errors import InputError, Problem, listed, quoted
from plantopt.plant.model import Equipment, Job, Plant
from plantopt.plant.state import inspection_limit
from plantopt.report.results.plan import Plan, PlannedJob
from plantopt.simulation.conduct import Dated, Programme

_REMEDY = "Make the plan again, for this plant."


def programme_of(plan: Plan | FileName, plant: Plant) -> Programme:
    """What the plan has before day 0 counts as done."""
    plan = plan if isinstance(plan, Plan) else read_plan(Path(plan))
    start = (plan.as_of - plant.as_of).days
    if start + plan.horizon <= 0:
        raise _refused(f"The plan ends before {plant.as_of}.")
    dated: list[tuple[int, PlannedJob, bool]]
    dated = [(stop.day, job, True) for stop in plan.stops for job in stop.jobs]
    dated += [(job.day, job, False) for job in plan.online_jobs]
    jobs, unknown = [], dict[str, None]()
    for day, planned, in_stop in dated:
        item = plant.equipment.get(planned.equipment)
        if item and (job := _job_of(item, planned)):
            jobs.append(Dated(start + day, item, job, in_stop))
        else:
            unknown[f"{planned.action} {quoted(planned.equipment)}"] = None
    if unknown:
        raise _refused(f"The plan has jobs that this plant lacks: {listed(unknown)}.")
    return Programme(
        horizon=start + plan.horizon,
        jobs=[each for each in jobs if each.day >= 0],
        stops={start + stop.day: stop.down_hours for stop in plan.stops},
    )


def _job_of(item: Equipment, planned: PlannedJob) -> Job | None:
    jobs = [*([item.test.job] if item.test else []), item.job]
    jobs += [limit.job for limit in [inspection_limit(item)] if limit]
    named = [job for job in jobs if job.action == planned.action]
    alike = [job for job in named if (job.cost, job.hours) == (planned.cost, planned.hours)]
    return next(iter(alike + named), None)


def _refused(cause: str) -> InputError:
    return InputError([Problem(cause, _REMEDY, subject="plan")])
