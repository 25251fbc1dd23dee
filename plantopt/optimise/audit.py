"""Checking a schedule against the plant's rules, without the solver or its arcs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise

from plantopt.base.quantities import TIME_TOLERANCE
from plantopt.network.stops import longest
from plantopt.optimise.grid import Grid
from plantopt.optimise.schedule import Schedule, Stop
from plantopt.policies.tasks import Placement, Task

_ROUNDING = 1e-6


def breaches(tasks: Sequence[Task], grid: Grid, schedule: Schedule) -> Iterator[str]:
    """Every way in which the schedule breaks the plant's rules."""
    for stop in schedule.stops:
        yield from _of_stop(stop, grid)
    yield from _of_calendar(schedule.stops, grid)
    visits = schedule.visits()
    for task in tasks:
        if task.placement is Placement.STOP and any(stop is None for _, stop in visits[task]):
            yield f"{task.item.name} is worked on with its unit running"
        yield from task_breaches(task, [day for day, _ in visits[task]], grid)


def _of_stop(stop: Stop, grid: Grid) -> Iterator[str]:
    stops = grid.calendar.stops
    if stop.day not in grid.days:
        yield f"no stop is allowed on day {stop.day}"
    needing = [
        (task.item.unit, task.job.hours) for task in stop.tasks if task.placement is Placement.STOP
    ]
    if stops.down_hours(longest([*stop.fixed_hours.items(), *needing])) != stop.job_hours(stops):
        yield f"an on-line job does not fit the stop on day {stop.day}"
    room = grid.calendar.room(stop.day)
    for unit, hours in stops.down_hours(stops.own_hours(stop.work, stop.fixed_hours)).items():
        if hours > room[unit] + _ROUNDING:
            yield f"the rules leave {unit} no room for the stop on day {stop.day}"


def _of_calendar(stops: Sequence[Stop], grid: Grid) -> Iterator[str]:
    calendar, rules = grid.calendar, grid.calendar.rules
    if {stop.day: stop.fixed_hours for stop in stops if stop.fixed_hours} != calendar.fixed:
        yield "a fixed stop is missing"
    for day, later in pairwise(stop.day for stop in stops):
        if later - day < rules.min_gap - TIME_TOLERANCE and not {day, later} <= grid.anchors:
            yield f"the stops on days {day} and {later} are too close"
    spent: dict[int, float] = defaultdict(float)
    for stop in stops:
        spent[int(calendar.year[stop.day])] += stop.spending(calendar.stops)
    for year, amount in spent.items():
        if amount > rules.budget(year) * (1 + _ROUNDING) + _ROUNDING:
            yield f"the stops of {year} are over budget"


def task_breaches(task: Task, days: list[int], grid: Grid) -> Iterator[str]:
    name, limit, calendar = task.item.name, task.limit, grid.calendar
    if task.turns is not None:
        yield from [f"{name} misses its turn"] * (days != list(task.turns))
        return
    if len(set(days)) < len(days) or any(not 0 <= day < grid.horizon for day in days):
        yield f"{name} has a job twice in a day, or outside the horizon"
    elif not calendar.allowed(task.job)[days].all():
        yield f"{name} has a job that is forbidden, or has no parts"
    if not set(grid.pins(task)) <= set(days):
        yield f"{name} misses a pinned date"
    first = min([*days, grid.horizon])
    is_late = first > limit.left + TIME_TOLERANCE
    if limit.is_due and days and first == grid.deadline(task):
        is_late = False
    gaps = (later - earlier for earlier, later in pairwise([*days, grid.horizon]))
    if is_late or max(gaps, default=0) > limit.longest + TIME_TOLERANCE:
        yield f"{name} passes its {limit}"
