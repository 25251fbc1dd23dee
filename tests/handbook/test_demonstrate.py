"""Acceptance tests, against RADC-TR-85-194 section 6, brute force and simulation."""

import itertools
import json
import math
from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from scipy import stats

from plantopt import InfeasibleError, demonstrate

# Table 6.3.2.1: the acceptable reliability in per cent, then units and failures at risks of 10%
# and of 20%. The unacceptable reliability is ten points lower.
TABLE = """50 168 92 77 42, 80 127 31 55 13, 85 109 21 49 9, 90 86 12 39 5, 91 79 10 34 4,
92 77 9 36 4, 93 67 7 32 3, 94 64 6 34 3, 95 60 5 28 2, 96 56 4 30 2, 97 50 3 23 1,
98 43 2 24 1, 99 34 1 14 0"""
PLAN_9A = {"acceptable": 0.95, "unacceptable": 0.85}
TIMED = {"acceptable": "2000 d", "unacceptable": "1000 d"}


def risks(result):
    return result.producer_risk, result.consumer_risk


def at(result, quality):
    return next(point for point in result.operating_curve if point.quality == approx(quality))


def test_the_reports_table_of_plans():
    for row in TABLE.split(","):
        good, *plans = map(int, row.split())
        for risk, plan in ((0.1, plans[:2]), (0.2, plans[2:])):
            result = demonstrate(
                acceptable=f"{good}%",
                unacceptable=f"{good - 10}%",
                producer_risk=risk,
                consumer_risk=risk,
                mission="100 h",
            )
            assert [result.plan, result.units, result.allowed_failures] == ["nonparametric", *plan]
    assert risks(result) == approx((0.1312542, 0.1956411))


def test_the_reports_examples():
    small = demonstrate(acceptable=0.9, unacceptable=0.2, lot=10, units=2, allowed=0)
    assert risks(small) == approx((0.2, 0.02222222))
    large = demonstrate(acceptable=0.9, unacceptable=0.5, units=10, allowed=3, producer_risk=0.01)
    assert risks(large) == approx((0.0127952, 0.171875)) and "above the 1%" in large.warnings[0]
    assert 1 - demonstrate(acceptable=0.935, units=20, allowed=3).producer_risk == approx(0.962609)
    result = demonstrate(**PLAN_9A)
    assert risks(result) == approx((0.07871926, 0.09679851))
    assert at(result, 0.9).accept_chance == approx(0.4371659)


@given(
    st.sampled_from(["binomial", "poisson", "hypergeometric"]),
    st.integers(1, 20),
    st.integers(12, 40),
    st.sampled_from([0.02, 0.1, 0.3]),
    st.sampled_from([0.05, 0.2]),
)
def test_a_designed_plan_is_the_shortest_there_is(plan, good, gap, producer, consumer):
    units, allowed = np.ogrid[1 : 101 if plan == "hypergeometric" else 400, :120]
    accept = {
        "binomial": lambda bad: stats.binom.cdf(allowed, units, bad / 100),
        "poisson": lambda bad: stats.poisson.cdf(allowed, units * bad / 100),
        "hypergeometric": lambda bad: stats.hypergeom.pmf(
            allowed[:, :30], 100, bad, units[:80]
        ).cumsum(1),
    }[plan]
    rejected, accepted = 1 - accept(good), accept(good + gap)
    row, column = np.argwhere((rejected <= producer + 1e-12) & (accepted <= consumer + 1e-12))[0]
    result = demonstrate(
        acceptable=1 - good / 100,
        unacceptable=1 - (good + gap) / 100,
        producer_risk=producer,
        consumer_risk=consumer,
        plan=plan,
        lot=100 if plan == "hypergeometric" else None,
    )
    assert (result.units, result.allowed_failures) == (row + 1, column)
    assert risks(result) == approx((rejected[row, column], accepted[row, column]))


def test_the_expected_length_in_a_small_lot_over_every_order_of_drawing():
    result = demonstrate(acceptable=0.9, unacceptable=0.5, lot=10, units=6, allowed=2)
    for point in result.operating_curve:
        lengths = []
        for bad in itertools.combinations(range(10), round(10 * (1 - point.quality))):
            failures = np.cumsum([unit in bad for unit in range(10)])
            lengths.append(1 + np.argmax((failures > 2) | (np.arange(1, 11) - failures >= 4)))
        assert point.expected_length == approx(np.mean(lengths))


def test_the_reports_sequential_plan():
    result = demonstrate(acceptable=0.96, unacceptable=0.9, producer_risk=0.05, plan="sequential")
    lines = result.lines
    assert (lines.slope, lines.reject_intercept, lines.accept_intercept) == approx(
        (0.06579996, 2.946865, -2.295294)
    )
    gain = math.log(0.1 / 0.04 * 0.96 / 0.9)
    ratios = np.exp(gain * np.array([lines.reject_intercept, lines.accept_intercept]))
    assert ratios == approx([18, 0.1052632])
    middle = lines.reject_intercept / (lines.reject_intercept - lines.accept_intercept)
    assert (middle, result.boundaries[0].accept_at) == (approx(0.5621472), 35)


@pytest.mark.parametrize(
    ("keys", "good", "bad"),
    [
        ({"plan": "binomial"}, 0.95, 0.85),
        ({"plan": "sequential"}, 0.9, 0.7),
        ({"plan": "sequential"}, 0.4, 0.1),
        ({"plan": "sequential", "limit": 45}, 0.9, 0.7),
    ],
)
def test_curves_against_a_walk_unit_by_unit(keys, good, bad):
    def verdict(failures, passes):
        if keys["plan"] == "binomial":
            return "reject" if failures > 5 else "accept" if passes >= 55 else None
        ratio = failures * math.log((1 - bad) / (1 - good)) + passes * math.log(bad / good)
        left = keys.get("limit", math.inf) - failures - passes
        if ratio > math.log(9) + 1e-9 or ratio + left * math.log(bad / good) > 0:
            return "reject"
        if ratio < -math.log(9) - 1e-9 or ratio + left * math.log((1 - bad) / (1 - good)) < 0:
            return "accept"
        return None

    result = demonstrate(acceptable=good, unacceptable=bad, **keys)
    for point in result.operating_curve[::2]:
        going, accepted, length = {(0, 0): 1.0}, 0.0, 0.0
        while sum(going.values()) > 1e-11:
            length, before, going = length + sum(going.values()), going, defaultdict(float)
            for (failures, passes), chance in before.items():
                going[failures + 1, passes] += chance * (1 - point.quality)
                going[failures, passes + 1] += chance * point.quality
            for state in [state for state in going if verdict(*state)]:
                accepted += going.pop(state) * (verdict(*state) == "accept")
        assert (point.accept_chance, point.expected_length) == approx((accepted, length), abs=1e-6)


def test_a_fixed_length_plan_against_chi_square():
    result = demonstrate(**TIMED)
    allowed = next(
        c for c in range(99) if stats.chi2.ppf(0.9, 2 * c + 2) <= 2 * stats.chi2.ppf(0.1, 2 * c + 2)
    )
    assert result.allowed_failures == allowed
    assert result.length == approx(500 * stats.chi2.ppf(0.9, 2 * allowed + 2))
    end = stats.gamma(allowed + 1, scale=1000).expect(lambda time: min(time, result.length))
    assert at(result, 1000).expected_length == approx(end)
    assert demonstrate(acceptable="0.1825 / y", unacceptable="0.001/d").length == approx(
        result.length
    )


@pytest.mark.parametrize(("shape", "limit"), [(1, None), (2, None), (1.5, 5)])
def test_kabirs_test_against_simulated_weibull_lives(shape, limit):
    result = demonstrate(**TIMED, plan="sequential", shape=shape, measure="scale", limit=limit)
    ratio, runs, end = 2**shape, 20_000, limit or math.inf
    for scale in (2000, 1000):
        lives = scale * np.random.default_rng(1).weibull(shape, (runs, 70))
        exposure = np.cumsum((lives / 2000) ** shape, axis=1)
        # Kabir's equation 3.2.1, with the failures counted before and after each life ends.
        failures = np.arange(70)
        accept_at = (failures * math.log(ratio) + math.log(9)) / (ratio - 1)
        reject_until = ((failures + 1) * math.log(ratio) - math.log(9)) / (ratio - 1)
        passes = exposure >= np.minimum(accept_at, end)
        fails = (exposure <= reject_until) | ((failures + 1) * math.log(ratio) > (ratio - 1) * end)
        first = np.argmax(passes | fails, axis=1)
        passed = passes[range(runs), first]
        lengths = np.where(passed, np.minimum(accept_at[first], end), exposure[range(runs), first])
        lengths *= 2000 if shape == 1 else 1
        point = at(result, scale)
        assert point.accept_chance == approx(passed.mean(), abs=4 * stats.sem(passed))
        assert point.expected_length == approx(lengths.mean(), abs=4 * stats.sem(lengths))


def test_tests_with_no_failure():
    assert demonstrate(unacceptable=0.99, consumer_risk=0.05).units == 299
    result = demonstrate(unacceptable=0.9, mission="100 d", shape=2, units=5)
    assert result.allowed_failures == 0 and result.producer_risk is None
    assert 0.9 ** (5 * (result.days_each / 100) ** 2) == approx(0.1)


@pytest.mark.parametrize(
    ("keys", "verdict"),
    [
        (PLAN_9A | {"tested": 59, "failures": 5}, "continue"),
        (PLAN_9A | {"tested": 60, "failures": 5}, "accept"),
        (PLAN_9A | {"tested": 55, "failures": 0}, "accept"),
        (PLAN_9A | {"tested": 6, "failures": 6}, "reject"),
        (PLAN_9A | {"plan": "sequential", "tested": 0, "failures": 0}, "continue"),
        (PLAN_9A | {"plan": "sequential", "tested": 19, "failures": 0}, "continue"),
        (PLAN_9A | {"plan": "sequential", "tested": 20, "failures": 0}, "accept"),
        (PLAN_9A | {"plan": "sequential", "tested": 4, "failures": 3}, "reject"),
        (TIMED | {"time": "19000 d", "failures": 13}, "continue"),
        (TIMED | {"time": "21000 d", "failures": 13}, "accept"),
        (TIMED | {"time": "9000 d", "failures": 15}, "reject"),
        (TIMED | {"plan": "sequential", "running": ["2200 d", "2200 d"]}, "accept"),
        (TIMED | {"plan": "sequential", "shape": 2, "running": "1900 d"}, "continue"),
        (TIMED | {"plan": "sequential", "shape": 2, "running": "1950 d"}, "accept"),
        (TIMED | {"plan": "sequential", "shape": 2, "failed_at": ["600 d", "700 d"]}, "reject"),
    ],
)
def test_verdicts(keys, verdict):
    assert demonstrate(**keys).verdict == verdict


@pytest.mark.parametrize(
    ("keys", "said"),
    [
        ({"acceptable": 0.93, "unacceptable": 0.88, "lot": 10}, "1 defective would have to fail"),
        ({"acceptable": 0.5, "unacceptable": 0.4999}, "No test within"),
        (PLAN_9A | {"limit": 59}, "takes 60 units"),
        (PLAN_9A | {"allowed": 0, "producer_risk": 0.1}, "true risk is 53.7%"),
        (PLAN_9A | {"plan": "sequential", "limit": 30}, "A fixed plan takes 60 units"),
        (PLAN_9A | {"plan": "sequential", "limit": 1, "consumer_risk": 0.001}, "cut short"),
        (TIMED | {"plan": "sequential", "acceptable": "1010 d"}, "the limit is 400"),
    ],
)
def test_a_demand_that_no_plan_meets(keys, said):
    with pytest.raises(InfeasibleError, match=said):
        demonstrate(**keys)


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        ("", "No requirement"),
        ("--acceptable 95 --unacceptable 0.8", "above 1"),
        ("--acceptable 0.8 --unacceptable 0.9", "Swap them"),
        ("--acceptable 9h --unacceptable 0.9", "State both alike"),
        ("--acceptable 0.9", "unacceptable"),
        ("--unacceptable 0.9 --consumer-risk 0", "certainty"),
        ("--unacceptable 0.9 --plan sequental", "Did you mean 'sequential'"),
        ("--unacceptable 0.9 --shape 2", "needs its age"),
        ("--unacceptable 0.9 --plan binomial --lot 20", "go together"),
        ("--unacceptable 0.9 --units 20", "allowed is missing"),
        ("--unacceptable 0.9 --tested 2 --failures 3", "from 0 to 2"),
        ("--unacceptable 9h --shape 2 --time 5h --failures 1", "each unit's age"),
    ],
)
def test_bad_arguments_are_explained(run, flags, said):
    result = run("demonstrate", *flags.split())
    assert result.exit_code == 2 and said in result.output


def test_a_printed_length_is_enough_to_pass(run):
    flags = ["demonstrate", "--acceptable", "200h", "--unacceptable", "70h"]
    hours = run(*flags).output.split("Test for ")[1].split(" h")[0]
    judged = run(*flags, "--time", f"{hours}h", "--failures", 0, "--json")
    assert json.loads(judged.stdout)["verdict"] == "accept"
