"""How far a stop spreads and what it costs. Every command prices stops here."""

from collections.abc import Iterable, Mapping

import networkx as nx

from plantopt.plant.model import Equipment, Unit

Hours = Mapping[str, float]
"""Hours down, by unit. A unit that is absent runs; one with zero hours is stopped and restarted."""


class Stops:
    def __init__(self, units: Mapping[str, Unit], feeds: nx.DiGraph) -> None:
        self.units = units
        self._feeds = feeds
        rank = {name: index for index, name in enumerate(units)}
        self.order: list[str] = list(nx.lexicographical_topological_sort(feeds, key=rank.get))
        """The units, feeders first."""
        self._alone: dict[tuple[str, float], float] = {}
        self._delays: dict[str, dict[str, float]] = {}

    def knock_on(self, feeder: str, hours: float) -> dict[str, float]:
        """The hours down of the units that `feeder` feeds directly, where the buffer runs out."""
        return {
            unit: beyond
            for unit, feed in self._feeds[feeder].items()
            if (beyond := round(hours - feed["buffer_hours"], 9)) > 0
        }

    def down_hours(self, own: Hours) -> dict[str, float]:
        """Each unit is down for the longest of its own work and its feeders' knock-on."""
        down = dict(own)
        for unit in self.order:
            if unit in down:
                for fed, hours in self.knock_on(unit, down[unit]).items():
                    down[fed] = max(down.get(fed, 0.0), hours)
        return {unit: down[unit] for unit in self.order if unit in down}

    def worst_case(self, own: Hours, tested: Iterable[Equipment]) -> dict[str, float]:
        """The hours down if each of these tests finds a fault, and its repair holds the stop."""
        repairs = ((item.unit, item.repair.hours) for item in tested)
        return self.down_hours(longest([*own.items(), *repairs]))

    def unit_cost(self, unit: str, hours: float) -> float:
        """One unit's start-up and lost production."""
        return self.units[unit].startup_cost + self.units[unit].lost_per_hour * hours

    def cost(self, own: Hours) -> float:
        return sum(self.unit_cost(*down) for down in self.down_hours(own).items())

    def alone(self, unit: str, hours: float) -> float:
        """The cost of stopping one unit while the rest would have run: Kabir's stop(h)."""
        if (unit, hours) not in self._alone:
            self._alone[unit, hours] = self.cost({unit: hours})
        return self._alone[unit, hours]

    def extra(self, own: Hours, more: Hours) -> float:
        """What further work adds to a stop."""
        return self.cost(longest([*own.items(), *more.items()])) - self.cost(own)

    def delays(self, unit: str) -> dict[str, float]:
        """The units that stop if `unit` stays down, and after how many hours."""
        if unit not in self._delays:
            self._delays[unit] = nx.single_source_dijkstra_path_length(
                self._feeds, unit, weight="buffer_hours"
            )
        return self._delays[unit]


def longest(jobs: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Jobs run side by side, so each unit's work lasts as long as its longest job."""
    own: dict[str, float] = {}
    for unit, hours in jobs:
        own[unit] = max(own.get(unit, 0.0), hours)
    return own
