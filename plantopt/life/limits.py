"""Confidence limits: exact where the censoring allows, and by likelihood ratio elsewhere."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from plantopt.base.errors import InputError, Problem, quoted, suggest
from plantopt.life.checks import check_share, require
from plantopt.life.conditional import Conditional
from plantopt.life.families import Lognormal, Weibull, exp
from plantopt.life.likelihood import Maximum, needed_fit
from plantopt.life.pivots import Pivotal, simulate_pivots
from plantopt.life.profile import Profile
from plantopt.life.sample import Sample

# Past this many failures the simulation of the pivots is slow, and integration takes over.
MOST_SIMULATED = 50
_LEAST_GAMMA = 0.8856031944  # the minimum of the gamma function

Engine = Pivotal | Conditional | Profile
_ENGINES: dict[str, Callable[[Maximum], Engine]] = {
    "pivots": Pivotal,
    "conditional": Conditional,
    "likelihood_ratio": Profile,
}


class Interval(NamedTuple):
    """Two-sided limits with equal tails. One that the data do not set is zero or infinite."""

    lower: float
    upper: float


@dataclass(frozen=True)
class Limits:
    """Confidence limits for the estimated parameters, and how they were found."""

    kind: str
    exact: bool
    confidence: float
    parameters: dict[str, Interval]
    b10: Interval | None = None
    """For the age by which a tenth have failed. Weibull and exponential only."""


class WeibullLimits:
    """Limits and tests for a Weibull fitted by likelihood. For a one-sided limit at 95%, take
    one end of the limits at 90%."""

    def __init__(self, maximum: Maximum, engine: Engine) -> None:
        self._maximum, self._engine = maximum, engine
        self.kind, self.exact = engine.kind, engine.exact

    def shape(self, confidence: float = 0.9) -> Interval:
        return _interval(self._engine.spread, confidence)

    def scale(self, confidence: float = 0.9) -> Interval:
        return _interval(self._engine.typical, confidence)

    def life(self, failed_share: float, confidence: float = 0.9) -> Interval:
        """For the age by which this share has failed: 0.1 gives the B10 life."""
        check_share(failed_share=failed_share)
        log_hazard = math.log(-math.log1p(-failed_share))
        return self._age(lambda _: log_hazard, confidence)

    def mean(self, confidence: float = 0.9) -> Interval:
        """Approximate even where the others are exact."""
        from scipy.special import gammaln

        return self._age(lambda shape: shape * gammaln(1 + 1 / shape), confidence)

    def mean_at_least(self, confidence: float = 0.9) -> float:
        """Thoman's one-sided limit of the mean, which is cautious whatever the shape."""
        check_share(confidence=confidence)
        return _LEAST_GAMMA * self._engine.typical(1 - confidence)

    def reliability(self, age: float, confidence: float = 0.9) -> Interval:
        require(0 < age < math.inf, f"{age:g} is no age.", "Give one above zero.")
        return _interval(
            lambda below: math.exp(-exp(self._engine.log_hazard_at(age, 1 - below))), confidence
        )

    def shape_p_value(self, shape: float = 1.0) -> float:
        """Small where the true shape is above this one: with 1, where there is wear-out."""
        return _chance_below(self._engine.spread, shape)

    def scale_p_value(self, scale: float) -> float:
        """Small where the true scale is above this one."""
        return _chance_below(self._engine.typical, scale)

    @property
    def unbiased_shape(self) -> float | None:
        """None unless the sample is complete or ended at a failure, with three or more."""
        sample = self._maximum.likelihood.sample
        if not sample.ends_at_a_failure or sample.failures < 3:
            return None
        # The bias falls as one over the failures, so a smaller like plan gives that of a large one.
        failures = min(sample.failures, 100)
        factor = simulate_pivots(
            sample.lives * failures // sample.failures, failures
        ).unbiasing_factor
        return self._maximum.spread * (1 - (1 - factor) * failures / sample.failures)

    def _age(self, log_hazard: Callable[[Any], Any], confidence: float) -> Interval:
        return _interval(lambda below: self._engine.age_at(log_hazard, below), confidence)


def weibull_limits(sample: Sample, kind: str = "auto") -> WeibullLimits:
    """Limits for shape, scale, B-life, reliability and mean, and tests of shape and scale.

    `kind` is `pivots`, `conditional` or `likelihood_ratio`; `auto` takes an exact one if it can.
    """
    maximum = needed_fit(sample, "weibull")
    if kind == "auto":
        return best_limits(maximum)
    if kind not in _ENGINES:
        cause, remedy = f"There is no kind {quoted(kind)}.", suggest(kind, ["auto", *_ENGINES])
    elif kind == "pivots" and not sample.ends_at_a_failure:
        cause = "Pivots hold only for a sample that is complete, or was stopped at a failure."
        remedy = "Use likelihood_ratio."
    elif kind == "conditional" and not (sample.is_plain and sample.failures > 1):
        cause = "Conditional limits need two failures, with no late entry or inspection intervals."
        remedy = "Use likelihood_ratio."
    else:
        return WeibullLimits(maximum, _ENGINES[kind](maximum))
    raise InputError([Problem(cause, remedy, subject="kind")])


def best_limits(maximum: Maximum) -> WeibullLimits:
    sample = maximum.likelihood.sample
    if not sample.ends_at_a_failure:
        return WeibullLimits(maximum, Profile(maximum))
    few = sample.failures <= MOST_SIMULATED
    return WeibullLimits(maximum, Pivotal(maximum) if few else Conditional(maximum))


def limits_of(maximum: Maximum, confidence: float) -> Limits:
    sample, family = maximum.likelihood.sample, maximum.likelihood.family
    if maximum.is_held:
        return _with_held_shape(maximum, confidence)
    if type(family) is Weibull:
        found = best_limits(maximum)
        parameters = {"shape": found.shape(confidence), "scale": found.scale(confidence)}
        return Limits(found.kind, found.exact, confidence, parameters, found.life(0.1, confidence))
    if isinstance(family, Lognormal) and sample.is_plain and not sample.suspensions:
        return _of_complete_normal(maximum, confidence)
    profile = Profile(maximum)
    intervals = _interval(profile.typical, confidence), _interval(profile.spread, confidence)
    parameters = dict(zip(family.names, intervals, strict=True))
    return Limits(profile.kind, False, confidence, parameters)


def mtbf_limits(
    total_time: float, failures: float, confidence: float = 0.9, *, ended_at_failure: bool = False
) -> Interval:
    """Chi-square limits of the MTBF at a constant rate: exact if observation ended at a failure,
    and cautious if it ended at a set time."""
    from scipy.special import gammaincinv

    check_share(confidence=confidence)
    usable = 0 < total_time < math.inf and failures >= ended_at_failure
    require(usable, "The time or the number of failures is impossible.", "Check both.")
    most = gammaincinv(failures + (not ended_at_failure), (1 + confidence) / 2)
    upper = total_time / gammaincinv(failures, (1 - confidence) / 2) if failures else math.inf
    return Interval(float(total_time / most), float(upper))


def _with_held_shape(maximum: Maximum, confidence: float) -> Limits:
    """Ages to the power of the shape have a constant rate."""
    sample, shape = maximum.likelihood.sample, maximum.spread
    exact = sample.ends_at_a_failure
    if exact:
        ratios = mtbf_limits(sample.failures, sample.failures, confidence, ended_at_failure=True)
        scale = Interval(*(maximum.typical * ratio ** (1 / shape) for ratio in ratios))
    else:
        scale = _interval(Profile(maximum).typical, confidence)
    b10 = Interval(*(end * (-math.log(0.9)) ** (1 / shape) for end in scale))
    parameters = {maximum.likelihood.family.names[0]: scale}
    return Limits("chi-square" if exact else Profile.kind, exact, confidence, parameters, b10)


def _of_complete_normal(maximum: Maximum, confidence: float) -> Limits:
    from scipy.special import chdtri, stdtrit

    likelihood, family = maximum.likelihood, maximum.likelihood.family
    lives, centre = likelihood.sample.lives, family.typical(maximum.point)
    error = exp(-maximum.point[1]) / math.sqrt(lives - 1)

    def typical(below: float) -> float:
        return family.age(centre + error * float(stdtrit(lives - 1, below)), likelihood.unit)

    def spread(below: float) -> float:
        return float(maximum.spread * np.sqrt(lives / chdtri(lives - 1, below)))

    intervals = _interval(typical, confidence), _interval(spread, confidence)
    parameters = dict(zip(family.names, intervals, strict=True))
    return Limits("Student's t and chi-square", True, confidence, parameters)


def _interval(limit: Callable[[float], float], confidence: float) -> Interval:
    check_share(confidence=confidence)
    return Interval(limit((1 - confidence) / 2), limit((1 + confidence) / 2))


def _chance_below(limit: Callable[[float], float], value: float) -> float:
    """The level at which the limit meets the value, kept within a millionth of 0 and 1."""
    low, high = 1e-6, 1 - 1e-6
    for _ in range(24):
        middle = (low + high) / 2
        low, high = (middle, high) if limit(middle) < value else (low, middle)
    return (low + high) / 2
