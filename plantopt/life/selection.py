"""Planning a trial to pick the longer-lived of two kinds that share a Weibull shape."""

import math
from typing import NamedTuple

import numpy as np

from plantopt.life.checks import check_share, require
from plantopt.life.comparison import scale_pivot
from plantopt.life.pivots import simulate_pivots
from plantopt.life.quadrature import tanh_sinh


class Trial(NamedTuple):
    """The chance of picking the better kind, and the mean length in scales of the worse."""

    chance_right: float
    duration: float


def selection_trial(
    lives: int, shape: float, scale_ratio: float, failures: int | None = None
) -> Trial:
    """Run `lives` of each kind, where one has `scale_ratio` times the scale of the other.

    By default all run to failure and the larger fitted scale wins (Thoman, 1968). With `failures`,
    the kind that first has that many loses (Qureishi, 1964).
    """
    from scipy.special import betaincc, betainccinv

    rank = failures or lives
    require(shape > 0 and scale_ratio >= 1, "The shape or ratio is too small.", "Correct it.")
    require(1 <= rank <= lives, "The failures must be from 1 to the lives.", "Correct them.")
    ratio = scale_ratio**shape
    nodes, weights = tanh_sinh()
    # The worse kind's H when it reaches that failure, by quantile.
    hazard = -np.log(np.maximum(betainccinv(lives - rank + 1, rank, nodes), 1e-300))
    better_lasts = betaincc(rank, lives - rank + 1, -np.expm1(-hazard / ratio))
    worse_lasts = betaincc(rank, lives - rank + 1, -np.expm1(-hazard * ratio))
    ages = hazard ** (1 / shape)
    first = float(ages * (better_lasts + scale_ratio * worse_lasts) @ weights)
    if failures:
        return Trial(float(better_lasts @ weights), first)
    right = scale_pivot(simulate_pivots(lives), simulate_pivots(lives, seed=1), ratio) > 0
    return Trial(float(right.mean()), (1 + scale_ratio) * float(ages @ weights) - first)


def comparison_power(
    lives: int, significance: float = 0.05, *, shape_ratio: float = 1.0, hazard_ratio: float = 1.0
) -> tuple[float, float]:
    """The chances that one-sided tests on two complete samples of this size detect a ratio of the
    shapes, and a ratio of the scales to the power of a common shape."""
    check_share(significance=significance)
    positive = 0 < shape_ratio < math.inf and 0 < hazard_ratio < math.inf
    require(positive, "A ratio must be above zero.", "Correct it.")
    one, two = simulate_pivots(lives), simulate_pivots(lives, seed=1)
    shapes, level = one.shape / two.shape, 1 - significance
    scales = scale_pivot(one, two, hazard_ratio) > np.quantile(scale_pivot(one, two), level)
    return float(np.mean(shape_ratio * shapes > np.quantile(shapes, level))), float(scales.mean())
