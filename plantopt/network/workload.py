"""The jobs of one stop, and what one job more or fewer would change."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from plantopt.network.stops import Hours, Stops, Work, longest
from plantopt.plant.model import Job


class Workload:
    """Jobs that take the same from a stop are counted together, so large stops stay quick."""

    def __init__(self, stops: Stops, work: Iterable[Work], least: Hours) -> None:
        self._stops, self._least = stops, least
        self._counts = Counter(map(_demands, work))
        self._costs: dict[tuple[Work, int], float] = {}
        self.job_hours = longest(
            [*least.items(), *((unit, job.hours) for unit, job in self._counts)]
        )
        """As if the crews never ran out."""
        self.own_hours = stops.own_hours(_merged(self._counts), least)
        self.cost = self._cost(self._counts)
        """Start-ups, lost production and set-ups."""

    def added_by(self, work: Work) -> float:
        return self._changed(work, 1) - self.cost

    def saved_without(self, work: Work) -> float:
        return self.cost - self._changed(work, -1)

    def down_with(self, work: Work) -> Hours:
        """The hours down with one job more."""
        own = self._stops.own_hours([*_merged(self._counts), work], self._least)
        return self._stops.down_hours(own)

    def setups_added_by(self, work: Work) -> float:
        return self._stops.setup_cost([*self._counts, work]) - self._stops.setup_cost(self._counts)

    def _changed(self, work: Work, count: int) -> float:
        if (key := (_demands(work), count)) not in self._costs:
            self._costs[key] = self._cost(self._counts + Counter({key[0]: count}))
        return self._costs[key]

    def _cost(self, counts: Counter[Work]) -> float:
        stops, work = self._stops, _merged(counts)
        return stops.cost(stops.own_hours(work, self._least)) + stops.setup_cost(work)


def _demands(work: Work) -> Work:
    unit, job = work
    return unit, Job("", 0.0, job.hours, job.labour, job.access)


def _merged(counts: Counter[Work]) -> list[Work]:
    return [
        (unit, replace(job, labour=tuple((crew, hours * count) for crew, hours in job.labour)))
        if count > 1 and job.labour
        else (unit, job)
        for (unit, job), count in counts.items()
    ]
