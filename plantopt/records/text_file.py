"""Rows from a text file, whatever its encoding, separator and quoting."""

import codecs
import csv
import io
import re
from collections import deque
from collections.abc import Iterator
from html.parser import HTMLParser
from pathlib import Path

from plantopt.base.errors import Place, Problem, quoted
from plantopt.base.files import LEGACY_ENCODING, file_error, likely_encodings
from plantopt.records.cells import Cell, Reading, Row, Rows

SEPARATORS = ",;\t|"
LONGEST_LINE = 2**17
_CODE_PAGES = [
    *("cp1250", "cp1251", "cp1253", "cp1254", "cp1255", "cp1256", "cp874"),
    *("cp932", "gb18030", "cp949", "cp950"),
]
_SAMPLE_BYTES = 2**16
_STRAY_BYTES = "plantopt-stray-bytes"


def _as_legacy(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode(LEGACY_ENCODING, "replace"), error.end


codecs.register_error(_STRAY_BYTES, _as_legacy)


class TextFile:
    def __init__(self, data: bytes, path: Path, reading: Reading) -> None:
        self.data, self.path = data, path
        self.warnings: list[Problem] = []
        self.encoding = self._encoding(reading)
        head = data[:_SAMPLE_BYTES].decode(self.encoding, "replace").lower()
        if len(re.findall("[\x00-\x08]", head)) > max(len(head) / 50, 1):
            raise file_error(path, "This is not a table.", "Save it as CSV or xlsx.")
        self.is_html = bool(re.match(r"\ufeff?\s*<", head)) and "<table" in head

    def rows(self, separator: str) -> Rows:
        lines = self._lines()
        return _html_rows(lines) if self.is_html else _separated_rows(lines, separator)

    def _lines(self) -> Iterator[str]:
        text = io.TextIOWrapper(io.BytesIO(self.data), self.encoding, _STRAY_BYTES)
        for number, line in enumerate(iter(lambda: text.readline(LONGEST_LINE), ""), start=1):
            if len(line) == LONGEST_LINE and not self.is_html:
                cause = f"The line is longer than the limit of {LONGEST_LINE:,} characters."
                raise file_error(self.path, cause, "Check that this file is a table.", number)
            yield line.lstrip("\N{BYTE ORDER MARK}")

    def _encoding(self, reading: Reading) -> str:
        encoding = reading.encoding or likely_encodings(self.data)[0]
        try:
            self.data.decode(encoding)
        except LookupError:
            cause = f"{quoted(encoding)} is not an encoding."
            raise file_error(self.path, cause, "Name one such as utf-8 or cp1252.") from None
        except UnicodeError:
            if reading.encoding or encoding != "utf-8":
                cause = f"The file is not text in the encoding {encoding}."
                raise file_error(self.path, cause, "Save it as UTF-8.") from None
            encoding = _code_page(self.data)
            cause = f"The file is not all UTF-8, and was read as {encoding}."
            remedy = f"If names look wrong, give {reading.how('encoding', 'NAME')}."
            self.warnings.append(Problem(cause, remedy, Place(str(self.path))))
        return encoding


def _code_page(data: bytes) -> str:
    start = re.search(rb"[\x80-\xff]", data)
    at = data.rfind(b"\n", 0, start.start() if start else 0) + 1
    lines = data[at : at + 16 * _SAMPLE_BYTES].splitlines()
    sample = b"\n".join(line for line in lines if not line.isascii())
    as_utf8 = sample.decode("utf-8", "replace")
    stray = as_utf8.count("\N{REPLACEMENT CHARACTER}")
    if len(re.findall(r"[^\x00-\x7f]", as_utf8)) >= 2 * stray:
        return "utf-8"
    # Western text has its accents one or two at a time; detectors misjudge so little evidence.
    if not re.search(rb"[\x80-\xff]{4}", sample):
        return LEGACY_ENCODING
    from charset_normalizer import from_bytes

    words = b" ".join(re.findall(rb"[\x80-\xff][\x80-\xff\x40-\x7e ]*", sample))
    best = from_bytes(words, cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else LEGACY_ENCODING


def _separated_rows(lines: Iterator[str], separator: str) -> Rows:
    """Strict CSV, so that no stray quote swallows rows. A line that breaks it is read alone."""
    taken: list[str] = []
    put_back: deque[str] = deque()

    def feed() -> Iterator[str]:
        while line := put_back.popleft() if put_back else next(lines, ""):
            taken.append(line)
            yield line

    number = 1
    while True:
        try:
            for cells in csv.reader(
                feed(), delimiter=separator, skipinitialspace=True, strict=True
            ):
                if len(taken) > 1 and '\\"' in taken[0]:
                    raise csv.Error
                yield number, list(map(str.strip, cells))
                number += len(taken)
                taken.clear()
            return
        except csv.Error:
            yield number, [cell.strip() for cell in _loose_cells(taken[0].rstrip(), separator)]
            number += 1
            put_back.extendleft(reversed(taken[1:]))
            taken.clear()


def _loose_cells(line: str, separator: str) -> list[str]:
    """The cells of a line whose inner quotes have a backslash before them, or nothing."""
    for text in (line, line.replace('\\"', '""')):
        try:
            return next(csv.reader([text], delimiter=separator, skipinitialspace=True, strict=True))
        except csv.Error:
            continue
    mark = re.escape(separator)
    cells = re.findall(rf' *(?:"(.*?)" *|([^{mark}]*)){mark}', line + separator)
    return [inside or bare for inside, bare in cells]


class _HtmlTable(HTMLParser):
    """Maximo saves a list as a web page under the name .xls."""

    def __init__(self) -> None:
        super().__init__()
        self.finished: list[Row] = []
        self._count = 0
        self._cells: list[str] = []
        self._in_cell = False

    def handle_starttag(self, tag: str, attrs: object) -> None:
        if tag == "tr":
            self.handle_endtag(tag)
        elif tag in ("td", "th"):
            self._cells.append("")
            self._in_cell = True
        elif tag == "br":
            self.handle_data(" ")

    def handle_endtag(self, tag: str) -> None:
        if tag in ("td", "th", "tr", "table"):
            self._in_cell = False
        if tag in ("tr", "table") and self._cells:
            self._count += 1
            cells: list[Cell] = [" ".join(cell.split()) for cell in self._cells]
            self.finished.append((self._count, cells))
            self._cells = []

    def handle_data(self, data: str) -> None:
        if self._in_cell:
            self._cells[-1] += data


def _html_rows(lines: Iterator[str]) -> Rows:
    parser = _HtmlTable()
    for line in lines:
        parser.feed(line)
        yield from parser.finished
        parser.finished.clear()
