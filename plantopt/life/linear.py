"""Weibull estimators that are linear in the logarithms of the ages. Each gives shape and scale."""

import math
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import refusal
from plantopt.life.families import exp
from plantopt.life.ranks import each_at_risk, median_ranks
from plantopt.life.sample import Sample

MOST_WEIGHTED = 100
MOST_SUMMED = 10_000
_TABLE_ROUNDING = 1e-3


def least_squares(sample: Sample, exact_ranks: bool = False) -> tuple[float, float]:
    """The line of ln H on ln t through the median ranks: Weibull paper, without the eye."""
    _need_two_ages(sample, "Least squares")
    ages, chances = median_ranks(sample, exact_ranks)
    slope, x, y = line(np.log(ages), np.log(-np.log1p(-chances)))
    return slope, exp(x - y / slope)


def hazard_plot(sample: Sample) -> tuple[float, float]:
    """Nelson's line of ln t on ln H, where each failure adds one over the number at risk to H."""
    _need_two_ages(sample, "Hazard plotting")
    hazards = np.cumsum(1 / each_at_risk(sample))
    slope, x, y = line(np.log(hazards), np.log(sample.ordered_failures()))
    return 1 / slope, exp(y - slope * x)


def blie(sample: Sample) -> tuple[float, float]:
    """Mann's best linear invariant estimate: the weighted sums of least mean squared error."""
    _life_test(sample, "BLIE", MOST_WEIGHTED)
    return weighted_estimate(sample, *blie_weights(sample.lives, sample.failures))


def weighted_estimate(sample: Sample, a: ArrayLike, b: ArrayLike) -> tuple[float, float]:
    """From weights on the ordered logarithms, as tabled by Johns and Lieberman (1966).

    Those in `a` give ln(scale), and those in `b` give 1 / shape.
    """
    logs, a, b = _life_test(sample, "A weighted estimate", MOST_SUMMED), floats(a), floats(b)
    if not (a.shape == b.shape == logs.shape and abs(a.sum() - 1) + abs(b.sum()) < _TABLE_ROUNDING):
        remedy = "Give one of each for every failure. Those in a sum to 1, and those in b to 0."
        raise refusal("The weights do not fit this sample.", remedy)
    if (spread := float(b @ (logs - logs[-1]))) <= 0:
        raise refusal("These weights give no positive shape.", "Check their order and signs.")
    return 1 / spread, exp(float(a @ (logs - logs[-1]) + logs[-1]))


def glue(sample: Sample) -> tuple[float, float]:
    """Bain's good linear unbiased estimate, which is unbiased for 1 / shape and for ln(scale)."""
    logs = _life_test(sample, "GLUE", MOST_SUMMED)
    lives, failures = sample.lives, sample.failures
    means = order_means(lives, failures)
    if failures < lives:
        spread = float((logs[-1] - logs).sum() / (means[-1] - means).sum())
        return 1 / spread, exp(logs[-1] - means[-1] * spread)
    split = lives * 84 // 100
    weights = np.where(np.arange(lives) < split, -1, split / (lives - split))
    spread = float(weights @ (logs - logs[-1]) / (weights @ means))
    return 1 / spread, exp(float(logs.mean()) + np.euler_gamma * spread)


def line(x: Floats, y: Floats) -> tuple[float, float, float]:
    """The slope of y on x by least squares, and the means that the line passes through."""
    across = x - x.mean()
    return float(across @ (y - y.mean()) / (across @ across)), float(x.mean()), float(y.mean())


@lru_cache(maxsize=64)
def blie_weights(lives: int, failures: int) -> Floats:
    """The weights of the ordered logarithms: one row for ln(scale), and one for 1 / shape."""
    means = order_means(lives, failures)
    design = np.stack([np.ones(failures), means], axis=1)
    weighted = np.linalg.solve(_order_covariance(lives, failures), design).T
    errors = np.linalg.inv(weighted @ design)
    location, spread = errors @ weighted
    shrunk = spread / (1 + errors[1, 1])
    return np.stack([location - errors[0, 1] * shrunk, shrunk])


def order_means(lives: int, failures: int) -> Floats:
    """The mean of ln X for each of the first ordered lives X of a unit exponential.

    X is a sum of independent exponential gaps, so its Laplace transform L is a product, and
    E ln X is the integral of e^-s - L(s) over ln s. Unlike the alternating sums behind the printed
    tables, this loses no digits as the sample grows.
    """
    s, step = _transform_grid(lives)
    transforms = np.cumprod(1 / (1 + s / (lives - np.arange(failures))[:, None]), axis=0)
    return floats((np.exp(-s) - transforms).sum(axis=1) * step)


def _order_covariance(lives: int, failures: int) -> Floats:
    """Cov(ln X, ln Y) is the integral of L(s, u) - L(s, 0) L(0, u) over ln s and ln u."""
    s, step = _transform_grid(lives)
    gaps = 1 / (1 + s / (lives - np.arange(failures))[:, None])
    joint, covariance = np.ones((len(s), len(s))), np.zeros((failures, failures))
    for early, alone in enumerate(np.cumprod(gaps, axis=0)):
        joint /= 1 + np.add.outer(s, s) / (lives - early)
        shared = (joint - np.outer(alone, alone)).sum(axis=0)
        later = np.cumprod(np.vstack([shared, gaps[early + 1 :]]), axis=0)
        covariance[early, early:] = covariance[early:, early] = later.sum(axis=1) * step**2
    return covariance


def _transform_grid(lives: int) -> tuple[Floats, float]:
    step = 0.25
    return np.exp(np.arange(-30, 30 + math.log(lives), step)), step


def _need_two_ages(sample: Sample, name: str) -> None:
    ages = sample.time[sample.failed]
    if not len(ages) or ages.max() <= ages.min() * (1 + 1e-12):
        remedy = "Give a shape, or use the method seqlim."
        raise refusal(f"{name} needs failures at two different ages.", remedy)


def _life_test(sample: Sample, name: str, most: int) -> Floats:
    """The ordered logarithms of the failures, if no item left the test before the last of them."""
    _need_two_ages(sample, name)
    last = sample.time[sample.failed].max()
    if sample.has_late_entry or (sample.time[~sample.failed] < last).any():
        cause = f"{name} needs items that all ran from new until they failed, or the last one did."
        raise refusal(cause, "Use the method mle, which takes any suspensions.")
    if sample.failures > most:
        raise refusal(f"{name} takes up to {most:,} failures.", "Use the method mle.")
    return np.log(sample.ordered_failures())
