"""Limits that no plan can keep, each with what it conflicts with."""

from collections.abc import Iterator, Sequence

from plantopt.base.errors import Problem
from plantopt.base.quantities import TIME_TOLERANCE, show_days
from plantopt.optimise.grid import Grid
from plantopt.policies.tasks import Placement, Task


def conflicts(tasks: Sequence[Task], grid: Grid) -> Iterator[Problem]:
    widest = max(
        (
            later - day
            for day, later in zip(grid.days, (*grid.days[1:], grid.horizon), strict=False)
        ),
        default=0,
    )
    for task in tasks:
        if conflict := _conflict(task, grid, widest):
            yield Problem(*conflict, task.item.place, f"equipment.{task.item.name}")


def _conflict(task: Task, grid: Grid, widest_gap: int) -> tuple[str, str] | None:
    limit, needs_stop = task.limit, task.placement is Placement.STOP
    if limit.elapsed + grid.horizon <= limit.longest + TIME_TOLERANCE:
        return None
    longest, deadline = grid.longest_gap(limit.longest), grid.deadline(limit, needs_stop)
    if longest < 1:
        return f"Its {limit} is less than a day, and plans are dated in days.", "Check its unit."
    if not needs_stop:
        return None
    if not grid.days or deadline < grid.days[0]:
        rules = f"notice of {show_days(grid.notice)} and step of {show_days(grid.step)}"
        until = f"day {grid.days[0]}" if grid.days else "the horizon"
        cause = (
            f"Its {limit} needs a stop by day {deadline}. The {rules} allow none before {until}."
        )
        if deadline >= grid.notice:
            return cause, "Shorten the step."
        return cause, f"Cut the notice to {deadline} d or less, or do the job beforehand."
    if longest < widest_gap:
        cause = f"Its {limit} is shorter than the step of {show_days(grid.step)} between stops."
        return cause, f"Give a step of {longest} d or less."
    return None
