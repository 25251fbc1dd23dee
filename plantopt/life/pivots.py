"""Thoman's (1968) pivots, simulated in place of his tables.

V = fitted shape / true shape and T = fitted shape * ln(fitted scale / true scale) have a joint law
that depends only on the numbers of lives and failures, if the sample is complete or was stopped at
a failure.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import check_share, require
from plantopt.life.families import exp
from plantopt.life.likelihood import Maximum
from plantopt.life.newton import weibull_shape

DRAWS = 40_000
MOST_FAILURES = 2_000
_CELLS = 30_000  # in one block of samples, so that it stays in the processor's cache


@dataclass(frozen=True, eq=False)
class Pivots:
    """Draws of the pivots, and what follows from them alone."""

    failures: int
    shape: Floats
    """V."""
    scale: Floats
    """T."""

    @property
    def unbiasing_factor(self) -> float:
        """Times the fitted shape, this is right on average. With two failures nothing is."""
        require(self.failures > 2, "Two failures have no unbiased shape.", "It takes three.")
        return 1 / float(self.shape.mean())

    def life(self, reliability: float) -> Floats:
        """The pivot of the age that this share survives."""
        check_share(reliability=reliability)
        return self.scale - self.shape * math.log(-math.log(reliability))

    def reliability_limit(self, fitted: float, confidence: float) -> float:
        """The one-sided lower limit of a reliability whose estimate is `fitted`."""
        check_share(fitted=fitted, confidence=confidence)
        log_hazards = (self.scale + math.log(-math.log(fitted))) / self.shape
        return math.exp(-exp(float(np.quantile(log_hazards, confidence))))

    def fitted_reliability(self, true: float) -> Floats:
        """Draws of the estimate of a reliability."""
        with np.errstate(over="ignore"):
            return floats(np.exp(-np.exp(-self.life(true))))

    def shape_power(self, ratio: float, significance: float) -> float:
        """The chance that a one-sided test detects a shape `ratio` times the one tested."""
        return float(np.mean(ratio * self.shape > np.quantile(self.shape, 1 - significance)))

    def scale_power(self, ratio: float, significance: float) -> float:
        """The same for the scale, where `ratio` is that of the scales to the power of the shape."""
        shifted = self.scale + self.shape * math.log(ratio)
        return float(np.mean(shifted > np.quantile(self.scale, 1 - significance)))


@lru_cache(maxsize=64)
def simulate_pivots(
    lives: int, failures: int | None = None, draws: int = DRAWS, seed: int = 0
) -> Pivots:
    """The pivots for a test of `lives` items, stopped at a number of failures (default: all)."""
    failures = lives if failures is None else failures
    cause = f"Pivots need 2 to {MOST_FAILURES:,} failures, and no more than there are lives."
    require(2 <= failures <= min(lives, MOST_FAILURES), cause, "Use likelihood-ratio limits.")
    random = np.random.default_rng([seed, lives, failures])
    at_risk = lives - np.arange(failures)
    count = np.ones(failures)
    count[-1] += lives - failures
    shapes, scales = [], []
    rows = max(_CELLS // failures, 1)
    for done in range(0, draws, rows):
        gaps = random.standard_exponential((min(rows, draws - done), failures)) / at_risk
        logs = np.log(np.cumsum(gaps, axis=1))
        y = logs - logs[:, -1:]
        shape = weibull_shape(y, count, y.mean(axis=1))
        shapes.append(shape)
        scales.append(np.log(np.exp(y * shape[:, None]) @ count / failures) + shape * logs[:, -1])
    return Pivots(failures, np.concatenate(shapes), np.concatenate(scales))


class Pivotal:
    """Limits from the pivots, each given by the chance that the true value lies below it."""

    kind = "Thoman's pivots"
    exact = True

    def __init__(self, maximum: Maximum) -> None:
        sample = maximum.likelihood.sample
        self.pivots = simulate_pivots(sample.lives, sample.failures)
        self.shape, self.log_scale = maximum.spread, math.log(maximum.typical)

    def spread(self, below: float) -> float:
        return self.shape / float(np.quantile(self.pivots.shape, 1 - below))

    def typical(self, below: float) -> float:
        return exp(self.log_scale - float(np.quantile(self.pivots.scale, 1 - below)) / self.shape)

    def age_at(self, log_hazard: Callable[[Floats], Floats], below: float) -> float:
        drawn = self.pivots
        offsets = drawn.shape * log_hazard(self.shape / drawn.shape) - drawn.scale
        return exp(self.log_scale + float(np.quantile(offsets, below)) / self.shape)

    def log_hazard_at(self, age: float, below: float) -> float:
        fitted = self.shape * (math.log(age) - self.log_scale)
        return float(np.quantile((self.pivots.scale + fitted) / self.pivots.shape, below))
