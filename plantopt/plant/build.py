"""From valid entries to the plant: defaults, ages from dates, and rules that span several keys."""

import datetime as dt
import math
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace

from plantopt.base.errors import InputError, Problem, listed, quoted
from plantopt.base.quantities import Usage
from plantopt.plant.model import (
    LONGEST_AUTO_INTERVAL,
    Equipment,
    Group,
    Job,
    ProofTest,
    Protection,
    Unit,
)
from plantopt.plant.references import MOST_DEVICES
from plantopt.plant.schema import (
    EquipmentSpec,
    GroupSpec,
    ProofTestSpec,
    ProtectionSpec,
    UnitSpec,
)
from plantopt.plant.section import Entry
from plantopt.plant.site import Crew
from plantopt.plant.site_build import planned_job, resourced
from plantopt.plant.upkeep import Inspection
from plantopt.plant.upkeep_build import Readings, clashes
from plantopt.plant.upkeep_schema import InspectionSpec


@dataclass
class Builder:
    as_of: dt.date
    unit_names: Collection[str]
    crews: Mapping[str, Crew]
    problems: list[Problem]
    # What was assumed for want of a key, and for which entries.
    _assumed: dict[tuple[str, str], list[tuple[str, Entry]]] = field(default_factory=dict)
    _stops_unit: dict[str, bool | None] = field(default_factory=dict)
    _standby_group: dict[str, str] = field(default_factory=dict)
    _cautions: dict[tuple[str, str], Problem] = field(default_factory=dict)
    _doubts: list[Problem] = field(default_factory=list)

    def equipment(
        self, name: str, spec: EquipmentSpec, entry: Entry, usage: Usage | None
    ) -> Equipment:
        needs_life = spec.max_age is None or spec.test or spec.inspection or spec.condition
        if spec.life is None and needs_life and not spec.fouling:
            remedy = (
                "Add one, such as `life: {mtbf: 3 y}`. An untested item may have a `max_age` only."
            )
            self.problems.append(entry.problem("`life` is missing.", remedy))
        self.problems += (entry.problem(*clash) for clash in clashes(spec))
        readings = Readings(self.as_of, self._doubts)
        life = spec.life.build() if spec.life else None
        age = self._time_since(spec.age, spec.last_renewed, entry.child("last_renewed"))
        test = self._test(name, spec.test, entry, age) if spec.test else None
        if age is None and spec.condition:
            age = readings.first_read(spec.condition)
            cause = "No `age` is given, so these count as new at their first reading"
            self._assume(cause, "`age`", name, entry)
        elif age is None and (spec.max_age or spec.fouling or (life and life.ages)):
            self._assume("No `age` is given, so these count as new", "`age`", name, entry)
        age = age if age is not None else test.since if test else 0.0
        fouling, condition = None, None
        try:
            if spec.fouling:
                fouling = readings.fouling(spec.fouling, entry.child("fouling"), age)
            if spec.condition:
                condition = readings.condition(spec.condition, entry.child("condition"), age)
        except InputError as error:
            self.problems += error.problems
        if spec.job.duration is None:
            self._assume("No `duration` is given, so these jobs take no time", "it", name, entry)
        for caution in spec.life.cautions() if spec.life else ():
            self._cautions.setdefault(caution, entry.child("life").problem(*caution))
        is_cleaning = spec.fouling and "action" not in spec.job.model_fields_set
        action = "clean" if is_cleaning else spec.job.action
        job = planned_job(action, spec.job.cost, spec.job.duration or 0.0, spec.job)
        failure = spec.on_failure
        repair = Job(
            failure.action or ("repair" if failure.minimal else job.action),
            job.cost if failure.cost is None else failure.cost,
            job.hours if failure.duration is None else failure.duration,
        )
        self._note_dependence(name, spec, entry)
        return Equipment(
            name=name,
            description=spec.description,
            class_name=spec.class_,
            unit=self._unit_of(spec.unit, entry),
            life=life,
            life_source=spec.life.source if spec.life else "",
            life_uncertainty=spec.life.uncertainty if spec.life else None,
            usage=usage,
            age=age,
            max_age=min(spec.max_age or math.inf, fouling.limit_age if fouling else math.inf),
            job=replace(job, lead_time=spec.job.lead_time) if spec.job.lead_time else job,
            repair=resourced(repair, failure, job, self.crews),
            minimal_repair=failure.minimal,
            rate_loss=spec.rate_loss or 0.0,
            test=test,
            demand_rate=spec.demand_rate,
            backup_failure_chance=spec.backup_failure_chance,
            place=entry.place,
            diagnostic_coverage=spec.diagnostic_coverage,
            spurious_rate=spec.spurious_rate,
            fouling=fouling,
            inspection=self._inspection(spec.inspection, entry) if spec.inspection else None,
            condition=condition,
        )

    def protection(self, name: str, spec: ProtectionSpec, entry: Entry) -> Protection:
        unit = self._unit_of(spec.unit, entry)
        needs = _group(spec.needs)
        return Protection(
            name, unit, needs, spec.demand_rate, spec.hazard_cost, entry.place, spec.target_fdt
        )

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
        standby: dict[str, list[str]] = defaultdict(list)
        for item in equipment.values():
            if item.unit == name and item.name not in devices:
                self._check_unprotecting(item)
            if item.unit != name or item.name in named:
                continue
            stops = self._stops_unit[item.name]
            if item.name in self._standby_group:
                standby[self._standby_group[item.name]].append(item.name)
            elif stops is None and stated and item.name not in devices:
                cause = "Their unit's `needs` leaves these out, so their failures stop nothing"
                self._assume(cause, "`stops_unit`", item.name, Entry(None, item.place))
            elif stops or (stops is None and item.name not in devices):
                also.append(item.name)
        groups = [self._standby(group, names, equipment) for group, names in standby.items()]
        members: tuple[str | Group, ...] = (*stated, *groups, *also)
        return Unit(
            name=name,
            lost_per_hour=spec.lost_production or 0.0,
            season=tuple(spec.season.model_dump().values()),
            startup_cost=spec.startup_cost,
            buffer_hours={feeder: feed.buffer for feeder, feed in spec.fed_by.items()},
            needs=Group(len(members), members),
            place=entry.place,
        )

    def warnings(self) -> Iterable[Problem]:
        for (cause, key), entries in self._assumed.items():
            names = listed(name for name, _ in entries)
            yield Problem(f"{cause}: {names}.", f"Give {key} to be sure.", entries[0][1].place)
        yield from self._cautions.values()
        yield from self._doubts

    def _note_dependence(self, name: str, spec: EquipmentSpec, entry: Entry) -> None:
        """These keys are three answers to what the item's loss does to its unit."""
        said = {
            "`standby_group`": spec.standby_group,
            "`rate_loss`": spec.rate_loss,
            f"`stops_unit: {str(spec.stops_unit).lower()}`": spec.stops_unit,
        }
        if len(given := [key for key, value in said.items() if value]) > 1:
            cause = f"{given[0]} and {given[1]} are both given."
            self.problems.append(entry.problem(cause, "Keep one, or set the other to null."))
        is_in_bank = spec.fouling and spec.fouling.bank
        self._stops_unit[name] = False if spec.rate_loss or is_in_bank else spec.stops_unit
        if spec.standby_group:
            self._standby_group[name] = spec.standby_group

    def _check_unprotecting(self, item: Equipment) -> None:
        entry = Entry(None, item.place, f"equipment.{item.name}")
        if item.test and item.test.is_auto:
            cause = "No protection names it, so nothing says how often to test it."
            self.problems.append(entry.problem(cause, "Give an `interval` in place of `auto`."))
        if item.spurious_rate:
            cause = "No protection names it, so it can cause no spurious trip."
            self.problems.append(entry.problem(cause, "Remove `spurious_rate`."))

    def _standby(self, name: str, members: list[str], equipment: dict[str, Equipment]) -> Group:
        entry = Entry(None, equipment[members[0]].place, f"equipment.{members[0]}")
        if len(members) > MOST_DEVICES:
            cause = f"The standby group {quoted(name)} has over {MOST_DEVICES} items."
            self.problems.append(entry.problem(cause, "Give each set of partners its own name."))
        if len(members) == 1:
            cause = "No other item of their unit has their `standby_group`, so these have no spare"
            self._assume(cause, "the partner the same name", members[0], entry)
        return Group(1, tuple(members))

    def _test(self, name: str, spec: ProofTestSpec, item: Entry, age: float | None) -> ProofTest:
        dated = item.child("test").child("last_tested")
        since = self._time_since(spec.since, spec.last_tested, dated)
        if since is None:
            cause = "No last test is given, so these count as last tested when new"
            self._assume(cause, "`since` or `last_tested`", name, item)
            since = age or 0.0
        job = planned_job("test", spec.cost, spec.duration, spec)
        return ProofTest(
            interval=LONGEST_AUTO_INTERVAL if spec.interval == "auto" else spec.interval,
            since=since,
            job=job,
            offline=spec.offline,
            is_auto=spec.interval == "auto",
            coverage=spec.coverage,
            error_chance=spec.error_chance,
        )

    def _inspection(self, spec: InspectionSpec, item: Entry) -> Inspection:
        dated = item.child("inspection").child("last_inspected")
        since = self._time_since(spec.since, spec.last_inspected, dated)
        return Inspection(
            warning=spec.warning,
            detection=spec.detection,
            cost=spec.cost,
            interval=math.inf if spec.interval == "auto" else spec.interval,
            is_auto=spec.interval == "auto",
            since=math.inf if since is None else since,
        )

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
        if any(
            group.has_spare and len(list(group.names())) > MOST_DEVICES for group in needs.groups()
        ):
            cause = f"A group with a spare names more than the limit of {MOST_DEVICES} items."
            self.problems.append(entry.problem(cause, "Split it into several groups."))
        for item in (equipment[name] for name in needs.names() if name in equipment):
            if item.unit != unit:
                cause = f"{quoted(item.name)} belongs to {quoted(item.unit)}."
                self.problems.append(entry.problem(cause, "Link the two units with `fed_by`."))
            elif self._stops_unit[item.name] is False or item.name in self._standby_group:
                key = "standby_group" if item.name in self._standby_group else "stops_unit: false"
                key = "rate_loss" if item.rate_loss else key
                key = "bank" if item.fouling and item.fouling.bank else key
                cause = f"{quoted(item.name)} is needed here, but has `{key}`."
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
        is_vote=need.vote is not None,
    )
