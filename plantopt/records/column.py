"""One column of a table, read as a whole as text, numbers or dates."""

import datetime as dt
import math
from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from plantopt.base.arrays import Bools, Floats, Ints, floats
from plantopt.base.errors import MOST_SHOWN, InputError, Place, Problem, quoted, suggest
from plantopt.records.cells import Cell, Reading, column_letters, text_of
from plantopt.records.spellings import (
    DATE_ORDERS,
    DECIMALS,
    Readings,
    date_readings,
    number_readings,
)

Dates = NDArray[np.datetime64]
_ENOUGH_DATES = 4
_EPOCH = dt.date(1970, 1, 1).toordinal()


@dataclass(frozen=True, eq=False)
class Origin:
    """Where a table's rows came from."""

    place: Place
    """The row of headings."""
    lines: Ints
    reading: Reading
    separator: str | None
    turned: bool
    """Whether the file has its headings down the side, so that `lines` counts its columns."""


@dataclass(frozen=True, eq=False)
class Column:
    """Row `i` holds `values[codes[i]]`, so each distinct cell is stored and read once.

    `numbers` and `dates` raise `InputError` for the cells that cannot be read, among the rows
    marked in `needed` (by default all). Elsewhere such a cell counts as empty.
    """

    heading: str
    position: int
    values: list[Cell]
    codes: Ints
    origin: Origin

    def cell(self, row: int) -> Cell:
        """Text, or a float where the source holds a number as such. Empty is ''."""
        return self.values[int(self.codes[row])]

    def text(self, row: int) -> str:
        return text_of(self.cell(row))

    def texts(self) -> list[str]:
        distinct = [text_of(value) for value in self.values]
        return [distinct[code] for code in self.codes.tolist()]

    def where(self, test: Callable[[str], object]) -> Bools:
        """The rows whose text passes the test."""
        passed = np.array([bool(test(text_of(value))) for value in self.values], dtype=bool)
        return passed[self.codes]

    def place(self, row: int | None = None) -> Place:
        """A cell, or with no row the heading."""
        origin = self.origin
        line = origin.place.line if row is None else int(origin.lines[row])
        if origin.turned and line:
            return origin.place._replace(line=self.position + 1, column=column_letters(line - 1))
        return origin.place._replace(line=line, column=column_letters(self.position))

    def problem(self, row: int | None, cause: str, remedy: str) -> Problem:
        return Problem(cause, remedy, self.place(row), self.heading)

    def problems(self, rows: Bools, cause: str, remedy: str) -> list[Problem]:
        """One for each row marked, up to a limit. `{}` in the cause stands for the cell."""
        found = np.flatnonzero(rows)
        problems = [
            self.problem(row, cause.replace("{}", quoted(self.text(row))), remedy)
            for row in found[:MOST_SHOWN].tolist()
        ]
        if len(found) > MOST_SHOWN:
            more = f"{remedy} {len(found):,} rows have this fault."
            problems[0] = replace(problems[0], remedy=more)
        return problems

    def numbers(self, needed: Bools | None = None) -> Floats:
        """NaN where empty. One decimal mark holds for the whole column."""
        readings, unread = self._readings(number_readings, len(DECIMALS))
        fitting = self._fitting(unread, "decimal", DECIMALS)
        # A file separated by commas does not write a thousand as 1.000.
        if self.origin.separator == "," and 0 in fitting and not self._has(","):
            fitting = [0]
        self._require_agreement(readings, fitting, "decimal", DECIMALS, "{:.15g}".format)
        remedy = f"Write a plain number with a decimal {DECIMALS[fitting[0]]}, like the others."
        self._require_read(unread[:, fitting[0]], needed, "{} is not a number.", remedy)
        return floats(readings[self.codes, fitting[0]])

    def dates(self, needed: Bools | None = None) -> Dates:
        """Days, NaT where empty. One order of day and month holds for the whole column."""
        readings, unread = self._readings(date_readings, len(DATE_ORDERS))
        fitting = self._fitting(unread, "dates", DATE_ORDERS)
        if len(fitting) > 1 and not np.isnan(readings[:, fitting]).all(axis=0).any():
            # Any 31/01/24 could be in 2031. That reading counts only if it draws the dates closer.
            spans = np.nanmax(readings[:, fitting], 0) - np.nanmin(readings[:, fitting], 0)
            if fitting[-1] == 2 and spans[-1] >= spans[:-1].min():
                fitting.pop()
            # Where dates are written with dots, the month never comes first.
            if fitting[:2] == [0, 1] and not any(map(self._has, "/-")) and self._has("."):
                fitting.remove(1)
        self._require_agreement(readings, fitting, "dates", DATE_ORDERS, _show_day)
        wrong = unread[:, fitting[0]]
        cause = "{} is not a date."
        if (wrong & ~unread.all(axis=1)).any():
            cause = f"{{}} is not a date when the column is read {DATE_ORDERS[fitting[0]]}."
        self._require_read(wrong, needed, cause, "Write it as year-month-day, like 2027-01-04.")
        if self._has("/"):
            self._refuse_half_converted(readings[:, fitting[0]])
        days = readings[:, fitting[0]] - _EPOCH
        dates = np.nan_to_num(days).astype(np.int64).astype("datetime64[D]")
        dates[np.isnan(days)] = np.datetime64("NaT", "D")
        return dates[self.codes]

    def _refuse_half_converted(self, days: Floats) -> None:
        """A spreadsheet set to the other order converts the dates up to the 12th, wrongly, and
        leaves the later ones as text."""
        slashed = np.array(["/" in text_of(value) for value in self.values], dtype=bool)
        text, converted = (np.unique(days[kind & ~np.isnan(days)]) for kind in (slashed, ~slashed))
        if min(len(text), len(converted)) < _ENOUGH_DATES:
            return
        if max(map(_day_of_month, converted)) <= 12 < min(map(_day_of_month, text)):
            cause = "Only the dates after the 12th are text, so a spreadsheet swapped the others."
            remedy = "Export the records again, and do not open them in a spreadsheet first."
            raise InputError([self.problem(None, cause, remedy)])

    def _has(self, mark: str) -> bool:
        return any(isinstance(value, str) and mark in value for value in self.values)

    def _readings(self, read: Callable[[Cell], Readings], ways: int) -> tuple[Floats, Bools]:
        """Each distinct cell in each way, and where that failed."""
        each = (math.inf if one is None else one for value in self.values for one in read(value))
        readings = np.fromiter(each, dtype=float).reshape(-1, ways)
        unread = np.isinf(readings)
        readings[unread] = np.nan
        return readings, unread

    def _fitting(self, unread: Bools, setting: str, ways: tuple[str, ...]) -> list[int]:
        """The way that the user gave, or else those that read the most cells."""
        if given := getattr(self.origin.reading, setting):
            if given not in ways:
                cause = f"{quoted(given)} is not known."
                raise InputError([Problem(cause, suggest(given, ways), subject=setting)])
            return [ways.index(given)]
        misses = unread.sum(axis=0)
        return [way for way in range(len(ways)) if misses[way] == misses.min()]

    def _require_agreement(
        self,
        readings: Floats,
        fitting: list[int],
        setting: str,
        ways: tuple[str, ...],
        show: Callable[[float], str],
    ) -> None:
        one = fitting[0]
        for other in fitting[1:]:
            differs = (np.abs(readings[:, one] - readings[:, other]) > 0)[self.codes]
            if differs.any():
                row = int(differs.argmax())
                both = " or ".join(show(readings[self.codes[row], way]) for way in (one, other))
                cause = f"{quoted(self.text(row))} could be {both}, and no other row settles it."
                how = " or ".join(self.origin.reading.how(setting, ways[w]) for w in (one, other))
                raise InputError([self.problem(row, cause, f"Give {how}.")])

    def _require_read(self, wrong: Bools, needed: Bools | None, cause: str, remedy: str) -> None:
        rows = wrong[self.codes] if needed is None else wrong[self.codes] & needed
        if rows.any():
            raise InputError(self.problems(rows, cause, remedy))


def _day_of_month(ordinal: float) -> int:
    return dt.date.fromordinal(int(ordinal)).day


def _show_day(ordinal: float) -> str:
    return dt.date.fromordinal(int(ordinal)).isoformat()
