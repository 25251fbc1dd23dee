"""How far a stop spreads and what it costs. Every command prices stops here."""

import copy
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from statistics import fmean

import networkx as nx

from plantopt.plant.model import Equipment, Job, Plant

Hours = Mapping[str, float]
"""Hours down, by unit. A unit that is absent runs; one with zero hours is stopped and restarted."""
Work = tuple[str, Job]
"""A job, and the unit that it is done in."""


class Stops:
    """Lost production is at its yearly mean. `months` has the same at each month's own."""

    def __init__(self, plant: Plant, feeds: nx.DiGraph) -> None:
        self.units = units = plant.units
        self.crews, self.access_costs = plant.crews, plant.access_costs
        self._feeds = feeds
        rank = {name: index for index, name in enumerate(units)}
        self.order: list[str] = list(nx.lexicographical_topological_sort(feeds, key=rank.get))
        """The units, feeders first."""
        self._alone: dict[tuple[str, float], float] = {}
        self._delays: dict[str, dict[str, float]] = {}
        self.lost_per_hour = {
            name: unit.lost_per_hour * fmean(unit.season) for name, unit in units.items()
        }
        self.months = [self]
        """Twelve of them, or just one if no unit has seasons."""
        if any(len(set(unit.season)) > 1 for unit in units.values()):
            self.months = [self._in_month(month) for month in range(12)]

    def buffers(self, feeder: str) -> dict[str, float]:
        """The hours of buffer, by the units that it feeds directly."""
        return {unit: feed["buffer_hours"] for unit, feed in self._feeds[feeder].items()}

    def own_hours(self, work: Collection[Work], least: Hours | None = None) -> dict[str, float]:
        """A unit's work lasts as long as its longest job, or until its crews have finished."""
        labour: dict[str, float] = defaultdict(float)
        for _, job in work:
            for crew, hours in job.labour:
                labour[crew] += hours
        ends = {crew: round(hours / self.crews[crew].pace, 9) for crew, hours in labour.items()}
        return longest([
            *(least or {}).items(),
            *((unit, job.hours) for unit, job in work),
            *((unit, ends[crew]) for unit, job in work for crew, _ in job.labour),
        ])  # fmt: skip

    def call_outs(self, jobs: Iterable[Job]) -> float:
        crews = dict.fromkeys(crew for job in jobs for crew, _ in job.labour)
        return sum(self.crews[crew].call_out for crew in crews)

    def access(self, jobs: Iterable[Job]) -> float:
        names = dict.fromkeys(name for job in jobs for name in job.access)
        return sum(self.access_costs[name] for name in names)

    def setup_cost(self, work: Collection[Work]) -> float:
        """What a stop pays once, however many of its jobs need it."""
        jobs = [job for _, job in work]
        return self.call_outs(jobs) + self.access(jobs)

    def knock_on(self, feeder: str, hours: float) -> dict[str, float]:
        """The hours down of the units that `feeder` feeds directly, where the buffer runs out."""
        return {
            unit: beyond
            for unit, buffer in self.buffers(feeder).items()
            if (beyond := round(hours - buffer, 9)) > 0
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
        return self.units[unit].startup_cost + self.lost_per_hour[unit] * hours

    def cost(self, own: Hours) -> float:
        return sum(self.unit_cost(*down) for down in self.down_hours(own).items())

    def alone(self, unit: str, hours: float) -> float:
        """The cost of stopping one unit while the rest would have run: Kabir's stop(h)."""
        if (unit, hours) not in self._alone:
            self._alone[unit, hours] = self.cost({unit: hours})
        return self._alone[unit, hours]

    def slowed(self, unit: str, share: float, hours: float) -> float:
        """The cost of losing a share of a unit's rate. The shortfall drains buffers too."""
        short = self.down_hours({unit: share * hours})
        return sum(self.lost_per_hour[name] * each for name, each in short.items())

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

    def _in_month(self, month: int) -> "Stops":
        other = copy.copy(self)
        other.months, other._alone = [other], {}
        other.lost_per_hour = {
            name: unit.lost_per_hour * unit.season[month] for name, unit in self.units.items()
        }
        return other


def longest(jobs: Iterable[tuple[str, float]]) -> dict[str, float]:
    """Jobs run side by side, so each unit's work lasts as long as its longest job."""
    own: dict[str, float] = {}
    for unit, hours in jobs:
        own[unit] = max(own.get(unit, hours), hours)
    return own
