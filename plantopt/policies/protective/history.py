"""The chance that one device is dead, through dated tests and renewals or steady ones."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Bools, Floats, floats
from plantopt.base.quantities import HOURS_A_DAY, TIME_TOLERANCE
from plantopt.life.distributions import Life
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment

_ACROSS_GAP = np.linspace(0, 1, 65)
_NEGLIGIBLE = 1e-14
_OLDEST_HAZARD = 25.0
_COHORTS = 120


class Check(NamedTuple):
    """A test, or a renewal."""

    day: float
    renews: bool
    on_line: bool


@dataclass(frozen=True)
class Device:
    """What an item's dead time depends on. The days are those out of service in a running unit."""

    life: Life | None
    is_tested: bool
    diagnosed: float
    coverage: float
    error_chance: float
    max_age: float
    test_days: float
    job_days: float
    repair_days: float
    is_local: bool
    """Whether it guards only its own unit, so that work in a stop exposes nothing."""
    mended_age: float | None
    """Its age today, if repairs leave it as old as it was."""

    @classmethod
    def of(cls, network: Network, item: Equipment) -> "Device":
        test = item.test
        # No demand comes while the unit is down, unless the device guards another unit too.
        is_local = all(each.protection.unit == item.unit for each in network.safeguards_of(item))
        exposed = not (is_local and network.is_repaired_off_line(item))
        is_tested_running = test and not (is_local and test.offline)
        return cls(
            life=item.life,
            is_tested=test is not None,
            diagnosed=item.diagnostic_coverage if test else 1.0,
            coverage=test.coverage if test else 1.0,
            error_chance=test.error_chance if test else 0.0,
            max_age=item.max_age,
            test_days=test.job.hours / HOURS_A_DAY if test and is_tested_running else 0.0,
            job_days=exposed * item.job.hours / HOURS_A_DAY,
            repair_days=exposed * item.repair.hours / HOURS_A_DAY,
            is_local=is_local,
            mended_age=item.age if item.minimal_repair else None,
        )

    def hidden_only(self) -> "Device":
        return replace(self, test_days=0.0, job_days=0.0, repair_days=0.0)


@dataclass(frozen=True)
class History:
    """Its times are days from `-shift`, and it repeats every `period`."""

    device: Device
    times: Floats
    hazards: Floats
    """Minus the logarithm of the chance that it has no hidden fault, and none under repair that
    showed at once. That is linear between the times, exactly so for a constant rate of faults."""
    checks: Floats
    renews: Bools
    on_line: Bools
    found: Floats
    """The chance that each check finds a fault to repair."""
    diagnosed: float
    """The faults expected to show at once, from day 0 or in one period."""
    period: float = math.inf
    shift: float = 0.0

    def dead_chance(self, times: Floats) -> Floats:
        """Leaving out the tests and renewals themselves."""
        own = (times + self.shift) % self.period if math.isfinite(self.period) else times
        chance = -np.expm1(-np.interp(own, self.times, self.hazards))
        if self.device.repair_days and len(times):
            days, found = self._repeated(self.found * self.on_line, times.max())
            begun = np.concatenate([[0.0], np.cumsum(found)])
            ended = begun[np.searchsorted(days, times - self.device.repair_days)]
            chance += begun[np.searchsorted(days, times)] - ended
        return floats(np.minimum(chance, 1))

    def kinks(self, end: float) -> Floats:
        days = self._repeated(self.found, end)[0]
        return np.concatenate([days, days + self.device.repair_days])

    def outages(self, end: float) -> tuple[Floats, Floats]:
        """The days on which it is taken out of service, and for how long."""
        lengths = np.where(self.renews, self.device.job_days, self.device.test_days) * self.on_line
        days, lengths = self._repeated(lengths, end)
        within = (lengths > 0) & (days > -TIME_TOLERANCE) & (days < end - TIME_TOLERANCE)
        return days[within], lengths[within]

    def _repeated(self, values: Floats, end: float) -> tuple[Floats, Floats]:
        if math.isinf(self.period):
            return self.checks, values
        before = math.ceil(self.device.repair_days / self.period) + 1
        starts = np.arange(-before, (end + self.shift) / self.period) * self.period - self.shift
        return (starts[:, None] + self.checks).ravel(), np.tile(values, len(starts))


class _State(NamedTuple):
    """On `day` the device works at one of these ages, or has a fault of one of two kinds."""

    day: float
    ages: Floats
    chances: Floats
    spoilt: float = 0.0
    """By the last test. The next one finds it."""
    missed: float = 0.0
    first_life: Life | None = None
    """Takes the place of the usual life for the first of the ages."""


def dated_history(device: Device, item: Equipment, checks: Iterable[Check], end: float) -> History:
    """From the item's state on day 0. A test comes before a renewal on the same day."""
    unchecked = item.unchecked_for
    age = item.age - unchecked
    missed = 0.0
    if device.life and device.coverage < 1:
        missed = -math.expm1(-item.missed_share * float(device.life.cumulative_hazard(age)))
    spoilt = device.error_chance * (1 - missed)
    own = None if item.present_life == item.life else item.present_life
    start = _State(-unchecked, floats([age]), floats([1 - missed - spoilt]), spoilt, missed, own)
    return _follow(device, start, sorted(checks), end)


def steady_checks(item: Equipment, interval: float, start: float, end: float) -> list[Check]:
    """The tests and renewals that its limits ask for, from `start`. Any that is late comes then."""
    checks = []
    for renews, gap, due in (
        (False, interval, interval - item.unchecked_for),
        (True, item.max_age, min(item.max_age, item.condition_age) - item.age),
    ):
        if due < end:
            days = np.arange(max(due, start), end, min(gap, end))
            checks += [Check(day, renews, True) for day in days.tolist()]
    return checks


def steady_history(device: Device, item: Equipment, interval: float) -> History:
    """In the long run, with tests in step with its last, and renewals with its age."""
    if not item.has_max_age:
        history = _between_tests(device, interval if item.test else 1.0)
        return replace(history, shift=item.unchecked_for % history.period)
    first_test = (item.age - item.unchecked_for) % interval
    history = _between_renewals(device, interval, round(first_test, 6))
    return replace(history, shift=item.age % item.max_age)


@lru_cache(maxsize=256)
def _between_tests(device: Device, interval: float) -> History:
    """A device that has worked through k tests is there with a chance in proportion to R(k T)."""
    ages, chances = floats([0.0]), floats([1.0])
    if device.mended_age is not None:
        ages += device.mended_age  # It has no long-run state, so today's stands for it.
    elif device.life and device.life.ages and device.is_tested:
        oldest = float(device.life.time_at_hazard(_OLDEST_HAZARD)) / interval + 1
        spread = [np.geomspace(1, oldest, _COHORTS), np.linspace(0, oldest, _COHORTS)]
        passed = np.unique(np.round(spread))
        ages = (passed + device.diagnosed / 2) * interval
        chances = device.life.survival(ages) * (1 - device.error_chance) ** passed
        chances = (chances + 1e-300 * (passed == 0)) * np.gradient(passed)
    chances *= (1 - device.error_chance) / chances.sum()
    start = _State(0.0, ages, chances, device.error_chance)
    checks = [Check(interval, False, True)] if device.is_tested else []
    return replace(_follow(device, start, checks, interval), period=interval)


@lru_cache(maxsize=256)
def _between_renewals(device: Device, interval: float, first_test: float) -> History:
    end = device.max_age
    days = np.arange(first_test or interval, end + 1e-6, interval) if device.is_tested else ()
    checks = [*(Check(min(float(day), end), False, True) for day in days), Check(end, True, True)]
    start = _State(0.0, floats([0.0]), floats([1.0]))
    return replace(_follow(device, start, checks, end), period=end)


def _follow(device: Device, state: _State, checks: list[Check], end: float) -> History:
    days = floats([check.day for check in checks])
    kinds = np.array([check[1:] for check in checks], dtype=bool).reshape(-1, 2).T
    kinds[1] |= not device.is_local
    if device.life is None or not device.is_tested:
        rate = 1 / device.life.mean if device.life else 0.0
        level = np.full(2, math.log1p(rate * device.repair_days))
        return History(device, floats([0, end]), level, days, kinds[0], kinds[1], 0 * days, 0.0)
    times, levels, found, diagnosed = [], [], [], 0.0
    for check in [*checks, Check(max(end, *days[-1:], 0), False, False)]:
        gap = check.day - state.day
        hazards = _hazards(device.life, state, gap * _ACROSS_GAP)
        # A fault that shows at once is mended, and hidden ones go on coming as before.
        hidden = -np.expm1((device.diagnosed - 1) * hazards)
        dead = state.spoilt + state.missed + hidden @ state.chances
        shown = device.diagnosed * float(np.minimum(hazards[-1], 1e3) @ state.chances)
        out = shown * device.repair_days / gap if gap else 0.0
        diagnosed += shown * (1 - (dead[-1] - dead[0]) / 2) * min(check.day / gap, 1) if gap else 0
        times.append(state.day + gap * _ACROSS_GAP)
        levels.append(math.log1p(out) - np.log1p(-np.minimum(dead, 1 - _NEGLIGIBLE)))
        state, faults = _checked(device, state, check, hazards[-1], hidden[-1])
        found.append(faults)
    table = np.concatenate(times), np.concatenate(levels)
    return History(device, *table, days, kinds[0], kinds[1], floats(found[:-1]), diagnosed)


def _hazards(life: Life, state: _State, days: Floats) -> Floats:
    """What each age gains, in a column."""
    hazards = life.cumulative_hazard(days[:, None] + state.ages)
    if state.first_life:
        hazards[:, 0] = state.first_life.cumulative_hazard(days + state.ages[0])
    hazards = np.minimum(hazards, 1e300)
    return floats(hazards - hazards[0])


def _checked(
    device: Device, state: _State, check: Check, hazards: Floats, hidden: Floats
) -> tuple[_State, float]:
    """The state after the check, and the chance that it finds a fault."""
    if check.renews:
        return _State(check.day, floats([0.0]), floats([1.0])), 0.0
    gap, faulty = check.day - state.day, float(hidden @ state.chances)
    found = state.spoilt + device.coverage * faulty
    missed = state.missed + (1 - device.coverage) * faulty
    ages, chances, first_life = floats([0.0]), floats([1 - missed]), state.first_life
    if device.mended_age is not None:
        ages = state.ages + gap
    elif first_life or (device.life and device.life.ages):
        unharmed = state.chances * np.exp(-hazards)
        mended = state.chances.sum() - unharmed.sum() - faulty
        ages = np.concatenate([state.ages + gap, [gap / 2, 0.0]])
        chances = np.concatenate([unharmed, [mended, found]])
        likely = chances > _NEGLIGIBLE
        likely[-1] = True
        ages, chances, first_life = ages[likely], chances[likely], first_life if likely[0] else None
    error = device.error_chance
    spoilt = error * (1 - missed)
    return _State(check.day, ages, chances * (1 - error), spoilt, missed, first_life), found
