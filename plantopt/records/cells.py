"""What every source of a table yields: rows of cells, each a text or a number."""

import datetime as dt
import math
import numbers
import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass

Cell = str | float
# A row's number as its user sees it, and its cells. An empty cell is "".
Row = tuple[int, list[Cell]]
Rows = Iterator[Row]

_INVISIBLE = re.compile("[\x00\u00ad\u200b\u200e\u200f\ufeff]")
_NOT_A_LETTER = re.compile(r"[\W_]+")


@dataclass(frozen=True)
class Reading:
    """What the user has said about a file, to settle what the file itself leaves open."""

    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    """`point` or `comma`."""
    dates: str | None = None
    """`day-first`, `month-first` or `year-first`."""
    setting: str = "--{name} {value}"
    """How the user gives one of the above, for the remedy in a message."""

    def how(self, name: str, value: str) -> str:
        return self.setting.format(name=name, value=value)


def cell_of(value: object) -> Cell:
    """A value from a workbook or a DataFrame. Dates become year-month-day text."""
    if isinstance(value, str):
        return value.strip()
    if isinstance(value, float):
        return "" if math.isnan(value) else float(value)
    if isinstance(value, bool):
        return str(value).upper()
    if isinstance(value, numbers.Integral) and abs(int(value)) > 2**53:
        return str(value)
    if isinstance(value, numbers.Real):
        return cell_of(float(value))
    if isinstance(value, dt.timedelta):
        return f"{value / dt.timedelta(hours=1):.12g} h"
    text = str(value)
    return "" if text in ("None", "NaT", "<NA>") else text.removesuffix(" 00:00:00")


def text_of(cell: Cell) -> str:
    return cell if isinstance(cell, str) else repr(cell).removesuffix(".0")


def tidy(cell: Cell) -> Cell:
    """One spelling for texts that look alike."""
    if not isinstance(cell, str) or (cell.isascii() and "\x00" not in cell):
        return cell
    text = _INVISIBLE.sub("", cell).replace("\N{NO-BREAK SPACE}", " ")
    return unicodedata.normalize("NFC", text).strip()


def folded(cell: Cell) -> str:
    """A heading or a code without its case, spaces and punctuation."""
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFKC", text_of(cell)).casefold())


def column_letters(position: int) -> str:
    """A spreadsheet's name for the column at this position, counted from zero."""
    before, last = divmod(position, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
