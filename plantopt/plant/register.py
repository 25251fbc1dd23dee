"""An equipment register as the entries under `equipment`, each value keeping its cell's place."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from plantopt.base.errors import InputError, Place, Problem, listed, quoted, suggest
from plantopt.plant.references import MOST_EQUIPMENT
from plantopt.plant.register_cells import Cells, is_yaml
from plantopt.plant.register_headings import TAG, Headings, Target, splits
from plantopt.plant.register_schema import RegisterSpec
from plantopt.plant.section import Entry
from plantopt.plant.yaml_tree import Document, Items, Table, parse_value
from plantopt.records import table as records
from plantopt.records.table import Column, Reading, folded

_SETTLE = "Under `register`, give a heading's meaning in `columns`, or list it in `ignore`."
_NAMED_IN = {"unit": "units", "class": "classes", "access": "access"}


def read_register(path: Path, spec: RegisterSpec, entry: Entry, plant: Table) -> Document:
    """`entry` is where the register is named, and `plant` what all the YAML files say."""
    headings = Headings(plant.table("crews"))
    reading = Reading(
        spec.sheet, spec.encoding, spec.decimal, spec.dates, "`{name}: {value}` under `register`"
    )
    table = records.read_table(path, [*spec.columns, *headings.known], reading)
    if not 0 < len(table) <= MOST_EQUIPMENT:
        cause = f"The register has {len(table):,} rows of items."
        raise InputError([Problem(cause, f"Give from 1 to {MOST_EQUIPMENT:,}.", table.place())])
    problems: list[Problem] = []
    warnings = list(table.warnings)
    if totals := table.skipped.get("total"):
        cause = "This row was taken for a total, and left out."
        remedy = "If it is an item, give it another tag."
        warnings.append(Problem(cause, remedy, table.place()._replace(line=totals[0])))
    targets = _targets(table, spec, entry, headings, warnings)
    names = {key: plant.table(section) for key, section in _NAMED_IN.items()}
    cells = Cells(str(plant.get("currency") or ""), names, problems)
    items = [Table() for _ in range(len(table))]
    refusals: list[Problem] = []
    for column, target in targets.items():
        try:
            values = cells.values(column, target)
        except InputError as error:
            refusals += error.problems
        else:
            if target.keys != TAG:
                _fill(items, column, target, values, problems)
    if refusals:
        raise InputError([*refusals, *problems])
    tags = next(column for column, target in targets.items() if target.keys == TAG)
    equipment = _by_tag(items, tags, problems)
    return Document(Table.of("equipment", equipment, table.place()), problems, warnings)


def _targets(
    table: records.Table,
    spec: RegisterSpec,
    entry: Entry,
    headings: Headings,
    warnings: list[Problem],
) -> dict[Column, Target]:
    """The columns to read. A fault here is raised, as each row would else be reported too."""
    refusals: list[Problem] = []
    stated = _stated_targets(table, spec, entry.child("columns"), headings, refusals)
    ignored = {column for name in spec.ignore for column in _named(table, name)}
    targets: dict[Column, Target] = {}
    unknown = []
    for column in table.columns:
        if column in ignored:
            continue
        target = stated.get(column) or headings.target(column.heading)
        if target is None:
            if not spec.ignore_others and column.where(bool).any():
                unknown.append(column)
        elif twin := next((one for one in targets if _overlap(targets[one], target)), None):
            key = ".".join(min(target.keys, targets[twin].keys))
            cause = f"This column and {quoted(twin.heading)} both give `{key}`."
            refusals.append(column.problem(None, cause, "Remove one, or list it under `ignore`."))
        else:
            targets[column] = target
    if not refusals and not any(target.keys == TAG for target in targets.values()):
        cause = f"No column holds the tags, among {listed(map(quoted, table.headings))}."
        remedy = "Head it 'Tag', or give `columns: {Your heading: tag}` under `register`."
        refusals.append(Problem(cause, remedy, table.place()))
    refusals += (
        _doubtful(each, headings) for each in unknown if headings.may_mean_a_key(each.heading)
    )
    if refusals:
        raise InputError(refusals)
    if unknown:
        names = listed((quoted(column.heading) for column in unknown), most=100)
        cause = f"These headings are not known, so their columns are not read: {names}."
        warnings.append(Problem(cause, _SETTLE, table.place(), "register"))
    return targets


def _stated_targets(
    table: records.Table,
    spec: RegisterSpec,
    entry: Entry,
    headings: Headings,
    refusals: list[Problem],
) -> dict[Column, Target]:
    stated = {}
    for heading, key in spec.columns.items():
        columns, target = _named(table, heading), headings.target(key)
        if not columns:
            cause = f"The register has no column {quoted(heading)}."
            refusals.append(entry.child(heading).problem(cause, suggest(heading, table.headings)))
        if target is None:
            cause = f"{quoted(key)} is not a key of an item."
            refusals.append(entry.child(heading).problem(cause, suggest(key, headings.known)))
            continue
        for column in columns:
            own = next(splits(column.heading), ("", ""))[1] if target.takes_unit else ""
            stated[column] = replace(target, unit=target.unit or own)
    return stated


def _named(table: records.Table, heading: str) -> list[Column]:
    exactly = [column for column in table.columns if column.heading == heading]
    alike = [column for column in table.columns if folded(column.heading) == folded(heading)]
    return exactly or alike or table.matching(heading)


def _doubtful(column: Column, headings: Headings) -> Problem:
    near = headings.nearest(column.heading)
    remedy = f"Did you mean {quoted(near)}? {_SETTLE}" if near else _SETTLE
    return column.problem(None, "The heading is not known.", remedy)


def _overlap(one: Target, other: Target) -> bool:
    return all(a == b for a, b in zip(one.keys, other.keys, strict=False))


def _fill(
    items: list[Table], column: Column, target: Target, values: list[Any], problems: list[Problem]
) -> None:
    *outer, key = target.keys
    for row, code in enumerate(column.codes.tolist()):
        if (value := values[code]) is None:
            continue
        place, table = column.place(row), items[row]
        if isinstance(value, list):
            value = Items.of(value, place)
        elif is_yaml(value) and target.kind != "text":
            value = _parsed(value, place, problems)
        for name in outer:
            if name not in table:
                table.put(name, Table(), place)
            table = table[name]
        table.put(key, value, place)


def _parsed(text: str, place: Place, problems: list[Problem]) -> Any:
    try:
        return parse_value(text, place)
    except InputError as error:
        problems.append(replace(error.problems[0], place=place))
        return text


def _by_tag(items: list[Table], tags: Column, problems: list[Problem]) -> Table:
    equipment = Table()
    first_row: dict[str, int] = {}
    for row, (tag, item) in enumerate(zip(tags.texts(), items, strict=True)):
        if not tag:
            if item:
                remedy = "Give one, or delete the row. Units go in the headings, as in 'Age (d)'."
                problems.append(tags.problem(row, "The row has no tag.", remedy))
        elif (first := first_row.setdefault(tag.casefold(), row)) != row:
            cause = f"{quoted(tag)} is given twice, first in row {tags.origin.lines[first]}."
            problems.append(tags.problem(row, cause, "Remove or rename one of them."))
        else:
            equipment.put(tag, item, tags.place(row))
    return equipment
