"""What one stop takes beyond its levels: set-ups that are paid once, and the crews' time.

A stop's variables y are its levels z, then its set-ups s (binary), then each unit's overtime e:
the hours by which crews keep it down beyond its level. x[j] says that job j is in the stop.

    hours(u) = the hours of u's level + e[u]
    down(u)  = z[u's lowest level] + s[u stops through a feeder's overtime alone]
"""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.network.stops import Stops, Work
from plantopt.optimise import highs
from plantopt.optimise.levels import Levels
from plantopt.plant.model import Job

Terms = dict[int, float]


class Row(NamedTuple):
    """jobs . x + stop . y <= limit"""

    jobs: Terms
    stop: Terms
    limit: float = 0.0

    def terms(
        self, jobs: Mapping[int, list[Any]], stop: Mapping[int, Any]
    ) -> list[tuple[float, Any]]:
        """On the Pyomo variables of one stop. Those that are absent are zero."""
        done = [(weight, each) for j, weight in self.jobs.items() for each in jobs.get(j, ())]
        return done + [(weight, stop[v]) for v, weight in self.stop.items() if v in stop]


def constraint(terms: list[tuple[float, Any]], limit: float) -> Iterator[Any]:
    """The row, unless it cannot be broken."""
    if any(weight > 0 for weight, _ in terms):
        yield highs.linear(terms) <= limit


class Resources:
    def __init__(
        self,
        levels: Levels,
        work: Sequence[Work],
        most_hours: float = math.inf,
        flags: Sequence[str] = (),
    ) -> None:
        self.levels, self.work = levels, work
        stops = levels.stops
        self.crew_time: dict[str, dict[str, Terms]] = defaultdict(lambda: defaultdict(dict))
        """By crew, unit and job: the hours of a stop that the job's labour takes."""
        for j, (unit, job) in enumerate(work):
            for crew, hours in job.labour:
                self.crew_time[crew][unit][j] = hours / stops.crews[crew].pace
        worked = {unit for by_unit in self.crew_time.values() for unit in by_unit}
        fed = {each for unit in worked for each in stops.delays(unit) if each != unit}

        self.setups: dict[tuple[str, ...], int] = {}
        self.needs: list[list[int]] = [
            [self._setup(key) for key in self._keys(*each)] for each in work
        ]
        """By job: its set-ups."""
        for crew in self.crew_time:
            if stops.crews[crew].call_out:
                self._setup(("crew", crew))
        for unit in stops.order:
            if unit in fed:
                self._setup(("spill", unit))
        for flag in flags:
            self._setup((flag,))
        self.binaries = len(levels.all) + len(self.setups)
        lengthened = [unit for unit in stops.order if unit in worked | fed]
        self.overtime = {unit: self.binaries + index for index, unit in enumerate(lengthened)}
        totals = [sum(map(_total, by_unit.values())) for by_unit in self.crew_time.values()]
        self.most_hours_needed = max([0, *totals, *(level.hours for level in levels.all)])
        self._most = min(self.most_hours_needed, most_hours)
        self.upper = floats([1.0] * self.binaries + [self._most] * len(self.overtime))

    def costs(self, stops: Stops) -> Floats:
        """By variable, at these prices."""
        costs = np.zeros(len(self.upper))
        costs[: len(self.levels.all)] = self.levels.costs(stops)
        for (kind, *names), number in self.setups.items():
            if kind == "spill":
                costs[number] = stops.unit_cost(names[0], 0.0)
        for unit, number in self.overtime.items():
            costs[number] = stops.lost_per_hour[unit]
        for number, cost in self.setup_costs().items():
            costs[number] = cost
        return costs

    def setup_costs(self) -> Terms:
        """The set-ups that count as work."""
        stops = self.levels.stops
        return {
            number: stops.access_costs[key[1]]
            if key[0] == "access"
            else stops.crews[key[1]].call_out
            for key, number in self.setups.items()
            if key[0] in ("access", "crew")
        }

    def hours(self, unit: str) -> Terms:
        ladder = self.levels.of[unit]
        steps = np.diff([level.hours for level in ladder], prepend=0.0).tolist()
        terms = {level.number: step for level, step in zip(ladder, steps, strict=True)}
        return terms | ({self.overtime[unit]: 1.0} if unit in self.overtime else {})

    def down(self, unit: str) -> Terms:
        lowest = [level.number for level in self.levels.of[unit][:1]]
        spill = [self.setups[key]] if (key := ("spill", unit)) in self.setups else []
        return dict.fromkeys([*lowest, *spill], 1.0)

    @property
    def families(self) -> list[Callable[[], Iterator[Row]]]:
        return [self.setup_is_paid, self.crew_has_time, self.overtime_spreads]

    def setup_is_paid(self) -> Iterator[Row]:
        """x[j] <= s[k] for each set-up k of job j, and s[crew c works in u] <= s[c is called]."""
        for j, needs in enumerate(self.needs):
            for number in needs:
                yield Row({j: 1}, {number: -1})
        for (kind, *names), number in self.setups.items():
            if kind == "work" and (crew := ("crew", names[0])) in self.setups:
                yield Row({}, {number: 1, self.setups[crew]: -1})

    def crew_has_time(self) -> Iterator[Row]:
        """The crew's time on all units <= hours(u) + M (1 - s[crew c works in u]).

        Its time on u alone <= hours(u) follows, but is far tighter when s is a fraction.
        """
        for crew, by_unit in self.crew_time.items():
            everywhere = {j: time for jobs in by_unit.values() for j, time in jobs.items()}
            for unit, jobs in by_unit.items():
                hours = _sum((-1, self.hours(unit)))
                yield Row(jobs, hours)
                if len(by_unit) > 1:
                    most = min(_total(everywhere) - _total(jobs), self._most)
                    yield Row(everywhere, hours | {self.setups["work", crew, unit]: most}, most)

    def overtime_spreads(self) -> Iterator[Row]:
        """hours(u) <= M down(u) <= M, and hours(u) - buffer down(u) <= hours(w) if u feeds w."""
        for unit in self.overtime:
            hours, down = self.hours(unit), self.down(unit)
            yield Row({}, _sum((1, hours), (-self._most, down)))
            if len(down) > 1:
                yield Row({}, down, 1)
            for fed, buffer in self.levels.stops.buffers(unit).items():
                yield Row({}, _sum((1, hours), (-buffer, down), (-1, self.hours(fed))))

    def _keys(self, unit: str, job: Job) -> Iterator[tuple[str, ...]]:
        stops = self.levels.stops
        yield from (("access", name) for name in job.access if stops.access_costs[name])
        for crew, _ in job.labour:
            if len(self.crew_time[crew]) > 1:
                yield "work", crew, unit
            elif stops.crews[crew].call_out:
                yield "crew", crew

    def _setup(self, key: tuple[str, ...]) -> int:
        return self.setups.setdefault(key, len(self.levels.all) + len(self.setups))


def _total(terms: Terms) -> float:
    return sum(terms.values())


def _sum(*parts: tuple[float, Terms]) -> Terms:
    total: Terms = defaultdict(float)
    for factor, terms in parts:
        for number, weight in terms.items():
            total[number] += factor * weight
    return dict(total)
