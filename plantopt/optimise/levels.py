"""The lengths that a stop can have, and the part of a Pyomo model that chooses among them.

A level is "this unit is down for at least these hours". Only the lengths of jobs, and what they
knock on to other units, can be optimal, so a stop is a set of levels and its cost is their sum.
"""

from bisect import bisect_left
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any

from plantopt.network.stops import Hours, Stops


@dataclass(frozen=True)
class Level:
    number: int
    unit: str
    hours: float
    below: int | None
    above: int | None


class Levels:
    def __init__(self, stops: Stops, lengths: Iterable[tuple[str, float]]) -> None:
        self.stops = stops
        by_unit: dict[str, set[float]] = {unit: set() for unit in stops.order}
        for unit, hours in lengths:
            by_unit[unit].add(hours)
        self.all: list[Level] = []
        self.of: dict[str, list[Level]] = {}
        for unit in stops.order:
            self.of[unit] = list(self._ladder(unit, sorted(by_unit[unit])))
            self.all += self.of[unit]
            for level in self.of[unit]:
                for fed, hours in stops.knock_on(unit, level.hours).items():
                    by_unit[fed].add(hours)
        self.knock_ons: list[tuple[int, int]] = [
            (level.number, fed_level.number)
            for level in self.all
            for fed, hours in stops.knock_on(level.unit, level.hours).items()
            if (fed_level := self.fitting(fed, hours))
        ]
        """Pairs of a feeder's level and the level that it forces on a unit that it feeds."""

    def costs(self, stops: Stops) -> list[float]:
        """What each level costs over the one below, at these prices. The lowest starts up."""
        paid = [stops.unit_cost(level.unit, level.hours) for level in self.all]
        return [
            paid[level.number] - (0.0 if level.below is None else paid[level.below])
            for level in self.all
        ]

    def fitting(self, unit: str, hours: float) -> Level | None:
        """The shortest level that a job fits into."""
        ladder = self.of[unit]
        index = bisect_left(ladder, hours, key=lambda level: level.hours)
        return ladder[index] if index < len(ladder) else None

    def within(self, own: Hours) -> list[Level]:
        """The levels that a stop reaches."""
        down = self.stops.down_hours(own)
        return [level for unit in down for level in self.of[unit] if level.hours <= down[unit]]

    def _ladder(self, unit: str, lengths: list[float]) -> Iterator[Level]:
        for rung, hours in enumerate(lengths):
            number = len(self.all) + rung
            below = number - 1 if rung else None
            above = number + 1 if rung + 1 < len(lengths) else None
            yield Level(number, unit, hours, below, above)


Down = Mapping[int, Any]
"""One stop's binaries z, by level number. A level that is absent cannot be reached."""


def levels_nest(levels: Levels, down: Down) -> Iterator[Any]:
    """z[v] <= z[below(v)]: a stop that reaches a level has passed the one before."""
    for number, reached in down.items():
        if (below := levels.all[number].below) is not None:
            yield reached <= down[below]


def buffers_run_out(levels: Levels, down: Down) -> Iterator[Any]:
    """z[v] <= z[w], where w is v's hours less the buffer, on a unit that v's unit feeds."""
    for feeder, fed in levels.knock_ons:
        if feeder in down:
            yield down[feeder] <= down[fed]


def stop_has_cause(levels: Levels, down: Down, causes: Mapping[int, list[Any]]) -> Iterator[Any]:
    """z[v] <= z[above(v)] + (jobs of just v's length) + (feeder levels that force v).

    A stop ends with its longest job. Without this, tests could ride on a stop that nothing needs.
    """
    forced_by: dict[int, list[Any]] = {number: [] for number in down}
    for feeder, fed in levels.knock_ons:
        if feeder in down:
            forced_by[fed].append(down[feeder])
    for number, reached in down.items():
        above = levels.all[number].above
        longer = [down[above]] if above is not None and above in down else []
        yield reached <= sum([*longer, *causes.get(number, []), *forced_by[number]])
