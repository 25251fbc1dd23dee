import math
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from pytest import approx
from scipy import optimize, stats

import plantopt.life
from plantopt import InputError
from plantopt.life import LifeFit, NoFit, Sample, fit_life, fit_modes
from plantopt.life.distributions import LargestExtremeValue, SmallestExtremeValue
from plantopt.life.fitting import METHODS, TIMES
from tests.life.lives import BASE, BEARINGS, FAILURES, SUSPENSIONS, suspended
from tests.samples import INERT_GAS, ROOT

# SciPy's distribution, and its arguments from the parameters in the order that a fit has them.
LAWS = {
    "weibull": (stats.weibull_min, lambda shape, scale: (shape, 0, scale)),
    "exponential": (stats.expon, lambda mtbf: (0, mtbf)),
    "lognormal": (stats.lognorm, lambda median, sigma: (sigma, 0, median)),
    "normal": (stats.norm, lambda mean, sd: (mean, sd)),
    "gamma": (stats.gamma, lambda shape, scale: (shape, 0, scale)),
    "extreme_value": (stats.gumbel_l, lambda location, scale: (location, scale)),
    "largest_extreme_value": (stats.gumbel_r, lambda location, scale: (location, scale)),
}
MIXED = Sample.of(
    time=[300, 410, 620, 750, 880, 1040, 1310, 500, 900, 1400],
    failed=[1, 1, 1, 1, 1, 1, 1, 0, 0, 0],
    count=[1, 2, 1, 3, 1, 1, 1, 4, 1, 2],
    entry=[0, 0, 100, 0, 400, 0, 700, 0, 300, 0],
    last_good=[0, None, 400, None, None, 800, 700, None, None, None],
)


def log_likelihood(distribution, sample, values):
    law, arguments = LAWS[distribution]
    given_ = arguments(*values)

    def survives(ages):
        return np.where(ages > 0, law.sf(ages, *given_), 1)

    chance = survives(sample.last_good) - sample.failed * survives(sample.time)
    exact = sample.failed & (sample.last_good == sample.time)
    chance = np.where(exact, law.pdf(sample.time, *given_), chance)
    return np.log(chance / survives(sample.entry)) @ sample.count


def causes(fit):
    return " ".join(caution.cause for caution in fit.cautions)


@pytest.mark.parametrize("sample", [BASE, MIXED], ids=["suspended", "mixed"])
@pytest.mark.parametrize("distribution", LAWS)
def test_the_fit_is_the_top_of_scipys_likelihood_and_the_errors_are_its_curvature(
    distribution, sample
):
    fit = fit_life(sample, "mle", distribution)
    logs = np.log(list(fit.parameters.values()))
    moves = 1e-4 * np.eye(len(logs))

    def height(move):
        return log_likelihood(distribution, sample, np.exp(logs + move))

    assert fit.log_likelihood == approx(height(0))
    assert fit.aic == approx(2 * len(logs) - 2 * height(0))
    assert [(height(a) - height(-a)) / 2e-4 for a in moves] == approx(0 * logs, abs=1e-4)
    bends = [
        [height(a - b) + height(b - a) - height(a + b) - height(-a - b) for a in moves]
        for b in moves
    ]
    covariance = np.linalg.inv(np.array(bends) / 4e-8)
    errors = np.sqrt(np.diag(covariance))
    assert [fit.standard_errors[name] for name in fit.parameters] == approx(
        errors * np.exp(logs), rel=1e-4
    )
    by_name = dict(zip(fit.parameters, errors, strict=True))
    assert fit.uncertainty.scale == approx(next(by_name[n] for n in by_name if n in TIMES), 1e-4)
    correlation = covariance[0, 1] / errors.prod() if len(logs) == 2 else 0
    assert fit.uncertainty.correlation == approx(correlation, abs=1e-4)


@pytest.mark.parametrize("distribution", LAWS)
def test_at_each_likelihood_ratio_limit_the_best_fit_is_worse_by_the_chi_square_point(distribution):
    fit = fit_life(MIXED, "mle", distribution)
    assert (fit.limits.kind, fit.limits.exact) == ("likelihood ratio", False)
    for name, ends in fit.limits.parameters.items():
        assert ends.lower < fit.parameters[name] < ends.upper
        for end in ends:

            def drop(step, name=name, end=end):
                moved = {key: value * math.exp(step) for key, value in fit.parameters.items()}
                values = (moved | {name: end}).values()
                return fit.log_likelihood - log_likelihood(distribution, MIXED, values)

            least = optimize.minimize_scalar(drop, bounds=(-1.2, 1.2), method="bounded").fun
            assert 2 * least == approx(stats.chi2.ppf(0.9, 1), abs=1e-3)


@pytest.mark.parametrize(
    ("sample", "shape", "scale", "caution"),
    [
        (BASE, 2.81403, 1117.53, ""),
        (
            Sample.of([2, 3, 5, 7, 8], [1, 1, 1, 1, 0], count=[1, 1, 1, 1, 400]),
            1.35028,
            243.05,
            "far beyond the data",
        ),
        (Sample.of([1000, 1010]), 241.133, 1007.46, "too thin to plan on"),
        (Sample.from_lives([*FAILURES, 0], SUSPENSIONS), 2.81403, 1117.53, "set aside"),
        (Sample.of([10, 100, 1e3, 1e4], last_good=[1, 10, 100, 1e3]), 0.453425, 339.330, ""),
        (Sample.of([20, 55, 130, 400, 900, 2500]), 0.678714, 508.352, ""),
    ],
)
def test_awkward_samples(sample, shape, scale, caution):
    fit = fit_life(sample)
    assert fit.parameters == approx({"shape": shape, "scale": scale}, rel=1e-5)
    assert caution in causes(fit)


def test_small_sample_limits_and_a_given_shape():
    assert fit_life(BASE, confidence=0.95).limits.parameters["shape"] == approx(
        (1.3266, 4.9299), abs=1e-4
    )
    held = fit_life(BASE, shape=3)
    assert (held.method, held.parameters["scale"]) == ("weibayes", approx(1117.869))
    assert list(held.standard_errors) == list(held.limits.parameters) == ["scale"]
    assert held.uncertainty == approx((1 / (3 * math.sqrt(6)), 0, 0))


@pytest.mark.parametrize(
    "sample",
    [
        Sample.from_lives([900], [300, 450, 700]),
        Sample.of([365] * 4),
        Sample.of([0.1 + 0.2, 0.3, 0.3]),
        Sample.of([10, 20], last_good=[0, 10]),
        Sample.of([10, 10], [1, 0], count=[5, 20], last_good=[0, 10]),
        Sample.of([10, 10, 20, 20], [1, 0, 1, 0], count=[8, 2, 2, 8], last_good=[0, 10, 0, 20]),
        Sample.of([101, 102, 104, 1e4], [1, 1, 1, 0], entry=[100] * 4),
    ],
)
@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "normal"])
def test_a_likelihood_with_no_top_gives_no_fit(sample, distribution):
    fit = fit_life(sample, distribution=distribution)
    assert isinstance(fit, NoFit) and "no finite maximum" in fit.cause
    assert fit.wear_out.verdict != "shown"


def test_a_steep_fit_is_found_among_wide_intervals():
    sample = Sample.of([1.002, 0.9995, 1.001, 0.998], last_good=[0.9, 0.05, 1.001, 0.998])
    fit = fit_life(sample)
    best = optimize.minimize(
        lambda x: -log_likelihood("weibull", sample, (500 * x[0], 1 + x[1] / 1e3)),
        [1, 0.1],
        method="Nelder-Mead",
    )
    assert fit.parameters["shape"] == approx(500 * best.x[0], rel=1e-3)


def test_an_item_that_enters_far_too_old_and_fails_at_once_changes_nothing():
    ages = 10 * (np.array(FAILURES) / 1000) ** 0.1
    more = Sample.of([*ages, 100], entry=[0] * 6 + [99], last_good=[*ages, 99])
    assert fit_life(more).parameters == approx(fit_life(Sample.of(ages)).parameters, 1e-5)


def test_one_or_two_failures_plan_on_a_constant_rate():
    one = Sample.from_lives([900], [300, 450, 700])
    assert "seqlim" in fit_life(one).remedy
    assert fit_life(one).stand_in.parameters == approx({"mtbf": 2350})
    assert fit_life(one, shape=2).parameters["scale"] == approx(1261.94, abs=0.01)
    assert fit_life(Sample.of([1000, 1010])).stand_in.parameters == approx({"mtbf": 1005})
    for fit in (fit_life(one, "mle"), fit_life(one, shape=2), fit_life(Sample.of([5, 7, 12]))):
        assert fit.stand_in is None


def test_no_failures_give_only_a_lower_limit():
    running = Sample.from_lives([], [800, 1000, 1200, 1500])
    assert fit_life(running, shape=2).scale_above == approx(1521.44, abs=0.01)
    assert fit_life(running).scale_above == approx(4500 / math.log(10))
    assert fit_life(Sample.of([])).scale_above is None


def test_bad_rows_and_arguments_are_all_named():
    with pytest.raises(InputError) as caught:
        Sample.of(
            [5, -30, math.nan, 7, 9],
            [1, 1, 1, 2, 1],
            count=[1.5, 1, 1, 1, 1],
            entry=[0, 0, 0, 0, 10],
        )
    assert [p.subject for p in caught.value.problems] == [f"row {n}" for n in (2, 3, 4, 1, 5)]
    assert fit_life(Sample.of([5, 0, 7, 9])).cautions[0].subject == "row 2"
    with pytest.raises(InputError) as caught:
        fit_life(BASE, "seqlin", "weibul", shape=0, confidence=90)
    subjects = [problem.subject for problem in caught.value.problems]
    assert subjects == ["method", "distribution", "shape", "confidence"]
    for arguments in ({"failed": [1]}, {"count": ["x", "y"]}, {"last_good": [9, 1]}):
        with pytest.raises(InputError):
            Sample.of([1, 2], **arguments)


@pytest.mark.parametrize("unit", [1e-200, 1e-9, 1e12, 1e200])
@pytest.mark.parametrize("distribution", LAWS)
def test_the_unit_of_time_changes_nothing_else(distribution, unit):
    for sample in (BASE, MIXED):
        moved = Sample.of(
            sample.time * unit,
            sample.failed,
            count=sample.count,
            entry=sample.entry * unit,
            last_good=sample.last_good * unit,
        )
        fit, other = (fit_life(each, "mle", distribution) for each in (sample, moved))
        back = {k: v / unit if k in TIMES else v for k, v in other.parameters.items()}
        assert back == approx(fit.parameters, rel=1e-5)
        assert other.uncertainty == approx(fit.uncertainty, abs=1e-4)


ROWS = st.lists(
    st.tuples(
        st.sampled_from([1e-6, 1, 2, 3, 100, 100.01, 1e7]) | st.floats(0.01, 1e4),
        st.booleans(),
        st.sampled_from([1, 1, 3, 5000]),
        st.sampled_from([0, 0, 0, 0.5, 0.99]),
        st.sampled_from([1, 1, 1, 0.5, 0]),
    ),
    min_size=1,
    max_size=8,
)


@example([(1e-6, True, 1, 0, 1), (1e7, True, 1, 0.99, 1)], ("mle", "weibull"))
@example(
    [(100.01, True, 3, 0.99, 0), (0.1, True, 3, 0.99, 1), (8.3, True, 5000, 0, 1)],
    ("mle", "weibull"),
)
@given(ROWS, st.sampled_from([*(("mle", d) for d in LAWS), *((m, "weibull") for m in METHODS)]))
def test_any_sample_gets_finite_figures_or_a_reason(rows, choice):
    time, failed, count, entered, good = np.array(rows).T
    entry = time * entered
    last_good = np.where(good == 1, time, entry + (time - entry) * good)
    fit = fit_life(Sample.of(time, failed, count=count, entry=entry, last_good=last_good), *choice)
    assert fit.wear_out.reason and all(caution.remedy for caution in fit.cautions)
    if isinstance(fit, NoFit):
        assert fit.cause and fit.remedy
        return
    assert np.isfinite([*fit.parameters.values(), *fit.standard_errors.values()]).all()
    if fit.limits and not fit.limits.exact:
        assert all(a <= fit.parameters[name] <= b for name, (a, b) in fit.limits.parameters.items())


@given(st.integers(0, 10**6), st.floats(0.3, 30), st.integers(8, 40))
def test_the_quick_weibull_agrees_with_the_general_climb(seed, shape, size):
    sample = suspended(np.random.default_rng(seed), shape, size)
    # Cutting a life in two at any age, as a suspension and a late entry, changes no likelihood.
    halves = sample.time * 0.9
    cut = Sample.of(
        [*halves, *sample.time], [0] * size + [*sample.failed], entry=[0] * size + [*halves]
    )
    quick, general = fit_life(sample), fit_life(cut)
    assert type(quick) is type(general)
    if isinstance(quick, LifeFit):
        assert general.parameters == approx(quick.parameters, rel=1e-4)
        assert general.standard_errors == approx(quick.standard_errors, rel=1e-3)


def test_each_mode_treats_the_others_as_suspensions():
    modes = ["seal", "bearing", "seal", "seal", None, "bearing", "", "", ""]
    fits = fit_modes(Sample.of(BASE.time, BASE.failed, mode=modes))
    assert list(fits) == ["bearing", "seal", "unknown"]
    alone = fit_life(Sample.from_lives([410, 750, 880], [620, 1040, 1310, *SUSPENSIONS]))
    assert fits["seal"].parameters == approx(alone.parameters)


@pytest.mark.parametrize("distribution", ["weibull", "lognormal", "gamma", "normal", "exponential"])
def test_aic_finds_the_law_that_made_the_lives(distribution):
    law, arguments = LAWS[distribution]
    values = {"normal": (100, 12), "exponential": (9,), "lognormal": (50, 0.8)}
    ages = law.ppf((np.arange(300) + 0.5) / 300, *arguments(*values.get(distribution, (2.5, 40))))
    fit = fit_life(Sample.of(ages), distribution="best")
    assert fit.distribution == next(iter(fit.aics)) == distribution
    assert "do not follow" not in causes(fit)


def test_the_verdict_on_wear_out():
    def verdict(sample, **options):
        return fit_life(sample, **options).wear_out.verdict

    random_lives = Sample.of(stats.expon.ppf((np.arange(12) + 0.5) / 12))
    assert verdict(Sample.of(BEARINGS)) == verdict(BASE, distribution="exponential") == "shown"
    assert verdict(random_lives) == verdict(random_lives, shape=3) == "not shown"
    assert verdict(Sample.of([1000, 1010])) == verdict(Sample.of([1, 5, 9])) == "too little data"
    assert "falls with age" in fit_life(Sample.of(random_lives.time**3)).wear_out.reason


def test_early_failures_among_many_survivors_are_flagged_as_a_misfit():
    ages = [*np.linspace(1, 10, 30), 1000]
    fit = fit_life(Sample.of(ages, [1] * 30 + [0], count=[1] * 30 + [500]))
    assert "do not follow" in causes(fit) and "far beyond" in causes(fit)
    assert "negative length" in causes(fit_life(Sample.of([1, 2, 30, 4]), distribution="normal"))


@pytest.mark.parametrize(
    ("life", "law"),
    [(SmallestExtremeValue(50, 30), stats.gumbel_l), (LargestExtremeValue(50, 30), stats.gumbel_r)],
)
def test_extreme_value_lives_are_cut_off_at_zero(life, law):
    ages = np.array([0, 1, 40, 200, 1500])
    hazards = law.logsf(0, 50, 30) - law.logsf(ages, 50, 30)
    assert life.cumulative_hazard(ages) == approx(hazards)
    assert life.time_at_hazard(hazards) == approx(ages, abs=1e-6)


def test_public_names_are_documented_and_load_only_when_used():
    text = (ROOT / "docs" / "fitting.md").read_text(encoding="utf-8")
    for name in plantopt.life.__all__:
        assert getattr(plantopt.life, name).__doc__ and f"`{name}" in text
    script = f"""
import sys, plantopt
plantopt.check({str(INERT_GAS)!r})
assert "plantopt.life.sample" not in sys.modules
from plantopt.life import *
assert not any(name.startswith(("scipy.stats", "scipy.optimize")) for name in sys.modules)
"""
    subprocess.run([sys.executable, "-c", script], check=True, cwd=ROOT)
