"""A constant failure rate from failures and operating hours, and its update by further records."""

import math
from dataclasses import dataclass

from plantopt.base.errors import InputError, Problem

# The report's limits are one-sided at this confidence.
CONFIDENCE = 0.8
# One part's rate varies between the library's ground and naval environments about as much as an
# estimate from one failure does. So the library says no more than that about another plant.
LIBRARY_WEIGHT = 1.0
_STAND_IN_FOR_NONE = -math.log(1 - CONFIDENCE)


@dataclass(frozen=True)
class Experience:
    """Failures in so many operating hours. Rates are per million hours."""

    failures: float
    hours: float
    # Failures that the rate counts although none was seen.
    assumed: float = 0.0

    @classmethod
    def of(cls, failures: float, hours: float) -> "Experience":
        """With no failure the rate is its upper limit, since zero would promise too much."""
        return cls(failures, hours, 0.0 if failures else _STAND_IN_FOR_NONE)

    @property
    def rate(self) -> float:
        return 1e6 * (self.failures + self.assumed) / self.hours

    @property
    def limits(self) -> tuple[float, float]:
        from plantopt.life.limits import mtbf_limits

        mtbf = mtbf_limits(self.hours, self.failures, 2 * CONFIDENCE - 1)
        return 1e6 / mtbf.upper, 1e6 / mtbf.lower


def updated_rate(
    library: Experience, failures: int, hours: float, weight: float = LIBRARY_WEIGHT
) -> Experience:
    """The library's experience, shrunk to at most `weight` failures, with one's own added.

    The rate is the posterior mean under a gamma prior that has the library's rate as its mean.
    """
    if not (0 <= failures < math.inf and 0 < hours < math.inf and weight > 0):
        remedy = "Give zero or more failures, and hours and a weight above zero."
        raise InputError([Problem("A figure is out of range.", remedy)])
    share = min(1.0, weight / (library.failures + library.assumed))
    return Experience(
        share * library.failures + failures, share * library.hours + hours, share * library.assumed
    )
