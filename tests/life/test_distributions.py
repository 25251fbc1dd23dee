import math

import numpy as np
import pytest
from scipy import integrate, stats

from plantopt.life.competing import pairwise_first_chances
from plantopt.life.distributions import Exponential, Fixed, Gamma, Lognormal, Normal, Weibull
from plantopt.life.renewal import RenewalFunction, time_failed

PAIRS = [
    (Weibull(2.5, 100), stats.weibull_min(2.5, scale=100)),
    (Weibull(0.6, 100), stats.weibull_min(0.6, scale=100)),
    (Weibull(1.5, 80, 20), stats.weibull_min(1.5, 20, 80)),
    (Exponential(0.01), stats.expon(scale=100)),
    (Lognormal(90, 0.7), stats.lognorm(0.7, scale=90)),
    (Normal(100, 60), stats.truncnorm(-100 / 60, np.inf, 100, 60)),
    (Gamma(3.5, 30), stats.gamma(3.5, scale=30)),
]


@pytest.mark.parametrize(("life", "peer"), PAIRS)
def test_agrees_with_scipy(life, peer):
    times, chances = np.array([0, 1, 30, 100, 300]), np.array([1e-6, 0.3, 0.999])
    assert life.failure_chance(times) == pytest.approx(peer.cdf(times), rel=1e-9, abs=1e-15)
    assert life.quantile(chances) == pytest.approx(peer.ppf(chances))
    assert life.mean == pytest.approx(peer.mean(), rel=1e-6)
    assert life.after(70).survival(times) == pytest.approx(peer.sf(70 + times) / peer.sf(70))
    left = peer.expect(lb=70, ub=120, conditional=True) - 70
    assert life.after(70).mean_before(50) == pytest.approx(left)
    assert time_failed(life, 90) == pytest.approx(integrate.quad(peer.cdf, 0, 90)[0], rel=1e-3)


def test_gamma_far_in_its_tail():
    life = Gamma(2, 1)
    assert life.cumulative_hazard(5000) == pytest.approx(5000 - math.log(5001), rel=1e-12)
    assert life.after(5000).mean == pytest.approx(5002 / 5001, rel=1e-6)


@pytest.mark.parametrize("span", [0.05, 3, 80, 5000])
def test_renewals_of_an_erlang_life_match_the_closed_form(span):
    times = np.linspace(0, span, 9)
    exact = times / 2 - (1 - np.exp(-2 * times)) / 4
    assert RenewalFunction(Gamma(2, 1), span)(times) == pytest.approx(exact, rel=2e-4)


@pytest.mark.parametrize(("life", "peer"), PAIRS)
def test_renewals_from_an_age_match_simulation(life, peer):
    random = np.random.default_rng(1)
    lives = peer.rvs(size=(40_000, 40), random_state=random)
    lives[:, 0] = peer.isf(random.random(len(lives)) * peer.sf(60)) - 60
    counts = (lives.cumsum(axis=1) <= 250).sum(axis=1)
    error = counts.std() / math.sqrt(len(counts))
    assert RenewalFunction(life, 400)(250, age=60) == pytest.approx(counts.mean(), abs=4 * error)


def test_first_chances_multiply_the_pairwise_ones():
    lives = [Exponential(1), Exponential(2), Exponential(5)]
    expected = [1 / 3 * 1 / 6, 2 / 3 * 2 / 7, 5 / 6 * 5 / 7]
    assert pairwise_first_chances(lives, lives) == pytest.approx(expected)
    assert pairwise_first_chances([Fixed(0.5)], lives) == pytest.approx([math.exp(-4)])
