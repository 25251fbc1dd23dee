"""Hand methods from the handbooks, for checking older studies. All take complete samples."""

import math
from statistics import NormalDist
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.base.errors import suggest
from plantopt.life.checks import check_share, ordered_values, require
from plantopt.life.linear import line

_EULER = float(np.euler_gamma)
_LOG_VARIANCE = math.pi**2 / 6  # of the logarithm of an exponential life


def moment_estimate(
    values: ArrayLike,
    distribution: Literal["weibull", "normal", "lognormal", "largest_extreme_value"],
) -> dict[str, float]:
    """Parameters from the mean and standard deviation: Menon's for a Weibull, and Gumbel's for the
    largest extreme value."""
    _check_choice(distribution, ("weibull", "normal", "lognormal", "largest_extreme_value"))
    ordered = _distinct(values)
    mean, sd = float(ordered.mean()), float(ordered.std(ddof=1))
    if distribution == "normal":
        return {"mean": mean, "sd": sd}
    if distribution == "largest_extreme_value":
        scores = -np.log(-np.log(_mean_ranks(len(ordered))))
        scale = sd / float(scores.std())
        return {"location": mean - scale * float(scores.mean()), "scale": scale}
    require(ordered[0] > 0, "Lives must be above zero.", "Correct them.")
    if distribution == "lognormal":
        variance = math.log1p((sd / mean) ** 2)
        return {"median": mean * math.exp(-variance / 2), "sigma": math.sqrt(variance)}
    logs = np.log(ordered)
    shape = math.sqrt(_LOG_VARIANCE / logs.var(ddof=1))
    return {"shape": shape, "scale": math.exp(logs.mean() + _EULER / shape)}


def paper_estimate(
    values: ArrayLike, distribution: Literal["normal", "largest_extreme_value"]
) -> dict[str, float]:
    """The line on normal or extreme-value probability paper, as RADC-TR-85-194 draws it."""
    from scipy.special import ndtri

    _check_choice(distribution, ("normal", "largest_extreme_value"))
    ordered = _distinct(values)
    size = len(ordered)
    if distribution == "normal":
        slope, score, mean = line(ndtri(_mean_ranks(size)), ordered)
        return {"mean": mean - slope * score, "sd": slope}
    chances = (np.arange(1, size + 1) - 0.3) / (size + 0.4)
    slope, mean, score = line(ordered, -np.log(-np.log(chances)))
    return {"location": mean - score / slope, "scale": 1 / slope}


def large_sample_reliability(
    fitted: float,
    lives: int,
    confidence: float = 0.9,
    form: Literal["direct", "iterated", "largest_extreme_value"] = "iterated",
) -> float:
    """A one-sided lower limit of a fitted reliability, from the normal approximation.

    `direct` and `iterated` are Thoman's, for a Weibull. All three run high below about 40 lives.
    """
    check_share(fitted=fitted, confidence=confidence)
    _check_choice(form, ("direct", "iterated", "largest_extreme_value"))
    require(lives >= 10 and confidence >= 0.5, "This needs 10 lives or more.", "Use exact limits.")
    reach = NormalDist().inv_cdf(confidence) / math.sqrt(lives)

    def error(log_hazard: float) -> float:
        return math.sqrt(1 + (log_hazard - 1 + _EULER) ** 2 / _LOG_VARIANCE)

    def drop(reliability: float) -> float:
        hazard = -math.log(reliability)
        return reach * reliability * hazard * error(math.log(hazard))

    if form == "direct":
        return max(fitted - drop(fitted), 0.0)
    from scipy.optimize import brentq

    if form == "iterated":
        return float(brentq(lambda limit: limit + drop(limit) - fitted, 1e-300, fitted))
    require(reach**2 < 0.9 * _LOG_VARIANCE, "These are too few lives.", "Lower the confidence.")
    score = math.log(-math.log1p(-fitted))
    lowest = brentq(lambda limit: limit + reach * error(limit) - score, -1e5, score)
    return -math.expm1(-math.exp(lowest))


def _check_choice(word: str, choices: tuple[str, ...]) -> None:
    require(word in choices, f"This method has no '{word}'.", suggest(word, choices))


def _distinct(values: ArrayLike) -> Floats:
    ordered = ordered_values(values)
    require(ordered[0] < ordered[-1], "The values are all the same.", "It takes two that differ.")
    return ordered


def _mean_ranks(size: int) -> Floats:
    return floats(np.arange(1, size + 1) / (size + 1))
