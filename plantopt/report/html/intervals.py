"""The report of `intervals`."""

from collections.abc import Iterator

from plantopt.base.errors import listed
from plantopt.base.quantities import DAYS_A_YEAR
from plantopt.report.figures import counted
from plantopt.report.html import charts
from plantopt.report.html.blocks import (
    DOT,
    Block,
    Cell,
    Chart,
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
    percentage,
)
from plantopt.report.results.intervals import Intervals, ItemPolicy
from plantopt.report.wording import NO_ASSESSMENT

_MOST_ITEMS_DRAWN = 10
_TARGET_IS = {None: Cell(""), True: Cell("met", tone="good"), False: Cell("missed", tone="bad")}


def report(result: Intervals) -> Report:
    aim = f"each item alone, for the least {result.objective}"
    return Report(
        "Intervals",
        result.plant,
        DOT.join([day(result.as_of), counted(len(result.equipment), "item"), aim]),
        list(_tiles(result)),
        [
            Section("Savings", list(_savings(result))),
            Section("Intervals", list(_intervals(result)), is_appendix=True),
            Section("Protections", list(_protections(result))),
            Section("Readings", list(_readings(result))),
            Section("Banks", list(_banks(result))),
            Section("Spares", list(_spares(result))),
            Section("Other policies", list(_alternatives(result)), is_appendix=True),
        ],
        result.warnings,
    )


def _tiles(result: Intervals) -> Iterator[Tile]:
    items, currency = result.equipment.values(), result.currency
    cost = DAYS_A_YEAR * sum(item.cost_per_day or 0 for item in items)
    saving = DAYS_A_YEAR * sum(item.saving_per_day or 0 for item in items)
    note = "Each job bears a whole stop here. A plan shares the stops."
    yield Tile("Cost a year", headline(cost), note, unit=currency)
    note = "Against working on each item only when the file's limits ask."
    yield Tile("Saving a year", headline(saving), note, unit=currency)
    left = sum(item.policy in ("run to failure", "no cleaning") for item in items)
    note = f"For the other {left:,}, planned work would not pay." * bool(left)
    yield Tile("Worth planned work", counted(len(items) - left, "item"), note)
    if targeted := {name: each for name, each in result.protections.items() if each.target_fdt}:
        if missed := [name for name, each in targeted.items() if not each.meets_target]:
            note = f"At the file's intervals: {listed(missed, 3)}."
            yield Tile("Dead-time targets", f"{len(missed):,} missed", note, "bad")
        else:
            yield Tile("Dead-time targets", "All met", "At the file's intervals.", "good")


def _savings(result: Intervals) -> Iterator[Block]:
    savings = {name: _yearly(item.saving_per_day) or 0 for name, item in result.equipment.items()}
    names = sorted((name for name in savings if savings[name] >= 1), key=lambda n: -savings[n])
    if names := names[:_MOST_ITEMS_DRAWN]:
        parts = {"Saving a year": [savings[name] for name in names]}
        caption = "The items that save most in a year at their best intervals."
        yield Chart(charts.stacked("The greatest savings", names, parts), caption)


def _intervals(result: Intervals) -> Iterator[Block]:
    yield Text("Any interval within the range costs at most 5% more than the best.", "note")
    headings = ["Item", "Policy", ">Replace at", ">Test every", ">Inspect every", ">Clean every"]
    items = sorted(result.equipment.items(), key=lambda each: -(each[1].saving_per_day or 0))
    yield Rows(
        [*headings, ">Range", ">Cost a year", ">Saves", "Set by"],
        [
            [
                name,
                item.policy,
                *map(days, _intervals_of(item)),
                _range(item.flat_from, item.flat_to),
                amount(_yearly(item.cost_per_day)),
                amount(_yearly(item.saving_per_day)),
                item.limited_by or "",
            ]
            for name, item in items
        ],
    )


def _protections(result: Intervals) -> Iterator[Block]:
    if not result.protections:
        return
    values = charts.tightest_first(
        {
            name: charts.DeadTime(each.fdt, each.worst_fdt, each.target_fdt)
            for name, each in result.protections.items()
        }
    )
    yield Chart(charts.dead_times(values), f"At the file's intervals. {NO_ASSESSMENT}")
    headings = [
        "Protection",
        ">Mean",
        ">Worst window",
        ">Target",
        "Target is",
        ">At best intervals",
    ]
    yield Rows(
        [*headings, ">Hazards a year", ">Spurious trips", "Most dead time from"],
        [
            [
                name,
                *map(dead_time, values[name]),
                _TARGET_IS[each.meets_target],
                dead_time(each.best_fdt),
                number(each.hazards_per_year, digits=3),
                number(each.spurious_trips_per_year, digits=3),
                ", ".join(f"{key} {share:.0%}" for key, share in [*each.contributions.items()][:2]),
            ]
            for name in values
            for each in [result.protections[name]]
        ],
    )


def _readings(result: Intervals) -> Iterator[Block]:
    rows: list[list[str | Cell]] = [
        [
            name,
            number(life.readings),
            number(life.latest),
            number(life.limit),
            Cell("already", 0, "bad") if life.days == 0 else days(life.days, "no trend"),
            _range(life.low, life.high),
            dated(life.date),
        ]
        for name, item in result.equipment.items()
        if (life := item.remaining_life)
    ]
    if rows:
        yield Text("Until an item is renewed, its trend counts in place of its interval.", "note")
        yield Rows(
            ["Item", ">Readings", ">Latest", ">Limit", ">Reached in", ">90% range", "On"], rows
        )


def _banks(result: Intervals) -> Iterator[Block]:
    if result.banks:
        yield Rows(
            ["Bank", "Items", ">Clean one every", ">So each every"],
            [
                [name, listed(bank.equipment, 8), days(bank.turn), days(bank.cycle)]
                for name, bank in result.banks.items()
            ],
        )


def _spares(result: Intervals) -> Iterator[Block]:
    if result.spares:
        yield Text(f"To last a lead time {100 * result.service_level:g}% of the time.", "note")
        yield Rows(
            ["For", ">Items", ">Lead time", ">Failures a year", ">Hold", ">Found on the shelf"],
            [
                [
                    name,
                    number(len(each.equipment)),
                    days(each.lead_time),
                    number(each.failures_per_year, digits=3),
                    number(each.spares),
                    percentage(each.on_shelf),
                ]
                for name, each in result.spares.items()
            ],
        )


def _alternatives(result: Intervals) -> Iterator[Block]:
    rows: list[list[str | Cell]] = [
        [
            name,
            other.policy,
            days(other.interval),
            amount(_yearly(other.cost_per_day)),
            item.policy,
            amount(_yearly(item.cost_per_day)),
        ]
        for name, item in result.equipment.items()
        for other in item.alternatives
    ]
    if rows:
        yield Rows(["Item", "Policy", ">Interval", ">Cost a year", "Against", ">Cost a year"], rows)


def _intervals_of(item: ItemPolicy) -> tuple[float | None, ...]:
    return (
        item.replacement_age,
        item.test_interval,
        item.inspection_interval,
        item.cleaning_interval,
    )


def _range(low: float | None, high: float | None) -> Cell:
    if low is None:
        return days(None)
    return Cell(f"{days(low).text} {'or more' if high is None else f'to {days(high).text}'}", low)


def _yearly(per_day: float | None) -> float | None:
    return None if per_day is None else per_day * DAYS_A_YEAR
