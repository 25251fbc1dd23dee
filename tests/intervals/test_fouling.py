"""Fouling curves, their costs, and the best cleaning interval."""

import datetime as dt
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import plantopt
from plantopt.api.loading import network_of
from plantopt.life.fouling import Levelling, LostDuty, fit_levelling
from tests.samples import PLANTS, job, lavaja_exchanger, one_unit

CURVE = {"weibull": {"ultimate": 7e-4, "shape": 0.98, "scale": "38 d"}}


@pytest.fixture
def advise(load):
    def advice(fouling, **more):
        item = {"job": job(500, 0), "age": "0 d", "stops_unit": False, "fouling": fouling} | more
        return plantopt.intervals(load(one_unit({"E": item}))).equipment["E"]

    return advice


def test_kabirs_condensers():
    result = plantopt.intervals(PLANTS / "condensers.yaml")
    for bank in result.banks.values():
        assert (round(bank.turn, 2), round(bank.cycle)) == (21.01, 42)
    assert {each.cleaning_interval for each in result.equipment.values()} == {bank.cycle}


@pytest.mark.parametrize(("shape", "days"), [(0.98, 21.01), (2.46, 30.01)])
def test_a_limit_sets_the_interval(advise, shape, days):
    advice = advise({"weibull": CURVE["weibull"] | {"shape": shape}, "limit": 3e-4})
    assert (round(advice.cleaning_interval, 2), advice.limited_by) == (days, "fouling limit")
    assert advice.fouling.at_cleaning == pytest.approx(3e-4)


@pytest.mark.parametrize("scale", [1e-3, 1, 100])
def test_linear_fouling_has_a_closed_form_at_any_time_scale(advise, scale):
    advice = advise({"linear": f"{2 / scale} / d", "loss": {"cost": f"{8 / scale} / d", "at": 40}})
    assert advice.cleaning_interval == pytest.approx(50 * scale, rel=1e-4)
    assert advice.cost_per_day == pytest.approx(20 / scale, rel=1e-6)
    assert advice.flat_to == pytest.approx(1.37 * 50 * scale, rel=1e-3)
    assert advice.present_cost_per_day is None


def test_fouling_that_levels_off_may_not_be_worth_cleaning(advise):
    def advice(cost):
        curve = {"ultimate": 1, "scale": "50 d"}
        return advise({"asymptotic": curve, "loss": {"cost": f"{cost} / d", "at": 1}})

    # Cleaning pays only if it costs less than the whole loss that it can put off: cost x scale.
    assert advice(9).policy == "no cleaning"
    assert advice(9).cost_per_day == pytest.approx(9, rel=1e-3)
    paying = advice(40)
    assert paying.cost_per_day == pytest.approx(40 * paying.fouling.at_cleaning, rel=1e-4)


def test_the_exchanger_of_lavaja_and_bagajewicz(load):
    item = network_of(load(one_unit({"E": lavaja_exchanger()}))).plant.equipment["E"]
    assert item.fouling.cost(720) == pytest.approx(202_599, abs=2)
    cleanings = 3 * (4000 + 6 * item.fouling.bypassed)
    assert item.fouling.cost([180, 174, 174, 174]).sum() + cleanings == pytest.approx(
        102_063, abs=2
    )


@pytest.mark.parametrize(("ratio", "fouled"), [(0, 1 - 0.5**0.5), (1, 1 / 3)])
def test_condensing_and_balanced_exchangers(ratio, fouled):
    assert LostDuty(1, 100, 0.5, ratio)(np.array(0.01)) == pytest.approx(1 - fouled / 0.5)


@given(st.floats(0.5, 4), st.floats(15, 60), st.floats(1e-5, 1e3))
@settings(max_examples=15)
def test_a_fit_recovers_the_curve(shape, scale, ultimate):
    days, curve = np.arange(3.0, 80, 7), Levelling(ultimate, scale, shape)
    fitted = fit_levelling(days, curve(days))
    assert vars(fitted) == pytest.approx(vars(curve), rel=5e-3)


def test_readings_from_two_runs(advise):
    def ago(days):
        return dt.date.today() - dt.timedelta(days)

    curve = Levelling(7e-4, 38, 2.46)
    readings = {ago(70 - age): float(curve(age)) for age in (10, 25, 40, 55)}
    readings[ago(2)] = float(curve(8))
    advice = advise({"readings": readings, "cleaned": ago(70), "limit": 3e-4}, age="10 d")
    assert advice.cleaning_interval == pytest.approx(30.01, rel=1e-3)


def test_the_physical_formulas_agree_with_their_premise(advise):
    """At t = scale, the deposition of 6.2.7 equals the mass transfer of 6.2.9."""
    deposit = {
        "silt_diameter": 6e-5,
        "wall_roughness": 4e-5,
        "algae_roughness": 2e-4,
        "algae_ppm": 3,
        "inhibition": 300,
        "wall_temperature": 300,
        "coherence": 0.01,
        "friction_factor": 0.006,
        "velocity": 2,
        "water_density": 1020,
        "conductivity": 0.7,
        "tube_diameter": 0.02,
        "deposit_density": 1500,
        "silt_concentration": 0.3,
    }
    curve = advise({"deposit": deposit, "limit": 3e-4}).fouling
    assert curve.shape == pytest.approx(1.5 * (1 - 0.6 / math.e))
    depth = 0.7 * curve.ultimate
    assert 2 * 0.006 * 1020 * 2**2 * depth / 2 == pytest.approx(0.01)
    transferred = 8.64e4 * (0.006 * 2 / 2) * 0.3 * (depth / 0.02) ** 1.5
    assert 1500 * depth * curve.shape / curve.scale == pytest.approx(transferred)
