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
from plantopt.life.quadrature import gauss
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment

_ACROSS_GAP = np.linspace(0, 1, 49)
_NEGLIGIBLE = 1e-14
_OLDEST_HAZARD = 25.0
_SMOOTH_FROM, _MOST_AGES = 24, 100
_STEPS_IN_A_LIFE, _MOST_STEPS = 12, 200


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
    waiting: float = 0.0
    """For the next test to find it."""
    missed: float = 0.0
    """Until the next renewal."""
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
        spread = [np.geomspace(1, oldest, _MOST_AGES), np.linspace(0, oldest, _MOST_AGES)]
        passed = np.unique(np.round(spread))
        ages = passed * interval
        kept = (1 - device.error_chance) ** passed * np.gradient(passed)
        chances = device.life.survival(ages) * kept
        if share := device.diagnosed:
            # Those renewed between tests have ages in between.
            between = (ages[:, None] + interval * gauss(4).nodes).ravel()
            weights = share * (kept[:, None] * gauss(4).weights).ravel()
            chances = np.append((1 - share) * chances, device.life.survival(between) * weights)
            ages = np.append(ages, between)
        order = np.argsort(-ages)
        ages, chances = ages[order], chances[order] + 1e-300
    chances *= (1 - device.error_chance) / chances.sum()
    start = _State(0.0, ages, chances, device.error_chance)
    checks = [Check(interval, False, True)] if device.is_tested else []
    return replace(_follow(device, start, checks, interval), period=interval)


@lru_cache(maxsize=256)
def _between_renewals(device: Device, interval: float, first_test: float) -> History:
    end = device.max_age
    days = np.arange(first_test or interval, end + 1e-6, interval) if device.is_tested else ()
    checks = [*(Check(min(float(day), end), False, True) for day in days), Check(end, True, True)]
    return replace(_follow(device, _new(0.0), checks, end), period=end)


def _follow(device: Device, state: _State, checks: list[Check], end: float) -> History:
    days = floats([check.day for check in checks])
    renews, on_line = np.array([check[1:] for check in checks], dtype=bool).reshape(-1, 2).T
    on_line |= not device.is_local
    if (life := device.life) is None or not device.is_tested:
        level = np.full(2, math.log1p(device.repair_days / life.mean if life else 0.0))
        return History(device, floats([0, end]), level, days, renews, on_line, 0 * days, 0.0)
    times, levels, found, diagnosed = [], [], [], 0.0
    for day, check in zip([*days, max(end, *days[-1:], 0)], [*checks, None], strict=True):
        steps = 1
        if device.diagnosed and _has_ages(device, state):
            # Faults that show at once renew it between tests, so its ages change there too.
            steps = int(np.clip(_STEPS_IN_A_LIFE * (day - state.day) / life.mean, 1, _MOST_STEPS))
        for until in np.linspace(state.day, day, steps + 1)[1:] if steps > 1 else [day]:
            start, length = state.day, max(until - state.day, 0.0)
            # A mix of many ages comes from steps that are short beside the life, so it is smooth.
            is_smooth = len(state.ages) > _SMOOTH_FROM and not state.first_life
            since = length * (_ACROSS_GAP[::6] if is_smooth else _ACROSS_GAP)
            dead, shown, state = _advanced(device, life, state, since)
            times.append(start + since)
            working = np.maximum(1 - dead, _NEGLIGIBLE)
            rate = shown / length if length else 0.0
            levels.append(math.log1p(rate * device.repair_days / working.mean()) - np.log(working))
            diagnosed += rate * max(until - max(start, 0), 0)
        if check:
            found.append(0.0 if check.renews else state.waiting)
            state = _new(day) if check.renews else _tested(device, state)
    table = np.concatenate(times), np.concatenate(levels)
    return History(device, *table, days, renews, on_line, floats(found), diagnosed)


def _new(day: float) -> _State:
    return _State(day, floats([0.0]), floats([1.0]))


def _has_ages(device: Device, state: _State) -> bool:
    """Whether a repair makes it younger in a way that matters."""
    return device.mended_age is None and bool(
        state.first_life or (device.life and device.life.ages)
    )


def _advanced(
    device: Device, life: Life, state: _State, since: Floats
) -> tuple[Floats, float, _State]:
    """Through these days with no test: its chances of a hidden fault, the faults that show at
    once, and its state at the end."""
    length, share = float(since[-1]), device.diagnosed
    hazards = life.cumulative_hazard(since[:, None] + state.ages)
    if state.first_life:
        hazards[:, 0] = state.first_life.cumulative_hazard(since + state.ages[0])
    hazards = np.minimum(hazards, 1e300)
    hazards -= hazards[0]
    if not _has_ages(device, state):
        hidden = -np.expm1((share - 1) * hazards) @ state.chances
        ages, chances = state.ages + length, state.chances - hidden[-1]
        unseen = hidden[-1] / (1 - share) if share < 1 else min(hazards[-1] @ state.chances, 1e6)
        shown = share * unseen
    else:
        faults = -np.expm1(-hazards) @ state.chances
        # One that is mended may fail again, young, in the rest of the step.
        again = faults * (1 + share * life.failure_chance(since / 2)) if share else faults
        hidden, shown = (1 - share) * again, share * again[-1]
        ages = np.append(state.ages + length, length / 2)
        chances = np.append(state.chances * np.exp(-hazards[-1]), faults[-1] - hidden[-1])
    waiting = state.waiting + device.coverage * hidden[-1]
    missed = state.missed + (1 - device.coverage) * hidden[-1]
    then = _pooled(_State(state.day + length, ages, chances, waiting, missed, state.first_life))
    return state.waiting + state.missed + hidden, float(shown), then


def _tested(device: Device, state: _State) -> _State:
    ages, chances = state.ages, state.chances + state.waiting
    if _has_ages(device, state):
        ages, chances = np.append(state.ages, 0.0), np.append(state.chances, state.waiting)
    error = device.error_chance
    return state._replace(ages=ages, chances=chances * (1 - error), waiting=error * chances.sum())


def _pooled(state: _State) -> _State:
    """Without its unlikely ages, and with close ones merged when there are many. They fall."""
    if len(state.ages) == 1:
        return state
    likely = state.chances > _NEGLIGIBLE
    likely[0] = True
    ages, chances = state.ages[likely], state.chances[likely]
    if len(ages) > _MOST_AGES:
        bands = np.floor(np.sqrt(ages / ages[1]) * _MOST_AGES / 2)
        bands[0] = -1
        starts = np.flatnonzero(np.diff(bands, prepend=-2))
        lived, chances = np.add.reduceat(ages * chances, starts), np.add.reduceat(chances, starts)
        ages = np.append(ages[0], lived[1:] / chances[1:])
    return state._replace(ages=ages, chances=chances)
