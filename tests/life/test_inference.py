"""Limits and tests against printed figures, closed forms and simulation."""

import math

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from plantopt import InputError
from plantopt.life import (
    History,
    NoFit,
    Sample,
    chi_square_test,
    compare_lives,
    constant_rate_test,
    fit_life,
    goodness_of_fit,
    ks_test,
    mtbf_limits,
    outlier_test,
    selection_trial,
    simulate_pivots,
    spacings_test,
    spares_needed,
    tolerance_limit,
    trend_test,
    values_needed,
    weibull_limits,
)
from plantopt.life.distributions import Weibull
from tests.life.lives import BASE, BEARINGS, stopped, suspended


@pytest.mark.parametrize(
    ("kind", "shape", "scale", "b10", "reliability", "digits"),
    [
        ("auto", (1.495, 2.618), (68.13, 98.48), 18.78, 0.693, 8e-3),
        ("conditional", (1.5184, 2.5906), (68.117, 98.527), 19.076, 0.6953, 2e-4),
    ],
)
def test_exact_limits_for_the_bearings(kind, shape, scale, b10, reliability, digits):
    limits = weibull_limits(Sample.of(BEARINGS), kind)
    assert limits.exact and limits.unbiased_shape == approx(1.973, abs=0.01)
    assert (*limits.shape(), *limits.scale()) == approx((*shape, *scale), digits)
    assert limits.life(0.1, 0.8).lower == approx(b10, digits)
    assert limits.reliability(40, 0.8).lower == approx(reliability, digits)
    assert limits.mean_at_least() == approx(63.04, abs=0.2) and limits.shape_p_value() < 1e-3


@pytest.mark.parametrize("kind", ["pivots", "conditional", "likelihood_ratio"])
def test_limits_and_tests_invert_each_other(kind):
    sample = stopped(BEARINGS[:12], 23)
    limits = weibull_limits(sample, kind)
    earliest, latest = limits.life(0.1)
    assert limits.reliability(earliest).lower == approx(0.9, abs=1e-4)
    assert limits.reliability(latest).upper == approx(0.9, abs=1e-4)
    assert limits.life(1 - 1 / math.e) == approx(limits.scale(), 1e-5)
    assert limits.shape_p_value(limits.shape().lower) == approx(0.05, abs=1e-4)
    assert limits.scale_p_value(limits.scale().upper) == approx(0.95, abs=1e-4)
    assert limits.mean().lower < fit_life(sample).life.mean < limits.mean().upper


@pytest.mark.parametrize(("lives", "failures"), [(3, 3), (20, 5)])
def test_exact_limits_cover_as_stated(lives, failures):
    """The pivots come from exponential gaps; these fits, from sorted Weibull lives."""
    drawn = simulate_pivots(lives, failures)
    ages = 7 * np.sort(np.random.default_rng(5).weibull(1.7, (3000, lives)))[:, :failures]
    shape, scale = np.array([[*fit_life(stopped(a, lives)).parameters.values()] for a in ages]).T
    b10 = 7 * (-math.log(0.9)) ** (1 / 1.7)
    for seen, pivot in (
        (shape / 1.7, drawn.shape),
        (shape * np.log(scale / 7), drawn.scale),
        (shape * np.log(scale / b10), drawn.life(0.9)),
    ):
        low, high = np.quantile(pivot, [0.05, 0.95])
        assert 0.88 < np.mean((low < seen) & (seen < high)) < 0.92


def test_the_kind_of_limits_follows_the_censoring():
    many = Sample.of(np.random.default_rng(6).weibull(2, 3000))
    kinds = [fit_life(s).limits.kind for s in (stopped(BEARINGS[:5], 23), many, BASE)]
    assert kinds == ["Thoman's pivots", "Lawless's conditional", "likelihood ratio"]
    assert weibull_limits(many).life(0.1) == approx(
        weibull_limits(many, "likelihood_ratio").life(0.1), 1e-3
    )
    assert weibull_limits(BASE).unbiased_shape is None
    with pytest.raises(InputError, match="Pivots hold only"):
        weibull_limits(BASE, "pivots")


def test_a_limit_that_the_data_do_not_set_is_open():
    late = Sample.of([110, 150, 190], entry=[100, 100, 100])
    assert fit_life(late).limits.parameters["shape"].lower == 0


def test_closed_form_limits():
    assert mtbf_limits(200, 5, ended_at_failure=True) == approx((21.84952, 101.5151))
    assert mtbf_limits(200, 0, 0.8) == approx((200 / math.log(10), math.inf))
    ages = np.array([20.0, 30, 35, 45, 70])
    constant = fit_life(Sample.of(ages), distribution="exponential").limits
    assert constant.exact and constant.parameters["mtbf"] == approx((21.84952, 101.5151))
    held = fit_life(Sample.of(np.sqrt(ages)), shape=2).limits
    assert np.square(held.parameters["scale"]) == approx((21.84952, 101.5151))
    limits = fit_life(Sample.of(np.exp(ages / 10)), distribution="lognormal").limits.parameters
    assert 10 * np.log(limits["median"]) == approx(stats.t.interval(0.9, 4, 40, stats.sem(ages)))
    assert limits["sigma"] == approx(np.sqrt(14.5 / stats.chi2.ppf([0.95, 0.05], 4)))


def test_two_groups():
    bearings = np.array(BEARINGS)
    same = compare_lives(Sample.of(bearings), Sample.of(bearings[::-1]))
    assert same.exact and same.longer is None and same.shape_p_value > 0.95
    doubled = compare_lives(Sample.of(bearings), Sample.of(2 * bearings))
    assert (doubled.longer, doubled.scale_ratio, doubled.shapes_differ) == (1, approx(0.5), False)
    steeper = compare_lives(Sample.of(50 * (bearings / 50) ** 0.3), Sample.of(bearings))
    assert steeper.shapes_differ and steeper.crossing_age == approx(50)
    assert isinstance(compare_lives(BASE, Sample.of([5])), NoFit)


@pytest.mark.parametrize("shape", [2, 4])
def test_in_large_groups_the_likelihood_ratio_agrees_with_the_standard_errors(shape):
    random = np.random.default_rng(7)
    samples = suspended(random, 2, 2000), suspended(random, shape, 2000)
    found, (one, two) = compare_lives(*samples), map(fit_life, samples)
    assert not found.exact and found.shapes_differ == (shape == 4)
    for name, p_value in (("shape", found.shape_p_value), ("scale", found.scale_p_value)):
        if name == "scale" and not found.shapes_differ:
            one, two = (fit_life(sample, shape=one.parameters["shape"]) for sample in samples)
        error = math.hypot(getattr(one.uncertainty, name), getattr(two.uncertainty, name))
        score = math.log(one.parameters[name] / two.parameters[name]) / error
        assert p_value == approx(2 * stats.norm.sf(abs(score)), abs=0.03)


def test_a_selection_trial_against_simulation():
    worse, better = np.sort(np.random.default_rng(8).weibull(1.5, (2, 40_000, 6)))
    better *= 1.4
    chance, duration = selection_trial(6, 1.5, 1.4, failures=3)
    assert chance == approx(np.mean(worse[:, 2] < better[:, 2]), abs=0.01)
    assert duration == approx(np.minimum(worse, better)[:, 2].mean(), 0.01)
    whole = selection_trial(6, 1.5, 1.4).duration
    assert whole == approx(np.maximum(worse, better)[:, -1].mean(), 0.01)


def test_tolerance_limits():
    """The pipes are Woodward and Frawley's (1979)."""
    pipes = np.repeat(np.arange(6000, 7000, 100), [2, 6, 18, 7, 12, 6, 9, 5, 6, 1])
    found = [
        tolerance_limit(pipes, 0.005, resolution=100, ranks=ranks, worst_case=worst).limit
        for worst in (False, True)
        for ranks in ((1, 2), None)
    ]
    assert found == approx([5070.7, 5379.8, 3212.0, 5291.6], abs=0.1)
    upper = tolerance_limit(-pipes, 0.005, side="upper", resolution=100, worst_case=True)
    assert upper.limit == approx(-5291.6, abs=0.1)
    assert values_needed(0.1) == 29
    rank = stats.binom.ppf(0.05, 200, 0.1)
    assert tolerance_limit(np.arange(1, 201), 0.1) == (rank, 1, "nothing")
    with pytest.raises(InputError, match="resolution"):
        tolerance_limit(pipes, 0.005, ranks=(1, 2))


def test_the_hanson_koopmans_limit_is_exact_for_the_worst_law_that_it_allows():
    factor = tolerance_limit(np.arange(8), 0.1, 0.9, ranks=(2, 5)).factor
    values = np.sort(np.log(np.random.default_rng(9).random((100_000, 8))))
    limits = values[:, 4] - factor * (values[:, 4] - values[:, 1])
    assert np.mean(limits < math.log(0.1)) == approx(0.9, abs=0.004)


def test_tests_of_fit():
    sample, life = Sample.of(BEARINGS), Weibull(2, 80)
    theirs = stats.kstest(BEARINGS, life.failure_chance)
    assert ks_test(sample, life) == approx((theirs.statistic, theirs.pvalue))
    seen, shares = [7, 8, 8], np.diff([0, *life.failure_chance([50, 80]), 1])
    assert chi_square_test(sample, life, [50, 80], 0) == approx(stats.chisquare(seen, 23 * shares))
    # With fitted parameters the gap that the tables allow 5% of the time is far rarer.
    fitted = goodness_of_fit(sample, draws=300)
    assert 0.1 < fitted.p_value < 0.3 < ks_test(sample, fit_life(sample).life).p_value
    assert goodness_of_fit(sample, "exponential", draws=200).p_value < 0.01
    assert outlier_test(1e5, Weibull(1.5, 7368063), 20, "early").p_value == approx(0.031128, 1e-4)
    assert outlier_test(3, Weibull(2, 1), 20, "late").p_value == approx(20 * math.exp(-9), 2e-3)


def test_under_suspensions_a_true_law_gets_even_p_values():
    random = np.random.default_rng(10)
    found = [goodness_of_fit(suspended(random, 2, 30), draws=19, seed=s) for s in range(80)]
    assert np.mean([finding.p_value for finding in found]) == approx(0.525, abs=0.1)
    lives = random.weibull(2, 400)
    late = Sample.of(lives[lives > 0.2], entry=np.full(np.sum(lives > 0.2), 0.2))
    assert goodness_of_fit(late, "exponential").p_value < 1e-6 < 0.05 < goodness_of_fit(late)[1]


def test_tests_for_a_rising_rate():
    sample = Sample.of([2, 6, 9, 12, 14, 16, 17, 18])
    assert spacings_test(sample) == approx((26, 35 / math.factorial(8)))
    assert spacings_test(sample, falling=True).p_value == approx(0.9998016)
    # Running times of 10, 8 and 2 come before the three failures.
    assert spacings_test(Sample.of([5, 8, 10, 7], [1, 1, 1, 0], entry=[0, 5, 5, 0])) == (
        3,
        approx(1 / 6),
    )
    lives = np.sort(np.random.default_rng(11).weibull(1.2, 150))
    gaps = np.diff(lives, prepend=0) * np.arange(150, 0, -1)
    kendall = stats.kendalltau(np.arange(150), gaps, alternative="less", method="exact")
    assert spacings_test(Sample.of(lives)).p_value == approx(kendall.pvalue, abs=1e-3)
    aics = [fit_life(BASE, distribution=name).aic for name in ("exponential", "weibull")]
    statistic = aics[0] - aics[1] + 2
    assert constant_rate_test(BASE) == approx((statistic, stats.chi2.sf(statistic, 1)))


def test_trend_in_a_repaired_item():
    ages = 100 * np.arange(1, 21) ** (1 / 3)
    trend = trend_test([History(ages, end=275)])
    shape = 20 / np.log(275 / ages).sum()
    assert trend.verdict == "worsening"
    assert trend.laplace == approx((ages.mean() - 137.5) / (275 / math.sqrt(240)))
    assert (trend.shape, trend.scale) == approx((shape, 275 / 20 ** (1 / shape)), 1e-5)
    assert trend_test([History(275 - ages, end=275)]).verdict == "improving"
    assert trend_test([History([10, 20, 30, 40, 50, 60])]).p_value == 1
    assert trend_test([History([5, 9]), History([], 20)]).verdict == "too little data"
    with pytest.raises(InputError, match="outside"):
        trend_test([History([30], end=20)])
    assert spares_needed(0.0005 * 8760) == 8


def test_failures_in_bursts_are_seldom_taken_for_a_trend():
    ages = np.cumsum(np.random.default_rng(12).weibull(0.5, (300, 30)), axis=1)
    trends = [trend_test([History(each)]) for each in ages]
    assert np.mean([abs(trend.laplace) > 1.96 for trend in trends]) > 0.2
    assert np.mean([trend.verdict != "none shown" for trend in trends]) < 0.08
