"""Life distributions, each defined by its cumulative hazard H(t) = -ln R(t) and its inverse.

Working with H keeps chances accurate when they are tiny, and when an item is far older than its
typical life. SciPy is imported only by the distributions that need it, because it is slow to load.
"""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from plantopt.base.arrays import Floats, floats
from plantopt.life.quadrature import tanh_sinh


class Life(ABC):
    """The time to failure of one item."""

    @abstractmethod
    def cumulative_hazard(self, time: ArrayLike) -> Floats: ...

    @abstractmethod
    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats: ...

    @property
    def ages(self) -> bool:
        """Whether its age tells anything about an item's future."""
        return True

    def survival(self, time: ArrayLike) -> Floats:
        return floats(np.exp(-self.cumulative_hazard(time)))

    def failure_chance(self, time: ArrayLike) -> Floats:
        return floats(-np.expm1(-self.cumulative_hazard(time)))

    def quantile(self, chance: ArrayLike) -> Floats:
        return self.time_at_hazard(-np.log1p(-floats(chance)))

    @cached_property
    def mean(self) -> float:
        return self.mean_before(math.inf)

    def mean_before(self, limit: float) -> float:
        """The mean life of those that fail before `limit`; the limit itself if none does."""
        chance = 1.0 if math.isinf(limit) else float(self.failure_chance(limit))
        if chance == 0:
            return limit
        nodes, weights = tanh_sinh()
        return float(self.quantile(nodes * chance) @ weights)

    def after(self, age: float) -> "Life":
        """The life that is left to an item that has survived to `age`."""
        return Remaining(self, age) if age > 0 and self.ages else self


@dataclass(frozen=True)
class Exponential(Life):
    rate: float

    @property
    def ages(self) -> bool:
        return False

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return self.rate * floats(time)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return floats(cumulative_hazard) / self.rate


@dataclass(frozen=True)
class Weibull(Life):
    shape: float
    scale: float
    location: float = 0.0

    @property
    def ages(self) -> bool:
        return self.shape != 1 or self.location > 0

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        with np.errstate(over="ignore"):
            return floats((np.maximum(floats(time) - self.location, 0) / self.scale) ** self.shape)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return self.location + self.scale * floats(cumulative_hazard) ** (1 / self.shape)


@dataclass(frozen=True)
class Lognormal(Life):
    median: float
    sigma: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            return _normal_hazard(np.log(floats(time) / self.median) / self.sigma)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return floats(self.median * np.exp(self.sigma * _normal_score(cumulative_hazard)))


@dataclass(frozen=True)
class Normal(Life):
    """A normal distribution cut off at zero. `centre` and `sd` are those before the cut."""

    centre: float
    sd: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return _normal_hazard((floats(time) - self.centre) / self.sd) - self._cut_off

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        score = _normal_score(floats(cumulative_hazard) + self._cut_off)
        return floats(np.maximum(self.centre + self.sd * score, 0))

    @cached_property
    def _cut_off(self) -> float:
        return float(_normal_hazard(-self.centre / self.sd))


@dataclass(frozen=True)
class Gamma(Life):
    shape: float
    scale: float

    # Beyond this cumulative hazard the incomplete gamma function is close to underflow.
    _FAR = 600.0

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        from scipy.special import gammainc, gammaincc

        x = floats(time) / self.scale
        lower = gammainc(self.shape, x)
        with np.errstate(divide="ignore"):
            hazard = np.where(lower < 0.5, -np.log1p(-lower), -np.log(gammaincc(self.shape, x)))
        far = hazard > self._FAR
        hazard[far] = self._far_hazard(floats(x)[far])
        return floats(hazard)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        from scipy.special import gammainccinv, gammaincinv

        hazard = floats(cumulative_hazard)
        early = gammaincinv(self.shape, -np.expm1(-hazard))
        late = gammainccinv(self.shape, np.exp(-np.minimum(hazard, self._FAR)))
        x = np.where(hazard < 1, early, late)
        far = hazard > self._FAR
        for _ in range(20 if far.any() else 0):
            x[far] += (hazard[far] - self._far_hazard(x[far])) / (1 - (self.shape - 1) / x[far])
        return floats(self.scale * x)

    def _far_hazard(self, x: Floats) -> Floats:
        """From the continued fraction of the upper incomplete gamma function."""
        fraction = x + 41 - self.shape
        for n in range(20, 0, -1):
            fraction = x + 2 * n - 1 - self.shape - n * (n - self.shape) / fraction
        return floats(x - self.shape * np.log(x) + math.lgamma(self.shape) + np.log(fraction))


@dataclass(frozen=True)
class SmallestExtremeValue(Life):
    """The life of the weakest of many links, cut off at zero."""

    location: float
    scale: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        steps = floats(time) / self.scale
        with np.errstate(over="ignore"):
            return floats(np.exp(steps - self.location / self.scale) * -np.expm1(-steps))

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        with np.errstate(divide="ignore"):
            score = np.log(floats(cumulative_hazard)) + self.location / self.scale
        return floats(self.scale * np.logaddexp(score, 0))


@dataclass(frozen=True)
class LargestExtremeValue(Life):
    """Gumbel's distribution of the largest value, cut off at zero."""

    location: float
    scale: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return -log_chance_at((self.location - floats(time)) / self.scale) - self._cut_off

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        hazard = floats(cumulative_hazard) + self._cut_off
        with np.errstate(divide="ignore"):
            score = np.where(hazard > 30, hazard, -np.log(-np.log(-np.expm1(-hazard))))
        return floats(np.maximum(self.location + self.scale * score, 0))

    @cached_property
    def _cut_off(self) -> float:
        return -float(log_chance_at(self.location / self.scale))


@dataclass(frozen=True)
class Fixed(Life):
    """A life that ends at a known time, as under a hard limit."""

    length: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return np.where(floats(time) > self.length, np.inf, 0.0)

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        return np.full_like(floats(cumulative_hazard), self.length)


@dataclass(frozen=True)
class Remaining(Life):
    life: Life
    age: float

    def cumulative_hazard(self, time: ArrayLike) -> Floats:
        return floats(
            np.maximum(self.life.cumulative_hazard(self.age + floats(time)) - self._used, 0)
        )

    def time_at_hazard(self, cumulative_hazard: ArrayLike) -> Floats:
        age_then = self.life.time_at_hazard(self._used + floats(cumulative_hazard))
        return floats(np.maximum(age_then - self.age, 0))

    @cached_property
    def _used(self) -> float:
        return float(self.life.cumulative_hazard(self.age))


def log_chance_at(log_hazard: ArrayLike) -> Floats:
    """ln F where ln H is given, accurate however small the chance."""
    score = floats(log_hazard)
    return np.where(score < -30, score, np.log(-np.expm1(-np.exp(np.clip(score, -30, 30)))))


def _normal_hazard(score: ArrayLike) -> Floats:
    from scipy.special import log_ndtr

    return floats(-log_ndtr(-floats(score)))


def _normal_score(cumulative_hazard: ArrayLike) -> Floats:
    from scipy.special import ndtri_exp

    return floats(-ndtri_exp(-floats(cumulative_hazard)))
