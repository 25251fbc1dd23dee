"""`simulate` for a terminal."""

from collections.abc import Callable

from plantopt.base.quantities import DAYS_A_YEAR, show_days
from plantopt.report.figures import counted, money, with_currency
from plantopt.report.results.simulate import Difference, SimulatedPolicy, Simulation
from plantopt.report.terminal.page import Page

_COSTLIEST = 8


def show(result: Simulation, page: Page) -> None:
    years = result.horizon / DAYS_A_YEAR
    span = f"{years:,.4g} y" if 1 <= years < 1e4 else show_days(result.horizon)
    page.say(f"{result.plant}, {result.as_of}: {counted(result.runs, 'run')} of {span}")
    if result.status == "interrupted":
        page.say("Interrupted: these are the runs that had finished.", "yellow")
    if result.uncertain:
        page.say(f"Lives drawn from their uncertainty: {page.names(result.uncertain, 6)}.")
    policies = dict(sorted(result.policies.items(), key=lambda pair: pair[1].cost_per_day))
    behind = {each.policy: each for each in result.differences if each.against == result.best}
    _verdict(result, behind, page)

    def table(columns: dict[str, Callable[[SimulatedPolicy], str]]) -> None:
        rows = (
            [name, *(cell(each) for cell in columns.values())] for name, each in policies.items()
        )
        page.table(["Policy", *(f">{heading}" for heading in columns)], rows)

    page.table(
        ["Policy", ">Cost a day", ">Std error", ">Above the cheapest", ">95% limits"],
        (
            [name, money(each.cost_per_day), _error(each.standard_error), *_gap(behind.get(name))]
            for name, each in policies.items()
        ),
    )
    has_fouling = any(each.costs.fouling for each in policies.values())
    page.heading("Where it goes, a day")
    table({
        "Work": lambda each: money(each.costs.work),
        "Planned stops": lambda each: money(each.costs.lost_production),
        "Failures": lambda each: money(each.costs.failures),
        "Hazard": lambda each: money(each.costs.hazard),
        **({"Fouling": lambda each: money(each.costs.fouling)} if has_fouling else {}),
    })  # fmt: skip
    best = policies[result.best]
    if best.year_cost:
        page.heading("A year's cost")
        table({
            "1 in 10 below": lambda each: money(each.year_cost.p10 if each.year_cost else 0),
            "Median": lambda each: money(each.year_cost.p50 if each.year_cost else 0),
            "1 in 10 above": lambda each: money(each.year_cost.p90 if each.year_cost else 0),
        })  # fmt: skip
    page.heading("In a year")
    breaks = any(each.breaches_per_year for each in policies.values())
    hazards = {"Hazards": lambda each: f"{each.hazards_per_year:.2g}"} if best.protections else {}
    table({
        "Planned stops": lambda each: f"{each.planned_stops_per_year:,.2f}",
        "Breakdowns": lambda each: f"{each.breakdowns_per_year:,.2f}",
        **hazards,
        **({"Against the rules": lambda each: f"{each.breaches_per_year:,.2f}"} if breaks else {}),
    })  # fmt: skip
    page.heading("Availability")
    page.table(
        ["Unit", *(f">{name}" for name in policies)],
        (
            [unit, *(f"{each.availability[unit]:.2%}" for each in policies.values())]
            for unit in best.availability
        ),
    )
    _costliest(result, page)
    _settings(result, page)


def _verdict(result: Simulation, behind: dict[str, Difference], page: Page) -> None:
    cost = with_currency(result.policies[result.best].cost_per_day, result.currency)
    if not behind:
        page.heading(f"{result.best} costs {cost} a day.")
        return
    page.heading(f"Cheapest: {result.best}, at {cost} a day.")
    if close := [name for name, each in behind.items() if each.low is None or each.low <= 0]:
        page.say(f"These runs cannot tell it from {page.names(close)}.")


def _costliest(result: Simulation, page: Page) -> None:
    page.heading(f"The items that cost most under {result.best}")
    items = list(result.policies[result.best].equipment.items())
    page.table(
        ["Item", ">Cost a day", ">Failures a year", ">Jobs a year"],
        (
            [
                name,
                money(each.cost_per_day),
                f"{each.failures_per_year:.3g}",
                f"{each.jobs_per_year:.3g}",
            ]
            for name, each in (items if page.everything else items[:_COSTLIEST])
        ),
    )


def _settings(result: Simulation, page: Page) -> None:
    if turnaround := result.policies.get("turnaround"):
        page.say()
        every = turnaround.interval and f"Turnarounds come every {show_days(turnaround.interval)}."
        page.say(every or "No job is worth a turnaround, so that policy has none.")
    for policy in result.policies.values():
        if policy.critical_ages:
            page.heading("Radner and Jorgenson's ages: N for the wearing part, n for the others")
            ages = policy.critical_ages.items()
            page.table(["", ">"], ([n, "never" if a is None else show_days(a)] for n, a in ages))


def _error(error: float | None) -> str:
    return "" if error is None else f"{error:.2g}" if error < 10 else f"{error:,.0f}"


def _gap(gap: Difference | None) -> list[str]:
    if gap is None:
        return ["", ""]
    has_limits = gap.low is not None and gap.high is not None
    limits = f"{money(gap.low or 0)} to {money(gap.high or 0)}" if has_limits else ""
    return [money(gap.cost_per_day), limits]
