"""The one door to HiGHS, with guards against the ways in which it can be silently wrong."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import highspy
import numpy as np
from pyomo.contrib.solver.common.results import TerminationCondition
from pyomo.contrib.solver.solvers.highs import Highs
from pyomo.core import Constraint, ConstraintList, Objective, Var, value
from pyomo.core.expr import LinearExpression

from plantopt.base.clock import Clock
from plantopt.base.errors import SolverError

# HiGHS drops rows with a larger coefficient, and then reports the rest as solved.
LARGEST_COEFFICIENT = 1e15
_LARGEST_COST = 1e18
_INFEASIBLE = (TerminationCondition.provenInfeasible, TerminationCondition.infeasibleOrUnbounded)


@dataclass(frozen=True)
class Outcome:
    objective: float
    """Of the best solution, whose values are then in the model. Infinite if there is none."""
    bound: float
    """No solution is better. Infinite if there is provably none."""

    @property
    def has_solution(self) -> bool:
        return math.isfinite(self.objective)


def linear(terms: Iterable[tuple[float, Any]]) -> Any:
    """The sum of coefficient times variable, built quickly."""
    pairs = list(terms)
    return LinearExpression(
        linear_coefs=[float(coefficient) for coefficient, _ in pairs],
        linear_vars=[variable for _, variable in pairs],
    )


def add_rows(model: Any, name: str, rows: Iterable[Any]) -> None:
    """One family of constraints, under its name."""
    model.add_component(name, family := ConstraintList())
    for row in rows:
        family.add(row)


def is_on(variable: Any) -> bool:
    """A variable in no row has no value, and a binary can come back as -0.0 or 0.9999999."""
    return bool((variable.value or 0.0) > 0.5)


def solve(
    model: Any,
    clock: Clock,
    absolute_gap: float = 0.0,
    options: Mapping[str, str] | None = None,
) -> Outcome:
    """Minimise, starting from the values that the model's integer variables hold.

    The gap is absolute, since a relative one would count any constant in the objective.
    """
    if next(model.component_data_objects(Var), None) is None:
        constant = float(value(next(model.component_data_objects(Objective))))
        return Outcome(constant, constant)
    # A new solver each time, so that no option outlives its solve.
    solver = Highs(treat_fixed_vars_as_params=False)
    solver.set_instance(model)
    engine = solver._solver_model
    _check_handover(model, engine)
    if clock.expired:
        return Outcome(math.inf, -math.inf)
    for callback in (engine.cbMipInterrupt, engine.cbSimplexInterrupt):
        callback.subscribe(lambda event: event.interrupt(clock.expired))
    engine.getModelStatus = _interrupt_as_time_limit(engine.getModelStatus)
    # The thread pool is shared by the process, and refuses a change in its size.
    highspy.Highs.resetGlobalScheduler(True)
    for check in solver.config.auto_updates:
        solver.config.auto_updates[check] = False
    results = solver.solve(
        model,
        load_solutions=False,
        raise_exception_on_nonoptimal_result=False,
        warmstart_discrete_vars=True,
        time_limit=max(min(clock.remaining, 1e9), 0.0),
        rel_gap=0.0,
        abs_gap=absolute_gap,
        solver_options=dict(options or {}),
    )
    return _outcome(results)


def _outcome(results: Any) -> Outcome:
    ending = results.termination_condition
    if ending in _INFEASIBLE:
        return Outcome(math.inf, math.inf)
    if ending not in (
        TerminationCondition.convergenceCriteriaSatisfied,
        TerminationCondition.maxTimeLimit,
        TerminationCondition.iterationLimit,
    ):
        raise SolverError.because(f"HiGHS ended without an answer ({ending.name}).")
    objective, bound = results.incumbent_objective, results.objective_bound
    if objective is not None:
        results.solution_loader.load_vars()
    return Outcome(
        math.inf if objective is None else objective, -math.inf if bound is None else bound
    )


def _interrupt_as_time_limit(status_of: Any) -> Any:
    """Pyomo does not know HiGHS's status after an interrupt, and would log a complaint."""
    statuses = highspy.HighsModelStatus
    return lambda: statuses.kTimeLimit if status_of() == statuses.kInterrupt else status_of()


def _check_handover(model: Any, engine: Any) -> None:
    rows = sum(1 for _ in model.component_data_objects(Constraint, active=True))
    lp = engine.getLp()
    if not (
        engine.getNumRow() == rows
        and np.all(np.abs(lp.a_matrix_.value_) < LARGEST_COEFFICIENT)
        and np.all(np.abs(lp.col_cost_) < _LARGEST_COST)
    ):
        raise SolverError.because("The model holds a number too large for HiGHS to work with.")
