"""Ways of stating a life, and the Weibull that they fix (RADC-TR-85-194 sections 3 and 4.3)."""

import math
from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from plantopt.life.distributions import Life, Weibull

LEAST_SHAPE, MOST_SHAPE = 0.1, 100.0


class Fact(NamedTuple):
    """The share `reliability` survives to `time`. With no share, `time` is the mean life."""

    time: float
    reliability: float | None

    def log_scale(self, shape: float) -> float:
        if self.reliability is None:
            return math.log(self.time) - math.lgamma(1 + 1 / shape)
        return math.log(self.time) - math.log(-math.log(self.reliability)) / shape

    def life(self, shape: float) -> Weibull:
        return Weibull(shape, math.exp(self.log_scale(shape)))


# The share that survives to each named measure of life.
MEASURES = {"mean": None, "scale": math.exp(-1), "median": 0.5, "l10": 0.9}


def from_l10(l10: float, shape: float) -> Weibull:
    return Fact(l10, MEASURES["l10"]).life(shape)


def lives_with(first: Fact, second: Fact) -> list[Weibull]:
    """Every Weibull for which both hold. A mean and a late quantile can fit two, or none."""

    def misfit(shape: float) -> float:
        return first.log_scale(shape) - second.log_scale(shape)

    shapes = np.geomspace(LEAST_SHAPE, MOST_SHAPE, 4000).tolist()
    above = [misfit(shape) > 0 for shape in shapes]
    return [
        first.life(root(misfit, shapes[i], shapes[i + 1]))
        for i in range(len(shapes) - 1)
        if above[i] != above[i + 1]
    ]


def average_rate(modes: Iterable[Life], age: float) -> float:
    """The failure rate averaged up to `age`. It holds only for a part renewed at that age."""
    return sum(float(mode.cumulative_hazard(age)) for mode in modes) / age


def root(function: Callable[[float], float], low: float, high: float) -> float:
    """Where the sign changes between two nearby positive numbers. SciPy is slow to load."""
    starts_above = function(low) > 0
    for _ in range(50):
        middle = math.sqrt(low) * math.sqrt(high)
        low, high = (middle, high) if (function(middle) > 0) == starts_above else (low, middle)
    return low
