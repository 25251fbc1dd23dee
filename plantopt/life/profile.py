"""Likelihood-ratio limits: the values that the likelihood does not rule out."""

import math
from collections.abc import Callable
from functools import cache, partial
from statistics import NormalDist

from plantopt.base.arrays import floats
from plantopt.life.families import Weibull, exp
from plantopt.life.likelihood import STEEPEST, Maximum, log_exposure
from plantopt.life.newton import climb

Position = Callable[[float, float], float]
"""The position that a value of some quantity and a steepness imply."""

# A spread that may be this far from its estimate, in logarithms, counts as having no limit.
_OPEN = math.log(500)


class Profile:
    """Each limit is given by the chance that the true value lies below it. A limit that the data
    do not set is zero or infinite."""

    kind = "likelihood ratio"
    exact = False

    def __init__(self, maximum: Maximum) -> None:
        self.maximum, self.likelihood = maximum, maximum.likelihood
        self.family, self.unit = self.likelihood.family, self.likelihood.unit
        self._last_steepness = maximum.point[1]

    def spread(self, below: float) -> float:
        power = math.log(self.family.spread(1, 1))
        error = math.sqrt(self.maximum.covariance[1, 1])
        start, side = self.maximum.point[1], below if power > 0 else 1 - below
        steepness = self._limit(self.height_at, start, error, side, _OPEN / abs(power))
        return self.family.spread(steepness, self.unit)

    def typical(self, below: float) -> float:
        start, error = self.family.typical(self.maximum.point), self.maximum.errors[0]
        return self.family.age(self._along(self.family.position, start, error, below), self.unit)

    def age_at(self, log_hazard: Callable[[float], float], below: float) -> float:
        """For a Weibull: the age at which ln H reaches this function of the shape."""

        def position(y: float, steepness: float) -> float:
            return y * exp(steepness) - log_hazard(exp(steepness))

        shape = self.maximum.spread
        start = (self.maximum.point[0] + log_hazard(shape)) / shape
        error = self._score_error(start) / shape
        return self.family.age(self._along(position, start, error, below), self.unit)

    def log_hazard_at(self, age: float, below: float) -> float:
        """For a Weibull: ln H at this age."""
        y = math.log(age) - math.log(self.unit)
        start = y * self.maximum.spread - self.maximum.point[0]
        error = self._score_error(y)
        return self._along(lambda z, steepness: y * exp(steepness) - z, start, error, below)

    def height_at(self, steepness: float) -> float:
        """The greatest log-likelihood that this steepness allows."""
        sample, family, point = self.likelihood.sample, self.family, self.maximum.point
        starts = [point[0], family.position(family.typical(point), steepness)]
        if type(family) is Weibull:
            exposure = log_exposure(sample, exp(steepness), self.unit)
            starts.append(exposure - math.log(sample.failures))
            if not sample.has_intervals:
                return self.likelihood((starts[-1], steepness))
        start = max(starts, key=lambda position: self.likelihood((position, steepness)))
        return climb(lambda at: self.likelihood((at[0], steepness)), floats([start])).height

    def height_at_scale(self, scale: float) -> float:
        """The same for a Weibull's scale."""
        start = self.family.typical(self.maximum.point)
        return self._height_along(self.family.position, start, math.log(scale / self.unit))

    def _score_error(self, y: float) -> float:
        slope = floats([-1, y * self.maximum.spread])
        return math.sqrt(slope @ self.maximum.covariance @ slope)

    def _along(self, position: Position, start: float, error: float, below: float) -> float:
        far = 1500 if self.family.logarithmic else 1e6
        return self._limit(partial(self._height_along, position, start), start, error, below, far)

    def _height_along(self, position: Position, start: float, value: float) -> float:
        def at(steepness: float) -> float:
            if abs(steepness) >= STEEPEST:
                return -math.inf
            return self.likelihood((position(value, steepness), steepness))

        best = self.maximum.point[1]
        if self.maximum.is_held:
            return at(best)
        # A distant value is best met by a flatter law, so the climb may start from one.
        flatter = best - math.log1p(abs(value - start) * exp(best))
        first = max((best, (best + flatter) / 2, flatter, self._last_steepness), key=at)
        top = climb(lambda point: at(point[0]), floats([first]))
        self._last_steepness = float(top.at[0])
        return top.height

    def _limit(
        self, height: Callable[[float], float], start: float, error: float, below: float, far: float
    ) -> float:
        from scipy.optimize import brentq

        score = NormalDist().inv_cdf(below)
        if score == 0:
            return start

        @cache
        def excess(value: float) -> float:
            """The root of twice the drop is nearly straight in the value, so it solves quickly."""
            drop = 0 if value == start else min(max(self.maximum.height - height(value), 0), 1e6)
            return math.sqrt(2 * drop) - abs(score)

        near, step = start, math.copysign(min(1.1 * abs(score) * error, far / 4), score)
        while excess(start + step) < 0:
            if abs(step) >= far:
                return math.copysign(math.inf, score)
            near, step = start + step, math.copysign(min(2 * abs(step), far), score)
        limit = float(brentq(excess, near, start + step, xtol=1e-7 * min(error, 1)))
        # A jump in place of a root is where the arithmetic gave out before the likelihood fell.
        return limit if abs(excess(limit)) < 0.01 else math.copysign(math.inf, score)


def ratio_p_value(drop: float) -> float:
    """Of a likelihood-ratio test with one degree of freedom, from the drop in log-likelihood."""
    return math.erfc(math.sqrt(max(drop, 0)))
