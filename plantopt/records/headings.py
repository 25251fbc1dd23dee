"""The headings that SAP PM, Maximo and life tables use, and the column for each role."""

import re
from collections.abc import Sequence

import numpy as np

from plantopt.base.errors import InputError, Problem, listed, quoted, suggest
from plantopt.records.column import Column
from plantopt.records.mapping import Mapping
from plantopt.records.names import is_blank
from plantopt.records.spellings import UNITS, date_readings
from plantopt.records.table import Table, folded

# For each role the best heading comes first. Case, spaces and punctuation do not count.
_SPELLINGS = {
    "date": """Malfunct. start, Malfunction start, Störungsbeginn, Failed Date, FAILDATE,
        Failure date, Actual start, Act. start date, Actual start date, ACTSTART, Iststarttermin,
        Actual Finish, Act.finish date, Actual finish date, ACTFINISH, Date, Datum, Datetime,
        Test date, Date tested, Order date, Work order date, WO date, Event date, Timestamp,
        Notif.date, Notification date, Meldungsdatum, Completn date, Completion date,
        Date completed, Finish date, Start date, Reference Date, Reported Date, REPORTDATE,
        Date reported, Bas. start date, Basic start date, BscStartDate, Eckstarttermin,
        Basic fin. date, Basic finish date, Eckendtermin, Created on, Date created, Angelegt am,
        Scheduled Start, SCHEDSTART, Target Start, TARGSTARTDATE, Status Date""",
    "asset": """Asset, ASSETNUM, Asset number, Asset no, Asset ID, Asset tag, Tag, Tag number,
        Tag no, Functional Loc., Functional location, FunctLocation, Func. loc., FLOC,
        AssetFuncLoc, Techn. Platz, Technischer Platz, Equipment, Equipment number, Equipment no,
        Equipment ID, Equipment tag, Machine, Machine ID, Engine, Device, Unit ID, Sort field,
        Location""",
    "site": "SITEID, Site",
    "order": """Order, Order number, Order no, Auftrag, Work Order, WONUM, WO number, WO,
        Notification""",
    "type": """Order Type, Auftragsart, Work Type, Work Order Type, WO type, PMType,
        Maintenance type, Job type, Notifictn type, Notification type, Meldungsart, Type,
        MaintActivType, Event type, Event, Breakdown, Failed""",
    "text": """Description, Short text, OriginalShorttext, Kurztext, Work Order Description,
        WO description, WO text, Order description, Order text, Text, Unstructured Text,
        Opr. short text, Beschreibung, Summary""",
    "part": "Part, Component, Comp, Object part, ObjectPartCode, Maintainable item, Objektteil",
    "status": "System status, Systemstatus, Status, WO status, Order status",
    "cost": """Total act.costs, Total actual costs, ACTTOTALCOST, Actual Total Cost, Total cost,
        Actual cost, Cost, Costs, Istkosten, Labour cost, Labor cost, Material cost, ACTLABCOST,
        ACTMATCOST, ACTTOOLCOST, ACTSERVCOST, Actual Labor Cost, Actual Material Cost,
        Actual Tool Cost, Actual Service Cost""",
    "mode": "Mode, Failure mode, FM, Damage Code, Problem Code, Cause code",
    "result": "Test result, Test results, Result, Results, Outcome, As found",
    "time": """Time, Life, Lifetime, Time to failure, TTF, Age, Length of run, Run length,
        Running time, Runtime, Operating hours, Running hours, Hours, Days, Weeks, Months, Years,
        Cycles, km, Miles, Duration""",
    "failed": "Failed, Failure, Event, Event type, Status, State, Replaced",
    "censored": "Censored, Suspended, Suspension, Running",
    "count": "Count, Quantity, Qty, Frequency, Number in state",
    "entry": "Entry, Entry age, Age at entry, Entry time",
    "lower": "Lower, Last good, Last seen working",
    "upper": "Upper, Found failed",
}
HEADINGS = {role: re.split(r",\s+", text) for role, text in _SPELLINGS.items()}
for _role in ("time", "entry", "lower", "upper"):
    HEADINGS[_role] += [f"{name} {unit}" for name in HEADINGS[_role][:6] for unit in UNITS]
_SHARE_OF_COST = re.compile("lab|mat|tool|serv")
# A less suitable column is taken when the best has values in under this share of as many rows.
_FULL_ENOUGH = 0.9
_REPEAT = re.compile(r"(.+?) ?#([1-9]\d{0,3})")


def expected_headings(mapping: Mapping) -> list[str]:
    named = [name for names in mapping.columns.values() for name in names]
    named += [mapping.by] if mapping.by else []
    named += [repeat[1] for name in named if (repeat := _REPEAT.fullmatch(name))]
    usual = [heading for headings in HEADINGS.values() for heading in headings]
    return ["time", "failed", "date", "asset", "type", "text", *named, *usual]


class Roles:
    """The columns of one table by role: those that the user names, or else those recognised."""

    def __init__(self, table: Table, mapping: Mapping) -> None:
        self.table, self.mapping = table, mapping
        self.used: dict[str, list[Column]] = {}
        self._named: dict[str, list[Column]] = {}
        problems = []
        for role, names in mapping.columns.items():
            self._named[role] = [column for name in names for column in self._under(name)[:1]]
            if names and not self._named[role]:
                problems.append(self._missing(names[0], role))
        if mapping.by and not self._under(mapping.by) and mapping.by not in HEADINGS:
            problems.append(self._missing(mapping.by, "by"))
        if problems:
            raise InputError(problems)

    def is_named(self, role: str) -> bool:
        return bool(self._named.get(role))

    def candidates(self, role: str) -> list[Column]:
        if role in self._named:
            return self._named[role]
        taken = [column for columns in self._named.values() for column in columns]
        found = self.table.matching(*HEADINGS[role], role)
        if role == "date":
            found = [column for column in found if not _is_time_of_day(column)]
        if role == "text":
            # SAP's later columns of this name describe the asset, not the work.
            found = [column for column in found if column is self.table.find(column.heading)]
        return [column for column in found if column not in taken]

    def peek(self, role: str) -> Column | None:
        found = self.candidates(role)
        if len(found) > 1 and role in ("date", "asset", "type", "text", "part"):
            filled = [_filled_rows(column, role) for column in found]
            found = [
                c for c, n in zip(found, filled, strict=True) if n >= _FULL_ENOUGH * max(filled)
            ]
        return found[0] if found else None

    def get(self, role: str) -> Column | None:
        """The column for a role, which then counts as used."""
        if column := self.peek(role):
            self.used[role] = [column]
        return column

    def require(self, role: str, purpose: str) -> Column:
        if column := self.get(role):
            return column
        cause = f"No column is recognised as {purpose} among {listed(self.table.headings, 12)}."
        raise InputError([Problem(cause, f"Give --column {role}=HEADING.", self.table.place())])

    def only(self, role: str) -> Column | None:
        """The same, where a second column of that heading would mean a second table."""
        column = self.get(role)
        twins = self.table.matching(column.heading) if column and not self.is_named(role) else []
        if len(twins) > 1:
            cause = "This heading comes again, as if several tables stood side by side."
            remedy = "Put them one below another, with a column that names the asset or group."
            raise InputError([twins[1].problem(None, cause, remedy)])
        return column

    def costs(self) -> list[Column]:
        """The columns that add up to an order's cost."""
        self.require("cost", "the cost, which `min_cost` needs,")
        found = self.candidates("cost")
        if not self.is_named("cost") and not _SHARE_OF_COST.search(folded(found[0].heading)):
            found = found[:1]
        self.used["cost"] = found
        return found

    def by(self) -> Column | None:
        """The column to group by, given by its heading or its role."""
        if not (name := self.mapping.by):
            return None
        column = next(iter(self._under(name)), None) or self.peek(name)
        if not column:
            raise InputError([self._missing(name, "by")])
        self.used["by"] = [column]
        return column

    def _under(self, name: str) -> list[Column]:
        """'Description#2' is the second column of that heading."""
        if found := self.table.matching(name):
            return found
        repeat = _REPEAT.fullmatch(name)
        return self.table.matching(repeat[1])[int(repeat[2]) - 1 :] if repeat else []

    def _missing(self, name: str, subject: str) -> Problem:
        remedy = suggest(name, self.table.headings)
        return Problem(f"There is no column {quoted(name)}.", remedy, self.table.place(), subject)


def _is_time_of_day(column: Column) -> bool:
    sample: Sequence[object] = [value for value in column.values[:20] if value != ""]
    return bool(sample) and all(re.fullmatch(r"\d\d?:[\d:]+", str(value)) for value in sample)


def _filled_rows(column: Column, role: str) -> int:
    blank = column.where(is_blank)
    if role == "date":
        # SAP writes 00.00.0000 for no date.
        blank |= column.where(lambda text: text[:2] == "00" and date_readings(text)[0] is not None)
    return int(np.count_nonzero(~blank))
