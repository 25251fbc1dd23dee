"""The distributions that can be fitted, all written in the same two numbers.

Ages are first mapped to y: ln(t / unit), or t / unit - 1 where lives may be negative. A family is
then a law for the score z = y e^steepness - position. A step of one in either number changes the
law by a like amount, whatever the unit of time and the scatter, so one optimiser serves them all.
"""

import math
from abc import ABC, abstractmethod

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life import distributions
from plantopt.life.distributions import Life, log_chance_at

Point = tuple[float, float]
"""Position and steepness."""

TIMES = frozenset({"scale", "mtbf", "median", "mean", "sd", "location"})
"""The parameters that are in the unit of the ages. The others are pure numbers."""


class Family(ABC):
    """`names` are those of the typical life and of the spread, as the plant file has them."""

    names: tuple[str, str]
    logarithmic = True

    @abstractmethod
    def log_density(self, y: Floats, point: Point) -> Floats: ...

    @abstractmethod
    def log_survival(self, y: Floats, point: Point) -> Floats: ...

    @abstractmethod
    def log_chance(self, y: Floats, point: Point) -> Floats: ...

    @abstractmethod
    def life(self, typical: float, spread: float) -> Life: ...

    def mapped(self, time: Floats, unit: float) -> Floats:
        return floats(np.log(time) - math.log(unit) if self.logarithmic else time / unit - 1)

    def age(self, y: float, unit: float) -> float:
        return exp(y + math.log(unit)) if self.logarithmic else unit * (1 + y)

    def typical(self, point: Point) -> float:
        """The typical life, as a y."""
        return point[0] * exp(-point[1])

    def position(self, typical: float, steepness: float) -> float:
        return typical * exp(steepness)

    def spread(self, steepness: float, unit: float) -> float:
        return exp(-steepness) * (1 if self.logarithmic else unit)


class Weibull(Family):
    names = ("scale", "shape")

    def log_density(self, y: Floats, point: Point) -> Floats:
        z = _score(y, point)
        return floats(point[1] + z - np.exp(z))

    def log_survival(self, y: Floats, point: Point) -> Floats:
        return floats(-np.exp(_score(y, point)))

    def log_chance(self, y: Floats, point: Point) -> Floats:
        return log_chance_at(_score(y, point))

    def life(self, typical: float, spread: float) -> Life:
        return distributions.Weibull(spread, typical)

    def spread(self, steepness: float, unit: float) -> float:
        return exp(steepness)


class Exponential(Weibull):
    """A Weibull whose shape is held at one."""

    names = ("mtbf", "shape")

    def life(self, typical: float, spread: float) -> Life:
        return distributions.Exponential(1 / typical)


class SmallestExtremeValue(Weibull):
    names = ("location", "scale")
    logarithmic = False

    def life(self, typical: float, spread: float) -> Life:
        return distributions.SmallestExtremeValue(typical, spread)

    def spread(self, steepness: float, unit: float) -> float:
        return unit * exp(-steepness)


class LargestExtremeValue(Family):
    names = ("location", "scale")
    logarithmic = False

    def log_density(self, y: Floats, point: Point) -> Floats:
        z = _score(y, point)
        return floats(point[1] - z - np.exp(-z))

    def log_survival(self, y: Floats, point: Point) -> Floats:
        return log_chance_at(-_score(y, point))

    def log_chance(self, y: Floats, point: Point) -> Floats:
        return floats(-np.exp(-_score(y, point)))

    def life(self, typical: float, spread: float) -> Life:
        return distributions.LargestExtremeValue(typical, spread)


class Lognormal(Family):
    names = ("median", "sigma")

    def log_density(self, y: Floats, point: Point) -> Floats:
        return floats(point[1] - (_score(y, point) ** 2 + math.log(2 * math.pi)) / 2)

    def log_survival(self, y: Floats, point: Point) -> Floats:
        from scipy.special import log_ndtr

        return floats(log_ndtr(-_score(y, point)))

    def log_chance(self, y: Floats, point: Point) -> Floats:
        from scipy.special import log_ndtr

        return floats(log_ndtr(_score(y, point)))

    def life(self, typical: float, spread: float) -> Life:
        return distributions.Lognormal(typical, spread)


class Normal(Lognormal):
    names = ("mean", "sd")
    logarithmic = False

    def life(self, typical: float, spread: float) -> Life:
        return distributions.Normal(typical, spread)


class Gamma(Family):
    """Its steepness is half of ln(shape), and its position is ln(mean) over the scatter of ln t."""

    names = ("scale", "shape")

    def log_density(self, y: Floats, point: Point) -> Floats:
        shape, log_x = exp(2 * point[1]), y - self.typical(point)
        return floats(shape * log_x - np.exp(log_x) - math.lgamma(shape))

    def log_survival(self, y: Floats, point: Point) -> Floats:
        from scipy.special import gammaincc

        shape, log_x = exp(2 * point[1]), y - self.typical(point)
        x = np.exp(log_x)
        logs = np.log(gammaincc(shape, x))
        if (far := logs < -600).any():
            logs[far] = -distributions.Gamma(shape, 1).cumulative_hazard(x[far])
        if (tiny := (log_x < -600) | (logs > -1e-6)).any():
            logs[tiny] = np.log1p(-np.exp(self.log_chance(y[tiny], point)))
        return floats(logs)

    def log_chance(self, y: Floats, point: Point) -> Floats:
        from scipy.special import gammainc

        log_x = y - self.typical(point)
        chance = gammainc(exp(2 * point[1]), np.exp(log_x))
        return np.where((log_x < -600) | (chance == 0), self._early(log_x, point), np.log(chance))

    def life(self, typical: float, spread: float) -> Life:
        return distributions.Gamma(spread, typical)

    def typical(self, point: Point) -> float:
        return point[0] * self._scatter(point[1]) - 2 * point[1]

    def position(self, typical: float, steepness: float) -> float:
        return (typical + 2 * steepness) / self._scatter(steepness)

    def spread(self, steepness: float, unit: float) -> float:
        return exp(2 * steepness)

    @staticmethod
    def _scatter(steepness: float) -> float:
        return math.hypot(exp(-steepness), exp(-2 * steepness))

    @staticmethod
    def _early(log_x: Floats, point: Point) -> Floats:
        """The first term of the series for ln F, for where F or x underflows."""
        shape = exp(2 * point[1])
        return floats(shape * log_x - np.exp(log_x) - math.lgamma(shape + 1))


FAMILIES: dict[str, Family] = {
    "weibull": Weibull(),
    "exponential": Exponential(),
    "lognormal": Lognormal(),
    "normal": Normal(),
    "gamma": Gamma(),
    "extreme_value": SmallestExtremeValue(),
    "largest_extreme_value": LargestExtremeValue(),
}


def exp(power: float) -> float:
    """The exponential, infinite where it would overflow."""
    return math.exp(power) if power < 709 else math.inf


def _score(y: Floats, point: Point) -> Floats:
    return y * exp(point[1]) - point[0]
