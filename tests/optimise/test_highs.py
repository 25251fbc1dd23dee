"""The ways in which Pyomo with HiGHS can be silently wrong, and the guard against each."""

import math
import random

import pytest
from pyomo.core import Binary, ConcreteModel, Constraint, Objective, Var

import plantopt
from plantopt.base.clock import Clock
from plantopt.optimise import highs
from plantopt.optimise.profiles import load_profile
from tests.samples import ROOT


def covering(size=12, constant=0.0, coefficient=None):
    draw = random.Random(size)
    model = ConcreteModel()
    model.x = Var(range(size), domain=Binary)
    model.spare = Var(domain=Binary)
    weights = [[draw.randint(100, 999) for _ in range(size)] for _ in range(6)]
    rows = [
        highs.linear(zip(row, model.x.values(), strict=True)) >= sum(row) / 2 for row in weights
    ]
    highs.add_rows(model, "cover", rows)
    if coefficient is not None:
        model.odd = Constraint(expr=highs.linear([(coefficient, model.x[0]), (1, model.x[1])]) >= 1)
    costs = [sum(column) for column in zip(*weights, strict=True)]
    model.cost = Objective(expr=constant + highs.linear(zip(costs, model.x.values(), strict=True)))
    return model


@pytest.mark.parametrize("coefficient", [1e16, math.inf, math.nan])
def test_a_wild_coefficient_is_an_error_not_a_dropped_row(coefficient):
    with pytest.raises(plantopt.SolverError):
        highs.solve(covering(coefficient=coefficient), Clock())


def test_a_constant_does_not_loosen_the_gap():
    plain = highs.solve(covering(), Clock()).objective
    assert highs.solve(covering(constant=1e9), Clock()).objective - 1e9 == pytest.approx(plain)


def test_a_limit_is_a_result_and_the_warm_start_is_used():
    model = covering(60)
    for variable in model.x.values():
        variable.set_value(1)
    outcome = highs.solve(model, Clock(), options={"mip_max_nodes": "0", "presolve": "off"})
    assert outcome.has_solution and outcome.bound < outcome.objective


def test_an_interrupt_within_highs_is_a_result(caplog):
    class Impatient(Clock):
        looks = 0

        @property
        def expired(self):
            self.looks += 1
            return self.looks > 5

    outcome = highs.solve(covering(80), Impatient())
    assert outcome.bound < outcome.objective and not caplog.records


def test_infeasibility_is_a_result():
    model = covering()
    model.none = Constraint(expr=sum(model.x.values()) <= 1)
    assert highs.solve(model, Clock()) == highs.Outcome(math.inf, math.inf)


def test_neither_threads_nor_a_gap_outlive_their_solve():
    loose = highs.solve(covering(), Clock(), absolute_gap=1e9, options={"threads": "2"})
    tight = highs.solve(covering(), Clock(), options={"threads": "1"})
    assert loose.objective - loose.bound > 1
    assert tight.objective == pytest.approx(tight.bound)


def test_empty_models_and_unused_variables():
    empty = ConcreteModel()
    empty.cost = Objective(expr=3)
    assert highs.solve(empty, Clock()) == highs.Outcome(3, 3)
    highs.solve(model := covering(), Clock())
    assert not highs.is_on(model.spare) and any(map(highs.is_on, model.x.values()))


@pytest.mark.parametrize("path", sorted((ROOT / "solvers").glob("*.yaml")), ids=lambda p: p.stem)
def test_shipped_profiles_are_valid(path):
    assert load_profile(path.stem).time_limit > 0


def test_a_profile_with_a_bad_option_is_refused(write):
    text = "gap: 0\ntime_limit: 1 s\nhighs:\n  presolv: off\n  threads: many\n  mip_rel_gap: 1\n"
    with pytest.raises(plantopt.InputError, match="Did you mean 'presolve'") as caught:
        load_profile(write(text, "mine.yaml"))
    assert [problem.place.line for problem in caught.value.problems] == [4, 5, 6]
