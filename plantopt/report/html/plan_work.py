"""The stops and jobs in the report of `plan`."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from statistics import median

from plantopt.report.figures import counted, hours_by_unit, money, with_currency
from plantopt.report.html.blocks import (
    DOT,
    FIRST,
    Block,
    Cell,
    Fold,
    Rows,
    Text,
    amount,
    dated,
    day,
    days,
    number,
)
from plantopt.report.html.timeline import stop_anchor
from plantopt.report.results.plan import Plan, PlannedJob, PlannedStop, dated_jobs
from plantopt.report.wording import ONE_AT_A_TIME


def stops(plan: Plan) -> Iterator[Block]:
    if not plan.stops:
        return
    sums = [sum(stop.work for stop in plan.stops), sum(stop.lost_production for stop in plan.stops)]
    yield Rows(
        [">Stop", "Date", ">Length", "Down", ">Jobs", ">Work", ">Lost production", ">Total"],
        [
            [
                Cell(str(n), n),
                dated(stop.date, link=stop_anchor(n)),
                number(stop.hours, " h"),
                "".join(f"{name}: " for name in stop.fixed) + hours_by_unit(stop.down_hours),
                number(len(stop.jobs)),
                amount(stop.work),
                amount(stop.lost_production),
                amount(stop.work + stop.lost_production),
            ]
            for n, stop in enumerate(plan.stops, start=1)
        ],
        total=[
            "",
            "Total",
            number(sum(stop.hours for stop in plan.stops), " h"),
            "",
            number(sum(len(stop.jobs) for stop in plan.stops)),
            *map(amount, [*sums, sum(sums)]),
        ],
    )


def scopes(plan: Plan) -> Iterator[Block]:
    if plan.stops:
        yield Text(
            "Putting a job off means moving it alone to its unit's next stop, or past the horizon "
            "if there is none. The figure is what that would add to the plan's cost.",
            "note",
        )
    for n, stop in enumerate(plan.stops, start=1):
        cost = with_currency(stop.work + stop.lost_production, plan.currency)
        facts = [*stop.fixed, f"{stop.hours:.4g} h", counted(len(stop.jobs), "job"), cost]
        title, note = f"Stop {n}, {day(stop.date)}", DOT.join(facts)
        yield Fold(title, note, list(_scope(plan, stop)), stop_anchor(n), is_open=n == 1)


def _scope(plan: Plan, stop: PlannedStop) -> Iterator[Block]:
    facts = [f"Down: {hours_by_unit(stop.down_hours)}."]
    if stop.worst_case_hours != stop.down_hours:
        facts.append(f"If every test finds a fault: {hours_by_unit(stop.worst_case_hours)}.")
    if stop.setups:
        facts.append(f"Call-outs and access cost {money(stop.setups)}.")
    for name, load in stop.crews.items():
        if load.lengthens:
            facts.append(f"A unit waits for {name}, who need {load.takes_hours:.4g} h.")
    yield Text(" ".join(facts), "note")
    jobs = sorted(
        stop.jobs, key=lambda job: (job.deferral_cost is None, job.deferral_cost), reverse=True
    )
    yield Rows(
        [*_item_headings(plan), ">Takes", ">Cost", ">Putting it off adds", "Why now"],
        [
            [
                *_item(plan, job),
                number(job.hours, " h"),
                amount(job.cost),
                Cell("not allowed", FIRST)
                if job.deferral_cost is None
                else amount(job.deferral_cost),
                job.reason,
            ]
            for job in jobs
        ],
    )


def on_line(plan: Plan) -> Iterator[Block]:
    series = defaultdict(list)
    for job in plan.online_jobs:
        series[job.equipment, job.action].append(job)
    if not series:
        return
    yield Text("Done with the unit running. The workbook and the calendar have every date.", "note")
    if plan.protections:
        yield Text(ONE_AT_A_TIME, "note")
    rows = []
    for jobs in series.values():
        gaps = [later.day - job.day for job, later in pairwise(jobs)]
        rows.append(
            [
                *_item(plan, jobs[0]),
                dated(jobs[0].date),
                dated(jobs[1].date if gaps else None),
                days(median(gaps) if gaps else None),
                number(len(jobs)),
                amount(sum(job.cost for job in jobs)),
            ]
        )
    headings = [*_item_headings(plan), "First", "Next", ">Usual gap", ">Times", ">Cost in all"]
    total = [number(len(plan.online_jobs)), amount(sum(job.cost for job in plan.online_jobs))]
    yield Rows(headings, rows, ["Total", *[""] * (len(headings) - 3), *total])


def orders(plan: Plan) -> Iterator[Block]:
    waiting = [(job.order_by, date, job) for date, job, _ in dated_jobs(plan) if job.order_by]
    if waiting:
        yield Rows(
            ["Order by", *_item_headings(plan), "Needed on", ">Job cost"],
            [
                [dated(by), *_item(plan, job), dated(date), amount(job.cost)]
                for by, date, job in sorted(waiting, key=lambda each: each[:2])
            ],
        )


def changes(plan: Plan) -> Iterator[Block]:
    if plan.changes == []:
        yield Text("Nothing has changed from the earlier plan.")
    elif plan.changes:
        yield Rows(
            ["Item", "Job", "In the earlier plan", "Now"],
            [
                [
                    each.equipment or "The whole stop",
                    each.action,
                    dated(each.before, "not planned"),
                    dated(each.after, "dropped"),
                ]
                for each in plan.changes
            ],
        )


def _item_headings(plan: Plan) -> list[str]:
    return ["Item", *["Unit"] * (len(plan.inputs.units) > 1), "Job"]


def _item(plan: Plan, job: PlannedJob) -> list[str | Cell]:
    name = Cell(job.equipment, aside=plan.inputs.equipment[job.equipment].description)
    return [name, *[job.unit] * (len(plan.inputs.units) > 1), job.action]
