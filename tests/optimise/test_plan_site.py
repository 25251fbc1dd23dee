import math
import random

import pytest

import plantopt
from tests import oracles, sites
from tests.site_oracle import SiteOracle

EXACT = {"step": "2 d", "end": "none", "gap": 0}


def check_against_brute_force(load, plant, horizon):
    oracle = SiteOracle(plant, horizon, step=2)
    best = oracle.least_cost()
    if math.isinf(best):
        with pytest.raises(plantopt.InfeasibleError):
            plantopt.plan(load(plant), horizon=f"{horizon} d", **EXACT)
        return
    plan = plantopt.plan(load(plant), horizon=f"{horizon} d", **EXACT)
    assert oracle.cost(oracles.schedule_of(plan, plant["equipment"])) == pytest.approx(
        best, rel=1e-5
    )
    assert (plan.expected_cost, plan.lower_bound) == pytest.approx((best, best), rel=2e-4)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("feature", sites.FEATURES)
def test_each_feature_equals_brute_force(load, feature, seed):
    check_against_brute_force(load, sites.site(random.Random(seed), [feature]), 8)


@pytest.mark.parametrize("seed", range(30))
def test_features_together_equal_brute_force(load, seed):
    draw = random.Random(seed)
    check_against_brute_force(load, sites.site(draw, draw.sample(sites.FEATURES, 5)), 8)


@pytest.mark.parametrize("seed", range(10))
def test_a_cut_in_rate_equals_brute_force(load, seed):
    draw = random.Random(seed)
    features = ["rate_loss", *draw.sample(sites.FEATURES, 4)]
    check_against_brute_force(load, sites.site(draw, features, items=2, horizon=6), 6)
