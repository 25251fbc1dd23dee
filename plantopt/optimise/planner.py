"""Planning a plant over a horizon, from its network to a checked and priced schedule."""

from dataclasses import dataclass

import numpy as np

from plantopt.base.clock import Clock
from plantopt.base.errors import InfeasibleError, SolverError, listed
from plantopt.network.compiled import Network
from plantopt.optimise import audit
from plantopt.optimise.arcs import Arcs, Paths
from plantopt.optimise.conflicts import conflicts
from plantopt.optimise.grid import Grid, default_step, horizon_days, make_grid
from plantopt.optimise.profiles import Profile
from plantopt.optimise.schedule import Schedule
from plantopt.optimise.solve import Solution, Solver
from plantopt.plant.schema import PlanSpec
from plantopt.policies.end_charge import end_charges
from plantopt.policies.tasks import tasks_of

_AGREEMENT = 1e-6


@dataclass(frozen=True)
class Planned:
    grid: Grid
    schedule: Schedule
    costs: audit.Costs
    lower_bound: float
    is_proven: bool
    alone: audit.Costs
    """If each item were planned by itself, and had its own stops."""


def make_plan(network: Network, settings: PlanSpec, profile: Profile, clock: Clock) -> Planned:
    plant = network.plant
    horizon = horizon_days(plant, settings.horizon)
    tasks = tasks_of(network, horizon)
    step = default_step(tasks, horizon, plant.notice) if settings.step is None else settings.step
    grid = make_grid(horizon, step, plant.notice)
    if problems := list(conflicts(tasks, grid)):
        raise InfeasibleError(problems)
    started = clock.elapsed
    charges = end_charges(tasks, network.stops) if settings.end == "continue" else {}
    arcs = Arcs(tasks, grid, network.stops, charges, clock)
    alone = arcs.schedule(_each_alone(arcs)).separately()
    alone_costs = audit.price(network, tasks, horizon, alone, charges)
    # The time limit covers the whole run, and the last checks take less than these first steps.
    clock.seconds -= min((clock.elapsed - started) / 3, clock.seconds / 4)
    with clock.catching_interrupt():
        solution = _solve(arcs, profile, clock)
        clock.say("Checking the plan")
        schedule = arcs.schedule(solution.paths)
        if broken := list(audit.breaches(network, tasks, grid, schedule)):
            raise SolverError.because(f"The plan that was found is not valid: {listed(broken)}.")
        costs = audit.price(network, tasks, horizon, schedule, charges)
    fixed = sum(arcs.fixed_costs.values())
    claimed, bound = solution.cost + fixed, solution.bound + fixed
    tolerance = _AGREEMENT * (1 + abs(claimed))
    if not bound - tolerance <= costs.modelled <= claimed + tolerance:
        cause = (
            f"The model's cost, {claimed:,.2f}, is not the one recomputed, {costs.modelled:,.2f}."
        )
        raise SolverError.because(cause)
    # Where the model's safe-side shares overstate this plan's cost, the bound moves down as far.
    lower_bound = min(bound - max(costs.modelled - costs.total, 0), costs.total)
    return Planned(grid, schedule, costs, lower_bound, solution.is_proven, alone_costs)


def _solve(arcs: Arcs, profile: Profile, clock: Clock) -> Solution:
    if arcs.tasks and arcs.periods:
        return Solver(arcs, profile.gap, profile.highs, clock).solve()
    only = _each_alone(arcs)
    return Solution(only, float(only.task_costs.sum()), float(only.task_costs.sum()), True)


def _each_alone(arcs: Arcs) -> Paths:
    own_stop = arcs.implied @ arcs.level_cost
    is_own = arcs.needs_stop & (arcs.lane_level == arcs.job_level)
    return arcs.cheapest(np.where(is_own, own_stop[arcs.lane_level], np.inf))
