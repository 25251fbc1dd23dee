"""Maximum likelihood, with suspensions, late entry and failures found at inspections."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from plantopt.base.arrays import Floats, floats
from plantopt.life.checks import refusal
from plantopt.life.families import FAMILIES, Family, Point, Weibull
from plantopt.life.newton import climb, weibull_shape
from plantopt.life.sample import LONGEST, SHORTEST, Sample

# Beyond this steepness, either way, the arithmetic says nothing.
STEEPEST = 30.0


class Likelihood:
    """The log-likelihood of a sample with failures, as a function of position and steepness."""

    def __init__(self, sample: Sample, family: Family, unit: float | None = None) -> None:
        """`unit` is the age at which y is zero: by default the middle of the failures."""
        self.sample, self.family = sample, family
        ages, shares = sample.time[sample.failed], sample.count[sample.failed] / sample.failures
        if sample.has_intervals:
            ages = (ages + sample.last_good[sample.failed]) / 2
        middle = math.exp(np.log(ages) @ shares) if family.logarithmic else float(ages @ shares)
        self.unit = unit or middle

    def __call__(self, point: Point) -> float:
        """Less `constant`, which alone depends on the unit of time."""
        if not (abs(point[1]) < STEEPEST and math.isfinite(point[0])):
            return -math.inf
        with np.errstate(all="ignore"):
            total = sum(float(law(y, point) @ count) for law, y, count in self._terms)
        return total if math.isfinite(total) else -math.inf

    def at(self, point: Floats) -> float:
        return self((float(point[0]), float(point[1])))

    @property
    def constant(self) -> float:
        sample = self.sample
        exact = sample.failed & (sample.last_good == sample.time)
        if self.family.logarithmic:
            return -float(np.log(sample.time[exact]) @ sample.count[exact])
        return -math.log(self.unit) * float(sample.count[exact].sum())

    @cached_property
    def _terms(self) -> Sequence[tuple[Callable[[Floats, Point], Floats], Floats, Floats]]:
        """The rows by kind, with equal ages merged.

        Late entry is a survival counted negatively. A failure in an interval is a survival to its
        start, then a failure given that, so that the two cancel exactly where they should.
        """
        sample, family = self.sample, self.family
        time, good, count = sample.time, sample.last_good, sample.count
        exact, late = sample.failed & (good == time), sample.entry > 0
        before, between = (good < time) & (good == 0), (good < time) & (good > 0)
        lasted = ~sample.failed | between
        survived = np.append(good[lasted], sample.entry[late])
        terms = []
        for law, ages, counts in (
            (family.log_density, time[exact], count[exact]),
            (family.log_survival, survived, np.append(count[lasted], -count[late])),
            (family.log_chance, time[before], count[before]),
            (self._log_between, np.stack([good[between], time[between]]), count[between]),
        ):
            if len(counts):
                distinct, rows = np.unique(ages, axis=-1, return_inverse=True)
                merged = floats(np.bincount(rows.ravel(), counts))
                y = family.mapped(distinct[..., merged != 0], self.unit)
                terms.append((law, y, merged[merged != 0]))
        return terms

    def _log_between(self, y: Floats, point: Point) -> Floats:
        """The chance of failing by the end, given survival to the start, by whichever form keeps
        its digits."""
        family, (start, end) = self.family, y
        lasted, outlasted = family.log_survival(start, point), family.log_survival(end, point)
        chance = np.where(outlasted == -np.inf, 0, np.log(-np.expm1(outlasted - lasted)))
        if (early := outlasted > -1e-200).any():
            by_start, by_end = (family.log_chance(ages[early], point) for ages in y)
            chance[early] = by_end + np.log(-np.expm1(by_start - by_end))
        if (narrow := ((end - start) * math.exp(point[1]) < 1e-4) & (chance < -7)).any():
            density = family.log_density((start + end) / 2, point)
            chance = np.where(narrow, density + np.log(end - start) - lasted, chance)
        return floats(chance)


@dataclass(frozen=True, eq=False)
class Maximum:
    """The point of greatest likelihood. A steepness that was held has no variance."""

    likelihood: Likelihood
    point: Point
    height: float
    covariance: Floats

    @property
    def is_held(self) -> bool:
        return bool(self.covariance[1, 1] == 0)

    @property
    def typical(self) -> float:
        family = self.likelihood.family
        return family.age(family.typical(self.point), self.likelihood.unit)

    @property
    def spread(self) -> float:
        return self.likelihood.family.spread(self.point[1], self.likelihood.unit)

    @property
    def log_likelihood(self) -> float:
        return self.height + self.likelihood.constant

    def cumulative_hazard(self, time: Floats) -> Floats:
        """Of the law as it was fitted, with no cut at zero."""
        family = self.likelihood.family
        with np.errstate(all="ignore"):
            return -family.log_survival(family.mapped(time, self.likelihood.unit), self.point)

    def failure_chance(self, time: Floats) -> Floats:
        return floats(-np.expm1(-self.cumulative_hazard(time)))

    @cached_property
    def errors(self) -> tuple[float, float, float]:
        """The standard errors of the typical life as a y and of ln(spread); their correlation."""
        family, (position, steepness), step = self.likelihood.family, self.point, 1e-5
        ahead, behind = (position, steepness + step), (position, steepness - step)
        along = family.typical((position + 1, steepness)) - family.typical(self.point)
        across = (family.typical(ahead) - family.typical(behind)) / (2 * step)
        power = math.log(family.spread(1, 1))
        (first, mixed), (_, second) = self.covariance.tolist()
        typical = math.sqrt(along**2 * first + 2 * along * across * mixed + across**2 * second)
        spread = abs(power) * math.sqrt(second)
        shared = power * (along * mixed + across * second)
        return typical, spread, shared / (typical * spread) if spread else 0.0


def maximise(sample: Sample, family: Family, shape: float | None = None) -> Maximum | None:
    """The maximum, or None where there is no finite one. `shape` holds a Weibull's shape."""
    if not sample.failures or (shape is None and fails_at_one_age(sample)):
        return None
    likelihood = Likelihood(sample, family)
    if shape is not None:
        found = _with_shape(likelihood, shape)
    elif type(family) is Weibull and sample.is_plain:
        found = _plain_weibull(likelihood)
    else:
        found = _by_climbing(likelihood)
    if found and family.logarithmic and not SHORTEST / 1e5 < found.typical < LONGEST * 1e5:
        return None
    return found


def fit_weibull(sample: Sample, shape: float | None = None) -> Maximum | None:
    return maximise(sample, FAMILIES["weibull"], shape)


def fit_family(sample: Sample, distribution: str) -> Maximum | None:
    return maximise(sample, FAMILIES[distribution], 1.0 if distribution == "exponential" else None)


def needed_fit(sample: Sample, distribution: str) -> Maximum:
    if found := fit_family(sample, distribution):
        return found
    raise refusal(f"These lives have no {distribution} fit.", "fit_life says why.")


def fails_at_one_age(sample: Sample) -> bool:
    """Whether all could have one and the same life. The likelihood then rises with steepness."""
    seen_working = sample.last_good[sample.last_good > sample.entry]
    return bool(seen_working.max(initial=0) <= sample.time[sample.failed].min() * (1 + 1e-12))


def log_exposure(sample: Sample, shape: float, unit: float) -> float:
    """ln of the sum of (time^shape - entry^shape), with ages in `unit`."""
    oldest = sample.time.max()
    powers = np.exp(shape * (np.log(sample.time) - math.log(oldest)))
    if sample.has_late_entry:
        with np.errstate(divide="ignore"):
            powers = powers * -np.expm1(shape * np.log(sample.entry / sample.time))
    return math.log(powers @ sample.count) + shape * (math.log(oldest) - math.log(unit))


def _with_shape(likelihood: Likelihood, shape: float) -> Maximum | None:
    sample, steepness = likelihood.sample, math.log(shape)
    position = log_exposure(sample, shape, likelihood.unit) - math.log(sample.failures)
    variance = 1 / sample.failures
    if sample.has_intervals:
        top = climb(lambda at: likelihood((at[0], steepness)), floats([position]))
        if not top.is_peak:
            return None
        position, variance = float(top.at[0]), 1 / float(top.curvature[0, 0])
    point = (position, steepness)
    return Maximum(likelihood, point, likelihood(point), np.diag([variance, 0.0]))


def _plain_weibull(likelihood: Likelihood) -> Maximum | None:
    """The commonest case has one equation to solve, and its curvature in closed form."""
    sample, failures = likelihood.sample, likelihood.sample.failures
    y = likelihood.family.mapped(sample.time, likelihood.unit)
    top = y.max()
    shape = float(weibull_shape(y - top, sample.count, -top))
    if not 0 < shape < math.exp(STEEPEST):
        return None
    scores = shape * y
    weights = np.exp(scores - shape * top) * sample.count
    total = float(weights.sum())
    mean = float(weights @ scores) / total
    square = float(weights @ (scores * scores)) / total
    point = (math.log(total / failures) + shape * float(top), math.log(shape))
    covariance = floats([[1 + square, mean], [mean, 1]]) / (failures * (1 + square - mean * mean))
    return Maximum(likelihood, point, failures * (point[1] - point[0] - 1), covariance)


def _by_climbing(likelihood: Likelihood) -> Maximum | None:
    sample, family = likelihood.sample, likelihood.family
    with np.errstate(over="ignore"):
        y = family.mapped(sample.time, likelihood.unit)
    width = max(float(y.max()), -float(y[sample.failed].min()), 1e-12)
    point, failures = (0.0, -math.log(width)), sample.time[sample.failed]
    for _ in range(6):
        top = climb(likelihood.at, floats(point), steps=25)
        point = (float(top.at[0]), float(top.at[1]))
        # With y = 0 far from where the law has its mass, the top is a thin, bent ridge.
        typical = family.age(family.typical(point), likelihood.unit)
        unit = float(np.clip(typical, failures.min(), failures.max()))
        shift = float(family.mapped(floats(unit), likelihood.unit))
        if top.is_peak and abs(shift) * math.exp(point[1]) < 3:
            return Maximum(likelihood, point, likelihood(point), np.linalg.inv(top.curvature))
        stretch = 1.0 if family.logarithmic else unit / likelihood.unit
        steepness = point[1] + math.log(stretch)
        point = (family.position((family.typical(point) - shift) / stretch, steepness), steepness)
        likelihood = Likelihood(sample, family, unit)
    return None
