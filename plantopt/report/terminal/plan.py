"""`plan` for a terminal."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from plantopt.base.dates import date_of
from plantopt.base.quantities import show_days
from plantopt.report.figures import counted, hours_by_unit, money, with_currency
from plantopt.report.results.plan import Change, OnlineJob, Plan, PlannedJob, PlannedStop
from plantopt.report.terminal.page import Page
from plantopt.report.wording import ONE_AT_A_TIME, cost_lines

_MOST_NAMED = 16
_ENDINGS = {
    "optimal": "",
    "time_limit": " The search ended at its limit; a longer --time-limit may narrow this.",
    "interrupted": " The search was interrupted.",
}


def show(plan: Plan, page: Page) -> None:
    last_day = date_of(plan.as_of, plan.horizon - 1)
    page.say(
        f"{plan.plant}: {plan.as_of} to {last_day}, in steps of {show_days(plan.step)}", "bold"
    )
    first = f", the first on {plan.stops[0].date}" if plan.stops else ""
    cost = with_currency(plan.expected_cost, plan.currency)
    page.say(f"{counted(len(plan.stops), 'planned stop')}{first}. Expected cost: {cost}.")
    page.overdue(plan.overdue, ", and done first")
    if plan.stops:
        page.heading("Stops")
        page.table(
            ["Date", ">Day", "Down", ">Cost", "Jobs"],
            (
                [
                    str(stop.date),
                    str(stop.day),
                    _down(stop),
                    money(stop.work + stop.lost_production),
                    _jobs(stop.jobs, page),
                ]
                for stop in plan.stops
            ),
        )
    if plan.online_jobs:
        page.heading("On-line jobs")
        page.table(["Jobs", ">Times", "Dates"], _series(plan.online_jobs, page), most=12)
        if plan.protections:
            page.say(ONE_AT_A_TIME, "dim")
    if plan.stops and plan.stops[0].jobs:
        _show_scope(plan.stops[0], page)
    _show_orders(plan, page)
    _show_years(plan, page)
    _show_targets(plan, page)
    if plan.changes is not None:
        _show_changes(plan.changes, page)
    _show_costs(plan, page)


def _show_scope(stop: PlannedStop, page: Page) -> None:
    page.heading(f"Why these jobs on {stop.date}")
    jobs = sorted(
        stop.jobs, key=lambda job: (job.deferral_cost is None, job.deferral_cost), reverse=True
    )
    page.table(
        ["Item", "Job", ">Cost", ">Putting it off adds", "Why"],
        (
            [
                job.equipment,
                job.action,
                money(job.cost),
                "-" if job.deferral_cost is None else money(job.deferral_cost),
                job.reason,
            ]
            for job in jobs
        ),
        most=12,
    )


def _show_orders(plan: Plan, page: Page) -> None:
    by_date = defaultdict(list)
    for job in [*(job for stop in plan.stops for job in stop.jobs), *plan.online_jobs]:
        if job.order_by:
            by_date[job.order_by].append(job.equipment)
    if by_date:
        page.heading("Parts to order")
        rows = ([str(date), page.names(names, 6)] for date, names in sorted(by_date.items()))
        page.table(["By", "For"], rows, most=8)


def _show_years(plan: Plan, page: Page) -> None:
    if any(year.budget is not None for year in plan.years):
        page.heading("Work in stops, against the budget")
        page.table(
            ["Year", ">Work", ">Budget"],
            (
                [
                    str(each.year),
                    money(each.stop_work),
                    "none" if each.budget is None else money(each.budget),
                ]
                for each in plan.years
            ),
        )


def _show_targets(plan: Plan, page: Page) -> None:
    if targeted := {name: each for name, each in plan.protections.items() if each.target_fdt}:
        page.heading("Dead time (PFDavg) from the dated tests")
        page.table(
            ["Protection", ">Mean", ">Worst window", ">Target", ""],
            (
                [
                    name,
                    *(f"{fdt:.2e}" for fdt in (each.fdt, each.worst_fdt, each.target_fdt)),
                    f"not assured until day {each.from_day}" if each.from_day else "",
                ]
                for name, each in targeted.items()
            ),
        )


def _show_changes(changes: Sequence[Change], page: Page) -> None:
    page.heading(
        "Changes from the earlier plan" if changes else "Nothing has changed from the earlier plan."
    )
    if changes:
        page.table(
            ["What", "Was", "Now"],
            (
                [
                    f"{each.action} {each.equipment or ''}",
                    str(each.before or "not planned"),
                    str(each.after or "dropped"),
                ]
                for each in changes
            ),
        )


def _show_costs(plan: Plan, page: Page) -> None:
    currency = f" ({plan.currency})" if plan.currency else ""
    discounted = (
        f", discounted at {100 * plan.discount_rate:.3g}% a year" if plan.discount_rate else ""
    )
    page.heading(f"Expected cost{currency}{discounted}")
    rows = cost_lines(plan, "Total")
    page.table(["", ">"], ([label, money(amount)] for label, amount in rows.items()))
    page.say()
    proof = f"No plan costs less than {money(plan.lower_bound)}: the gap is {plan.gap:.2%}."
    page.say(proof + _ENDINGS[plan.status])


def _down(stop: PlannedStop) -> str:
    short = [name for name, load in stop.crews.items() if load.lengthens]
    fixed = "".join(f"{name}: " for name in stop.fixed)
    return fixed + _hours(stop) + (f"; held by {', '.join(short)}" if short else "")


def _hours(stop: PlannedStop) -> str:
    if stop.worst_case_hours == stop.down_hours:
        return hours_by_unit(stop.down_hours)
    longer = {
        unit: hours
        for unit, hours in stop.worst_case_hours.items()
        if hours != stop.down_hours.get(unit)
    }
    return f"{hours_by_unit(stop.down_hours)} (at worst {hours_by_unit(longer)})"


def _jobs(jobs: Iterable[PlannedJob], page: Page) -> str:
    by_action = defaultdict(list)
    for job in jobs:
        by_action[job.action].append(job.equipment)
    total = sum(map(len, by_action.values()))
    if page.is_brief and total > _MOST_NAMED and len(by_action) > 1:
        counts = sorted(by_action.items(), key=lambda each: -len(each[1]))
        return f"{total:,} jobs: " + ", ".join(
            f"{len(names):,} {action}" for action, names in counts
        )
    return "; ".join(f"{action} {page.names(names)}" for action, names in by_action.items())


def _series(jobs: Iterable[OnlineJob], page: Page) -> Iterable[list[str]]:
    """One row for all the jobs that fall on the same dates."""
    by_job = defaultdict(list)
    for job in jobs:
        by_job[job.equipment, job.action].append(job)
    by_dates = defaultdict(list)
    for series in by_job.values():
        by_dates[tuple(str(job.date) for job in series)].append(series[0])
    return (
        [_jobs(same, page), str(len(dates)), page.names(dates, 3)]
        for dates, same in by_dates.items()
    )
