"""Keeping the on-line jobs of standby partners apart. The model dates each item by itself."""

from collections import defaultdict
from collections.abc import Iterator

from plantopt.base.dates import date_of
from plantopt.base.errors import Problem, listed
from plantopt.base.quantities import HOURS_A_DAY, first_day_from
from plantopt.network.compiled import Network
from plantopt.optimise.audit import task_breaches
from plantopt.optimise.grid import Grid
from plantopt.optimise.schedule import Schedule
from plantopt.policies.tasks import Task

_MOST_DAYS_MOVED = 30


def staggered(network: Network, grid: Grid, schedule: Schedule) -> Schedule:
    """Each job that meets a partner's moves to the nearest free day that its limits allow."""
    if not any(clashes(network, schedule)):
        return schedule
    on_line: dict[Task, list[int]] = defaultdict(list)
    for day, task in schedule.on_line:
        on_line[task].append(day)
    visits = schedule.visits()
    busy: dict[str, set[int]] = defaultdict(set)
    # Those that cannot move come first, so that the others make way.
    movable = sorted(filter(_leans_on_partners, on_line), key=lambda task: not task.job.pinned)
    for task in movable:
        in_stops, days = [day for day, stop in visits[task] if stop], on_line[task]
        taken = {day for name in network.partners_of(task.item) for day in busy[name]}
        for index in range(len(days)):
            if not taken.isdisjoint(_days_out(task, days[index])):
                days[:] = next(
                    (
                        moved
                        for moved in _moves(days, index)
                        if taken.isdisjoint(_days_out(task, moved[index]))
                        and not any(task_breaches(task, sorted(moved + in_stops), grid))
                    ),
                    days,
                )
        busy[task.item.name] |= {out for day in days for out in _days_out(task, day)}
    jobs = ((day, task) for task, days in on_line.items() for day in days)
    return Schedule(schedule.stops, tuple(sorted(jobs, key=lambda job: job[0])))


def clashes(network: Network, schedule: Schedule) -> Iterator[tuple[int, str, str]]:
    """The days on which an item's job starts while a partner's is under way, with the two."""
    out_until: dict[str, int] = {}
    for day, task in schedule.on_line:
        if _leans_on_partners(task):
            busy = (name for name in network.partners_of(task.item) if out_until.get(name, 0) > day)
            yield from ((day, name, task.item.name) for name in busy)
            out_until[task.item.name] = _days_out(task, day).stop


def clash_warnings(network: Network, schedule: Schedule) -> Iterator[Problem]:
    as_of = network.plant.as_of
    found = [f"{a} and {b} on {date_of(as_of, day)}" for day, a, b in clashes(network, schedule)]
    if found:
        cause = f"Their limits put the on-line jobs of standby partners together: {listed(found)}."
        yield Problem(cause, "Do them one after the other, or the unit may stop.")


def _leans_on_partners(task: Task) -> bool:
    return task.planned.loss > 0 and task.turns is None


def _days_out(task: Task, day: int) -> range:
    return range(day, day + max(first_day_from(task.job.hours / HOURS_A_DAY), 1))


def _moves(days: list[int], index: int) -> Iterator[list[int]]:
    """That job alone, or with all that follow it, which keeps their gaps. Earlier comes first."""
    before = days[index - 1] if index else -1
    for size in range(1, _MOST_DAYS_MOVED + 1):
        for shift in (-size, size):
            for end in (index + 1, len(days)):
                moved = [*days[:index], *(day + shift for day in days[index:end]), *days[end:]]
                if moved[index] > before and moved == sorted(moved):
                    yield moved
