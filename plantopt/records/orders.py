"""Dated rows, of work orders or of a proof-test log, sorted into what each did to which part."""

import datetime as dt
import re
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from pathlib import Path

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints
from plantopt.base.clock import Clock
from plantopt.base.errors import Problem, listed, quoted
from plantopt.records.codes import (
    BY_WORDS,
    FAILURE,
    IGNORE,
    PASSED,
    PLANNED,
    Code,
    given_meaning,
    read_codes,
)
from plantopt.records.column import Column
from plantopt.records.headings import Roles
from plantopt.records.ledger import Fate, Ledger, set_aside
from plantopt.records.lives import Kind
from plantopt.records.mapping import BLANK, Meaning, fits
from plantopt.records.names import NONE, Names, is_blank, name_key
from plantopt.records.words import Texts

# The statuses that SAP and Maximo themselves give to work that was cancelled or has not begun.
SKIP_STATUSES = (
    *("DLFL", "DLT", "NCMP", "CAN", "cancelled", "canceled"),
    *("CRTD", "WAPPR", "APPR", "WSCH", "WMATL", "WPCOND"),
)
# Spreadsheets show an empty date as a day of 1899 or 1900.
_EARLIEST = np.datetime64("1901-01-01")
_PASSES = re.compile(r"(ok|okay|pass|passed|good|satisfactory)\b(?!.*\b(after|but)\b)")
_FAULTS = re.compile(r"(fault|faulty|fail|failed|failure|not ok|nok)\b(?!.*\b(free|none|safe)\b)")


@dataclass(frozen=True)
class Orders:
    """One element for each row."""

    day: Ints
    asset: Ints
    observed: Bools
    """Whether it shows that its asset was in service on that day."""
    meaning: Ints
    renews_all: Bools
    number: Ints
    by: Ints


class Log:
    """What all the files of one call share."""

    def __init__(self, files: Sequence[Roles], kind: Kind) -> None:
        self.kind, self.mapping = kind, files[0].mapping
        self.ledger = Ledger([roles.table for roles in files])
        self.assets, self.parts, self.by_values = Names(), Names(), Names()
        self.warnings: list[Problem] = []
        self.files = [
            _File(self, roles, start)
            for roles, start in zip(files, self.ledger.starts, strict=False)
        ]
        self.codes: list[Code] = [code for file in self.files for code in file.codes]
        self.choices = "failure, =planned or =ignore"
        if kind == "proof tests":
            self.choices = "failure, =passed or =ignore"

    def sorted(self) -> tuple[Orders, Ints, Ints, Bools]:
        """The orders; then each mention of a part as its row, the part, and whether it counts."""
        orders = [file.orders() for file in self.files]
        mentions = [
            each
            for file, one in zip(self.files, orders, strict=True)
            for each in file.mentions(one)
        ]
        joined = (np.concatenate([getattr(o, f.name) for o in orders]) for f in fields(Orders))
        rows, parts, counts = map(np.concatenate, zip(*mentions, strict=True))
        self._warn_of_absent_codes()
        return Orders(*joined), rows, parts, counts

    def common_words(self, most: int) -> list[str]:
        texts = self.files[0].roles.peek("text")
        return Texts(texts).commonest(most) if texts else []

    def _warn_of_absent_codes(self) -> None:
        """With `otherwise`, a misspelt code would pass unnoticed."""
        present = {name_key(code.text) for code in self.codes}
        absent = [quoted(code) for code in self.mapping.codes if name_key(code) not in present]
        if absent and self.mapping.otherwise:
            remedy = f"The records have {listed(quoted(code.text) for code in self.codes)}."
            self.warnings.append(Problem(f"No row has the code {listed(absent)}.", remedy))


class _File:
    def __init__(self, log: Log, roles: Roles, start: int) -> None:
        self.log, self.roles, self.start = log, roles, start
        self.mapping, self.size = roles.mapping, len(roles.table)
        self._date = roles.require("date", "the date")
        self._skipped = self._skip_by_status()
        self._enter(self._skipped, set_aside("its status is cancelled or not begun"))
        meaning_of = given_meaning(self.mapping)
        if log.kind == "proof tests":
            self._type = roles.only("result") or roles.require("result", "the test's result")
            meaning_of = given_meaning(self.mapping, _plain_result)
        else:
            self._type = roles.get("type") or self._type_by_file()
            if not roles.peek("type") and (
                self.mapping.words.failure or self.mapping.words.planned
            ):
                meaning_of = given_meaning(
                    replace(self.mapping, otherwise=self.mapping.otherwise or "words")
                )
        self._meaning, self.codes = read_codes(
            self._type, ~self._skipped & ~self._date.where(is_blank), meaning_of, roles.peek("text")
        )

    def orders(self) -> Orders:
        Clock().say(f"Sorting {self.size:,} rows")
        roles, log = self.roles, self.log
        meaning = self._with_words()
        counts = self._open()
        dates = self._date.dates(counts)
        undated = np.isnat(dates) | (dates < _EARLIEST)
        self._enter(undated, set_aside("it has no date", True))
        to_come = dates > np.datetime64(dt.date.today(), "D")
        self._enter(to_come, set_aside("its date is still to come", True))
        asset = self._assets()
        self._enter(asset == NONE, set_aside("it names no asset", True))
        observed = ~(self._skipped | undated | to_come) & (asset != NONE)
        number = np.full(self.size, NONE, dtype=np.int64)
        if log.kind == "work orders" and (order := roles.get("order")):
            numbered = order.where(lambda text: text.strip("0-"))
            number[numbered] = order.codes[numbered] + self.start
        by = log.by_values.of(roles.by(), self.size)
        renews_all = self._having(self.mapping.words.renews_all)
        day = np.where(undated, 0, dates.astype(np.int64))
        return Orders(day, asset, observed, meaning, renews_all, number, by)

    def mentions(self, orders: Orders) -> list[tuple[Ints, Ints, Bools]]:
        """Each part that a row names, and whether the row cost enough to have renewed it."""
        mapping, roles, parts = self.mapping, self.roles, self.log.parts
        named: list[tuple[Bools, Ints, float | None]] = []
        if mapping.parts:
            source = roles.get("part") if roles.is_named("part") else None
            texts = Texts(source) if source else self._texts
            for name, part in mapping.parts.items():
                Clock().say(f"Looking for {name}")
                rows = texts.having(part.words) & ~texts.having(part.unless)
                if part.assets:
                    names = self.log.assets.spellings
                    has = [any(fits(each, pattern) for pattern in part.assets) for each in names]
                    rows &= np.array([*has, False])[orders.asset]
                least = mapping.min_cost if part.min_cost is None else part.min_cost
                named.append((rows, np.full(self.size, parts.number(name)), least))
        else:
            column = roles.peek("part")
            numbers = parts.of(column, self.size)
            if has_parts := bool((numbers != NONE).any()):
                roles.get("part")
            named.append(((numbers != NONE) | (not has_parts), numbers, mapping.min_cost))
        mentioned, costly = (
            orders.renews_all.copy(),
            orders.renews_all & self._costs(mapping.min_cost),
        )
        found: list[tuple[Ints, Ints, Bools]] = []
        for rows, numbers, least in named:
            enough = self._costs(least)
            mentioned |= rows
            costly |= rows & enough
            at = np.flatnonzero(rows & orders.observed)
            found.append((at + self.start, numbers[at], enough[at]))
        self._enter(~mentioned, set_aside("it names no part"))
        self._enter(~costly, set_aside("it cost less than `min_cost`"))
        return found

    def _enter(self, rows: Bools, fate: Fate) -> None:
        self.log.ledger.enter(rows, fate, self.start)

    def _open(self) -> Bools:
        return self.log.ledger.open[self.start : self.start + self.size]

    def _skip_by_status(self) -> Bools:
        given = self.mapping.skip_statuses
        skipped = SKIP_STATUSES if given is None else given
        status = self.roles.get("status") if skipped else None
        return Texts(status).having(skipped) if status else np.zeros(self.size, dtype=bool)

    def _type_by_file(self) -> Column:
        """Without a column of types, the file's name is the code of all its rows."""
        name = Path(self.roles.table.place().file).stem
        return replace(self._date, heading="", values=[name], codes=np.zeros(self.size, dtype=int))

    @cached_property
    def _texts(self) -> Texts:
        return Texts(self.roles.require("text", "the text, which words are sought in,"))

    def _having(self, phrases: Sequence[str]) -> Bools:
        return self._texts.having(phrases) if phrases else np.zeros(self.size, dtype=bool)

    def _with_words(self) -> Ints:
        meaning, words = self._meaning.copy(), self.mapping.words
        ignored = (meaning == IGNORE) | ((meaning == PASSED) & (self.log.kind == "work orders"))
        self._enter(ignored, set_aside("its code renews nothing"))
        self._enter(self._having(words.ignore), set_aside("its text has a word to ignore"))
        if words.required:
            lacking = ~self._having([*words.required, *words.renews_all])
            self._enter(lacking, set_aside("its text has none of the words required"))
        meaning[self._having(words.planned)] = PLANNED
        meaning[self._having(words.failure)] = FAILURE
        if self.log.kind == "work orders":
            self._enter(meaning == BY_WORDS, set_aside("no word says that it renewed anything"))
        return meaning

    def _assets(self) -> Ints:
        """The same name at two sites is two assets."""
        assets, roles = self.log.assets, self.roles
        column = roles.get("asset")
        if column is None:
            # Rows of several assets taken as one would give lives that are far too short.
            if (by := roles.by()) and self.log.kind == "proof tests":
                return assets.of(by, self.size)
            if "asset" not in self.mapping.columns:
                cause = "No column is recognised as the asset, so all rows count as one asset's."
                remedy = "Give --column asset=HEADING, or --column asset= to confirm it."
                self.log.warnings.append(Problem(cause, remedy, roles.table.place()))
            name = Path(roles.table.place().file).stem
            return np.full(self.size, assets.number("asset" if len(self.log.files) > 1 else name))
        sites, names = Names(), Names()
        site, asset = sites.of(roles.peek("site"), self.size), names.of(column, self.size)
        pairs, pair_of = np.unique(
            asset.astype(np.int64) * (len(sites) + 1) + site + 1, return_inverse=True
        )
        split = [divmod(pair, len(sites) + 1) for pair in pairs.tolist()]
        at_sites = np.bincount([a for a, s in split if a != NONE and s], minlength=len(names))
        if (at_sites > 1).any():
            roles.get("site")
        spellings = [
            f"{sites[s - 1]} {names[a]}".strip() if a != NONE and at_sites[a] > 1 else names[a]
            for a, s in split
        ]
        return np.array([assets.number(name) for name in spellings], dtype=np.int32)[pair_of]

    @cached_property
    def _cost(self) -> Floats:
        shares = np.array([column.numbers(self._open()) for column in self.roles.costs()])
        return np.where(np.isnan(shares).all(axis=0), np.nan, np.nansum(shares, axis=0))

    def _costs(self, least: float | None) -> Bools:
        """The rows that cost this much, or whose cost is not known."""
        return np.ones(self.size, dtype=bool) if least is None else ~(self._cost < least)


def _plain_result(text: str) -> Meaning | None:
    if text == BLANK or re.match(r"(new|installed|start)\b", text):
        return "words" if text == BLANK else "planned"
    return "passed" if _PASSES.match(text) else "failure" if _FAULTS.match(text) else None
