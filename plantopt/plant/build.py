"""From valid entries to the plant: defaults, ages from dates, and rules that span several keys."""

import datetime as dt
import math
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field

from plantopt.base.errors import Problem, listed, quoted
from plantopt.base.quantities import Usage
from plantopt.plant.model import Equipment, Group, Job, ProofTest, Protection, Unit
from plantopt.plant.schema import (
    EquipmentSpec,
    GroupSpec,
    ProofTestSpec,
    ProtectionSpec,
    UnitSpec,
)
from plantopt.plant.section import Entry


@dataclass
class Builder:
    as_of: dt.date
    unit_names: Collection[str]
    problems: list[Problem]
    # What was assumed for want of a key, and for which entries.
    _assumed: dict[tuple[str, str], list[tuple[str, Entry]]] = field(default_factory=dict)
    _stops_unit: dict[str, bool | None] = field(default_factory=dict)

    def equipment(
        self, name: str, spec: EquipmentSpec, entry: Entry, usage: Usage | None
    ) -> Equipment:
        if spec.life is None and (spec.max_age is None or spec.test):
            remedy = (
                "Add one, such as `life: {mtbf: 3 y}`. An untested item may have a `max_age` only."
            )
            self.problems.append(entry.problem("`life` is missing.", remedy))
        life = spec.life.build() if spec.life else None
        age = self._time_since(spec.age, spec.last_renewed, entry.child("last_renewed"))
        test = self._test(name, spec.test, entry, age) if spec.test else None
        if age is None and (spec.max_age or (life and life.ages)):
            self._assume("No `age` is given, so these count as new", "`age`", name, entry)
        if spec.job.duration is None:
            self._assume("No `duration` is given, so these jobs take no time", "it", name, entry)
        job = Job(spec.job.action, spec.job.cost, spec.job.duration or 0.0)
        failure = spec.on_failure
        self._stops_unit[name] = spec.stops_unit
        return Equipment(
            name=name,
            description=spec.description,
            class_name=spec.class_,
            unit=self._unit_of(spec.unit, entry),
            life=life,
            usage=usage,
            age=age if age is not None else test.since if test else 0.0,
            max_age=spec.max_age or math.inf,
            job=job,
            repair=Job(
                failure.action or job.action,
                job.cost if failure.cost is None else failure.cost,
                job.hours if failure.duration is None else failure.duration,
            ),
            test=test,
            demand_rate=spec.demand_rate,
            backup_failure_chance=spec.backup_failure_chance,
            place=entry.place,
        )

    def protection(self, name: str, spec: ProtectionSpec, entry: Entry) -> Protection:
        unit = self._unit_of(spec.unit, entry)
        needs = _group(spec.needs)
        return Protection(name, unit, needs, spec.demand_rate, spec.hazard_cost, entry.place)

    def unit(
        self,
        name: str,
        spec: UnitSpec,
        entry: Entry,
        equipment: dict[str, Equipment],
        devices: Collection[str],
    ) -> Unit:
        if spec.lost_production is None:
            self._assume("No `lost_production` is given, so these lose none", "it", name, entry)
        stated = [] if spec.needs is None else [_group(spec.needs)]
        named = {item for group in stated for item in group.names()}
        for group in stated:
            self._check_unit_needs(name, group, entry.child("needs"), equipment)
        also = []
        for item in equipment.values():
            if item.unit != name or item.name in named:
                continue
            stops = self._stops_unit[item.name]
            if stops is None and stated and item.name not in devices:
                cause = "Their unit's `needs` leaves these out, so their failures stop nothing"
                self._assume(cause, "`stops_unit`", item.name, Entry(None, item.place))
            elif stops or (stops is None and item.name not in devices):
                also.append(item.name)
        members: tuple[str | Group, ...] = (*stated, *also)
        return Unit(
            name=name,
            lost_per_hour=spec.lost_production or 0.0,
            startup_cost=spec.startup_cost,
            buffer_hours={feeder: feed.buffer for feeder, feed in spec.fed_by.items()},
            needs=Group(len(members), members),
            place=entry.place,
        )

    def warnings(self) -> Iterable[Problem]:
        for (cause, key), entries in self._assumed.items():
            names = listed(name for name, _ in entries)
            yield Problem(f"{cause}: {names}.", f"Give {key} to be sure.", entries[0][1].place)

    def _test(self, name: str, spec: ProofTestSpec, item: Entry, age: float | None) -> ProofTest:
        dated = item.child("test").child("last_tested")
        since = self._time_since(spec.since, spec.last_tested, dated)
        if since is None:
            cause = "No last test is given, so these count as last tested when new"
            self._assume(cause, "`since` or `last_tested`", name, item)
            since = age or 0.0
        return ProofTest(spec.interval, since, Job("test", spec.cost, spec.duration), spec.offline)

    def _time_since(self, days: float | None, date: dt.date | None, entry: Entry) -> float | None:
        if date is None:
            return days
        if date > self.as_of:
            cause = f"{date} is after `as_of`, {self.as_of}."
            self.problems.append(entry.problem(cause, "Correct it, or bring `as_of` up to date."))
        return float(max((self.as_of - date).days, 0))

    def _unit_of(self, unit: str | None, entry: Entry) -> str:
        if unit is None and len(self.unit_names) > 1:
            remedy = f"Say which it belongs to: {listed(self.unit_names)}."
            self.problems.append(entry.problem("`unit` is missing.", remedy))
        return unit or next(iter(self.unit_names), "")

    def _check_unit_needs(
        self, unit: str, needs: Group, entry: Entry, equipment: dict[str, Equipment]
    ) -> None:
        if any(group.has_spare for group in needs.groups()):
            cause = (
                "Standby equipment (`any` or `vote` in a unit) is not supported in this version."
            )
            self.problems.append(entry.problem(cause, EquipmentSpec.unsupported["standby_group"]))
        for item in (equipment[name] for name in needs.names() if name in equipment):
            if item.unit != unit:
                cause = f"{quoted(item.name)} belongs to {quoted(item.unit)}."
                self.problems.append(entry.problem(cause, "Link the two units with `fed_by`."))
            elif self._stops_unit[item.name] is False:
                cause = f"{quoted(item.name)} is needed here, but has `stops_unit: false`."
                self.problems.append(entry.problem(cause, "Remove one of the two."))

    def _assume(self, cause: str, key: str, name: str, entry: Entry) -> None:
        self._assumed.setdefault((cause, key), []).append((name, entry))


def _group(need: str | GroupSpec) -> Group:
    if isinstance(need, str):
        return Group(1, (need,))
    members = need.all or need.any or need.of or []
    return Group(
        needed=len(members) if need.all else need.vote or 1,
        members=tuple(member if isinstance(member, str) else _group(member) for member in members),
        common_cause=need.common_cause,
    )
