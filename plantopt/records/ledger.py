"""The account of every row: used, merged or set aside, and why."""

from collections.abc import Iterator, Sequence
from typing import Literal, NamedTuple

import numpy as np

from plantopt.base.arrays import Bools, Ints
from plantopt.base.errors import Place
from plantopt.records.table import Table

Outcome = Literal["used", "merged", "set aside"]
_OPEN = -1


class Fate(NamedTuple):
    outcome: Outcome
    reason: str
    doubtful: bool = False
    """Whether the rows may hold failures that the user would want counted."""


class Ledger:
    """Rows are numbered through all the tables. The first fate given to a row stands."""

    def __init__(self, tables: Sequence[Table]) -> None:
        self.tables = tables
        self.starts = np.cumsum([0, *map(len, tables)]).tolist()
        self.lines = np.concatenate([table.lines for table in tables])
        self.fates: list[Fate] = []
        self.of_row = np.full(self.starts[-1], _OPEN, dtype=np.int32)

    @property
    def open(self) -> Bools:
        return np.equal(self.of_row, _OPEN)

    def enter(self, rows: Bools | Ints, fate: Fate, start: int = 0) -> None:
        numbers = (np.flatnonzero(rows) if rows.dtype == bool else rows) + start
        numbers = numbers[self.of_row[numbers] == _OPEN]
        if len(numbers):
            if fate not in self.fates:
                self.fates.append(fate)
            self.of_row[numbers] = self.fates.index(fate)

    def place(self, row: int) -> Place:
        table = int(np.searchsorted(self.starts, row, side="right")) - 1
        return self.tables[table].place(row - self.starts[table])

    def by_fate(self) -> Iterator[tuple[Fate, Ints]]:
        assert not self.open.any(), "a row is not accounted for"
        for number, fate in enumerate(self.fates):
            yield fate, np.flatnonzero(self.of_row == number)


def used(reason: str) -> Fate:
    return Fate("used", reason)


def set_aside(reason: str, doubtful: bool = False) -> Fate:
    return Fate("set aside", reason, doubtful)
