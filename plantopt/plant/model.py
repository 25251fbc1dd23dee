"""A checked plant, with every default filled in. Times are in days and rates per day, unless a
name says hours."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path

from plantopt.base.errors import Place, Problem
from plantopt.base.quantities import Usage
from plantopt.life.distributions import Life
from plantopt.plant.schema import PlanSpec


@dataclass(frozen=True)
class Job:
    action: str
    cost: float
    hours: float


@dataclass(frozen=True)
class ProofTest:
    interval: float
    since: float
    job: Job
    offline: bool


@dataclass(frozen=True)
class Equipment:
    name: str
    description: str
    class_name: str | None
    unit: str
    life: Life | None
    usage: Usage | None
    age: float
    max_age: float
    """Infinite if there is no limit."""
    job: Job
    repair: Job
    test: ProofTest | None
    demand_rate: float | None
    backup_failure_chance: float | None
    place: Place

    @property
    def has_max_age(self) -> bool:
        return math.isfinite(self.max_age)

    @property
    def unchecked_for(self) -> float:
        """The time since it was last known to work."""
        return min(self.test.since, self.age) if self.test else 0.0

    def life_since_check(self) -> Life | None:
        """Its life counted from when it was last known to work."""
        return self.life.after(self.age - self.unchecked_for) if self.life else None


@dataclass(frozen=True)
class Group:
    """Works while `needed` of its members do."""

    needed: int
    members: tuple["str | Group", ...]
    common_cause: float = 0.0

    @property
    def has_spare(self) -> bool:
        return self.needed < len(self.members)

    def names(self) -> Iterator[str]:
        """Every item in it, as often as it is named."""
        for member in self.members:
            yield from member.names() if isinstance(member, Group) else [member]

    def groups(self) -> Iterator["Group"]:
        """Itself and every group in it, the innermost first."""
        for member in self.members:
            if isinstance(member, Group):
                yield from member.groups()
        yield self


@dataclass(frozen=True)
class Unit:
    name: str
    lost_per_hour: float
    startup_cost: float
    buffer_hours: Mapping[str, float]
    """By feeder."""
    needs: Group
    place: Place


@dataclass(frozen=True)
class Protection:
    name: str
    unit: str
    needs: Group
    demand_rate: float
    hazard_cost: float
    place: Place


@dataclass(frozen=True)
class Plant:
    name: str
    currency: str
    as_of: dt.date
    notice: float
    units: Mapping[str, Unit]
    equipment: Mapping[str, Equipment]
    protections: Mapping[str, Protection]
    plan_defaults: PlanSpec
    sources: tuple[Path, ...]
    warnings: tuple[Problem, ...]
