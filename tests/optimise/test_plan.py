import math
import random
import signal

import numpy as np
import pytest

import plantopt
from plantopt.base import clock
from tests import oracles
from tests.samples import BENCHMARK_PLANTS, INERT_GAS, device, job, one_unit, trip, wearing


def wearing_item(draw):
    cost, hours = draw.randint(10, 300), draw.choice([0, 2, 6, 12])
    item = wearing(draw.uniform(1.5, 4), draw.randint(5, 14), draw.randint(0, 7), cost, hours)
    item["on_failure"] = job(cost * draw.randint(1, 12), hours + draw.choice([0, 6]))
    if draw.random() < 0.4:
        item["max_age"] = f"{draw.randint(3, 8)} d"
        if draw.random() < 0.5:
            del item["life"]
    return item


def units_plant(draw):
    """Wear and age limits in three units, one of them fed by both others."""
    units = {}
    for name in "abc":
        fed_by = {each: {"buffer": f"{draw.choice([0, 4, 6])} h"} for each in units}
        lost, startup = draw.randint(0, 30), draw.randint(0, 200)
        units[name] = {"lost_production": f"{lost} / h", "startup_cost": startup, "fed_by": fed_by}
    equipment = {f"E{n}": wearing_item(draw) | {"unit": draw.choice("aabc")} for n in range(3)}
    return {"units": units, "equipment": equipment, "notice": f"{draw.choice([0, 0, 2])} d"}, 8


def proof_test_plant(draw):
    """Wear beside one tested item: on or off line, free or not, protective or needed."""
    test = draw.choice([{}, {}, {"cost": 8}, job(3, 1), job(5, 4) | {"offline": True}])
    tested = device(draw.randint(10, 60), draw.randint(3, 5), draw.randint(0, 5), 40, 8, test)
    equipment = {"A": wearing_item(draw), "B": wearing_item(draw), "T": tested}
    protections = (
        trip("T", demands=9, hazard=draw.choice([3e3, 3e4])) if draw.random() < 0.6 else {}
    )
    return one_unit(
        equipment, draw.randint(1, 20), draw.randint(50, 200), protections=protections
    ), 6


@pytest.mark.parametrize("seed", range(20))
@pytest.mark.parametrize("make", [units_plant, proof_test_plant])
def test_equals_brute_force(load, make, seed):
    plant, horizon = make(random.Random(seed))
    oracle = oracles.PlanOracle(plant, horizon, step=2)
    best = oracle.least_cost()
    settings = {"horizon": f"{horizon} d", "step": "2 d", "end": "none", "gap": 0}
    if math.isinf(best):
        with pytest.raises(plantopt.InfeasibleError):
            plantopt.plan(load(plant), **settings)
        return
    plan = plantopt.plan(load(plant), **settings)
    schedule = oracles.schedule_of(plan, plant["equipment"])
    assert all(oracle.keeps_limit(oracle.items[name], jobs) for name, jobs in schedule.items())
    assert oracle.cost(schedule) == pytest.approx(best, rel=1e-5)
    assert (plan.expected_cost, plan.lower_bound) == pytest.approx((best, best), rel=2e-4)


def test_fifteen_wearing_items():
    plan = plantopt.plan(BENCHMARK_PLANTS / "wear_15.yaml", horizon="1456d", step="28d", end="none")
    assert plan.expected_cost == pytest.approx(1_286_501, rel=0.005)
    assert plan.gap <= 0.005 and plan.status == "optimal"


def test_ten_life_limited_parts_cost_the_published_optimum():
    plan = plantopt.plan(BENCHMARK_PLANTS / "ten_parts.yaml", gap=0.05)
    assert plan.lower_bound <= plan.expected_cost == 615


def test_costs_add_up_and_the_plan_repeats():
    plan = plantopt.plan(INERT_GAS)
    assert sum(plan.costs.to_dict().values()) == pytest.approx(plan.expected_cost)
    assert sum(stop.lost_production for stop in plan.stops) == plan.costs.lost_production
    work = sum(stop.work for stop in plan.stops) + sum(job.cost for job in plan.online_jobs)
    assert work == plan.costs.work
    assert plan.lower_bound <= plan.expected_cost + plan.end_charge < plan.cost_alone
    assert all((stop.date - plan.as_of).days == stop.day for stop in plan.stops)
    assert plantopt.plan(INERT_GAS) == plan


def test_planning_alone_is_the_sum_of_one_item_plans(load):
    equipment = {"A": wearing(on_failure={"cost": 9000}), "B": wearing(age=30, max_age="70 d")}
    settings = {"horizon": "200 d", "step": "10 d", "end": "none", "gap": 0}
    together = plantopt.plan(load(one_unit(equipment)), **settings)
    singly = [plantopt.plan(load(one_unit({"X": each})), **settings) for each in equipment.values()]
    assert together.cost_alone == pytest.approx(sum(plan.expected_cost for plan in singly))
    assert together.saving == pytest.approx(together.cost_alone - together.expected_cost)
    assert together.saving > 0


def test_the_end_charge_is_the_used_share_of_a_limited_life(load):
    plant = load(one_unit({"A": {"max_age": "50 d", "age": "10 d", "job": job(200, 8)}}))
    plan = plantopt.plan(plant, horizon="70 d", step="10 d")
    assert [stop.day for stop in plan.stops] == [40]
    assert plan.end_charge == pytest.approx((200 + 1800) * 30 / 50)


@pytest.mark.parametrize("horizon", [90, 120, 150, 170])
def test_with_the_end_charge_the_horizon_does_not_bend_the_plan(load, horizon):
    item = wearing(3, 100, cost=500, on_failure={"cost": 20_000})
    costs = {
        gap: (2300 + 21_800 * oracles.expected_failures(oracles.life_of(item), 0, gap, 300)) / gap
        for gap in range(30, 50)
    }
    best = min(costs, key=costs.get)
    plan = plantopt.plan(load(one_unit({"A": item})), horizon=f"{horizon} d", step="1 d", gap=0)
    assert [stop.day for stop in plan.stops] == pytest.approx(range(best, horizon, best), abs=1)
    assert plan.expected_cost + plan.end_charge == pytest.approx(costs[best] * horizon, rel=1e-3)


def test_the_hazard_of_a_redundant_pair_is_exact(load):
    equipment = {name: device(1, 73, 0, cost=0, hours=0) for name in "AB"}
    plant = load(one_unit(equipment, protections=trip({"any": ["A", "B"]})))
    plan = plantopt.plan(plant, horizon="1 y", end="none")
    dead = 1 - 2 * (1 - math.exp(-0.2)) / 0.2 + (1 - math.exp(-0.4)) / 0.4
    assert [job.day for job in plan.online_jobs if job.equipment == "A"] == [73, 146, 219, 292]
    assert plan.expected_cost == plan.costs.hazard == pytest.approx(2 * 1e6 * dead)
    assert plan.gap < 1e-9


def test_an_ageing_device_matches_simulation(load):
    valve = device(interval=50, since=20, hours=0) | wearing(3, 120, age=60, hours=0)
    plant = load(one_unit({"V": valve | {"max_age": "300 d"}}, protections=trip("V")))
    plan = plantopt.plan(plant, horizon="400 d", end="none")
    draw, runs = np.random.default_rng(0), 200_000
    fails = 120 * ((40 / 120) ** 3 + draw.exponential(size=runs)) ** (1 / 3) - 60
    dead, last = np.zeros(runs), 0
    for day, action in [*((each.day, each.action) for each in plan.online_jobs), (400, "end")]:
        dead += np.clip(day - fails, 0, day - last)
        renewed = (fails < day) | (action == "replace")
        fails, last = np.where(renewed, day + 120 * draw.weibull(3, runs), fails), day
    assert "replace" in {job.action for job in plan.online_jobs}
    assert plan.costs.hazard == pytest.approx(dead.mean() * 2e6 / 365, rel=0.005)


def test_an_item_that_stops_nothing_is_renewed_on_line_on_any_day(load):
    item = wearing(3, 100, cost=100, on_failure={"cost": 1000}, stops_unit=False)
    plan = plantopt.plan(load(one_unit({"A": item})), horizon="111 d", step="28 d", end="none")
    assert (plan.stops, [job.day for job in plan.online_jobs]) == ([], [37, 74])


def test_random_failures_need_no_plan(load):
    plant = load(one_unit({"A": {"life": {"mtbf": "73 d"}, "job": job(200, 8)}}))
    plan = plantopt.plan(plant, horizon="1 y")
    assert (plan.stops, plan.end_charge, plan.gap) == ([], 0, 0)
    assert plan.expected_cost == pytest.approx(5 * 2000)


def test_an_overdue_item_is_done_first(load):
    plant = load(one_unit({"A": wearing(age=80, max_age="70 d")}, notice="10 d"))
    plan = plantopt.plan(plant)
    assert [(each.equipment, each.days) for each in plan.overdue] == [("A", 10)]
    assert plan.stops[0].day == 10


def test_conflicting_limits_are_named(load):
    equipment = {
        "A": wearing(age=65, max_age="70 d"),
        "B": device(interval=20, since=0, test={"offline": True}),
    }
    with pytest.raises(plantopt.InfeasibleError) as caught:
        plantopt.plan(load(one_unit(equipment, notice="10 d")), step="14 d")
    (only,) = map(str, caught.value.problems)
    assert "equipment.A: Its max_age of 70 d" in only and "notice of 10 d" in only
    with pytest.raises(plantopt.InfeasibleError, match="interval of 20 d is shorter than the step"):
        plantopt.plan(load(one_unit(equipment)), step="28 d")


def test_the_time_limit_gives_the_best_plan_so_far():
    plan = plantopt.plan(BENCHMARK_PLANTS / "ten_parts.yaml", time_limit="0.001 s")
    assert plan.status == "time_limit" and plan.stops
    assert plan.lower_bound <= 615 <= plan.expected_cost


@pytest.mark.parametrize("phase", ["Bounding", "Solving"])
def test_ctrl_c_gives_the_best_plan_so_far(phase):
    pressed = []

    def press_once(news):
        if news.startswith(phase) and not pressed:
            pressed.append(signal.raise_signal(signal.SIGINT))

    with clock.command(press_once):
        plan = plantopt.plan(BENCHMARK_PLANTS / "ten_parts.yaml", horizon="60 d", gap=0)
    assert plan.status == "interrupted" and plan.stops and plan.gap > 0
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"horizon": "50 y", "step": "1 d"}, "periods"),
        ({"horizon": "1000 y"}, "out of range"),
        ({"horizon": 1456}, "no unit"),
        ({"step": "0 d"}, "too short"),
        ({"end": "non"}, "Did you mean 'none'"),
        ({"gap": 5}, "above 1"),
        ({"solver": "quik"}, "Did you mean 'quick'"),
    ],
)
def test_bad_settings(settings, said):
    with pytest.raises(plantopt.InputError, match=said):
        plantopt.plan(INERT_GAS, **settings)
