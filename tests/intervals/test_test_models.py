"""Kabir's chapter 5, against his figures and his own equations for the optimum."""

from math import exp, log, sqrt

import pytest
from scipy.integrate import quad
from scipy.optimize import brentq, minimize_scalar

import plantopt
from plantopt.life.distributions import Weibull
from plantopt.policies.protective.models import RandomDevice, held_to_target, least_dead_as_it_ages
from tests.samples import job, one_unit, trip

RATE, DAYS, DEMAND = 0.5 / 365, 0.2, 3 / 365
DEVICE = RandomDevice(RATE, DAYS, 0.001, DEMAND, hazard_cost=1e5, test_cost=40)


def safe(armed):
    """5.2.3.3, integrated as it stands."""
    danger = quad(lambda t: RATE * exp(-RATE * t) * (1 - exp(-DEMAND * (armed - t))), 0, armed)[0]
    return exp(-DEMAND * DAYS) * (1 - danger)


def dead(interval):
    faulty = quad(lambda t: 1 - 0.999 * exp(-RATE * t), 0, interval - DAYS)[0]
    return (faulty + DAYS) / interval


def munford_shahani(interval):
    """5.2.2.9."""
    found = 1 - exp(-RATE * (interval - DAYS))
    return DAYS / found - log(1 - found) / (RATE * found) - 1 / RATE


def cycle(armed):
    """5.2.3.13."""
    tripped = quad(lambda t: t * DEMAND * exp(-(RATE + DEMAND) * t), 0, armed)[0]
    return armed * exp(-DEMAND * armed) + DAYS + tripped


@pytest.mark.parametrize(
    ("model", "cost", "is_costed"),
    [
        ("least_dead_time", dead, False),
        ("munford_shahani", munford_shahani, False),
        ("safest_on_schedule", lambda t: -log(safe(t - DAYS)) / t, False),
        ("safest_after_demand", lambda t: -log(safe(t - DAYS)) / cycle(t - DAYS), False),
        ("cheapest_by_dead_time", lambda t: 1e5 * DEMAND * dead(t) + 40 / t, True),
        ("cheapest_by_hazard", lambda t: (1e5 * (1 - safe(t - DAYS)) + 40) / t, True),
    ],
)
def test_models_of_a_random_device(model, cost, is_costed):
    answer = getattr(DEVICE, model)()
    first_order = sqrt(2 * (DAYS + is_costed * 40 / (1e5 * DEMAND)) / RATE)
    assert answer.first_order == pytest.approx(first_order)
    exact = minimize_scalar(cost, bounds=(2, 60), options={"xatol": 1e-6}).x
    assert answer.exact == pytest.approx(exact, rel=1e-4)


def test_equal_rates_of_fault_and_demand():
    equal, near = (RandomDevice(RATE, DAYS, 0, RATE * each) for each in (1, 1 + 1e-9))
    assert equal.safest_on_schedule() == pytest.approx(near.safest_on_schedule(), rel=1e-6)


@pytest.mark.parametrize(
    ("shape", "scale", "target", "months"),
    [(1.3, 18.4, 0.02, 1.7225), (2.6, 67.223, 0.02 / 3, 16.015), (1.7, 40.97, 0.02 / 3, 3.856)],
)
def test_the_trips_of_his_case_study(shape, scale, target, months):
    life = Weibull(shape, scale)
    first, second, *rest = held_to_target(life, 0, target, 5)
    assert first.first_order == pytest.approx(months, rel=1e-4)
    exact = [each.exact for each in (first, second, *rest)]
    assert exact == sorted(exact, reverse=True)
    faulty = quad(life.after(first.exact).failure_chance, 0, second.exact)[0]
    assert faulty / second.exact == pytest.approx(target, rel=1e-5)


def test_least_dead_time_as_it_ages():
    shape, scale = 2.2, 900
    first, second = least_dead_as_it_ages(Weibull(shape, scale), 0, DAYS, 2)
    age = ((shape + 1) / shape * scale**shape * DAYS) ** (1 / (shape + 1))  # 5.2.4.13
    assert first.first_order == pytest.approx(age, rel=1e-4)

    def residual(t):  # 5.2.4.12
        gained = (age + t) ** (shape + 1) - age ** (shape + 1) + scale**shape * (shape + 1) * DAYS
        return t - gained / ((shape + 1) * (age + t) ** shape)

    assert second.first_order == pytest.approx(brentq(residual, 1, 500), rel=1e-4)
    assert first.exact == pytest.approx(age, rel=0.01) and first.exact != first.first_order


def test_intervals_gives_the_models_that_apply(load):
    item = {
        "life": {"weibull": {"shape": 1.3, "scale": "18.4 months"}},
        "age": "0 d",
        "job": job(50, 0),
        "test": {"interval": "auto", "since": "0 d", "cost": 20, "duration": "1 h"},
    }
    plant = load(one_unit({"LA115": item}, protections=trip("LA115", target_fdt=0.02)))
    models = plantopt.intervals(plant).equipment["LA115"].test_models
    assert len(models) == 8
    assert round(models["ageing, held to the target"].first_order[0]) == 52
