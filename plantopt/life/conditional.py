"""Lawless's conditional limits for a Weibull: exact where the pivots are, with no simulation."""

import math
from collections.abc import Callable

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.families import exp
from plantopt.life.likelihood import Maximum


class Conditional:
    """Each limit is given by the chance that the true value lies below it.

    With a = ln H of each life under the fit, and S(z) the sum of e^(a z), the ratio z of the true
    shape to the fitted one has a density in proportion to z^(r - 2) e^(z sum of failed a) / S(z)^r.
    Given z, the true H at the fitted scale times S(z) follows a gamma law of shape r.
    """

    kind = "Lawless's conditional"

    def __init__(self, maximum: Maximum) -> None:
        sample = maximum.likelihood.sample
        self.exact, self.failures = sample.ends_at_a_failure, sample.failures
        self.shape, self.log_scale = maximum.spread, math.log(maximum.typical)
        ages, rows = np.unique(sample.time, return_inverse=True)
        count = np.bincount(rows, sample.count)
        scores = self.shape * (np.log(ages) - self.log_scale)
        error = maximum.errors[1]
        points = 801 if self.failures < 1000 else 161
        self.logs = np.linspace(-9 * error - 25 / self.failures, 7 * error, points)
        self.ratios = np.exp(self.logs)
        sums = [np.exp(z * (scores - scores[-1])) @ count for z in self.ratios]
        self.log_sums = np.log(sums) + self.ratios * scores[-1]
        failed = scores[rows][sample.failed] @ sample.count[sample.failed]
        density = (self.failures - 1) * self.logs + self.ratios * failed
        density -= self.failures * self.log_sums
        weights = np.exp(density - density.max())
        self.weights = weights / weights.sum()

    def spread(self, below: float) -> float:
        chances = np.cumsum(self.weights) - self.weights / 2
        return self.shape * math.exp(np.interp(below, chances, self.logs))

    def typical(self, below: float) -> float:
        return self.age_at(np.zeros_like, below)

    def age_at(self, log_hazard: Callable[[Floats], Floats], below: float) -> float:
        wanted = log_hazard(self.shape * self.ratios)
        score = _root(lambda score: 1 - self._chance_below(wanted, score) - below)
        return exp(self.log_scale + score / self.shape)

    def log_hazard_at(self, age: float, below: float) -> float:
        score = self.shape * (math.log(age) - self.log_scale)
        return _root(lambda wanted: self._chance_below(floats(wanted), score) - below)

    def _chance_below(self, log_hazard: Floats, score: float) -> float:
        """That the true ln H is below `log_hazard`, at the age where the fitted one is `score`."""
        from scipy.special import gammainc

        points = np.exp(np.minimum(log_hazard - score * self.ratios + self.log_sums, 700))
        return float(self.weights @ gammainc(self.failures, points))


def _root(rising: Callable[[float], float]) -> float:
    from scipy.optimize import brentq

    reach = 1.0
    while rising(-reach) > 0 or rising(reach) < 0:
        reach *= 4
        if reach > 1e15:
            return math.inf if rising(reach) < 0 else -math.inf
    return float(brentq(rising, -reach, reach))
