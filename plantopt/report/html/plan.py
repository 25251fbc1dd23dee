"""The report of `plan`: what the meeting asks first, then the detail behind it."""

import math
from collections.abc import Iterator

from plantopt.base.dates import date_of
from plantopt.base.errors import listed
from plantopt.base.quantities import show_days
from plantopt.report.figures import counted, hours_by_unit, money
from plantopt.report.html import charts, plan_inputs, plan_work, timeline
from plantopt.report.html.blocks import (
    DOT,
    Block,
    Cell,
    Chart,
    Fold,
    Report,
    Rows,
    Section,
    Text,
    Tile,
    amount,
    dated,
    day,
    days,
    dead_time,
    headline,
    number,
)
from plantopt.report.results.plan import Plan, PlannedProtection, dated_jobs
from plantopt.report.wording import NO_ASSESSMENT, cost_kinds, cost_lines

_MOST_ITEMS_DRAWN = 60
_WIDE_GAP = 0.05


def report(plan: Plan) -> Report:
    jobs = len(dated_jobs(plan))
    span = f"{day(plan.as_of)} to {day(date_of(plan.as_of, plan.horizon - 1))}"
    size = f"{counted(len(plan.stops), 'stop')} and {counted(jobs, 'job')}"
    sections = [
        Section("Timeline", list(_timeline(plan))),
        Section("Overdue", list(_overdue(plan))),
        Section("Changes", list(plan_work.changes(plan))),
        Section("Stops", list(plan_work.stops(plan))),
        Section("Scope", list(plan_work.scopes(plan)), is_appendix=True),
        Section("On-line jobs", list(plan_work.on_line(plan)), is_appendix=True),
        Section("Parts to order", list(plan_work.orders(plan)), is_appendix=True),
        Section("Costs", list(_costs(plan))),
        Section("Crews", list(_crews(plan))),
        Section("Protections", list(_protections(plan))),
        Section("Dependencies", list(plan_inputs.dependencies(plan))),
        Section("Assumptions", list(plan_inputs.assumptions(plan))),
        Section("Equipment", list(plan_inputs.equipment(plan)), is_appendix=True),
    ]
    return Report(
        "Maintenance plan",
        plan.plant,
        DOT.join([span, size, counted(len(plan.inputs.equipment), "item")]),
        [*_next_stop(plan), *_money(plan), _late(plan), _nearness(plan)],
        sections,
        plan.warnings,
        list(_alerts(plan)),
    )


def _next_stop(plan: Plan) -> list[Tile]:
    if not plan.stops:
        return [Tile("Next stop", "None", "No stop is planned within the horizon.")]
    stop = plan.stops[0]
    when = f"{counted(stop.day, 'day')} into the plan" if stop.day else "On the plan's first day"
    worst = max(stop.worst_case_hours.values(), default=0.0)
    down = hours_by_unit(stop.down_hours)
    if len(stop.down_hours) > 3:
        down = listed(stop.down_hours, 5)
    longer = f". Up to {worst:.4g} h if tests find faults" * (worst > stop.hours)
    fixed = "".join(f"{name}. " for name in stop.fixed)
    return [
        Tile("Next stop", day(stop.date), f"{fixed}{when}, with {counted(len(stop.jobs), 'job')}."),
        Tile("It lasts", f"{stop.hours:.4g}", f"Down: {down}{longer}.", unit="hours"),
    ]


def _money(plan: Plan) -> list[Tile]:
    discounted = f", discounted at {100 * plan.discount_rate:.3g}%" * bool(plan.discount_rate)
    planned = headline(plan.costs.work + plan.costs.lost_production)
    chance = headline(plan.expected_cost - plan.costs.work - plan.costs.lost_production)
    risks = "failures, fouling and hazard" if plan.costs.fouling else "failures and hazard"
    alone = plan.cost_alone + plan.end_charge_alone
    share = f"{abs(plan.saving) / alone:.1%} " if alone > 0 else ""
    against = "planning each item alone" + ", wear left included" * (plan.end == "continue")
    is_dearer = round(plan.saving, 2) < 0
    return [
        Tile(
            "Expected cost",
            headline(plan.expected_cost),
            f"{planned} planned and {chance} for {risks}{discounted}.",
            unit=plan.currency,
        ),
        Tile(
            "Saving",
            headline(plan.saving),
            f"{share}{'more' if is_dearer else 'less'} than {against}.",
            "bad" if is_dearer else "",
            plan.currency,
        ),
    ]


def _late(plan: Plan) -> Tile:
    if not plan.overdue:
        return Tile("Overdue", "Nothing", "No item is past its age limit or test interval.", "good")
    names = list(dict.fromkeys(each.equipment for each in plan.overdue))
    return Tile("Overdue", counted(len(names), "item"), f"{listed(names, 3)}: done first.", "bad")


def _nearness(plan: Plan) -> Tile:
    if plan.gap >= 1:
        return Tile("Gap to the best", "Unknown", "The search ended before it had a proof.", "bad")
    # Rounded up, as it is a proof.
    parts = 10_000 if plan.gap < 0.01 else 1000
    gap = f"{100 * math.ceil(plan.gap * parts) / parts:.3g}%"
    note = f"Proven: no plan is cheaper by more than {gap}."
    if plan.gap < 1e-6:
        gap, note = "0%", "Proven to be the best plan."
    is_good = plan.status == "optimal"
    return Tile(
        "Gap to the best", gap, note, "bad" if plan.gap > _WIDE_GAP else "good" if is_good else ""
    )


def _alerts(plan: Plan) -> Iterator[str]:
    if plan.status == "interrupted":
        yield "The search was interrupted, so a cheaper plan may exist."
    elif plan.status == "time_limit" and plan.gap > _WIDE_GAP:
        yield "The search ran out of time, and a cheaper plan may exist: give it longer."
    if late := [
        name for name, each in plan.protections.items() if each.target_fdt and each.from_day
    ]:
        yield f"Until overdue work is done, the target is not assured for {listed(late, 4)}."


def _timeline(plan: Plan) -> Iterator[Block]:
    caption = "A bar's height is the hours that the unit is down. Each stop's jobs are under Scope."
    yield Chart(timeline.by_unit(plan), caption if plan.stops else "")
    items = {job.equipment for _, job, _ in dated_jobs(plan)}
    if 0 < len(items) <= _MOST_ITEMS_DRAWN:
        note = f"{counted(len(items), 'item')} with planned work"
        yield Fold("Item by item", note, [Chart(timeline.by_item(plan))], is_open=True)


def _overdue(plan: Plan) -> Iterator[Block]:
    first = {(job.equipment, job.action): date for date, job, _ in reversed(dated_jobs(plan))}
    rows: list[list[str | Cell]] = []
    for each in plan.overdue:
        item = plan.inputs.equipment[each.equipment]
        action = "test" if each.limit.endswith("test interval") else item.action
        late = Cell(show_days(each.days), each.days, "bad")
        date = dated(first.get((each.equipment, action)))
        rows.append([Cell(each.equipment, aside=item.description), each.limit, late, action, date])
    if rows:
        yield Rows(["Item", "Limit", ">Past it on the first day", "Job", "Planned for"], rows)


def _costs(plan: Plan) -> Iterator[Block]:
    currency = f" in {plan.currency}" if plan.currency else ""
    kinds = cost_kinds([plan.costs])
    by_kind = [[getattr(year, kind) for year in plan.years] for kind in kinds]
    names = [str(year.year) for year in plan.years]
    yield Chart(
        charts.stacked(
            "Cost by year and kind", names, dict(zip(kinds.values(), by_kind, strict=True))
        ),
        f"Expected cost{currency}, not discounted. A year counts only its days within the plan.",
    )
    headings = ["Year", *(f">{kind}" for kind in kinds.values()), ">Total"]
    rows: list[list[str | Cell]] = [
        [name, *map(amount, costs), amount(sum(costs))]
        for name, *costs in zip(names, *by_kind, strict=True)
    ]
    sums = list(map(sum, by_kind))
    total: list[str | Cell] = ["Total", *map(amount, sums), amount(sum(sums))]
    if any(year.budget is not None for year in plan.years):
        headings += [">Work in stops", ">Its budget"]
        for row, year in zip(rows, plan.years, strict=True):
            row += [amount(year.stop_work), amount(year.budget, "none")]
        total += [amount(sum(year.stop_work for year in plan.years)), ""]
    yield Rows(headings, rows, total)
    lines = cost_lines(plan)
    discounted = f", discounted at {100 * plan.discount_rate:.3g}% a year" * bool(
        plan.discount_rate
    )
    yield Rows(
        [f"The whole plan{discounted}", f">{plan.currency or 'Cost'}"],
        [[line, amount(value)] for line, value in lines.items()],
        is_ordered=True,
        strong=[len(kinds), len(lines) - 1],
    )
    if plan.gap < 1:
        counting = ", the wear left included" * (plan.end == "continue")
        yield Text(f"No plan costs less than {money(plan.lower_bound)}{counting}.", "note")


def _crews(plan: Plan) -> Iterator[Block]:
    if not plan.inputs.crews:
        yield Text("The plant file names no crews, so labour sets no limit on a stop.", "note")
        return
    if any(stop.crews for stop in plan.stops):
        yield Chart(
            charts.crew_load(plan),
            "Each crew's labour, as a share of what it could do in the whole stop. "
            "A crew with time to spare can still hold a unit whose own jobs are short.",
        )
    rows: list[list[str | Cell]] = []
    for name, crew in plan.inputs.crews.items():
        loads = {n: stop.crews[name] for n, stop in enumerate(plan.stops, 1) if name in stop.crews}
        held = [str(n) for n, load in loads.items() if load.lengthens]
        rows.append(
            [
                name,
                number(crew.heads),
                number(crew.hours_a_day, " h"),
                amount(crew.call_out),
                number(sum(load.hours for load in loads.values()), " h"),
                number(max((load.hours for load in loads.values()), default=0), " h"),
                number(sum(job.labour.get(name, 0) for job in plan.online_jobs), " h"),
                Cell(listed(held, 10), tone="bad") if held else "none",
            ]
        )
    headings = ["Crew", ">Heads", ">Day", ">Call-out", ">In stops", ">Most in one", ">On line"]
    yield Rows([*headings, "Stops that it lengthens"], rows)


def _protections(plan: Plan) -> Iterator[Block]:
    if not plan.protections:
        return
    values = charts.tightest_first(
        {
            name: charts.DeadTime(each.fdt, each.worst_fdt, each.target_fdt)
            for name, each in plan.protections.items()
        }
    )
    caption = f"From the dated tests. A target limits the worst window. {NO_ASSESSMENT}"
    yield Chart(charts.dead_times(values), caption)
    headings = ["Protection", "Unit", ">Demands a year", ">Cost of a hazard", ">Window"]
    yield Rows(
        [*headings, ">Mean", ">Worst window", ">Target", "Target is"],
        [
            [
                name,
                inputs.unit,
                number(inputs.demands_per_year, digits=3),
                amount(inputs.hazard_cost),
                days(each.window),
                *map(dead_time, values[name]),
                _verdict(plan, each),
            ]
            for name in values
            for each, inputs in [(plan.protections[name], plan.inputs.protections[name])]
        ],
    )


def _verdict(plan: Plan, protection: PlannedProtection) -> Cell:
    """No plan is given that misses a target, once its overdue jobs are done."""
    if protection.target_fdt is None:
        return Cell("")
    if protection.from_day:
        return Cell(
            f"not assured until {day(date_of(plan.as_of, protection.from_day))}", tone="bad"
        )
    return Cell("met", tone="good")
