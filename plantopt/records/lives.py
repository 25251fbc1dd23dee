"""What every kind of record comes to: lives in groups, and the items in service."""

import datetime as dt
from collections.abc import Iterator
from dataclasses import dataclass, field, fields, replace
from typing import Literal

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.base.errors import Problem
from plantopt.records.ledger import Ledger

Kind = Literal["life table", "work orders", "proof tests"]


@dataclass(frozen=True)
class Lives:
    """One element for each life, or for `count` equal ones."""

    time: Floats
    """The age at which it failed, was found failed, or was last known to work."""
    failed: Bools
    last_good: Floats
    """The last age known to be sound: `time`, unless a failure was found at an inspection."""
    entry: Floats
    count: Floats
    group: Ints
    mode: Ints
    """The way in which it failed, where the lives are fitted by mode."""
    item: Ints
    """Whose life it is, where lives follow one another; those of an item are then in order."""
    row: Ints
    """The row that ends it, or -1."""

    def __len__(self) -> int:
        return len(self.time)

    def __getitem__(self, which: Bools | Ints) -> "Lives":
        return Lives(*(getattr(self, each.name)[which] for each in fields(self)))

    def as_observed(self, merge_days: int) -> "Lives":
        """The lives between work orders, as likelihood must see them.

        Merging hides the shortest lives, and whole days round them up. Either would pass for
        wear-out. So a life is watched only from `merge_days` on, and where enough are so short
        that the rounding could move the shape by half its standard error, a failure is known only
        to lie within its day.
        """
        lives = replace(self, entry=np.maximum(self.entry, merge_days))[self.time > merge_days]
        failures = lives.time[lives.failed]
        if np.count_nonzero(failures == merge_days + 1) < max(3, len(failures) ** 0.5 / 3):
            return lives
        return replace(lives, last_good=lives.time - lives.failed)

    def split(self, numbers: Ints) -> Iterator[tuple[int, "Lives"]]:
        order = np.argsort(numbers, kind="stable")
        distinct, starts = np.unique(numbers[order], return_index=True)
        for number, rows in zip(distinct.tolist(), np.split(order, starts[1:]), strict=False):
            yield number, self[rows]


@dataclass(frozen=True)
class Item:
    """A part of one asset, or the asset as a whole."""

    name: str
    asset: str
    part: str | None
    group: int
    last_renewed: dt.date | None
    first_seen: dt.date
    in_service: bool
    last_tested: dt.date | None = None


@dataclass(frozen=True)
class Records:
    kind: Kind
    unit: str | None
    lives: Lives
    groups: list[str]
    """Their names. That of the only group may be empty."""
    ledger: Ledger
    modes: list[str] = field(default_factory=list)
    items: list[Item] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    """How the records were understood."""
    warnings: list[Problem] = field(default_factory=list)
    merge_days: int | None = None
    """For work orders: no life can be this short, because its two orders would have merged."""
