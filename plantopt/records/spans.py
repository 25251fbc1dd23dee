"""The assets in a log, and the span over which each was observed."""

import datetime as dt
from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from plantopt.base.arrays import Bools, Ints
from plantopt.base.errors import Problem, listed, quoted, suggest
from plantopt.records.ledger import set_aside
from plantopt.records.mapping import Asset, fits
from plantopt.records.names import NONE, Names
from plantopt.records.orders import Log, Orders
from plantopt.records.table import folded

_DAY_ZERO = dt.date(1970, 1, 1)
_NEVER = 10**6
# An asset has fallen silent if it had this many orders, and then none for a year and for three
# times its longest gap.
_REGULAR_ORDERS = 10


def date_of_day(day: int) -> dt.date:
    return _DAY_ZERO + dt.timedelta(days=day)


class Spans:
    """Days are counted from 1970. A span runs from the first order to the last, unless given."""

    def __init__(self, log: Log, orders: Orders) -> None:
        self._log = log
        self.names = Names()
        self.assets: list[Asset] = []
        numbers = []
        for name in log.assets.spellings:
            asset = log.mapping.asset(name)
            numbers.append(self.names.number(asset.name or name))
            if len(self.names) > len(self.assets):
                self.assets.append(asset)
        self.of_row: Ints = np.array([*numbers, NONE])[orders.asset]
        ignored = np.array([*(asset.ignore for asset in self.assets), False])[self.of_row]
        log.ledger.enter(ignored, set_aside("its asset is ignored"))
        given_end = self._days([asset.end for asset in self.assets], _NEVER)
        late = orders.day > np.append(given_end, _NEVER)[self.of_row]
        log.ledger.enter(late, set_aside("it is after the `end` given", True))
        self.observed: Bools = orders.observed & ~ignored & ~late
        self._asset, self._day = self.of_row[self.observed], orders.day[self.observed]
        self.first = np.full(len(self.assets), _NEVER)
        self.last = np.full(len(self.assets), -_NEVER)
        np.minimum.at(self.first, self._asset, self._day)
        np.maximum.at(self.last, self._asset, self._day)
        given_start = self._days([asset.start for asset in self.assets], _NEVER)
        self.start: Ints = np.where(given_start == _NEVER, self.first, given_start)
        self.end: Ints = np.where(given_end == _NEVER, self.last, given_end)
        self.seen: Bools = self.first <= self.last

    def share_unobserved(self) -> float:
        """The share of all the assets' time that is left out if they ran to the records' end."""
        is_open = np.array([not asset.end for asset in self.assets], dtype=bool) & self.seen
        missed = float((self.end[self.seen].max(initial=0) - self.end[is_open]).sum())
        return missed / max(missed + float((self.end - self.first)[self.seen].sum()), 1)

    def warnings(self) -> Iterator[Problem]:
        names = self._log.assets.spellings
        for pattern in self._log.mapping.assets:
            if not any(fits(name, pattern) for name in names):
                cause = f"No asset fits {quoted(pattern)}."
                yield Problem(cause, suggest(pattern, names[:2000]), subject="assets")
        alike = defaultdict(list)
        for name in self.names.spellings:
            alike[folded(name)].append(quoted(name))
        if twins := [" and ".join(each) for each in alike.values() if len(each) > 1]:
            cause = f"These count as different assets: {listed(twins, 4)}."
            yield Problem(cause, "If they are one, give both one `name` under `assets`.")
        if silent := self._silent():
            ends = [f"{self.names[n]} ({date_of_day(int(self.last[n]))})" for n in silent]
            cause = f"The orders of {listed(ends)} stop long before the records end."
            yield Problem(cause, "If an asset has left service, give its `end` under `assets`.")

    def _silent(self) -> list[int]:
        if not self.seen.any():
            return []
        order = np.lexsort((self._day, self._asset))
        asset, day = self._asset[order], self._day[order]
        longest = np.zeros(len(self.assets), dtype=np.int64)
        np.maximum.at(longest, asset[1:], np.where(np.diff(asset) == 0, np.diff(day), 0))
        regular = np.bincount(asset, minlength=len(self.assets)) >= _REGULAR_ORDERS
        quiet = self.end[self.seen].max() - self.last > np.maximum(365, 3 * longest)
        usual_end = self._log.mapping.every_asset.end
        found = np.flatnonzero(regular & quiet).tolist()
        return [number for number in found if self.assets[number].end == usual_end]

    @staticmethod
    def _days(dates: list[dt.date | None], missing: int) -> Ints:
        days = [(date - _DAY_ZERO).days if date else missing for date in dates]
        return np.array(days, dtype=np.int64)
