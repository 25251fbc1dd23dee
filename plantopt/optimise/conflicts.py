"""Limits that no plan can keep, named with the least changes that would let one exist."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

from plantopt.base.clock import Clock
from plantopt.base.dates import date_of
from plantopt.base.errors import MOST_SHOWN, Place, Problem, listed
from plantopt.base.quantities import show_days
from plantopt.optimise.feasibility import Case, duties, first_plan, stranded
from plantopt.optimise.grid import Grid
from plantopt.optimise.remedies import Dial, dials
from plantopt.policies.tasks import Placement, Task

_MOST_WORKED_OUT = 10
_MOST_SIFTED = 8
_Check = Callable[[Case], bool]


def own_conflicts(case: Case, grid: Grid) -> Iterator[Problem]:
    """Tasks that could not be kept within their limits even if they were the only ones."""
    stuck = [(task, day) for task in case.tasks if (day := stranded(task, grid)) is not None]
    for index, (task, day) in enumerate(stuck):
        cause, remedy = _need(task, day, grid), "Mend the conflicts above first."
        if task.limit.longest < 1:
            remedy = "Check its unit."
        elif index < _MOST_WORKED_OUT:
            pinned = [each for each in case.tasks if each.job.pinned and each is not task]
            alone = replace(case, tasks=(task, *pinned[:MOST_SHOWN]))
            rules, remedy = _ways_out(
                alone, lambda each: stranded(each.tasks[0], each.grid()) is None, [task]
            )
            cause += f" That conflicts with {rules}." if rules else ""
        yield Problem(cause, remedy, task.item.place, f"equipment.{task.item.name}")


def joint_conflict(case: Case, clock: Clock) -> Problem:
    """For tasks that each have a plan, but have none together."""

    def is_feasible(each: Case) -> bool:
        clock.say("No plan keeps every limit: seeking the least change")
        grid = each.grid()
        if any(stranded(task, grid) is not None for task in each.tasks):
            return False
        return first_plan(each.tasks, grid, clock).visits is not None

    hard = duties(case.tasks, case.grid())
    is_few = len(hard) <= _MOST_SIFTED
    rules, remedy = _ways_out(replace(case, tasks=tuple(hard)), is_feasible, hard if is_few else [])
    for task in list(hard) if is_few else ():
        rest = replace(case, tasks=[each for each in hard if each is not task])
        if first_plan(rest.tasks, rest.grid(), clock).is_impossible:
            hard.remove(task)
    names = listed(f"{task.item.name} ({_duty(task)})" for task in hard)
    cause = (
        f"The work that must be done on {names} conflicts with {rules or 'the rules for stops'}."
    )
    places = case.plant.stop_rules.places
    return Problem(
        cause, remedy, min(places.values(), default=Place(str(case.plant.sources[0]))), "stops"
    )


def _duty(task: Task) -> str:
    return "pinned" if task.job.pinned else str(task.limit)


def _need(task: Task, day: int, grid: Grid) -> str:
    limit, date = task.limit, date_of(grid.calendar.plant.as_of, day)
    if limit.longest < 1:
        return f"Its {limit} is less than a day, and plans are dated in days."
    if day in grid.pins(task):
        return f"Its job is pinned to {date}."
    if task.placement is Placement.STOP and limit.longest < grid.step:
        return f"Its {limit} is shorter than the step of {show_days(grid.step)} between stops."
    what = "stop" if task.placement is Placement.STOP else "job"
    return f"Its {limit} needs a {what} " + ("now." if limit.is_due and not day else f"by {date}.")


def _ways_out(case: Case, is_feasible: _Check, tasks: Sequence[Task]) -> tuple[str, str]:
    """The rules that are in the way, and the remedy."""
    turnable = dials(case, tasks)
    enough = [dial for dial in turnable if is_feasible(dial.turn(case, dial.most))]
    if enough:
        changes = [dial.change(_least(dial, case, is_feasible)) for dial in enough]
        lead = "Any one of these is enough: " if len(enough) > 1 else "The least change: "
        return _names(enough), f"{lead}{'; '.join(changes)}."
    amounts = {dial: dial.most for dial in turnable}
    if not is_feasible(_turned(case, amounts)):
        return "", "Loosen the rules for stops, shorten the step, or do the work beforehand."
    for dial in reversed(turnable):
        others = _turned(case, {each: amounts[each] for each in amounts if each is not dial})
        amounts[dial] = 0 if is_feasible(others) else _least(dial, others, is_feasible)
    needed = [dial for dial in turnable if amounts[dial]]
    changes = [dial.change(amounts[dial]) for dial in needed]
    return _names(needed), f"All of these are needed: {'; '.join(changes)}."


def _names(turned: Sequence[Dial]) -> str:
    *others, last = dict.fromkeys(dial.name for dial in turned)
    return f"{', '.join(others)} and {last}" if others else last


def _turned(case: Case, amounts: dict[Dial, int]) -> Case:
    for dial, amount in amounts.items():
        case = dial.turn(case, amount) if amount else case
    return case


def _least(dial: Dial, case: Case, is_feasible: _Check) -> int:
    """By bisection. The amount given has always been seen to work."""
    too_little, enough = 0, dial.most
    while enough - too_little > 1:
        middle = (too_little + enough) // 2
        if is_feasible(dial.turn(case, middle)):
            enough = middle
        else:
            too_little = middle
    return enough
