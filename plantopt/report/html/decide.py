"""The report of `decide`: one page for the control room."""

from collections.abc import Iterator

from plantopt.base.errors import listed
from plantopt.report.figures import counted, hours_by_unit, with_currency
from plantopt.report.html.blocks import (
    DOT,
    FIRST,
    Block,
    Cell,
    Report,
    Rows,
    Section,
    Text,
    Tile,
    amount,
    day,
    headline,
    number,
)
from plantopt.report.results.decide import DecidedJob, Decision

_MOST_LEFT = 6
_ROWS_ON_A_PAGE = 22


def report(result: Decision) -> Report:
    sections = [
        Section("Meanwhile", list(_meanwhile(result))),
        Section("Do", list(_jobs(result.jobs))),
        Section("Plan a stop", list(_advised(result))),
        Section("Leave", list(_left(result))),
    ]
    return Report(
        "What to do now",
        result.plant,
        f"{day(result.as_of)}{DOT}gains by the rule {result.rule}",
        list(_tiles(result)),
        sections,
        result.warnings,
        is_one_page=True,
    )


def _tiles(result: Decision) -> Iterator[Tile]:
    forced = [job.equipment for job in result.jobs if job.forced]
    others = len(result.jobs) - len(forced)
    if result.shutdown:
        hours, worst = max(result.down_hours.values()), result.worst_case_hours
        yield Tile("Decision", "Stop", f"{hours_by_unit(result.down_hours)}.", "bad")
        note = f"If the tests find faults: {hours_by_unit(worst)}." * (worst != result.down_hours)
        yield Tile("It lasts", f"{hours:.4g}", note, unit="hours")
    else:
        note = "The work is done on line." if result.jobs else "Nothing has to be done now."
        yield Tile("Decision", "Keep running", note, "good")
    if forced:
        note = f"For {listed(forced, 4)}{', with any stop that it forces' * result.shutdown}."
        yield Tile("Must be done", headline(result.breakdown_cost), note, "", result.currency)
    if others:
        note = f"Expected from {counted(others, 'job')}, net of any longer stop."
        yield Tile("Chosen jobs save", headline(result.expected_saving), note, "", result.currency)
    if stop := result.advised_stop:
        yield Tile("Plan a stop for", day(stop.date), f"With {counted(len(stop.jobs), 'job')}.")


def _meanwhile(result: Decision) -> Iterator[Block]:
    for choice in result.protective:
        risk = with_currency(choice.online_risk, result.currency)
        cost = with_currency(choice.shutdown_cost, result.currency)
        text = f"{', '.join(choice.equipment)} out: {choice.reason}."
        if choice.online_risk or choice.shutdown_cost:
            text += f" Repairing with {choice.unit} running risks {risk}. Stopping costs {cost}."
        yield Text(text, "alert")
    for each in result.running_on:
        out, loss = listed(each.equipment, 12), with_currency(each.expected_loss, result.currency)
        if each.partners:
            yield Text(
                f"{out} out: {each.unit} runs on {listed(each.partners, 12)}. The chance of losing "
                f"it meanwhile is {100 * each.stop_chance:.2g}%: an expected loss of {loss}.",
                "alert",
            )
        else:
            yield Text(f"{out} out: {each.unit} runs at a lower rate, which loses {loss}.", "alert")


def _advised(result: Decision) -> Iterator[Block]:
    if stop := result.advised_stop:
        saving = with_currency(stop.expected_saving, result.currency)
        yield Text(
            f"For {day(stop.date)}: {hours_by_unit(stop.down_hours)}. It should save {saving}."
        )
        yield from _jobs(stop.jobs)


def _jobs(jobs: list[DecidedJob]) -> Iterator[Block]:
    if jobs:
        yield Rows(
            ["Done", "Item", "Job", "When", ">Takes", ">Cost", ">Gain", "Why"],
            [
                [
                    "\N{BALLOT BOX}",
                    job.equipment,
                    job.action,
                    "in the stop" if job.in_stop else "on line",
                    number(job.hours, " h"),
                    amount(job.cost),
                    Cell("must", FIRST, "bad") if job.gain is None else amount(job.gain),
                    job.reason,
                ]
                for job in jobs
            ],
        )


def _left(result: Decision) -> Iterator[Block]:
    if not (result.shutdown and result.skipped):
        return
    room = min(max(_ROWS_ON_A_PAGE - len(result.jobs), 0), _MOST_LEFT)
    yield Rows(
        ["Item", "Job", ">Gain", "Why not"],
        [
            [job.equipment, job.action, amount(job.gain), job.reason]
            for job in result.skipped[:room]
        ],
    )
    if rest := [job.equipment for job in result.skipped[room:]]:
        yield Text(f"{'And ' * bool(room)}{listed(rest, 20)}.", "note")
