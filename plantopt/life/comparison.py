"""Whether two groups (suppliers, sites, before and after a change) have the same Weibull life."""

import math
from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import check_share
from plantopt.life.families import exp
from plantopt.life.fitted import NoFit
from plantopt.life.likelihood import Maximum, fit_weibull
from plantopt.life.newton import climb
from plantopt.life.pivots import Pivotal, Pivots, simulate_pivots
from plantopt.life.profile import Profile, ratio_p_value
from plantopt.life.sample import Sample

_MOST_SIMULATED = 200


@dataclass(frozen=True)
class Comparison:
    """Two-sided tests of equal shapes and of equal scales. Ratios are first over second."""

    kind: str
    exact: bool
    shape_ratio: float
    shape_p_value: float
    scale_ratio: float
    scale_p_value: float
    """Given a common shape, unless the shapes differ."""
    shapes_differ: bool
    longer: int | None
    """Which has the larger scale, 0 or 1, if the difference is more than chance."""
    crossing_age: float | None
    """Where the shapes differ: below this age the group of larger shape fails less."""


def compare_lives(first: Sample, second: Sample, confidence: float = 0.9) -> Comparison | NoFit:
    """By Thoman's pivots where they hold for both samples, and else by likelihood ratio."""
    check_share(confidence=confidence)
    exact = all(s.ends_at_a_failure and s.failures <= _MOST_SIMULATED for s in (first, second))
    fits = []
    for name, sample in (("first", first), ("second", second)):
        least = 2 if exact else 3
        if sample.failures < least or not (fit := fit_weibull(sample)):
            cause = f"The {name} group has too few failures at different ages to be compared."
            return NoFit(sample, cause, f"Each group needs a Weibull fit of {least} or more.")
        fits.append(fit)
    one, two = fits
    tests = _by_pivots if exact else _by_likelihood
    shape_p, scale_p, log_ratio = tests(one, two, 1 - confidence)
    differ = shape_p < 1 - confidence
    crossing = None
    if differ and one.spread != two.spread:
        apart = two.spread * math.log(one.typical / two.typical) / (one.spread - two.spread)
        crossing = exp(math.log(one.typical) + apart)
    return Comparison(
        kind=Pivotal.kind if exact else Profile.kind,
        exact=exact,
        shape_ratio=one.spread / two.spread,
        shape_p_value=shape_p,
        scale_ratio=exp(log_ratio),
        scale_p_value=scale_p,
        shapes_differ=differ,
        longer=int(log_ratio < 0) if scale_p < 1 - confidence else None,
        crossing_age=crossing if crossing and crossing < math.inf else None,
    )


def scale_pivot(one: Pivots, two: Pivots, ratio: float = 1.0) -> Floats:
    """Thoman's Z: the mean fitted shape times ln of the ratio of the fitted scales, where the true
    scales to the power of their common shape are in this ratio."""
    difference = one.scale / one.shape - two.scale / two.shape + math.log(ratio)
    return floats((one.shape + two.shape) / 2 * difference)


def _by_pivots(one: Maximum, two: Maximum, significance: float) -> tuple[float, float, float]:
    first, second = (
        simulate_pivots(fit.likelihood.sample.lives, fit.likelihood.sample.failures, seed=seed)
        for seed, fit in enumerate((one, two))
    )
    log_ratio = math.log(one.typical / two.typical)
    shape_p = _two_sided(first.shape / second.shape, one.spread / two.spread)
    if shape_p < significance:
        # Thoman's test is then too ready to find a difference, so each keeps its own shape.
        scale_p = _two_sided(first.scale / one.spread - second.scale / two.spread, log_ratio)
    else:
        scale_p = _two_sided(scale_pivot(first, second), (one.spread + two.spread) / 2 * log_ratio)
    return shape_p, scale_p, log_ratio


def _two_sided(draws: Floats, seen: float) -> float:
    rarer = min(np.count_nonzero(draws <= seen), np.count_nonzero(draws >= seen))
    return min(2 * (int(rarer) + 1) / (len(draws) + 1), 1.0)


def _by_likelihood(one: Maximum, two: Maximum, significance: float) -> tuple[float, float, float]:
    first, second = Profile(one), Profile(two)
    free = one.height + two.height
    start = floats([min(one.point[1], two.point[1])])
    common = climb(lambda at: first.height_at(at[0]) + second.height_at(at[0]), start)
    shape_p = ratio_p_value(free - common.height)
    held = [fit_weibull(fit.likelihood.sample, math.exp(common.at[0])) for fit in (one, two)]
    pooled = fit_weibull(one.likelihood.sample.joined(two.likelihood.sample))
    if shape_p >= significance and pooled and held[0] and held[1]:
        drop = held[0].log_likelihood + held[1].log_likelihood - pooled.log_likelihood
        return shape_p, ratio_p_value(drop), math.log(held[0].typical / held[1].typical)

    from scipy.optimize import minimize_scalar

    log_ratio = math.log(one.typical / two.typical)

    def drop_at(share: float) -> float:
        scale = two.typical * math.exp(share * log_ratio)
        return min(free - first.height_at_scale(scale) - second.height_at_scale(scale), 1e9)

    least = minimize_scalar(drop_at, bounds=(0, 1), method="bounded").fun
    return shape_p, ratio_p_value(min(least, drop_at(0), drop_at(1))), log_ratio
