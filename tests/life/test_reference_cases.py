"""The worked cases and public data sets of the reference folder, where it is at hand."""

import csv
import math

import numpy as np
import pytest
import yaml
from pytest import approx

from plantopt import life
from plantopt.life import History, Sample, fit_life, simulate_pivots, weibull_limits
from plantopt.life.comparison import scale_pivot
from plantopt.life.distributions import Exponential, LargestExtremeValue, Lognormal, Normal, Weibull
from plantopt.life.linear import least_squares
from plantopt.life.rising_rate import spacings
from plantopt.life.tolerance import hanson_koopmans_factor
from tests.life.lives import REFERENCE, needs_reference, stopped

pytestmark = needs_reference
ANSWERS = {}


def answers(function):
    """Register what computes the cases whose method has this function's name."""
    ANSWERS[function.__name__] = function
    return function


def sample_of(times=None, failures=(), suspensions=(), units=None, **_):
    if times:
        return stopped(times, units or len(times))
    return Sample.from_lives(failures, suspensions)


def both(n1, n2):
    return simulate_pivots(n1), simulate_pivots(n2, seed=1)


def ratio_points(n1, n2, p):
    one, two = both(n1, n2)
    return np.quantile(one.shape / two.shape, p)


@answers
def shape_unbiasing_factor(n):
    return {"factor": simulate_pivots(n).unbiasing_factor}


@answers
def shape_pivot_quantile(n, p_lower, p_upper, pivot="shape"):
    draws = getattr(simulate_pivots(n), pivot)
    return {"lower": np.quantile(draws, p_lower), "upper": np.quantile(draws, p_upper)}


@answers
def scale_pivot_quantile(**inputs):
    return shape_pivot_quantile(**inputs, pivot="scale")


@answers
def quantile_pivot_quantile(n, reliability, p):
    return {"point": np.quantile(simulate_pivots(n).life(reliability), p)}


@answers
def reliability_lower_limit(n, reliability_mle, confidence):
    return {"lower": simulate_pivots(n).reliability_limit(reliability_mle, confidence)}


@answers
def two_sample_shape_quantile(n1, n2, p):
    return {"points": ratio_points(n1, n2, p)}


@answers
def two_sample_scale_quantile(n1, n2, p):
    return {"points": np.quantile(scale_pivot(*both(n1, n2)), p)}


@answers
def correct_selection_probability(n, scale_ratio_to_shape_power):
    return {"probability": life.selection_trial(n, 1, scale_ratio_to_shape_power).chance_right}


@answers
def reliability_mle_moments(n, reliability):
    draws = simulate_pivots(n).fitted_reliability(reliability)
    return {"bias": draws.mean() - reliability, "variance": draws.var()}


@answers
def type2_pivot_quantiles(n, failures, p):
    drawn = simulate_pivots(n, failures)
    return {
        "unbiasing_factor": drawn.unbiasing_factor,
        "shape_points": np.quantile(drawn.shape, p),
        "scale_points": np.quantile(drawn.scale, p),
    }


@answers
def shape_test_power(n, alpha, shape_ratio):
    return {"power": simulate_pivots(n).shape_power(shape_ratio, alpha)}


@answers
def scale_test_power(n, alpha, scale_ratio_to_shape_power):
    return {"power": simulate_pivots(n).scale_power(scale_ratio_to_shape_power, alpha)}


@answers
def two_sample_shape_power(n1, n2, alpha, shape_ratio):
    return {"power": life.comparison_power(n1, alpha, shape_ratio=shape_ratio)[0]}


@answers
def two_sample_scale_power(n1, n2, alpha, scale_ratio_to_shape_power):
    return {"power": life.comparison_power(n1, alpha, hazard_ratio=scale_ratio_to_shape_power)[1]}


@answers
def reliability_lower_limit_normal(n, reliability_mle, confidence):
    forms = ("direct", "iterated")
    return {f: life.large_sample_reliability(reliability_mle, n, confidence, f) for f in forms}


@answers
def complete_test_duration(n, shape, scale_ratio_to_shape_power, smaller_scale, failures=None):
    trial = life.selection_trial(n, shape, scale_ratio_to_shape_power ** (1 / shape), failures)
    return {"probability": trial.chance_right, "duration": smaller_scale * trial.duration}


ANSWERS["first_r_failures_selection"] = complete_test_duration


@answers
def weibull_mle(t=1, **inputs):
    fit = fit_life(sample_of(**inputs))
    unbiased = weibull_limits(fit.sample).unbiased_shape
    return fit.parameters | {
        "reliability": fit.life.survival(t),
        "alpha": fit.life.scale**fit.life.shape,
        "shape_unbiased": unbiased,
        "unbiased_shape": unbiased,
    }


@answers
def menon_estimate(times):
    return life.moment_estimate(times, "weibull")


@answers
def weibull_pivotal_limits(confidence, reliability=0.9, t=1, kind="auto", **inputs):
    limits, one_sided = weibull_limits(sample_of(**inputs), kind), 2 * confidence - 1
    return weibull_mle(t, **inputs) | {
        **dict.fromkeys(("shape_interval", "shape_limits"), limits.shape(confidence)),
        **dict.fromkeys(("scale_interval", "scale_limits"), limits.scale(confidence)),
        "life_lower": limits.life(1 - reliability, one_sided).lower,
        **dict.fromkeys(("reliability_lower", "lower"), limits.reliability(t, one_sided).lower),
    }


@answers
def weibull_conditional_limits(**inputs):
    return weibull_pivotal_limits(**inputs, kind="conditional")


@answers
def weibull_reliability_bound(mission, **inputs):
    return weibull_pivotal_limits(t=mission, **inputs)


@answers
def mean_lower_limit_conservative(times, confidence):
    return {"lower": weibull_limits(Sample.of(times)).mean_at_least(confidence)}


@answers
def shape_test(times, shape_null, alternative, alpha):
    return {
        "critical_shape": np.quantile(simulate_pivots(len(times)).shape, 1 - alpha),
        "p_value": weibull_limits(Sample.of(times)).shape_p_value(shape_null),
    }


@answers
def weibull_shape_test(failures, significance, sided):
    p_value = weibull_limits(Sample.of(failures)).shape_p_value()
    levels = [significance / 2, 1 - significance / 2]
    return weibull_mle(failures=failures) | {
        "acceptance_region": np.quantile(simulate_pivots(len(failures)).shape, levels),
        "reject": not levels[0] < p_value < levels[1],
        "verdict": "increasing" if p_value < levels[0] else "other",
    }


@answers
def two_sample_tests(sample1, sample2, alpha, t):
    found = life.compare_lives(Sample.of(sample1), Sample.of(sample2), 1 - alpha)
    fits, sizes = [weibull_mle(t, times=s) for s in (sample1, sample2)], (30, 30)
    names = {"shapes": "shape", "scales": "scale", "reliabilities": "reliability"}
    names["unbiased_shapes"] = "unbiased_shape"
    return {key: [fit[name] for fit in fits] for key, name in names.items()} | {
        "shape_ratio": found.shape_ratio,
        "z": (fits[0]["shape"] + fits[1]["shape"]) / 2 * math.log(found.scale_ratio),
        "shape_acceptance": ratio_points(*sizes, [alpha / 2, 1 - alpha / 2]),
        "shape_p_two_sided": found.shape_p_value,
        "z_critical": np.quantile(scale_pivot(*both(*sizes)), alpha),
        "scale_p_less": found.scale_p_value / 2,
    }


ANSWERS["hanson_koopmans_factor"] = lambda n, **rest: {"factor": hanson_koopmans_factor(n, **rest)}
ANSWERS["order_statistic_minimum_n"] = lambda **inputs: {"n": life.values_needed(**inputs)}


@answers
def hanson_koopmans_limit(times=None, values=None, counts=1, **inputs):
    def limit(**more):
        return life.tolerance_limit(np.repeat(times or values, counts), **inputs, **more).limit

    return {
        **dict.fromkeys(("range", "range_uniform"), limit()),
        "range_log": limit(logarithmic=True),
        "adjacent_uniform": limit(ranks=(1, 2)),
        "adjacent_worst": limit(ranks=(1, 2), worst_case=True),
        "range_worst": limit(worst_case=True),
    }


@answers
def hanson_koopmans_worst_case(n, smallest, second_smallest, largest, **inputs):
    values = [smallest, second_smallest, largest]
    return hanson_koopmans_limit(values=values, counts=[1, 1, n - 2], **inputs)


@answers
def ks_test(times, shape, scale, significance, **_):
    found = life.ks_test(Sample.of(times), Weibull(shape, scale))
    return found._asdict() | {"reject": found.p_value < significance}


@answers
def chi_square_test(times, shape, scale, inner_bin_edges, fitted_parameters, significance, **_):
    law = Weibull(shape, scale)
    found = life.chi_square_test(Sample.of(times), law, inner_bin_edges, fitted_parameters)
    return found._asdict() | {"reject": found.p_value < significance}


@answers
def exponential_fit(mission, **inputs):
    fit = fit_life(sample_of(**inputs), distribution="exponential")
    total = fit.life.mean * fit.sample.failures
    return fit.parameters | {"total_time": total, "reliability": fit.life.survival(mission)}


@answers
def exponential_mtbf_limits(total_time, failures, confidence, **_):
    return life.mtbf_limits(total_time, failures, confidence, ended_at_failure=True)._asdict()


@answers
def weibull_rank_regression(times, plotting_position, regress):
    shape, scale = least_squares(Sample.of(times), plotting_position == "exact_median")
    return {"shape": shape, "scale": scale, "alpha": scale**shape}


@answers
def exponentiality_likelihood_ratio(**inputs):
    return life.constant_rate_test(sample_of(**inputs))._asdict()


@answers
def rank_quantiles(n, order, levels):
    return {"ranks": life.rank_quantile(order, n, levels)}


@answers
def normal_fit(times, confidence):
    limits = fit_life(Sample.of(times), "mle", "normal", confidence=confidence).limits
    return life.moment_estimate(times, "normal") | {"mean_limits": limits.parameters["mean"]}


@answers
def normal_rank_regression(times, **_):
    return life.paper_estimate(times, "normal")


@answers
def lognormal_percentile_moments(times, p):
    found = Lognormal(**life.moment_estimate(times, "lognormal")).quantile(p)
    moments = life.moment_estimate(times, "normal")
    return moments | {"percentile": found, "factor": found / moments["mean"]}


@answers
def largest_extreme_value_moments(times, mission):
    found = life.moment_estimate(times, "largest_extreme_value")
    return life.moment_estimate(times, "normal") | {
        "location": found["location"],
        "rate": 1 / found["scale"],
        "reliability": LargestExtremeValue(**found).survival(mission),
    }


@answers
def largest_extreme_value_bound(rate, location, n, mission, confidence):
    fitted = float(LargestExtremeValue(location, 1 / rate).survival(mission))
    lower = life.large_sample_reliability(fitted, n, confidence, "largest_extreme_value")
    return {"reliability": fitted, "lower": lower}


@answers
def ifr_spacings_test(times):
    rising, falling = (life.spacings_test(Sample.of(times), side) for side in (False, True))
    return {
        "spacings": spacings(Sample.of(times)),
        "statistic": rising.statistic,
        "p_increasing": rising.p_value,
        "p_decreasing": falling.p_value,
    }


@answers
def outlier_test(side, shape, scale, n, suspect, threshold):
    chance, p_value = life.outlier_test(suspect, Weibull(shape, scale), n, side)
    return {"cdf": chance, "statistic": 1 - p_value, "outlier": 1 - p_value > threshold}


def measures(law, t, age=0):
    hazard = np.diff(law.cumulative_hazard([t - 0.01, t + 0.01]))[0] / 0.02
    return {
        "reliability": law.survival(t),
        "hazard": hazard,
        "density": hazard * law.survival(t),
        "mttf": law.mean,
        "median": law.quantile(0.5),
        "b1_life": law.quantile(0.01),
        "conditional_reliability": law.after(age).survival(t),
    }


ANSWERS |= {
    "weibull_functions": lambda t, age, **law: measures(Weibull(**law), t, age),
    "exponential_functions": lambda rate, location, t: measures(Exponential(rate), t),
    "lognormal_functions": lambda log_mean, log_sd, t: measures(
        Lognormal(math.exp(log_mean), log_sd), t
    ),
    "normal_functions": lambda mean, sd, t: measures(Normal(mean, sd), t),
    "poisson_process": lambda rate, t, k, service_level: {
        "spares": life.spares_needed(rate * t, service_level)
    },
}
NOT_OFFERED = {
    "inf-exponential-loc0": {"sd"},
    "inf-poisson-k4": {"p_exactly_k", "p_kth_failure_by_t"},
}
# Steps of the hand working, which no function returns.
WORKING = {"critical", "observed", "expected_counts", "dof", "y_n", "sigma_n", "k", "v_upper"}


def cases():
    paths = [REFERENCE / "cases" / name for name in ("inference.yaml", "handbook.yaml")]
    files = [yaml.load(path.read_bytes(), yaml.CSafeLoader) for path in paths if path.exists()]
    return [case for file in files for case in file["cases"] if case["method"] in ANSWERS]


@pytest.mark.parametrize("case", cases(), ids=lambda case: case["id"])
def test_worked_case(case):
    found, tolerance = ANSWERS[case["method"]](**case["inputs"]), case["tolerance"]
    for key in case["expected"].keys() - WORKING - NOT_OFFERED.get(case["id"], set()):
        expected, allowed = case["expected"][key], tolerance.get(key, tolerance)
        if isinstance(expected, bool | str):
            assert found[key] == expected
            continue
        if isinstance(allowed, dict):
            allowed = allowed.get("abs", 0) + allowed.get("rel", 0) * np.abs(expected)
        assert (np.abs(np.subtract(found[key], expected)) <= allowed).all(), (key, found[key])


def columns(name):
    with (REFERENCE / "data" / f"{name}.csv").open(encoding="utf-8") as file:
        return {heading: list(cells) for heading, *cells in zip(*csv.reader(file), strict=True)}


@pytest.mark.parametrize(
    ("name", "shape", "scale", "height", "limits", "verdict"),
    [
        ("ball_bearings", 2.10185, 81.8746, -113.692, (1.504, 2.791), "shown"),
        ("shock_absorbers", 3.16047, 27718.7, -123.995, (1.899, 4.771), "shown"),
        ("bearing_cage", 2.03532, 11792.2, -76.437, (0.971, 3.580), "not shown"),
        ("generator_fans", 1.05845, 26296.8, -135.153, (0.606, 1.658), "not shown"),
        ("air_conditioners", 0.894984, 74.4274, -192.799, (0.684, 1.132), "not shown"),
        ("power_transformers", 3.46597, 81.4432, -1698.243, (3.113, 3.836), "shown"),
    ],
)
def test_public_life_tables(name, shape, scale, height, limits, verdict):
    table = columns(f"life/{name}")
    table.pop("aircraft", None)
    fit = fit_life(Sample.of(**table))
    assert fit.parameters == approx({"shape": shape, "scale": scale}, 1e-5)
    assert (fit.log_likelihood, fit.wear_out.verdict) == (approx(height, abs=1e-3), verdict)
    assert weibull_limits(fit.sample, "likelihood_ratio").shape(0.95) == approx(limits, abs=1e-3)


def test_public_modes_inspections_and_repairs():
    modes = life.fit_modes(Sample.of(**columns("life/shock_absorbers")))
    assert [fit.parameters["shape"] for fit in modes.values()] == approx([3.38395, 2.82221], 1e-5)
    lower, upper, count = columns("life/turbine_cracks").values()
    ends = [end or start for start, end in zip(lower, upper, strict=True)]
    cracks = fit_life(Sample.of(ends, list(map(bool, upper)), count=count, last_good=lower))
    assert cracks.parameters == approx({"shape": 1.48477, "scale": 2182.00}, 1e-5)
    engine, age, replaced = np.array(list(columns("life/valve_seats").values()), float)
    seats = life.trend_test(
        [History(age[(engine == e) & (replaced == 1)], age[engine == e].max()) for e in set(engine)]
    )
    assert (seats.shape, seats.scale) == approx((1.39958, 553.643), 1e-5)


def test_published_fits():
    table = columns("cmms/lives_loader_radiators")
    radiators = fit_life(Sample.of(table["Life"], table["Event_type"]))
    assert radiators.parameters == approx({"shape": 1.345490, "scale": 12139.86}, 1e-5)
    assert 1.34549 * math.exp(1.96 * radiators.uncertainty.shape) == approx(1.57554, 1e-4)
    table = columns("cmms/lives_urea_pumps")
    pumps = Sample.of(table["hours"], table["failed"])
    assert fit_life(pumps).parameters == approx({"shape": 0.909545, "scale": 52834.1}, 1e-5)
    assert least_squares(pumps) == approx((1.146577, 36172.5), 1e-4)
