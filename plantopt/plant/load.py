"""Reading a plant file. Each entry is checked by itself, so that all problems show at once."""

import datetime as dt
import math
from dataclasses import replace

from plantopt.base.errors import BadValueError, InputError, Place, Problem
from plantopt.base.quantities import DAYS_A_YEAR, Usage, parse_usage
from plantopt.plant.build import Builder
from plantopt.plant.classes import Classes
from plantopt.plant.include import Gathered
from plantopt.plant.model import Equipment, Plant
from plantopt.plant.references import MOST_EQUIPMENT, named_entries, reference_problems
from plantopt.plant.schema import EquipmentSpec, PlantSpec, ProtectionSpec, UnitSpec
from plantopt.plant.section import Entry, validate
from plantopt.plant.site import Crew
from plantopt.plant.site_build import stop_rules
from plantopt.plant.state import implausible_ages
from plantopt.plant.upkeep_build import with_bank_cycles
from plantopt.plant.yaml_tree import Table

MOST_UNITS = 500
_SECTIONS = ("units", "classes", "equipment", "protections")


class _AnyUsage(Usage):
    """Accepts every unit of usage, where the real rate is not known."""

    def counts(self, word: str) -> bool:
        return True


def plant_from(files: Gathered) -> Plant:
    path = files.sources[0]
    root = Entry(files.root, Place(str(path), 1))
    _refuse_too_many(root)
    problems = reference_problems(root)
    warnings = list(files.warnings)
    header = _header(root, problems)
    as_of = header.as_of if header else dt.date.max
    if as_of is None:
        as_of = dt.date.today()
        cause = "No `as_of` is given, so the ages count as today's."
        warnings.append(Problem(cause, f"Add `as_of: {as_of}`.", root.place))

    unit_entries = named_entries(root, "units")
    crews = {
        name: Crew(crew.heads, crew.hours_a_day, crew.call_out)
        for name, crew in (header.crews if header else {}).items()
    }
    builder = Builder(as_of, list(unit_entries), crews, problems)
    equipment = _equipment(root, builder, problems)
    equipment = with_bank_cycles(equipment, problems)
    protections = {
        name: builder.protection(name, spec, entry)
        for name, entry in named_entries(root, "protections").items()
        if (spec := validate(ProtectionSpec, entry, problems))
    }
    devices = {name for protection in protections.values() for name in protection.needs.names()}
    units = {
        name: builder.unit(name, unit, entry, equipment, devices)
        for name, entry in unit_entries.items()
        if (unit := validate(UnitSpec, entry, problems))
    }
    if header:
        problems += implausible_ages(equipment.values())
    if files.problems or problems or header is None:
        raise InputError(_once_each(_with_those_of(files, problems)))
    return Plant(
        name=header.name or path.stem,
        currency=header.currency,
        as_of=as_of,
        notice=header.notice,
        discount_rate=math.log1p(header.discount_rate) / DAYS_A_YEAR,
        units=units,
        equipment=equipment,
        protections=protections,
        crews=crews,
        access_costs={name: each.cost for name, each in header.access.items()},
        stop_rules=stop_rules(header.stops, root.child("stops"), units),
        plan_defaults=header.plan,
        sources=files.sources,
        warnings=(*warnings, *builder.warnings()),
    )


def _refuse_too_many(root: Entry) -> None:
    for key, most in (("equipment", MOST_EQUIPMENT), ("units", MOST_UNITS)):
        if len(root.value.table(key)) > most:
            cause = f"There are more entries than the limit of {most:,}."
            raise InputError([root.child(key).problem(cause, "Plan the site in parts.")])


def _header(root: Entry, problems: list[Problem]) -> PlantSpec | None:
    """The top level, with the sections of named entries emptied."""
    top = root.value.without()
    for key in _SECTIONS:
        if key in top and (isinstance(top[key], Table) or top[key] == ""):
            if not top[key] and key in ("units", "equipment"):
                problems.append(root.child(key).problem("It is empty.", "Add at least one entry."))
            top[key] = Table()
    return validate(PlantSpec, replace(root, value=top), problems)


def _equipment(root: Entry, builder: Builder, problems: list[Problem]) -> dict[str, Equipment]:
    classes = Classes(named_entries(root, "classes"), problems)
    units = root.value.table("units")
    equipment = {}
    for name, own in named_entries(root, "equipment").items():
        entry, whole = classes.apply(own)
        usage = _usage(entry, units) if whole else _AnyUsage("", 1.0)
        spec = validate(EquipmentSpec, entry, problems, usage, partial=not whole)
        if spec and whole:
            equipment[name] = builder.equipment(name, spec, entry, usage)
    for entry in classes.unused():
        validate(EquipmentSpec, entry, problems, _AnyUsage("", 1.0), partial=True)
    return equipment


def _usage(item: Entry, units: Table) -> Usage | None:
    """The item's usage rate, which its other values cannot be read without."""
    if not isinstance(item.value, Table):
        return None
    unit = units.table(str(item.value.get("unit") or next(iter(units), "")))
    rate = item.value.get("usage") or unit.get("usage")
    try:
        return parse_usage(rate) if rate else None
    except BadValueError:
        return _AnyUsage("", 1.0)  # The rate's own fault is reported where it stands.


def _with_those_of(files: Gathered, problems: list[Problem]) -> list[Problem]:
    """A bad cell counts once, and a column left unread may be why a key is missing."""
    bad_cells = {each.place for each in files.problems if each.place and each.place.column}
    problems = [*files.problems, *(each for each in problems if each.place not in bad_cells)]
    if any(each.cause.endswith("` is missing.") for each in problems):
        problems += (each for each in files.warnings if each.subject == "register")
    return problems


def _once_each(problems: list[Problem]) -> list[Problem]:
    """In the file's order, and a fault in a class once, not once for each of its items."""
    first: dict[tuple[Place, str, str], Problem] = {}
    for problem in problems:
        key = problem.subject.rpartition(".")[2]
        first.setdefault((problem.place or Place(""), key, problem.cause), problem)
    return [first[key] for key in sorted(first, key=lambda key: (key[0].file, key[0].line or 0))]
