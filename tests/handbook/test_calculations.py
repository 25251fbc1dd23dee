"""Requirements and interference, against RADC-TR-85-194 sections 3 and 4.6, and against SciPy."""

import itertools

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

import plantopt

LAWS = {
    "normal mean=300 sd=40": stats.norm(300, 40),
    "lognormal median=420 sigma=0.1": stats.lognorm(0.1, scale=420),
    "weibull shape=2.5 scale=150 location=280": stats.weibull_min(2.5, 280, 150),
    "gamma shape=30 scale=12": stats.gamma(30, scale=12),
    "exponential mean=200": stats.expon(scale=200),
    "largest-extreme location=310 scale=20": stats.gumbel_r(310, 20),
    "smallest-extreme(location: 450, scale: 25)": stats.gumbel_l(450, 25),
}


def only(**facts):
    (life,) = plantopt.requirement(**facts).lives
    return life


def chance(stress, strength):
    return plantopt.interference(stress=stress, strength=strength).failure_chance


def test_the_reports_requirements():
    assert 24 * only(reliability={"1000 h": 0.99}).mean == approx(99499.16, rel=1e-4)
    assert 24 * only(rate="250e-6 / h").mean == approx(4000)
    life = only(scale="308.6 d", shape=2)
    assert (life.mean, life.l5, life.l10) == approx((273.4896, 69.8918, 100.1694), rel=1e-4)
    life = only(reliability={"69.9 d": "95%"}, l10="100 d")
    assert (life.shape, life.scale) == approx((2.010106, 306.3405), rel=1e-4)


@given(
    st.floats(0.3, 20), st.sampled_from([("mean", "l10"), ("scale", "l10"), ("median", "scale")])
)
def test_any_two_measures_give_the_life_back(shape, pair):
    law = stats.weibull_min(shape, scale=500)
    measures = {"mean": law.mean(), "l10": law.ppf(0.1), "median": law.median(), "scale": 500}
    life = only(**{name: f"{measures[name]} d" for name in pair}, mission="400 d")
    assert (life.shape, life.scale, life.mean) == approx((shape, 500, law.mean()))
    assert life.missions[0].reliability == approx(law.sf(400))


def test_a_mean_and_a_late_quantile_can_fit_two_lives():
    result = plantopt.requirement(mean="100 d", reliability={"105 d": 0.4})
    assert len(result.lives) == 2 and "Two lives" in result.warnings[0]
    for life in result.lives:
        law = stats.weibull_min(life.shape, scale=life.scale)
        assert (law.mean(), law.sf(105)) == approx((100, 0.4))


def test_the_reports_shaft_and_bushing():
    result = plantopt.interference(
        stress="normal mean=0.1242 sd=0.0001666667", strength="normal mean=0.12614 sd=0.0005"
    )
    assert (result.reliability_index, result.failure_chance) == approx((3.680891, 1.162101e-4))


@pytest.mark.parametrize(("stress", "strength"), list(itertools.product(LAWS, LAWS)))
def test_every_pair_of_distributions(stress, strength):
    values = np.linspace(-300, 6000, 12_601)
    masses = np.diff(LAWS[strength].cdf(values))
    expected = masses @ LAWS[stress].sf(values[1:] - 0.25)
    assert chance(stress, strength) == approx(expected, rel=3e-4)


@given(st.floats(-3, 15), st.floats(-4, 4))
def test_far_tails_and_very_unequal_scatter(index, power):
    sd = 10**power
    strength = f"normal mean={round(index * np.hypot(1, sd), 12)} sd={sd}"
    assert chance("normal mean=0 sd=1", strength) == approx(stats.norm.sf(index), rel=1e-5, abs=0)


@pytest.mark.parametrize("law", LAWS)
def test_a_fixed_stress_or_strength(law):
    assert chance(350, law) == approx(LAWS[law].cdf(350))
    assert chance(law, 500) == approx(LAWS[law].sf(500))


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["requirement"], "fixed by two figures"),
        (["requirement", "--l10", "9d", "--median", "5d"], "No Weibull life"),
        (["requirement", "--rate", "1/y", "--shape", "2"], "Give it alone"),
        (["requirement", "--reliability", "9d=1"], "certainty"),
        (["interference", "--stress", "3", "--strength", "3"], "cannot be told apart"),
        (["interference", "--stress", "3", "--strength", "normel mean=1"], "Did you mean 'normal'"),
        (["interference", "--stress", "3", "--strength", "normal 4 1"], "normal mean=... sd=..."),
        (["interference", "--stress", "3", "--strength", "normal mean=4,5 sd=1"], "point for"),
        (["interference", "--stress", "3", "--strength", "normal mean=4 sd=0"], "bare number"),
    ],
)
def test_bad_arguments_are_explained(run, words, said):
    result = run(*words)
    assert result.exit_code == 2 and said in result.output
