"""From dated rows to the lives of each part of each asset.

A life runs from one renewal to the next. It is a failure if the next was one, and a suspension if
that was planned or has yet to come. What went before an item's first renewal has no known age.
"""

from dataclasses import replace

import numpy as np

from plantopt.base.arrays import Bools, Ints, floats
from plantopt.base.clock import Clock
from plantopt.base.errors import InputError, Problem, listed, quoted
from plantopt.records.codes import FAILURE, PASSED, PLANNED
from plantopt.records.ledger import set_aside, used
from plantopt.records.lives import Item, Lives, Records
from plantopt.records.mapping import BLANK, fits
from plantopt.records.names import NONE
from plantopt.records.orders import Log
from plantopt.records.renewals import NO_ROW, Renewals
from plantopt.records.spans import Spans, date_of_day

# An item and a day are sorted as one number: item * _DAYS + day.
_DAYS = 10**7
_NOTABLE_SHARE = 0.05


class Histories:
    def __init__(self, log: Log) -> None:
        self.log, self.mapping, self.ledger = log, log.mapping, log.ledger
        self.tested = log.kind == "proof tests"
        self.orders, rows, parts, costly = log.sorted()
        Clock().say("Building lives")
        self.spans = Spans(log, self.orders)
        self.notes: list[str] = []
        self.warnings = [*log.warnings, *self.spans.warnings()]
        seen = self.spans.observed[rows]
        rows, width = rows[seen], len(log.parts) + 1
        named = self.spans.of_row[rows] * width + parts[seen] + 1
        keys = np.union1d(named, self._declared_items(width))
        # Items are in order of asset, then part.
        self.asset, self.part = keys // width, keys % width - 1
        counting = costly[seen] & self.ledger.open[rows]
        self._rows, self._items = rows[counting], np.searchsorted(keys, named)[counting]
        first = log.files[0].roles
        self.by_mode = bool(first.by()) and first.by() is first.peek("mode")

    def records(self) -> Records:
        found = self._renewals()
        renewals = found.merged(self.orders.number, self.mapping.merge_days, self.ledger)
        group_of, item_group, groups = self._groups(renewals)
        lives = self._lives(renewals, group_of)
        self._account(renewals, lives)
        modes = [*self.log.by_values.spellings, BLANK] if self.by_mode else []
        items = self._describe_items(renewals, item_group)
        self._explain(items)
        records = Records(
            self.log.kind, "d", lives, groups, self.ledger, modes, items, self.notes, self.warnings
        )
        return records if self.tested else replace(records, merge_days=self.mapping.merge_days)

    def _declared_items(self, width: int) -> Ints:
        """The parts that the mapping gives to assets, whether or not an order names them."""
        keys = [
            self.spans.names.number(self.mapping.asset(asset).name or asset) * width + number + 1
            for name, part in self.mapping.parts.items()
            if part.assets and (number := self.log.parts.number(name)) != NONE
            for asset in self.log.assets.spellings
            if any(fits(asset, pattern) for pattern in part.assets)
        ]
        declared = np.array(keys, dtype=np.int64)
        return declared[self.spans.seen[declared // width]]

    def _renewals(self) -> Renewals:
        orders, spans = self.orders, self.spans
        renewing = np.isin(orders.meaning, (FAILURE, PLANNED)) & self.ledger.open
        rows, items = self._rows[renewing[self._rows]], self._items[renewing[self._rows]]
        named = Renewals(items, orders.day[rows], orders.meaning[rows] == FAILURE, rows)

        rows = np.flatnonzero(renewing & orders.renews_all)
        low, high = (np.searchsorted(self.asset, spans.of_row[rows] + step) for step in (0, 1))
        self.ledger.enter(rows[low == high], set_aside("no part of its asset is known"))
        each = high - low
        items = np.arange(each.sum()) + np.repeat(low - (np.cumsum(each) - each), each)
        whole = Renewals.planned(items, np.repeat(orders.day[rows], each), np.repeat(rows, each))

        is_new = np.array([asset.new or self.tested for asset in spans.assets], dtype=bool)
        items = np.flatnonzero(is_new[self.asset])
        began = spans.first if self.tested else np.minimum(spans.first, spans.start)
        return named + whole + Renewals.planned(items, began[self.asset[items]])

    def _lives(self, renewals: Renewals, group: Ints) -> Lives:
        last, asset = np.roll(renewals.first, -1), self.asset[renewals.item]
        failed = np.roll(renewals.failed, -1) & ~last
        row = np.where(last, NO_ROW, np.roll(renewals.row, -1))
        end = np.where(last, self.spans.end[asset], np.roll(renewals.day, -1))
        good = end
        if self.tested:
            # A hidden fault is known to be absent only up to the last test that was passed.
            good = np.maximum(self._last_pass(renewals.item, end - failed), renewals.day)
            end = np.where(failed, end, good)
            good = end if self.mapping.dated_at_test else good
        time = floats(end - renewals.day)
        entry = floats(np.maximum(self.spans.start[asset] - renewals.day, 0))
        last_good = np.maximum(good - renewals.day, entry)
        mode = np.append(self.orders.by, NONE)[row] % (len(self.log.by_values) + 1)
        count = np.ones(len(time))
        lives = Lives(time, failed, last_good, entry, count, group, mode, renewals.item, row)
        return lives[time > entry]

    def _last_pass(self, item: Ints, day: Ints) -> Ints:
        """The day of each item's last passed test up to that day; far in the past if none."""
        passed = self.orders.meaning[self._rows] == PASSED
        moments = self._items[passed] * _DAYS + self.orders.day[self._rows[passed]]
        moments = np.sort(np.append(moments, -_DAYS))
        latest = moments[np.searchsorted(moments, item * _DAYS + day, "right") - 1]
        return np.asarray(latest - item * _DAYS)

    def _groups(self, renewals: Renewals) -> tuple[Ints, Ints, list[str]]:
        """The group of the life that each renewal starts, that of each item now, and the names."""
        by = np.full(len(self.orders.by), NONE) if self.by_mode else self.orders.by
        of_asset = np.full(len(self.spans.assets), NONE)
        given = np.flatnonzero((by != NONE) & self.spans.observed)
        given = given[np.argsort(self.orders.day[given], kind="stable")]
        assets, earliest = np.unique(self.spans.of_row[given], return_index=True)
        of_asset[assets] = by[given[earliest]]
        value = np.append(by, NONE)[renewals.row]
        value = np.where(value == NONE, of_asset[self.asset[renewals.item]], value)
        if ((np.diff(value, prepend=NONE) != 0) & ~renewals.first).any():
            cause = "It changes within an item, so a life takes the value of the row that began it."
            remedy = f"If it says how a life ended, add --column mode={self.mapping.by}."
            self.warnings.append(Problem(cause, remedy, subject=f"by {self.mapping.by}"))
        now, last = of_asset[self.asset], np.roll(renewals.first, -1)
        now[renewals.item[last]] = value[last]

        width = len(self.log.by_values) + 1
        pairs = np.append(renewals.item * width + value, np.arange(len(now)) * width + now) + 1
        distinct, which = np.unique(pairs, return_inverse=True)
        names: dict[str, int] = {}
        labels = (self._label(*divmod(pair, width)) for pair in distinct.tolist())
        group = np.array([names.setdefault(label, len(names)) for label in labels], dtype=int)
        return group[which[: len(value)]], group[which[len(value) :]], list(names)

    def _label(self, item: int, value: int) -> str:
        by = self.log.by_values[value - 1] or BLANK * bool(self.mapping.by and not self.by_mode)
        part = self.log.parts[self.part[item]]
        pooled = self.mapping.parts[part].group if part in self.mapping.parts else None
        words = (self.spans.assets[self.asset[item]].group, by, pooled or part)
        return " ".join(dict.fromkeys(word for word in words if word))

    def _account(self, renewals: Renewals, lives: Lives) -> None:
        ledger, ended = self.ledger, lives.row != NO_ROW
        ledger.enter(lives.row[ended & lives.failed], used("a failure that ends a life"))
        ledger.enter(lives.row[ended], used("a planned renewal that ends a life"))
        real: Bools = renewals.row != NO_ROW
        start = self.spans.start[self.asset[renewals.item]]
        outlived = (np.roll(renewals.day, -1) <= start) & ~np.roll(renewals.first, -1)
        first = used("a first renewal, which starts a life but ends none of known age")
        ledger.enter(renewals.row[real & ~outlived], first)
        ledger.enter(renewals.row[real], set_aside("it is before the `start` given"))
        if self.tested:
            ledger.enter(self.orders.meaning == PASSED, used("a test that was passed"))
            began = self.orders.day == np.append(self.spans.first, 0)[self.spans.of_row]
            ledger.enter(began, used("the start of a record"))
            ledger.enter(ledger.open, set_aside("it has no result", True))

    def _describe_items(self, renewals: Renewals, group: Ints) -> list[Item]:
        last = renewals[np.roll(renewals.first, -1)]
        renewed = dict(zip(last.item.tolist(), map(date_of_day, last.day.tolist()), strict=True))
        checked = np.full(len(group), -_DAYS)
        if self.tested:
            checked = self._last_pass(np.arange(len(group)), self.spans.end[self.asset])
            checked[last.item] = np.maximum(checked[last.item], last.day)
        items: dict[str, Item] = {}
        began = np.minimum(self.spans.first, self.spans.start)
        for number, (asset, part) in enumerate(zip(self.asset, self.part, strict=True)):
            asset_name, part_name = self.spans.names[asset], self.log.parts[part]
            name = self.mapping.item_name.replace("{asset}", asset_name)
            name = name.replace("{part}", part_name) if part_name else asset_name
            if name in items:
                cause = f"Two items would be called {quoted(name)}."
                raise InputError([Problem(cause, "Use {asset} and {part}.", subject="item_name")])
            items[name] = Item(
                name,
                asset_name,
                part_name or None,
                int(group[number]),
                renewed.get(number),
                date_of_day(int(began[asset])),
                self.spans.assets[asset].ages,
            )
            if self.tested:
                items[name] = replace(items[name], last_tested=date_of_day(int(checked[number])))
        return list(items.values())

    def _explain(self, items: list[Item]) -> None:
        mapping, notes = self.mapping, self.notes
        if self.tested:
            notes.append("Each device counts as new at the start of its record, and after a fault.")
            notes.append(
                "A fault is dated at the test that found it, which makes lives a little long."
                if mapping.dated_at_test
                else "A fault is taken to have begun between two tests. --dated-at-test dates it "
                "at the test that found it."
            )
        elif not all(asset.end or asset.ignore for asset in self.spans.assets):
            cause = "Each asset is observed only up to its own last order."
            remedy = "Give the export's date as --end, unless they have left service."
            if (share := self.spans.share_unobserved()) > _NOTABLE_SHARE:
                cause += f" That may miss {share:.0%} of their time, and shorten the lives."
                self.warnings.append(Problem(cause, remedy))
            else:
                notes.append(f"{cause} {remedy}")
        if not (self.tested or len(self.log.parts)):
            notes.append("No parts are named, so each order counted renews its whole asset.")
        found = {item.part for item in items}
        if absent := [quoted(name) for name in mapping.parts if name not in found]:
            self.warnings.append(Problem(f"No row names {listed(absent)}.", "Check its words."))
        undeclared = not mapping.parts or not all(part.assets for part in mapping.parts.values())
        lacking = len(items) < np.count_nonzero(self.spans.seen) * len(found)
        if lacking and undeclared and any(asset.new for asset in self.spans.assets):
            cause = "A part that no order of an asset names is left out, though it may be running."
            self.warnings.append(Problem(cause, "List the `assets` of each part in a mapping."))
