"""The rules that can be loosened when no plan keeps them all. Safety limits are not among them."""

import copy
import datetime as dt
import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from plantopt.base.errors import quoted
from plantopt.base.quantities import HOURS_A_DAY, first_day_from, show_days
from plantopt.optimise.feasibility import Case
from plantopt.optimise.grid import MOST_PERIODS
from plantopt.plant.site import Blackout, Period
from plantopt.policies.tasks import Task

_MOST_GROWTH = 20


@dataclass(frozen=True, eq=False)
class Dial:
    """A rule that can be loosened by 1 to `most` notches."""

    name: str
    most: int
    turn: Callable[[Case, int], Case]
    change: Callable[[int], str]


def dials(case: Case, tasks: Sequence[Task]) -> list[Dial]:
    """Those for the stops, and those for these tasks' jobs."""
    of_jobs = (dial for task in tasks for dial in _job_dials(case.tasks.index(task), task))
    return [*_stop_dials(case), *_calendar_dials(case), *of_jobs]


def _stop_dials(case: Case) -> Iterator[Dial]:
    rules = case.plant.stop_rules
    jobs = [task.job for task in case.tasks]
    if rules.budgets:
        setups = case.stops.call_outs(jobs) + case.stops.access(jobs)
        most = (sum(job.cost for job in jobs) + setups) * math.ceil(365 / case.step)
        notch = 10 ** max(
            math.floor(math.log10(max(*rules.budgets.values(), most / 1e4, 1))) - 2, 0
        )
        yield Dial(
            "the budget",
            math.ceil(most / notch) + 1,
            lambda each, n: _with_rules(
                each, budgets={year: amount + n * notch for year, amount in rules.budgets.items()}
            ),
            lambda n: f"raise the budget by {n * notch:,} a year",
        )
    if math.isfinite(hours := rules.longest_hours):
        needed = case.stops.own_hours([(task.item.unit, task.job) for task in case.tasks])
        yield Dial(
            f"the longest stop of {show_days(hours / HOURS_A_DAY)}",
            max(math.ceil(max(needed.values(), default=0) - hours), 1),
            lambda each, n: _with_rules(each, longest_hours=hours + n),
            lambda n: f"allow a stop of {hours + n:g} h",
        )
    if math.isfinite(hours) or rules.blackouts:
        for crew in sorted({crew for job in jobs for crew, _ in job.labour}):
            yield _crew_dial(crew, case.plant.crews[crew].heads)
    if gap := first_day_from(rules.min_gap):
        yield Dial(
            f"the min_gap of {show_days(rules.min_gap)}",
            gap,
            lambda each, n: _with_rules(each, min_gap=gap - n),
            lambda n: f"cut min_gap to {gap - n} d",
        )


def _crew_dial(name: str, heads: int) -> Dial:
    def turn(case: Case, more: int) -> Case:
        stops = copy.copy(case.stops)
        stops.crews = {**stops.crews, name: replace(stops.crews[name], heads=heads + more)}
        return replace(case, stops=stops)

    return Dial(
        f"the {heads} {name}", heads * _MOST_GROWTH, turn, lambda n: f"have {heads + n} {name}"
    )


def _calendar_dials(case: Case) -> Iterator[Dial]:
    for blackout in case.plant.stop_rules.blackouts:
        yield _blackout_dial(blackout, at_end=True)
        yield _blackout_dial(blackout, at_end=False)
    if notice := first_day_from(case.plant.notice):
        yield Dial(
            f"the notice of {show_days(case.plant.notice)}",
            notice,
            lambda each, n: replace(each, plant=replace(each.plant, notice=notice - n)),
            lambda n: f"cut the notice to {notice - n} d",
        )
    step = first_day_from(case.step)
    if (most := step - math.ceil(case.horizon / MOST_PERIODS)) > 0:
        yield Dial(
            f"the step of {show_days(case.step)}",
            most,
            lambda each, n: replace(each, step=step - n),
            lambda n: f"give a step of {step - n} d",
        )


def _blackout_dial(blackout: Blackout, at_end: bool) -> Dial:
    days = (blackout.period.last - blackout.period.first).days + 1

    def shortened(period: Period, by: int) -> Period:
        if at_end:
            return replace(period, last=period.last - dt.timedelta(by))
        return replace(period, first=period.first + dt.timedelta(by))

    def turn(case: Case, by: int) -> Case:
        return _with_rules(
            case,
            blackouts=tuple(
                replace(each, period=shortened(each.period, by))
                if each.name == blackout.name
                else each
                for each in case.plant.stop_rules.blackouts
                if each.name != blackout.name or by < days
            ),
        )

    def change(by: int) -> str:
        period, name = shortened(blackout.period, by), quoted(blackout.name)
        if by == days:
            return f"drop {name}"
        return f"end {name} on {period.last}" if at_end else f"start {name} on {period.first}"

    return Dial(f"the blackout {quoted(blackout.name)}", days, turn, change)


def _job_dials(index: int, task: Task) -> Iterator[Dial]:
    name, job = task.item.name, task.job

    def with_job(case: Case, **changes: Any) -> Case:
        tasks = list(case.tasks)
        tasks[index] = tasks[index].with_job(replace(tasks[index].job, **changes))
        return replace(case, tasks=tasks)

    if lead := first_day_from(job.lead_time):
        yield Dial(
            f"the lead time of {name}",
            lead,
            lambda each, n: with_job(each, lead_time=lead - n),
            lambda n: f"get the parts for {name} within {lead - n} d",
        )
    if job.forbidden:
        yield Dial(
            f"the days on which {name} is forbidden or frozen",
            1,
            lambda each, _: with_job(each, forbidden=()),
            lambda _: f"allow {name} on those days",
        )
    if job.pinned:
        yield Dial(
            f"the dates pinned or frozen for {name}",
            1,
            lambda each, _: with_job(each, pinned=()),
            lambda _: f"unpin {name}",
        )


def _with_rules(case: Case, **changes: Any) -> Case:
    rules = replace(case.plant.stop_rules, **changes)
    return replace(case, plant=replace(case.plant, stop_rules=rules))
