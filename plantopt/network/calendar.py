"""The days ahead: what money is worth, which stops are fixed, and what the rules leave room for."""

import math
from collections.abc import Sequence

import numpy as np

from plantopt.base.arrays import Bools, Floats, Ints, floats
from plantopt.base.quantities import HOURS_A_DAY, first_day_from
from plantopt.network.stops import Stops, longest
from plantopt.plant.model import Job, Plant

NO_ROOM = -1.0
# A stop near the horizon must not run into a blackout beyond it.
_DAYS_BEYOND = 366


class Calendar:
    """Its arrays run from day 0 to the horizon, inclusive."""

    def __init__(self, plant: Plant, stops: Stops, horizon: int) -> None:
        self.plant, self.stops, self.horizon = plant, stops, horizon
        self.rules = rules = plant.stop_rules
        days = np.arange(horizon + 1)
        months = (np.datetime64(plant.as_of) + days).astype("datetime64[M]").astype(np.int64)
        self.year = 1970 + months // 12
        self.month = months % len(stops.months)
        """Which of `Stops.months` has the day's prices."""
        self.discount = floats(np.exp(-plant.discount_rate * days))
        self.is_flat = not plant.discount_rate and len(stops.months) == 1
        self.fixed: dict[int, dict[str, float]] = {}
        """The hours of the fixed stops, by day and unit. One under way counts from day 0."""
        self.fixed_names: dict[int, list[str]] = {}
        for stop in rules.fixed:
            day = (stop.date - plant.as_of).days
            gone = max(-day, 0) * HOURS_A_DAY
            left = [(unit, hours - gone) for unit, hours in stop.hours.items() if hours > gone]
            if left and day < horizon:
                start = self.stop_start(max(day, 0))
                later = (max(day, 0) - start) * HOURS_A_DAY
                left = [(unit, hours + later) for unit, hours in left]
                self.fixed[start] = longest([*self.fixed.get(start, {}).items(), *left])
                self.fixed_names.setdefault(start, []).append(stop.name)
        self._blacked_out = {
            unit: np.flatnonzero(
                np.any(
                    [
                        each.period.covers(plant.as_of, horizon + _DAYS_BEYOND)
                        for each in rules.blackouts
                        if unit in each.units
                    ],
                    axis=0,
                )
            )
            for unit in plant.units
        }
        self._allowed: dict[object, Bools] = {}

    def stops_on(self, day: int) -> Stops:
        """At the prices of that day's month."""
        return self.stops.months[int(self.month[day])]

    def daily(self, by_month: Sequence[float] | Floats) -> Floats:
        """What an amount is worth on day 0, by the day on which it is paid."""
        return self.discount * self.on(by_month, slice(None))

    def on(self, by_month: Sequence[float] | Floats, days: Ints | int | slice) -> Floats:
        """The amount on these days. A single one stands for every month."""
        amounts = floats(by_month)
        return amounts[0] if len(amounts) == 1 else amounts[self.month[days]]

    def stop_start(self, day: int) -> int:
        """The first day of the fixed stop that is under way on `day`, or else the day itself."""
        for start, hours in self.fixed.items():
            if start <= day < start + max(hours.values()) / HOURS_A_DAY:
                return start
        return day

    def room(self, day: int) -> dict[str, float]:
        """The most hours that each unit may be down from that day, or `NO_ROOM`."""
        room = {}
        for unit, days in self._blacked_out.items():
            index = np.searchsorted(days, day)
            free = float(days[index] - day) * HOURS_A_DAY if index < len(days) else math.inf
            room[unit] = min(free, self.rules.longest_hours) if free else NO_ROOM
        return longest([*room.items(), *self.stops.down_hours(self.fixed.get(day, {})).items()])

    def allowed(self, job: Job) -> Bools:
        """The days on which the job may be planned. The horizon counts as one."""
        if (key := (job.lead_time, job.forbidden)) not in self._allowed:
            allowed = np.arange(self.horizon + 1) >= first_day_from(job.lead_time)
            for period in job.forbidden:
                allowed &= ~period.covers(self.plant.as_of, self.horizon + 1)
            allowed[-1] = True
            self._allowed[key] = allowed
        return self._allowed[key]

    def pins(self, job: Job, needs_stop: bool) -> list[int]:
        """The days on which it must be done. If it needs a stop, a fixed one under way will do."""
        days = ((date - self.plant.as_of).days for date in job.pinned)
        return sorted(
            {self.stop_start(day) if needs_stop else day for day in days if 0 <= day < self.horizon}
        )
