"""The remaining life that a trend in readings gives."""

import math
from dataclasses import dataclass

import numpy as np

from plantopt.base.arrays import Floats
from plantopt.life.distributions import Weibull

FEWEST_READINGS = 3
CONFIDENCE = 0.95
"""One-sided: for the test of a trend, and for each end of the range of the crossing."""
_SHAPES = (1.0, 100.0)
_SOONEST = 0.01


@dataclass(frozen=True)
class Trend:
    """A straight line towards a limit. Times are ages of the item."""

    slope: float
    """A day."""
    last_read: float
    early: float
    crossing: float
    """When the line meets the limit. It lies from `early` to `late` with 90% confidence."""
    late: float

    @property
    def life(self) -> Weibull:
        """From the last reading, with the crossing as its median and `early` as its 5% point."""
        median = max(self.crossing - self.last_read, _SOONEST)
        early = min(max(self.early - self.last_read, median * 1e-3), median * (1 - 1e-9))
        shape = math.log(math.log(0.5) / math.log(CONFIDENCE)) / math.log(median / early)
        shape = min(max(shape, _SHAPES[0]), _SHAPES[1])
        return Weibull(shape, median / math.log(2) ** (1 / shape), self.last_read)


def fit_trend(ages: Floats, values: Floats, limit: float, side: int) -> Trend | None:
    """By least squares. None unless they clearly rise (`side` 1) or fall (-1) towards the limit.

    The range of the crossing is Fieller's (1954): where the line's confidence band meets the limit.
    """
    if len(ages) < FEWEST_READINGS:
        return None
    from scipy.special import stdtrit

    centre = float(ages.mean())
    offsets, excess = ages - centre, side * (values - limit)
    level, slope = float(excess.mean()), float(offsets @ excess / (offsets @ offsets))
    freedom = len(ages) - 2
    scatter = float(np.sum((excess - level - slope * offsets) ** 2)) / freedom
    band = float(stdtrit(freedom, CONFIDENCE)) ** 2 * scatter
    level_error, slope_error = band / len(ages), band / float(offsets @ offsets)
    clearness = slope**2 - slope_error
    if slope <= 0 or clearness <= 0 or np.ptp(values) == 0:
        return None
    middle = centre - level * slope / clearness
    reach = math.sqrt(level**2 * slope_error + level_error * clearness) / clearness
    crossing = centre - level / slope
    return Trend(side * slope, float(ages[-1]), middle - reach, crossing, middle + reach)
