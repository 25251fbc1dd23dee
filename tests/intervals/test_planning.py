"""Targets, cleanings, inspections and readings in `plan` and `decide`."""

import itertools
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plantopt
from tests.samples import (
    PLANTS,
    device,
    job,
    lavaja_exchanger,
    one_unit,
    readings,
    trip,
    wearing,
    weibull,
)


def days_of(plan, name, action=None):
    jobs = [(stop.day, each) for stop in plan.stops for each in stop.jobs]
    jobs += [(each.day, each) for each in plan.online_jobs]
    return sorted(d for d, each in jobs if each.equipment == name and action in (None, each.action))


def worst_window(plan, rates, since, is_dead):
    """From the dated tests alone, by summing over a fine grid."""
    times = np.arange(0.05, plan.horizon, 0.1)
    faults = []
    for name, rate in rates.items():
        tests = np.array([-since[name], *days_of(plan, name)])
        faults.append(-np.expm1(-rate / 365 * (times - tests[np.searchsorted(tests, times) - 1])))
    total = np.concatenate([[0], np.cumsum(is_dead(*faults))])
    width = round(10 * plan.protections["trip"].window)
    return total[-1] / len(times), np.max(total[width:] - total[:-width]) / width


def auto(rate, since=0, **test):
    return device(rate, since=since, hours=0, test={"interval": "auto", "cost": 200} | test)


@given(st.floats(0.02, 0.1), st.floats(0.1, 0.4), st.integers(0, 40), st.floats(0.006, 0.015))
@settings(max_examples=4)
def test_a_plan_keeps_its_target_in_every_window(load, valve, sensor, since, target):
    equipment = {
        "V": auto(valve, since, offline=True, duration="2 h"),
        "A": auto(sensor, 0),
        "B": auto(sensor, since),
        "P": wearing(3, 200, cost=500, on_failure=job(9000, 40)),
    }
    needs = {"all": ["V", {"any": ["A", "B"]}]}
    plant = load(one_unit(equipment, protections=trip(needs, hazard=10, target_fdt=target)))
    plan = plantopt.plan(plant, horizon="2 y", step="14 d", solver="quick")
    mean, worst = worst_window(
        plan,
        {"V": valve, "A": sensor, "B": sensor},
        {"V": since, "A": 0, "B": since},
        lambda v, a, b: 1 - (1 - v) * (1 - a * b),
    )
    protection = plan.protections["trip"]
    assert (protection.fdt, protection.worst_fdt) == pytest.approx((mean, worst), rel=1e-3)
    assert 0.6 * target < worst <= target
    assert not any(each.equipment == "V" for each in plan.online_jobs)


def test_a_target_that_rests_on_staggering_survives_the_stops(load):
    """Free tests would ride on each stop, and so fall into step."""
    pump = wearing(5, 60, cost=10, on_failure=job(90_000, 40))
    equipment = {"A": device(1, 90, 0), "B": device(1.01, 90, 45, hours=0), "P": pump}
    protections = trip({"any": ["A", "B"]}, hazard=10, target_fdt=0.013)
    plan = plantopt.plan(load(one_unit(equipment, protections=protections)), horizon="2 y")
    assert plan.stops and plan.protections["trip"].worst_fdt <= 0.013
    assert days_of(plan, "B")[:2] == [45, 135]


def test_an_overdue_test_is_done_first_and_the_target_holds_from_then(load):
    valve = device(0.1, 700, 600, hours=0, test={"cost": 100, "offline": True})
    protections = trip("V", hazard=10, target_fdt=0.01)
    plant = load(one_unit({"V": valve}, protections=protections, notice="40 d"))
    plan = plantopt.plan(plant, horizon="2 y", step="10 d")
    assert plan.overdue[0].limit == "target's test interval"
    assert plan.stops[0].day == plan.protections["trip"].from_day == 40
    assert plan.protections["trip"].worst_fdt <= 0.01
    assert plantopt.decide(plant).jobs[0].forced


def test_a_target_out_of_reach_stops_the_plan_and_shows_in_check(load):
    plant = load(one_unit({"V": device(0.1, 365)}, protections=trip("V", target_fdt=0.01)))
    with pytest.raises(plantopt.InfeasibleError, match="limiting device is V"):
        plantopt.plan(plant)
    assert "limiting device is V" in plantopt.check(plant).warnings[0]


def test_without_a_target_an_off_line_auto_test_waits_for_a_stop(load):
    valve = auto(0.02, 100, offline=True, duration="8 h")
    equipment = {"V": valve, "R": {"max_age": "300 d", "age": "0 d", "job": job(10, 24)}}
    plant = load(one_unit(equipment, protections=trip("V", hazard=1.5e5)))
    assert 150 < plantopt.intervals(plant).equipment["V"].test_interval < 300
    plan = plantopt.plan(plant, horizon="1200 d", step="10 d", gap=0)
    assert set(days_of(plan, "R")) <= set(days_of(plan, "V")) and not plan.overdue


def test_a_long_plan_costs_what_intervals_says(load):
    """With diagnostics, missed faults and errors, whose hazard the model must also see."""
    test = {"cost": 40, "duration": "2 h", "coverage": 0.8, "error_chance": 0.002}
    item = device(0.2, 73, 0, max_age="365 d", age="0 d", diagnostic_coverage=0.5, test=test)
    item["job"] = job(60_000, 10)
    plant = load(one_unit({"A": item}, lost=1e5, protections=trip("A", hazard=5e3)))
    steady = plantopt.intervals(plant)
    plan = plantopt.plan(plant, horizon="20 y", step="1 y")
    per_day = (plan.expected_cost + plan.end_charge) / plan.horizon
    assert per_day == pytest.approx(steady.equipment["A"].cost_per_day, rel=0.01)
    assert plan.protections["trip"].fdt == pytest.approx(steady.protections["trip"].fdt, 0.01)
    assert plan.gap < 0.005


def test_the_exchanger_of_lavaja_and_bagajewicz(load):
    def planned(**more):
        item = lavaja_exchanger()
        item["job"] |= more
        return plantopt.plan(load(one_unit({"E": item})), horizon="720 d", step="30 d", end="none")

    assert planned(forbidden=True).costs.fouling == pytest.approx(202_599, abs=2)
    # On whole months the best is 102,063. Any day will do for an on-line job, which saves a little.
    plan = planned()
    assert 102_063 - 100 < plan.expected_cost <= 102_064
    assert days_of(plan, "E") == pytest.approx([180, 360, 540], abs=5)


def fouling(hours=8, cost=500, age=0, **more):
    curve = {"linear": "1 / d", "loss": {"cost": "2 / d", "at": 1}}
    return {"job": job(cost, hours), "age": f"{age} d", "fouling": curve | more}


def test_cleanings_against_brute_force(load):
    equipment = {"E": fouling(age=20, limit=55), "F": fouling(4, 900, 5)}
    plan = plantopt.plan(load(one_unit(equipment)), horizon="120 d", step="20 d", end="none", gap=0)

    def cost(days, age, hours, price, limit=math.inf):
        runs = np.diff([-age, *days, 120])
        if runs.max() > limit:
            return math.inf
        return price * len(days) + runs[0] ** 2 - age**2 + sum((runs[1:] - hours / 24) ** 2)

    choices = [days for n in range(7) for days in itertools.combinations(range(0, 120, 20), n)]
    best = min(
        cost(e, 20, 8, 500, 55) + cost(f, 5, 4, 900) + 1800 * len(e) + 1400 * len({*f} - {*e})
        for e in choices
        for f in choices
    )
    assert plan.expected_cost == pytest.approx(best)


def test_a_cleaning_rides_on_a_stop_that_comes_near_its_time(load):
    def gain(age):
        plant = load(one_unit({"E": fouling(age=age), "P": wearing(hours=24)}))
        decision = plantopt.decide(plant, failed="P", rule="kabir")
        return next(
            each.gain for each in [*decision.jobs, *decision.skipped] if each.equipment == "E"
        )

    assert gain(0) == -500 and gain(2) < 0 < gain(20)
    assert gain(90) == pytest.approx(1800, rel=0.02)  # The stop that it would have needed.


def test_the_condensers_take_turns():
    plan = plantopt.plan(PLANTS / "condensers.yaml")
    assert not plan.stops
    for first, second in (("C2", "C1"), ("C4", "C3")):
        assert days_of(plan, first) == list(range(20, 365, 42))
        assert days_of(plan, second) == list(range(41, 365, 42))


def test_a_turn_falls_due_with_the_partner_s_fouling():
    def forced(**ages):
        decision = plantopt.decide(PLANTS / "condensers.yaml", ages=ages)
        return {each.equipment: each.reason for each in decision.jobs}

    assert forced(C1="19 d", C2="25 d") == {}
    assert forced(C1="20 d", C2="25 d") == {"C2": "due: at its turn in its bank"}


@given(st.lists(st.integers(0, 12), min_size=2, max_size=4), st.floats(30, 90))
@settings(max_examples=10)
def test_no_member_of_a_bank_carries_the_load_past_its_limit(load, ages, limit):
    bank = {
        f"C{n}": fouling(48, 9000, age, bank="A", bank_limit=limit) for n, age in enumerate(ages)
    }
    plan = plantopt.plan(load(one_unit(bank)), horizon="1 y")
    clean_on, busy_until = {name: -age for name, age in zip(bank, ages, strict=True)}, 0
    for turn in plan.online_jobs:
        assert turn.day >= busy_until
        busy_until = clean_on[turn.equipment] = turn.day + 2
        assert busy_until - min(clean_on.values()) <= limit
    assert len(plan.online_jobs) >= 365 // limit


@pytest.mark.parametrize(("shape", "cost"), [(1, 30), (2.5, 30), (4, 400)])
def test_a_plan_with_inspections_costs_what_intervals_says(load, shape, cost):
    inspection = {"warning": "40 d", "cost": cost, "detection": 0.7}
    item = wearing(shape, 500, cost=1000, hours=0, on_failure=job(30_000, 0), inspection=inspection)
    plant = load(one_unit({"P": item}, lost=0, startup=0))
    advice = plantopt.intervals(plant).equipment["P"]
    plan = plantopt.plan(plant, horizon="30 y", step="28 d")
    # A plan's dates are fixed, so it replaces by block where the advice replaces by age.
    per_day = (plan.expected_cost + plan.end_charge) / plan.horizon
    assert per_day == pytest.approx(advice.cost_per_day, rel=0.04)
    gaps = set(np.diff(days_of(plan, "P", "inspect")))
    assert gaps == ({int(advice.inspection_interval)} if advice.policy == "monitoring" else set())


def thinning(values, **more):
    condition = {"readings": readings(values), "min": 6}
    return wearing(2, 20_000, age=400, on_failure=job(50_000, 48), condition=condition, **more)


def test_readings_replace_the_life_until_the_item_is_renewed(load):
    plant = load(one_unit({"V": thinning([10, 9.1, 7.9, 7.05])}))
    life = plantopt.intervals(plant).equipment["V"].remaining_life
    plan = plantopt.plan(plant, horizon="2 y", step="7 d")
    (day,) = days_of(plan, "V")
    assert day < life.low and plan.expected_failures["V"] < 0.02
    flat = load(one_unit({"V": thinning([10, 10.1, 9.9, 10])}))
    assert not plantopt.plan(flat, horizon="2 y").stops


def test_readings_decide_an_opportunity(load):
    def jobs(values, **ages):
        plant = load(one_unit({"V": thinning(values), "P": wearing(2, 600)}))
        return {
            each.equipment: each.reason for each in plantopt.decide(plant, failed="P", **ages).jobs
        }

    assert "V" in jobs([10, 8.8, 7.4, 6.3]) and "V" not in jobs([10, 10.1, 9.9, 10])
    assert jobs([10, 9, 8, 5.9])["V"] == "due: at its condition limit"
    assert "V" not in jobs([10, 9, 8, 5.9], ages={"V": "0 d"})


def test_a_drifting_relief_valve_is_overhauled_before_its_hidden_failure(load):
    valve = device(0, 365, 100, test={"cost": 50}) | {"life": weibull(2, 9000), "age": "400 d"}
    valve["condition"] = {"readings": readings([100, 99.1, 97.9, 97.05]), "min": 95}
    plant = load(one_unit({"PSV": valve}, protections=trip("PSV", demands=0.1, target_fdt=0.02)))
    life = plantopt.intervals(plant).equipment["PSV"].remaining_life
    plan = plantopt.plan(plant, horizon="2 y")
    (day,) = days_of(plan, "PSV", "replace")
    assert day <= life.low and plan.protections["trip"].worst_fdt <= 0.02
