"""What the user says about their records: which column is which, and what codes and words mean."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase
from typing import Any, Literal

from plantopt.records.cells import Reading

Meaning = Literal["failure", "planned", "ignore", "words", "running", "passed"]
# How a mapping names the code of a row that has none.
BLANK = "(blank)"


@dataclass(frozen=True)
class Words:
    """Words and phrases in an order's text."""

    failure: Sequence[str] = ()
    planned: Sequence[str] = ()
    ignore: Sequence[str] = ()
    required: Sequence[str] = ()
    renews_all: Sequence[str] = ()


@dataclass(frozen=True)
class Part:
    words: Sequence[str]
    unless: Sequence[str] = ()
    assets: Sequence[str] = ()
    group: str | None = None
    min_cost: float | None = None


@dataclass(frozen=True)
class Asset:
    """What holds for one asset."""

    name: str | None = None
    group: str | None = None
    start: dt.date | None = None
    end: dt.date | None = None
    new: bool = False
    ages: bool = True
    ignore: bool = False


@dataclass(frozen=True)
class Mapping:
    reading: Reading = field(default_factory=Reading)
    columns: dict[str, Sequence[str]] = field(default_factory=dict)
    """The headings for each role. An empty list turns a role off."""
    by: str | None = None
    codes: dict[str, Meaning] = field(default_factory=dict)
    otherwise: Meaning | None = None
    skip_statuses: Sequence[str] | None = None
    words: Words = field(default_factory=Words)
    parts: dict[str, Part] = field(default_factory=dict)
    min_cost: float | None = None
    merge_days: int = 0
    every_asset: Asset = field(default_factory=Asset)
    assets: dict[str, dict[str, Any]] = field(default_factory=dict)
    """Changes to `every_asset`, by pattern of names. Later patterns win."""
    item_name: str = "{asset} {part}"
    unit: str | None = None
    cumulative: bool | None = None
    dated_at_test: bool = False

    def asset(self, name: str) -> Asset:
        asset = self.every_asset
        for pattern, changes in self.assets.items():
            if fits(name, pattern):
                # An asset with an end of its own has left service, so it has no age today.
                asset = replace(replace(asset, ages=asset.ages and "end" not in changes), **changes)
        return asset


def fits(name: str, pattern: str) -> bool:
    """Whether a name fits a pattern in which * and ? stand for anything, in any case."""
    name, pattern = name.casefold().lstrip("0"), pattern.casefold().lstrip("0")
    return fnmatchcase(name, pattern.replace("[", "[[]"))
