"""The renewals of each item, with the orders that record the same one merged."""

from dataclasses import dataclass, fields, replace

import numpy as np

from plantopt.base.arrays import Bools, Ints
from plantopt.records.ledger import Fate, Ledger

NO_ROW = -1
# Rows of one order this close are one job. Further apart, it may be a standing order.
ONE_ORDER_DAYS = 30


@dataclass(frozen=True)
class Renewals:
    item: Ints
    day: Ints
    failed: Bools
    row: Ints

    def __getitem__(self, which: Bools | Ints) -> "Renewals":
        return Renewals(*(getattr(self, each.name)[which] for each in fields(self)))

    def __add__(self, other: "Renewals") -> "Renewals":
        names = [each.name for each in fields(self)]
        return Renewals(*(np.append(getattr(self, n), getattr(other, n)) for n in names))

    @classmethod
    def planned(cls, item: Ints, day: Ints, row: Ints | None = None) -> "Renewals":
        rows = np.full(len(item), NO_ROW) if row is None else row
        return cls(item, day, np.zeros(len(item), dtype=bool), rows)

    @property
    def first(self) -> Bools:
        """Which is the first of its item, once they are merged."""
        return np.not_equal(np.diff(self.item, prepend=-1), 0)

    def merged(self, order_numbers: Ints, within_days: int, ledger: Ledger) -> "Renewals":
        """In order of item and day. A merged renewal has its earliest day, and is a failure if
        any of its rows is one."""
        number = np.append(order_numbers, -1)[self.row]
        order = np.lexsort((self.day, number, self.item))
        each, number = self[order], number[order]
        starts = each.first | (np.diff(number, prepend=-1) != 0) | (number < 0)
        job_day = _first_days(each.day, starts, ONE_ORDER_DAYS)
        of_one_order = each.row[job_day != each.day]

        each = replace(each, day=job_day)
        each = each[np.lexsort((each.day, each.item))]
        day = _first_days(each.day, each.first, within_days)
        close = each.row[day != each.day]

        each = replace(each, day=day)
        each = each[np.lexsort((each.row, each.row == NO_ROW, ~each.failed, each.day, each.item))]
        heads = each.first | (np.diff(each.day, prepend=0) != 0)
        only_merged = np.setdiff1d(each.row[~heads], np.append(each.row[heads], NO_ROW))
        for rows, reason in (
            (of_one_order, "another row has the same order number"),
            (close, f"the same item was renewed up to {within_days} days before"),
            (only_merged, "another row renews the same item on the same day"),
        ):
            ledger.enter(np.intersect1d(rows, only_merged), Fate("merged", reason))
        return each[heads]


def _first_days(day: Ints, starts: Bools, within: int) -> Ints:
    """Each day moved back to the first of its cluster. A cluster cannot grow by chaining."""
    days = day.tolist()
    for at in np.flatnonzero(~starts & (np.diff(day, prepend=0) <= within)).tolist():
        if days[at] - days[at - 1] <= within:
            days[at] = days[at - 1]
    return np.array(days, dtype=np.int64)
