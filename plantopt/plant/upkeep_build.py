"""From the valid entries for fouling, inspections and readings to the plant's own forms."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.base.dates import parse_date
from plantopt.base.errors import BadValueError, InputError, Problem, listed, quoted
from plantopt.base.quantities import HOURS_A_DAY, show_days
from plantopt.life.drift import FEWEST_READINGS, fit_trend
from plantopt.life.fouling import Curve, Levelling, fit_levelling, fit_linear
from plantopt.plant.model import Equipment
from plantopt.plant.schema import EquipmentSpec
from plantopt.plant.section import Entry
from plantopt.plant.upkeep import Condition, Fouling
from plantopt.plant.upkeep_schema import ConditionSpec, FoulingSpec

MOST_READINGS = 5_000
_FITTED_FIGURES = {"weibull": 3, "asymptotic": 2, "linear": 1}
# A fit is not trusted this many times further than its readings go.
_FAR_BEYOND = 3


def clashes(spec: EquipmentSpec) -> Iterator[tuple[str, str]]:
    """Keys that cannot go together, each with a remedy."""
    test, fouling = spec.test, spec.fouling
    for key in ("life", "test", "inspection", "condition"):
        if fouling and getattr(spec, key):
            remedy = "A cleaning mends no wear: describe the failures as a second item."
            yield f"`fouling` and `{key}` are both given.", remedy
    if fouling and fouling.bank and (spec.stops_unit or spec.standby_group):
        cause = "An item in a `bank` is cleaned on line, and stops nothing."
        yield cause, "Remove `stops_unit` and `standby_group`."
    if fouling and fouling.bank and (spec.job.pinned or spec.job.forbidden or spec.job.lead_time):
        cause = "An item in a `bank` is cleaned when its turn comes."
        yield cause, "Remove `pinned`, `forbidden` and `lead_time` from its job."
    if spec.inspection and test:
        cause = "`inspection` and `test` are both given."
        yield cause, "Keep `test` if its failures are hidden, and `inspection` if they are not."
    for key in ("inspection", "condition"):
        if getattr(spec, key) and spec.on_failure.minimal:
            cause = f"`{key}` looks for the end of a life, and a minimal repair has none."
            yield cause, "Remove one of the two."
    if spec.diagnostic_coverage and not test:
        yield "Without a `test`, every fault is seen at once.", "Remove `diagnostic_coverage`."
    if test and test.coverage < 1 and spec.max_age is None:
        cause = "Nothing ever mends the faults that its test misses."
        yield cause, "Give `max_age`: the time between overhauls, or full tests."
    if test and test.interval == "auto" and not (test.cost or test.duration):
        yield "A free test has no best interval.", "Give the test a `cost` or a `duration`."


@dataclass(frozen=True)
class Readings:
    """Builds what rests on dated readings. `age` is the item's, on `as_of`.

    Its methods raise `InputError`.
    """

    as_of: dt.date
    warnings: list[Problem]

    def first_read(self, spec: ConditionSpec) -> float | None:
        """How long ago the first reading was, if its date can be used."""
        try:
            return float(max((self.as_of - parse_date(next(iter(spec.readings), ""))).days, 0))
        except BadValueError:
            return None

    def fouling(self, spec: FoulingSpec, entry: Entry, age: float) -> Fouling:
        curve = spec.stated_curve() or self._fitted(spec, entry, age)
        loss = spec.loss or spec.exchanger
        return Fouling(
            curve,
            loss.build() if loss else None,
            limit_age=self._reached(curve, spec.limit, entry.child("limit")),
            bank=spec.bank,
            carries_until=self._reached(curve, spec.bank_limit, entry.child("bank_limit")),
        )

    def condition(self, spec: ConditionSpec, entry: Entry, age: float) -> Condition:
        days = self._days(spec.readings, entry.child("readings"))
        ages, values = age + days, spec.factor * floats(list(spec.readings.values()))
        if ages[0] < -1:
            cause = "The first reading is from before the item was last renewed."
            remedy = "Remove the earlier readings, or correct its age."
            raise _unusable(entry.child("readings"), cause, remedy)
        found = Condition(len(ages), float(values[-1]), float(ages[-1]), None, None, math.inf)
        straightened = np.log if spec.trend == "exponential" else floats
        for limit, side in ((spec.min, -1), (spec.max, 1)):
            if limit is None:
                continue
            trend = fit_trend(ages, straightened(values), float(straightened(limit)), side)
            if side * (found.latest - limit) >= 0:
                return replace(found, limit=limit, trend=trend, limit_age=found.last_read)
            if trend:
                limit_age = max(trend.crossing, found.last_read)
                found = replace(found, limit=limit, trend=trend, limit_age=limit_age)
        if found.trend is None:
            cause = "The readings show no trend towards a limit, so the item keeps its `life`."
            if len(ages) < FEWEST_READINGS:
                cause = f"A trend needs {FEWEST_READINGS} readings, so the item keeps its `life`."
            self.warnings.append(entry.problem(cause, "Add readings as they come."))
        return found

    def _fitted(self, spec: FoulingSpec, entry: Entry, age: float) -> Curve:
        readings, where = spec.readings or {}, entry.child("readings")
        days = self._days(readings, where)
        cleanings = np.sort([-age, *((date - self.as_of).days for date in spec.cleaned)])
        before = np.searchsorted(cleanings, days, side="right") - 1
        ages, values = days - cleanings[before], floats(list(readings.values()))
        fewest = _FITTED_FIGURES[spec.fit] + 1
        if cleanings[-1] > 1 - age:
            cause = "A cleaning is later than the item's age allows."
            raise _unusable(entry.child("cleaned"), cause, "Correct it, or the age.")
        if before[0] < 0:
            cause = "The first reading is from before any known cleaning."
            raise _unusable(where, cause, "Give the item's age, and any `cleaned` dates.")
        if len(np.unique(ages[ages > 0])) < fewest:
            cause = f"The {spec.fit} curve needs readings at {fewest} times after a cleaning."
            raise _unusable(where, cause, "Add readings, or choose a simpler `fit`.")
        if np.cov(ages, values)[0, 1] <= 0 or ages @ values <= 0:
            cause = "The readings do not rise with the time since a cleaning."
            raise _unusable(where, cause, "Give the loss since clean, which starts at zero.")
        shape = 1.0 if spec.fit == "asymptotic" else None
        is_linear = spec.fit == "linear"
        curve = fit_linear(ages, values) if is_linear else fit_levelling(ages, values, shape)
        reached = (curve.days_to(limit) for limit in (spec.limit, spec.bank_limit) if limit)
        if any(_FAR_BEYOND * ages.max() < days < math.inf for days in reached):
            cause = "The fitted curve reaches its limit far beyond the readings."
            self.warnings.append(where.problem(cause, "Add later readings before relying on it."))
        return curve

    def _reached(self, curve: Curve, limit: float | None, entry: Entry) -> float:
        days = curve.days_to(limit) if limit else math.inf
        if limit and isinstance(curve, Levelling) and math.isinf(days):
            cause = (
                f"The fouling levels off at {curve.ultimate:.3g}, so it never reaches {limit:g}."
            )
            raise _unusable(entry, cause, "Check that both are in one measure, or remove it.")
        return days

    def _days(self, readings: Mapping[str, float], entry: Entry) -> Floats:
        """Each reading's day, counted from `as_of`."""
        if not 0 < len(readings) <= MOST_READINGS:
            remedy = f"Give from 1 to {MOST_READINGS:,}, like {{2026-03-01: 9.4}}."
            raise _unusable(entry, f"There are {len(readings):,} readings.", remedy)
        dates: list[dt.date] = []
        for text in readings:
            try:
                date = parse_date(text)
            except BadValueError as bad:
                raise _unusable(entry.child(text), bad.cause, bad.remedy) from None
            if dates and date <= dates[-1]:
                cause = f"The readings are out of order: {date} comes after {dates[-1]}."
                raise _unusable(entry.child(text), cause, "Put the oldest first, one a day.")
            if date > self.as_of:
                cause = f"{date} is after `as_of`, {self.as_of}."
                remedy = "Correct it, or bring `as_of` up to date."
                raise _unusable(entry.child(text), cause, remedy)
            dates.append(date)
        return floats([(date - self.as_of).days for date in dates])


def _unusable(entry: Entry, cause: str, remedy: str) -> InputError:
    return InputError([entry.problem(cause, remedy)])


def banks(equipment: Mapping[str, Equipment]) -> dict[str, list[tuple[Equipment, Fouling]]]:
    found = defaultdict(list)
    for item in equipment.values():
        if item.fouling and item.fouling.bank:
            found[item.fouling.bank].append((item, item.fouling))
    return found


def with_bank_cycles(
    equipment: Mapping[str, Equipment], problems: list[Problem]
) -> dict[str, Equipment]:
    """When one of n is taken out, the next in turn is (n - 1) / n of the way through its cycle."""
    changed = dict(equipment)
    for name, members in banks(equipment).items():
        items = [item for item, _ in members]
        entry = Entry(None, items[0].place, f"equipment.{items[0].name}")
        if len(items) == 1 or len({item.unit for item in items}) > 1:
            cause = f"The bank {quoted(name)} has {listed(item.name for item in items)}."
            problems.append(entry.problem(cause, "A bank needs two or more items of one unit."))
            continue
        cycle = min(fouling.carries_until for _, fouling in members) / (1 - 1 / len(items))
        turn = min(cycle, *(item.max_age for item in items)) / len(items)
        if turn < max(1, *(item.job.hours / HOURS_A_DAY for item in items)):
            cause = (
                f"The limits of the bank {quoted(name)} need a cleaning every {show_days(turn)}, "
                "and each takes longer, or at least a day."
            )
            problems.append(entry.problem(cause, "Check the limits, the curve and `duration`."))
        for item, fouling in members:
            limited = replace(fouling, limit_age=min(fouling.limit_age, cycle))
            changed[item.name] = replace(item, fouling=limited, max_age=min(item.max_age, cycle))
    return changed
