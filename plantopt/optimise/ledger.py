"""Pricing a schedule, without the solver or its arcs."""

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from itertools import pairwise

import numpy as np

from plantopt.base.arrays import Floats, Ints, floats
from plantopt.network.calendar import Calendar
from plantopt.network.compiled import Network
from plantopt.optimise.schedule import Schedule, Stop
from plantopt.policies.end_charge import EndCharge
from plantopt.policies.outage import Monthly
from plantopt.policies.protective.dead_time import DeadTime
from plantopt.policies.protective.history import Check, Device, dated_history
from plantopt.policies.tasks import Cleaning, Renewal, Task, Testing

KINDS = ("work", "lost_production", "failures", "hazard", "fouling")
_Visits = Sequence[tuple[int, Stop | None]]


class Ledger:
    """A schedule's expected costs, by kind and day."""

    def __init__(
        self,
        network: Network,
        calendar: Calendar,
        tasks: Sequence[Task],
        schedule: Schedule,
        end_charges: Mapping[Task, EndCharge],
    ) -> None:
        self._calendar, horizon = calendar, calendar.horizon
        self._by_day = {kind: np.zeros(horizon + 1) for kind in KINDS}
        self._new_years = np.flatnonzero(np.diff(calendar.year[:-1])) + 1
        self._own_hours = {stop: self._add_stop(stop) for stop in schedule.stops}
        self.modelled = self.worth("work") + self.worth("lost_production")
        """The total as the model prices it, with linear shares for hidden faults."""
        self.end_charge = 0.0
        self.expected_failures: dict[str, float] = defaultdict(float)
        visits = schedule.visits()
        self.checks = _checks(tasks, visits)
        # A device's time out of service is priced with each job, so these hold its faults alone.
        self._histories = {
            name: dated_history(
                Device.of(network, item).hidden_only(), item, self.checks[name], horizon
            )
            for name, item in network.plant.equipment.items()
            if item.test or network.safeguards_of(item)
        }
        for task in tasks:
            self._add_task(task, visits[task], end_charges.get(task))
        self.modelled += self.end_charge
        for safeguard in network.safeguards:
            times, dead = DeadTime(safeguard, self._histories, horizon, self._new_years).pieces()
            np.add.at(self._by_day["hazard"], times.astype(int), safeguard.cost_per_dead_day * dead)

    def worth(self, kind: str) -> float:
        """On day 0."""
        return float(self._by_day[kind] @ self._calendar.discount)

    def in_year(self, year: int) -> dict[str, float]:
        """By kind, in the money of its day."""
        days = self._calendar.year == year
        return {kind: float(amounts[days].sum()) for kind, amounts in self._by_day.items()}

    @property
    def expected(self) -> float:
        return sum(map(self.worth, KINDS))

    @property
    def total(self) -> float:
        return self.expected + self.end_charge

    def _add_stop(self, stop: Stop) -> Mapping[str, float]:
        stops, work = self._calendar.stops_on(stop.day), stop.work
        own = stops.own_hours(work, stop.fixed_hours)
        self._by_day["lost_production"][stop.day] += stops.cost(own)
        self._by_day["work"][stop.day] += stops.setup_cost(work)
        return own

    def _add_task(self, task: Task, visits: _Visits, end_charge: EndCharge | None) -> None:
        calendar, by_day = self._calendar, self._by_day
        days = [day for day, _ in visits]
        for day, stop in visits:
            by_day["work"][day] += task.job.cost
            cost = task.job.cost
            if stop is None:
                by_day["work"][day] += task.planned.access
                by_day["hazard"][day] += task.planned.risk
                by_day["lost_production"][day] += self._on(task.planned.losses, day)
                cost = self._on(task.on_line_costs, day)
            self.modelled += cost * calendar.discount[day]
        if end_charge:
            gap = floats([calendar.horizon - max(days, default=0)])
            self.end_charge += float(end_charge(gap, first=not days)[0] * calendar.discount[-1])
        if task.is_limit_only:
            return
        if isinstance(task, Renewal) and task.evident_life:
            when, counts = self._spread(task.failures, days)
            self.modelled += self._add_repairs(task, when, counts)
            self.expected_failures[task.item.name] *= task.unwarned
            return
        when, costs = self._spread(task.running_cost, days)
        self.modelled += float(costs @ calendar.daily(task.running_weights)[when])
        if isinstance(task, Cleaning):
            by_day["fouling"][when] += costs
        if isinstance(task, Testing):
            self._add_found_faults(task, visits)

    def _spread(
        self, build_up: Callable[[Floats, bool], Floats], jobs: list[int]
    ) -> tuple[Ints, Floats]:
        """What builds up between jobs, in pieces over which prices stay the same."""
        horizon = self._calendar.horizon
        changes = self._new_years.tolist() if self._calendar.is_flat else range(horizon)
        edges = np.array(sorted({0, *jobs, *changes, horizon}))
        starts, ends = edges[:-1], edges[1:]
        last_job = np.array([-1, *jobs])[np.searchsorted(jobs, starts, side="right")]
        amounts = np.empty(len(starts))
        for first, chosen in ((True, last_job < 0), (False, last_job >= 0)):
            if chosen.any():
                gaps = floats([starts[chosen], ends[chosen]]) - np.maximum(last_job[chosen], 0)
                before, after = build_up(gaps.ravel(), first).reshape(gaps.shape)
                amounts[chosen] = after - before
        return starts, amounts

    def _add_repairs(self, task: Task, days: Ints, counts: Floats) -> float:
        """Repairs while the plant runs, on days that differ. It returns their worth."""
        costs = self._calendar.on(task.repair_costs, days)
        self.expected_failures[task.item.name] += float(counts.sum())
        self._by_day["failures"][days] += counts * (costs - task.repair.hazard_cost)
        self._by_day["hazard"][days] += counts * task.repair.hazard_cost
        return float((counts * costs) @ self._calendar.discount[days])

    def _add_found_faults(self, task: Testing, visits: _Visits) -> None:
        item, calendar = task.item, self._calendar
        history = self._histories[item.name]
        tests = ~history.renews
        found = dict(
            zip(history.checks[tests].tolist(), history.found[tests].tolist(), strict=True)
        )
        if history.diagnosed:
            days = np.arange(calendar.horizon)
            self._add_repairs(task, days, np.full(len(days), history.diagnosed / len(days)))
        on_line = np.array([day for day, stop in visits if stop is None], dtype=np.int64)
        self._add_repairs(task, on_line, floats([found[day] for day in on_line.tolist()]))
        gaps = floats([later - day for day, later in pairwise([0, *(day for day, _ in visits)])])
        chances = [*task.fault_chance(gaps[:1], True), *task.fault_chance(gaps[1:], False)]
        for (day, stop), chance in zip(visits, chances, strict=True):
            modelled = self._on(task.repair_costs, day)
            if stop:
                stops = calendar.stops_on(day)
                overrun = stops.extra(self._own_hours[stop], {item.unit: item.repair.hours})
                self.expected_failures[item.name] += found[day]
                self._by_day["failures"][day] += found[day] * (task.repair_price + overrun)
                modelled = task.repair_in_stop(stops, stop.job_hours(stops)[item.unit])
            self.modelled += chance * modelled * calendar.discount[day]

    def _on(self, amounts: Monthly, day: int) -> float:
        return float(self._calendar.on(amounts, day))


def _checks(tasks: Sequence[Task], visits: Mapping[Task, _Visits]) -> dict[str, list[Check]]:
    checks: dict[str, list[Check]] = defaultdict(list)
    for task in tasks:
        if isinstance(task, Renewal | Testing):
            renews = isinstance(task, Renewal)
            checks[task.item.name] += [Check(day, renews, not stop) for day, stop in visits[task]]
    return checks
