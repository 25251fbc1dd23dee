"""The horizon model with every arc, for export and for a user's own constraints.

Two more families of binaries say what the arcs mean in the plant's own words:

job[item, action, day]: the job is done in the stop that starts on that day.
stop[day]: a stop starts on that day.

The objective holds the cost of on-line work too, so its optimum is that of the whole plan.
"""

import math
import re
import tempfile
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import pyomo.repn.plugins
from pyomo.core import Binary, Constraint, ConstraintList, Objective, Var, minimize, value

from plantopt.base.clock import Clock
from plantopt.base.errors import InfeasibleError, InputError, Problem, SolverError
from plantopt.optimise import highs
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.profiles import Profile
from plantopt.optimise.reduction import every_arc
from plantopt.optimise.schedule import Schedule
from plantopt.optimise.scoping import Candidate, Scoper
from plantopt.optimise.solve import ROUNDING, Solution
from plantopt.policies.tasks import Task

MOST_ARCS = 1_000_000
_LONGEST_LABEL = 80
_TOLERANCE = 1e-5


class WholeModel(HorizonModel):
    is_open = True

    def __init__(self, arcs: Arcs) -> None:
        _check_size(arcs)
        super().__init__(arcs, every_arc(arcs))
        model, days = self.pyomo, arcs.grid.days
        self.names = _names(arcs.tasks)
        model.job = Var(
            [(*name, day) for name in self.names.values() for day in days], domain=Binary
        )
        model.stop = Var(days, domain=Binary)
        for family in (self.job_is_named, self.stop_is_named):
            highs.add_rows(model, family.__name__, family())
        self._on_line_cost = sum(arcs.fixed_costs.values())
        model.cost.expr = self._objective = model.cost.expr + self._on_line_cost
        self._rows = {id(row) for row in model.component_data_objects(Constraint)}
        model.own = ConstraintList()

    def job_is_named(self) -> Iterator[Any]:
        """job[item, action, day] = the sum of x over the task's arcs into that day's period."""
        done: dict[tuple[str, str, int], list[tuple[float, Any]]] = defaultdict(list)
        for (period, lane), variables in self._visits.items():
            item, action = self.names[self._arcs.tasks[int(self._arcs.lane_task[lane])]]
            done[item, action, self._arcs.grid.days[period]] += [(1.0, each) for each in variables]
        for index, job in self.pyomo.job.items():
            yield highs.linear([*done[index], (-1, job)]) == 0

    def stop_is_named(self) -> Iterator[Any]:
        """z[t, v] <= stop[day] <= the sum of z[t, v] over v."""
        for period, stop in enumerate(self.pyomo.stop.values()):
            levels = list(self._stops.get(period, {}).values())
            yield from (level <= stop for level in levels)
            yield highs.linear([(1, stop), *((-1, level) for level in levels)]) <= 0

    def own_rows(self) -> list[Any]:
        """What a user has added. Anything else that has changed would make the bound wrong."""
        model = self.pyomo
        rows = list(model.component_data_objects(Constraint, active=True))
        objectives = list(model.component_data_objects(Objective, active=True))
        own = [row for row in rows if id(row) not in self._rows]
        if len(rows) - len(own) != len(self._rows):
            raise _refusal("Some of the model's own constraints have been taken out.")
        if not (
            len(objectives) == 1
            and objectives[0].expr is self._objective
            and objectives[0].sense == minimize
        ):
            raise _refusal("The objective has been changed.")
        if any(row.body.polynomial_degree() not in (0, 1) for row in own):
            raise _refusal("A constraint is not linear.")
        return own

    def as_file(self, suffix: str) -> bytes:
        """In the LP or the MPS format."""
        pyomo.repn.plugins.load()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / f"model{suffix}"
            self.pyomo.write(str(path), io_options={"labeler": _Labels()})
            return path.read_bytes()

    def solve(self, profile: Profile, clock: Clock, search: Callable[[], Solution]) -> Solution:
        """The usual search knows nothing of the user's rows. Its bound holds all the same, as they
        only take plans away, and its stops are a good place for HiGHS to look first."""
        own = self.own_rows()
        with _share_of(clock, 1 / 3):
            free = search()
        clock.say("Solving with your constraints")
        with _share_of(clock, 1 / 2), self._within(self._arcs.schedule(free.paths)):
            best, _ = self._attempt(profile, clock, own)
        bound = free.bound
        if not self._is_proven(best, bound, profile) and not clock.expired:
            found, proof = self._attempt(profile, clock, own)
            best = min(filter(None, (best, found)), key=lambda each: each.cost, default=None)
            bound = max(bound, proof)
        if best is None:
            cause, remedy = "No plan keeps yours and the plant's limits.", "Loosen yours."
            if bound < math.inf:
                cause = "No plan that keeps them was found in the time allowed."
                remedy = "Give a longer time limit, a longer step or a shorter horizon."
            raise InfeasibleError([Problem(cause, remedy, subject="constraints")])
        return Solution(best.paths, best.cost, bound, self._is_proven(best, bound, profile))

    def _attempt(
        self, profile: Profile, clock: Clock, own: list[Any]
    ) -> tuple[Candidate | None, float]:
        """The plan that HiGHS finds, checked, and its bound."""
        options = {**profile.highs, "mip_rel_gap": repr(profile.gap / 2)}
        outcome, found = highs.solve(self.pyomo, clock, 0.0, options), None
        if outcome.has_solution:
            found = Scoper(self._arcs).exactly(self.solution()[1])
            self._check(self._arcs.schedule(found.paths), own)
        return found, outcome.bound - self._on_line_cost

    def _is_proven(self, plan: Candidate | None, bound: float, profile: Profile) -> bool:
        if plan is None:
            return False
        total = abs(plan.cost + self._on_line_cost)
        return bool(plan.cost - bound <= max(profile.gap * total, ROUNDING * (1 + total)))

    @contextmanager
    def _within(self, schedule: Schedule) -> Iterator[None]:
        """Allow no stops but those of the schedule."""
        model, days = self.pyomo, {stop.day for stop in schedule.stops}
        rows = (stop <= 0 for day, stop in model.stop.items() if day not in days)
        highs.add_rows(model, "stops_are_those_found", rows)
        try:
            yield
        finally:
            model.del_component("stops_are_those_found")

    def _check(self, schedule: Schedule, own: list[Any]) -> None:
        """The user's constraints must hold for the dated jobs, not just for the solver's values."""
        model = self.pyomo
        done = {(*self.names[task], stop.day) for stop in schedule.stops for task in stop.tasks}
        for variables, chosen in ((model.job, done), (model.stop, {s.day for s in schedule.stops})):
            if {index for index, each in variables.items() if highs.is_on(each)} != chosen:
                raise SolverError.because("The plan is not the one that the model holds.")
            for index, each in variables.items():
                each.set_value(int(index in chosen))
        for row in own:
            body = value(row.body)
            slack = _TOLERANCE * (1 + abs(body))
            if (row.has_lb() and body < row.lb - slack) or (row.has_ub() and body > row.ub + slack):
                raise SolverError.because(f"The plan breaks your constraint {row.name}.")


class _Labels:
    """Names that any reader of these formats takes. Those that come out alike are numbered."""

    def __init__(self) -> None:
        self._counts: Counter[str] = Counter()

    def __call__(self, component: Any) -> str:
        index = component.index() if component.parent_component().is_indexed() else ()
        parts = [
            re.sub(r"[^A-Za-z0-9_]", "_", str(part))[:_LONGEST_LABEL]
            for part in (
                component.parent_component().local_name,
                *(index if isinstance(index, tuple) else [index]),
            )
        ]
        label = f"{parts[0]}({'.'.join(parts[1:])})" if parts[1:] else parts[0]
        self._counts[label] += 1
        return label if self._counts[label] == 1 else f"{label}.{self._counts[label]}"


@contextmanager
def _share_of(clock: Clock, share: float) -> Iterator[None]:
    kept_back = max(clock.remaining, 0.0) * (1 - share)
    clock.seconds -= kept_back
    try:
        yield
    finally:
        clock.seconds += kept_back


def _names(tasks: Sequence[Task]) -> dict[Task, tuple[str, str]]:
    """The item and the action. If an item's jobs share an action, the second is `action 2`."""
    counts: Counter[tuple[str, str]] = Counter()
    names = {}
    for task in tasks:
        counts[name := (task.item.name, task.job.action)] += 1
        names[task] = name if counts[name] == 1 else (name[0], f"{name[1]} {counts[name]}")
    return names


def _check_size(arcs: Arcs) -> None:
    if not (arcs.tasks and arcs.periods):
        cause = "No job can be done in a stop, so there is no model."
        raise InputError([Problem(cause, "Plan without it.", subject="model")])
    by_lane = sum(np.isfinite(arcs.into(period)).sum(axis=0) for period in range(arcs.periods + 1))
    size = int(np.where(arcs.is_limit_only, 2 * arcs.periods + 1, by_lane).sum())
    if size > MOST_ARCS:
        cause = f"The whole model has {size:,} arcs, and the limit is {MOST_ARCS:,}."
        remedy = "Double the step or halve the horizon: either leaves about a quarter of them."
        raise InputError([Problem(cause, remedy, subject="model")])


def _refusal(cause: str) -> InputError:
    remedy = "Only add variables and linear constraints."
    return InputError([Problem(cause, remedy, subject="constraints")])
