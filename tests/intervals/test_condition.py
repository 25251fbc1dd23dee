"""Inspections for a warning of failure, and trends in readings."""

import datetime as dt
import math

import numpy as np
import pytest

import plantopt
from plantopt.life.distributions import Exponential, Weibull
from plantopt.life.drift import fit_trend
from plantopt.life.warning import Warned, Watched
from tests.samples import job, one_unit, readings, wearing


@pytest.fixture
def advise(load):
    def advice(item):
        return plantopt.intervals(load(one_unit({"P": item}, lost=0, startup=0))).equipment["P"]

    return advice


def watched_lives(lives, warning, detection, interval, rng):
    """How long each lasts, and whether it fails unwarned, in chains of twenty on one calendar."""
    lives = lives.reshape(20, -1)
    clock, seen = rng.uniform(0, interval, lives.shape[1]), np.empty_like(lives)
    for index, life in enumerate(lives):
        passed = np.floor((clock + np.maximum(life - warning, 0)) / interval + 1e-9)
        seen[index] = (passed + rng.geometric(detection, len(life))) * interval - clock
        clock += np.minimum(life, seen[index])
    return np.minimum(lives, seen).ravel(), (lives < seen).ravel()


@pytest.mark.parametrize(
    ("life", "interval"), [(Exponential(0.002), 12), (Weibull(3, 200), 25), (Weibull(3, 200), 70)]
)
def test_a_watched_life_against_simulation(life, interval):
    rng = np.random.default_rng(0)
    lasted, failed = watched_lives(life.quantile(rng.random(400_000)), 40, 0.7, interval, rng)
    watched = Watched(Warned(life, 40, 0.7), interval)
    assert watched.unwarned == pytest.approx(failed.mean(), abs=2e-3)
    assert watched.mean == pytest.approx(lasted.mean(), rel=4e-3)
    assert watched.warned.outcome(np.array(interval))[1] == pytest.approx(watched.mean, rel=1e-3)
    # Lives end mostly at inspections, in steps that the model smooths out.
    for start in (50, 150, 250):
        times = start + np.linspace(0, interval, 200)
        in_service = np.clip(lasted - start, 0, interval).mean() / interval
        assert watched.survival(times).mean() == pytest.approx(in_service, abs=4e-3)


def inspected(cost, shape=1.0, **more):
    inspection = {"warning": "40 d", "cost": cost, "detection": 0.7, **more}
    return wearing(shape, 900, cost=1000, hours=0, on_failure=job(30_000, 0), inspection=inspection)


def test_the_best_interval_against_simulation(advise):
    def cost(interval):
        rng = np.random.default_rng(0)
        lasted, failed = watched_lives(rng.exponential(900, 300_000), 40, 0.7, interval, rng)
        return 30 / interval + (1000 + 29_000 * failed.mean()) / lasted.mean()

    advice = advise(inspected(30))
    assert advice.policy == "monitoring" and advice.replacement_age is None
    assert advice.cost_per_day == pytest.approx(cost(advice.inspection_interval), rel=0.01)
    assert advice.cost_per_day < 1.01 * min(map(cost, (5, 8, 10, 13.3, 20, 40)))
    assert advice.alternatives[0].cost_per_day == pytest.approx(30_000 / 900)


def test_monitoring_that_does_not_pay(advise):
    advice = advise(inspected(400, shape=4))
    assert (advice.policy, advice.inspection_interval) == ("age replacement", None)
    assert advice.alternatives[0].policy == "monitoring"
    stated = advise(inspected(400, shape=4, interval="30 d"))
    assert (stated.inspection_interval, stated.limited_by) == (30, "inspection interval")
    assert stated.cost_per_day > stated.alternatives[0].cost_per_day == advice.cost_per_day


def test_the_range_of_the_crossing_covers_it_nine_times_in_ten():
    rng, ages = np.random.default_rng(0), np.arange(0.0, 600, 100)
    trends = [fit_trend(ages, 10 - ages / 250 + rng.normal(0, 0.15, 6), 6, -1) for _ in range(2000)]
    assert np.mean([each.early > 1000 for each in trends]) == pytest.approx(0.05, abs=0.015)
    assert np.mean([each.late < 1000 for each in trends]) == pytest.approx(0.05, abs=0.015)
    assert trends[0].life.quantile([0.05, 0.5]) == pytest.approx(
        [trends[0].early, trends[0].crossing]
    )


def test_noise_is_rarely_taken_for_a_trend():
    rng, ages = np.random.default_rng(0), np.arange(5.0)
    found = [fit_trend(ages, rng.normal(0, 1, 5), 50, 1) is not None for _ in range(2000)]
    assert np.mean(found) == pytest.approx(0.05, abs=0.015)


@pytest.mark.parametrize(
    ("values", "limits", "days"),
    [
        ([10, 9, 8], {"min": 6}, 200),
        ([-30, -20, -10], {"min": -50, "max": 5}, 150),
        ([1, 2, 4], {"max": 16, "trend": "exponential"}, 200),
        ([5, 4.5, 4], {"min": 6, "factor": 2}, 200),
        ([10, 9.9, 5.9], {"min": 6}, 0),
    ],
)
def test_remaining_life(advise, values, limits, days):
    life = advise(
        wearing(age=300, condition={"readings": readings(values), **limits})
    ).remaining_life
    assert life.days == pytest.approx(days)
    assert abs((life.date - dt.date.today()).days - days) <= 1


@pytest.mark.parametrize("values", [[9, 9.2, 8.9, 9.1], [8, 8.5, 9], [9, 9, 9], [9, 8]])
def test_readings_without_a_trend_say_so(load, values):
    item = wearing(age=300, condition={"readings": readings(values), "min": 6})
    result = plantopt.intervals(load(one_unit({"P": item})))
    life = result.equipment["P"].remaining_life
    assert not life.has_trend and life.days is None and math.isfinite(life.latest)
    assert any("keeps its `life`" in warning for warning in result.warnings)
