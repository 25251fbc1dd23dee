"""What a report is made of. The template escapes all text; only charts come as markup."""

import datetime as dt
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

from plantopt.base.quantities import show_days
from plantopt.report.figures import figure, money
from plantopt.report.results.inputs import Needs

Tone = Literal["", "good", "bad"]
"""Each has a mark as well as a colour."""
DOT = " \N{MIDDLE DOT} "
FIRST = 1e300
"""The order of what must be done, among sums of money."""
_SIZES = ((1e9, "bn"), (1e6, "M"), (1e3, "k"))
_MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")


class Cell(NamedTuple):
    text: str
    order: float | str | None = None
    """What it sorts by, if not its text."""
    tone: Tone = ""
    link: str = ""
    """An anchor in the page."""
    aside: str = ""
    """Words that follow it, less boldly."""


@dataclass(frozen=True)
class Text:
    text: str
    style: Literal["", "note", "alert", "heading"] = ""


@dataclass(frozen=True)
class Bullets:
    lines: Sequence[str]


@dataclass(frozen=True)
class Facts:
    values: dict[str, str]


@dataclass(frozen=True)
class Chart:
    svg: str
    caption: str = ""


@dataclass(frozen=True)
class Rows:
    """A table. A heading that starts with '>' marks numbers. Empty columns are left out."""

    headings: Sequence[str]
    rows: Sequence[Sequence[str | Cell]]
    total: Sequence[str | Cell] = ()
    is_ordered: bool = False
    """Whether the order of its rows is part of its meaning, so that it cannot be sorted."""
    strong: Sequence[int] = ()
    """The rows that stand out."""

    def without_empty_columns(self) -> "Rows":
        used = [
            at
            for at in range(len(self.headings))
            if any(row[at] if isinstance(row[at], str) else row[at][0] for row in self.rows)
        ]
        return replace(
            self,
            headings=[self.headings[at] for at in used],
            rows=[[row[at] for at in used] for row in self.rows],
            total=[self.total[at] for at in used if self.total],
        )


@dataclass(frozen=True)
class Logic:
    """A reliability block diagram."""

    title: str
    needs: Needs


@dataclass(frozen=True)
class Fold:
    """A part that opens at a click. It is always open in print."""

    title: str
    note: str
    blocks: Sequence["Block"]
    anchor: str = ""
    is_open: bool = False


Block = Text | Bullets | Facts | Chart | Rows | Logic | Fold


@dataclass(frozen=True)
class Section:
    """One that has no blocks is left out."""

    title: str
    blocks: Sequence[Block]
    is_appendix: bool = False
    """Long lists print last."""


class Tile(NamedTuple):
    """One answer on the first screen."""

    label: str
    value: str
    note: str = ""
    tone: Tone = ""
    unit: str = ""


@dataclass(frozen=True)
class Report:
    kind: str
    title: str
    subtitle: str
    tiles: Sequence[Tile]
    sections: Sequence[Section]
    warnings: Sequence[str] = ()
    alerts: Sequence[str] = ()
    """Shown on the first screen."""
    is_one_page: bool = False


def day(date: dt.date) -> str:
    """The same in every locale, and never ambiguous."""
    return f"{date.day} {_MONTHS[date.month - 1]} {date.year}"


def dated(date: dt.date | None, absent: str = "", link: str = "") -> Cell:
    return Cell(day(date), date.isoformat(), link=link) if date else Cell(absent, "")


def amount(value: float | None, absent: str = "") -> Cell:
    return Cell(absent, "") if value is None else Cell(money(value), value)


def number(value: float | None, unit: str = "", digits: int = 4, absent: str = "") -> Cell:
    return Cell(absent, "") if value is None else Cell(f"{figure(value, digits)}{unit}", value)


def days(value: float | None, absent: str = "") -> Cell:
    return Cell(absent, "") if value is None else Cell(show_days(value), value)


def dead_time(share: float | None) -> Cell:
    """As safety engineers write it."""
    return Cell("", "") if share is None else Cell(f"{share:.2e}", share)


def percentage(share: float, decimals: int = 0) -> Cell:
    return Cell(f"{share:.{decimals}%}", share)


def headline(value: float) -> str:
    return rounded(value) if abs(value) >= 1e6 else money(value)


def rounded(value: float) -> str:
    """In three figures, once it is long enough to gain by that."""
    if abs(value) < 1e4:
        return money(value)
    value = float(f"{value:.3g}")
    size, suffix = next(each for each in _SIZES if abs(value) >= each[0])
    return f"{value / size:,.10g}\N{NARROW NO-BREAK SPACE}{suffix}"
