"""Plain life tables: failed or running, counts, late entry, and failures between inspections."""

import re
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.base.errors import InputError, Problem, listed, quoted
from plantopt.records.codes import FAILURE, IGNORE, NUMBERS, Code, given_meaning, read_codes
from plantopt.records.column import Column
from plantopt.records.headings import Roles
from plantopt.records.ledger import Fate, Ledger, set_aside, used
from plantopt.records.lives import Kind, Lives, Records
from plantopt.records.mapping import BLANK, Meaning
from plantopt.records.names import NONE, Names, is_blank, name_key
from plantopt.records.spellings import UNITS
from plantopt.records.table import folded

MOST_COUNT = 1e9
_YES, _NO = {"1", "true", "yes", "y", "x"}, {"0", "false", "no", "n"}
_FAILED = {"f", "failed", "failure", "fail"}
_RUNNING = {"s", "c", "suspended", "suspension", "censored", "running", "survived", "planned"}
_NO_MODE = {"none", "no failure", "censored", "suspended", "suspension", "running"}


class LifeTable:
    kind: Kind = "life table"
    choices = "failure, =running or =ignore"

    def __init__(self, roles: Roles) -> None:
        self.roles, self.mapping, self.size = roles, roles.mapping, len(roles.table)
        self.ledger = Ledger([roles.table])
        self.notes: list[str] = []
        self.warnings: list[Problem] = []
        self._problems: list[Problem] = []
        self._inspected = bool(roles.peek("lower") and roles.peek("upper"))
        self.codes: list[Code] = []
        self._meanings = self._read_meanings()

    def records(self) -> Records:
        self.ledger.enter(self._meanings == IGNORE, set_aside("its code is ignored"))
        time, last_good, failed = self._inspections() if self._inspected else self._times()
        count, entry = self._optional("count", 1), self._optional("entry", 0)
        last_good = np.where(last_good == 0, np.minimum(entry, time), last_good)
        wrong = (count % 1 != 0) | (count > MOST_COUNT)
        self._refuse("count", wrong, "{} is not a count.", "Give a whole number of items.")
        remedy = "Count both from when the item was new."
        self._refuse("entry", entry > last_good, "{} is after the end of the life.", remedy)
        if self._problems:
            raise InputError(self._problems)
        self.ledger.enter(count == 0, set_aside("its count is zero"))
        nobody, rows = np.full(self.size, NONE), np.arange(self.size)
        lives = Lives(time, failed, last_good, entry, count, nobody + 1, nobody, nobody, rows)
        lives, groups, modes = self._grouped(lives)
        lives = self._between_failures(lives[self.ledger.open])
        self._account(lives)
        self._name_unused()
        lives, unit = lives[lives.time > lives.entry], self._unit()
        return Records(
            self.kind, unit, lives, groups, self.ledger, modes, [], self.notes, self.warnings
        )

    def _grouped(self, lives: Lives) -> tuple[Lives, list[str], list[str]]:
        """The lives, with the names of their groups and of their failure modes."""
        if not (by := self.roles.by()):
            return lives, [""], []
        names, running = Names(), ~lives.failed & self.ledger.open
        numbers = names.of(by, self.size) % (len(names) + 1)
        spellings = [*names.spellings, BLANK]
        unlabelled = by.where(lambda text: is_blank(text) or name_key(text) in _NO_MODE)
        # Only a failure has a mode. Taken for a group, each mode would lose its suspensions.
        only_failures = running.any() and unlabelled[running].all() and not unlabelled.all()
        if by is self.roles.peek("mode") or only_failures:
            return replace(lives, mode=numbers), [""], spellings
        if running.any() and not np.isin(numbers[running], numbers[lives.failed]).any():
            cause = "No group has both failures and suspensions."
            remedy = f"If these are failure modes, add --column mode={by.heading}."
            self.warnings.append(by.problem(None, cause, remedy))
        return replace(lives, group=numbers), spellings, []

    def _read_meanings(self) -> Ints:
        roles = self.roles
        role = "censored" if roles.is_named("censored") or not roles.peek("failed") else "failed"
        if column := roles.only(role):
            meaning_of = given_meaning(self.mapping, _plain_word(role))
            meanings, self.codes = read_codes(column, self.ledger.open, meaning_of)
            return meanings
        if not (self._inspected or self.mapping.otherwise):
            if len(roles.table.headings) > 1:
                cause = "No column says which lives ended in failure."
                remedy = "Give --column failed=HEADING, or --otherwise failure if all did."
                raise InputError([Problem(cause, remedy, roles.table.place())])
            cause = "There is no column `failed`, so every life counts as a failure."
            remedy = "Add the items that are still running, or the fit will be too short."
            self.warnings.append(Problem(cause, remedy, roles.table.place()))
        return np.full(self.size, NUMBERS[self.mapping.otherwise or "failure"])

    def _times(self) -> tuple[Floats, Floats, Bools]:
        self.roles.require("time", "the lives")
        time = self._numbers("time", "Give the age at failure, or the age now.")
        return time, time, self._meanings == FAILURE

    def _inspections(self) -> tuple[Floats, Floats, Bools]:
        lower, upper = self._numbers("lower"), self._numbers("upper")
        remedy = "Give the last age at which it was sound, then the age when found failed."
        self._refuse("upper", upper < lower, "{} is below the lower age.", remedy)
        failed = ~np.isnan(upper) & (self._meanings == FAILURE)
        if self.roles.peek("time") and (neither := np.isnan(lower) & np.isnan(upper)).any():
            time = self._numbers("time")
            lower, upper = np.where(neither, time, lower), np.where(neither, time, upper)
            failed |= neither & (self._meanings == FAILURE)
        self._refuse("lower", np.isnan(lower) & np.isnan(upper), "The row has no age.", remedy)
        if self.codes:
            unfound = (self._meanings == FAILURE) & np.isnan(upper)
            self._refuse("upper", unfound, "The row is a failure, but this is empty.", remedy)
        time = np.where(failed | np.isnan(lower), upper, lower)
        return time, np.where(failed, np.nan_to_num(lower), time), failed

    def _optional(self, role: str, default: float) -> Floats:
        if not self.roles.peek(role):
            return np.full(self.size, float(default))
        if default:
            return np.nan_to_num(self._numbers(role, f"Write {default:g} or more."), nan=default)
        return np.nan_to_num(self._numbers(role))

    def _numbers(self, role: str, if_empty: str | None = None) -> Floats:
        column = self.roles.only(role)
        assert column
        endless = column.where(lambda text: role == "upper" and folded(text) in ("inf", "infinity"))
        try:
            numbers = column.numbers(self.ledger.open & ~endless)
        except InputError as error:
            self._problems += error.problems
            return np.full(self.size, 1.0 if role == "count" else np.nan if if_empty else 0.0)
        self._refuse(role, numbers < 0, "{} is negative.", "Correct it, or remove the row.")
        if if_empty:
            self._refuse(role, np.isnan(numbers), "The value is missing.", if_empty)
        return np.where(numbers < 0, np.nan, numbers)

    def _refuse(self, role: str, rows: Bools, cause: str, remedy: str) -> None:
        if column := self.roles.peek(role):
            self._problems += column.problems(rows & self.ledger.open, cause, remedy)

    def _between_failures(self, lives: Lives) -> Lives:
        """Where a table gives each system's age at each failure, the lives are the gaps."""
        asset, flag = self.roles.peek("asset"), self.roles.peek("failed")
        if self.mapping.cumulative is False or not (asset or self.mapping.cumulative):
            return lives
        item = Names().of(asset, self.size)[lives.row] + 1
        ordered = replace(lives, item=item)[np.lexsort((~lives.failed, lives.time, item))]
        first = np.diff(ordered.item, prepend=NONE) != 0
        last = np.roll(first, -1)
        if not self.mapping.cumulative:
            if np.count_nonzero(first & ~last) < 3 or (ordered.failed == last).any():
                return lives
            if not flag or folded(flag.heading) != "replaced":
                cause = "Each asset's running time is its longest, as if times were counted on."
                remedy = "If they are the asset's age at each failure, give --cumulative."
                self.warnings.append(Problem(cause, remedy, self.roles.table.place()))
                return lives
        if self._inspected or (lives.count != 1).any() or lives.entry.any():
            cause = "Cumulative times cannot go with counts, late entry or inspections."
            raise InputError([Problem(cause, "Give one row for each event.", subject="cumulative")])
        self.roles.get("asset")
        self.notes.append(
            "The times are taken as each asset's age at each replacement, and the lives as the "
            "gaps between them. --no-cumulative takes them as lives."
        )
        gaps = np.where(first, ordered.time, np.diff(ordered.time, prepend=0))
        merged = Fate("merged", "at the same age as another row of its asset")
        self.ledger.enter(ordered.row[(gaps == 0) & ~first], merged)
        return replace(ordered, time=gaps, last_good=gaps)

    def _account(self, lives: Lives) -> None:
        ledger, row = self.ledger, lives.row
        ledger.enter(row[(lives.time == 0) & lives.failed], set_aside("a life of zero", True))
        unwatched = lives.time == lives.entry
        ledger.enter(row[unwatched & lives.failed], set_aside("it failed on entry", True))
        ledger.enter(row[unwatched], set_aside("it has not run while observed"))
        ledger.enter(row[lives.failed], used("a failure"))
        ledger.enter(row, used("a suspension"))

    def _name_unused(self) -> None:
        taken = {column.heading for columns in self.roles.used.values() for column in columns}
        if unused := [name for name in self.roles.table.headings if name not in taken]:
            self.notes.append(f"Columns not used: {listed(unused, 12)}.")

    def _unit(self) -> str | None:
        columns: list[Column] = [
            self.roles.used[role][0]
            for role in ("time", "entry", "lower", "upper")
            if role in self.roles.used
        ]
        stated = {_unit_in(column.heading) for column in columns} - {None}
        if len(stated) > 1:
            cause = f"These are in different units: {listed(quoted(c.heading) for c in columns)}."
            raise InputError([Problem(cause, "Use one unit.", self.roles.table.place())])
        given = self.mapping.unit and UNITS.get(self.mapping.unit.lower(), self.mapping.unit)
        if given and stated - {given}:
            cause = f"{quoted(given)} is not the unit that the heading states."
            raise InputError([columns[0].problem(None, cause, "Leave out --unit.")])
        return given or next(iter(stated), None)


def _unit_in(heading: str) -> str | None:
    """The unit in 'Life (h)', 'life_hours' or 'Hours'. That in 'Life (1000 h)' is not plain."""
    words = re.findall(r"[^\W_]+", heading.lower())
    scaled = re.search(r"\d|thousand|million|\bk\b", heading.lower())
    return None if scaled or not words else UNITS.get(words[-1])


def _plain_word(role: str) -> Callable[[str], Meaning | None]:
    failed, running = (_YES, _NO) if role == "failed" else (_NO, _YES)

    def meaning(word: str) -> Meaning | None:
        word = word.removesuffix(",0")
        if word in failed | _FAILED:
            return "failure"
        return "running" if word in running | _RUNNING else None

    return meaning
