"""Opening records, and telling which kind they are."""

from collections.abc import Sequence
from dataclasses import replace

from plantopt.base.errors import InputError, Problem
from plantopt.records.headings import HEADINGS, Roles, expected_headings
from plantopt.records.histories import Histories
from plantopt.records.life_table import LifeTable
from plantopt.records.lives import Kind, Records
from plantopt.records.mapping import Asset, Mapping, Words
from plantopt.records.orders import Log
from plantopt.records.table import Source, folded, read_table


class Opened:
    """Records whose columns and codes are known. `records` needs every code to have a meaning."""

    def __init__(self, sources: Sequence[Source], mapping: Mapping) -> None:
        expected = expected_headings(mapping)
        tables = [
            read_table(each, expected, mapping.reading, keep_others=False) for each in sources
        ]
        for table in tables:
            if not len(table):
                cause, remedy = "There are no rows below the headings.", "Check the export."
                raise InputError([Problem(cause, remedy, table.place())])
        self.files = [Roles(table, mapping) for table in tables]
        self.kind = _kind(self.files[0])
        for roles in self.files[1:]:
            if self.kind == "life table" or _kind(roles) != self.kind:
                cause = "Only work orders, or only proof-test logs, can be read from several files."
                raise InputError([Problem(cause, "Join them in one table.", roles.table.place())])
        _refuse_idle_settings(mapping, self.kind)
        self.reader = (
            LifeTable(self.files[0]) if self.kind == "life table" else Log(self.files, self.kind)
        )

    @property
    def columns(self) -> dict[str, list[str]]:
        """The headings in use so far, by role."""
        found: dict[str, list[str]] = {}
        for roles in self.files:
            for role, columns in roles.used.items():
                headings = [*found.get(role, []), *(column.heading for column in columns)]
                found[role] = list(dict.fromkeys(headings))
        return {role: found[role] for role in (*HEADINGS, "by") if role in found}

    def undecided(self) -> list[Problem]:
        codes = [code for code in self.reader.codes if code.meaning is None]
        return [code.problem(self.reader.choices) for code in codes]

    def records(self) -> Records:
        if problems := self.undecided():
            raise InputError(problems)
        reader = self.reader
        records = reader.records() if isinstance(reader, LifeTable) else Histories(reader).records()
        of_files = [warning for roles in self.files for warning in roles.table.warnings]
        if records.modes:
            records.notes.append("For each failure mode, the other failures count as suspensions.")
        return replace(records, warnings=[*of_files, *records.warnings])


def _kind(roles: Roles) -> Kind:
    if roles.is_named("time") or roles.is_named("lower"):
        return "life table"
    if roles.is_named("result"):
        return "proof tests"
    if roles.is_named("date") and roles.is_named("type"):
        return "work orders"
    time, flag = roles.peek("time"), roles.peek("failed") or roles.peek("censored")
    if time and flag and (folded(time.heading), folded(flag.heading)) == ("time", "failed"):
        return "life table"
    date, kind, order, text = map(roles.peek, ("date", "type", "order", "text"))
    if date and roles.peek("result") and not (kind and order):
        return "proof tests"
    # An export may have hours and a status too, but it then has more marks of an export.
    marks = sum(map(bool, (date, kind and kind is not flag, order, text)))
    if (time and flag) or (roles.peek("lower") and roles.peek("upper")):
        return "work orders" if marks > 1 else "life table"
    return "work orders" if date or marks > 1 else "life table"


def _refuse_idle_settings(mapping: Mapping, kind: Kind) -> None:
    """A setting that this kind of record cannot honour is refused, never ignored."""
    given: dict[str, object] = {"unit": mapping.unit, "cumulative": mapping.cumulative}
    if kind == "life table":
        given = {
            "words": mapping.words != Words(),
            "parts": mapping.parts,
            "min_cost": mapping.min_cost,
            "merge_within": mapping.merge_days,
            "start, end and new": mapping.every_asset != Asset(),
            "assets": mapping.assets,
        }
    remedy = "Leave it out. --column time=HEADING marks a life table, and date=HEADING orders."
    cause = f"This has no meaning for {'a ' * (kind == 'life table')}{kind}."
    if problems := [Problem(cause, remedy, subject=name) for name, on in given.items() if on]:
        raise InputError(problems)
