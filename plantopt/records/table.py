"""The one reader of users' tables: CSV, TSV, workbooks and DataFrames, as people save them.

table = read_table("orders.xlsx", ["Order", "Date", "Cost"])
costs = table.require("Cost").numbers()
"""

import re
from array import array
from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import count, islice

import numpy as np

from plantopt.base.arrays import Ints
from plantopt.base.clock import Clock
from plantopt.base.errors import MOST_SHOWN, InputError, Place, Problem, listed, quoted, suggest
from plantopt.records.cells import Cell, Reading, column_letters, folded, text_of, tidy
from plantopt.records.column import Column, Origin
from plantopt.records.sources import Found, Source, find_table, heading_keys
from plantopt.records.spellings import UNITS, number_readings

__all__ = ["Cell", "Column", "Reading", "Source", "Table", "folded", "read_table"]

MOST_ROWS = 5_000_000
MOST_COLUMNS = 2_000
# Small batches are gone before the garbage collector looks at them.
_BATCH_ROWS = 200
_NOT_DATA = re.compile(
    r"(?P<stars>\*+$)|(?P<rule>[-=_+|:]{3,}$|```)|(?P<comment>#(?: |$))"
    r"|(?P<total>(?:(?:grand|sub|overall)[- ]?)?totals?|sum|(?:gesamt|zwischen)?summe|gesamt)\W*$",
    re.IGNORECASE,
)
_OTHER_UNITS = ("-", "%", "$", "€", "£", "usd", "eur", "gbp", "aud")
_TOTAL_MARKS = frozenset(["*", "**", "***", "Total", "TOTAL", "Sum"])


@dataclass(frozen=True, eq=False)
class Table:
    """The rows of data, counted from zero, under headings that may repeat."""

    columns: list[Column]
    headings: list[str]
    """All of them, including those of columns that were not kept."""
    skipped: dict[str, list[int]]
    """The lines that hold no data, by what they are: 'title', 'total', 'empty' and so on."""
    warnings: list[Problem]
    origin: Origin

    def __len__(self) -> int:
        return len(self.origin.lines)

    @property
    def lines(self) -> Ints:
        """Each row's number in the file."""
        return self.origin.lines

    def place(self, row: int | None = None) -> Place:
        """A row, or with none the headings."""
        if row is None:
            return self.origin.place
        line = int(self.lines[row])
        if self.origin.turned:
            return self.origin.place._replace(line=None, column=column_letters(line - 1))
        return self.origin.place._replace(line=line)

    def matching(self, *headings: str) -> list[Column]:
        """The columns under these headings, in their order, whatever the case and punctuation."""
        keys = [(column, heading_keys(column.heading)) for column in self.columns]
        found = [
            column
            for wanted in map(folded, headings)
            for way in (0, 1)
            for column, spellings in keys
            if wanted and spellings[way] == wanted
        ]
        return list(dict.fromkeys(found))

    def find(self, *headings: str) -> Column | None:
        """The first of `matching`."""
        return next(iter(self.matching(*headings)), None)

    def require(self, heading: str) -> Column:
        if column := self.find(heading):
            return column
        cause = f"There is no column {quoted(heading)}."
        raise InputError([Problem(cause, suggest(heading, self.headings), self.place())])


def read_table(
    source: Source,
    expected: Iterable[str],
    reading: Reading | None = None,
    *,
    keep_others: bool = True,
) -> Table:
    """Read the table whose row of headings has the most of those `expected`; it must have one.

    Without `keep_others`, only the expected columns are kept, which saves memory.
    """
    reading = reading or Reading()
    expected = list(expected)
    keys = set(map(folded, expected)) - {""}

    def is_expected(cell: Cell) -> bool:
        return isinstance(cell, str) and not keys.isdisjoint(heading_keys(cell))

    found = find_table(source, is_expected, reading)
    place, headings = _headings(found, expected)
    kept = [i for i, name in enumerate(headings) if name and (keep_others or is_expected(name))]
    body = _Body(found, headings)
    cells = _gather(body.rows(), kept, place)
    if body.problems:
        raise InputError(body.problems)
    origin = Origin(place, np.asarray(body.lines), reading, found.separator, found.turned)
    columns = [Column(headings[i], i, *cells[i], origin) for i in kept]
    named = [heading for heading in headings if heading]
    return Table(columns, named, dict(body.skipped), found.warnings + body.warnings(), origin)


def _headings(found: Found, expected: list[str]) -> tuple[Place, list[str]]:
    line, cells = found.head[found.header] if found.head else (0, [])
    headings = [" ".join(text_of(tidy(cell)).split()) for cell in cells]
    while headings and not headings[-1]:
        headings.pop()
    place = found.place._replace(line=line or None)
    if not headings:
        cause, remedy = "There is nothing in it.", "Check that it is the right file."
        raise InputError([Problem(cause, remedy, found.place)])
    if not found.known:
        cause = f"No heading is known among {listed(quoted(name) for name in headings if name)}."
        remedy = f"Put a row of headings above the data, such as: {listed(expected[:6])}."
        raise InputError([Problem(cause, remedy, place)])
    if len(headings) > MOST_COLUMNS:
        cause = f"The table has more than the limit of {MOST_COLUMNS:,} columns."
        raise InputError([Problem(cause, "Keep only the columns needed.", place)])
    return place, headings


class _Body:
    """Tells the rows of data from the rest, and keeps account of both."""

    def __init__(self, found: Found, headings: list[str]) -> None:
        self.found, self.width = found, len(headings)
        self._unheaded = [i for i, heading in enumerate(headings) if not heading]
        self._unread: dict[int, tuple[int, Cell]] = {}
        self.lines = array("i")
        self.problems: list[Problem] = []
        self.skipped: dict[str, list[int]] = defaultdict(list)
        self._titles: dict[Cell, int] = {}
        for line, cells in found.head[: found.header]:
            filled = _filled(cells)
            self.skipped["title" if filled else "empty"].append(line)
            if filled and 2 * len(filled) <= self.width:
                self._titles[filled[0]] = len(filled)
        self._header = _filled(found.head[found.header][1])

    def rows(self) -> Iterator[list[Cell]]:
        width, repeats = self.width, {"", self._header[0], *self._titles}
        for seen, (line, cells) in enumerate(self.found.body()):
            if seen >= MOST_ROWS:
                cause = f"The table has more than the limit of {MOST_ROWS:,} rows."
                raise InputError([Problem(cause, "Split it, or export less.", self.found.place)])
            first = cells[0] if cells else ""
            if first == "":
                first = next((cell for cell in cells if cell != ""), "")
            doubtful = first in repeats or (isinstance(first, str) and _NOT_DATA.match(first))
            doubtful = doubtful or not seen or not _TOTAL_MARKS.isdisjoint(cells)
            if doubtful and (kind := self._kind(_filled(cells))):
                self.skipped[kind].append(line)
                continue
            if len(cells) != width:
                self._check_width(line, cells)
                cells.extend([""] * (width - len(cells)))
            for i in self._unheaded:
                if cells[i] != "":
                    self._unread.setdefault(i, (line, cells[i]))
            self.lines.append(line)
            yield cells

    def warnings(self) -> list[Problem]:
        return [
            Problem(
                f"{quoted(text_of(cell))} is in a column without a heading, which is not read.",
                "Give it a heading if it matters.",
                self.found.place._replace(line=line, column=column_letters(position)),
            )
            for position, (line, cell) in sorted(self._unread.items())[:MOST_SHOWN]
        ]

    def _kind(self, filled: list[Cell]) -> str | None:
        if not filled:
            return "empty"
        if filled == self._header:
            return "repeated heading"
        if self._titles.get(filled[0]) == len(filled):
            return "title"
        if not self.lines and all(map(_is_unit, filled)):
            return "units"
        # A total's mark may stand to the right of its sums.
        if filled[-1] in _TOTAL_MARKS and self.width > 2 * len(filled):
            filled = filled[::-1] if all(map(_is_number, filled[:-1])) else filled
        match = _NOT_DATA.match(text_of(filled[0]))
        mark = match.lastgroup if match else None
        if mark == "total":
            # Beside its sums, a total has at most a currency or a unit.
            words = [cell for cell in filled[1:] if not _is_number(cell)]
            return "total" if all(len(text_of(word)) <= 3 for word in words) else None
        if mark == "stars":
            return "total" if len(filled) <= max(self.width / 2, 2) else None
        if mark == "rule":
            return "empty" if all(_NOT_DATA.match(text_of(cell)) for cell in filled) else None
        return mark if 2 * len(filled) <= self.width else None

    def _check_width(self, line: int, cells: list[Cell]) -> None:
        """In text, a cell beyond the headings means that the others may have moved."""
        extra = _filled(cells[self.width :])
        if extra and self.found.place.sheet is not None:
            for i, cell in enumerate(cells[self.width :], start=self.width):
                if cell != "":
                    self._unread.setdefault(i, (line, cell))
        elif extra and len(self.problems) < MOST_SHOWN:
            cause = f"The row has more cells than there are headings: {quoted(extra[0])} is over."
            remedy = f"Put quotes round any cell that contains {self.found.separator!r}."
            self.problems.append(Problem(cause, remedy, self.found.place._replace(line=line)))


def _is_number(cell: Cell) -> bool:
    return number_readings(cell) != (None, None)


def _is_unit(cell: Cell) -> bool:
    return isinstance(cell, str) and cell.strip("()[]").lower() in (*_OTHER_UNITS, *UNITS)


def _filled(cells: list[Cell]) -> list[Cell]:
    return [cell for cell in cells if cell != ""]


def _gather(
    rows: Iterator[list[Cell]], kept: list[int], place: Place
) -> dict[int, tuple[list[Cell], Ints]]:
    """For each column kept, its distinct cells and each row's index among them."""
    seen: dict[int, dict[Cell, int]] = {i: defaultdict(count().__next__) for i in kept}
    codes = {i: array("i") for i in kept}
    clock, done = Clock(), 0
    while batch := list(islice(rows, _BATCH_ROWS)):
        columns = list(zip(*batch, strict=False))
        for i in kept:
            codes[i].extend(map(seen[i].__getitem__, columns[i]))
        done += len(batch)
        clock.say(f"Reading {place.file}: {done:,} rows")
    return {i: _tidied(list(seen.pop(i)), np.asarray(codes[i])) for i in kept}


def _tidied(values: list[Cell], codes: Ints) -> tuple[list[Cell], Ints]:
    clean = list(map(tidy, values))
    if clean == values:
        return values, codes
    merged: dict[Cell, int] = defaultdict(count().__next__)
    renumbered = np.array([merged[value] for value in clean], dtype=np.int32)
    return list(merged), renumbered[codes]
