"""Life data: the ages at which items failed, or were last seen working."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Bools, Floats, floats
from plantopt.base.errors import InputError, Problem, listed

UNKNOWN_MODE = "unknown"
SHORTEST, LONGEST = 1e-300, 1e300
MOST_ALIKE = 1e12


@dataclass(frozen=True, eq=False)
class Sample:
    """Lives of like items, one row for each group of equal ones. Build it with `Sample.of`."""

    time: Floats
    """The age at failure, at the inspection that found the failure, or at suspension."""
    failed: Bools
    count: Floats
    entry: Floats
    """The age at which observation began."""
    last_good: Floats
    """The last age at which the item was known to work: `time`, unless found at an inspection."""
    mode: tuple[str, ...] = ()
    """The failure mode of each row, or nothing."""
    zero_lives: tuple[int, ...] = ()
    """The rows, counted from 1, that were set aside because they failed as observation began."""

    @classmethod
    def of(
        cls,
        time: ArrayLike,
        failed: ArrayLike | None = None,
        *,
        count: ArrayLike | None = None,
        entry: ArrayLike | None = None,
        last_good: ArrayLike | None = None,
        mode: Sequence[str | None] | None = None,
    ) -> "Sample":
        """Checked life data. By default each row is one item, watched from new until it failed.

        `last_good` is NaN, None or `time` where the age at failure is known. Rows that were watched
        for no time, or count no items, tell nothing and are left out.
        """
        times = _column("time", time, None, 0.0)
        size = len(times)
        flags = _column("failed", failed, size, 1.0)
        counts = _column("count", count, size, 1.0)
        entries = _column("entry", entry, size, 0.0)
        fails = flags == 1
        goods = times
        if last_good is not None:
            goods = _column("last_good", last_good, size, 0.0)
            goods = np.where(np.isnan(goods) | ~fails, times, goods)
        if mode is not None and len(mode) != size:
            raise _wrong_length("mode", size)
        _check(times, flags, counts, entries, goods)
        modes = () if mode is None else tuple(name or "" for name in mode)
        keep = (times > entries) & (counts > 0)
        if keep.all():
            return cls(times, fails, counts, entries, goods, modes)
        return cls(
            times[keep],
            fails[keep],
            counts[keep],
            entries[keep],
            goods[keep],
            tuple(name for name, kept in zip(modes, keep, strict=False) if kept),
            tuple(_rows(~keep & fails & (counts > 0))),
        )

    @classmethod
    def from_lives(cls, failures: Sequence[float], suspensions: Sequence[float] = ()) -> "Sample":
        """The sample of these ages at failure and at suspension."""
        return cls.of([*failures, *suspensions], [1] * len(failures) + [0] * len(suspensions))

    @cached_property
    def failures(self) -> int:
        return int(self.count[self.failed].sum())

    @cached_property
    def lives(self) -> int:
        return int(self.count.sum())

    @property
    def suspensions(self) -> int:
        return self.lives - self.failures

    @cached_property
    def has_late_entry(self) -> bool:
        return bool(self.entry.any())

    @cached_property
    def has_intervals(self) -> bool:
        return bool((self.last_good < self.time).any())

    @property
    def is_plain(self) -> bool:
        """Whether every life was watched from new, and every age at failure is known."""
        return not (self.has_late_entry or self.has_intervals)

    @cached_property
    def ends_at_a_failure(self) -> bool:
        """Whether it is complete, or was stopped at a failure (Type II). Only then are small-sample
        limits exact."""
        if not (self.failures and self.is_plain):
            return False
        return bool((self.time[~self.failed] == self.time[self.failed].max()).all())

    @property
    def modes(self) -> list[str]:
        """The failure modes that occur, in alphabetical order."""
        rows = zip(self.mode, self.failed, strict=False)
        return sorted({name or UNKNOWN_MODE for name, failed in rows if failed})

    def of_mode(self, mode: str) -> "Sample":
        """The sample for one failure mode: a failure of another mode is a suspension."""
        mine = self.failed & np.array([(name or UNKNOWN_MODE) == mode for name in self.mode], bool)
        time = np.where(mine, self.time, self.last_good)
        return Sample.of(time, mine, count=self.count, entry=self.entry, last_good=self.last_good)

    def joined(self, other: "Sample") -> "Sample":
        """Both as one sample, without their modes."""
        names = ("time", "failed", "count", "entry", "last_good")
        columns = {name: np.append(getattr(self, name), getattr(other, name)) for name in names}
        return Sample(**columns, mode=(), zero_lives=())

    def ordered_failures(self) -> Floats:
        """The age of every single failure, youngest first."""
        return np.sort(np.repeat(self.time[self.failed], self.count[self.failed].astype(np.int64)))


def _column(name: str, values: ArrayLike | None, size: int | None, default: float) -> Floats:
    if values is None:
        return np.full(size or 0, default)
    try:
        column = floats(values).copy()
    except (TypeError, ValueError):
        problem = Problem("Not all of these are numbers.", "Give a list of numbers.", None, name)
        raise InputError([problem]) from None
    if column.ndim != 1 or (size is not None and len(column) != size):
        raise _wrong_length(name, size)
    return column


def _wrong_length(name: str, size: int | None) -> InputError:
    wanted = "a flat list" if size is None else f"a list of {size:,} values, as `time` is"
    return InputError([Problem(f"This is not {wanted}.", "Give one for each row.", None, name)])


def _check(time: Floats, failed: Floats, count: Floats, entry: Floats, last_good: Floats) -> None:
    rules = (
        (time < 0, "The life is negative.", "Correct it, or leave the row out."),
        (
            ~(time <= LONGEST) | ((time > 0) & (time < SHORTEST)),
            "The life is missing, or of an impossible size.",
            "Correct it, or leave the row out.",
        ),
        ((failed != 0) & (failed != 1), "`failed` is neither 1 nor 0.", "Write 1 for a failure."),
        (
            ~((count >= 0) & (count <= MOST_ALIKE) & (count == np.rint(count))),
            "`count` is not a whole number of items.",
            "Write how many items the row stands for.",
        ),
        (
            ~(entry >= 0) | ((entry > time) & (time >= 0)),
            "`entry` is not between zero and `time`.",
            "Count both from new.",
        ),
        (
            ((last_good < entry) & (last_good != time)) | (last_good > time),
            "`last_good` is not between `entry` and `time`.",
            "Give the age at the last inspection that found it working.",
        ),
    )
    problems = []
    for wrong, cause, remedy in rules:
        if wrong.any():
            problems.append(Problem(cause, remedy, subject=name_rows(_rows(wrong))))
    if problems:
        raise InputError(problems)


def _rows(chosen: Bools) -> list[int]:
    return [int(row) + 1 for row in np.flatnonzero(chosen)]


def name_rows(rows: Sequence[int]) -> str:
    return f"{'row' if len(rows) == 1 else 'rows'} {listed(map(str, rows))}"
