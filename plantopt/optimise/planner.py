"""Planning a plant over a horizon, from its network to a checked and priced schedule."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from threadpoolctl import threadpool_limits

from plantopt.base.clock import Clock
from plantopt.base.errors import InfeasibleError, Problem, SolverError, listed
from plantopt.network.compiled import Network
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.audit import breaches
from plantopt.optimise.conflicts import joint_conflict, own_conflicts
from plantopt.optimise.deferral import Deferral, deferrals
from plantopt.optimise.feasibility import Case, first_plan
from plantopt.optimise.grid import Grid, default_step, horizon_days
from plantopt.optimise.keeping import Earlier, frozen
from plantopt.optimise.ledger import Ledger
from plantopt.optimise.profiles import Profile
from plantopt.optimise.schedule import Schedule
from plantopt.optimise.solve import Solution, Solver
from plantopt.optimise.staggering import staggered
from plantopt.plant.schema import PlanSpec
from plantopt.policies.end_charge import end_charges
from plantopt.policies.protective.targets import (
    Protected,
    for_any_stagger,
    planned_protection,
    tightened,
)
from plantopt.policies.task_list import tasks_of
from plantopt.policies.tasks import Task

OwnWay = Callable[[Arcs, Callable[[], Solution]], Solution]
"""It is given the arcs and the usual search, and solves them as it likes."""
_AGREEMENT = 1e-6
# Without a first plan there is no result, so the search for one may outlast a short time limit.
_LEAST_SECONDS_FOR_A_PLAN = 10
_TRIES_FOR_TARGETS = 4


@dataclass(frozen=True)
class Planned:
    network: Network
    """With the test intervals that the plan keeps."""
    grid: Grid
    schedule: Schedule
    costs: Ledger
    move_charge: float
    """For the stops of an earlier plan that this one does not have."""
    lower_bound: float
    is_proven: bool
    alone: Ledger
    """If each item were planned by itself, and had its own stops."""
    deferrals: dict[tuple[int, Task], Deferral]
    protections: list[Protected]


# The arrays are small, so further threads only spin. One also keeps sums the same on any machine.
@threadpool_limits.wrap(1, user_api="blas")  # type: ignore[untyped-decorator]
def make_plan(
    network: Network,
    settings: PlanSpec,
    profile: Profile,
    clock: Clock,
    earlier: Earlier | None = None,
    own_way: OwnWay = lambda arcs, search: search(),
) -> Planned:
    """The network's intervals must have been settled. Its targets then hold through those limits,
    which are cut further if the exact dead time of the dated plan shows that they must be."""
    network = for_any_stagger(network)
    for _ in range(_TRIES_FOR_TARGETS):
        planned = _within_limits(network, settings, profile, clock, earlier, own_way)
        if not (missed := [each for each in planned.protections if each.misses_target]):
            return planned
        network = tightened(network, missed)
    raise InfeasibleError(each.problem() for each in missed)


def _within_limits(
    network: Network,
    settings: PlanSpec,
    profile: Profile,
    clock: Clock,
    earlier: Earlier | None,
    own_way: OwnWay,
) -> Planned:
    case = make_case(network, settings, earlier)
    grid, tasks = case.grid(), case.tasks
    if problems := list(own_conflicts(case, grid)):
        raise InfeasibleError(problems)
    started = clock.elapsed
    charges = end_charges(tasks, network.stops) if settings.end == "continue" else {}
    arcs = Arcs(tasks, grid, charges, clock)
    alone = Ledger(
        network, grid.calendar, tasks, arcs.schedule(_each_alone(arcs)).separately(), charges
    )
    # The time limit covers the whole run, and the last checks take less than these first steps.
    clock.seconds -= min((clock.elapsed - started) * 0.6, clock.seconds / 3)
    start = _start(case, grid, clock) if arcs.space.rules else None
    with clock.catching_interrupt():
        solution = own_way(arcs, lambda: _solve(arcs, profile, clock, start))
        clock.say("Checking the plan")
        schedule = arcs.schedule(solution.paths)
        as_solved = costs = Ledger(network, grid.calendar, tasks, schedule, charges)
        if (apart := staggered(network, grid, schedule)) is not schedule:
            schedule, costs = apart, Ledger(network, grid.calendar, tasks, apart, charges)
        if broken := list(breaches(tasks, grid, schedule)):
            raise SolverError.because(f"The plan that was found is not valid: {listed(broken)}.")
        put_off = deferrals(arcs, solution.paths, schedule)
    move_charge = _move_charge(grid, schedule)
    fixed = sum(arcs.fixed_costs.values()) - move_charge
    claimed, bound = solution.cost + fixed, solution.bound + fixed
    tolerance = _AGREEMENT * (1 + abs(claimed))
    if not bound - tolerance <= (recomputed := as_solved.modelled) <= claimed + tolerance:
        cause = f"The model's cost, {claimed:,.2f}, is not the one recomputed, {recomputed:,.2f}."
        raise SolverError.because(cause)
    # Where the model's safe-side shares overstate this plan's cost, the bound moves down as far.
    lower_bound = min(bound - max(costs.modelled - costs.total, 0), costs.total) + move_charge
    protections = [
        planned_protection(network, each, costs.checks, grid.horizon) for each in network.safeguards
    ]
    return Planned(
        network,
        grid,
        schedule,
        costs,
        move_charge,
        lower_bound,
        solution.is_proven,
        alone,
        put_off,
        protections,
    )


def make_case(network: Network, settings: PlanSpec, earlier: Earlier | None = None) -> Case:
    plant = network.plant
    horizon = horizon_days(plant, settings.horizon)
    tasks = tasks_of(network, horizon)
    step = default_step(tasks, horizon, plant.notice) if settings.step is None else settings.step
    if earlier is None:
        return Case(plant, network.stops, tasks, horizon, step, None)
    tasks = frozen(tasks, earlier, plant.as_of)
    return Case(plant, network.stops, tasks, horizon, step, earlier.kept(horizon))


def _start(case: Case, grid: Grid, clock: Clock) -> dict[Task, list[int]]:
    patient = Clock(max(clock.seconds, clock.elapsed + _LEAST_SECONDS_FOR_A_PLAN))
    clock.say("Seeking a plan that keeps the rules")
    start = first_plan(case.tasks, grid, patient)
    if start.is_impossible:
        raise InfeasibleError([joint_conflict(case, patient)])
    if start.visits is None:
        cause = "No plan that keeps the rules for stops was found in the time allowed."
        raise InfeasibleError([Problem(cause, "Give a longer time limit, or loosen the rules.")])
    return start.visits


def _solve(
    arcs: Arcs, profile: Profile, clock: Clock, start: dict[Task, list[int]] | None
) -> Solution:
    if arcs.tasks and arcs.periods:
        return Solver(arcs, profile.gap, profile.highs, clock, start).solve()
    only = _each_alone(arcs)
    cost = float(only.task_costs.sum()) + arcs.space.constant
    return Solution(only, cost, cost, True)


def _each_alone(arcs: Arcs) -> Paths:
    space = arcs.space
    own_stop = (space.level_cost @ arcs.implied.T)[:, arcs.lane_level]
    own_stop += (space.cost @ space.needs.T)[:, arcs.lane_task]
    is_own = arcs.needs_stop & (arcs.lane_level == arcs.job_level)
    return arcs.cheapest(np.where(is_own | space.forced[:, arcs.lane_level], own_stop, np.inf))


def _move_charge(grid: Grid, schedule: Schedule) -> float:
    down = {stop.day: stop.job_hours(grid.calendar.stops) for stop in schedule.stops}
    kept = {day: units for day, units in grid.kept.units.items() if day in grid.days}
    moved = [day for day, units in kept.items() if not set(units) <= set(down.get(day, ()))]
    return grid.kept.move_cost * len(moved)
