"""Today's stop as a MILP: which opportunities to take, and so how long to stay down.

    minimise  sum_v K[v] z[v]  +  sum_j (Pl[j] w[j] - benefit[j] x[j])

x[j]: job j is done.  z[v]: the stop reaches level v, which costs K[v].
w[j]: what the repair adds to the stop if test j finds a fault, which has chance Pl[j].
Set-ups and crews add the variables and rows of `resources.py`.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import chain
from typing import Any

from pyomo.core import Binary, ConcreteModel, NonNegativeReals, Objective, Var

from plantopt.base.clock import Clock
from plantopt.base.errors import SolverError
from plantopt.network.stops import Hours, Stops, Work, longest
from plantopt.network.workload import Workload
from plantopt.optimise import highs
from plantopt.optimise.levels import Level, Levels, buffers_run_out, levels_nest, stop_has_cause
from plantopt.optimise.resources import Resources, Row, constraint
from plantopt.policies.gains import Opportunity

# A job must gain more than this to be worth the paperwork. It also settles ties.
_LEAST_GAIN = 1e-6
_OPTIONS = {"threads": "1", "mip_heuristic_run_feasibility_jump": "false"}


@dataclass(frozen=True)
class Verdict:
    opportunity: Opportunity
    taken: bool
    gain: float
    """Its benefit less `extra`."""
    extra: float
    """What it adds to the stop that the other jobs make, or its repair is expected to."""
    lengthens: bool
    """Whether it outlasts the stop that was forced."""


@dataclass(frozen=True)
class Scope:
    verdicts: list[Verdict]
    own_hours: Hours
    saving: float


@dataclass(frozen=True)
class Allowance:
    """What the site's rules leave for optional jobs."""

    room: Hours = field(default_factory=dict)
    """The most hours down, for units that have a limit. Below zero, the unit may not stop."""
    budget: float = math.inf
    reaches_all: bool = False
    """Whether they may stop any unit, and not just those that are down or fed by one."""


def choose_scope(
    stops: Stops,
    forced: Hours,
    opportunities: Sequence[Opportunity],
    forced_work: Sequence[Work] = (),
    allowance: Allowance | None = None,
) -> Scope:
    """The best set of jobs to add to the stop that is `forced`, which holds `forced_work`."""
    down = stops.down_hours(forced)
    within_reach = {fed for unit in down for fed in stops.delays(unit)}
    candidates = [each for each in opportunities if each.offered and each.item.unit in within_reach]
    if allowance and allowance.reaches_all:
        candidates = [each for each in opportunities if each.offered and each.benefit > 0]
    model = _OneStop(stops, down, candidates, forced_work, allowance or Allowance())
    outcome = highs.solve(model.pyomo, Clock(), options=_OPTIONS)
    if not outcome.has_solution:
        raise SolverError.because("HiGHS found no scope for the stop.")
    taken = [each for j, each in enumerate(candidates) if highs.is_on(model.pyomo.do[j])]
    scope = priced(stops, forced, forced_work, opportunities, taken)
    unaided = stops.cost(forced) + stops.setup_cost(forced_work)
    claimed = unaided - outcome.objective + _LEAST_GAIN * len(taken)
    if abs(claimed - scope.saving) > 1e-5 * (1 + abs(claimed) + stops.cost(scope.own_hours)):
        raise SolverError.because("The saving that HiGHS claims is not the one recomputed.")
    return scope


def priced(
    stops: Stops,
    forced: Hours,
    forced_work: Sequence[Work],
    opportunities: Sequence[Opportunity],
    taken: list[Opportunity],
) -> Scope:
    """Each gain and the whole saving, worked out without the solver."""
    stop = Workload(stops, [*forced_work, *map(_work, taken)], forced)
    down, down_now = stops.down_hours(forced), stops.down_hours(stop.job_hours)
    taken_ids = set(map(id, taken))
    verdicts, saving = [], Workload(stops, forced_work, forced).cost - stop.cost
    for each in opportunities:
        work, is_taken = _work(each), id(each) in taken_ids
        overrun = extra = 0.0
        if each.fault_chance:
            with_it = longest([*stop.job_hours.items(), (each.item.unit, each.job.hours)])
            repair = {each.item.unit: each.item.repair.hours}
            overrun = each.fault_chance * stops.extra(with_it, repair)
        if each.offered:
            extra = overrun + (stop.saved_without(work) if is_taken else stop.added_by(work))
        lengthens = each.job.hours > down.get(each.item.unit, -1)
        # No unit stops for a test that can be done on line, so there is no gain to be had.
        benefit = (
            each.benefit
            if each.needs_stop or each.item.unit in down_now
            else min(each.benefit, extra)
        )
        verdicts.append(Verdict(each, is_taken, benefit - extra, extra, lengthens))
        saving += each.benefit - overrun if is_taken else 0.0
    return Scope(verdicts, stop.own_hours, saving)


def _work(each: Opportunity) -> Work:
    return each.item.unit, each.job


class _OneStop:
    def __init__(
        self,
        stops: Stops,
        down: Hours,
        jobs: Sequence[Opportunity],
        forced_work: Sequence[Work],
        allowance: Allowance,
    ) -> None:
        self._jobs, self._allowance = jobs, allowance
        self._room = longest([*allowance.room.items(), *down.items()])
        self._spent = stops.setup_cost(forced_work)
        lengths = [(each.item.unit, each.job.hours) for each in jobs]
        repairs = [(each.item.unit, each.item.repair.hours) for each in jobs if each.fault_chance]
        self._levels = levels = Levels(stops, [*down.items(), *lengths, *repairs])
        work = [*map(_work, jobs), *forced_work]
        self._resources = resources = Resources(levels, work)
        self.pyomo = model = ConcreteModel("stop")
        model.do = Var(
            range(len(work)), domain=Binary, bounds=lambda _, j: (int(j >= len(jobs)), 1)
        )
        model.down = Var(range(len(levels.all)), domain=Binary)
        model.setup = Var(list(resources.setups.values()), domain=Binary)
        model.overtime = Var(list(resources.overtime.values()), domain=NonNegativeReals)
        model.overrun = Var(range(len(jobs)), domain=NonNegativeReals)
        self._stop = dict([*model.down.items(), *model.setup.items(), *model.overtime.items()])
        causes = defaultdict(list)
        for level in levels.within(down):
            model.down[level.number].setlb(1)
            causes[level.number].append(1)
        for j, each in enumerate(jobs):
            # A test may lengthen a stop, but no unit stops for one that can be done on line.
            if each.needs_stop or each.item.unit in down:
                causes[self._level(each).number].append(model.do[j])
        for name, rows in {
            "levels_nest": levels_nest(levels, model.down),
            "buffers_run_out": buffers_run_out(levels, model.down),
            "stop_has_cause": stop_has_cause(levels, model.down, causes),
            "job_fits_stop": self.job_fits_stop(),
            "repair_outlasts_stop": self.repair_outlasts_stop(),
        }.items():
            highs.add_rows(model, name, rows)
        done = {j: [variable] for j, variable in model.do.items()}
        for family in (*resources.families, self.stop_has_room, self.budget_is_kept):
            rows = (constraint(row.terms(done, self._stop), row.limit) for row in family())
            highs.add_rows(model, family.__name__, chain.from_iterable(rows))
        terms = list(zip(resources.costs(stops), self._stop.values(), strict=True))
        terms += [(_LEAST_GAIN - each.benefit, model.do[j]) for j, each in enumerate(jobs)]
        terms += [(each.fault_chance, model.overrun[j]) for j, each in enumerate(jobs)]
        model.cost = Objective(expr=highs.linear(terms))

    def stop_has_room(self) -> Iterator[Row]:
        """hours(u) <= the room that the rules leave, or that the forced stop takes anyway."""
        for unit in self._allowance.room:
            if math.isfinite(room := self._room[unit]):
                terms = self._resources.hours(unit) if room >= 0 else self._resources.down(unit)
                yield Row({}, terms, max(room, 0))

    def budget_is_kept(self) -> Iterator[Row]:
        """The optional jobs, and the set-ups that they add, cost no more than the budget."""
        if math.isfinite(budget := self._allowance.budget):
            costs = {j: each.job.cost for j, each in enumerate(self._jobs)}
            yield Row(costs, self._resources.setup_costs(), budget + self._spent)

    def job_fits_stop(self) -> Iterator[Any]:
        """x[j] <= z[level(j)]."""
        for j, each in enumerate(self._jobs):
            yield self.pyomo.do[j] <= self.pyomo.down[self._level(each).number]

    def repair_outlasts_stop(self) -> Iterator[Any]:
        """w[j] >= sum of K[v] (x[j] - z[v]) over the levels v that j's repair reaches.

        With x[j] = 1 that is the cost of the levels that the stop does not reach by itself.
        """
        model, costs = self.pyomo, self._levels.costs(self._levels.stops)
        for j, each in enumerate(self._jobs):
            if each.fault_chance:
                reached = self._levels.within({each.item.unit: each.item.repair.hours})
                unpaid = [(-costs[level.number], model.down[level.number]) for level in reached]
                whole = (sum(costs[level.number] for level in reached), model.do[j])
                yield highs.linear([whole, *unpaid, (-1, model.overrun[j])]) <= 0

    def _level(self, each: Opportunity) -> Level:
        level = self._levels.fitting(each.item.unit, each.job.hours)
        assert level is not None
        return level
