"""The plant's state today: ages, last tests, and what is overdue."""

import datetime as dt
import math
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace

from plantopt.base.errors import InputError, Problem, listed
from plantopt.base.quantities import TIME_TOLERANCE, show_days
from plantopt.plant.model import Equipment, Job, Plant

# Beyond this cumulative hazard, the chances of an item's future are lost in rounding.
_MOST_HAZARD = 1e9


@dataclass(frozen=True)
class Limit:
    """A hard limit on the time between two jobs on an item."""

    item: Equipment
    key: str
    job: Job
    longest: float
    elapsed: float
    first: float = math.inf
    """Takes the place of `longest` for the gap under way, if readings or a bank make it less."""

    @property
    def left(self) -> float:
        return min(self.longest, self.first) - self.elapsed

    @property
    def name(self) -> str:
        """Of what ends the gap under way."""
        if self.first >= self.longest:
            return self.key
        return "turn in its bank" if self.item.fouling else "condition limit"

    @property
    def is_due(self) -> bool:
        return self.left <= TIME_TOLERANCE

    @property
    def is_overdue(self) -> bool:
        return self.left < -TIME_TOLERANCE

    def __str__(self) -> str:
        if self.first < self.longest:
            return self.name
        return f"{self.key} of {show_days(self.longest)}"


def age_limit(item: Equipment) -> Limit:
    is_fouling = item.fouling and item.fouling.limit_age == item.max_age
    first = item.fouling.turn_age if item.fouling else item.condition_age
    key = "fouling limit" if is_fouling else "max_age"
    return Limit(item, key, item.job, item.max_age, item.age, first)


def interval_limit(item: Equipment) -> Limit | None:
    if (test := item.test) is None:
        return None
    key = "target's test interval" if test.is_cut else "test interval"
    return Limit(item, key, test.job, test.longest, test.since)


def inspection_limit(item: Equipment) -> Limit | None:
    if (inspection := item.inspection) is None or not inspection.is_made:
        return None
    job, interval = Job("inspect", inspection.cost, 0.0), inspection.interval
    return Limit(item, "inspection interval", job, interval, min(inspection.since, interval))


def limits(item: Equipment) -> list[Limit]:
    both = (age_limit(item) if item.has_age_limit else None, interval_limit(item))
    return [limit for limit in both if limit]


def overdue(plant: Plant) -> list[Limit]:
    return [
        limit for item in plant.equipment.values() for limit in limits(item) if limit.is_overdue
    ]


def on_date(plant: Plant, date: dt.date) -> Plant:
    """The plant on another date, with no job or test done in between."""
    shift = (date - plant.as_of).days
    ages = {name: item.age + shift for name, item in plant.equipment.items()}
    since = {name: item.test.since + shift for name, item in plant.equipment.items() if item.test}
    if early := [name for name in ages if min(ages[name], since.get(name, 0)) < 0]:
        cause = f"{date} is before the last job or test on {listed(early)}."
        raise InputError([Problem(cause, f"Give {plant.as_of} or later.", subject="date")])
    plant = with_ages(plant, ages, since)
    inspected = {
        name: replace(item, inspection=replace(each, since=max(each.since + shift, 0.0)))
        for name, item in plant.equipment.items()
        if (each := item.inspection)
    }
    return replace(plant, equipment={**plant.equipment, **inspected}, as_of=date)


def with_ages(plant: Plant, ages: Mapping[str, float], since: Mapping[str, float]) -> Plant:
    """The plant with some ages, and times since the last test, replaced."""
    changed = {}
    for name in {**ages, **since}:
        item = plant.equipment[name]
        test, age = item.test, ages.get(name, item.age)
        if test and name in since:
            test = replace(test, since=since[name])
            # A longer time without a test must not be cut short by an age that was only assumed.
            if name not in ages and item.test and item.age == item.test.since:
                age = max(age, test.since)
        changed[name] = replace(item, age=age, test=test)
    if problems := list(implausible_ages(changed.values())):
        raise InputError(problems)
    return replace(plant, equipment={**plant.equipment, **changed})


def implausible_ages(equipment: Iterable[Equipment]) -> Iterator[Problem]:
    for item in equipment:
        if item.life and item.life.cumulative_hazard(item.age) > _MOST_HAZARD:
            cause = f"With this life, no item reaches an age of {show_days(item.age)}."
            yield Problem(cause, "Check the units of both.", item.place, f"equipment.{item.name}")
