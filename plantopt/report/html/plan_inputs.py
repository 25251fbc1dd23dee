"""The plant, its figures and the assumptions, in the report of `plan`."""

from collections.abc import Iterator

from plantopt.base.errors import listed
from plantopt.base.quantities import show_days
from plantopt.report.figures import counted
from plantopt.report.html import feeds
from plantopt.report.html.blocks import (
    Block,
    Bullets,
    Cell,
    Chart,
    Facts,
    Fold,
    Logic,
    Rows,
    Text,
    amount,
    day,
    days,
    number,
)
from plantopt.report.results.inputs import UnitInputs
from plantopt.report.results.plan import Plan

_ASSUMED = (
    "Costs are expected values, and only as good as the lives and prices below.",
    "A job leaves an item as new. So does a repair, unless the plant file calls it minimal.",
    "Items age by the calendar, and fail independently unless a common cause is stated.",
    "Jobs in a stop run side by side. It lasts as long as its longest job, or its slowest crew.",
    "A stop's length leaves out the repair of faults that its tests find. Their cost is counted.",
    "Age limits, test intervals and dead-time targets are kept, and never traded for money.",
    "The gap is proven within this model. It says nothing of errors in the inputs.",
)


def dependencies(plan: Plan) -> Iterator[Block]:
    inputs = plan.inputs
    if len(inputs.units) > 1:
        yield Chart(
            feeds.diagram(inputs),
            "A unit stops when one that feeds it does. Hours on an arrow are its buffer.",
        )
    yield Text(
        "Items in a row are all needed. Of those between two bars, the number shown will do.",
        "note",
    )
    for name, unit in inputs.units.items():
        guards = {key: each for key, each in inputs.protections.items() if each.unit == name}
        diagrams = [Logic("To run, it needs", unit.needs)] if unit.needs.members else []
        diagrams += [Logic(f"Protection {key} needs", each.needs) for key, each in guards.items()]
        if diagrams:
            note = "what it needs" + f", and {counted(len(guards), 'protection')}" * bool(guards)
            yield Fold(name, note, diagrams, is_open=len(inputs.units) < 3)


def assumptions(plan: Plan) -> Iterator[Block]:
    inputs = plan.inputs
    yield Bullets(_ASSUMED)
    rules = {
        "Made by": f"plantopt {plan.version}" + f", revision {plan.revision}" * (plan.revision > 1),
        "Ages as of": day(plan.as_of),
        "Horizon": f"{show_days(plan.horizon)}, with a choice of stop every {show_days(plan.step)}",
        "Wear left at the horizon": "priced" if plan.end == "continue" else "not priced",
        "Discount rate": f"{100 * plan.discount_rate:.3g}% a year"
        if plan.discount_rate
        else "none",
        "Notice for a stop": show_days(inputs.notice) if inputs.notice else "",
        "Least time between stops": show_days(inputs.min_gap) if inputs.min_gap else "",
        "Longest stop": "" if inputs.longest_hours is None else f"{inputs.longest_hours:.4g} h",
        "No stops": listed(
            (f"{day(each.first)} to {day(each.last)} ({each.name})" for each in inputs.blackouts),
            12,
        ),
    }
    yield Facts({label: text for label, text in rules.items() if text})
    yield Rows(
        ["Unit", ">Loses an hour", "By season", ">Start-up", "Fed by"],
        [
            [
                name,
                amount(unit.lost_per_hour),
                _season(unit),
                amount(unit.startup_cost),
                ", ".join(f"{key} ({hours:.4g} h of buffer)" for key, hours in unit.fed_by.items()),
            ]
            for name, unit in inputs.units.items()
        ],
    )


def equipment(plan: Plan) -> Iterator[Block]:
    several = len(plan.inputs.units) > 1
    headings = ["Item", *["Unit"] * several, "Life", ">Age", ">Age limit", ">Test every"]
    headings += [">Job", ">Takes", ">Repair", ">Takes", ">Expected failures"]
    rows: list[list[str | Cell]] = [
        [
            Cell(name, aside=item.description),
            *[item.unit] * several,
            Cell(item.life or "does not fail", aside=item.life_source),
            days(item.age),
            days(item.max_age),
            days(item.test_interval),
            amount(item.job_cost),
            number(item.job_hours, " h"),
            amount(item.repair_cost if item.life else None),
            number(item.repair_hours if item.life else None, " h"),
            number(plan.expected_failures.get(name), digits=2),
        ]
        for name, item in plan.inputs.equipment.items()
    ]
    yield Rows(headings, rows)


def _season(unit: UnitInputs) -> str:
    low, high = min(unit.season, default=1), max(unit.season, default=1)
    return "the same all year" if low == high == 1 else f"{low:g} to {high:g} times that"
