"""Replacement policies against published figures, quadrature, and each other."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from scipy.integrate import quad

import plantopt
from plantopt.life.distributions import Exponential, Gamma, Lognormal, Normal, Weibull
from plantopt.policies.steady.replacement import AgeReplacement, BlockReplacement, Part
from plantopt.policies.steady.spares import stock_for
from tests.samples import job, one_unit, wearing


@pytest.fixture
def advise(load):
    def advice(shape, scale, planned=1, failure=5, plant=None, **more):
        item = wearing(shape, scale, cost=planned, hours=0, on_failure={"cost": failure}) | more
        plant = load(one_unit({"P": item}, lost=0, startup=0, **(plant or {})))
        return plantopt.intervals(plant).equipment["P"]

    return advice


@pytest.mark.parametrize("scale", [0.5, 1000, 1e6])
def test_reliasofts_example_at_any_time_scale(advise, scale):
    advice = advise(2.5, scale)
    assert advice.replacement_age == pytest.approx(0.493047 * scale, rel=1e-4)
    assert advice.cost_per_day == pytest.approx(3.4620427 / scale, rel=1e-6)
    assert advice.present_cost_per_day == pytest.approx(5 / scale / math.gamma(1.4), rel=1e-6)


@pytest.mark.parametrize(
    ("shape", "failure", "cost"), [(0.8, 5, 0.00441305), (1, 5, 0.005), (1.3, 2, 0.00216549)]
)
def test_run_to_failure_without_wear_or_a_real_saving(advise, shape, failure, cost):
    advice = advise(shape, 1000, failure=failure)
    assert (advice.policy, advice.replacement_age) == ("run to failure", None)
    assert advice.cost_per_day == pytest.approx(cost, rel=1e-5)


def test_minimal_repair_has_a_closed_form(advise):
    advice = advise(2.5, 1000, on_failure={"cost": 5, "minimal": True})
    assert advice.replacement_age == pytest.approx(446.658, rel=1e-4)
    assert advice.cost_per_day == pytest.approx(0.00373141, rel=1e-5)
    assert advice.saving_per_day is None


def test_relifes_discounted_example(advise):
    plant = {"discount_rate": math.expm1(0.04)}
    advice = advise(3.46597396, 365 / 0.0122785, planned=3, failure=11, plant=plant)
    assert advice.replacement_age / 365 == pytest.approx(59.1975, rel=1e-4)
    assert advice.cost_per_day * 365 == pytest.approx(0.0350232, rel=1e-5)


def test_a_max_age_is_never_traded(advise):
    advice = advise(2.5, 1000, max_age="300 d")
    assert (advice.replacement_age, advice.limited_by, advice.flat_to) == (300, "max_age", 300)
    loose = advise(2.5, 1000, max_age="900 d")
    assert loose.replacement_age == pytest.approx(493.05, rel=1e-4) and loose.saving_per_day > 0


def by_quadrature(part, age):
    """Kabir's 4.2.3."""
    survival = float(part.life.survival(age))
    lived = quad(part.life.survival, 0, age, points=[min(part.life.quantile(1e-9), age)])[0]
    cost = part.planned_cost * survival + part.failure_cost * (1 - survival)
    return cost / (lived + part.planned_days * survival + part.failure_days * (1 - survival))


LIVES = [Weibull(3, 80), Weibull(1, 50, 30), Lognormal(60, 0.4), Normal(90, 20), Gamma(6, 10)]


@given(st.floats(3, 300), st.floats(0, 1), st.floats(0, 4))
def test_a_mixed_fleet_against_quadrature(failure, planned_days, failure_days):
    parts = [Part(life, 1, failure, planned_days, failure_days) for life in LIVES]
    parts.append(Part(Exponential(0.01), 1, failure))
    *bests, random = AgeReplacement(parts).best()
    assert random.interval == math.inf and random.cost == pytest.approx(failure / 100)
    for part, best in zip(parts, bests, strict=False):
        assert best.cost == pytest.approx(by_quadrature(part, best.interval), rel=1e-5)
        for nearby in (0.97, 1.03):
            assert by_quadrature(part, nearby * best.interval) > best.cost
        assert by_quadrature(part, best.low) == pytest.approx(1.05 * best.cost, rel=5e-3)


def test_least_downtime(load):
    item = wearing(2.5, 1000, cost=100, hours=24, on_failure=job(100, 120))
    plant = load(one_unit({"P": item}, lost=0, startup=0))
    assert plantopt.intervals(plant).equipment["P"].replacement_age is None
    advice = plantopt.intervals(plant, objective="downtime").equipment["P"]
    # Downtime over uptime is the cost of the first example, so its optimum is the same.
    assert advice.replacement_age == pytest.approx(493.047, rel=1e-4)
    assert advice.downtime == pytest.approx(0.0034620427 / 1.0034620427, rel=1e-6)


@pytest.mark.parametrize("discount", [0, 0.02])
def test_block_replacement_of_an_erlang_life(discount):
    def cost(interval):
        failed = quad(lambda t: math.exp(-discount * t) * -math.expm1(-t / 5) / 20, 0, interval)[0]
        length = quad(lambda t: math.exp(-discount * t), 0, interval)[0]
        return (math.exp(-discount * interval) + 12 * failed) / length

    part = Part(Gamma(2, 10), 1, 12)
    best = BlockReplacement(part.life).best(part, discount)
    assert best.cost == pytest.approx(min(map(cost, np.linspace(2, 12, 101))), rel=1e-3)
    assert best.cost > AgeReplacement([part], discount).best()[0].cost


@given(st.floats(1e-3, 1e4), st.floats(0.5, 0.9999))
def test_spares_are_a_poisson_quantile(demand, level):
    stock = stock_for(demand, level)
    assert stock.spares == stats.poisson.ppf(level, demand)
    assert stock.on_shelf == pytest.approx(stats.poisson.cdf(stock.spares - 1, demand), abs=1e-9)


def test_a_class_shares_its_spares(load):
    seal = {"life": {"mtbf": "100 d"}, "job": job(1, 0) | {"lead_time": "50 d"}}
    equipment = {f"S{n}": {"class": "seal"} for n in range(6)} | {"P": wearing(1, 100)}
    plant = load(one_unit(equipment, classes={"seal": seal}))
    spares = plantopt.intervals(plant, service_level="99%").spares
    assert list(spares) == ["seal"] and spares["seal"].spares == stats.poisson.ppf(0.99, 3)
    assert plantopt.intervals(plant, lead_time="1 y").spares["P"].spares == 7
