"""The report of `simulate`."""

from collections.abc import Iterator

from plantopt.base.errors import listed
from plantopt.base.quantities import DAYS_A_YEAR, show_days
from plantopt.report.figures import counted, money
from plantopt.report.html import charts
from plantopt.report.html.blocks import (
    DOT,
    Block,
    Cell,
    Chart,
    Facts,
    Report,
    Rows,
    Section,
    Text,
    Tile,
    amount,
    day,
    days,
    dead_time,
    headline,
    number,
    percentage,
)
from plantopt.report.results.simulate import Difference, SimulatedPolicy, Simulation
from plantopt.report.wording import cost_kinds

_Policies = dict[str, SimulatedPolicy]
_MOST_ITEMS_DRAWN = 10


def report(result: Simulation) -> Report:
    policies = dict(sorted(result.policies.items(), key=lambda pair: pair[1].cost_per_day))
    years = result.horizon / DAYS_A_YEAR
    span = f"{years:,.4g} y" if 1 <= years < 1e4 else show_days(result.horizon)
    runs = f"{counted(result.runs, 'run')} of {span}"
    return Report(
        "Simulation",
        result.plant,
        DOT.join([f"From {day(result.as_of)}", runs, f"seed {result.seed}"]),
        list(_tiles(result)),
        [
            Section("Policies", list(_costs(result, policies))),
            Section("Differences", list(_differences(result))),
            Section("A year", list(_year(policies))),
            Section("Availability", list(_availability(policies))),
            Section("Protections", list(_protections(policies))),
            Section("Equipment", list(_equipment(result)), is_appendix=True),
            Section("Settings", list(_settings(result))),
        ],
        result.warnings,
        ["Interrupted: these are the runs that had finished."] * (result.status == "interrupted"),
    )


def _tiles(result: Simulation) -> Iterator[Tile]:
    best, currency = result.policies[result.best], result.currency
    behind = [each for each in result.differences if each.against == result.best]
    close = [each.policy for each in behind if not _is_clear(each)]
    if not behind:
        yield Tile("Policy", result.best, "No other was simulated.")
    elif close:
        yield Tile("Cheapest", result.best, f"These runs cannot tell it from {listed(close, 3)}.")
    else:
        yield Tile("Cheapest", result.best, "By more than chance.", "good")
    error = best.standard_error
    note = "From one run." if error is None else f"With a standard error of {money(error)}."
    yield Tile("Cost a day", headline(best.cost_per_day), note, unit=currency)
    if behind:
        next_best = min(behind, key=lambda each: each.cost_per_day)
        note = f"Against {next_best.policy}, the next best."
        yield Tile(
            "Saves a year", headline(next_best.cost_per_day * DAYS_A_YEAR), note, "", currency
        )
    if spread := best.year_cost:
        note = f"One year in ten costs more. The median is {headline(spread.p50)}."
        yield Tile("A bad year", headline(spread.p90), note, unit=currency)
    unit = min(best.availability, key=best.availability.__getitem__)
    least = ", the lowest" * (len(best.availability) > 1)
    yield Tile("Availability", f"{best.availability[unit]:.2%}", f"Of {unit}{least}.")


def _costs(result: Simulation, policies: _Policies) -> Iterator[Block]:
    kinds = cost_kinds(each.costs for each in policies.values())
    parts = {
        kinds[kind]: [getattr(each.costs, kind) for each in policies.values()] for kind in kinds
    }
    errors = [each.standard_error or 0.0 for each in policies.values()]
    yield Chart(
        charts.stacked("Cost a day of each policy", list(policies), parts, errors),
        f"Cost a day{f' in {result.currency}' * bool(result.currency)}, with its standard error.",
    )
    yield Rows(
        ["Policy", *(f">{kind}" for kind in parts), ">Cost a day", ">Standard error"],
        [
            [name, *map(amount, [*costs, each.cost_per_day, each.standard_error])]
            for (name, each), *costs in zip(policies.items(), *parts.values(), strict=True)
        ],
    )


def _differences(result: Simulation) -> Iterator[Block]:
    if result.differences:
        yield Text(
            "The policies meet the same lives, so a difference is surer than the two costs are.",
            "note",
        )
        yield Rows(
            ["Policy", "Against", ">Dearer by, a day", ">95% limits: from", ">To", "Verdict"],
            [
                [
                    each.policy,
                    each.against,
                    *map(amount, (each.cost_per_day, each.low, each.high)),
                    "dearer" if _is_clear(each) else "cannot be told apart",
                ]
                for each in result.differences
            ],
        )


def _year(policies: _Policies) -> Iterator[Block]:
    headings = ["Policy", ">Planned stops", ">Breakdowns", ">Hazards", ">Stops against the rules"]
    rows: list[list[str | Cell]] = []
    for name, each in policies.items():
        counts = (each.planned_stops_per_year, each.breakdowns_per_year, each.hazards_per_year)
        costs = (year.p10, year.p50, year.p90) if (year := each.year_cost) else (None,) * 3
        figures = [number(count, digits=3) for count in (*counts, each.breaches_per_year or None)]
        rows.append([name, *figures, *map(amount, costs)])
    yield Rows([*headings, ">Cost: 1 in 10 below", ">Median", ">1 in 10 above"], rows)


def _availability(policies: _Policies) -> Iterator[Block]:
    yield Rows(
        ["Unit", *(f">{name}" for name in policies)],
        [
            [unit, *(percentage(each.availability[unit], 2) for each in policies.values())]
            for unit in next(iter(policies.values())).availability
        ],
    )


def _protections(policies: _Policies) -> Iterator[Block]:
    if names := next(iter(policies.values())).protections:
        yield Text("The share of its unit's running time in which each is dead (PFDavg).", "note")
        yield Rows(
            ["Protection", *(f">{name}" for name in policies)],
            [
                [name, *(dead_time(each.protections[name].fdt) for each in policies.values())]
                for name in names
            ],
        )


def _equipment(result: Simulation) -> Iterator[Block]:
    items = result.policies[result.best].equipment
    if not items:
        return
    names = list(items)[:_MOST_ITEMS_DRAWN]
    costs = {"Cost a day": [items[name].cost_per_day for name in names]}
    yield Chart(
        charts.stacked("The costliest items", names, costs),
        f"The greatest costs a day under {result.best}, their stops and hazards included.",
    )
    yield Rows(
        ["Item", ">Cost a day", ">Failures a year", ">Jobs a year"],
        [
            [
                name,
                amount(each.cost_per_day),
                number(each.failures_per_year, digits=3),
                number(each.jobs_per_year, digits=3),
            ]
            for name, each in items.items()
        ],
    )


def _settings(result: Simulation) -> Iterator[Block]:
    facts = {"Lives drawn from their uncertainty": listed(result.uncertain, 30)}
    for name, policy in result.policies.items():
        facts[f"{name}: interval"] = days(policy.interval).text
        ages = (policy.critical_ages or {}).items()
        facts[f"{name}: ages"] = ", ".join(
            f"{item} {days(age, 'never').text}" for item, age in ages
        )
    if facts := {label: text for label, text in facts.items() if text}:
        yield Facts(facts)


def _is_clear(difference: Difference) -> bool:
    return difference.low is not None and difference.low > 0
