"""The whole model: as files, and with a user's own constraints."""

import math
import random
from itertools import combinations

import highspy
import pyomo.core as pyo
import pytest

import plantopt
from plantopt.optimise import whole
from tests import awkward, oracles, sites
from tests.samples import device, job, one_unit, trip, wearing
from tests.site_oracle import SiteOracle

SHORT = {"horizon": "60 d", "step": "10 d", "end": "none"}


def optimum(path):
    engine = highspy.Highs()
    engine.setOptionValue("output_flag", False)
    engine.setOptionValue("mip_rel_gap", 0)
    assert engine.readModel(str(path)) == highspy.HighsStatus.kOk
    engine.run()
    values = zip(engine.getLp().col_names_, engine.getSolution().col_value, strict=True)
    return engine.getObjectiveValue(), {name for name, value in values if value > 0.5}


def days_of(plan, name):
    return [stop.day for stop in plan.stops if any(job.equipment == name for job in stop.jobs)]


@pytest.fixture
def limited(load):
    """Two items that never fail, so that a plan's cost can be added up by hand."""
    items = {
        "A": {"max_age": "30 d", "age": "0 d", "job": job(10, 2)},
        "B": {"max_age": "40 d", "age": "10 d", "job": job(70, 5)},
    }
    return load(one_unit(items, plan=SHORT))


@pytest.mark.parametrize("suffix", ["lp", "mps"])
def test_the_file_alone_gives_the_plans_cost(saved, suffix):
    plan, folder = saved
    cost, chosen = optimum(folder / f"plan.{suffix}")
    assert cost == pytest.approx(plan.expected_cost + plan.end_charge, rel=1e-6)
    assert {name for name in chosen if name.startswith("stop(")} == {
        f"stop({stop.day})" for stop in plan.stops
    }


def test_names_that_come_out_alike_stay_apart(load, tmp_path):
    items = {"泵": wearing(age=90), "阀": wearing(scale=900, hours=30), "é" * 99: wearing()}
    items["S"] = device(test={"cost": 5}, stops_unit=False)
    plan = plantopt.plan(load(one_unit(items, plan=SHORT)), gap=0, out=tmp_path / "a.lp")
    assert plan.online_jobs and optimum(tmp_path / "a.lp")[0] == pytest.approx(plan.expected_cost)


def test_with_nothing_added_the_plan_is_as_good(saved):
    plan, folder = saved
    again = plantopt.plan(folder / "plant.yaml", gap=0, constraints=lambda model: None)
    total = plan.expected_cost + plan.end_charge
    assert again.expected_cost + again.end_charge == pytest.approx(total)
    assert again.lower_bound == pytest.approx(total) and again.status == "optimal"
    assert again.stops[0].date == awkward.AS_OF


def test_a_constraint_gives_the_best_plan_that_keeps_it(limited, tmp_path):
    def apart(model):
        for day in model.days:
            model.add(model.job("A", day) + model.job("B", day, "replace") <= 1)
        model.stop(30).fix(0)

    def schedules(limit, age):
        for days in (each for size in range(6) for each in combinations((0, 10, 20, 40, 50), size)):
            edges = (-age, *days, 60)
            if all(edges[at + 1] - edges[at] <= limit for at in range(len(days) + 1)):
                yield set(days)

    best = min(
        len(a) * (10 + 1000 + 200) + len(b) * (70 + 1000 + 500)
        for a in schedules(30, 0)
        for b in schedules(40, 10)
        if not a & b
    )
    plan = plantopt.plan(limited, gap=0, constraints=apart, out=tmp_path / "a.mps")
    assert plan.expected_cost == best > plantopt.plan(limited).expected_cost
    assert plan.lower_bound == pytest.approx(best) == optimum(tmp_path / "a.mps")[0]
    assert all(len(stop.jobs) == 1 and stop.day != 30 for stop in plan.stops)
    assert "Constraints were added" in plan.warnings[-1]


@pytest.mark.parametrize("seed", range(6))
def test_a_constraint_on_a_random_site_equals_brute_force(load, seed):
    """The oracle is given the same rule in the plant file's own words."""
    draw = random.Random(seed)
    plant = sites.site(draw, draw.sample([each for each in sites.FEATURES if each != "jobs"], 4))
    loaded, first = load(plant), draw.choice([0, 2, 4])
    banned = {"from": sites.on(first), "to": sites.on(first + 2)}
    plant["equipment"]["E0"]["job"]["forbidden"] = [banned]
    oracle = SiteOracle(plant, 8, step=2)

    def ban(model):
        model.add(sum(model.job("E0", day) for day in model.days if first <= day <= first + 2) <= 0)

    try:
        plan = plantopt.plan(loaded, horizon="8 d", step="2 d", end="none", gap=0, constraints=ban)
    except plantopt.InfeasibleError:
        assert math.isinf(oracle.least_cost())
        return
    best = oracle.least_cost()
    assert oracle.cost(oracles.schedule_of(plan, plant["equipment"])) == pytest.approx(best, 1e-5)
    assert (plan.expected_cost, plan.lower_bound) == pytest.approx((best, best), rel=2e-4)


def test_a_stop_that_is_asked_for_holds_a_job(limited):
    plan = plantopt.plan(limited, gap=0, constraints=lambda model: model.add(model.stop(50) == 1))
    assert [stop.day for stop in plan.stops] == [30, 50] and days_of(plan, "A") == [30, 50]


def test_a_user_may_add_variables(limited):
    def three_times(model):
        model.pyomo.count = pyo.Var(bounds=(3, None))
        model.add(model.pyomo.count == sum(model.job("B", day) for day in model.days))

    plan = plantopt.plan(limited, constraints=three_times)
    assert len(days_of(plan, "B")) == 3


def test_constraints_that_cannot_be_kept(limited):
    for never in (lambda m: m.add(sum(map(m.stop, m.days)) == 0), lambda m: m.add(sum([]) >= 1)):
        with pytest.raises(plantopt.InfeasibleError, match="constraints"):
            plantopt.plan(limited, constraints=never)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda m: m.pyomo.limit_is_kept.deactivate(), "taken out"),
        (lambda m: m.pyomo.cost.set_value(m.pyomo.cost.expr + 5), "objective"),
        (lambda m: m.add(m.stop(0) * m.stop(10) <= 0), "not linear"),
        (lambda m: m.job("a", 0), "Did you mean 'A'"),
        (lambda m: m.job("A", 0, "clean"), "no job 'clean'"),
        (lambda m: m.stop(5), "0, 10, 20"),
    ],
)
def test_what_would_make_the_answer_wrong_is_refused(limited, change, words):
    with pytest.raises(plantopt.InputError, match=words):
        plantopt.plan(limited, constraints=change)


def test_a_job_must_be_one_that_the_model_decides(load):
    items = {"S": device(max_age="50 d", test={"offline": True}), "N": wearing(stops_unit=False)}
    plant = load(one_unit(items, plan=SHORT, protections=trip("S")))
    for name, words in (("S", "Give the action"), ("N", "no job in a stop")):
        with pytest.raises(plantopt.InputError, match=words):
            plantopt.plan(plant, constraints=lambda model, name=name: model.job(name, 0))


def test_a_plan_that_breaks_a_users_constraint_is_not_given(limited, monkeypatch):
    def solve_without_them(model, *given, solve=whole.highs.solve):
        if hasattr(model, "own"):
            model.own.deactivate()
        return solve(model, *given)

    monkeypatch.setattr(whole.highs, "solve", solve_without_them)
    with pytest.raises(plantopt.SolverError, match="your constraint"):
        plantopt.plan(limited, constraints=lambda model: model.add(model.stop(30) == 0))


def test_a_model_that_is_too_large_is_refused_before_it_is_built(run, write, tmp_path):
    plant = write(one_unit({"A": wearing()}))
    done = run("plan", plant, "--horizon=1500d", "--step=1d", "--out", tmp_path / "a.lp")
    assert done.exit_code == 2 and "limit is 1,000,000" in done.stderr
