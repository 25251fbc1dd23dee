"""Opening records, and telling which kind they are."""

from collections.abc import Sequence
from dataclasses import replace

from plantopt.base.errors import InputError, Problem
from plantopt.records.headings import Roles, expected_headings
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
        return found

    def undecided(self) -> list[Problem]:
        codes = [code for code in self.reader.codes if code.meaning is None]
        return [code.problem(self.reader.choices) for code in codes]

    def records(self) -> Records:
        if problems := self.undecided():
            raise InputError(problems)
        reader = self.reader
        records = reader.records() if isinstance(reader, LifeTable) else Histories(reader).records()
        of_files = [warning for roles in self.files for warning in roles.table.warnings]
        return replace(records, warnings=[*of_files, *records.warnings])


def _kind(roles: Roles) -> Kind:
    if roles.is_named("time") or roles.is_named("lower"):
        return "life table"
    if not roles.peek("date"):
        # An export may have a column of hours, but a life table has no order numbers.
        timed = roles.peek("time") or roles.peek("lower")
        return (
            "work orders"
            if roles.peek("order") or (roles.peek("text") and not timed)
            else "life table"
        )
    kind = roles.peek("type")
    flag = roles.peek("failed") or roles.peek("censored")
    if roles.is_named("result") or (
        roles.peek("result") and not roles.is_named("type") and not (kind and roles.peek("order"))
    ):
        return "proof tests"
    time = roles.peek("time")
    if time and flag and not roles.is_named("date") and not roles.is_named("type"):
        plain = (folded(time.heading), folded(flag.heading)) == ("time", "failed")
        if plain or not (roles.peek("text") or roles.peek("order") or kind not in (None, flag)):
            return "life table"
    return "work orders"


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
