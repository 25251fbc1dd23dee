"""The Pyomo model, its reduction and the audit, each against the others."""

import math
import random
from dataclasses import replace

import numpy as np
import pytest

from plantopt.base.clock import Clock
from plantopt.network.compiled import Network
from plantopt.optimise import audit, highs
from plantopt.optimise.arcs import Arcs
from plantopt.optimise.bound import Bound
from plantopt.optimise.feasibility import first_plan, stranded
from plantopt.optimise.grid import Grid, Kept
from plantopt.optimise.horizon import HorizonModel
from plantopt.optimise.reduction import every_arc, select
from plantopt.optimise.schedule import Schedule, Stop
from plantopt.optimise.search import Search
from plantopt.optimise.solve import Solver
from plantopt.policies.end_charge import end_charges
from plantopt.policies.task_list import tasks_of
from tests import sites
from tests.samples import INERT_GAS, device, job, load_plant, one_unit, trip, wearing


def compile_plant(path, horizon, step, kept=None):
    network = Network(load_plant(path))
    tasks = tasks_of(network, horizon)
    charges = end_charges(tasks, network.stops)
    return (
        network,
        tasks,
        Arcs(tasks, Grid(network.calendar(horizon), step, tasks, kept), charges, Clock()),
    )


def mixed_plant(seed):
    draw = random.Random(seed)
    equipment = {
        f"W{n}": wearing(
            3, draw.randint(50, 150), draw.randint(0, 60), 200, draw.choice([4, 8, 20]),
            on_failure={"cost": draw.randint(2000, 9000)}, unit=draw.choice(["line", "next"]),
        )
        for n in range(4)
    }  # fmt: skip
    for name in ("L1", "L2"):
        limit = f"{draw.randint(25, 70)} d"
        equipment[name] = {"max_age": limit, "age": "5 d", "job": job(300, 4), "unit": "line"}
    equipment["T"] = device(4, 40, 10, hours=12, unit="line")
    equipment["V"] = device(2, 60, 10, hours=12, unit="line", test=job(20, 2) | {"offline": True})
    plant = one_unit(equipment, lost=40, startup=600, protections=trip("V", hazard=1e5))
    plant["protections"]["trip"]["unit"] = "line"
    feed = {"line": {"buffer": "6 h"}}
    plant["units"]["next"] = {"lost_production": "30 / h", "startup_cost": 200, "fed_by": feed}
    return plant


@pytest.mark.parametrize("seed", range(8))
def test_the_reduced_model_agrees_with_the_whole_one(write, seed):
    *_, arcs = compile_plant(write(mixed_plant(seed)), 120, 10)
    optimum = highs.solve(HorizonModel(arcs, every_arc(arcs)).pyomo, Clock()).objective
    solution = Solver(arcs, 0, {}, Clock()).solve()
    assert (solution.cost, solution.bound) == pytest.approx((optimum, optimum), rel=1e-6)

    # From a poor plan and a loose bound, what is dropped must still be accounted for.
    poor, relaxation = Search(arcs, Clock()).best, Bound(arcs, Clock())
    relaxation.improve(poor.cost, poor.cost, steps=60)
    assert relaxation.best.bound <= optimum * (1 + 1e-9)
    for size in (10, 100, 10_000):
        selection = select(arcs, relaxation.prices(), poor.paths, poor.cost, size)
        outcome = highs.solve(HorizonModel(arcs, selection).pyomo, Clock())
        assert min(outcome.bound, selection.floor) <= optimum * (1 + 1e-9)
        assert outcome.objective >= optimum * (1 - 1e-9)
    assert outcome.objective == pytest.approx(optimum)


@pytest.mark.parametrize("seed", range(24))
def test_the_bound_holds_for_the_whole_model_of_a_site(write, seed):
    draw = random.Random(seed)
    features = ["rate_loss"] * (seed % 2) + draw.sample(sites.FEATURES, 6)
    kept = Kept({9: ["a"], 15: ["b"]}, 150) if seed % 3 == 0 else None
    _, tasks, arcs = compile_plant(write(sites.site(draw, features, 6, 24)), 24, 3, kept)
    if any(stranded(task, arcs.grid) is not None for task in tasks):
        assert np.isinf(arcs.cheapest(np.zeros(1)).task_costs).any()
        return
    optimum = highs.solve(HorizonModel(arcs, every_arc(arcs)).pyomo, Clock()).objective
    start = first_plan(tasks, arcs.grid, Clock())
    assert start.is_impossible == math.isinf(optimum)
    if start.is_impossible:
        return
    solver = Solver(arcs, 0.03, {}, Clock(), start.visits)
    solution = solver.solve()
    assert solution.bound <= optimum * (1 + 1e-7) <= solution.cost * (1 + 2e-7)
    assert solution.cost * 0.97 <= solution.bound * (1 + 1e-7)

    relaxation, poor = Bound(arcs, Clock()), Search(arcs, Clock()).best
    relaxation.improve(optimum * 1.1, math.inf, steps=150)
    assert relaxation.best.bound <= optimum * (1 + 1e-9)
    selection = select(arcs, relaxation.prices(), poor.paths, math.inf, 25)
    outcome = highs.solve(HorizonModel(arcs, selection).pyomo, Clock())
    assert min(outcome.bound, selection.floor) <= optimum * (1 + 1e-7)


def test_every_family_of_constraints_binds_somewhere(write):
    """Without any one family, some plant's optimum falls."""
    from pyomo.core import Constraint

    families, binding = set(), set()
    freeloader = one_unit(
        {"W": wearing(hours=1), "S": device(9, 100, 0, hours=0)},
        lost=0,
        startup=1,
        protections=trip("S"),
    )
    cases = [(mixed_plant(0), 80, 10), (freeloader, 80, 10)]
    for seed, feature in enumerate(["crews", "budget", "min_gap"] * 2):
        cases.append((sites.site(random.Random(seed), [feature], 4), 8, 2, Kept({7: ["c"]}, 50)))
    work = job(10, 2) | {"labour": {"fitters": "20 h"}}
    worn = wearing(3, 9, 8, job=work, on_failure={"cost": 9000})
    crews = {"fitters": {"heads": 1, "hours_a_day": 24}}
    stops = {"blackouts": {"peak": {"from": sites.on(1), "to": sites.on(5)}}}
    crowded = one_unit({"A": worn, "B": worn}, 1, 1, as_of=sites.AS_OF, crews=crews, stops=stops)
    cases.append((crowded, 8, 2))
    for plant, *grid in cases:
        *_, arcs = compile_plant(write(plant), *grid)
        model = HorizonModel(arcs, every_arc(arcs)).pyomo
        optimum = highs.solve(model, Clock()).objective
        for family in model.component_objects(Constraint):
            families.add(family.name)
            if family.name in binding:
                continue
            family.deactivate()
            if highs.solve(model, Clock()).objective < optimum - 1e-3:
                binding.add(family.name)
            family.activate()
    assert binding == families and len(families) == 16


def test_the_audit_finds_each_kind_of_breach():
    _, tasks, arcs = compile_plant(INERT_GAS, 100, 10)
    good = arcs.schedule(Solver(arcs, 0.02, {}, Clock()).solve().paths)
    first, *rest = good.stops
    task_of = {task.item.name: task for task in tasks}

    def breaches(**changes):
        return " ".join(audit.breaches(tasks, arcs.grid, replace(good, **changes)))

    assert breaches() == ""
    assert "passes its max_age" in breaches(stops=good.stops[:-1])
    assert "Q1 passes its test interval" in breaches(on_line=())
    assert "no stop is allowed" in breaches(stops=(replace(first, day=1), *rest))
    assert "unit running" in breaches(on_line=(*good.on_line, (5, task_of["P1"])))
    assert "twice in a day" in breaches(on_line=good.on_line * 2)
    assert "does not fit" in breaches(stops=(*good.stops, Stop(90, (task_of["FC"],))))


def test_the_audit_finds_each_breach_of_a_site_rule(write):
    def breaches(stops=None, **keys):
        item = wearing(hours=30)
        item["job"] |= keys
        plant = one_unit({"A": item}, as_of=sites.AS_OF, stops=stops or {})
        _, tasks, arcs = compile_plant(write(plant), 40, 5)
        schedule = Schedule((Stop(10, tuple(tasks)), Stop(20, tuple(tasks))), ())
        return " ".join(audit.breaches(tasks, arcs.grid, schedule))

    assert breaches() == ""
    assert "too close" in breaches({"min_gap": "11 d"})
    assert "over budget" in breaches({"budget": 199})
    assert "no room" in breaches({"longest": "29 h"})
    assert "no room" in breaches({"blackouts": {"x": {"from": sites.on(11), "to": sites.on(11)}}})
    assert "is missing" in breaches(
        {"fixed": {"x": {"date": sites.on(3), "down": {"line": "1 h"}}}}
    )
    assert "misses a pinned" in breaches(pinned=sites.on(5))
    assert "no parts" in breaches(lead_time="11 d")
