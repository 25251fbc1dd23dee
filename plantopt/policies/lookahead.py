"""The lookahead rule: a job gains the difference between going on as it is and going on as new."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import show_days
from plantopt.network.compiled import Network
from plantopt.plant.model import Plant
from plantopt.policies.chances import StopRates
from plantopt.policies.courses import courses, evident_life, recurring_tasks
from plantopt.policies.gains import Opportunity, percent
from plantopt.policies.known_stops import KnownStops
from plantopt.policies.stopping import AT_KNOWN_STOP, FAULT, HAZARD, UNAIDED, VALUE, Stopping
from plantopt.policies.tasks import Placement, Task, Testing

NODES = 65
_ROUNDS = 14


class Tuning(NamedTuple):
    """Corrections for what the separate problems leave out. The defaults suit most plants."""

    stop_rate: float = 2.0
    """What the rates of stops are multiplied by."""
    job_share: float = 0.6
    failure_share: float = 0.6


@dataclass(frozen=True)
class Outlook:
    """Every task's solved problem. None of it depends on today's ages."""

    tasks: Sequence[Task]
    ages: Floats
    curves: Floats
    """By task, node and curve."""
    best_ages: Floats
    """When each job is worth doing alone."""
    on_line_costs: Floats
    stops_a_day: float

    def at(self, row: int, curve: int, age: float) -> float:
        return float(np.interp(age, self.ages[row], self.curves[row, :, curve]))

    def value(self, row: int, age: float, wait: float) -> float:
        """The cheaper of the usual course, and waiting for a stop that is known to come."""
        value = self.at(row, VALUE, age)
        if math.isinf(wait) or age + wait > self.tasks[row].limit.longest + 1e-6:
            return value
        lasts = math.exp(self.at(row, HAZARD, age) - self.at(row, HAZARD, age + wait))
        then = lasts * self.at(row, AT_KNOWN_STOP, age + wait)
        return min(value, self.at(row, UNAIDED, age) + then)


class Lookahead:
    def __init__(self, network: Network, nodes: int = NODES) -> None:
        tasks = [task for task in recurring_tasks(network) if _can_pay(task)]
        self._courses = courses(network, tasks, nodes)
        self._rates = StopRates(network, tasks)

    def outlook(self, tuning: Tuning) -> Outlook:
        """Each task's policy sets the others' rates of stops, so the two are found in turn."""
        each = self._courses
        stopping = Stopping(each, tuning.job_share, tuning.failure_share)
        rates, guess = self._rates.rates(None), stopping.first_guess()
        for done in range(_ROUNDS):
            policy = stopping.improve(self._rates.chances(rates * tuning.stop_rate), guess)
            # Ever smaller steps, since more stops lead to fewer.
            rates += (self._rates.rates(policy) - rates) * 2 / (done + 3)
            guess = policy.cost_per_day
        policy = stopping.solve(self._rates.chances(rates * tuning.stop_rate), guess)
        stopped = (policy.failure_rate + policy.alone_rate) * each.needs_stop
        return Outlook(
            tasks=each.tasks,
            ages=each.ages,
            curves=stopping.curves(policy),
            best_ages=stopping.best_ages(policy),
            on_line_costs=floats([each.job_stop, each.repair_stop]).T,
            stops_a_day=float((rates.sum(0) + stopped)[each.needs_stop].max(initial=0)),
        )


def lookahead_gains(outlook: Outlook, plant: Plant, known: KnownStops) -> list[Opportunity]:
    """One opportunity for each task, and one that is not offered for each item with none."""
    gains = [_opportunity(outlook, row, plant, known) for row in range(len(outlook.tasks))]
    covered = {task.item.name for task in outlook.tasks}
    return gains + [
        Opportunity(item, item.job, 0.0, "does not wear out", offered=False)
        for name, item in plant.equipment.items()
        if name not in covered
    ]


def past_best_age(outlook: Outlook, plant: Plant) -> Iterator[Opportunity]:
    """The on-line jobs that are worth doing today, with what that gains over putting them off."""
    for row, task in enumerate(outlook.tasks):
        age, best = _age(task, plant), outlook.best_ages[row]
        if task.placement is not Placement.STOP and age >= best:
            job, repair = outlook.on_line_costs[row]
            found = outlook.at(row, FAULT, age) * (task.item.repair.cost + repair)
            gain = max(outlook.at(row, VALUE, age) - task.job.cost - job - found, 0.0)
            basis = f"best done every {show_days(best)}"
            yield Opportunity(plant.equipment[task.item.name], task.job, gain, basis, False)


def _age(task: Task, plant: Plant) -> float:
    """The time since the task was last done, in this state of the plant."""
    item = plant.equipment[task.item.name]
    return item.test.since if item.test and isinstance(task, Testing) else item.age


def _can_pay(task: Task) -> bool:
    """Under minimal repair, a hazard that does not rise gives a course no end."""
    life = evident_life(task)
    if life is None or not task.item.minimal_repair or task.item.has_max_age:
        return True
    early, late = life.time_at_hazard([1.0, 2.0])
    return bool(late < 2 * early)


def _opportunity(outlook: Outlook, row: int, plant: Plant, known: KnownStops) -> Opportunity:
    task = outlook.tasks[row]
    item, age = plant.equipment[task.item.name], _age(task, plant)
    wait = next(iter(known.days(item, task.job)), math.inf)
    faulty = outlook.at(row, FAULT, age)
    benefit = outlook.value(row, age, wait) - outlook.value(row, 0.0, wait)
    benefit -= task.job.cost + faulty * item.repair.cost
    if task.placement is Placement.ON_LINE:
        best = outlook.best_ages[row]
        basis = f"best done on line every {show_days(best)}" if best < math.inf else "needs no stop"
        return Opportunity(item, task.job, 0.0, basis, needs_stop=False, offered=False)
    return Opportunity(
        item,
        task.job,
        benefit,
        _basis(outlook, task, age, faulty, wait),
        needs_stop=task.placement is Placement.STOP,
        fault_chance=faulty,
    )


def _basis(outlook: Outlook, task: Task, age: float, faulty: float, wait: float) -> str:
    life = evident_life(task)
    if faulty:
        return f"{percent(faulty)} to be faulty by now"
    if life is None:
        return f"last done {show_days(age)} ago"
    days, until = wait, f"by the stop in {show_days(wait)}"
    if math.isinf(wait):
        days = float(f"{1 / outlook.stops_a_day if outlook.stops_a_day else life.mean:.2g}")
        until = f"within {show_days(days)}"
    return f"{percent(float(life.after(age).failure_chance(days)))} to fail {until}"
