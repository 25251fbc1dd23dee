"""The simulator against answers that can be worked out by hand or by quadrature."""

import datetime as dt
import math

import numpy as np
import pytest
from scipy import integrate, optimize, stats

import plantopt
from tests import oracles
from tests.samples import device, job, one_unit, trip, wearing, weibull


@pytest.fixture
def simulate(load):
    def one_policy(plant, policy="failure", horizon="1000 y", runs=16, **more):
        made = plantopt.simulate(load(plant), policy=policy, horizon=horizon, runs=runs, **more)
        return made.policies[policy]

    return one_policy


def agrees(result, expected):
    """Within four standard errors, which must themselves be small enough to tell."""
    assert result.standard_error < 0.01 * expected
    assert result.cost_per_day == pytest.approx(expected, abs=4 * result.standard_error + 1e-9)


def at_random(days, cost=100, hours=8, **more):
    return {"life": {"mtbf": f"{days} d"}, "age": "0 d", "job": job(cost, hours), **more}


def limited(days, cost=100, hours=8, age=0, **more):
    return {"max_age": f"{days} d", "age": f"{age} d", "job": job(cost, hours), **more}


@pytest.mark.parametrize(
    ("life", "mean"),
    [
        (weibull(2.5, 100), 100 * math.gamma(1.4)),
        (weibull(0.7, 50), 50 * math.gamma(1 + 1 / 0.7)),
        ({"weibull": {"shape": 2, "scale": "50 d", "location": "30 d"}}, 30 + 25 * math.pi**0.5),
        ({"lognormal": {"median": "60 d", "sigma": 0.8}}, 60 * math.exp(0.32)),
        ({"gamma": {"shape": 3, "scale": "20 d"}}, 60),
        ({"normal": {"mean": "40 d", "sd": "30 d"}}, stats.truncnorm(-4 / 3, 99, 40, 30).mean()),
    ],
)
def test_renewal_reward(simulate, life, mean):
    result = simulate(one_unit({"A": wearing(hours=48) | {"life": life}}))
    agrees(result, (100 + 1000 + 4800) / (mean + 2))
    assert result.availability["line"] == pytest.approx(mean / (mean + 2), abs=5e-4)


def test_items_do_not_wear_while_another_is_repaired(simulate):
    result = simulate(one_unit({"A": at_random(20, hours=120), "B": at_random(50, 900, 24)}))
    agrees(result, (13_100 / 20 + 4300 / 50) / (1 + 5 / 20 + 1 / 50))
    assert sum(each.cost_per_day for each in result.equipment.values()) == pytest.approx(
        result.cost_per_day
    )


def test_age_replacement(simulate):
    life = stats.weibull_min(3, scale=100)

    def cost(age):
        fails = life.cdf(age)
        days = integrate.quad(life.sf, 0, age)[0] + (1 - fails) / 3 + fails
        return (1900 * (1 - fails) + 12_400 * fails) / days

    plant = one_unit({"A": wearing(3, on_failure=job(9000, 24))})
    for policy in ("age", "lookahead"):
        agrees(simulate(plant, policy), optimize.minimize_scalar(cost, bounds=(5, 200)).fun)
    plant["equipment"]["A"]["max_age"] = "25 d"
    agrees(simulate(plant), cost(25))


def test_turnarounds_are_block_replacement(simulate):
    plant = one_unit({"A": wearing(3, hours=0, on_failure=job(9000, 0))})
    failures = oracles.expected_failures(stats.weibull_min(3, scale=100), 0, 50)
    agrees(simulate(plant, "turnaround", interval="50 d"), (1100 + 10_000 * failures) / 50)
    assert 30 < simulate(plant, "turnaround", runs=2).interval < 50


def test_minimal_repair(simulate):
    item = wearing(2, 30, hours=0, max_age="90 d", on_failure={"cost": 50, "minimal": True})
    agrees(simulate(one_unit({"A": item})), (1100 + 1050 * 9) / 90)


def test_the_first_life_goes_on_from_todays_age(simulate):
    plant = one_unit({"A": wearing(3, age=90, hours=0)})
    failures = oracles.expected_failures(stats.weibull_min(3, scale=100), 90, 40)
    agrees(simulate(plant, horizon="40 d", runs=20_000), 1100 * failures / 40)


def test_dead_time_and_hazards(simulate):
    plant = one_unit({"S": device(2, 60, hours=0)}, startup=1e9, protections=trip("S", 0.01))
    exposure = 2 * 60 / 365
    dead = 1 + math.expm1(-exposure) / exposure
    assert simulate(plant).protections["trip"].fdt == pytest.approx(dead, rel=0.03)
    # A demand finds the fault too, which cuts its time short.
    plant["protections"] = trip("S", 20)
    both = 22 * 60 / 365
    result = simulate(plant)
    dead = 2 / 22 * (1 + math.expm1(-both) / both)
    assert result.protections["trip"].fdt == pytest.approx(dead, rel=0.03)
    assert result.hazards_per_year == pytest.approx(20 * dead, rel=0.03)
    assert result.costs.hazard == pytest.approx(result.hazards_per_year * 1e6 / 365)


@pytest.mark.parametrize("beta", [0, 0.3])
def test_a_pair_with_a_common_cause(simulate, beta):
    pair = {name: device(1, 60, hours=0) for name in "AB"}
    needs = {"any": ["A", "B"], "common_cause": beta}
    result = simulate(one_unit(pair, protections=trip(needs, 1e-6, 1)), horizon="2000 y")

    def dead(days):
        alone = -math.expm1(-(1 - beta) * days / 365)
        return 1 - math.exp(-beta * days / 365) * (1 - alone**2)

    expected = integrate.quad(dead, 0, 60)[0] / 60
    assert result.protections["trip"].fdt == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize(
    "more",
    [
        {"test": {"duration": "12 h"}},
        {"test": {"error_chance": 0.05}},
        {"diagnostic_coverage": 0.7},
        {"test": {"coverage": 0.6}, "max_age": "365 d", "age": "30 d"},
    ],
    ids=str,
)
def test_imperfect_tests_agree_with_intervals(simulate, load, more):
    plant = one_unit({"S": device(0.3, **more)}, protections=trip("S", 1e-6, 1))
    expected = plantopt.intervals(load(plant)).protections["trip"].fdt
    result = simulate(plant, horizon="2000 y")
    assert result.protections["trip"].fdt == pytest.approx(expected, rel=0.05)


def test_a_standby_pair_is_down_while_both_are_out(simulate):
    pair = {name: at_random(30, 0, 72, standby_group="pumps") for name in "AB"}
    result = simulate(one_unit(pair, startup=0), runs=32)
    # With fixed repairs, the partner fails within one with this chance, and is then part-way out.
    assert 1 - result.availability["line"] == pytest.approx((3 / 33) ** 2, rel=0.04)
    assert result.breakdowns_per_year == pytest.approx(365 * 2 * 3 / 33**2, rel=0.04)


def test_jobs_on_a_standby_pair_take_turns(simulate):
    pair = {name: limited(30, hours=24, standby_group="pumps") for name in "AB"}
    result = simulate(one_unit(pair), runs=1)
    assert result.availability["line"] == 1
    assert result.cost_per_day == pytest.approx(200 / 31, rel=1e-3)


def feeding(buffer, **equipment):
    plant = one_unit({name: item | {"unit": "line"} for name, item in equipment.items()})
    feed = {"line": {"buffer": f"{buffer} h"}}
    plant["units"]["next"] = {"lost_production": "30 / h", "startup_cost": 70, "fed_by": feed}
    return plant


def test_a_cut_in_rate_drains_the_buffer(simulate):
    result = simulate(feeding(10, A=at_random(40, hours=48, rate_loss=0.5)))
    agrees(result, (100 + 100 * 24 + 30 * 14) / 42)
    assert result.availability == {"line": 1, "next": 1}


@pytest.mark.parametrize("buffer", [4, 20, 30, 60])
def test_stops_that_overlap_cost_one_long_stop(simulate, buffer):
    plant = feeding(buffer, A=limited(99, 0, 30, age=98), B=limited(99, 0, 24, age=97))
    result = simulate(plant, horizon="50 d", runs=1)
    assert result.total_cost == pytest.approx(oracles.stop_cost(plant, [("line", 24 + 24)]))
    assert result.planned_stops_per_year == pytest.approx(365 / 50)


def test_seasons_discounting_and_a_fixed_stop(simulate):
    plant = one_unit({"A": limited(5000)}, as_of=dt.date(2030, 1, 1), discount_rate=0.1)
    plant["units"]["line"]["season"] = {"mar": 3}
    plant["stops"] = {"fixed": {"boiler": {"date": dt.date(2031, 3, 2), "down": {"line": "9 h"}}}}
    result = simulate(plant, horizon="2 y", runs=1)
    assert result.total_cost == pytest.approx(3700)
    assert result.present_cost == pytest.approx(3700 / 1.1 ** (425 / 365))
    assert (result.year_cost.p10, result.year_cost.p90) == (0, pytest.approx(3700))


def test_percentiles_of_a_years_cost(simulate):
    year = simulate(one_unit({"A": at_random(10, hours=0)})).year_cost
    expected = 1100 * stats.poisson(36.5).ppf([0.1, 0.5, 0.9])
    assert np.allclose([year.p10, year.p50, year.p90], expected, atol=1100)


def test_fouling(simulate):
    fouling = {"linear": "1 / d", "loss": {"cost": "4 / d", "at": 1}}
    plant = one_unit({"A": {"fouling": fouling, "age": "0 d", "job": job(800, 0)}})
    # A cleaning costs 1,800 with its stop, and the fouling 2 T^2, so the best T is 30.
    result = simulate(plant, "age", runs=1)
    assert (result.cost_per_day, result.costs.fouling) == pytest.approx((120, 60), rel=0.01)


def test_inspections(simulate):
    watch = {"warning": "20 d", "cost": 5, "detection": 0.5, "interval": "10 d"}
    item = {"life": {"normal": {"mean": "300 d", "sd": "40 d"}}, "inspection": watch}
    plant = one_unit({"A": wearing(hours=0, on_failure=job(9000, 0)) | item})
    # Two inspections fall in the warning, on average 15 and 5 days before the failure.
    cycle = 300 - 0.5 * 15 - 0.25 * 5
    agrees(simulate(plant, runs=32), 0.5 + (0.75 * 1100 + 0.25 * 10_000) / cycle)


def test_readings_replace_the_life_until_it_is_renewed(simulate):
    today = dt.date.today()
    walls = {str(today - dt.timedelta(300 - 100 * n)): 10 - n + n % 2 / 100 for n in range(4)}
    item = wearing(8, 5000, 300, on_failure=job(90_000, 8), condition={"readings": walls, "min": 6})
    plant = one_unit({"A": item})
    assert simulate(plant, horizon="80 d", runs=200).total_cost == 0
    assert simulate(plant, "lookahead", horizon="3 y", runs=200).total_cost == pytest.approx(
        1900, rel=0.5
    )


def test_an_uncertain_life_is_drawn_for_each_run(simulate):
    item = at_random(20, hours=0)
    item["life"]["uncertainty"] = {"scale": 0.5}
    plant = one_unit({"A": item})
    sure, unsure = (simulate(plant, horizon="5 y", runs=500, uncertainty=u) for u in (False, True))
    agrees(sure, 55)
    assert unsure.cost_per_day == pytest.approx(55 * math.exp(0.125), abs=3 * unsure.standard_error)
    assert unsure.standard_error > 4 * sure.standard_error


def test_radner_and_jorgenson(load):
    plant = one_unit({"W": wearing(3, 100, cost=900, hours=0), "R": at_random(40, 50, 0)})
    plant["equipment"]["W"]["on_failure"] = {"cost": 6000}

    def cost(ages):
        start, end = ages
        times = np.linspace(0, end, 4001)
        lasts = np.exp(-((times / 100) ** 3) - np.maximum(times - start, 0) / 40)
        fails = np.trapezoid(lasts * 3 * times**2 / 1e6, times)
        each = 900 + 6100 * fails + 1000 * lasts[-1]
        return each / np.trapezoid(lasts, times) + 1050 / 40

    best = optimize.minimize(cost, [30, 60], method="Nelder-Mead")
    made = plantopt.simulate(load(plant), policy="radner-jorgenson", horizon="400 y", runs=16)
    (result,) = made.policies.values()
    agrees(result, best.fun)
    assert [result.critical_ages[name] for name in "RW"] == pytest.approx(best.x, rel=0.03)
