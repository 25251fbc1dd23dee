"""One case of a sweep: its best decision, and the cost of keeping the file's instead."""

import threading
from dataclasses import dataclass
from typing import Any

from plantopt.api.loading import Plant, opened
from plantopt.api.planning import plan
from plantopt.api.replanning import changes
from plantopt.api.simulating import Request, simulated
from plantopt.base.clock import Clock
from plantopt.base.errors import InfeasibleError
from plantopt.report.figures import counted
from plantopt.report.results.plan import Plan
from plantopt.report.results.simulate import Simulation
from plantopt.report.results.sweep import SweepCase

Values = dict[str, str]
# A plan is proven only to within its gap, so a smaller regret than this share proves nothing.
_LEAST_REGRET = 0.005
# Pyomo redirects the whole process's output while it solves, and a Dask worker has many threads.
_SOLVING = threading.Lock()


@dataclass(frozen=True)
class Planning:
    plant: Plant
    options: dict[str, Any]
    base: Plan | None = None

    def result(self, values: Values, **more: Any) -> Plan:
        with _SOLVING, Clock().step("Planning"):
            made = plan(opened(self.plant, None, values), **self.options, **more)
        if made.status == "interrupted":
            raise KeyboardInterrupt
        return made

    def case(self, values: Values) -> SweepCase:
        assert self.base
        try:
            made = self.result(values) if values else self.base
        except InfeasibleError:
            none = {"cost": None, "regret": None}
            return SweepCase(set=values, decision="no plan", changes_decision=True, **none)
        moved = changes(self.base, made)
        cost = made.expected_cost + made.end_charge
        regret = self._regret(values, cost) if moved else 0.0
        first = f", from {made.stops[0].date}" if made.stops else ""
        return SweepCase(
            set=values,
            decision=counted(len(made.stops), "stop") + first,
            changes_decision=regret is None or regret > _LEAST_REGRET * abs(cost),
            cost=cost,
            regret=regret,
            stops=[stop.date for stop in made.stops],
            jobs_changed=sum(each.equipment is not None for each in moved),
        )

    def _regret(self, values: Values, cost: float) -> float | None:
        assert self.base
        try:
            kept = self.result(values, keep=self.base, freeze=f"{self.base.horizon} d")
        except InfeasibleError:
            return None
        # The freeze gives way to a hard limit, and drops the jobs on an item that no longer wears.
        moved = changes(self.base, kept)
        if any(each.after for each in moved):
            return None
        before, after = (each.costs.work + each.costs.lost_production for each in (self.base, kept))
        dropped = max(before - after, 0.0) if moved else 0.0
        return max(kept.expected_cost + kept.end_charge + dropped - cost, 0.0)


@dataclass(frozen=True)
class Simulating:
    plant: Plant
    asked: Request
    workers: int
    base: Simulation | None = None

    def result(self, values: Values) -> Simulation:
        made = simulated(opened(self.plant, None, values), self.asked, self.workers, None, Clock())
        if made.status == "interrupted":
            raise KeyboardInterrupt
        return made

    def case(self, values: Values) -> SweepCase:
        assert self.base
        try:
            made = self.result(values) if values else self.base
        except InfeasibleError:
            none = {"cost": None, "regret": None}
            return SweepCase(set=values, decision="infeasible", changes_decision=True, **none)
        pair = (self.base.best, made.best)
        gap = next((each for each in made.differences if (each.policy, each.against) == pair), None)
        return SweepCase(
            set=values,
            decision=made.best,
            changes_decision=bool(gap and gap.low is not None and gap.low > 0),
            cost=made.policies[made.best].cost_per_day,
            regret=gap.cost_per_day if gap else 0.0,
            best=made.best,
            policies={name: each.cost_per_day for name, each in made.policies.items()},
        )
