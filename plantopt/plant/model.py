"""A checked plant, with every default filled in. Times are in days and rates per day, unless a
name says hours."""

import datetime as dt
import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from plantopt.base.errors import Place, Problem
from plantopt.base.quantities import DAYS_A_YEAR, Usage
from plantopt.life.distributions import Life
from plantopt.life.thinned import thinned
from plantopt.plant.life_schema import UncertaintySpec
from plantopt.plant.schema import PlanSpec
from plantopt.plant.site import Crew, Period, StopRules
from plantopt.plant.upkeep import Condition, Fouling, Inspection

LONGEST_AUTO_INTERVAL = 10 * DAYS_A_YEAR


@dataclass(frozen=True)
class Job:
    action: str
    cost: float
    hours: float
    labour: tuple[tuple[str, float], ...] = ()
    """Hours of work, by crew."""
    access: tuple[str, ...] = ()
    lead_time: float = 0.0
    pinned: tuple[dt.date, ...] = ()
    forbidden: tuple[Period, ...] = ()


@dataclass(frozen=True)
class ProofTest:
    interval: float
    """For an `auto` test, `LONGEST_AUTO_INTERVAL` until `policies/settled.py` has chosen it."""
    since: float
    job: Job
    offline: bool
    is_auto: bool = False
    coverage: float = 1.0
    """The chance that a hidden fault is of a kind that tests find. Others stay until the job."""
    error_chance: float = 0.0
    """The chance that a test leaves a working device with a fault, which the next one finds."""
    slack: float = 0.0
    """How long past its `interval` an `auto` test may wait for a stop."""
    is_cut: bool = False
    """Whether a target has made its interval shorter than the file's."""
    keeps_step: bool = False
    """Whether a target rests on its being staggered with its partners' tests."""

    @property
    def longest(self) -> float:
        return self.interval + self.slack

    def cut_to(self, longest: float) -> "ProofTest":
        if longest >= self.longest:
            return self
        interval = min(self.interval, longest)
        return replace(self, interval=interval, slack=longest - interval, is_cut=not self.is_auto)


@dataclass(frozen=True)
class Equipment:
    name: str
    description: str
    class_name: str | None
    unit: str
    life: Life | None
    life_source: str
    life_uncertainty: UncertaintySpec | None
    usage: Usage | None
    age: float
    max_age: float
    """Infinite if there is no limit. The limits on its fouling are part of it."""
    job: Job
    repair: Job
    minimal_repair: bool
    """Whether a repair leaves it as old as it was."""
    rate_loss: float
    """The share of its unit's rate that is lost while it is out."""
    test: ProofTest | None
    demand_rate: float | None
    backup_failure_chance: float | None
    place: Place
    diagnostic_coverage: float = 0.0
    """The chance that a tested item's fault shows at once, and is repaired then."""
    spurious_rate: float = 0.0
    fouling: Fouling | None = None
    inspection: Inspection | None = None
    condition: Condition | None = None

    @property
    def present_condition(self) -> Condition | None:
        """Its readings, unless its age says that it has been renewed since."""
        condition = self.condition
        return condition if condition and self.age >= condition.last_read else None

    @property
    def present_life(self) -> Life | None:
        """Its life until it is next renewed, counted from when it was new."""
        condition = self.present_condition
        return condition.trend.life if condition and condition.trend else self.life

    @property
    def condition_age(self) -> float:
        """The age by which its readings want it renewed: sooner, if its failure would be hidden."""
        condition = self.present_condition
        if condition and condition.trend and self.test:
            return max(min(condition.trend.early, condition.limit_age), condition.last_read)
        return condition.limit_age if condition else math.inf

    @property
    def has_max_age(self) -> bool:
        return math.isfinite(self.max_age)

    @property
    def has_age_limit(self) -> bool:
        """Whether a `max_age` or its readings will make its job due."""
        return math.isfinite(min(self.max_age, self.condition_age))

    @property
    def unchecked_for(self) -> float:
        """The time since it was last known to work."""
        return min(self.test.since, self.age) if self.test else 0.0

    def life_since_check(self) -> Life | None:
        """Its life counted from when it was last known to work, until a fault that a test finds."""
        life = self.present_life
        return (
            thinned(life.after(self.age - self.unchecked_for), self.tested_share) if life else None
        )

    @property
    def tested_share(self) -> float:
        """Of its faults: those that stay hidden until its next test."""
        return (1 - self.diagnostic_coverage) * (self.test.coverage if self.test else 1.0)

    @property
    def missed_share(self) -> float:
        """Of its faults: those that stay hidden until its next job."""
        return 1 - self.diagnostic_coverage - self.tested_share if self.test else 0.0

    def dead_despite_test(self, age: float) -> float:
        """The chance that its tests have missed a fault by this age, or that the last made one."""
        if not (self.test and self.life):
            return 0.0
        missed = (
            self.missed_share * self.life.cumulative_hazard(age) if self.test.coverage < 1 else 0
        )
        return 1 - (1 - self.test.error_chance) * math.exp(-missed)


@dataclass(frozen=True)
class Group:
    """Works while `needed` of its members do."""

    needed: int
    members: tuple["str | Group", ...]
    common_cause: float = 0.0
    is_vote: bool = False
    """Two out of two is not a chain of two, in which either can cause a spurious trip."""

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
    season: tuple[float, ...]
    """What `lost_per_hour` is multiplied by, from January to December."""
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
    target_fdt: float | None = None


@dataclass(frozen=True)
class Plant:
    name: str
    currency: str
    as_of: dt.date
    notice: float
    discount_rate: float
    """Money on day t counts exp(-discount_rate t)."""
    units: Mapping[str, Unit]
    equipment: Mapping[str, Equipment]
    protections: Mapping[str, Protection]
    crews: Mapping[str, Crew]
    access_costs: Mapping[str, float]
    stop_rules: StopRules
    plan_defaults: PlanSpec
    sources: tuple[Path, ...]
    warnings: tuple[Problem, ...]
