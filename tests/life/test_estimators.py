"""Kabir's estimators against his figures (1980), and the ranks that they stand on."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from plantopt import InputError
from plantopt.life import (
    NoFit,
    Sample,
    fit_life,
    kaplan_meier,
    median_ranks,
    paper_estimate,
    plotting_positions,
    seqlim_estimate,
)
from plantopt.life.linear import blie_weights, glue, order_means, weighted_estimate
from tests.life.lives import BASE, stopped, suspended

PAPER_GRID = (1, 1.2, 1.4, 1.6, 1.8, 2, 2.25, 2.5, 2.75, 3, 3.4)
TRIPS = Sample.from_lives([178, 161, 108, 620, 731, 252], [915, 170, 105])
PLANT_1 = [98, 66, 0.33, 2.67, 35, 65, 5, 8]
PLANT_2 = Sample.of([98, 19, 66, 52, 6, 84])


@pytest.mark.parametrize(
    ("failures", "shape", "scale", "window"),
    [
        (1, 2.75, 29.836, (19.459, 22.392)),
        (2, 2, 43.244, (33.246, 38.846)),
        (3, 1.8, 48.121, (48.333, 56.287)),
    ],
)
def test_seqlim_follows_the_worked_steps(failures, shape, scale, window):
    found = seqlim_estimate(stopped([15.58, 28.667, 39.963][:failures], 5), PAPER_GRID)
    assert found[:2] == approx((shape, scale), abs=2e-3)
    assert found.next_failure == approx((0.4, *window), abs=0.02)


@pytest.mark.parametrize(
    ("sample", "method", "shape", "scale", "digits"),
    [
        (TRIPS, "seqlim", 1.3, 18.40 * 365 / 12, 3e-4),
        (TRIPS, "mle", 1.325, 17.64 * 365 / 12, 5e-4),
        (PLANT_2, "seqlim", 1.3, 60.03, 1e-4),
        (PLANT_2, "mle", 1.5028, 59.452, 1e-4),
        (PLANT_2, "glue", 1.45, 57.27, 3e-3),
        (Sample.from_lives(PLANT_1, [12]), "mle", 0.7432, 32.293, 1e-4),
        (Sample.of(PLANT_1), "glue", 0.668, 29.158, 1e-3),
        (Sample.of([61, 9, 111]), "seqlim", 1.3, 53.95, 1e-4),
    ],
)
def test_the_trips_and_plant_runs(sample, method, shape, scale, digits):
    assert fit_life(sample, method).parameters == approx({"shape": shape, "scale": scale}, digits)


def test_seqlim_reports_its_level_and_widens_it_if_it_must():
    assert [fit_life(s, "seqlim").next_failure.tail for s in (TRIPS, PLANT_2)] == [0.1, 0.2]
    assert fit_life(Sample.from_lives(PLANT_1, [12]), "seqlim").next_failure.tail < 0.05
    assert "No shape" in fit_life(Sample.of([365] * 30), "seqlim").cause


def test_the_constants_match_closed_forms():
    assert order_means(7, 1) == approx([-np.euler_gamma - math.log(7)])
    assert order_means(300, 300).mean() == approx(-np.euler_gamma)
    # For two lives, ln of their ratio has the mean 2 ln 2 and the mean square pi^2 / 3.
    assert blie_weights(2, 2)[1] == approx(np.array([-1, 1]) * 6 * math.log(2) / math.pi**2)
    assert blie_weights(100, 60).sum(axis=1) == approx([1, 0], abs=1e-9)


@pytest.mark.parametrize(("lives", "failures"), [(5, 5), (10, 4)])
def test_blie_has_the_least_squared_error_and_glue_has_no_bias(lives, failures):
    draws = np.random.default_rng(1).standard_exponential((200_000, lives))
    logs = np.log(np.sort(draws)[:, :failures])
    gaps = np.diff(logs)
    spread = gaps @ np.linalg.lstsq(gaps, np.ones(len(gaps)))[0]
    location = logs[:, 0] - gaps @ np.linalg.lstsq(gaps, logs[:, 0])[0]
    ours = logs[:20] @ blie_weights(lives, failures).T
    assert ours == approx(np.stack([location, spread], axis=1)[:20], abs=0.02)
    first = fit_life(stopped(np.exp(logs[0]), lives), "blie").parameters
    assert (math.log(first["scale"]), 1 / first["shape"]) == approx(ours[0])
    # A linear estimate at the mean of the ordered logarithms is the mean of the estimate.
    assert glue(stopped(np.exp(logs.mean(axis=0)), lives)) == approx((1, 1), abs=0.01)


def test_tabled_weights_give_the_worked_example():
    """RADC-TR-85-194 section 2.4.2.3.2.2, recomputed: the report prints 0.991."""
    sample = stopped(np.array([92, 130, 233, 260, 320, 325, 420, 430, 465, 518.0]), 20)
    a = np.array([-4527, -4032, -3371, -2574, -1650, -596, 595, 1935, 3444, 110777]) / 1e5
    b = np.array([-9198, -9230, -9010, -8597, -8013, -7264, -6345, -5246, -3948, 66851]) / 1e5
    shape, scale = weighted_estimate(sample, a, b)
    assert (math.log(scale / 50), 1 / shape) == approx((2.518783, 0.5175924), rel=1e-4)
    assert math.exp(-((50 / scale) ** shape)) == approx(0.9923281, rel=1e-5)
    with pytest.raises(InputError, match="do not fit"):
        weighted_estimate(sample, b, a)


def test_the_plotted_lines_by_hand():
    sample = Sample.from_lives([10, 30, 40], [20, 50])
    ranks = np.array([1, 2.25, 3.5])
    assert median_ranks(sample).chance == approx((ranks - 0.3) / 5.4)
    assert median_ranks(sample, exact=True).chance == approx(stats.beta.median(ranks, 6 - ranks))
    logs = np.log([10, 30, 40])
    slope, cut = np.polyfit(logs, np.log(-np.log(1 - (ranks - 0.3) / 5.4)), 1)
    found = fit_life(sample, "least_squares").parameters
    assert found == approx({"shape": slope, "scale": math.exp(-cut / slope)})
    slope, cut = np.polyfit(np.log(np.cumsum([1 / 5, 1 / 3, 1 / 2])), logs, 1)
    found = fit_life(sample, "hazard_plot").parameters
    assert found == approx({"shape": 1 / slope, "scale": math.exp(cut)})
    ages = 50 - 8 * np.log(-np.log((np.arange(1, 10) - 0.3) / 9.4))
    assert paper_estimate(ages, "largest_extreme_value") == approx({"location": 50, "scale": 8})


@pytest.mark.parametrize("method", ["seqlim", "blie", "glue", "least_squares", "hazard_plot"])
def test_counts_equal_repeated_rows(method):
    counted = Sample.of([3, 5, 9, 9], [1, 1, 1, 0], count=[2, 1, 3, 4])
    repeated = Sample.from_lives([9, 3, 9, 5, 3, 9], [9] * 4)
    assert fit_life(counted, method).parameters == approx(fit_life(repeated, method).parameters)


@pytest.mark.parametrize(
    ("sample", "methods"),
    [
        (BASE, ["blie", "glue"]),
        (Sample.of([5, 5, 5]), ["blie", "glue", "least_squares", "hazard_plot"]),
        (Sample.of([5, 7, 9], entry=[0, 3, 0]), ["seqlim", "blie", "glue", "least_squares"]),
        (Sample.of([5, 7], count=[1e9, 1e9]), ["seqlim", "blie", "glue", "hazard_plot"]),
    ],
)
def test_an_estimator_refuses_what_it_cannot_take(sample, methods):
    assert all(isinstance(fit_life(sample, method), NoFit) for method in methods)


def test_kaplan_meier_matches_scipy_and_allows_late_entry():
    drawn = suspended(np.random.default_rng(3), 2, 60)
    ages, failed = np.append(np.ceil(drawn.time * 10), 99), np.append(drawn.failed, False)
    curve = kaplan_meier(Sample.of(ages, failed))
    theirs = stats.ecdf(stats.CensoredData.right_censored(ages, ~failed)).sf
    assert curve.survival == approx(theirs.evaluate(curve.time))
    limits = theirs.confidence_interval(0.9, method="log-log")
    assert curve.lower == approx(limits.low.evaluate(curve.time))
    assert curve.upper == approx(limits.high.evaluate(curve.time))
    late = kaplan_meier(Sample.of([2, 4, 6, 8], entry=[0, 0, 2, 3]))
    assert late.survival == approx([1 / 2, 1 / 3, 1 / 6, 0])
    with pytest.raises(InputError, match="interval"):
        kaplan_meier(Sample.of([2, 4], last_good=[1, 2]))


def test_plotted_points_follow_the_truth_under_late_entry_and_inspections():
    random = np.random.default_rng(4)
    lives, entry = random.weibull(2, 6000), random.integers(0, 4, 6000) / 4
    lives, entry = lives[lives > entry], entry[lives > entry]
    found = np.ceil(lives * 4) / 4
    inspected = Sample.of(found, last_good=found - 0.25, entry=entry)
    for sample in (Sample.of(lives, entry=entry), inspected):
        ages, chances = plotting_positions(sample)
        assert len(ages) > 5 and chances == approx(-np.expm1(-(ages**2)), abs=0.04)
    grouped = Sample.of([1, 2, 2], [1, 1, 0], count=[2, 3, 5], last_good=[0, 1, 2])
    assert plotting_positions(grouped).chance == approx([0.2, 0.5])
