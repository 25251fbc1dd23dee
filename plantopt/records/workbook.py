"""Rows from a workbook, which is measured before it is unpacked."""

import io
import re
import string
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from xml.etree import ElementTree

from plantopt.base.clock import Clock
from plantopt.base.errors import InputError
from plantopt.base.files import file_error
from plantopt.records.cells import Rows, cell_of

MOST_UNPACKED_BYTES = 2**30
# Real sheets pack to a tenth or a thirtieth. Only a small part may pack better than this.
MOST_PACKING = 200
MOST_CELLS = 20_000_000
_SMALL_BYTES = 2**24
_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED = re.compile(rb""" r=["']([A-Z]{1,7}\d{1,10})["'][^>/]{0,200}>""")
_LETTERS, _DIGITS = string.ascii_uppercase.encode(), string.digits.encode()
_ERROR = re.compile(rb'<c ([^>]*t="e"[^>]*)>(?:<f[^>]*>(?:[^<]*</f>)?)?<v>([^<]*)')
_UNCALCULATED = re.compile(rb"<c ([^>]*)><f[^>]*>[^<]*</f>(?:<v ?/>|<v></v>)?</c>")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


class Workbook:
    def __init__(self, data: bytes, path: Path) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self.path = path
        with self._refusing_damage():
            self._archive = zipfile.ZipFile(io.BytesIO(data)) if data.startswith(_ZIP) else None
            self._parts = self._sheet_parts(self._archive) if self._archive else {}
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.sheets = [sheet.name for sheet in sheets]
        self.visible = [s.name for s in sheets if s.visible == SheetVisibleEnum.Visible]

    def rows(self, name: str) -> Rows:
        with self._refusing_damage():
            faults = self._survey(self._archive, name) if self._archive else {}
            sheet = self._book.get_sheet_by_name(name)
        # Rows come from the sheet's first, but cells only from the first column in use.
        margin = [""] * (sheet.start[1] if sheet.start else 0)
        for number, values in enumerate(sheet.iter_rows() if sheet.start else (), start=1):
            cells = [*margin, *map(cell_of, values)]
            for position, text in faults.get(number, ()):
                cells += [""] * (position + 1 - len(cells))
                cells[position] = text
            yield number, cells

    @contextmanager
    def _refusing_damage(self) -> Iterator[None]:
        from python_calamine import CalamineError

        damage = (zipfile.BadZipFile, zlib.error, ElementTree.ParseError, CalamineError)
        try:
            yield
        except (*damage, KeyError, EOFError, OSError, RuntimeError, ValueError):
            cause = "The file is damaged, has a password, or is not an Excel workbook."
            raise file_error(self.path, cause, "Save it again as xlsx or CSV.") from None

    def _sheet_parts(self, archive: zipfile.ZipFile) -> dict[str, str]:
        """The file within the archive for each sheet."""
        sizes = [(part.file_size, part.compress_size) for part in archive.infolist()]
        unpacked = sum(size for size, _ in sizes)
        if unpacked > MOST_UNPACKED_BYTES or any(
            size > max(_SMALL_BYTES, MOST_PACKING * packed) for size, packed in sizes
        ):
            raise self._too_large(
                f"The workbook unpacks to {unpacked // 2**20:,} MB. The limit is "
                f"{MOST_UNPACKED_BYTES // 2**20:,} MB, and {MOST_PACKING} times its packed size."
            )
        links = ElementTree.fromstring(archive.read("xl/_rels/workbook.xml.rels"))
        targets = {link.attrib["Id"]: link.attrib["Target"] for link in links}
        parts = {}
        for sheet in ElementTree.fromstring(archive.read("xl/workbook.xml")).iterfind(
            ".//{*}sheet"
        ):
            for key, link in sheet.attrib.items():
                if key.endswith("}id"):
                    target = targets[link].lstrip("/").removeprefix("xl/")
                    parts[sheet.attrib["name"]] = f"xl/{target}"
        return parts

    def _survey(self, archive: zipfile.ZipFile, name: str) -> dict[int, list[tuple[int, str]]]:
        """Refuse a vast sheet, and find by row the failed formulas, which calamine leaves empty."""
        faults = defaultdict(list)
        height = width = 0
        with archive.open(self._parts[name]) as part:
            tail = b""
            while block := part.read(2**22):
                xml, tail = tail + block, block[-2000:]
                if filled := b" ".join(_FILLED.findall(xml)):
                    numbers, letters = (
                        set(filled.translate(None, d).split()) for d in (_LETTERS, _DIGITS)
                    )
                    height = max(height, *map(int, numbers))
                    width = max(width, *(_position(each) + 1 for each in letters))
                    Clock().say(f"Unpacking {self.path.name}: {height:,} rows")
                if height * width > MOST_CELLS:
                    raise self._too_large(
                        f"The sheet '{name}' spans at least {height:,} rows by {width:,} columns, "
                        f"over the limit of {MOST_CELLS:,} cells."
                    )
                for attributes, text in _failed_formulas(xml):
                    if cell := _FILLED.search(b" " + attributes + b">"):
                        row, column = int(cell[1].lstrip(_LETTERS)), cell[1].rstrip(_DIGITS)
                        faults[row].append((_position(column), text))
        return faults

    def _too_large(self, cause: str) -> InputError:
        return file_error(self.path, cause, "Delete what is not the table, or save it as CSV.")


def _failed_formulas(xml: bytes) -> Iterator[tuple[bytes, str]]:
    if b't="e"' in xml:
        for attributes, text in _ERROR.findall(xml):
            yield attributes, text.decode("utf-8", "replace")
    if b"</f>" in xml:
        for attributes in _UNCALCULATED.findall(xml):
            if b't="str"' not in attributes:
                yield attributes, "#UNCALCULATED!"


def _position(letters: bytes) -> int:
    return sum((letter - ord("@")) * 26**power for power, letter in enumerate(letters[::-1])) - 1
