"""From a register's cells to values as the plant file spells them, a column at a time."""

import math
import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from plantopt.base.errors import InputError, Problem, quoted
from plantopt.plant.register_headings import TAG, Target
from plantopt.records.cells import text_of
from plantopt.records.table import Cell, Column, folded

_NO_VALUE = {"", "-", "--", "\N{EN DASH}", "\N{EM DASH}", "na", "n/a", "nan", "null", "none"}
_FLAGS = {"y": "true", "1": "true", "x": "true", "n": "false", "0": "false"}
_ANSWERS = {*_FLAGS, "yes", "no", "true", "false"} - {"1"}
_NUMBER_AND_UNIT = re.compile(
    r"([$€£¥]|[A-Z]{3}(?= ))? ?([-+\N{MINUS SIGN}]?[.,]?\d(?:[.,'\s]?\d)*(?:[eE][-+]?\d+)?)\s*(\D*)"
)
_DATE_FORMAT = re.compile(r"date|[dmy]+([-/. ][dmy]+){2}", re.I)
_CURRENCY = re.compile(r"[$€£¥]|[A-Z]{3}")
_SIGNS = {"EUR": "€", "GBP": "£", "JPY": "¥", "CNY": "¥"} | dict.fromkeys(
    ("USD", "CAD", "AUD", "NZD", "SGD"), "$"
)


@dataclass
class Cells:
    """Reads columns. A bad cell adds to `problems`; a column with two meanings raises."""

    currency: str
    names: Mapping[str, Iterable[str]]
    """The plant's names, by the key that refers to them."""
    problems: list[Problem]

    def values(self, column: Column, target: Target) -> list[Any]:
        """For each distinct cell, its text or list of texts, or None if it is empty."""
        known = _by_case(self.names.get(target.keys[-1], ()))
        texts = [text_of(cell) for cell in column.values]
        if target.keys != TAG:
            texts = ["" if t.casefold() in _NO_VALUE and t not in known else t for t in texts]
        _check_heading(column, target)
        read: list[Any]
        if target.kind == "date":
            read = self._dates(column, texts, target)
        elif target.kind == "true or false":
            read = [_FLAGS.get(text.lower(), text) for text in texts]
        elif target.kind == "name" and target.is_list:
            read = [text if is_yaml(text) else _names(text, known) for text in texts]
        elif not target.takes_unit:
            read = [_as_known(text, known) for text in texts]
        else:
            read = self._quantities(column, texts, target)
        if target.keys == ("standby_group",):
            # As names, these would make every item with the same answer a spare for the others.
            wrong = column.where(lambda text: text.lower() in _ANSWERS)
            remedy = "Give each set of partners its own name, and leave the other cells empty."
            self.problems += column.problems(wrong, "{} does not name a group.", remedy)
        return [value or None for value in read]

    def _dates(self, column: Column, texts: list[str], target: Target) -> list[Any]:
        lists = {
            index: text if is_yaml(text) else _parts(text, r"[;|\n]|(?<=\d{4}-\d\d-\d\d),")
            for index, text in enumerate(texts)
            if target.is_list and (is_yaml(text) or re.search(r"[;|\n]|-\d\d-\d\d,", text))
        }
        cells: list[Cell] = ["" if index in lists else text for index, text in enumerate(texts)]
        days = self._settled(replace(column, values=cells), Column.dates)
        return [
            lists.get(index) or (text if day is None else str(day))
            for index, (text, day) in enumerate(zip(texts, days, strict=True))
        ]

    def _quantities(self, column: Column, texts: list[str], target: Target) -> list[Any]:
        # What does not start with a number is left for the plant's own check to read or refuse.
        matches = [_NUMBER_AND_UNIT.fullmatch(_narrow(text[:100])) for text in texts]
        cells = [
            (match[2] if isinstance(cell, str) else cell) if match else ""
            for cell, match in zip(column.values, matches, strict=True)
        ]
        numbers = self._settled(replace(column, values=cells), Column.numbers)
        units = [(match[1] or "") + match[3] if match else "" for match in matches]
        unit = target.unit
        if target.kind == "money":
            self._check_currency(column, units, unit)
            units, unit = [""] * len(units), ""
        elif unit in ("%", "percent"):
            _refuse_fractions(column, numbers, units)
            unit = "%"
        elif target.kind == "rate" and unit:
            unit = "/ " + re.sub(r"^(1 ?)?/ ?|^per ", "", unit, flags=re.I)
        return [
            text if number is None else f"{number:.15g} {own or unit}".rstrip()
            for text, number, own in zip(texts, numbers, units, strict=True)
        ]

    def _settled(self, column: Column, read: Callable[..., Any]) -> list[Any]:
        """Each distinct cell in the way that fits the whole column, or None."""
        by_row = read(column, np.zeros(len(column.codes), dtype=bool))
        if (np.isnan(by_row) & column.where(bool)).any():
            try:
                read(column)
            except InputError as error:
                self.problems += error.problems
        by_code = dict(zip(column.codes.tolist(), by_row.tolist(), strict=True))
        found = map(by_code.get, range(len(column.values)))
        return [None if isinstance(each, float) and math.isnan(each) else each for each in found]

    def _check_currency(self, column: Column, units: list[str], in_heading: str) -> None:
        stated = (each for each in (in_heading.upper(), *units) if _CURRENCY.fullmatch(each))
        currency = (self.currency or next(stated, "")).upper()
        signs = {_SIGNS.get(currency), *(code for code in _SIGNS if _SIGNS[code] == currency)}
        allowed = {"", currency, *signs}
        remedy = f"Give whole amounts in {currency or 'one currency'}: nothing is converted."
        if in_heading.upper() not in allowed:
            cause = f"{quoted(in_heading)} is not the plant's currency."
            self.problems.append(column.problem(None, cause, remedy))
        wrong = np.array([unit.upper() not in allowed for unit in units])[column.codes]
        self.problems += column.problems(wrong, "{} is not in the plant's currency.", remedy)


def is_yaml(text: str) -> bool:
    return text.startswith(("{", "["))


def _check_heading(column: Column, target: Target) -> None:
    if target.kind == "date" and _DATE_FORMAT.fullmatch(target.unit):
        return
    if target.kind == "true or false" and folded(target.unit) in ("yn", "yesno"):
        return
    if target.unit and not target.takes_unit:
        cause = f"`{'.'.join(target.keys)}` takes no unit, so {quoted(target.unit)} is not known."
        remedy = "Take it out of the heading, or say under `columns` what the heading stands for."
        raise InputError([column.problem(None, cause, remedy)])


def _refuse_fractions(column: Column, numbers: list[Any], units: list[str]) -> None:
    """A spreadsheet shows 30% and stores 0.3."""
    bare = [number for number, unit in zip(numbers, units, strict=True) if number and not unit]
    if bare and max(bare) <= 1:
        cause = f"{bare[0]:g} could be {bare[0]:g}% or {100 * bare[0]:g}%."
        remedy = "If the cells are formatted as percentages, take the % out of the heading."
        row = int(np.argmax(column.codes == numbers.index(bare[0])))
        raise InputError([column.problem(row, cause, remedy)])


def _by_case(names: Iterable[str]) -> dict[str, str]:
    """Each name, also by its lower case if no other name shares that."""
    alike: dict[str, list[str]] = {}
    for name in names:
        alike.setdefault(name.casefold(), []).append(name)
    known = {lower: same[0] for lower, same in alike.items() if len(same) == 1}
    return known | {name: name for same in alike.values() for name in same}


def _as_known(text: str, known: Mapping[str, str]) -> str:
    return known.get(text) or known.get(_narrow(text).casefold(), text)


def _narrow(text: str) -> str:
    return unicodedata.normalize("NFKC", text)


def _names(text: str, known: Mapping[str, str]) -> list[str]:
    parts = [text] if text in known else _parts(text, r"[;,|\n]")
    return [_as_known(part, known) for part in parts]


def _parts(text: str, separator: str) -> list[str]:
    return [part.strip() for part in re.split(separator, text) if part.strip()]
