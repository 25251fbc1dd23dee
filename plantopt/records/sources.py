"""Finding the table in a file: its separator or sheet, and its row of headings."""

import os
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain, islice, zip_longest
from pathlib import Path
from typing import Any, Protocol

from plantopt.base.errors import InputError, Place, Problem, listed, quoted, suggest
from plantopt.base.files import file_error, read_bytes
from plantopt.records.cells import Cell, Reading, Row, Rows, cell_of, folded, text_of
from plantopt.records.text_file import SEPARATORS, TextFile
from plantopt.records.workbook import Workbook, is_workbook

MOST_BYTES = 500 * 2**20
# The headings must be within this many rows of the top.
HEAD_ROWS = 200
_BRACKETS = re.compile(r"\s*[(\[\uff08][^(\[\uff08]*[)\]\uff09]$")


class Frame(Protocol):
    """A pandas DataFrame, or anything like it."""

    @property
    def columns(self) -> Any: ...

    def __getitem__(self, key: Any, /) -> Any: ...


Source = str | os.PathLike[str] | Frame
Expected = Callable[[Cell], bool]


def heading_keys(heading: Cell) -> tuple[str, str]:
    """A heading folded, with and without a closing bracket such as the unit in 'Age (h)'."""
    return folded(heading), folded(_BRACKETS.sub("", text_of(heading)[:200]))


@dataclass
class Found:
    """One way to read a source, and how well its best row passes for the headings."""

    place: Place
    head: list[Row]
    rest: Rows
    separator: str | None = None
    header: int = 0
    known: int = 0
    turned: bool = False
    warnings: list[Problem] = field(default_factory=list)

    @property
    def merit(self) -> tuple[int, float, int]:
        widths = [len(cells) for _, cells in self.head[self.header :] if cells] or [0]
        even = widths.count(widths[0]) / len(widths)
        return self.known, even if self.known or widths[0] > 1 else 0, widths[0]

    def body(self) -> Rows:
        return chain(self.head[self.header + 1 :], self.rest)


def find_table(source: Source, expected: Expected, reading: Reading) -> Found:
    if not isinstance(source, str | os.PathLike):
        return _frame(source, expected)
    path = Path(source)
    data = read_bytes(path, MOST_BYTES)
    if is_workbook(data):
        return _best_sheet(Workbook(data, path), expected, reading)
    text = TextFile(data, path, reading)
    place = Place(str(path), sheet="" if text.is_html else None)
    separators: Iterable[str] = "\t" if text.is_html else SEPARATORS
    ways = [_look(place, text.rows(mark), expected, mark) for mark in separators]
    best = max(ways, key=lambda way: way.merit)
    best.warnings = text.warnings
    return best


def _look(place: Place, rows: Rows, expected: Expected, separator: str | None = None) -> Found:
    found = _with_header(Found(place, list(islice(rows, HEAD_ROWS)), rows, separator), expected)
    side = {folded(cells[0]) for _, cells in found.head if cells and expected(cells[0])}
    if found.known <= 1 and len(side) >= 3 and len(found.head) < HEAD_ROWS:
        by_line = dict(found.head)
        lines = (by_line.get(line, []) for line in range(1, max(by_line) + 1))
        head = list(enumerate(map(list, zip_longest(*lines, fillvalue="")), start=1))
        return _with_header(Found(place, head, rows, separator, turned=True), expected)
    return found


def _with_header(found: Found, expected: Expected) -> Found:
    """The first row with the most expected headings; with none, the first of the fullest."""
    scores = []
    for _, cells in found.head:
        filled = [cell for cell in cells if cell != ""]
        scores.append((len({folded(cell) for cell in filled if expected(cell)}), len(filled)))
    if scores:
        # A row that is nearly empty is a title, even if it has an expected word in it.
        usual = sorted(filled for _, filled in scores)[len(scores) // 2]
        ranks = [(known, 2 * filled > usual) if known else (0, filled) for known, filled in scores]
        found.header = ranks.index(max(ranks))
        found.known = scores[found.header][0]
    return found


def _best_sheet(book: Workbook, expected: Expected, reading: Reading) -> Found:
    names = book.visible
    if reading.sheet is not None:
        wanted = reading.sheet.strip().casefold()
        names = [name for name in book.sheets if name.strip().casefold() == wanted]
        if not names:
            cause = f"There is no sheet {quoted(reading.sheet)}."
            raise file_error(book.path, cause, suggest(reading.sheet, book.sheets))
    sheets = [_look(Place(str(book.path), sheet=name), book.rows(name), expected) for name in names]
    if not sheets:
        raise file_error(
            book.path, "The workbook shows no sheet.", "Check that it is the right one."
        )
    best = max(sheets, key=lambda sheet: (sheet.known, bool(sheet.head)))
    # A second sheet that is nearly as good may hold the rest of the records, or the right ones.
    rivals = [s for s in sheets if s.known >= max(min(best.known, 2), 0.6 * best.known, 1)]
    if len(rivals) > 1:
        cause = f"Several sheets could be meant: {listed(quoted(s.place.sheet) for s in rivals)}."
        raise file_error(book.path, cause, f"Choose one with {reading.how('sheet', 'NAME')}.")
    return best


def _frame(frame: Frame, expected: Expected) -> Found:
    if not hasattr(frame, "columns"):
        cause = f"A {type(frame).__name__} is not a table."
        raise InputError([Problem(cause, "Give a file's path or a DataFrame.")])
    table: Any = frame
    if hasattr(table, "itertuples"):
        if any(name is not None and name not in table.columns for name in table.index.names):
            table = table.reset_index()
        records = table.itertuples(index=False, name=None)
    else:
        records = zip(*(table[name] for name in table.columns), strict=True)
    rows = enumerate(([*map(cell_of, record)] for record in records), start=1)
    head = [(0, [*map(cell_of, table.columns)])]
    return _with_header(Found(Place("DataFrame", sheet=""), head, rows), expected)
