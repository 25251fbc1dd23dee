"""`plan` for a terminal."""

from collections import defaultdict
from collections.abc import Iterable

from plantopt.base.dates import date_of
from plantopt.base.quantities import show_days
from plantopt.report.results.plan import OnlineJob, Plan, PlannedJob, PlannedStop
from plantopt.report.terminal.page import Page, counted, hours_by_unit, money, with_currency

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
        page.table(["Jobs", ">Times", "Dates"], _series(plan.online_jobs, page))
    _show_costs(plan, page)


def _show_costs(plan: Plan, page: Page) -> None:
    page.heading(f"Expected cost{f' ({plan.currency})' if plan.currency else ''}")
    rows = {
        "Planned work": plan.costs.work,
        "Lost production and start-ups in planned stops": plan.costs.lost_production,
        "Failures, with their stops": plan.costs.failures,
        "Hazard": plan.costs.hazard,
        "Total": plan.expected_cost,
    }
    if plan.end == "continue":
        rows["Wear left at the horizon (not spent yet)"] = plan.end_charge
        rows["Total with that wear"] = plan.expected_cost + plan.end_charge
    rows["The same if each item were planned alone"] = plan.cost_alone + plan.end_charge_alone
    rows["Saving"] = plan.saving
    page.table(["", ">"], ([label, money(amount)] for label, amount in rows.items()))
    page.say()
    proof = f"No plan costs less than {money(plan.lower_bound)}: the gap is {plan.gap:.2%}."
    page.say(proof + _ENDINGS[plan.status])


def _down(stop: PlannedStop) -> str:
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
