"""The lookahead rule: a job gains the difference between going on as it is and going on as new."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.quantities import show_days
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment, Plant
from plantopt.policies.chances import StopRates
from plantopt.policies.cleaning_gain import next_turn
from plantopt.policies.courses import courses, evident_life, has_readings, recurring_tasks
from plantopt.policies.gains import Opportunity, percent
from plantopt.policies.known_stops import KnownStops
from plantopt.policies.rota import rotas
from plantopt.policies.steady.replacement import NEGLIGIBLE_SAVING
from plantopt.policies.stopping import (
    AT_KNOWN_STOP,
    FAULT,
    HAZARD,
    UNAIDED,
    VALUE,
    Chances,
    Policy,
    Stopping,
)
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
    """Every task's solved problem. The arrays have a row for each task, and then one for each
    course that readings set apart."""

    tasks: Sequence[Task]
    first_rows: Sequence[int]
    """By task, the row that holds until it is first done."""
    ages: Floats
    limits: Floats
    curves: Floats
    """By row, node and curve."""
    best_ages: Floats
    """When each job is worth doing alone."""
    on_line_costs: Floats
    stops_a_day: float

    def at(self, row: int, curve: int, age: float) -> float:
        return float(np.interp(age, self.ages[row], self.curves[row, :, curve]))

    def value(self, row: int, age: float, wait: float) -> float:
        """The cheaper of the usual course, and waiting for a stop that is known to come."""
        value = self.at(row, VALUE, age)
        if math.isinf(wait) or age + wait > self.limits[row] + 1e-6:
            return value
        lasts = math.exp(self.at(row, HAZARD, age) - self.at(row, HAZARD, age + wait))
        then = lasts * self.at(row, AT_KNOWN_STOP, age + wait)
        return min(value, self.at(row, UNAIDED, age) + then)


class Lookahead:
    def __init__(self, network: Network, nodes: int = NODES) -> None:
        tasks = [task for task in recurring_tasks(network) if _can_pay(task)]
        self._courses = courses(network, tasks, nodes)
        self._read = [row for row, task in enumerate(tasks) if has_readings(task)]
        self._firsts = courses(network, [tasks[row] for row in self._read], nodes, first=True)
        self._rates = StopRates(network, tasks)

    def alone(self) -> Outlook:
        """With no stop to share. A job that saves next to nothing has no best age."""
        stopping = Stopping(self._courses)
        chances = Chances(*np.zeros((3, 0, len(self._courses.tasks))))
        policy = stopping.solve(chances)
        outlook = self._outlook(stopping, chances, policy, 0.0)
        is_flat = policy.cost_per_day > (1 - NEGLIGIBLE_SAVING) * stopping.unaided_rates()[-1]
        outlook.best_ages[np.flatnonzero(is_flat)] = np.inf
        return outlook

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
        chances = self._rates.chances(rates * tuning.stop_rate)
        policy = stopping.solve(chances, guess)
        stopped = (rates.sum(0) + policy.failure_rate + policy.alone_rate)[each.needs_stop]
        return self._outlook(stopping, chances, policy, float(stopped.max(initial=0)))

    def _outlook(
        self, stopping: Stopping, chances: Chances, policy: Policy, stops_a_day: float
    ) -> Outlook:
        read, tasks = self._read, self._courses.tasks
        solved = [(stopping, policy)]
        if read:
            first = replace(stopping, courses=self._firsts)
            met = Chances(*(each[:, read] for each in chances))
            solved.append((first, first.follow(met, policy.cost_per_day[read])))
        first_rows = np.arange(len(tasks))
        first_rows[read] = len(tasks) + np.arange(len(read))
        return Outlook(
            tasks=tasks,
            first_rows=first_rows.tolist(),
            ages=np.concatenate([each.courses.ages for each, _ in solved]),
            limits=np.concatenate([each.courses.limits for each, _ in solved]),
            curves=np.concatenate([each.curves(found) for each, found in solved]),
            best_ages=np.concatenate([each.best_ages(found) for each, found in solved]),
            on_line_costs=floats([self._courses.job_stop, self._courses.repair_stop]).T,
            stops_a_day=stops_a_day,
        )


def lookahead_gains(outlook: Outlook, network: Network, known: KnownStops) -> list[Opportunity]:
    """One opportunity for each task, and one that is not offered for each item with none."""
    plant = network.plant
    gains = [_opportunity(outlook, row, plant, known) for row in range(len(outlook.tasks))]
    covered = {task.item.name for task in outlook.tasks}
    return gains + [
        Opportunity(item, item.job, 0.0, _why_not(network, item), offered=False)
        for name, item in plant.equipment.items()
        if name not in covered
    ]


def past_best_age(outlook: Outlook, network: Network) -> Iterator[Opportunity]:
    """The on-line jobs that are worth doing today, with what that gains over putting them off."""
    plant = network.plant
    for item in (plant.equipment[name] for name, days in rotas(network, 1).items() if days):
        yield Opportunity(item, item.job, 0.0, next_turn(network, item), False)
    for row, (task, first) in enumerate(zip(outlook.tasks, outlook.first_rows, strict=True)):
        age, best = _age(task, plant), outlook.best_ages[first]
        if task.placement is not Placement.STOP and age >= best:
            job, repair = outlook.on_line_costs[row]
            found = outlook.at(row, FAULT, age) * (task.item.repair.cost + repair)
            gain = max(outlook.at(first, VALUE, age) - task.job.cost - job - found, 0.0)
            basis = f"best done every {show_days(best)}"
            yield Opportunity(plant.equipment[task.item.name], task.job, gain, basis, False)


def _why_not(network: Network, item: Equipment) -> str:
    return next_turn(network, item) if item.fouling else "does not wear out"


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
    benefit = outlook.value(outlook.first_rows[row], age, wait) - outlook.value(row, 0.0, wait)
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
    life = evident_life(task, first=True)
    if faulty:
        return f"{percent(faulty)} to be faulty by now"
    if life is None:
        return f"last done {show_days(age)} ago"
    days, until = wait, f"by the stop in {show_days(wait)}"
    if math.isinf(wait):
        days = float(f"{1 / outlook.stops_a_day if outlook.stops_a_day else life.mean:.2g}")
        until = f"within {show_days(days)}"
    return f"{percent(float(life.after(age).failure_chance(days)))} to fail {until}"
