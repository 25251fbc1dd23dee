"""The horizon model in Pyomo: when to stop, for how long, and which jobs to do in each stop.

    minimise  sum_t sum_v K[v] z[t, v]  +  sum_a c[a] x[a]

z[t, v]: the stop in period t reaches level v, which costs K[v]. Binary.
x[a]: arc a is on its task's path, at cost c[a]. Continuous, since given z a path is a network flow.

A task that has a hard limit and nothing else is stated by its visits, which solves far faster: its
x are "the job is done in period t" and "period t holds its last job".

A site's crews and rules add the variables and rows of `stop_space.py`, and make x binary.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import Any

import numpy as np
from pyomo.core import Binary, ConcreteModel, NonNegativeReals, Objective, UnitInterval, Var

from plantopt.base.arrays import Bools
from plantopt.optimise import highs
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.levels import buffers_run_out, levels_nest, stop_has_cause
from plantopt.optimise.reduction import Selection
from plantopt.optimise.resources import constraint
from plantopt.optimise.scoping import Candidate
from plantopt.optimise.stop_space import Family


class HorizonModel:
    is_open = False
    """Whether others may add rows, so that nothing can be left out as unable to pay."""

    def __init__(self, arcs: Arcs, selection: Selection) -> None:
        self._arcs, space = arcs, arcs.space
        period, origin, lane = selection.arcs.T
        by_visits = arcs.is_limit_only[lane] & (period < arcs.periods)
        _, once = np.unique(selection.arcs[by_visits][:, [0, 2]], axis=0, return_index=True)
        rows = np.concatenate([np.flatnonzero(~by_visits), np.flatnonzero(by_visits)[once]])
        period, origin, lane = period[rows], origin[rows], lane[rows]

        self.pyomo = model = ConcreteModel("plan")
        self._is_binary = self.is_open or bool(space.families)
        model.arc = Var(range(len(rows)), domain=Binary if self._is_binary else UnitInterval)
        self._keys = np.stack([period, np.where(by_visits[rows], -1, origin), lane], axis=1)
        self._visits: dict[tuple[int, int], list[Any]] = defaultdict(list)
        """By period and lane."""
        self._leaving: dict[tuple[int, int], list[Any]] = defaultdict(list)
        """By task and origin."""
        for variable, (t, s, by), is_visit in zip(
            model.arc.values(), selection.arcs[rows].tolist(), by_visits[rows], strict=True
        ):
            if t < arcs.periods:
                self._visits[t, by].append(variable)
            if not is_visit:
                self._leaving[int(arcs.lane_task[by]), s].append(variable)

        self._possible = space.forced.copy()
        for t, by in self._visits:
            self._possible[t] |= arcs.implied[arcs.lane_level[by]]
        model.down = Var(list(map(tuple, np.argwhere(self._possible).tolist())), domain=Binary)
        self._stops: dict[int, dict[int, Any]] = defaultdict(dict)
        for (t, level), variable in model.down.items():
            self._stops[t][level] = variable
            variable.setlb(int(space.forced[t, level]))
        resources = space.resources
        model.setup = Var(list(product(self._stops, resources.setups.values())), domain=Binary)
        model.overtime = Var(
            list(product(self._stops, resources.overtime.values())), domain=NonNegativeReals
        )
        self._y = dict([*model.down.items(), *model.setup.items(), *model.overtime.items()])

        for family in (
            self.path_starts,
            self.path_goes_on,
            self.limit_is_kept,
            self.last_job_is_done,
            self.job_fits_stop,
            self.levels_nest,
            self.buffers_run_out,
            self.stop_has_cause,
        ):
            highs.add_rows(model, family.__name__, family())
        for rules in space.families:
            highs.add_rows(model, rules.name, self._site_rows(rules))
        arc_costs = arcs.cost_of(period, origin, lane)
        terms = [(space.cost[index], variable) for index, variable in self._y.items()]
        model.cost = Objective(
            expr=highs.linear([*terms, *zip(arc_costs, model.arc.values(), strict=True)])
            + space.constant
        )

    def start_from(self, plan: Candidate) -> None:
        arcs, paths = self._arcs, plan.paths
        y = np.zeros_like(arcs.space.cost)
        y[paths.periods] = arcs.space.complete(
            paths.periods, plan.down[paths.periods], arcs.done(paths)
        )
        for index, variable in self._y.items():
            variable.set_value(int(y[index]) if variable.is_binary() else None)
        if arcs.space.families:
            taken = arcs.along(paths.periods, paths.used)
            taken[arcs.is_limit_only[taken[:, 2]] & (taken[:, 0] < arcs.periods), 1] = -1
            on_path = set(map(tuple, taken.tolist()))
            for key, variable in zip(self._keys.tolist(), self.pyomo.arc.values(), strict=True):
                variable.set_value(int(tuple(key) in on_path))

    def solution(self) -> tuple[Bools, Bools]:
        """The stops by period and level, and the visits by period and lane."""
        down = np.zeros_like(self._possible)
        for index, variable in self.pyomo.down.items():
            down[index] = highs.is_on(variable)
        least = 0.5 if self._is_binary else 1e-6
        visits = np.zeros((self._arcs.periods, len(self._arcs.lane_level)), dtype=bool)
        for index, variables in self._visits.items():
            visits[index] = sum(variable.value or 0.0 for variable in variables) > least
        return down, visits

    def path_starts(self) -> Iterator[Any]:
        """The sum of x over a task's arcs that leave day 0 is 1.

        For a task stated by its visits, the sum over its arcs that enter the horizon is 1.
        """
        starts: dict[int, list[Any]] = defaultdict(list)
        for (task, origin), variables in self._leaving.items():
            if origin == 0 or self._is_by_visits(task):
                starts[task] += variables
        for variables in starts.values():
            yield _total(variables) == 1

    def path_goes_on(self) -> Iterator[Any]:
        """For each task and period, the sum of x over the arcs in equals that over the arcs out."""
        nodes: dict[tuple[int, int], list[tuple[float, Any]]] = defaultdict(list)
        for (period, lane), variables in self._visits.items():
            nodes[int(self._arcs.lane_task[lane]), period + 1] += [(1, each) for each in variables]
        for node, variables in self._leaving.items():
            nodes[node] += [(-1, each) for each in variables]
        for (task, origin), terms in nodes.items():
            if origin and not self._is_by_visits(task):
                yield highs.linear(terms) == 0

    def limit_is_kept(self) -> Iterator[Any]:
        """The sum of x[t] over each window of periods as long as the limit is at least 1."""
        arcs = self._arcs
        for lane in np.flatnonzero(arcs.is_limit_only).tolist():
            for window in arcs.windows(lane):
                visits = [each for t in window for each in self._visits.get((t, lane), [])]
                yield _total(visits) >= 1

    def last_job_is_done(self) -> Iterator[Any]:
        """x[period t holds the last job] <= x[the job is done in period t]."""
        for (task, origin), variables in self._leaving.items():
            if origin and self._is_by_visits(task):
                done = self._visits.get((origin - 1, int(self._arcs.first_lane[task])), [])
                yield _total(variables) <= _total(done)

    def job_fits_stop(self) -> Iterator[Any]:
        """The sum of x over a task's arcs into t, by lane m or a longer one, <= z[t, level(m)]."""
        arcs = self._arcs
        for period, lane in self._visits:
            longer = range(lane, arcs.first_lane[arcs.lane_task[lane] + 1])
            terms = [(1.0, each) for by in longer for each in self._visits.get((period, by), [])]
            yield highs.linear([*terms, (-1, self._stops[period][arcs.lane_level[lane]])]) <= 0

    def levels_nest(self) -> Iterator[Any]:
        for down in self._stops.values():
            yield from levels_nest(self._arcs.levels, down)

    def buffers_run_out(self) -> Iterator[Any]:
        for down in self._stops.values():
            yield from buffers_run_out(self._arcs.levels, down)

    def stop_has_cause(self) -> Iterator[Any]:
        arcs = self._arcs
        if (
            arcs.needs_stop.all()
            and len(arcs.lane_level) == len(arcs.tasks)
            and not (arcs.grid.kept.move_cost or self.is_open)
        ):
            return  # Nothing could gain from a stop that is longer than its jobs.
        causes: dict[int, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for (period, lane), variables in self._visits.items():
            if arcs.needs_stop[lane]:
                causes[period][arcs.job_level[lane]] += variables
        for period, level in np.argwhere(arcs.space.forced).tolist():
            causes[period][level].append(1)
        for period, down in self._stops.items():
            yield from stop_has_cause(arcs.levels, down, causes[period])

    def _site_rows(self, family: Family) -> Iterator[Any]:
        done: dict[int, dict[int, list[Any]]] = defaultdict(lambda: defaultdict(list))
        for (period, lane), variables in self._visits.items():
            done[period][int(self._arcs.lane_task[lane])] += variables
        stop: dict[int, dict[int, Any]] = defaultdict(dict)
        for (period, number), variable in self._y.items():
            stop[period][number] = variable
        for index, limits in enumerate(family.limits.tolist()):
            over = [index] if family.over is None else np.flatnonzero(family.over[index]).tolist()
            periods = [period for period in over if period in stop]
            for row, limit in zip(family.rows, limits, strict=True) if periods else ():
                terms = [term for t in periods for term in row.terms(done[t], stop[t])]
                yield from constraint(terms, limit)

    def _is_by_visits(self, task: int) -> bool:
        return bool(self._arcs.is_limit_only[self._arcs.first_lane[task]])


def _total(variables: list[Any]) -> Any:
    return highs.linear((1, variable) for variable in variables)
