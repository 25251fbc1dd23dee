"""How often stops of each length come, given what every task does."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from plantopt.base.arrays import Floats, Ints, floats
from plantopt.network.compiled import Network
from plantopt.plant.model import Equipment
from plantopt.policies.outage import outage
from plantopt.policies.stopping import Chances, Policy
from plantopt.policies.tasks import Placement, Task, Testing

_MOST_LENGTHS = 12


class StopRates:
    """A kind of stop is a rung on a short ladder of lengths, one ladder for each unit."""

    def __init__(self, network: Network, tasks: Sequence[Task]) -> None:
        self._stops = stops = network.stops
        self._units = {unit: index for index, unit in enumerate(stops.order)}
        equipment = network.plant.equipment.values()
        repairs = {
            item.name: (item.unit, item.repair.hours)
            for item in equipment
            if item.life and outage(network, item, item.repair, as_stated=True).stops
        }
        jobs = [next(iter(stops.own_hours([(t.item.unit, t.job)]).items())) for t in tasks]
        self._ladders = self._make_ladders([*repairs.values(), *jobs])
        self._rungs = max(map(len, self._ladders.values()))
        self._unit_of = np.array([self._units[task.item.unit] for task in tasks], int)
        self._is_planned_only = np.array([task.job.lead_time > 0 for task in tasks], bool)
        self._rides = np.array([task.placement is not Placement.ON_LINE for task in tasks], bool)
        self._by_job = self._reach([
            job if task.placement is Placement.STOP else None
            for task, job in zip(tasks, jobs, strict=True)
        ])  # fmt: skip
        self._by_failure = self._reach(
            [None if task.item.test else repairs.get(task.item.name) for task in tasks]
        )
        modelled = {task.item.name for task in tasks if not task.item.test}
        others = [item for item in equipment if item.name in repairs and item.name not in modelled]
        self._steady = self._spread(
            self._reach([repairs[item.name] for item in others]), floats(list(map(_rate, others)))
        )
        prices = [self._prices(task, hours) for task, (_, hours) in zip(tasks, jobs, strict=True)]
        by_kind = floats(prices).reshape(len(tasks), 3, self._rungs).transpose(1, 2, 0)
        self._extra, self._overrun, self._is_short = np.ascontiguousarray(by_kind)

    def ladder(self, unit: str) -> Floats:
        return self._ladders[unit]

    def rates(self, policy: Policy | None) -> Floats:
        """By kind and task, without the stops that the task itself causes."""
        none = np.zeros(len(self._unit_of))
        failing, alone = (policy.failure_rate, policy.alone_rate) if policy else (none, none)
        longer = (policy.taken_rate * self._is_short).sum(0) if policy else none
        planned = self._of_others(self._by_job, alone)
        sudden = self._of_others(self._by_failure, failing) + self._of_others(self._by_job, longer)
        sudden += self._steady[self._unit_of].T
        return floats((planned + sudden * ~self._is_planned_only) * self._rides)

    def chances(self, rates: Floats) -> Chances:
        return Chances(rates, self._extra, self._overrun)

    def _make_ladders(self, sources: Sequence[tuple[str, float]]) -> dict[str, Floats]:
        lengths: dict[str, set[float]] = defaultdict(set)
        for source in set(sources):
            for unit, hours in self._stops.down_hours(dict([source])).items():
                lengths[unit].add(hours)
        shares = np.linspace(0, 1, _MOST_LENGTHS)
        return {
            unit: np.unique(
                every if len(every) <= _MOST_LENGTHS else np.quantile(every, shares, method="lower")
            )
            for unit in self._units
            for every in [list(lengths[unit] or {0.0})]
        }

    def _rung(self, unit: str, hours: float) -> int:
        return int(np.searchsorted(self._ladders[unit], hours))

    def _reach(self, sources: Sequence[tuple[str, float] | None]) -> Ints:
        """Rows of source, unit and rung: the stops that each source makes."""
        reached = {
            source: [
                (self._units[unit], self._rung(unit, hours))
                for unit, hours in self._stops.down_hours(dict([source])).items()
            ]
            for source in set(sources)
            if source
        }
        rows = [
            (n, *stop) for n, source in enumerate(sources) if source for stop in reached[source]
        ]
        return np.array(rows, int).reshape(-1, 3).T

    def _spread(self, reach: Ints, rates: Floats) -> Floats:
        total = np.zeros((len(self._units), self._rungs))
        np.add.at(total, (reach[1], reach[2]), rates[reach[0]])
        return total

    def _of_others(self, reach: Ints, rates: Floats) -> Floats:
        met = self._spread(reach, rates)[self._unit_of].T
        source, _, rung = reach[:, reach[1] == self._unit_of[reach[0]]]
        met[rung, source] -= rates[source]
        return floats(np.maximum(met, 0))

    def _prices(self, task: Task, hours: float) -> Floats:
        stops, unit = self._stops, task.item.unit
        prices = np.zeros((3, self._rungs))
        setup = stops.setup_cost([(unit, task.job)])
        for rung, length in enumerate(self._ladders[unit].tolist()):
            longer = stops.alone(unit, max(hours, length))
            repaired = stops.alone(unit, task.item.repair.hours) if isinstance(task, Testing) else 0
            extra = longer - stops.alone(unit, length)
            prices[:, rung] = extra + setup, max(repaired - longer, 0), hours > length
        return prices


def _rate(item: Equipment) -> float:
    """Of the repairs of an item whose failures no task forestalls."""
    assert item.life
    return 1 / (item.life.mean + (item.test.interval / 2 if item.test else 0.0))
