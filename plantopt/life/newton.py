"""Newton's method for the top of a log-likelihood, and for the Weibull shape."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from plantopt.base.arrays import Floats, floats

_STEP = 5e-4
_SETTLED = 1e-5
# Less curvature than this means a standard error above 30 steps: the data do not fix the point.
_FLAT = 1e-3


class Top(NamedTuple):
    at: Floats
    height: float
    curvature: Floats
    """The negative Hessian."""
    is_peak: bool
    """False where the function only levels off, or rises without end."""


def climb(function: Callable[[Floats], float], start: Floats, steps: int = 100) -> Top:
    """The maximum of a smooth function of one or two numbers that vary on a scale of one.

    General optimisers report success on a plateau, which is how a likelihood with no maximum
    yields a confident wrong fit. Here a peak must be level and curved in every direction.
    """
    at, height, reach = start, function(start), 2.0
    for _ in range(steps):
        slope, curvature = _derivatives(function, at, height)
        if not (np.isfinite(curvature).all() and np.isfinite(slope).all()):
            break
        bends, axes = np.linalg.eigh(curvature)
        step = axes @ (axes.T @ slope / np.maximum(np.abs(bends), 1e-9))
        length = float(np.abs(step).max())
        if length < _SETTLED:
            return Top(at + step, height, curvature, bool(bends[0] > _FLAT))
        step, higher = _line_search(function, at, step * min(1, reach / length), height)
        if not higher > height:
            return Top(at, height, curvature, bool(bends[0] > _FLAT and length < 1e-2))
        reach = max(2.0, 2 * float(np.abs(step).max()))
        at, height = at + step, higher
    return Top(at, height, curvature, False)


def _line_search(
    function: Callable[[Floats], float], at: Floats, step: Floats, height: float
) -> tuple[Floats, float]:
    value = function(at + step)
    if value > height + 100:
        # On the wall of an exponential, Newton's steps are far too short.
        while (further := function(at + 2 * step)) > value + 1:
            step, value = 2 * step, further
    for _ in range(20):
        if value > height:
            break
        step = step / 2
        value = function(at + step)
    return step, value


def _derivatives(
    function: Callable[[Floats], float], at: Floats, height: float
) -> tuple[Floats, Floats]:
    moves = _STEP * np.eye(len(at))
    up = floats([function(at + move) for move in moves])
    down = floats([function(at - move) for move in moves])
    with np.errstate(invalid="ignore", over="ignore"):
        curvature = np.diag(2 * height - up - down)
        if len(at) == 2:
            both = 2 * height - function(at + _STEP) - function(at - _STEP)
            curvature[0, 1] = curvature[1, 0] = (both - curvature.trace()) / 2
        return (up - down) / (2 * _STEP), curvature / _STEP**2


def weibull_shape(y: Floats, count: Floats, failure_mean: Floats) -> Floats:
    """The shape of greatest likelihood for right-censored lives, for one sample or rows of them.

    `y` holds the logarithms of the ages less the largest, so no power overflows. The equation
    1 / shape + failure_mean = (mean of y, weighted by t^shape) has one root if failure_mean < 0.
    """
    low = -1 / failure_mean
    shape = 1.5 * low
    first, second = y * count, y * y * count
    for _ in range(200):
        powers = np.exp(y * shape[..., None])
        total = powers @ count
        mean = np.vecdot(powers, first) / total
        variance = np.vecdot(powers, second) / total - mean * mean
        step = (1 / shape + failure_mean - mean) / (1 / shape**2 + variance)
        # Steps may overshoot in either direction, so the side below the root is remembered.
        low = np.where(step > 0, shape, low)
        shape = np.maximum(shape + step, (low + shape) / 2)
        if (abs(step) < 1e-6 * shape).all():
            return floats(shape)
    return np.full_like(shape, math.nan)
