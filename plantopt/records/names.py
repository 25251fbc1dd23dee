"""Names of assets, parts, codes and groups, whatever their case or leading zeros."""

import unicodedata

import numpy as np

from plantopt.base.arrays import Ints
from plantopt.records.cells import text_of
from plantopt.records.column import Column

NONE = -1
_BLANKS = frozenset(["", "-", "NA", "N/A", "n/a", "#N/A", "NULL", "null", "NaN", "nan"])


def is_blank(text: str) -> bool:
    return text in _BLANKS


def name_key(text: str) -> str:
    key = " ".join(unicodedata.normalize("NFKC", text).casefold().split()).removesuffix(".")
    digits = key.removesuffix(".0")
    return digits.lstrip("0") or "0" if digits.isdigit() else key


class Names:
    """Numbers the names that it meets, and keeps the first spelling of each."""

    def __init__(self) -> None:
        self.spellings: list[str] = []
        self._numbers: dict[str, int] = {}

    def __len__(self) -> int:
        return len(self.spellings)

    def __getitem__(self, number: int) -> str:
        return "" if number == NONE else self.spellings[number]

    def number(self, text: str) -> int:
        if is_blank(text):
            return NONE
        number = self._numbers.setdefault(name_key(text), len(self.spellings))
        if number == len(self.spellings):
            self.spellings.append(text)
        return number

    def of(self, column: Column | None, rows: int) -> Ints:
        """Each row's number, or NONE."""
        if column is None:
            return np.full(rows, NONE, dtype=np.int32)
        numbers = [self.number(text_of(value)) for value in column.values]
        return np.array(numbers, dtype=np.int32)[column.codes]
